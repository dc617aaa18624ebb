"""Orienteering: the public class. Kernels and Pyomo load only when they are needed."""

from collections.abc import Collection
from typing import TYPE_CHECKING

from workbench.core.arrays import Floats
from workbench.core.deadline import Deadline
from workbench.core.oracle import Oracle
from workbench.inputs.settings import Settings
from workbench.problems.orienteering.data import OrienteeringData

if TYPE_CHECKING:
    import pyomo.environ as pyo

    from workbench.network.arc_model import Variant


class Orienteering(OrienteeringData):
    """Choose whom to visit: the least travel cost against the most profit.

    Index 0 is the depot, unless a `fleet` says otherwise, and its `due` limits every route. The
    front includes the empty plan, unless some customer is mandatory.

    Parameters
    ----------
    costs
        A square matrix; `numpy.inf` forbids an arc.
    profit
        Earned once for each customer visited. The depot's entry is ignored.
    mandatory
        The indices of the customers that must be visited.
    demand, capacity, fleet
        As for `Routing`. A vehicle's `fixed` and `rates` count towards the cost alone.
    travel, ready, due, service, vehicles, ids, coordinates, name, objectives, rounding, decimals
        As for `Routing`.
    """

    def _plain_oracle(self, settings: Settings, deadline: Deadline) -> Oracle:
        from workbench.problems.orienteering.pricer import OrienteeringOracle

        return OrienteeringOracle(self, settings, deadline)

    def _covered(self) -> tuple[Floats | None, Collection[int]]:
        return None, self.mandatory

    def _amounts(self) -> tuple[str, Floats]:
        return "profit", self.profit

    def _plain_model(self, variant: "Variant") -> "pyo.ConcreteModel":
        from workbench.problems.orienteering.model import compact

        return compact(self, variant)
