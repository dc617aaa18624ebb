"""Routing: the public class. Kernels and Pyomo load only when they are needed."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from workbench.core.arrays import Floats
from workbench.core.deadline import Deadline
from workbench.core.oracle import Oracle
from workbench.inputs.settings import Settings
from workbench.problems.base import Planned, Routes, Summary, Timetable
from workbench.problems.on_arcs import OnArcs
from workbench.problems.routing import checker
from workbench.problems.routing.data import RoutingData
from workbench.problems.timetables import timetable

if TYPE_CHECKING:
    import pyomo.environ as pyo

    from workbench.network.arc_model import Variant


class Routing(RoutingData, OnArcs):
    """Serve every customer once, from one depot, at the least of two costs.

    Index 0 is the depot. Everything but `costs` is optional.

    Parameters
    ----------
    costs
        Two square matrices; `numpy.inf` forbids an arc. Either may be the word "vehicles". One
        matrix alone means that matrix against the number of vehicles.
    travel
        Travel times. If there are windows and no `travel`, the first matrix of `costs` serves.
    demand, capacity
        The load of a route is at most `capacity`.
    ready, due, service
        Service starts between `ready` and `due`, and lasts `service`. Vehicles leave the depot
        after its `ready` plus its `service`, and are back by its `due`.
    vehicles
        The most routes in a plan.
    ids, coordinates, name, objectives
        Labels of the nodes for results, their positions for plots, a title, and the two axis names.
    rounding, decimals
        Numbers with up to `decimals` places are exact. Longer ones are rounded "nearest", "down"
        or "up", or refused with "exact".
    """

    def _oracle(self, settings: Settings, deadline: Deadline) -> Oracle:
        from workbench.problems.routing.pricer import RoutingOracle

        return RoutingOracle(self, settings, deadline)

    def _summary(self) -> Summary:
        limits = {"vehicles, at most": self.vehicles, "capacity": self.capacity}
        return {"customers": self.customers, **limits, "time windows": "yes" * self._has_windows}

    def _matrices(self) -> Sequence[Floats]:
        return self.costs

    def _amounts(self) -> tuple[str, Floats]:
        return "demand", self.demand

    def _recompute(self, routes: Routes) -> tuple[float, float]:
        return checker.recompute(self, routes)

    def _infeasibility(self, caps: object = None) -> str:
        from workbench.problems.routing.infeasibility import plain_reason

        return plain_reason(self)

    def _why_infeasible(self) -> str:
        from workbench.problems.routing.infeasibility import why_infeasible

        return why_infeasible(self)

    def _timetable(self, solution: Planned) -> Timetable:
        return timetable(self, solution.routes, self, self.demand)

    def _check_route(self, tour: Sequence[int]) -> None:
        checker.check_route(self, tour)

    def _arc_model(self, variant: "Variant") -> "pyo.ConcreteModel":
        from workbench.problems.routing.model import compact

        return compact(self, variant)
