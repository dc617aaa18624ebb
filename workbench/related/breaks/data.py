"""The data of time-dependent routing."""

import re
from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from workbench.core.arrays import Point
from workbench.core.decomposition import LARGEST_COST
from workbench.core.objective import Objective
from workbench.inputs import fields
from workbench.inputs.checked import MOST_CUSTOMERS
from workbench.inputs.fields import FieldError, Id
from workbench.problems.base import Planned, Routes, Timetable
from workbench.related.base import RelatedProblem
from workbench.related.breaks import checker, entries, generator
from workbench.related.breaks.network import DAY, clock_time
from workbench.related.breaks.options import Search

if TYPE_CHECKING:
    from workbench.colgen.bound import Goal
    from workbench.colgen.record import Record
    from workbench.related.breaks.paths import Path

_MOST_NODES, _MOST_ARCS, _MOST_SHIFTS = 20_000, 100_000, 96


class TimeDependentRouting(RelatedProblem):
    """Serve customers on roads whose speeds change, at the least driving time and working time.

    A vehicle may take a break at any node, to let a slow hour pass. A break lasts 15 minutes or
    more and ends on a quarter hour. Times are in minutes. An entry of a list below is a tuple, a
    dict or a row of a data frame.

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
    """

    _kind = "breaks"
    _options = Search
    _is_heuristic = True

    def __init__(
        self,
        arcs: Any,
        customers: Any,
        *,
        depot: Id = 0,
        capacity: float | None = None,
        vehicles: int | None = None,
        max_duration: float | None = None,
        shift_starts: Sequence[int | str] = (0,),
        nodes: Any = None,
        decimals: int = 0,
        name: str = "",
    ) -> None:
        self.name, self.depot = str(name), fields.identifier(("depot",), depot)
        self.decimals = decimals = fields.whole(("decimals",), decimals, most=6)
        self.arcs = fields.entries(("arcs",), arcs, entries.arc, _MOST_ARCS)
        customer = partial(entries.customer, decimals=decimals)
        self.customers = fields.entries(("customers",), customers, customer, MOST_CUSTOMERS)
        self.nodes = (
            None if nodes is None else fields.entries(("nodes",), nodes, entries.node, _MOST_NODES)
        )
        starts = fields.entries(("shift_starts",), shift_starts, fields.time_of_day, _MOST_SHIFTS)
        self.shift_starts = tuple(sorted(set(starts)))
        self.capacity = fields.limit("capacity", capacity, 6)
        self.vehicles = fields.limit("vehicles", vehicles, 0, least=1)
        self.max_duration = fields.limit("max_duration", max_duration, decimals, most=7 * DAY)
        self._is_steady = all(len(set(arc.speeds)) == 1 for arc in self.arcs)
        if not self._is_steady and self.max_duration is None:
            raise FieldError(("max_duration",), "it is needed, since the speeds change")
        if not self._is_steady and decimals:
            raise FieldError(("decimals",), "speeds that change need whole minutes, which is 0")
        self._number_nodes()
        self._tabulate_arcs()
        unit = Fraction(1, 10**self.decimals)
        self.objectives = Objective("driving time", unit), Objective("working time", unit)
        self.rounding = f"up, {self.decimals} decimals"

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

        Speeds are drawn for each arc and hour: 30 to 90 km/h in category 1, 50 to 90 in category 2,
        and in category 3 from 70 to 90, with rush hours in and around the centre.
        Unless `vehicles` is given, the fleet grows until a short search finds a plan.
        """
        from workbench.related.breaks.infeasibility import missing_vehicles

        arguments = generator.arguments(nodes, category, seed, customers, vehicles)
        problem = cls(**arguments)
        if vehicles is None and (missing := missing_vehicles(problem)):
            return cls(**arguments | {"vehicles": problem.vehicles + missing})
        return problem

    def paths(
        self, origin: Id, destination: Id, leave: int | str, *, breaks: bool = True
    ) -> "list[Path]":
        """The fastest path from that time on, then those that drive less by taking breaks.

        Each has `driving` and `working` times, its `nodes`, and its `breaks` as (node, from,
        until). The list is empty if no road leads there.
        """
        from workbench.related.breaks.paths import paths

        for name, label in (("origin", origin), ("destination", destination)):
            self._require_node((name,), fields.identifier((name,), label))
        return paths(self, origin, destination, fields.time_of_day(("leave",), leave), breaks)

    def _number_nodes(self) -> None:
        """The depot comes first, then the customers, then the junctions."""
        served = [each.node for each in self.customers]
        fields.require_distinct("arcs", [arc[:2] for arc in self.arcs], "head", "arc")
        fields.require_distinct("customers", served, "node", "node")
        if self.nodes is None:
            known = [end for arc in self.arcs for end in arc[:2]]
        else:
            known = [node.id for node in self.nodes]
            fields.require_distinct("nodes", known, "id", "id")
        self._index = dict.fromkeys(known, 0)
        if len(self._index) > _MOST_NODES:
            raise FieldError(("arcs",), f"they join more than {_MOST_NODES:,} nodes")
        for at, arc in enumerate(self.arcs if self.nodes else ()):
            self._require_node(("arcs", at, "tail"), arc.tail)
            self._require_node(("arcs", at, "head"), arc.head)
        self._require_node(("depot",), self.depot)
        for at, node in enumerate(served):
            self._require_node(("customers", at, "node"), node)
            if node == self.depot:
                raise FieldError(("customers", at, "node"), f"{node!r} is the depot")
        self._order = tuple(dict.fromkeys([self.depot, *served, *known]))
        self._index = {node: at for at, node in enumerate(self._order)}

    def _require_node(self, place: fields.Place, node: Id) -> None:
        if node not in self._index:
            alike = [each for each in self._index if str(each) == str(node).strip()]
            hint = f", but there is {alike[0]!r}" if alike else ""
            raise FieldError(place, f"there is no node {node!r}{hint}")

    def _tabulate_arcs(self) -> None:
        counts = [len(arc.speeds) for arc in self.arcs]
        periods = int(np.bincount([count for count in counts if count > 1] or [1]).argmax())
        for at, count in enumerate(counts):
            if count not in (1, periods):
                fault = f"there are {count} speeds, where other arcs have {periods}"
                raise FieldError(("arcs", at, "speeds"), fault)
        tails, heads = np.array([[self._index[end] for end in arc[:2]] for arc in self.arcs]).T
        speeds = np.array([arc.speeds * (periods // len(arc.speeds)) for arc in self.arcs], float)
        self._network = tails, heads, np.array([arc.km for arc in self.arcs], float), speeds

    def _ticks(self, minutes: float) -> int:
        return round(minutes * int(10**self.decimals))

    def _arguments(self) -> dict[str, Any]:
        limits = "name", "depot", "capacity", "vehicles", "max_duration", "decimals"
        return {name: getattr(self, name) for name in limits} | {
            "shift_starts": [clock_time(start) for start in self.shift_starts],
            "customers": [each._asdict() for each in self.customers],
            "nodes": self.nodes and [each._asdict() for each in self.nodes],
            "arcs": [each._asdict() | {"speeds": list(each.speeds)} for each in self.arcs],
        }

    def _sizes(self) -> dict[str, int]:
        return {"customers": len(self.customers), "nodes": len(self._order), "arcs": len(self.arcs)}

    def _facts(self) -> dict[str, str | float]:
        facts = {
            "periods of the day": self._network[3].shape[1],
            "capacity": self.capacity,
            "vehicles": self.vehicles,
            "longest shift (minutes)": self.max_duration,
            "shift starts": ", ".join(map(clock_time, self.shift_starts)),
        }
        return {name: fact for name, fact in facts.items() if fact is not None}

    def _extent(self) -> tuple[Point, Point]:
        return (0, 0), (LARGEST_COST, LARGEST_COST)

    def _label(self, route: Sequence[int]) -> list[Hashable]:
        return [node for node, serves, _ in checker.decode(self, route).steps if serves]

    def _recompute(self, routes: Routes) -> tuple[float, float]:
        return checker.costs(self, checker.without_breaks(self, routes))

    def _recompute_solution(self, solution: Planned) -> tuple[float, float]:
        return checker.costs(self, checker.walks_of(self, solution))

    def _timetable(self, solution: Planned) -> Timetable:
        header = ["route", "id", "serves", "clock", "arrival", "service", "break", "departure"]
        return header, [
            [number, visit.node, visit.serves, clock_time(visit.arrival), *visit[2:]]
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
        wants_breaks = goal.weights[0] > 0 or goal.caps[0] < LARGEST_COST
        search(self, record, options, wants_breaks)

    def _solve(self, record: "Record", options: Search) -> None:
        from workbench.related.breaks.search import search

        search(self, record, options, True)

    @classmethod
    def _named(cls, name: str, *, seed: int = 0, vehicles: int | None = None) -> Self | None:
        from workbench.related.breaks import cmt

        if match := re.fullmatch(r"ours-(\d{1,9})-(\d)", name):
            return cls.generate(int(match[1]), int(match[2]), seed=seed, vehicles=vehicles)
        if not re.fullmatch(r"cmt([1-9]|1[0-4])", name):
            return None
        if seed:
            raise FieldError(("seed",), f"{name} is not generated")
        return cls(**cmt.arguments(name.upper()), vehicles=vehicles)

    @classmethod
    def _names(cls) -> list[str]:
        return ["ours-110-1", "ours-341-3", "cmt1", "cmt14"]
