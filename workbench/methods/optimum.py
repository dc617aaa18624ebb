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
from workbench.core.columns import Columns
from workbench.core.ledger import Ledger, Plan
from workbench.methods.gap_growth import GapGrowth
from workbench.methods.pool_search import PoolSearch, upper_bound
from workbench.methods.run import Run
from workbench.methods.widening import Widening

_BRANCH_WHEN = 2.0  # the work of a step, over that of the last LP
_STEP_UP = 5  # about the work of a step, over that of the one before
_CUTS_MUST_CLOSE = 0.1  # of the gap, or the node branches rather than cut again


class Branched(Exception):
    """Ends a run that `hands_on_branches`. It holds the parts, and their parent's LP if any."""


def optimum(run: Run, goal: Goal, root: LinearOptimum | None = None) -> Plan | None:
    """The goal's optimum, or None if it has no solution. The weights must be integers.

    `root` is its LP, if the caller has solved that.
    """
    run.focus(goal)
    run.seed(goal.weights)
    if root or not _branch_at_once(run, goal):
        solve_node(run, goal, None, root)
    return run.best(goal)


def deepen(run: Run, goal: Goal, bounds: Sequence[Bound], technique: str = "") -> Plan | None:
    """Widen the gaps step by step until the best plan is proved optimal, or none is possible."""
    widening = Widening(_growth_from(run, goal, bounds[0]), is_capped=False)
    while not run.is_settled(goal):
        _step(run, goal, bounds, widening, technique)
    return run.best(goal)


def finish_in_pool(run: Run, goal: Goal, search: PoolSearch) -> None:
    """End a search that tired, by taking its pool as a problem with an LP and cuts of its own."""
    oracle = ListOracle(search.useful(), run.oracle.rows, run.oracle.spread)
    settings = replace(run.settings, integer_master="search", stabilisation="auto")
    ledger = Ledger(oracle.floors, oracle.ceilings)
    inner = Run(run.objectives, run.deadline, ledger, oracle, settings, given_cutoff=search.value)
    solve_node(inner, goal, None)
    if best := inner.best(goal):
        search.note(best)


def solve_node(
    run: Run, goal: Goal, parent: LinearOptimum | None, solved: LinearOptimum | None = None
) -> None:
    if run.is_settled(goal) or not (relaxed := solved or run.relax_node(goal, parent)).feasible:
        return
    growth, cuts_pay = _growth_from(run, goal, relaxed.bound), True
    if parent is None and goal.weights != relaxed.bound.weights:
        run.seed(relaxed.bound.weights)
    if not run.is_settled(goal):
        upper_bound(run, goal, relaxed.bound)
    widening = Widening(growth)
    while not run.is_settled(goal):
        while widening.sieves.is_due(relaxed):
            widening.add_sieve(run, goal, relaxed)
        ahead = growth.forecast(run.cutoff(goal)) / _STEP_UP
        is_costly = run.settings.branching == "always" or (
            run.settings.branching == "auto" and ahead > _BRANCH_WHEN * relaxed.work
        )
        wants_cuts = run.should_cut(relaxed, ahead)
        if (
            is_costly
            and not (wants_cuts and cuts_pay)
            and _branch(run, goal, run.oracle.branches(relaxed.columns, relaxed.amounts), relaxed)
        ):
            return
        if not wants_cuts or not (cuts_pay or is_costly):
            _step(run, goal, [relaxed.bound, *widening.sieves.bounds], widening)
            continue
        before = relaxed.bound.least(goal)
        if (relaxed := run.cut(goal, relaxed, run.cutoff(goal))).feasible:
            least = _note_bound(run, goal, relaxed.bound)
            growth.raise_floor(least)
            if not run.is_settled(goal):
                upper_bound(run, goal, relaxed.bound)
            gap = min(run.cutoff(goal) - before, 4 * (growth.level - before))
            cuts_pay = least - before > _CUTS_MUST_CLOSE * gap


def _branch_at_once(run: Run, goal: Goal) -> bool:
    cutoff = run.cutoff(goal)
    parts = run.first_branches(lambda point: goal.admits(point) and goal.value(point) <= cutoff)
    if parts:
        run.close_up_to(goal, int(min(goal.value(floors) for floors, _ in parts)) - 1)
    return _branch(run, goal, [part for _, part in parts], None)


def _branch(run: Run, goal: Goal, parts: Sequence[object], relaxed: LinearOptimum | None) -> bool:
    """Solve the children, depth first. Return whether there were any."""
    if parts and run.hands_on_branches:
        raise Branched(parts, relaxed)
    proved = []
    for part in parts:
        solve_node(child := run.branch(part), goal, relaxed)
        proved.append(child.cutoff(goal) if child.is_settled(goal) else child.searched_up_to(goal))
    if parts:
        run.close_up_to(goal, min(proved))
    return bool(parts)


def _note_bound(run: Run, goal: Goal, bound: Bound) -> float:
    least = max(bound.least(goal), goal.value(run.ledger.floors) - 1)
    run.ledger.rule_out(goal.up_to(math.floor(least)))
    return least


def _growth_from(run: Run, goal: Goal, bound: Bound) -> GapGrowth:
    typical = abs(bound.value) / len(bound.rows) / 10
    scale = float(np.dot(run.oracle.spread or (0, 0), bound.weights)) or typical or 1.0
    growth = GapGrowth(scale, _note_bound(run, goal, bound))
    growth.skip_to(run.searched_up_to(goal))
    return growth


def _step(
    run: Run, goal: Goal, bounds: Sequence[Bound], widening: Widening, technique: str = ""
) -> None:
    needed, growth = run.cutoff(goal), widening.growth
    value = min(max(math.ceil(growth.next_level(needed)), run.searched_up_to(goal) + 1), needed)
    region, lb = goal.up_to(value), bounds[0].value - bounds[0].offset(goal)

    def best_plan(pool: Columns, row: dict[str, object]) -> bool:
        search, row["ub"] = PoolSearch(run, goal, value, pool, bounds), None
        is_done = search.solve(growth.budget)
        if not is_done and not (widening.is_capped and run.oracle.takes_cuts):
            finish_in_pool(run, goal, search)
            is_done = True
        search.report(row)
        return is_done

    gaps = [bound.gap(region, [region.box()]) for bound in bounds]
    if widening.step(run, goal, region, gaps, best_plan, lb, technique):
        run.close_up_to(goal, value)
