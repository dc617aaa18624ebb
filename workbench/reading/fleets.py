"""From the kinds that a file gives, and the user's limits, to `Vehicle`s in the problem's units."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import permutations
from typing import Any

import numpy as np

from workbench.core.arrays import Floats
from workbench.core.errors import InputError
from workbench.problems.fleets.vehicle import Vehicle
from workbench.reading import clock, units
from workbench.reading.costs import Costs
from workbench.reading.instance import Instance
from workbench.reading.kinds import Amount, Charge, Kind
from workbench.reading.limits import parsed

ROUTE_LIMITS = ("max_stops", "max_length", "max_duration")
_TIMES = ("earliest", "latest", "max_duration")


def kinds_of(instance: Instance, limits: dict[str, Any], chosen: Mapping[str, Any]) -> list[Kind]:
    """Empty if `capacity` and `vehicles` say it all. If not, the kinds take those from `limits`.

    What the user has `chosen` overrides a kind's own limit, and the file's only fills a gap.
    """
    ids, depots = instance.ids, instance.depots
    has_limits = any(limits.get(name, math.inf) != math.inf for name in ROUTE_LIMITS)
    if not (instance.fleet or depots[1:] or has_limits):
        return []
    names = [str(ids[depot]) if depots[1:] else "vehicle" for depot in depots]
    kinds = instance.fleet or [Kind(n, start=depot) for n, depot in zip(names, depots, strict=True)]
    if (count := limits.pop("vehicles", None)) is not None:
        if count != math.inf and kinds[1:]:
            raise InputError(
                "the workbench does not model one number of vehicles for several depots or kinds: "
                "give a fleet, with a count for each"
            )
        kinds = [replace(kind, count=count) for kind in kinds]
    if (capacity := limits.pop("capacity", None)) is not None:
        amounts = tuple(map(Amount, np.ravel(capacity).tolist()))
        kinds = [
            k if k.capacity and "capacity" not in chosen else replace(k, capacity=amounts)
            for k in kinds
        ]
    for name in filter(limits.__contains__, ROUTE_LIMITS):
        own = {
            name: time_of(name, limits.pop(name)) if name in _TIMES else Amount(limits.pop(name))
        }
        kinds = [
            replace(
                kind, limits={**kind.limits, **own} if name in chosen else {**own, **kind.limits}
            )
            for kind in kinds
        ]
    return kinds


def time_of(name: str, written: Any) -> Amount:
    """An argument such as 480, "8 h" or "7:30"."""
    if (minutes := clock.duration_of(written)) is not None:
        return Amount(minutes, units.MINUTE, name)
    return Amount(*parsed(name, written, units.TIME), name)


def is_timed(kind: Kind) -> bool:
    return any(name in kind.limits for name in _TIMES)


def agree_on_time(instance: Instance, costs: Costs, kinds: Sequence[Kind], *more: Amount) -> None:
    """Where only the vehicles' times have a unit, give the problem one."""
    times = [
        *more,
        *(kind.limits[name] for kind in kinds for name in _TIMES if name in kind.limits),
    ]
    has_speeds = any("speed" in kind.limits for kind in kinds)
    if not instance.time_unit and (has_speeds or any(each.unit for each in times)):
        unit = costs.unit(costs.timer) or units.MINUTE
        instance.time_unit, instance.needs_speed = float(unit.size), True
        if instance.vectors.keys() & {"ready", "due", "service"}:
            instance.origin.note(f"the times have no unit, and are taken to be in {unit.symbol}")
    instance.on_clock |= any(each.is_clock for each in times)


class Converter:
    """Made once the problem's unit of time is settled. `written_unit` is that of bare numbers."""

    def __init__(self, instance: Instance, costs: Costs, written_unit: float | None) -> None:
        self._instance, self._costs, self._written_unit = instance, costs, written_unit
        self._origin, self._distance = instance.origin, costs.unit("distance")

    def vehicle(self, kind: Kind, objectives: Sequence[str]) -> Vehicle:
        try:
            fields = self._fields(kind, objectives)
        except InputError as fault:
            raise InputError(f"vehicle {kind.name!r}: {fault}") from None
        return Vehicle(
            kind.name, kind.count, start=kind.start, end=kind.end, serves=kind.serves, **fields
        )

    def time(self, amount: Amount, is_of_day: bool = False) -> float:
        value, unit, now = amount.value, amount.unit, self._instance.time_unit
        if not isinstance(value, int | float) or value in (0, math.inf) or not now:
            return value
        if not unit and self._instance.on_clock and (is_of_day or value <= 24):
            like = "08:30" if is_of_day else f"'{value:g} h' or '{value:g} min'"
            raise InputError(
                f"{amount.header} is {value:g} among clock times; write it like {like}"
            )
        return round(value * float(unit.size if unit else self._written_unit or 1) / now, 6)

    def _fields(self, kind: Kind, objectives: Sequence[str]) -> dict[str, Any]:
        costs, limits = self._costs, kind.limits
        charges = [kind.charges.get(costs.name(each), Charge()) for each in objectives]
        fields: dict[str, Any] = {
            "capacity": self._capacity(kind.capacity),
            "fixed": [each.fixed for each in charges],
            "rates": [each.rate / self._length(Amount(1, each.per)) for each in charges],
        }
        if times := {n: self.time(limits[n], n != _TIMES[-1]) for n in _TIMES if n in limits}:
            fields["max_duration"] = times.pop("max_duration", None)
            fields["shift"] = (times.get("earliest"), times.get("latest")) if times else None
        if "max_stops" in limits:
            fields["max_stops"] = limits["max_stops"].value
        if "max_length" in limits and limits["max_length"].value != math.inf:
            if not costs.is_along_distance(objectives[0]):
                raise InputError("max_length needs the distance, or a cost along it, to come first")
            fields["max_length"] = self._length(limits["max_length"])
        distance, fields["travel"] = kind.matrices or (None, None)
        minutes = self._minutes(limits["speed"]) if "speed" in limits else None
        if minutes is not None:
            fields["travel"] = minutes / (self._instance.time_unit or 1)
        own_time = fields["travel"] if minutes is None else minutes
        own = [
            distance if costs.is_along_distance(o) else own_time if o == "time" else None
            for o in objectives
        ]
        return fields | {"costs": own if any(each is not None for each in own) else None}

    def _length(self, amount: Amount) -> float:
        if amount.unit and not self._distance:
            self._origin.note(
                f"the distances have no unit, and are taken to be in {amount.unit.symbol}"
            )
            self._distance = units.named(amount.unit.symbol, units.LENGTH)
        if not amount.unit or not self._distance:
            return amount.value
        return units.converted(amount.value, amount.unit, self._distance)

    def pace(self, speed: Amount) -> float:
        """In the distances' unit per hour."""
        length = speed.unit and units.named("mi" if speed.unit.symbol == "mph" else "km")
        if not speed.unit or not length:
            return speed.value
        return self._length(Amount(float(speed.value * speed.unit.size / length.size), length))

    def _minutes(self, speed: Amount) -> Floats:
        if self._costs.has_given_times:
            raise InputError("the workbench does not model a speed beside a matrix of times")
        return self._costs.minutes_at(self.pace(speed))

    def _capacity(self, amounts: Sequence[Amount]) -> list[float] | None:
        """Each column of capacity goes with the load of its unit or its name, or else its place."""
        loads = self._instance.loads
        if not amounts or all(each.value == math.inf for each in amounts):
            return None
        if not loads:
            raise InputError("a capacity is given, but there is no column of demand")
        if len(amounts) != len(loads):
            raise InputError(f"it has {len(amounts)} capacities, and the stops {len(loads)} loads")

        def fit(order: Sequence[Amount]) -> int:
            return sum(_likeness(*pair) for pair in zip(order, loads, strict=True))

        ordered = max(permutations(amounts), key=fit) if len(amounts) < 7 else amounts
        limits = []
        for own, load in zip(ordered, loads, strict=True):
            if own.header and loads[1:]:
                tell = self._origin.remark if _likeness(own, load) > 0 else self._origin.note
                tell(f"{own.header!r} is taken to limit {load.header!r}")
            if own.unit and not load.unit:
                self._origin.note(
                    f"the demand has no unit, and is taken to be in {own.unit.symbol}"
                )
            limits.append(
                units.converted(own.value, own.unit, load.unit)
                if own.unit and load.unit
                else own.value
            )
        return limits


def _likeness(one: Amount, other: Amount) -> int:
    if one.unit and other.unit:
        return 2 if one.unit.kind == other.unit.kind else -9
    return int(not set(units.humps_of(one.header)).isdisjoint(units.humps_of(other.header)))
