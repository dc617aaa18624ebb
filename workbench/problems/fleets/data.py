"""The vehicles of a problem and their loads, checked against its nodes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from workbench.core.arrays import Floats
from workbench.core.errors import InputError
from workbench.core.wording import counted
from workbench.inputs import checked
from workbench.inputs.options import called_with
from workbench.problems.fleets.vehicle import Vehicle, capacity_of
from workbench.problems.sites import Sites

LONGEST_ROUTE, LONGEST_SHIFT, LATENESS = WORDS = "longest route", "longest shift", "lateness"
PROFIT = "profit"
MOST_KINDS = 100


class FleetData(Sites):
    """Without a `fleet` there is one kind, made of `vehicles` and `capacity`."""

    #: The matrices that are summed, one for each objective that is such a sum.
    _summed: tuple[Floats, ...]
    #: The other second objective: one of `WORDS`, `PROFIT`, or none.
    _second = ""
    #: The nodes that a plan must visit.
    _required: Sequence[int]
    #: By how much each node's `due` may be missed.
    _max_late: Floats
    profit: Floats

    def _set_fleet(self, fleet: Any, vehicles: int | None, capacity: Any, demand: Any) -> None:
        self.vehicles, limit = checked.count("vehicles", vehicles), capacity_of(capacity)
        self.capacity: Any = float(limit) if isinstance(limit, int) else limit
        self.demand = _demand(demand, len(self.ids))
        self.fleet = None if fleet is None else vehicles_of(fleet)
        for name in ("vehicles", "capacity") if self.fleet else ():
            if getattr(self, name) is not None:
                raise InputError(f"give {name} or a fleet, not both: each Vehicle has its own")
        self._kinds = self.fleet or (Vehicle("vehicle", self.vehicles, self.capacity),)
        for vehicle in self._kinds:
            if fault := self._misfit(vehicle, demand is not None):
                raise vehicle._fault(fault) if self.fleet else InputError(fault)
        ends = {node for each in self._kinds for node in (each.start, each._last)}
        self._depots = tuple(sorted(node for node in ends if node is not None))
        self._required, self._max_late = self._customers, np.zeros(len(self.ids))
        if not self._customers:
            raise InputError("every node is some vehicle's start or end, so none is a customer")
        for vehicle in self._kinds:
            for node in set(vehicle.serves or ()).difference(self._customers):
                what = "a depot" if node in self._depots else "beyond the last node"
                raise vehicle._fault(f"serves holds {node}, which is {what}")

    def _misfit(self, vehicle: Vehicle, has_demand: bool) -> str:
        nodes, loads = self._amounts_by_load.shape
        for name, node in (("start", vehicle.start), ("end", vehicle._last)):
            if node is not None and node >= nodes:
                return f"{name} is {node}, and the nodes go from 0 to {nodes - 1}"
        if vehicle.capacity is not None and not has_demand:
            return "capacity is given, but no demand"
        if isinstance(vehicle.capacity, tuple) and len(vehicle.capacity) != loads:
            columns = f", or one for each of the {loads} columns of demand" * (loads > 1)
            return f"capacity must be one number{columns}, not {len(vehicle.capacity)}"
        first, second = vehicle.costs or (None, None)  # type: ignore[misc]
        for name, own in (("costs[0]", first), ("costs[1]", second), ("travel", vehicle.travel)):
            if own is not None and np.shape(own) != (nodes, nodes):
                return f"{name} has the shape {np.shape(own)}, where {(nodes, nodes)} is needed"
        return ""

    @property
    def _is_plain(self) -> bool:
        """Whether one network with a clock and one load says it all."""
        return not self.fleet and self.demand.ndim == 1 and self._second not in WORDS

    @property
    def _has_times(self) -> bool:
        timed = (
            each.shift or each.max_duration is not None or each.travel is not None
            for each in self._kinds
        )
        return super()._has_times or self._second in (LONGEST_SHIFT, LATENESS) or any(timed)

    @property
    def _amounts_by_load(self) -> Floats:
        return self.demand.reshape(len(self.ids), -1)

    def _costs_of(self, vehicle: Vehicle, objective: int) -> Floats:
        own: Any = vehicle.costs and vehicle.costs[objective]  # type: ignore[index]
        return self._summed[objective] if own is None else own  # type: ignore[no-any-return]

    def _travel_of(self, vehicle: Vehicle) -> Floats:
        return self.travel if vehicle.travel is None else np.asarray(vehicle.travel)

    def _fleet_facts(self) -> list[str]:
        facts = [counted(len(self._depots), "depot")] * (len(self._depots) > 1)
        if self.fleet:
            return [*facts, f"{counted(len(self.fleet), 'kind')} of vehicle"]
        facts += [f"capacity {_in_words(self.capacity)}"] if self.capacity is not None else []
        return facts + ([f"at most {counted(self.vehicles, 'vehicle')}"] if self.vehicles else [])

    def _fleet_arguments(self) -> dict[str, Any]:
        """A problem without a fleet has the same arguments, and fingerprint, as it always had."""
        capacity = Vehicle("any", capacity=self.capacity)._arguments().get("capacity")
        return {
            "demand": checked.listed(self.demand),
            "capacity": capacity if isinstance(capacity, list) else self.capacity,
            "vehicles": self.vehicles,
        } | ({"fleet": [each._arguments() for each in self.fleet]} if self.fleet else {})


def described(problem: FleetData, vehicle: Vehicle) -> str:
    """What sets the vehicle apart, in a line."""
    given, ids, moment = vehicle._given(), problem.ids, problem._moment
    facts = ["any number" if vehicle.count is None else f"at most {vehicle.count}"]
    facts += [f"capacity {_in_words(vehicle.capacity)}"] if "capacity" in given else []
    facts += [f"from {ids[vehicle.start]}"] * (len(problem._depots) > 1)
    if vehicle._last != vehicle.start:
        facts.append("no return" if vehicle._last is None else f"to {ids[vehicle._last]}")
    if vehicle.shift:
        facts.append("shift " + " to ".join(map(moment, vehicle._hours)))
    for name in ("fixed", "rates", "max_length", "max_duration", "max_stops"):
        facts += [f"{name} {_in_words(given[name])}"] if name in given else []
    facts += [f"its own {name}" for name in ("costs", "travel") if name in given]
    facts += [f"serves {counted(len(given['serves']), 'customer')}"] if "serves" in given else []
    return ", ".join(facts)


def _in_words(numbers: Any) -> str:
    return " and ".join(f"{number:.14g}" for number in np.ravel(numbers))


def _demand(demand: ArrayLike | None, nodes: int) -> Floats:
    """A vector, unless there are several loads."""
    try:
        shape = np.shape(0 if demand is None else demand)
    except ValueError:
        shape = ()
    if len(shape) != 2 or not shape[1]:
        return checked.numbers("demand", 0 if demand is None else demand, (nodes,))
    table = checked.numbers("demand", np.asarray(demand), (nodes, shape[1]))
    return table[:, 0] if shape[1] == 1 else table


def vehicles_of(fleet: Any) -> tuple[Vehicle, ...]:
    """Saved problems hold each as a dict."""
    fleet = [fleet] if isinstance(fleet, Vehicle) else fleet
    if isinstance(fleet, str | Mapping) or hasattr(fleet, "columns") or not np.iterable(fleet):
        raise InputError(f"fleet must be a list of Vehicles, not a {type(fleet).__name__}")
    kinds = [
        called_with(Vehicle, "field", each) if isinstance(each, Mapping) else each for each in fleet
    ]
    if not 0 < len(kinds) <= MOST_KINDS:
        raise InputError(f"fleet must hold 1 to {MOST_KINDS} kinds of vehicle, not {len(kinds)}")
    for at, each in enumerate(kinds):
        if not isinstance(each, Vehicle):
            raise InputError(f"fleet[{at}] must be a Vehicle, not {each!r}")
        if any(each.name == other.name for other in kinds[:at]):
            raise each._fault("two kinds have this name")
    return tuple(kinds)
