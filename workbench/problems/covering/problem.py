"""Covering: the public class. Kernels and Pyomo load only when they are needed."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

import numpy as np

from workbench.core.arrays import Floats
from workbench.core.deadline import Deadline
from workbench.core.oracle import Oracle
from workbench.inputs.settings import Settings
from workbench.problems.base import Planned, Routes, Summary, Timetable
from workbench.problems.covering import checker
from workbench.problems.covering.data import CoveringData
from workbench.problems.on_arcs import OnArcs
from workbench.problems.timetables import timetable

if TYPE_CHECKING:
    import pyomo.environ as pyo

    from workbench.network.arc_model import Variant


class Covering(CoveringData, OnArcs):
    """Visit facilities so that every customer is near one: the least length against the radius.

    The radius of a plan is the greatest distance from a customer to its nearest visited optional
    facility. Mandatory facilities cover no one. The fleet is unlimited.

    Parameters
    ----------
    distance
        A square matrix over the depot (index 0) and the facilities; `numpy.inf` forbids an arc.
    reach
        A line for each of those nodes, with its distance to each customer; `numpy.inf` if it can
        never cover that customer.
    mandatory
        The indices of the facilities that must be visited.
    max_stops, max_length
        Limits on each route.
    radius
        The radius at which `optimize` and `relax` work, unless `at_most` gives one.
    customer_ids, customer_coordinates
        As `ids` and `coordinates`, for the customers.
    ids, coordinates, name, rounding, decimals
        As for `Routing`.
    """

    _stop_noun = "facility"

    @classmethod
    def _warm_up(cls) -> None:
        super()._warm_up()
        tiny = cls(*np.random.default_rng(0).integers(1, 30, (2, 6, 6)), max_stops=2)
        tiny._solve(tiny._record(), Settings())

    def _oracle(self, settings: Settings, deadline: Deadline) -> Oracle:
        from workbench.problems.covering.pricer import CoveringOracle

        return CoveringOracle(self, settings, deadline, self._default_caps()[1])

    def _summary(self) -> Summary:
        return {
            "facilities": len(self.reach) - 1,
            "customers": self.reach.shape[1],
            "stops on a route, at most": self.max_stops,
            "length of a route, at most": self.max_length,
            "radius": self.radius,
        }

    def _matrices(self) -> Sequence[Floats]:
        return [self.distance]

    def _covered(self) -> tuple[Floats | None, Collection[int]]:
        return self.customer_coordinates, self.mandatory

    def _recompute(self, routes: Routes) -> tuple[float, float]:
        return checker.recompute(self, routes)

    def _why_infeasible(self) -> str:
        from workbench.problems.covering.pricer import why_infeasible

        return why_infeasible(self)

    def _timetable(self, solution: Planned) -> Timetable:
        return timetable(self, self._tours(solution))

    def _check_route(self, tour: Sequence[int]) -> None:
        checker.check_route(self, tour)

    def _arc_model(self, variant: "Variant") -> "pyo.ConcreteModel":
        from workbench.problems.covering.model import compact

        return compact(self, variant)
