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

_WORK_FOR_AN_UPPER_BOUND = 5_000_000


def upper_bound(run: Run, goal: Goal, bound: Bound) -> None:
    """The integer master over the elementary columns generated. It may find nothing.

    No proof rests on it, so a search is cut short if it takes long.
    """
    with run.step("upper_bound", goal) as row:
        value = run.cutoff(goal)
        pool = admitted(run.generator.generated(), [bound.gap(goal.up_to(value))])
        search = PoolSearch(run, goal, value, pool, [bound])
        if search.is_a_mip:
            search.solve(0)
        else:
            search.solve_upward(_WORK_FOR_AN_UPPER_BOUND)
        best = search.report(row) or run.best(goal)
        row |= {"routes": len(pool), "ub": best and goal.value(best.costs)}


class PoolSearch:
    """Looks for the pool's best plan among those that reach `value`, which falls as it goes."""

    def __init__(
        self, run: Run, goal: Goal, value: int, pool: Columns, bounds: Sequence[Bound]
    ) -> None:
        self._run, self._goal, self._pool, self._bounds = run, goal, pool, bounds
        self._found = Ledger(run.ledger.floors, run.ledger.ceilings)
        self._best: Plan | None = None
        self.value, self.work = value, 0
        self.is_a_mip = run.settings.integer_master == "mip" and suits_a_mip(pool, goal)

    def solve(self, most_work: float) -> bool:
        """Return whether it finished; a MIP always does."""
        if self.is_a_mip:
            self._solve_mip()
            return True
        search = PartitionSearch(self._pool, self._bounds, self._run.deadline, most_work)
        with suppress(SearchTooLong):
            while True:
                # Ties are included, so as to end on a non-dominated optimum.
                region = self._goal.up_to(self.value)
                solution = search.next(region, self._found.open_corners(region.box()))
                if solution is None:
                    break
                self.note(Plan.of(solution))
        self.work += search.work
        return not search.is_tired

    def solve_upward(self, most_work: int) -> None:
        """Try narrow gaps first: under a loose bound, a depth-first search loses its way."""
        value, least = self.value, self._bounds[0].least(self._goal)
        gap = max(abs(self._bounds[0].value) / 50, 1)
        while self._best is None:
            self.value = tried = int(min(max(least, -(2.0**62)) + gap, value))
            if not self.solve(most_work) or tried == value:
                return
            gap *= 2

    def useful(self) -> Columns:
        """The columns that a plan of the current value could use."""
        region = self._goal.up_to(self.value)
        return admitted(self._pool, [bound.gap(region) for bound in self._bounds])

    def note(self, plan: Plan) -> None:
        value = int(self._goal.value(plan.costs))
        if self._found.offer(plan) and value <= self.value and self._goal.admits(plan.costs):
            self._best, self.value = plan, value

    def report(self, row: dict[str, object]) -> Plan | None:
        """Offer the best plan to the run, and enter its value in this row of the trace."""
        row["work"] = self.work
        if self._best is None:
            return None
        row["ub"] = self.value
        return self._run.offer(self._best)

    def _solve_mip(self) -> None:
        run, rows = self._run, self._run.oracle.rows
        if len(useful := self.useful()):
            solution = solve_mip(useful, rows, self._goal, run.settings.solver, run.deadline)
        else:
            solution = None if rows.required.any() else useful
        if solution is not None:
            self.note(Plan.of(solution))
