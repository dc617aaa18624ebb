"""The master on HiGHS, through highspy."""

from typing import Any

import highspy
import numpy as np

from workbench.colgen.backends.program import Found, SparseColumns
from workbench.core.arrays import Floats, Indices
from workbench.core.deadline import Deadline
from workbench.core.errors import SolverError

_Status = highspy.HighsModelStatus
_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4
_LEAN = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pool_soft_limit": 1,
    "mip_pscost_minreliable": 0,
}
_LARGEST_COST = 1e6


class HighsProgram:
    def __init__(self, lower: Floats, upper: Floats, deadline: Deadline) -> None:
        self._highs: Any = highspy.Highs()
        self._lower, self._deadline = lower, deadline
        self._set(output_flag=False, presolve="off", solver="simplex", threads=1)
        none = np.zeros(0, np.int32)
        self._highs.addRows(len(lower), lower, upper, 0, none, none, np.zeros(0))

    def add_columns(self, costs: Floats, matrix: SparseColumns) -> None:
        count = len(costs)
        bounds = np.zeros(count), np.full(count, np.inf)
        start, index, value = matrix
        status = self._highs.addCols(count, costs, *bounds, len(index), start[:-1], index, value)
        if status == highspy.HighsStatus.kError:
            raise SolverError("HiGHS refused the master's coefficients")

    def add_rows(self, lower: Floats, lines: SparseColumns) -> None:
        """Rows of the form "at least", after the first ones. `lines` has a line for each."""
        (start, index, value), upper = lines, np.full(len(lower), np.inf)
        status = self._highs.addRows(len(lower), lower, upper, len(index), start[:-1], index, value)
        if status == highspy.HighsStatus.kError:
            raise SolverError("HiGHS refused a cut")

    def delete_rows(self, positions: Indices) -> None:
        self._highs.deleteRows(len(positions), positions)

    def forget_basis(self) -> None:
        self._highs.clearSolver()

    @property
    def iterations(self) -> int:
        """Of the last solve."""
        return int(self._highs.getInfo().simplex_iteration_count)

    def delete_columns(self, positions: Indices) -> None:
        self._highs.deleteCols(len(positions), positions)

    def set_costs(self, positions: Indices, costs: Floats) -> None:
        self._highs.changeColsCost(len(positions), positions, costs)

    def set_upper(self, positions: Indices, upper: float) -> None:
        count = len(positions)
        self._highs.changeColsBounds(count, positions, np.zeros(count), np.full(count, upper))

    def set_row_upper(self, row: int, upper: float) -> None:
        self._highs.changeRowBounds(row, self._lower[row], upper)

    def solve(self, dual: bool = False) -> tuple[Floats, Floats]:
        # New columns and new costs leave the basis primal feasible.
        self._set(simplex_strategy=_DUAL_SIMPLEX if dual else _PRIMAL_SIMPLEX)
        status = self._run()
        if status != _Status.kOptimal:
            self._highs.clearSolver()  # a stale basis is the usual cause
            self._set(simplex_strategy=_DUAL_SIMPLEX)
            status = self._run()
        return self._answer() if status == _Status.kOptimal else self._solve_scaled_down()

    def _solve_scaled_down(self) -> tuple[Floats, Floats]:
        """HiGHS gives up on huge duals, as when a few costs dwarf all others."""
        costs = np.array(self._highs.getLp().col_cost_)
        every = np.arange(len(costs), dtype=np.int32)
        scale = max(np.abs(costs).max(initial=0) / _LARGEST_COST, 1)
        self.set_costs(every, costs / scale)
        try:
            self._highs.clearSolver()
            self._require_optimal(self._run())
            values, duals = self._answer()
        finally:
            self.set_costs(every, costs)
        return values, duals * scale

    def solve_integer(
        self, whole: Indices, found: Found | None = None, lean: bool = False
    ) -> Floats | None:
        highs = self._highs
        highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))
        self._set(solver="choose", presolve="choose", simplex_strategy=1)
        self._set(mip_rel_gap=0.0, mip_abs_gap=0.0, **(_LEAN if lean else {}))
        highs.clearSolver()
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(bool(self._deadline.flag[0])))
        if found:
            highs.cbMipImprovingSolution.subscribe(
                lambda event: found(np.array(event.data_out.mip_solution))
            )
        try:
            status = self._run()
        finally:
            highs.clearCallbacks()
        if status == _Status.kInfeasible:
            return None
        self._require_optimal(status)
        return np.array(highs.getSolution().col_value)

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            if self._highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
                raise SolverError(f"HiGHS {self._highs.version()} refused {name}={value!r}")

    def _run(self) -> Any:
        # HiGHS compares its limit with a clock that keeps running from one solve to the next.
        self._set(time_limit=self._highs.getRunTime() + self._deadline.remaining + 0.01)
        has_failed = self._highs.run() == highspy.HighsStatus.kError
        if has_failed and self._highs.getModelStatus() == _Status.kNotset:
            # HiGHS keeps a pool of workers for each calling thread, and refuses to run if an
            # earlier solve there, such as a user's, gave it another size.
            highspy.Highs.resetGlobalScheduler(True)
            self._highs.run()
        self._deadline.check()
        return self._highs.getModelStatus()

    def _require_optimal(self, status: Any) -> None:
        if status != _Status.kOptimal:
            raise SolverError(f"HiGHS ended with '{self._highs.modelStatusToString(status)}'")

    def _answer(self) -> tuple[Floats, Floats]:
        solution = self._highs.getSolution()
        return np.array(solution.col_value), np.array(solution.row_dual)
