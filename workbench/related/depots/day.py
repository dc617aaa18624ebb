"""A day's timetable: its trips, depots and places, and the costs of the moves between trips."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from workbench.core.arrays import Floats
from workbench.inputs import fields
from workbench.inputs.clock_times import ClockTime, clock, minutes_of
from workbench.inputs.fields import FieldError, Id

MOST_TRIPS, MOST_DEPOTS = 2000, 16
#: Less than this, of a minute or of a unit of cost, is put down to binary fractions.
NOISE = 1e-6
_LATEST = 100 * 60 - 1  # minutes


class Trip(NamedTuple):
    id: Id
    origin: Id
    destination: Id
    departure: float  # minutes after midnight
    arrival: float


class Depot(NamedTuple):
    id: Id  # of its place
    vehicles: int | None = None


class Place(NamedTuple):
    id: Id
    x: float
    y: float


@dataclass(frozen=True)
class Rules:
    speed: float
    layover: float
    distance_cost: float
    waiting_cost: float


class Day:
    """Validated entries. Each may come as a tuple, a dict or a row of a data frame."""

    def __init__(self, trips: Any, depots: Any, places: Any, rules: Rules) -> None:
        self.trips = fields.entries(("trips",), trips, _trip, MOST_TRIPS)
        self.depots = fields.entries(("depots",), depots, _depot, MOST_DEPOTS)
        self.places = fields.entries(("places",), places, _place, 100_000)
        self.rules = Rules(
            fields.number(("speed",), rules.speed, 0.001, 1e6),
            fields.number(("layover",), rules.layover, most=_LATEST),
            fields.number(("distance_cost",), rules.distance_cost, most=1e6),
            fields.number(("waiting_cost",), rules.waiting_cost, most=1e6),
        )
        for name in ("trips", "depots", "places"):
            fields.require_distinct(name, [each.id for each in getattr(self, name)], "id", "id")
        for at, depot in enumerate(self.depots):
            self._require_place(("depots", at, "id"), depot.id, "this depot")
        for at, trip in enumerate(self.trips):
            for end in ("origin", "destination"):
                self._require_place(("trips", at, end), getattr(trip, end), f"trip {trip.id!r}")

    @cached_property
    def positions(self) -> dict[Id, tuple[float, float]]:
        return {place.id: (place.x, place.y) for place in self.places}

    def costs(self) -> Floats:
        """The matrix over the depots and then the trips; infinite where time is too short."""
        rules, homes = self.rules, [depot.id for depot in self.depots]
        ends = np.array([self.positions[at] for at in homes + [t.destination for t in self.trips]])
        starts = np.array([self.positions[at] for at in homes + [t.origin for t in self.trips]])
        distance = np.hypot(*(ends[:, None, axis] - starts[:, axis] for axis in (0, 1)))
        departure, arrival = np.array([trip[3:] for trip in self.trips], float).T
        between = np.s_[len(homes) :, len(homes) :]
        idle = departure - arrival[:, None] - 60 * distance[between] / rules.speed
        costs = rules.distance_cost * distance
        costs[between] += np.where(idle < rules.layover - NOISE, np.inf, rules.waiting_cost * idle)
        return np.asarray(np.maximum(np.floor(costs + NOISE), 0))

    def arguments(self) -> dict[str, Any]:
        trips = [
            trip._asdict() | {"departure": clock(trip.departure), "arrival": clock(trip.arrival)}
            for trip in self.trips
        ]
        return asdict(self.rules) | {
            "depots": [depot._asdict() for depot in self.depots],
            "places": [place._asdict() for place in self.places],
            "trips": trips,
        }

    def _require_place(self, where: fields.Place, place: Id, user: str) -> None:
        if place not in self.positions:
            alike = [each for each in self.positions if str(each) == str(place).strip()]
            hint = f", but there is {alike[0]!r}" if alike else ""
            raise FieldError(where, f"there is no place {place!r} for {user}{hint}")


def _time(where: fields.Place, value: Any) -> float:
    """Minutes after midnight, to the second."""
    minutes = minutes_of(value) if isinstance(value, ClockTime) else value
    if minutes is None:
        raise FieldError(where, f'{fields.quoted(value)} is not a time such as "06:30" or "25:10"')
    return fields.number(where, round(60 * fields.number(where, minutes, most=_LATEST)) / 60)


def _trip(where: fields.Place, value: Any) -> Trip:
    given = fields.record(where, value, Trip)._asdict()
    ids = [fields.identifier((*where, name), given[name]) for name in Trip._fields[:3]]
    departure, arrival = (_time((*where, name), given[name]) for name in Trip._fields[3:])
    if arrival <= departure:
        fault = f"trip {ids[0]!r} leaves at {clock(departure)} and arrives at {clock(arrival)}"
        hint = "; after midnight, count on from 24:00" * (departure - arrival > 12 * 60)
        raise FieldError((*where, "arrival"), f"{fault}, which is not later{hint}")
    return Trip(ids[0], ids[1], ids[2], departure, arrival)


def _depot(where: fields.Place, value: Any) -> Depot:
    given = Depot(value) if np.isscalar(value) else fields.record(where, value, Depot)  # type: ignore[arg-type]
    return Depot(
        fields.identifier((*where, "id"), given.id), vehicles((*where, "vehicles"), given.vehicles)
    )


def vehicles(where: fields.Place, value: Any) -> int | None:
    """Those of a depot; None for no limit."""
    is_open = value is None or (isinstance(value, float) and value == np.inf)
    return None if is_open else fields.whole(where, value)


def _place(where: fields.Place, value: Any) -> Place:
    given = fields.record(where, value, Place)
    x, y = (fields.number((*where, name), getattr(given, name), -1e7, 1e7) for name in "xy")
    return Place(fields.identifier((*where, "id"), given.id), x, y)
