"""Orienteering: the public class. Kernels and Pyomo load only when they are needed."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from workbench.core.arrays import Floats
from workbench.core.deadline import Deadline
from workbench.core.oracle import Oracle
from workbench.inputs.settings import Settings
from workbench.problems.base import Planned, Routes, Summary, Timetable
from workbench.problems.on_arcs import OnArcs
from workbench.problems.orienteering import checker
from workbench.problems.orienteering.data import OrienteeringData
from workbench.problems.timetables import timetable

if TYPE_CHECKING:
    import pyomo.environ as pyo

    from workbench.network.arc_model import Variant


class Orienteering(OrienteeringData, OnArcs):
    """Choose whom to visit: the least travel cost against the most profit.

    Index 0 is the depot, and its `due` limits every route. The front includes the empty plan.

    Parameters
    ----------
    costs
        A square matrix; `numpy.inf` forbids an arc.
    profit
        Earned once for each customer visited. The depot's entry is ignored.
    travel, ready, due, service, vehicles, ids, coordinates, name, objectives, rounding, decimals
        As for `Routing`.
    """

    def _oracle(self, settings: Settings, deadline: Deadline) -> Oracle:
        from workbench.problems.orienteering.pricer import OrienteeringOracle

        return OrienteeringOracle(self, settings, deadline)

    def _summary(self) -> Summary:
        windows = "yes" * self._has_windows
        return {
            "customers": self.customers,
            "vehicles, at most": self.vehicles,
            "time windows": windows,
        }

    def _matrices(self) -> Sequence[Floats]:
        return [self.costs]

    def _amounts(self) -> tuple[str, Floats]:
        return "profit", self.profit

    def _recompute(self, routes: Routes) -> tuple[float, float]:
        return checker.recompute(self, routes)

    def _timetable(self, solution: Planned) -> Timetable:
        return timetable(self, solution.routes, self)

    def _check_route(self, tour: Sequence[int]) -> None:
        checker.check_route(self, tour)

    def _arc_model(self, variant: "Variant") -> "pyo.ConcreteModel":
        from workbench.problems.orienteering.model import compact

        return compact(self, variant)
