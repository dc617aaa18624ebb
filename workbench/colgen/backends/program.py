"""What the master asks of a solver."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from workbench.core.arrays import Floats, Indices, Mask

Found = Callable[[Floats], object]

GUROBI_REMEDY = (
    "if it is the licence that comes with pip and it has expired, `pip install --upgrade gurobipy` "
    "brings a new one. Else renew your own, or use solver='highs'"
)


class SparseColumns(NamedTuple):
    """Column k has `value[start[k]:start[k + 1]]` in the rows `row[start[k]:start[k + 1]]`."""

    start: Indices
    row: Indices
    value: Floats

    @staticmethod
    def of(lines: Floats | Mask) -> "SparseColumns":
        """From a dense table with one line for each column."""
        line, index = np.nonzero(lines)
        start = np.searchsorted(line, np.arange(len(lines) + 1))
        return SparseColumns(
            start.astype(np.int32), index.astype(np.int32), lines[line, index].astype(float)
        )


class Program(Protocol):
    """Minimise a linear cost over non-negative variables.

    A solve that fails raises `SolverError`, and one that runs out of time raises `Stopped`.
    """

    def add_columns(self, costs: Floats, matrix: SparseColumns) -> None: ...

    def delete_columns(self, positions: Indices) -> None:
        """Delete columns, given in increasing order. The others keep their order."""

    def set_costs(self, positions: Indices, costs: Floats) -> None: ...

    def set_upper(self, positions: Indices, upper: float) -> None: ...

    def set_row_upper(self, row: int, upper: float) -> None: ...

    def solve(self, dual: bool = False) -> tuple[Floats, Floats]:
        """Optimal values and row duals, such that a reduced cost is cost - duals @ column.

        `dual` asks for the dual simplex method, which suits a change of bounds.
        """

    def solve_integer(
        self, whole: Indices, found: Found | None = None, lean: bool = False
    ) -> Floats | None:
        """An optimum with zero gap and these variables integer, or None if proved infeasible.

        A solver that can do so passes each incumbent to `found`. The program stays a MIP.
        `lean` hints that it is small, and that plain branching will beat heuristics and cuts.
        """
