"""Partitioning: the public class. Kernels and Pyomo load only when they are needed."""

from typing import TYPE_CHECKING

from workbench.core.arrays import Point
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Rows
from workbench.core.oracle import Oracle
from workbench.inputs.settings import Settings
from workbench.problems.base import Routes, Summary
from workbench.problems.partitioning import checker
from workbench.problems.partitioning.data import PartitioningData

if TYPE_CHECKING:
    import pyomo.environ as pyo


class Partitioning(PartitioningData):
    """Choose columns that cover every row exactly once, at the least of two costs.

    Each entry of a solution's `routes` holds the index of one chosen column.

    Parameters
    ----------
    costs
        A pair of costs for each column. They may be negative.
    columns
        The rows of each column, numbered from 0.
    rows
        How many rows there are: by default, up to the last one that a column covers.
    name, objectives, rounding, decimals
        As for `Routing`.
    """

    _drawn_noun = "column"

    def _oracle(self, settings: Settings, deadline: Deadline) -> Oracle:
        from workbench.colgen.list_oracle import ListOracle

        return ListOracle(self._columns, Rows(["="] * self.rows))

    def _summary(self) -> Summary:
        return {"rows": self.rows, "columns": len(self.costs)}

    def _recompute(self, routes: Routes) -> tuple[float, float]:
        return checker.recompute(self, routes)

    def _compact_model(self, formulation: str, caps: Point) -> "pyo.ConcreteModel":
        """Its columns are all listed, so its model is the master itself."""
        from workbench.colgen.formulation import set_partitioning

        Settings.of({"formulation": formulation})
        columns = list(self._columns)
        routes = [[r] for r in range(len(columns))]
        return set_partitioning(Rows(["="] * self.rows), columns, routes, self.objectives)
