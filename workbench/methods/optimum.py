"""One optimum, fast: a strong bound, then enumerations of growing gap until one holds a plan.

Once a step costs as much as the last LP did, the bound gets more cuts instead.
"""

import math
from collections.abc import Sequence

import numpy as np

from workbench.colgen.bound import Bound, Goal
from workbench.core.ledger import Plan
from workbench.core.oracle import PoolTooLarge
from workbench.methods.gap_growth import GapGrowth
from workbench.methods.integer_master import settle, upper_bound
from workbench.methods.run import Run


def optimum(run: Run, goal: Goal) -> Plan | None:
    """The goal's optimum, or None if it has no solution. The weights must be integers."""
    run.focus(goal)
    run.guess(goal.weights)
    if run.is_settled(goal) or not (relaxed := run.relax(goal, strong=True)).feasible:
        return run.best(goal)
    growth = _growth_from(run, goal, relaxed.bound)
    if goal.weights != relaxed.bound.weights:
        run.guess(relaxed.bound.weights)
    upper_bound(run, goal, relaxed.bound)
    while not run.is_settled(goal):
        if not run.should_cut(relaxed, growth.work):
            _step(run, goal, [relaxed.bound], growth)
        elif (relaxed := run.cut(goal, relaxed)).feasible:
            growth.raise_floor(_note_bound(run, goal, relaxed.bound))
            upper_bound(run, goal, relaxed.bound)
    return run.best(goal)


def deepen(run: Run, goal: Goal, bounds: Sequence[Bound], technique: str = "") -> Plan | None:
    """Widen the gaps step by step until the best plan is proved optimal, or none is possible."""
    growth = _growth_from(run, goal, bounds[0])
    while not run.is_settled(goal):
        _step(run, goal, bounds, growth, technique)
    return run.best(goal)


def _note_bound(run: Run, goal: Goal, bound: Bound) -> float:
    least = max(bound.least(goal), goal.value(run.ledger.floors) - 1)
    run.ledger.close(goal.up_to(math.floor(least)))
    return least


def _growth_from(run: Run, goal: Goal, bound: Bound) -> GapGrowth:
    typical = abs(bound.value) / len(bound.rows) / 10
    scale = float(np.dot(run.oracle.spread or (0, 0), bound.weights)) or typical or 1.0
    growth = GapGrowth(scale, _note_bound(run, goal, bound))
    growth.skip_to(run.searched_up_to(goal))
    return growth


def _step(
    run: Run, goal: Goal, bounds: Sequence[Bound], growth: GapGrowth, technique: str = ""
) -> None:
    needed, work = run.still_wanted(goal), run.oracle.work + run.search_work
    value = min(max(math.ceil(growth.next_level(needed)), run.searched_up_to(goal) + 1), needed)
    region = goal.up_to(value)
    gaps = [bound.gap(region, [region.box()]) for bound in bounds]
    try:
        pool = run.enumerate(goal, gaps, growth.cap, technique=technique, ub=value, bound=bounds[0])
    except PoolTooLarge:
        growth.overflow(run.oracle.work + run.search_work - work)
        return
    settle(run, goal, value, pool, bounds)
    growth.record(value, len(pool), run.oracle.work + run.search_work - work)
