"""The two ends of a front, from which the thesis's methods start."""

from typing import NamedTuple

from workbench.colgen.bound import Bound, along
from workbench.core.ledger import Plan, Region
from workbench.methods.optimum import optimum
from workbench.methods.run import Run
from workbench.methods.thesis.four_steps import four_steps
from workbench.methods.thesis.integer_master import best_in


class Extremes(NamedTuple):
    first: Plan  # least first cost, and among those the least second
    second: Plan
    bound: Bound | None  # of the first cost alone


def extremes(run: Run) -> Extremes | None:
    """Both lexicographic optima, or None if the problem is infeasible."""
    run.phase = "extremes"
    bound = _lexicographic(run, 0)
    if not run.ledger.plans:
        return None
    _lexicographic(run, 1)
    return Extremes(run.ledger.plans[0], run.ledger.plans[-1], bound)


def _lexicographic(run: Run, axis: int) -> Bound | None:
    goal, spread = along(axis), run.oracle.spread
    if spread is not None and spread[axis] == 0:
        # This cost ignores the order of visits, so nearly every route ties. Prove its optimum
        # without listing the ties; what is left is a plain routing problem.
        best, bound, pool = optimum(run, goal), None, None
    else:
        best, bound, pool = four_steps(run, goal, run.settings.max_col)
    if best is None:
        return None
    tie_break = along(1 - axis, best.costs[axis])
    if pool is not None and bound is not None:
        best_in(run, tie_break, run.cutoff(tie_break), pool, [bound])
        run.ledger.close(Region(tie_break.caps))
    elif not run.is_settled(tie_break):
        optimum(run, tie_break)
    return bound
