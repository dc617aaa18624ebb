"""One scalar problem in four steps (Glize 2019, section 3.3, after Baldacci et al. 2008).

A lower bound by column generation; an upper bound from the columns generated; every route within
the gap between the two; and the integer master over those routes.
"""

from collections.abc import Iterator
from typing import NamedTuple

from workbench.colgen.bound import Bound, Goal
from workbench.core.columns import Columns
from workbench.core.ledger import Plan
from workbench.core.oracle import PoolTooLarge
from workbench.methods.optimum import deepen, optimum
from workbench.methods.pool_search import upper_bound
from workbench.methods.run import Run
from workbench.methods.thesis.integer_master import settle


class Outcome(NamedTuple):
    """The optimum, the bound that proved it, and every route of a plan as good, if enumerated."""

    best: Plan | None
    bound: Bound | None = None
    pool: Columns | None = None


def four_steps(run: Run, goal: Goal, cap: int | None = None) -> Outcome:
    """With no upper bound, the gap grows in steps. If the pool passes `cap`, the bound does."""
    relaxed = run.relax(goal)
    if not relaxed.feasible:
        return Outcome(None)
    bound = relaxed.bound
    for value in upper_values(run, goal, bound):
        try:
            pool = run.enumerate(goal, [bound.gap(goal.up_to(value))], cap, ub=value, bound=bound)
        except PoolTooLarge:
            return Outcome(optimum(run, goal, run.relax_node(goal, relaxed)), bound)
        if best := settle(run, goal, value, pool, [bound]):
            return Outcome(best, bound, pool)
    return Outcome(deepen(run, goal, [bound]), bound)


def upper_values(run: Run, goal: Goal, bound: Bound) -> Iterator[int]:
    """Upper bounds to enumerate to: a point given as known, then our own if that was wrong."""
    hinted = [int(goal.value(point)) for point in run.hints if goal.admits(point)]
    if hinted and run.searched_up_to(goal) < min(hinted) <= run.cutoff(goal) + 1:
        with run.step("upper_bound", goal, "known", ub=min(hinted)):
            pass
        yield min(hinted)
    upper_bound(run, goal, bound)
    if best := run.best(goal):
        yield int(goal.value(best.costs))
