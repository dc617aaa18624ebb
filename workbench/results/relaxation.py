"""The result of `relax`."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Point
from workbench.core.columns import Columns
from workbench.core.decomposition import LARGEST_COST, Prices

if TYPE_CHECKING:
    import pandas as pd

Route = list[Hashable]


class Iteration(NamedTuple):
    """One round of column generation: an answer of the master, and what pricing made of it."""

    value: float  # of the restricted master
    bound: float  # the best Lagrangian bound so far; NaN until pricing has been exact
    duals: Floats
    routes: list[Route]  # in use
    amounts: Floats
    entering: list[Route]  # by increasing reduced cost
    reduced_costs: Floats  # of the entering routes
    columns: int  # in the master


@dataclass(frozen=True, repr=False)
class Relaxation:
    """The result of `relax`. Values and duals are in the units of the weighted objective.

    Attributes
    ----------
    value
        The LP's optimum: infinite if it is infeasible, NaN if the run was stopped.
    duals, count_dual, limit_duals
        Of each row (customer k is row k - 1), of the fleet limit, and of the two objective limits.
    routes, amounts
        The LP's solution. An ng-route may visit a customer twice.
    iterations
        Each round; `history` is their summary as a table.
    prices
        The final duals on the integer costs, as `problem.decomposition()` takes them.
    columns
        Every elementary column generated, for `master_model`.
    """

    value: float
    optimal: bool = False
    reason: str = ""
    duals: Floats = field(default_factory=lambda: np.zeros(0))
    count_dual: float = 0.0
    limit_duals: tuple[float, float] = (0.0, 0.0)
    routes: list[Route] = field(default_factory=list)
    amounts: Floats = field(default_factory=lambda: np.zeros(0))
    iterations: list[Iteration] = field(default_factory=list)
    prices: Prices | None = None
    columns: Columns = field(default_factory=lambda: Columns.of([]))
    _caps: Point = (LARGEST_COST, LARGEST_COST)
    _unit: float = 1.0  # the size of one integer step of the weighted objective

    @property
    def history(self) -> "pd.DataFrame":
        """A row for each iteration: its value, bound, columns, and what entered."""
        import pandas as pd

        rows = [
            (
                each.value,
                each.bound,
                each.columns,
                len(each.entering),
                each.reduced_costs.min(initial=0),
            )
            for each in self.iterations
        ]
        names = ["value", "bound", "columns", "entering", "reduced_cost"]
        return pd.DataFrame(rows, columns=names).rename_axis("iteration")

    def __repr__(self) -> str:
        outcome = self.reason or f"value {self.value:.6g}"
        return f"<Relaxation: {outcome}, {len(self.iterations)} iterations>"
