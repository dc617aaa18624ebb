"""The stops of a plan along arcs, with their times and loads, in exact decimals."""

from datetime import timedelta
from decimal import Decimal
from itertools import accumulate
from typing import Any, NamedTuple

from workbench.core.arrays import Floats
from workbench.core.wording import moment
from workbench.problems.base import Problem, Routes, Timetable
from workbench.problems.checking import exact
from workbench.problems.sites import Places, Sites

# Programs may count on the place of a column, so new ones go last.
_CLOCKS = {"arrival_clock": "arrival", "start_clock": "start", "departure_clock": "departure"}
_COLUMNS = ("route", "stop", "id", "arrival", "start", "departure", "ready", "due", "load", "wait")
_FOR_DRIVERS = ("route", "stop", "id", "arrival", "wait", "start", "departure", "ready", "due")


class Visit(NamedTuple):
    arrival: Decimal
    start: Decimal
    departure: Decimal
    ready: Decimal
    due: Decimal

    @property
    def wait(self) -> Decimal:
        return self.start - self.arrival


def timetable(
    places: Places, routes: Routes, sites: Sites | None = None, demand: Floats | None = None
) -> Timetable:
    """Routes count from 1, and stops from 0 at the depot. `load` is the demand served so far."""
    if sites and not sites._has_times:
        sites = None
    demand = demand if demand is not None and demand.any() else None
    absent = [*Visit._fields, "wait"] * (sites is None) + ["load"] * (demand is None)
    header = [name for name in _COLUMNS if name not in absent]
    seconds = sites._seconds_per_unit if sites else None
    node_of, rows = {label: node for node, label in enumerate(places.ids)}, []
    for number, route in enumerate(routes, 1):
        tour = [0, *(node_of[label] for label in route), 0]
        stops: list[dict[str, Any]] = [
            {"route": number, "stop": at, "id": places.ids[node]} for at, node in enumerate(tour)
        ]
        for stop, visit in zip(stops, schedule(sites, tour) if sites else (), strict=False):
            stop |= {name: _plain(getattr(visit, name)) for name in (*Visit._fields, "wait")}
        if demand is not None:
            served = (exact(places, demand[node] if node else 0) for node in tour)
            for stop, load in zip(stops, accumulate(served), strict=True):
                stop["load"] = _plain(load)
        for stop in stops:
            clocks = [clock(stop[name] * seconds) for name in _CLOCKS.values()] if seconds else []
            rows.append([*(stop[name] for name in header), *clocks])
    return header + list(_CLOCKS) * bool(seconds), rows


def for_drivers(problem: Problem, table: Timetable) -> Timetable:
    """A timetable in the order of events. Clock times are durations since midnight."""
    header, rows = table
    if not isinstance(problem, Sites) or "wait" not in header:
        return table
    order, seconds = [*_FOR_DRIVERS, *["load"] * ("load" in header)], problem._seconds_per_unit
    places = [header.index(name) for name in order]

    def shown(name: str, value: Any) -> Any:
        if not seconds or name not in (*Visit._fields, "wait") or value == float("inf"):
            return value
        return timedelta(seconds=round(value * seconds))

    return order, [[shown(header[at], row[at]) for at in places] for row in rows]


def clock(seconds: float) -> str:
    """To the minute, as a clock shows it: nobody who keeps to it is late."""
    return moment(round(seconds) // 60, 60)


def schedule(problem: Sites, tour: list[int]) -> list[Visit]:
    """The vehicle leaves as late as it can without missing a window or coming home later.

    That is the forward time slack of Savelsbergh (1992), up to the sum of the waits.
    """
    opening = exact(problem, problem.ready[0])
    earliest = _visits(problem, tour, opening)
    waited = list(accumulate(visit.wait for visit in earliest))
    slack = min(so_far + v.due - v.start for so_far, v in zip(waited, earliest, strict=True))
    delay = min(slack, waited[-1])
    return _visits(problem, tour, opening + delay) if delay > 0 else earliest


def _visits(problem: Sites, tour: list[int], time: Decimal) -> list[Visit]:
    """The depot's service comes before leaving, not after returning."""
    visits = []
    for stop, node in enumerate(tour):
        ready, due = exact(problem, problem.ready[node]), exact(problem, problem.due[node])
        arrival = time + (exact(problem, problem.travel[tour[stop - 1], node]) if stop else 0)
        start = max(arrival, ready)
        time = start + (exact(problem, problem.service[node]) if stop < len(tour) - 1 else 0)
        visits.append(Visit(arrival, start, time, ready, due))
    return visits


def _plain(number: Decimal) -> float:
    return int(number) if number.is_finite() and number % 1 == 0 else float(number)
