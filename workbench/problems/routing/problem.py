"""Routing: the public class. Kernels and Pyomo load only when they are needed."""

from typing import TYPE_CHECKING

from workbench.core.arrays import Floats
from workbench.core.deadline import Deadline
from workbench.core.oracle import Oracle
from workbench.inputs.settings import Settings
from workbench.problems.routing.data import RoutingData

if TYPE_CHECKING:
    import pyomo.environ as pyo

    from workbench.network.arc_model import Variant


class Routing(RoutingData):
    """Serve every customer once, at the least of two costs.

    Index 0 is the depot, unless a `fleet` says otherwise. Everything but `costs` is optional.

    Parameters
    ----------
    costs
        Two square matrices; `numpy.inf` forbids an arc. Either may be the word "vehicles". One
        matrix alone means that matrix against the number of vehicles. The second may also be
        "longest route" (in the first matrix), "longest shift" (in time) or "lateness".
    travel
        Travel times. If there are windows and no `travel`, the first matrix of `costs` serves.
    demand, capacity
        The load of a route is at most `capacity`. For several loads, `demand` has a column for
        each, and `capacity` a number.
    ready, due, service
        Service starts between `ready` and `due`, and lasts `service`. Vehicles leave the depot
        after its `ready` plus its `service`, and are back by its `due`.
    vehicles
        The most routes in a plan.
    fleet
        A list of `Vehicle`s, in place of `capacity` and `vehicles`.
    max_late
        With "lateness", service may start after a customer's `due`, but by no more than this.
    ids, coordinates, name, objectives
        Labels of the nodes for results, their positions for plots, a title, and the two axis names.
    rounding, decimals
        Numbers with up to `decimals` places are exact. Longer ones are rounded "nearest", "down"
        or "up", or refused with "exact".
    """

    def _plain_oracle(self, settings: Settings, deadline: Deadline) -> Oracle:
        from workbench.problems.routing.pricer import RoutingOracle

        return RoutingOracle(self, settings, deadline)

    def _amounts(self) -> tuple[str, Floats]:
        return "demand", self._amounts_by_load[:, 0]

    def _plain_model(self, variant: "Variant") -> "pyo.ConcreteModel":
        from workbench.problems.routing.model import compact

        return compact(self, variant)
