"""The data of a set partitioning problem."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from workbench.core.columns import Columns, padded
from workbench.core.errors import InputError
from workbench.core.objective import Objective
from workbench.inputs import checked
from workbench.inputs.rounding import Rounding
from workbench.problems.decomposed import Decomposed


class PartitioningData(Decomposed):
    _kind = "partitioning"

    def __init__(
        self,
        costs: ArrayLike,
        columns: Sequence[Sequence[int]],
        *,
        rows: int | None = None,
        name: str = "",
        objectives: Sequence[str] | None = None,
        rounding: str = "nearest",
        decimals: int = 6,
    ) -> None:
        self.name, self._rule = str(name), Rounding(rounding, decimals)
        self.columns = _validated(columns)
        last = max(map(max, self.columns))
        self.rows = checked.count("rows", rows, least=last + 1) or last + 1
        if self.rows > checked.MOST_CUSTOMERS:
            raise InputError(f"there are {self.rows} rows; the limit is {checked.MOST_CUSTOMERS}")
        self.costs = checked.numbers("costs", costs, (len(self.columns), 2), signed=True)
        names = checked.objective_names(objectives, ("cost1", "cost2"))
        (one,), first_unit = self._scale(names[0], self.costs[:, 0], terms=2 * self.rows)
        (other,), second_unit = self._scale(names[1], self.costs[:, 1], terms=2 * self.rows)
        self.objectives = Objective(names[0], first_unit), Objective(names[1], second_unit)
        self._has_shares = bool(min(one.min(), other.min()) >= 0)
        indices = np.arange(len(self.columns), dtype=np.int32)[:, None]
        self._columns = Columns(np.column_stack([one, other]), padded(self.columns), indices)

    def __repr__(self) -> str:
        return self._titled(f"{self.rows} rows, {len(self.columns)} columns")

    def _infeasibility(self, caps: object = None) -> str:
        uncovered = np.setdiff1d(np.arange(self.rows), self._columns.rows)
        return f"no column covers row {uncovered[0]}" if uncovered.size else ""

    def _arguments(self) -> dict[str, Any]:
        return self._common_arguments() | {
            "costs": checked.listed(self.costs),
            "columns": self.columns,
            "rows": self.rows,
            "objectives": [objective.name for objective in self.objectives],
        }


def _validated(columns: Any) -> tuple[tuple[int, ...], ...]:
    try:
        listed = tuple(checked.indices(f"column {at}", each) for at, each in enumerate(columns))
    except TypeError:
        raise InputError("columns must be a list of lists of rows") from None
    if not listed:
        raise InputError("there must be at least one column")
    for index, column in enumerate(listed):
        if not 0 < len(column) == len(set(column)):
            raise InputError(f"column {index} must cover at least one row, and none twice")
    return listed
