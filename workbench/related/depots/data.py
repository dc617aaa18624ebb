"""The data of multi-depot vehicle scheduling."""

import re
import zipfile
from collections.abc import Hashable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from workbench.core.arrays import Floats, Point
from workbench.core.decomposition import LARGEST_COST
from workbench.core.errors import InputError
from workbench.core.objective import Objective
from workbench.inputs import fields
from workbench.inputs.clock_times import clock
from workbench.inputs.fields import Id
from workbench.problems.base import Planned, Routes, Timetable, Watch
from workbench.related.base import RelatedProblem
from workbench.related.depots import checker, generator, infeasibility, matrix
from workbench.related.depots.day import MOST_DEPOTS, Day, Rules, vehicles
from workbench.related.depots.options import DepotOptions

if TYPE_CHECKING:
    import pyomo.environ as pyo

    from workbench.colgen.bound import Goal
    from workbench.colgen.generation import LinearOptimum
    from workbench.colgen.record import Record
    from workbench.related.depots.network import Network


class DepotScheduling(RelatedProblem):
    """Run each trip of a timetable once, with vehicles that return to their own depots.

    The objectives are the cost of empty running and the number of vehicles. A block, which is one
    vehicle's day, is listed as its depot and then its trips. An entry of a list below is a tuple,
    a dict or a row of a data frame.

    Parameters
    ----------
    trips
        Each with `id`, `origin`, `destination`, `departure` and `arrival`. Times are minutes after
        midnight, or text such as "06:30" and "25:10:30".
    depots
        Each with the `id` of its place, and optionally the most `vehicles` that it may send.
    places
        Each with `id`, `x` and `y`. An empty vehicle drives in a straight line.
    speed, layover
        The distance that an empty vehicle covers in an hour, and the least minutes that it stands
        between two trips.
    distance_cost, waiting_cost
        For a unit of distance driven empty, and for a minute of standing between two trips. Each
        move's cost is rounded down to a whole number. With kilometres, the default gives metres.
    vehicle_cost
        What `optimize` charges for a vehicle, unless it is given weights.

    Attributes
    ----------
    costs, ids, fleet
        The cost of each move and the ids, over the depots and then the trips; and the vehicles
        of each depot.
    """

    _kind, _noun, _options = "depots", "block", DepotOptions
    _day: Day | None = None

    def __init__(
        self,
        trips: Any,
        depots: Any,
        places: Any,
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

    @classmethod
    def from_matrix(
        cls, costs: Any, fleet: Sequence[int | None], *, vehicle_cost: float = 0, name: str = ""
    ) -> Self:
        """From the costs of the moves between the depots and then the trips, without times.

        -1 or inf forbids a move. The depots are called "D1", "D2"..., and the trips 1, 2...
        """
        problem, held = cls.__new__(cls), fields.entries(("fleet",), fleet, vehicles, MOST_DEPOTS)
        table = matrix.validated(costs, len(held))
        ids: list[Id] = [f"D{k + 1}" for k in range(len(held))]
        problem._hold(table, held, [*ids, *range(1, len(table) - len(ids) + 1)], vehicle_cost, name)
        return problem

    @classmethod
    def generate(cls, trips: int, depots: int, *, seed: int = 0, layout: str = "corners") -> Self:
        """A random instance of ours that has a plan, by the recipe of Carpaneto et al. (1989).

        The first depots stand in the corners (their class B), unless `layout` is "random" (A).
        """
        from workbench.related.depots.flows import least_fleet

        drawn = (cls(**each) for each in generator.draws(trips, depots, seed, layout))
        return next(p for p in drawn if (least_fleet(p._network()) or 0) <= sum(p._fleet))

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

    def _network(self) -> "Network":
        from workbench.related.depots.network import Network

        return Network.of(self._whole_costs, self._order, self._fleet)

    def _arguments(self) -> dict[str, Any]:
        common = {"name": self.name, "vehicle_cost": self.vehicle_cost}
        if self._day:
            return common | self._day.arguments()
        costs = np.where(np.isfinite(self.costs), self.costs, matrix.NO_ARC)
        costs = costs if (costs % 1).any() else costs.astype(np.int64)
        return common | {"fleet": list(self.fleet), "costs": costs.tolist()}

    @classmethod
    def _rebuilt(cls, arguments: dict[str, Any]) -> Self:
        from workbench.inputs.options import called_with

        return called_with(cls.from_matrix if "costs" in arguments else cls, "field", arguments)

    def _sizes(self) -> dict[str, int]:
        return {"trips": len(self._order), "depots": len(self.fleet)}

    def _facts(self) -> dict[str, str | float]:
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

    def _recompute(self, routes: Routes) -> tuple[float, float]:
        return checker.costs(self, routes)

    def _timetable(self, solution: Planned) -> Timetable:
        times = ["origin", "destination", "departure", "arrival"] if self._day else []
        rows, tours = [], checker.tours_of(self, solution.routes) if solution.routes else []
        for number, tour in enumerate(tours, 1):
            moves = [int(c) if c % 1 == 0 else float(c) for c in checker.moves(self, tour)]
            for at, node in enumerate(tour[1:-1]):
                row = [number, self.ids[tour[0]], self.ids[node]]
                if self._day:
                    trip = self.trips[node - len(self.fleet)]
                    row += [*trip[1:3], clock(trip.departure), clock(trip.arrival)]
                rows.append([*row, moves[at], moves[-1] if at == len(tour) - 3 else 0])
        return ["block", "depot", "trip", *times, "cost_before", "cost_home"], rows

    @cached_property
    def _stranded_trip(self) -> str:
        return infeasibility.stranded_trip(self)

    def _infeasibility(self, caps: Point = (LARGEST_COST, LARGEST_COST)) -> str:
        if self._stranded_trip or not self._day:
            return self._stranded_trip
        return infeasibility.crowded_moment(self._day, min(sum(self._fleet), caps[1]))

    def _why_infeasible(self) -> str:
        return infeasibility.short_fleet(self)

    @classmethod
    def _warm_up(cls) -> None:
        from workbench.related.depots.solver import warm_up

        tiny = cls.generate(6, 2)
        warm_up(tiny._network(), tiny._record())

    def _optimize(self, record: "Record", goal: "Goal", options: DepotOptions) -> None:
        from workbench.related.depots.solver import optimize

        optimize(self._network(), record, goal, options)
        if options.method == "dive" and not record.is_settled(goal):
            record.deadline.expire("found by a dive, which proves nothing")

    def _solve(self, record: "Record", options: DepotOptions) -> None:
        from workbench.related.depots.solver import front

        front(self._network(), record, options)

    def _relax(
        self, record: "Record", goal: "Goal", options: DepotOptions, watch: Watch
    ) -> "LinearOptimum":
        from workbench.related.depots.solver import relax

        return relax(self._network(), record, goal, options, watch)

    def _model(self) -> "pyo.ConcreteModel":
        from workbench.related.depots.model import compact

        return compact(self)

    def _routes_of(self, model: "pyo.ConcreteModel") -> list[list[Hashable]]:
        from workbench.related.depots.model import routes_of

        return routes_of(self, model)

    @classmethod
    def _read(cls, path: Path, **options: Any) -> Self:
        from workbench.inputs.options import called_with
        from workbench.related.depots import gtfs, inp

        read: Any = gtfs.arguments if path.is_dir() or zipfile.is_zipfile(path) else inp.arguments
        arguments = called_with(read, "option", options, path)
        try:
            return cls._rebuilt(arguments)
        except InputError as fault:
            raise InputError(f"{path}: {fault}") from None

    @classmethod
    def _named(cls, name: str) -> Self | None:
        from workbench.datasets import path_of

        if match := re.fullmatch(r"ours-n(\d{1,9})m(\d{1,9})s(\d{1,9})(-random)?", name):
            trips, depots, seed = map(int, match.groups()[:3])
            return cls.generate(
                trips, depots, seed=seed, layout="random" if match[4] else "corners"
            )
        if match := re.fullmatch(r"cairns-m(\d{1,9})", name):
            feed = path_of("gtfs/cairns_gtfs.zip")
            problem = cls._read(feed, date="2014-06-02", depots=int(match[1]))
            problem.name = f"depots/{name}"
            return problem
        return None

    @classmethod
    def _names(cls) -> list[str]:
        return ["ours-n300m4s0", "cairns-m3"]
