"""A bus line's timetable, empty runs and rules, validated."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from workbench.inputs import fields
from workbench.inputs.clock_times import clock
from workbench.inputs.fields import FieldError, Place
from workbench.related.drivers.clock import minutes, time_of_day
from workbench.related.drivers.rules import DutyType, read_duty_type

GARAGE, LOT, BREAK = "garage", "lot", "break"
#: The parts of a trip that a duty can name, from one of its three times to another.
PARTS = {"departure": (0, 0), "first": (0, 1), "second": (1, 2), "arrival": (2, 2)}
MOST_TRIPS, _MOST_TYPES = 1000, 50
#: From each place to each place: minutes, or 24 of them for the hours of the day.
EmptyRuns = Mapping[str, Mapping[str, int | Sequence[int]]]

STANDARD_RUNS: EmptyRuns = {
    GARAGE: {"A": 10, "B": 15},
    LOT: {"A": 5, "B": 15},
    "A": {GARAGE: 10, LOT: 5},
    "B": {GARAGE: 15},
}


class Trip(NamedTuple):
    id: str | int
    origin: str
    destination: str
    departure: int
    relief: int
    arrival: int


@dataclass(frozen=True)
class Line:
    """The data of `DriverScheduling`, which says what each field means."""

    trips: tuple[Trip, ...]  # by departure
    duty_types: tuple[DutyType, ...]
    empty_runs: EmptyRuns
    preparation: int
    max_layover: int
    min_break: int
    break_walk: int
    sign_walk: int

    def run(self, origin: str, destination: str, time: int) -> int | None:
        """The minutes of an empty run that meets a trip at this time, or None if it is barred."""
        given = self.empty_runs.get(origin, {}).get(destination)
        return given[time // 60 % 24] if isinstance(given, Sequence) else given


def read_trips(given: fields.Table) -> tuple[Trip, ...]:
    trips = fields.entries(("trips",), given, _trip, MOST_TRIPS)
    # As text, since that is how a duty names a part of a trip.
    fields.require_distinct("trips", (str(trip.id) for trip in trips), "id", "id")
    return tuple(sorted(trips, key=lambda trip: trip.departure))


def _trip(place: Place, value: object) -> Trip:
    name = (given := fields.record(place, value, Trip, fields.identifier)).id
    if name in ("", GARAGE, LOT, BREAK) or str(name).endswith(tuple(f":{part}" for part in PARTS)):
        raise FieldError((*place, "id"), f"{name!r} cannot name a trip in a duty")
    with fields.about(f"trip {name}"):
        readers = fields.identifier, _terminal, _terminal, time_of_day, time_of_day, time_of_day
        trip = fields.record(place, given, Trip, *readers)
    if not trip.departure < trip.relief < trip.arrival:
        order = "must depart, pass its relief point and arrive in that order"
        raise FieldError(place, f"trip {name} {order}, not at {', '.join(map(clock, trip[3:]))}")
    return trip


def _terminal(place: Place, value: object) -> str:
    if not isinstance(value, str) or value.strip() in ("", GARAGE, LOT):
        raise FieldError(place, f"{fields.quoted(value)} is not the name of a terminal")
    return value.strip()


def read_duty_types(given: fields.Table) -> tuple[DutyType, ...]:
    types = fields.entries(("duty_types",), given, read_duty_type, _MOST_TYPES)
    fields.require_distinct("duty_types", (each.name for each in types), "name", "name")
    return types


def read_empty_runs(given: object) -> EmptyRuns:
    if not isinstance(given, Mapping) or not all(isinstance(v, Mapping) for v in given.values()):
        form = "{'garage': {'A': 10}, 'A': {'garage': 10}}"
        raise FieldError(("empty_runs",), f"it must have the form {form}")
    return {
        origin: {end: _run(origin, end, time) for end, time in ends.items()}
        for origin, ends in given.items()
    }


def _run(origin: object, destination: object, given: object) -> int | Sequence[int]:
    place = "empty_runs", str(origin), str(destination)
    if (origin in (GARAGE, LOT)) == (destination in (GARAGE, LOT)):
        raise FieldError(place, "an empty run must join a terminal to the garage or the lot")
    _terminal(place, destination if origin in (GARAGE, LOT) else origin)
    if not isinstance(given, list | tuple):
        return minutes(place, given, 1)
    if len(given) != 24:
        raise FieldError(place, f"it has {len(given)} times, where one or 24 are needed")
    return tuple(minutes((*place, hour), each, 1) for hour, each in enumerate(given))
