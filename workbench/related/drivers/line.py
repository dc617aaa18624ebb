"""A bus line's timetable, empty runs and duty types, validated. Times are whole minutes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from workbench.inputs import fields
from workbench.inputs.clock_times import clock
from workbench.inputs.fields import FieldError, Place

LATEST = 48 * 60  # a service day may run past midnight
Span = tuple[int, int]
PREPARATION, BREAK_WALK = 5, 10  # the usual minutes
_ANY = 0, LATEST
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


def minutes(place: Place, value: object, least: int = 0) -> int:
    return fields.whole(place, value, least, LATEST)


def _time(place: Place, value: object) -> int:
    return fields.time_of_day(place, value, LATEST)


def pair(place: Place, given: object, read: fields.Reader[int]) -> Span:
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise FieldError(place, f"a pair is needed, not {fields.quoted(given)}")
    return read((*place, 0), given[0]), read((*place, 1), given[1])


def _span(place: Place, given: Any, read: fields.Reader[int]) -> Span:
    low, high = pair(place, given, read)
    if low > high:
        raise FieldError(place, f"it runs from {given[0]} down to {given[1]}")
    return low, high


class DutyType(NamedTuple):
    """One kind of working day. Times are minutes after midnight.

    Attributes
    ----------
    name
        What timetables call it.
    pieces
        1, or 2 with a break between them. A piece is unbroken work on one bus.
    work, piece
        The least and most minutes in all its pieces, and in each. Breaks and walking do not count.
    window, break_window
        The times between which the duty lies, and its break less the walk on each side.
    spread
        The most minutes from its start to its end.
    """

    name: str
    pieces: int
    work: Span
    window: Span = _ANY
    piece: Span = _ANY
    spread: int = LATEST
    break_window: Span = _ANY


#: Those of the operator in Bodart (2004).
STANDARD_TYPES = (
    DutyType("AM", 1, (410, 448), (5 * 60, 16 * 60 + 30)),
    DutyType("PM", 1, (410, 448), (12 * 60 + 30, 24 * 60)),
    DutyType("2PCE", 2, (425, 448), (0, 24 * 60), (118, 370), 720, (11 * 60, 16 * 60 + 30)),
)


def _duty_type(place: Place, value: object) -> DutyType:
    pieces = partial(fields.whole, least=1, most=2)
    lengths, times = partial(_span, read=minutes), partial(_span, read=_time)
    readers = _name, pieces, lengths, times, lengths, minutes, times
    rules = fields.record(place, value, DutyType, *readers)
    least, most = rules.work
    room = {
        "window": rules.window[1] - rules.window[0],
        "spread": rules.spread,
        "piece": rules.pieces * rules.piece[1],
    }
    for rule, length in room.items():
        if length < least:
            fault = f"it leaves {rules.name} no room for {least} minutes of work"
            raise FieldError((*place, rule), fault)
    if rules.pieces * rules.piece[0] > most:
        fault = f"the shortest pieces of {rules.name} exceed {most} minutes of work"
        raise FieldError((*place, "piece"), fault)
    if rules.pieces == 1 and rules.break_window != _ANY:
        raise FieldError((*place, "break_window"), f"{rules.name} has one piece, so no break")
    return rules


def _name(place: Place, value: object) -> str:
    if not isinstance(value, str) or not value:
        raise FieldError(place, f"text is needed, not {fields.quoted(value)}")
    return value


def widened(rules: DutyType, work: Span, piece: Span) -> DutyType:
    """By so many minutes below and above."""

    def wider(limits: Span, by: Span) -> Span:
        return max(limits[0] - by[0], 0), min(limits[1] + by[1], LATEST)

    return rules._replace(work=wider(rules.work, work), piece=wider(rules.piece, piece))


def written(rules: DutyType) -> dict[str, Any]:
    """As JSON can hold it, without the limits that are not set."""
    defaults = DutyType._field_defaults
    given = {key: value for key, value in rules._asdict().items() if value != defaults.get(key)}
    for key in given.keys() & {"window", "break_window"}:
        given[key] = tuple(map(clock, given[key]))
    return {key: list(value) if isinstance(value, tuple) else value for key, value in given.items()}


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
        readers = fields.identifier, _terminal, _terminal, _time, _time, _time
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
    types = fields.entries(("duty_types",), given, _duty_type, _MOST_TYPES)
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
