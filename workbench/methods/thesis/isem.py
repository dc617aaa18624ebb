"""ISEM, the improved stepwise ε-constraint method (Glize 2019, Algorithm 6 and section 4.3).

It is SEM with techniques, each of which can be switched off:

    find the extremes E1 and E2, and start at E1          [bidir: from both ends to the middle]
    until E2 is reached:
        ε = the last point's second cost - 1
        1. LB by column generation                        [lb: the last one, while it is optimal]
        2. UB from the columns generated                  [gap: aim one below it]
        3. enumerate the routes within UB - LB            [valid: filter the last pool instead]
                                                          [save: resume the last labels instead]
                                                          [mult_dual: stop at max_col routes]
        4. the integer master over those routes
    [mult_dual: prove what the capped pools left open, with several duals at once]

Old duals stay feasible whatever ε is, so reuse is tested directly on the bound that they give,
and not by comparing dual values.
"""

import math
from typing import NamedTuple

from workbench.colgen.bound import Bound, Goal, along
from workbench.core.arrays import Point
from workbench.core.columns import Columns
from workbench.core.decomposition import admitted
from workbench.core.ledger import Plan, Region
from workbench.core.oracle import PoolTooLarge
from workbench.methods.optimum import deepen
from workbench.methods.run import Run
from workbench.methods.thesis.extremes import extremes
from workbench.methods.thesis.four_steps import upper_values
from workbench.methods.thesis.integer_master import best_in, settle
from workbench.methods.thesis.pool_sweep import sweep

_SHRINK = 0.75  # of a gap whose pool passed the cap


def isem_techniques(has_optional_customers: bool) -> frozenset[str]:
    """Those that turn SEM into ISEM. `lb` pays only where customers are optional (section 5.4)."""
    return frozenset({"gap", "valid", "save", "mult_dual", *["lb"] * has_optional_customers})


def isem(run: Run) -> None:
    ends = extremes(run)
    if ends is None:
        return
    run.phase = "epsilon"
    top, bottom = ends.first.costs[1], ends.second.costs[1]
    if run.uses("bidir"):
        met = _walk(run, 0, ends.first, (top + bottom + 1) // 2, ends.second)
        _walk(run, 1, ends.second, met.costs[0], met)
    else:
        _walk(run, 0, ends.first, bottom, ends.second)
    if run.uses("mult_dual"):
        run.phase = "mult_dual"
        while corners := run.ledger.open_corners():
            _prove_with_several_duals(run, corners[0])


def _walk(run: Run, axis: int, start: Plan, last_epsilon: int, end: Plan) -> Plan:
    """Minimise one cost while ε on the other falls from `start`. Return the last point reached."""
    recycler, reached = _Recycler(run, "bidir" if axis else ""), start
    while (epsilon := reached.costs[1 - axis] - 1) >= last_epsilon:
        goal = along(axis, epsilon)
        if not run.is_settled(goal):
            _step(run, recycler, goal, end)
        reached = run.best(goal) or end
    return reached


def _step(run: Run, recycler: "_Recycler", goal: Goal, end: Plan) -> None:
    bound = recycler.lower_bound(goal)
    for upper in upper_values(run, goal, bound):
        # With `gap`, look only for something better: if there is nothing, the plan in hand is best.
        is_reached = upper > run.cutoff(goal)
        value = upper - 1 if run.uses("gap") and is_reached else upper
        pool, bounds, held = recycler.pool(goal, bound, value, "gap" if value < upper else "")
        if held < value:  # capped by `mult_dual`: the point that follows may be unproven
            best_in(run, goal, value, pool, bounds)
            run.ledger.close(goal.up_to(min(held, run.cutoff(goal))))
            return
        if is_reached and run.best(goal) == end:  # this pool holds all that is left
            sweep(run, Region(goal.up_to(value).box()), pool, bounds)
            return
        settle(run, goal, value, pool, bounds)
        if run.is_settled(goal):
            return


def _prove_with_several_duals(run: Run, corner: Point) -> None:
    """Solve the corner's LP for each weight, and list the routes within all their gaps at once."""
    bounds = []
    for weight in sorted(run.settings.dual_weights, reverse=True):
        bounds.append(run.relax(Goal((weight, 1 - weight), corner), technique="mult_dual").bound)
        if run.ledger.is_closed(corner):
            return
    # If the capped pool missed the true point by far, so does the corner: approach it in steps.
    deepen(run, Goal((1, 0), corner), bounds, "mult_dual")


class _Stored(NamedTuple):
    bound: Bound
    limit: float
    columns: Columns
    can_resume: bool


class _Recycler:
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
