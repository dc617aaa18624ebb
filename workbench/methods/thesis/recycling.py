"""What one ε step can take over from the last (Glize 2019, section 4.3).

Old duals stay feasible whatever ε is, so reuse is tested directly on the bound that they give,
and not by comparing dual values.
"""

import math
from typing import NamedTuple

from workbench.colgen.bound import Bound, Goal
from workbench.core.columns import Columns
from workbench.core.decomposition import admitted
from workbench.core.oracle import PoolTooLarge
from workbench.methods.run import Run

_SHRINK = 0.75  # of a gap whose pool passed the cap


class _Stored(NamedTuple):
    bound: Bound
    limit: float
    columns: Columns
    can_resume: bool


class Recycler:
    """Supplies the lower bound and the pool of each step. With no technique on, both are new."""

    def __init__(self, run: Run, tag: str) -> None:
        self._run, self._tag = run, tag
        self._bound: Bound | None = None
        self._stored: _Stored | None = None
        self._capped_at = math.inf

    def lower_bound(self, goal: Goal) -> Bound:
        """`lb`: while the old columns attain the old bound, ε is in its sensitivity range."""
        run, old = self._run, self._bound
        if run.uses("lb") and old is not None:
            start = run.deadline.elapsed
            run.generator.master.aim(goal, penalty=1e3)
            answer = run.generator.master.solve()
            if answer.shortfall < 1e-9 and _is_optimal(old, goal, answer.value):
                with run.step("bound", goal, self._tags("lb"), start=start, lb=answer.value):
                    return old
        self._bound = run.relax(goal, technique=self._tag).bound
        return self._bound

    def pool(
        self, goal: Goal, bound: Bound, value: int, tag: str
    ) -> tuple[Columns, list[Bound], int]:
        """A pool, the bounds to search it with, and the value up to which it holds every plan.

        That is `value`, unless `mult_dual` caps the pool.
        """
        run, stored, region = self._run, self._stored, goal.up_to(value)
        if run.uses("valid") and stored and stored.bound.gap(region).limit <= stored.limit:
            with run.step("filter", goal, self._tags(tag, "valid"), ub=value, bound=bound) as row:
                pool = admitted(stored.columns, [bound.gap(region), stored.bound.gap(region)])
                row["routes"] = len(pool)
            return pool, [bound, stored.bound], value
        least, held = bound.least(goal), value
        while True:
            try:
                pool, used = self._enumerate(
                    goal, bound, held, self._tags(tag, "mult_dual" * (held < value))
                )
            except PoolTooLarge:
                self._stored = None
                if held < least:  # even the routes of zero reduced cost are too many
                    return Columns.of([]), [bound], held
                # The gap that fitted last time is a good guess, and saves attempts.
                gap = min(_SHRINK * (held - least), self._capped_at * sum(bound.weights))
                held = min(math.floor(least + gap), held - 1)
                continue
            if held < value:
                self._capped_at = (held - least) / sum(bound.weights) / _SHRINK
            return pool, list(dict.fromkeys([used, bound])), held

    def _enumerate(self, goal: Goal, bound: Bound, value: int, tags: str) -> tuple[Columns, Bound]:
        """`save`: if the stored duals are still optimal and the gap grew, resume their labels."""
        run, stored, region = self._run, self._stored, goal.up_to(value)
        cap = run.settings.max_col if run.uses("mult_dual") else None
        resumes = (
            stored is not None
            and stored.can_resume
            and _is_optimal(stored.bound, goal, bound.value - bound.offset(goal))
            and stored.bound.gap(region).limit > stored.limit
        )
        if stored and resumes:
            bound, tags = stored.bound, "+".join(filter(None, [tags, "save"]))
        gap, keep = bound.gap(region), run.uses("save")
        with run.step("enumeration", goal, tags, ub=value, bound=bound) as row:
            pool = (
                run.oracle.resume(gap, cap) if resumes else run.oracle.enumerate([gap], cap, keep)
            )
            row["routes"] = len(pool)
        self._stored = _Stored(bound, gap.limit, pool, keep)
        return pool, bound

    def _tags(self, *fired: str) -> str:
        return "+".join(filter(None, [self._tag, *fired]))


def _is_optimal(bound: Bound, goal: Goal, lp_value: float) -> bool:
    return lp_value - bound.least(goal) <= 10 * (bound.value - bound.floor)
