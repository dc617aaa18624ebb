"""One optimum, by branch-cut-and-price with enumeration in the nodes.

A node takes a strong bound, then enumerations of growing gap until one holds a plan. Once such a
step costs as much as the last LP did, the node adds cuts instead, and when those stop paying, it
branches.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from workbench.colgen.bound import Bound, Goal
from workbench.colgen.generation import LinearOptimum
from workbench.colgen.list_oracle import ListOracle
from workbench.core.ledger import Ledger, Plan
from workbench.core.oracle import PoolTooLarge
from workbench.methods.gap_growth import GapGrowth
from workbench.methods.pool_search import PoolSearch, upper_bound
from workbench.methods.run import Run
from workbench.methods.sieves import Sieves

_BRANCH_WHEN = 2.0  # the work of a step, over that of the last LP
_CUTS_MUST_CLOSE = 0.1  # of the gap, or the node branches rather than cut again


def optimum(run: Run, goal: Goal) -> Plan | None:
    """The goal's optimum, or None if it has no solution. The weights must be integers."""
    run.focus(goal)
    run.guess(goal.weights)
    _solve_node(run, goal, None)
    return run.best(goal)


def deepen(run: Run, goal: Goal, bounds: Sequence[Bound], technique: str = "") -> Plan | None:
    """Widen the gaps step by step until the best plan is proved optimal, or none is possible."""
    growth = _growth_from(run, goal, bounds[0])
    while not run.is_settled(goal):
        _step(run, goal, bounds, growth, Sieves(), technique, to_the_end=True)
    return run.best(goal)


def finish_in_pool(run: Run, goal: Goal, search: PoolSearch) -> None:
    """End a search that tired, by taking its pool as a problem with an LP and cuts of its own."""
    oracle = ListOracle(search.useful(), run.oracle.rows, run.oracle.spread)
    settings = replace(run.settings, integer_master="search", stabilisation="auto")
    ledger = Ledger(oracle.floors, oracle.ceilings)
    inner = Run(run.objectives, run.deadline, ledger, oracle, settings, cutoff=search.value)
    _solve_node(inner, goal, None)
    if best := inner.best(goal):
        search.note(best)


def _solve_node(run: Run, goal: Goal, parent: LinearOptimum | None) -> None:
    if run.is_settled(goal) or not (relaxed := run.relax_node(goal, parent)).feasible:
        return
    growth, cuts_pay = _growth_from(run, goal, relaxed.bound), True
    if parent is None and goal.weights != relaxed.bound.weights:
        run.guess(relaxed.bound.weights)
    if not run.is_settled(goal):
        upper_bound(run, goal, relaxed.bound)
    sieves = Sieves()
    while not run.is_settled(goal):
        while sieves.is_due(relaxed):
            growth.save(sieves.add(run, goal, relaxed))
        is_costly = run.settings.branching == "always" or (
            run.settings.branching == "auto" and growth.work > _BRANCH_WHEN * relaxed.work
        )
        wants_cuts = run.should_cut(relaxed, growth.work)
        if is_costly and not (wants_cuts and cuts_pay) and _branch(run, goal, relaxed, parent):
            return
        if not wants_cuts or not (cuts_pay or is_costly):
            _step(run, goal, [relaxed.bound, *sieves.bounds], growth, sieves)
            continue
        before = relaxed.bound.least(goal)
        if parent is None:  # a better plan may spare the cuts that would prove it
            run.guess(relaxed.bound.weights, work=relaxed.work // 5)
        if (relaxed := run.cut(goal, relaxed, run.still_wanted(goal))).feasible:
            least = _note_bound(run, goal, relaxed.bound)
            growth.raise_floor(least)
            if not run.is_settled(goal):
                upper_bound(run, goal, relaxed.bound)
            gap = min(run.still_wanted(goal) - before, 4 * (growth.level - before))
            cuts_pay = least - before > _CUTS_MUST_CLOSE * gap


def _branch(run: Run, goal: Goal, relaxed: LinearOptimum, parent: LinearOptimum | None) -> bool:
    """Solve the children, depth first. Return whether the LP's solution gave any."""
    parts = run.oracle.branches(relaxed.columns, relaxed.amounts)
    if parts and parent is None:  # a tree grows with its gap, so a better plan is worth some work
        run.guess(relaxed.bound.weights, work=2 * relaxed.work)
    for part in parts:
        _solve_node(run.descend(part(run.generator.master.columns)), goal, relaxed)
    if parts:
        run.close_up_to(goal, run.still_wanted(goal))
    return bool(parts)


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
    run: Run,
    goal: Goal,
    bounds: Sequence[Bound],
    growth: GapGrowth,
    sieves: Sieves,
    technique: str = "",
    to_the_end: bool = False,
) -> None:
    needed, work = run.still_wanted(goal), run.work
    value = min(max(math.ceil(growth.next_level(needed)), run.searched_up_to(goal) + 1), needed)
    region, cap = goal.up_to(value), None if to_the_end else growth.cap
    gaps = [bound.gap(region, [region.box()]) for bound in bounds]
    try:
        pool = sieves.enumerate(
            run, goal, region, gaps, cap, technique=technique, ub=value, bound=bounds[0]
        )
    except PoolTooLarge:
        growth.overflow(run.work - work)
        return
    search = PoolSearch(run, goal, value, pool, bounds)
    with run.step("integer_master", goal, routes=len(pool)) as row:
        is_done = search.solve(growth.budget)
        if not is_done and (to_the_end or not run.oracle.takes_cuts):
            finish_in_pool(run, goal, search)
            is_done = True
        search.report(row)
    work = run.work - work
    if is_done:
        run.close_up_to(goal, value)
        growth.record(value, len(pool), work)
    else:
        growth.overflow(work)
