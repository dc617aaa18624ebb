"""Time-dependent routing: the public class. Kernels and Pyomo load only when they are needed."""

import re
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Self

from workbench.core.decomposition import LARGEST_COST
from workbench.inputs import fields
from workbench.inputs.clock_times import wall_clock
from workbench.inputs.fields import FieldError, Id
from workbench.problems.base import Planned, Routes, Timetable
from workbench.related.breaks import checker, generator
from workbench.related.breaks.data import Search, TimeDependentRoutingData

if TYPE_CHECKING:
    from workbench.colgen.bound import Goal
    from workbench.colgen.record import Record
    from workbench.related.breaks.paths import Path


class TimeDependentRouting(TimeDependentRoutingData):
    """Serve customers on roads whose speeds change, at the least driving time and working time.

    A vehicle may take a break at any node, to let a slow hour pass. A break lasts 15 minutes or
    more and ends on a quarter hour. Times are in minutes. An entry of a list below is a tuple, a
    dict or a row of a data frame.

    Nodes are named by text or whole numbers. At most one arc leads from one node to another, and
    all lists of speeds have the same length. A node has at most one customer, and the depot none.
    The limits are 20,000 nodes, 100,000 arcs and 6 decimals; the largest network benchmarked with
    changing speeds has 110 nodes.

    Parameters
    ----------
    arcs
        One-way roads, each with `tail`, `head`, `km` and `speeds`: one in km/h for each of the
        equal periods from midnight to midnight, or a single number.
    customers
        Each with its `node`, and optionally its `demand` and its `service` time.
    depot
        The node where routes begin and end.
    capacity, vehicles
        The most load of a route, and the most routes.
    max_duration
        The most working time of a route. It is needed if any speed changes.
    shift_starts
        When a route may begin, as "06:30" or as minutes after midnight.
    nodes
        Each with `id`, `x` and `y`. Only maps need them.
    decimals
        The time of an arc is rounded up to so many places. Speeds that change need 0.
    name
        A title for results and plots.

    Raises
    ------
    InputError
        If an entry is wrong. The message names its place.

    Notes
    -----
    `solve` and `optimize` take these options, shown with their defaults.

    starts=50
        Independent starts of phase 1, which plans without breaks.
    children=5, patience=5
        The tours tried in each iteration, and the iterations without a gain that end a start.
    segments=True
        Let routes exchange one or two customers, and not only their tails.
    breaks=True
        False skips phase 2, which adds the breaks.
    elite=10, rounds=5
        The plans handed to phase 2, and its rounds of path relinking.
    labels=50, split_labels=200
        The labels kept at a node, where those that work longest go first; and at a position of the
        split, with both extremes.
    seed=0
        Without a time limit, the same seed gives the same result.

    Examples
    --------
    >>> import workbench as wb
    >>> arcs = [(0, 1, 30, (30, 60)), (1, 0, 30, 60)]  # slow out of the depot until noon
    >>> problem = TimeDependentRouting(arcs, [1], max_duration=120, shift_starts=["11:30"])
    >>> wb.solve(problem).points.tolist()
    [[60, 90], [68, 83], [75, 75]]
    """

    _examples = "ours-110-1", "ours-341-3", "cmt1", "cmt14"

    @classmethod
    def generate(
        cls,
        nodes: int = 110,
        category: int = 1,
        *,
        seed: int = 0,
        customers: int | None = None,
        vehicles: int | None = None,
    ) -> Self:
        """A random road network of ours, after those of Chassaing's thesis.

        Parameters
        ----------
        nodes
            How many, from 4 to 1,000.
        category
            Speeds are drawn for each arc and hour: 30 to 90 km/h in category 1, 50 to 90 in
            category 2, and in category 3 from 70 to 90, with rush hours in and around the centre.
        seed
            The same seed gives the same network.
        customers
            How many; by default, about 45% of the nodes.
        vehicles
            By default, the fleet grows until a short search finds a plan.

        Returns
        -------
        TimeDependentRouting
            The instance.

        Raises
        ------
        InputError
            If an argument is out of range.

        Notes
        -----
        - Roads: N random points in a square of 5√N km. Of their Delaunay edges, a minimum spanning
          tree and then the shortest, 1.6 N in all. Each direction is 1 to 1.2 times the straight
          line.
        - Customers: as many as in the thesis at its sizes (110, 126, 130, 137, 170, 210, 221, 224,
          260, 285, 341), and otherwise 45% of the nodes. Demands are 1 to 20, and service takes 15
          minutes.
        - Fleet: as in the thesis, or a vehicle for 12 customers, with 15% of spare capacity. It
          grows if a short search finds no plan. The depot is the most central node.
        - Shifts: from 06:00, 10:00, 14:00 or 18:00, for at most 540 minutes.
        - Rush hours: the centre is the quarter of the nodes nearest the depot, and three sectors
          surround it. From 07 to 09, speeds are divided by 2 within a sector and by 3 into the
          centre; from 08 to 10 and 16 to 18, by 4 within the centre; from 17 to 19, by 3 out of it.
        """
        from workbench.related.breaks.infeasibility import missing_vehicles

        arguments = generator.random_network(nodes, category, seed, customers, vehicles)
        problem = cls(**arguments)
        if vehicles is None and (missing := missing_vehicles(problem)):
            return cls(**arguments | {"vehicles": arguments["vehicles"] + missing})
        return problem

    def paths(
        self, origin: Id, destination: Id, leave: int | str, *, breaks: bool = True
    ) -> "list[Path]":
        """The fastest path, then those that drive less by taking breaks.

        Parameters
        ----------
        origin, destination
            Two nodes.
        leave
            From when on, as "06:30" or as minutes after midnight.
        breaks
            False gives the fastest path alone.

        Returns
        -------
        list of Path
            Each has `driving` and `working` times, its `nodes`, and its `breaks` as (node, from,
            until). The list is empty if no road leads there.

        Raises
        ------
        InputError
            If a node or the time is unknown.
        """
        from workbench.related.breaks.paths import paths

        for name, label in (("origin", origin), ("destination", destination)):
            self._require_node((name,), fields.identifier((name,), label))
        return paths(self, origin, destination, fields.time_of_day(("leave",), leave), breaks)

    def _label(self, route: Sequence[int]) -> list[Hashable]:
        return [node for node, serves, _ in checker.decode(self, route).steps if serves]

    def _recompute(self, routes: Routes) -> tuple[float, float]:
        return checker.costs(self, checker.without_breaks(self, routes))

    def _recompute_solution(self, solution: Planned) -> tuple[float, float]:
        return checker.costs(self, checker.walks_of(self, solution))

    def _timetable(self, solution: Planned) -> Timetable:
        header = ["route", "id", "serves", "clock", "arrival", "service", "break", "departure"]
        return header, [
            [number, visit.node, visit.serves, wall_clock(visit.arrival), *visit[2:]]
            for number, walk in enumerate(checker.walks_of(self, solution), 1)
            for visit in checker.visits(self, walk)
        ]

    def _infeasibility(self, caps: object = None) -> str:
        from workbench.related.breaks.infeasibility import plain_reason

        return plain_reason(self)

    @classmethod
    def _warm_up(cls) -> None:
        arcs = [(0, 1, 20, (30, 60)), (1, 2, 1, 60), (2, 0, 1, 60)]
        for roads in (arcs, [(*arc[:3], 60) for arc in arcs]):
            tiny = cls(roads, [1, 2], max_duration=100, shift_starts=["11:45"])
            tiny._solve(tiny._record(), Search(starts=1, rounds=1))

    def _optimize(self, record: "Record", goal: "Goal", options: Search) -> None:
        from workbench.related.breaks.search import search

        # A break never shortens the working day.
        search(self, record, options, goal.weights[0] > 0 or goal.caps[0] < LARGEST_COST)

    def _solve(self, record: "Record", options: Search) -> None:
        from workbench.related.breaks.search import search

        search(self, record, options, True)

    @classmethod
    def _named(cls, name: str, *, seed: int = 0, vehicles: int | None = None) -> Self | None:
        if match := re.fullmatch(r"ours-(\d{1,9})-(\d)", name):
            return cls.generate(int(match[1]), int(match[2]), seed=seed, vehicles=vehicles)
        if not re.fullmatch(r"cmt([1-9]|1[0-4])", name):
            return None
        if seed:
            raise FieldError(("seed",), f"{name} is not generated")
        return cls(**generator.cmt(name.upper()), vehicles=vehicles)
