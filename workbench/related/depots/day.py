"""A day's timetable: its trips, depots and places, and the costs of the moves between trips."""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats
from workbench.inputs import fields
from workbench.inputs.clock_times import ClockTime, clock, minutes_of
from workbench.inputs.fields import FieldError, Id, Table
from workbench.inputs.options import Arguments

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


class Rules(NamedTuple):
    speed: float
    layover: float
    distance_cost: float
    waiting_cost: float


class Day:
    """Validated entries. Each may come as a tuple, a dict or a row of a data frame."""

    def __init__(self, trips: Table, depots: Table, places: Table, rules: Rules) -> None:
        self.trips = fields.entries(("trips",), trips, _trip, MOST_TRIPS)
        self.depots = fields.entries(("depots",), depots, _depot, MOST_DEPOTS)
        self.places = fields.positions("places", places, 100_000, 1e7)
        self.rules = Rules(
            fields.number(("speed",), rules.speed, 0.001, 1e6),
            fields.number(("layover",), rules.layover, most=_LATEST),
            fields.number(("distance_cost",), rules.distance_cost, most=1e6),
            fields.number(("waiting_cost",), rules.waiting_cost, most=1e6),
        )
        for name in ("trips", "depots"):
            fields.require_distinct(name, [each.id for each in getattr(self, name)], "id", "id")
        self.positions = {place.id: (place.x, place.y) for place in self.places}
        uses = [
            (("depots", at, "id"), each.id, "this depot") for at, each in enumerate(self.depots)
        ]
        for at, trip in enumerate(self.trips):
            ends = {"origin": trip.origin, "destination": trip.destination}
            uses += [(("trips", at, end), ends[end], f"trip {trip.id!r}") for end in ends]
        for where, place, user in uses:
            fault = f"there is no place {place!r} for {user}"
            fields.require_among(where, place, self.positions, fault)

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

    def arguments(self) -> Arguments:
        trips = [
            trip._asdict() | {"departure": clock(trip.departure), "arrival": clock(trip.arrival)}
            for trip in self.trips
        ]
        return self.rules._asdict() | {
            "depots": [depot._asdict() for depot in self.depots],
            "places": [place._asdict() for place in self.places],
            "trips": trips,
        }


def _time(where: fields.Place, value: object) -> float:
    """Minutes after midnight, to the second."""
    minutes = minutes_of(value) if isinstance(value, ClockTime) else value
    if minutes is None:
        raise FieldError(where, f'{fields.quoted(value)} is not a time such as "06:30" or "25:10"')
    return fields.number(where, round(60 * fields.number(where, minutes, most=_LATEST)) / 60)


def _trip(where: fields.Place, value: object) -> Trip:
    trip = fields.record(where, value, Trip, *[fields.identifier] * 3, _time, _time)
    departure, arrival = trip.departure, trip.arrival
    if arrival <= departure:
        fault = f"trip {trip.id!r} leaves at {clock(departure)} and arrives at {clock(arrival)}"
        hint = "; after midnight, count on from 24:00" * (departure - arrival > 12 * 60)
        raise FieldError((*where, "arrival"), f"{fault}, which is not later{hint}")
    return trip


def _depot(where: fields.Place, value: object) -> Depot:
    return fields.record(where, value, Depot, fields.identifier, fields.count)
