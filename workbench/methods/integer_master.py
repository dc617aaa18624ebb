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
_WORK_FOR_AN_UPPER_BOUND = 5_000_000


def settle(run: Run, goal: Goal, value: int, pool: Columns, bounds: Sequence[Bound]) -> Plan | None:
    """`best_in`, for a pool that holds every plan up to `value`: its answer is then a proof."""
    best = best_in(run, goal, value, pool, bounds)
    run.ledger.close(goal.up_to(min(value, run.still_wanted(goal))))
    return best


def best_in(
    run: Run, goal: Goal, value: int, pool: Columns, bounds: Sequence[Bound]
) -> Plan | None:
    """The pool's best plan among those that reach `value`, offered to the run; or None."""
    choice = run.settings.integer_master if suits_a_mip(pool, goal) else "search"
    most_work = _WORK_FOR_ANY_MIP + _WORK_PER_COLUMN * len(pool) if choice == "auto" else 2**62
    master = _IntegerMaster(run, goal, value, pool, bounds)
    with run.step("integer_master", goal, routes=len(pool)) as row:
        if choice == "mip" or not master.search(most_work):
            master.solve_mip()
        return master.report(row)


def upper_bound(run: Run, goal: Goal, bound: Bound) -> None:
    """The integer master over the elementary columns generated. It may find nothing.

    No proof rests on it, so a search is cut short if it takes long.
    """
    with run.step("upper_bound", goal) as row:
        value = run.still_wanted(goal)
        pool = admitted(run.generator.generated(), [bound.gap(goal.up_to(value))])
        master = _IntegerMaster(run, goal, value, pool, [bound])
        if run.settings.integer_master == "mip" and suits_a_mip(pool, goal):
            master.solve_mip()
        else:
            master.search_upward(_WORK_FOR_AN_UPPER_BOUND)
        best = master.report(row) or run.best(goal)
        row |= {"routes": len(pool), "ub": best and goal.value(best.costs)}


class _IntegerMaster:
    def __init__(
        self, run: Run, goal: Goal, value: int, pool: Columns, bounds: Sequence[Bound]
    ) -> None:
        self._run, self._goal, self._value, self._pool, self._bounds = (
            run,
            goal,
            value,
            pool,
            bounds,
        )
        self._found = Ledger(run.ledger.floors, run.ledger.ceilings)
        self._best: Plan | None = None

    def search(self, most_work: int) -> bool:
        """Return whether the search finished. It includes ties, to end on a non-dominated optimum."""
        search = PartitionSearch(self._pool, self._bounds, self._run.deadline)
        with suppress(SearchTooLong):
            while True:
                region = self._goal.up_to(self._value)
                solution = search.next(region, self._found.open_corners(region.box()), most_work)
                if solution is None:
                    break
                self._note(solution)
        self._run.search_work += search.work
        return search.work <= most_work

    def search_upward(self, most_work: int) -> None:
        """Try narrow gaps first: under a loose bound, a depth-first search loses its way."""
        value, least = self._value, self._bounds[0].least(self._goal)
        gap = max(abs(self._bounds[0].value) / 50, 1)
        while self._best is None:
            self._value = tried = min(int(least + gap), value)
            if not self.search(most_work) or tried == value:
                return
            gap *= 2

    def solve_mip(self) -> None:
        run, region = self._run, self._goal.up_to(self._value)
        useful = admitted(self._pool, [bound.gap(region) for bound in self._bounds])
        if len(useful):
            solution = solve_mip(
                useful, run.oracle.rows, self._goal, run.settings.solver, run.deadline
            )
        else:
            solution = None if run.oracle.rows.required.any() else useful
        if solution is not None:
            self._note(solution)

    def report(self, row: dict[str, object]) -> Plan | None:
        if self._best is None:
            return None
        row["ub"] = self._value
        return self._run.offer(self._best)

    def _note(self, solution: Columns) -> None:
        plan = Plan.of(solution)
        value = int(self._goal.value(plan.costs))
        if self._found.offer(plan) and value <= self._value and self._goal.admits(plan.costs):
            self._best, self._value = plan, value
