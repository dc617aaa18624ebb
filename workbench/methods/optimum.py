"""One optimum, fast: a strong bound, then enumerations of growing gap until one holds a plan."""

import math
from collections.abc import Sequence

import numpy as np

from workbench.colgen.bound import Bound, Goal
from workbench.core.ledger import Plan
from workbench.methods.gap_growth import GapGrowth
from workbench.methods.integer_master import settle, upper_bound
from workbench.methods.run import Run


def optimum(run: Run, goal: Goal) -> Plan | None:
    """The goal's optimum, or None if it has no solution. The weights must be integers."""
    run.focus(goal)
    run.guess(goal.weights)
    if run.is_settled(goal) or not (relaxed := run.relax(goal, strong=True)).feasible:
        return run.best(goal)
    bound = relaxed.bound
    run.ledger.close(goal.up_to(math.floor(bound.least(goal))))
    if goal.weights != bound.weights:
        run.guess(bound.weights)
    upper_bound(run, goal, bound)
    return deepen(run, goal, [bound])


def deepen(run: Run, goal: Goal, bounds: Sequence[Bound], technique: str = "") -> Plan | None:
    """Widen the gaps step by step until the best plan is proved optimal, or none is possible."""
    main = bounds[0]
    least = max(main.least(goal), goal.value(run.ledger.floors) - 1)
    run.ledger.close(goal.up_to(math.floor(least)))
    typical = abs(main.value) / len(main.rows) / 10
    growth = GapGrowth(float(np.dot(run.oracle.spread or (0, 0), main.weights)) or typical or 1.0)
    growth.skip_to(run.searched_up_to(goal) - least)
    while not run.is_settled(goal):
        needed, labels = run.still_wanted(goal), run.oracle.labels
        value = max(math.ceil(growth.next_level(least, needed)), run.searched_up_to(goal) + 1)
        region = goal.up_to(min(value, needed))
        gaps = [bound.gap(region, [region.box()]) for bound in bounds]
        pool = run.enumerate(goal, gaps, technique=technique, ub=region.level, bound=main)
        settle(run, goal, int(region.level), pool, bounds)
        growth.record(100 * (run.oracle.labels - labels + len(pool)))
    return run.best(goal)
