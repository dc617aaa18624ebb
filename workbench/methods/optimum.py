"""One optimum, fast: a strong bound, then enumerations of growing gap until one holds a plan."""

import math

import numpy as np

from workbench.colgen.bound import Bound, Goal
from workbench.core.ledger import Plan, clipped, within
from workbench.methods.gap_growth import GapGrowth
from workbench.methods.integer_master import best_in, best_of
from workbench.methods.run import Run


def optimum(run: Run, goal: Goal) -> Plan | None:
    """The goal's optimum, or None if it has no solution. The weights must be integers."""
    run.focus(goal)
    run.guess(goal.weights)
    if is_settled(run, goal):
        return best_of(goal, run.ledger.plans)
    relaxed = run.relax(goal, strong=True)
    if not relaxed.feasible:
        return None
    if goal.weights != relaxed.bound.weights:
        run.guess(relaxed.bound.weights)
    return deepen(run, goal, relaxed.bound)


def deepen(run: Run, goal: Goal, bound: Bound) -> Plan | None:
    """Widen the gap step by step until the best plan is proved optimal, or none is possible."""
    least = bound.least(goal)
    run.ledger.close(goal.up_to(math.floor(least)))
    typical = abs(bound.value) / len(bound.rows)
    growth = GapGrowth(
        max(float(np.dot(run.oracle.spread or (0, 0), bound.weights)), typical / 10, 1e-9)
    )
    while (searched := searched_up_to(run, goal)) < (needed := still_wanted(run, goal)):
        value = min(max(math.ceil(growth.next_level(least, needed)), searched + 1), needed)
        labels = run.oracle.labels
        pool = run.enumerate(goal, [bound.gap(goal.up_to(value))], lb=least, ub=value)
        best_in(run, goal, value, pool, [bound])
        run.ledger.close(goal.up_to(min(value, still_wanted(run, goal))))
        growth.record(100 * (run.oracle.labels - labels + len(pool)))
    return best_of(goal, run.ledger.plans)


def still_wanted(run: Run, goal: Goal) -> int:
    """The worst value that would improve on the plans known."""
    best = best_of(goal, run.ledger.plans)
    return int(
        goal.value(clipped(run.ledger.ceilings, goal.caps))
        if best is None
        else goal.value(best.costs) - 1
    )


def searched_up_to(run: Run, goal: Goal) -> int:
    """The greatest value up to which the goal is known to have no solution but those found."""
    caps = clipped(run.ledger.ceilings, goal.caps)
    levels = [
        math.floor(r.level)
        for r in run.ledger.explored
        if r.weights == goal.weights and within(caps, r.caps)
    ]
    return max([int(goal.value(run.ledger.floors)) - 1, *levels])


def is_settled(run: Run, goal: Goal) -> bool:
    return run.ledger.is_closed(clipped(run.ledger.ceilings, goal.caps)) or searched_up_to(
        run, goal
    ) >= still_wanted(run, goal)
