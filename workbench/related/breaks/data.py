"""The data of time-dependent routing, and the options of its search."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Point
from workbench.core.decomposition import LARGEST_COST
from workbench.core.objective import Objective
from workbench.inputs import fields
from workbench.inputs.checked import MOST_CUSTOMERS
from workbench.inputs.clock_times import DAY, wall_clock
from workbench.inputs.fields import FieldError, Id, Place
from workbench.inputs.options import Arguments, Options, ranged
from workbench.problems.base import Summary
from workbench.related.base import RelatedProblem

_MOST_NODES, _MOST_ARCS, _MOST_SHIFTS = 20_000, 100_000, 96


class Arc(NamedTuple):
    tail: Id
    head: Id
    km: float
    #: In km/h: one for each of the day's equal periods, or one for the whole day.
    speeds: tuple[float, ...]


class Customer(NamedTuple):
    node: Id
    demand: float = 0
    service: float = 0


def _arc(place: Place, value: object) -> Arc:
    km = partial(fields.number, most=1e6)
    found = fields.record(place, value, Arc, fields.identifier, fields.identifier, km, _speeds)
    if found.tail == found.head:
        raise FieldError((*place, "head"), f"the arc leads from {found.tail!r} back to it")
    return found


def _speeds(place: Place, value: object) -> tuple[float, ...]:
    speed = partial(fields.number, least=0.01, most=1e6)
    is_list = isinstance(value, list | tuple | np.ndarray)
    return fields.entries(place, value, speed, DAY) if is_list else (speed(place, value),)


def _customer(place: Place, value: object, decimals: int) -> Customer:
    demand = partial(fields.rounded, decimals=6)
    service = partial(fields.rounded, decimals=decimals, most=7 * DAY)
    return fields.record(place, value, Customer, fields.identifier, demand, service)


@dataclass(frozen=True)
class Search(Options):
    """`TimeDependentRouting` says what each option does."""

    seed: int = 0
    starts: int = ranged(50, 1)
    children: int = ranged(5, 1, 10_000)
    patience: int = 5
    segments: bool = True
    breaks: bool = True
    elite: int = ranged(10, 1)
    rounds: int = 5
    labels: int = ranged(50, 1, 1000)
    split_labels: int = ranged(200, 2, 10_000)


class TimeDependentRoutingData(RelatedProblem):
    _kind = "breaks"
    _options = Search
    _is_heuristic = True

    def __init__(
        self,
        arcs: fields.Table,
        customers: fields.Table,
        *,
        depot: Id = 0,
        capacity: float | None = None,
        vehicles: int | None = None,
        max_duration: float | None = None,
        shift_starts: Sequence[int | str] = (0,),
        nodes: fields.Table | None = None,
        decimals: int = 0,
        name: str = "",
    ) -> None:
        self.name, self.depot = str(name), fields.identifier(("depot",), depot)
        self.decimals = decimals = fields.whole(("decimals",), decimals, most=6)
        self.arcs = fields.entries(("arcs",), arcs, _arc, _MOST_ARCS)
        customer = partial(_customer, decimals=decimals)
        self.customers = fields.entries(("customers",), customers, customer, MOST_CUSTOMERS)
        self.nodes = None if nodes is None else fields.positions("nodes", nodes, _MOST_NODES)
        starts = fields.entries(("shift_starts",), shift_starts, fields.time_of_day, _MOST_SHIFTS)
        self.shift_starts = tuple(sorted(set(starts)))
        self.capacity = fields.limit(("capacity",), capacity, 6)
        self.vehicles = fields.count(("vehicles",), vehicles, least=1)
        self.max_duration = fields.limit(("max_duration",), max_duration, decimals, most=7 * DAY)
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

    def _number_nodes(self) -> None:
        """The depot comes first, then the customers, then the junctions."""
        served = [each.node for each in self.customers]
        fields.require_distinct("arcs", [arc[:2] for arc in self.arcs], "head", "arc")
        fields.require_distinct("customers", served, "node", "node")
        ends = (end for arc in self.arcs for end in arc[:2])
        known = [node.id for node in self.nodes] if self.nodes else list(ends)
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

    def _require_node(self, place: Place, node: Id) -> None:
        fields.require_among(place, node, self._index, f"there is no node {node!r}")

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

    def _arguments(self) -> Arguments:
        limits = "name", "depot", "capacity", "vehicles", "max_duration", "decimals"
        return {name: getattr(self, name) for name in limits} | {
            "shift_starts": [wall_clock(start) for start in self.shift_starts],
            "customers": [each._asdict() for each in self.customers],
            "nodes": self.nodes and [each._asdict() for each in self.nodes],
            "arcs": [each._asdict() | {"speeds": list(each.speeds)} for each in self.arcs],
        }

    def _sizes(self) -> dict[str, int]:
        return {"customers": len(self.customers), "nodes": len(self._order), "arcs": len(self.arcs)}

    def _facts(self) -> Summary:
        return {
            "periods of the day": self._network[3].shape[1],
            "capacity": self.capacity,
            "vehicles": self.vehicles,
            "longest shift (minutes)": self.max_duration,
            "shift starts": ", ".join(map(wall_clock, self.shift_starts)),
        }

    def _extent(self) -> tuple[Point, Point]:
        return (0, 0), (LARGEST_COST, LARGEST_COST)
