"""The data of multi-depot vehicle scheduling."""

from collections.abc import Hashable, Sequence

import numpy as np

from workbench.core.arrays import Floats, Point
from workbench.core.objective import Objective
from workbench.inputs import fields
from workbench.inputs.fields import Id
from workbench.inputs.options import Arguments
from workbench.problems.base import Summary
from workbench.related.base import RelatedProblem
from workbench.related.depots import matrix
from workbench.related.depots.day import Day, Rules
from workbench.related.depots.options import DepotOptions


class DepotSchedulingData(RelatedProblem):
    _kind, _noun, _options = "depots", "block", DepotOptions
    _day: Day | None = None

    def __init__(
        self,
        trips: fields.Table,
        depots: fields.Table,
        places: fields.Table,
        *,
        speed: float = 30,
        layover: float = 0,
        distance_cost: float = 1000,
        waiting_cost: float = 0,
        vehicle_cost: float = 1_000_000,
        name: str = "",
    ) -> None:
        day = Day(trips, depots, places, Rules(speed, layover, distance_cost, waiting_cost))
        self._day, self.trips, self.depots, self.places = day, day.trips, day.depots, day.places
        ids = [each.id for each in day.depots] + [each.id for each in day.trips]
        self._hold(day.costs(), [depot.vehicles for depot in day.depots], ids, vehicle_cost, name)

    def _hold(
        self,
        costs: Floats,
        fleet: Sequence[int | None],
        ids: Sequence[Id],
        vehicle_cost: float,
        name: str,
    ) -> None:
        depots, trips = len(fleet), len(costs) - len(fleet)
        costs[:depots, :depots] = costs[np.diag_indices_from(costs)] = np.inf
        costs.flags.writeable = False
        self.costs, self.fleet, self.ids, self.name = costs, tuple(fleet), tuple(ids), str(name)
        self.vehicle_cost = fields.rounded(("vehicle_cost",), vehicle_cost, 6, most=1e12)
        self._fleet = tuple(trips if held is None else min(held, trips) for held in fleet)
        self._order = matrix.order_of_travel(costs, depots, ids)
        (whole,), unit = self._scale("costs", costs, terms=2 * trips)
        self._whole_costs = np.where(np.isfinite(costs), whole, np.inf)
        self.objectives = Objective("empty running", unit), Objective("vehicles")

    def _arguments(self) -> Arguments:
        common = {"name": self.name, "vehicle_cost": self.vehicle_cost}
        if self._day:
            return common | self._day.arguments()
        costs = np.where(np.isfinite(self.costs), self.costs, matrix.NO_ARC)
        costs = costs if (costs % 1).any() else costs.astype(np.int64)
        return common | {"fleet": list(self.fleet), "costs": costs.tolist()}

    def _sizes(self) -> dict[str, int]:
        return {"trips": len(self._order), "depots": len(self.fleet)}

    def _facts(self) -> Summary:
        return {
            "vehicles": ", ".join("any" if held is None else str(held) for held in self.fleet),
            "cost of a vehicle": self.vehicle_cost,
            "possible moves": int(np.isfinite(self.costs).sum()),
        }

    def _extent(self) -> tuple[Point, Point]:
        costs, trips = self._whole_costs, len(self._order)
        dearest = int(costs[np.isfinite(costs)].max(initial=0))
        return (0, 1), (2 * trips * dearest, min(sum(self._fleet), trips))

    def _default_weights(self) -> tuple[float, float]:
        return 1, self.vehicle_cost

    def _label(self, route: Sequence[int]) -> list[Hashable]:
        return [self.ids[node] for node in route]
