"""Multi-depot scheduling: the public class. Kernels and Pyomo load only when they are needed."""

import re
import zipfile
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

from numpy.typing import ArrayLike

from workbench.colgen.record import Record
from workbench.core.arrays import Point
from workbench.core.decomposition import LARGEST_COST
from workbench.core.errors import InputError
from workbench.inputs import fields
from workbench.inputs.clock_times import clock
from workbench.inputs.fields import Id
from workbench.inputs.options import Arguments, called_with
from workbench.problems.base import Planned, Routes, Timetable
from workbench.related.depots import checker, generator, infeasibility
from workbench.related.depots.data import DepotOptions, DepotSchedulingData, validated_matrix
from workbench.related.depots.day import MOST_DEPOTS

if TYPE_CHECKING:
    from workbench.related.depots.network import Network


class DepotScheduling(DepotSchedulingData):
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
    name
        A title for results and plots.

    Attributes
    ----------
    costs, ids, fleet
        The cost of each move and the ids, over the depots and then the trips; and the vehicles
        of each depot.

    Raises
    ------
    InputError
        If an entry is wrong. The message names its place.

    Notes
    -----
    `solve`, `optimize` and `relax` take these options, shown with their defaults.

    method="exact"
        "dive" stops after the root's dive. Its plan is optimal only if it meets the bound.
    dive="connections"
        A dive fixes the strongest connections, while their shortfalls from 1 add up to at most
        0.75. "depots" binds trips to the depot that runs most of them (ρ = 50%, τ = 0.7). "none"
        skips it.
    repeat_dives=True
        Spend up to a fifth of the LPs on dives from nodes of the tree.
    elimination=True
        Remove the arcs whose reduced cost exceeds the gap.
    aggregation=False
        Dynamic constraint aggregation: the root starts with a row for each chain of trips, and
        splits chains to admit blocks with 1, 2 and then any number of incompatibilities.
    stabilisation="box"
        Hold the root's duals in a moving box; or "none".
    branching="probing"
        Solve the children of up to 16 splits of a trip's depots, and take the best. "thesis" takes
        a split with 40 to 60% on each side, or else the connection nearest a half.
    columns="auto"
        Generate "blocks", or for the same bound the compact model's "arcs". "auto" takes arcs
        beyond 7 trips to a vehicle, unless `aggregation` is on.
    solver="highs"
        The back end of the master; also "gurobi" or "pyomo:<solver>".

    Examples
    --------
    >>> import workbench as wb
    >>> trips = [(1, "A", "B", "08:00", "08:30"), (2, "B", "A", "09:00", "09:30")]
    >>> problem = DepotScheduling(trips, ["A"], [("A", 0, 0), ("B", 6, 8)])
    >>> wb.optimize(problem).routes
    [['A', 1, 2]]
    """

    _examples = "ours-n300m4s0", "cairns-m3"

    @classmethod
    def from_matrix(
        cls,
        costs: ArrayLike,
        fleet: Sequence[int | None],
        *,
        vehicle_cost: float = 0,
        name: str = "",
    ) -> Self:
        """From the costs of the moves between the depots and then the trips, without times.

        The depots are called "D1", "D2"..., and the trips 1, 2...

        Parameters
        ----------
        costs
            A square matrix, in which -1 or inf forbids a move.
        fleet
            The vehicles of each depot; None for no limit.
        vehicle_cost, name
            As for the class.

        Raises
        ------
        InputError
            If the matrix does not fit, or trips can follow one another in a circle.
        """
        problem = cls.__new__(cls)
        held = fields.entries(("fleet",), fleet, fields.count, MOST_DEPOTS)
        table = validated_matrix(costs, len(held))
        ids: list[Id] = [f"D{k + 1}" for k in range(len(held))]
        problem._hold(table, held, [*ids, *range(1, len(table) - len(ids) + 1)], vehicle_cost, name)
        return problem

    @classmethod
    def generate(cls, trips: int, depots: int, *, seed: int = 0, layout: str = "corners") -> Self:
        """A random instance of ours that has a plan, by the recipe of Carpaneto et al. (1989).

        Parameters
        ----------
        trips, depots
            How many of each.
        seed
            The same seed gives the same instance.
        layout
            The first depots stand in the "corners" (their class B), or at "random" (class A).

        Raises
        ------
        InputError
            If an argument is out of range.

        Notes
        -----
        For n trips and m depots we draw uniform whole numbers, and draw again if the fleet is too
        small.

        - Places: n/3 to n/2 points in a square of side 60. A unit of distance takes a minute.
        - Short trips, 40%: between two points, in 5 to 40 minutes more than the distance. 15% leave
          from 07:00 to 08:00, 70% until 17:00 and 15% until 18:00.
        - Long trips, 60%: round trips of 3 to 5 hours, which leave from 05:00 to 20:00.
        - Depots: four in the corners, or two in opposite corners if m < 4; the rest at random. Each
          has 3 + n/3m to 3 + n/2m vehicles.
        - Costs: 10 for a minute of empty driving, 2 for a minute of waiting, 10,000 for a vehicle.
        """
        from workbench.related.depots.flows import least_fleet

        drawn = (cls(**each) for each in generator.draws(trips, depots, seed, layout))
        return next(p for p in drawn if (least_fleet(p._network()) or 0) <= sum(p._fleet))

    def _network(self) -> "Network":
        from workbench.related.depots.network import Network

        return Network.of(self._whole_costs, self._order, self._fleet)

    @classmethod
    def _rebuilt(cls, arguments: Arguments) -> Self:
        return called_with(cls.from_matrix if "costs" in arguments else cls, "field", arguments)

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
        from workbench.related.depots.flows import least_fleet

        return infeasibility.short_fleet(self, least_fleet(self._network()))

    def _solve(self, record: Record, options: DepotOptions) -> None:
        self._file("search").front(self._network(), record, options)

    @classmethod
    def _read(cls, path: Path, **options: object) -> Self:
        from workbench.related.depots import gtfs, inp

        reader = gtfs if path.is_dir() or zipfile.is_zipfile(path) else inp
        arguments = called_with(reader.arguments, "option", options, path)
        try:
            return cls._rebuilt(arguments)
        except InputError as fault:
            raise InputError(f"{path}: {fault}") from None

    @classmethod
    def _named(cls, name: str) -> Self | None:
        from workbench.datasets import path_of

        if match := re.fullmatch(r"ours-n(\d{1,9})m(\d{1,9})s(\d{1,9})(-random)?", name):
            trips, depots, seed = map(int, match.groups()[:3])
            layout = "random" if match[4] else "corners"
            return cls.generate(trips, depots, seed=seed, layout=layout)
        if match := re.fullmatch(r"cairns-m(\d{1,9})", name):
            feed = path_of("gtfs/cairns_gtfs.zip")
            problem = cls._read(feed, date="2014-06-02", depots=int(match[1]))
            problem.name = f"depots/{name}"
            return problem
        return None
