"""The best solution that a pool of columns holds: by partition search, or as a MIP."""

from collections.abc import Sequence
from contextlib import suppress

from workbench.colgen.bound import Bound, Goal
from workbench.colgen.mip import solve_mip, suits_a_mip
from workbench.colgen.partition_search import PartitionSearch, SearchTooLong
from workbench.core.columns import Columns
from workbench.core.decomposition import admitted
from workbench.core.ledger import Ledger, Plan
from workbench.methods.run import Run

# "auto" gives the search about as long as a MIP of this size takes, and then turns to the MIP.
_WORK_FOR_ANY_MIP = 30_000_000
_WORK_PER_COLUMN = 100_000


def best_in(
    run: Run,
    goal: Goal,
    value: int,
    pool: Columns,
    bounds: Sequence[Bound],
    step: str = "integer_master",
) -> Plan | None:
    """The pool's best plan among those that reach `value`, offered to the run; or None."""
    with run.step(step, goal, routes=len(pool)) as row:
        choice = run.settings.integer_master if suits_a_mip(pool, goal) else "search"
        found = Ledger(run.ledger.floors, run.ledger.ceilings)
        is_solved = False
        if choice != "mip":
            most_work = (
                _WORK_FOR_ANY_MIP + _WORK_PER_COLUMN * len(pool) if choice == "auto" else 2**62
            )
            with suppress(SearchTooLong):
                _search(
                    run, goal, value, PartitionSearch(pool, bounds, run.deadline), found, most_work
                )
                is_solved = True
        if not is_solved:
            _by_mip(run, goal, _to_beat(goal, value, found), pool, bounds, found)
        best = best_of(goal, found.plans)
        if best is None or goal.value(best.costs) > value:
            return None
        row["ub"] = goal.value(best.costs)
        return run.offer(best)


def best_of(goal: Goal, plans: Sequence[Plan]) -> Plan | None:
    admitted = (plan for plan in plans if goal.admits(plan.costs))
    return min(admitted, key=lambda plan: goal.value(plan.costs), default=None)


def _to_beat(goal: Goal, value: int, found: Ledger) -> int:
    best = best_of(goal, found.plans)
    return value if best is None else min(value, int(goal.value(best.costs)))


def _search(
    run: Run, goal: Goal, value: int, search: PartitionSearch, found: Ledger, most_work: int
) -> None:
    """Ties are searched too, so that of the optima one that is not dominated is found."""
    while True:
        region = goal.up_to(_to_beat(goal, value, found))
        solution = search.next(region, found.open_corners(region.box()), most_work)
        if solution is None:
            return
        found.offer(Plan.of(solution))


def _by_mip(
    run: Run, goal: Goal, value: int, pool: Columns, bounds: Sequence[Bound], found: Ledger
) -> None:
    useful = admitted(pool, [bound.gap(goal.up_to(value)) for bound in bounds])
    if not len(useful):
        if not run.oracle.rows.required.any():
            found.offer(Plan.of(useful))
        return
    solution = solve_mip(useful, run.oracle.rows, goal, run.settings.solver, run.deadline)
    if solution is not None:
        found.offer(Plan.of(solution))
