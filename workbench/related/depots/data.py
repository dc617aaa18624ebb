"""The data of multi-depot vehicle scheduling."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from workbench.core.arrays import Floats, Ints, Point
from workbench.core.errors import InputError
from workbench.core.objective import Objective
from workbench.inputs import fields
from workbench.inputs.checked import numbers
from workbench.inputs.fields import FieldError, Id
from workbench.inputs.options import Arguments, Options
from workbench.problems.base import Summary
from workbench.related.base import BranchAndPriced
from workbench.related.depots.day import MOST_TRIPS, Day, Rules

NO_ARC = -1


@dataclass(frozen=True)
class DepotOptions(Options):
    method: Literal["exact", "dive"] = "exact"
    dive: Literal["connections", "depots", "none"] = "connections"
    repeat_dives: bool = True
    elimination: bool = True
    aggregation: bool = False
    stabilisation: Literal["box", "none"] = "box"
    branching: Literal["probing", "thesis"] = "probing"
    columns: Literal["auto", "blocks", "arcs"] = "auto"
    solver: str = "highs"


class DepotSchedulingData(BranchAndPriced):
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
        self._order = _order_of_travel(costs, depots, ids)
        (whole,), unit = self._scale("costs", costs, terms=2 * trips)
        self._whole_costs = np.where(np.isfinite(costs), whole, np.inf)
        self.objectives = Objective("empty running", unit), Objective("vehicles")

    def _arguments(self) -> Arguments:
        common = {"name": self.name, "vehicle_cost": self.vehicle_cost}
        if self._day:
            return common | self._day.arguments()
        costs = np.where(np.isfinite(self.costs), self.costs, NO_ARC)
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


def validated_matrix(costs: Any, depots: int) -> Floats:
    """A copy that is infinite where there is no arc."""
    if not hasattr(costs, "__len__") or not depots < len(costs) <= depots + MOST_TRIPS:
        fault = f"a line is needed for each of the {depots} depots, and for 1 to {MOST_TRIPS} trips"
        raise FieldError(("costs",), fault)
    matrix = numbers("costs", costs, (len(costs),) * 2, infinite=True, signed=True).copy()
    matrix[matrix == NO_ARC] = np.inf
    if (matrix < 0).any():
        at = np.argwhere(matrix < 0)[0].tolist()
        raise InputError(f"costs{at} is negative; only {NO_ARC} or inf stands for no arc")
    return matrix


def _order_of_travel(costs: Floats, depots: int, ids: Sequence[Id]) -> Ints:
    """The trips' nodes, each after all those that it can follow."""
    follows = np.isfinite(costs[depots:, depots:])
    waiting, order = follows.sum(axis=0), []
    while len(ready := np.flatnonzero(waiting == 0)):
        order += ready.tolist()
        waiting -= follows[ready].sum(axis=0)
        waiting[ready] = -1
    if len(order) < len(follows):
        # Each trip that is left can follow another such, so walking backwards must close.
        walk = [int((waiting > 0).argmax())]
        while walk[0] not in walk[1:]:
            walk.insert(0, int((follows[:, walk[0]] & (waiting > 0)).argmax()))
        names = " > ".join(repr(ids[depots + trip]) for trip in walk[: walk.index(walk[0], 1) + 1])
        fault = "trips can follow one another in a circle, as no timetable allows"
        raise InputError(f"{fault}: {names}")
    return np.array(order, np.int64) + depots
