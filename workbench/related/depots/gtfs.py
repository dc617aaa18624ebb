"""One service day of a GTFS feed. A feed has no depots and no empty runs, so those are options."""

import datetime as dt
import math
import textwrap
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from pathlib import Path

from workbench.core.errors import InputError
from workbench.core.wording import counted
from workbench.inputs.clock_times import clock, minutes_of
from workbench.inputs.fields import quoted
from workbench.inputs.options import Arguments, suggestion
from workbench.related.depots.day import MOST_TRIPS, Trip
from workbench.related.depots.feed import Calendar, Feed, Line, date_of
from workbench.related.depots.garages import Degrees, listed, sited

_SECOND = 1 / 60


def arguments(
    path: Path,
    *,
    date: dt.date | str | int | None = None,
    routes: object = None,
    depots: object = None,
    fleet: object = None,
    speed: float | None = None,
    layover: float | None = None,
    distance_cost: float | None = None,
    waiting_cost: float | None = None,
    vehicle_cost: float | None = None,
    encoding: str | None = None,
) -> Arguments:
    """Those of `DepotScheduling`."""
    feed = Feed(path, encoding)
    every = _by_id(feed, "trips.txt", "trip_id", "service_id", "route_id")
    day, running = _running(feed, every, date, routes)
    stops = _by_id(feed, "stops.txt", "stop_id", "stop_lat", "stop_lon")
    trips = _timed(feed, running, every, stops)
    trips.sort(key=lambda trip: trip.departure)
    held, places = sited(trips, stops, lambda stop: _position(stops[stop]), depots, fleet)
    if depots is None:
        feed.origin.note(f"a feed names no depots: assuming one, at stop {held[0].id}; give depots")
    rules = {"speed": speed, "layover": layover, "distance_cost": distance_cost}
    rules |= {"waiting_cost": waiting_cost, "vehicle_cost": vehicle_cost}
    given = {name: value for name, value in rules.items() if value is not None}
    return {"trips": trips, "depots": held, "places": places, "name": f"{path.stem} {day}"} | given


def _by_id(
    feed: Feed, table: str, key: str, *others: str, optional: Sequence[str] = ()
) -> dict[str, Line]:
    found: dict[str, Line] = {}
    for line in feed.lines(table, key, *others, optional=optional):
        if not line.cells[key] or found.setdefault(line.cells[key], line) is not line:
            first = found.get(line.cells[key], line)
            raise line.error(key, f"is already on line {first.number}")
    return found


def _running(
    feed: Feed, trips: dict[str, Line], date: dt.date | str | int | None, routes: object
) -> tuple[dt.date, dict[str, Line]]:
    """The service day, and the lines of trips.txt that run on it."""
    calendar, known = Calendar(feed), {}
    if feed.has("routes.txt") or routes is not None:
        known = _by_id(feed, "routes.txt", "route_id", optional=["route_short_name", "route_type"])
    if routes is not None:
        wanted = _route_ids(feed, known, routes)
        trips = {trip: line for trip, line in trips.items() if line.cells["route_id"] in wanted}
    if undated := [t for t in trips.values() if t.cells["service_id"] not in calendar.services]:
        fault = f"{counted(len(undated), 'trip')} left out, whose service_id is in no calendar"
        undated[0].origin.note(fault, undated[0].number)
    services = Counter(line.cells["service_id"] for line in trips.values())
    if not (day := calendar.usual_day(services) if date is None else date_of(date)):
        raise InputError(f"date: {quoted(date)} is not a date such as 2014-06-02")
    today = calendar.running(day)
    trips = {trip: line for trip, line in trips.items() if line.cells["service_id"] in today}
    if not trips:
        span = f"{calendar.first} to {calendar.last}"
        raise feed.origin.error(f"no trip runs on {day:%A} {day}; its calendar covers {span}")
    _require_few(feed, len(trips))
    if date is None:
        feed.origin.note(f"reading {day:%A} {day}, its most usual day; for another, give a date")
    used = known.keys() & {line.cells["route_id"] for line in trips.values()}
    if len(modes := {known[route].cells["route_type"] for route in used}) > 1:
        kinds = ", ".join(sorted(modes))
        feed.origin.note(f"the route types {kinds} will share vehicles; to part them, give routes")
    return day, trips


def _route_ids(feed: Feed, known: dict[str, Line], routes: object) -> set[str]:
    by_name = defaultdict(set)
    for route, line in known.items():
        by_name[line.cells["route_short_name"] or route].add(route)
    ids = by_name | {route: {route} for route in known}
    names = [str(name) for name in listed(routes)]
    for name in names:
        if name not in ids:
            near = textwrap.shorten(suggestion(name, by_name), 200, placeholder=" ...")
            raise feed.origin.error(f"there is no route {name!r}; {near}")
    return {route for name in names for route in ids[name]}


def _require_few(feed: Feed, trips: int) -> None:
    if trips > MOST_TRIPS:
        fault = f"the day has more than {MOST_TRIPS:,} trips, which is the limit"
        raise feed.origin.error(f"{fault}; choose some routes")


def _timed(
    feed: Feed, running: dict[str, Line], every: Collection[str], stops: dict[str, Line]
) -> list[Trip]:
    """A trip that cannot be scheduled is left out, unless that leaves none."""
    calls: dict[str, list[Line]] = {trip: [] for trip in running}
    columns = "trip_id", "arrival_time", "departure_time", "stop_id", "stop_sequence"
    has_strays = False
    for line in feed.lines("stop_times.txt", *columns):
        if not has_strays and (has_strays := line.cells["trip_id"] not in every):
            fault = f"trip {quoted(line.cells['trip_id'])} is not in trips.txt"
            line.origin.note(f"{fault}; such lines are left out", line.number)
        calls.get(line.cells["trip_id"], []).append(line)
    headways: dict[str, list[Line]] = defaultdict(list)
    fields = "trip_id", "start_time", "end_time", "headway_secs"
    for line in feed.lines("frequencies.txt", *fields) if feed.has("frequencies.txt") else ():
        headways[line.cells["trip_id"]].append(line)
    trips, faults = list[Trip](), {}
    for trip, own in calls.items():
        try:
            pattern = _trip(running[trip], own, stops)
            trips += list(islice(_runs(pattern, headways[trip]), MOST_TRIPS + 1)) or [pattern]
        except InputError as error:
            faults[trip] = error
        _require_few(feed, len(trips))
    if not trips:
        raise next(iter(faults.values()))
    if faults:
        names = textwrap.shorten(", ".join(faults), 200, placeholder=" ...")
        feed.origin.note(
            f"{counted(len(faults), 'trip')} left out that cannot be scheduled: {names}. "
            f"The first fault: {next(iter(faults.values()))}"
        )
    return trips


def _trip(entry: Line, calls: list[Line], stops: dict[str, Line]) -> Trip:
    """Only its first and last stops matter, and the others may have no times."""
    trip, own = entry.cells["trip_id"], dict[int, Line]()
    for line in calls:
        first = own.setdefault(line.whole("stop_sequence"), line)
        if first.cells != line.cells:
            raise line.error("stop_sequence", f"is already on line {first.number}")
    if len(own) < 2:
        raise entry.error("trip_id", "has fewer than two stops in stop_times.txt")
    start, end = own[min(own)], own[max(own)]
    for line in (start, end):
        if line.cells["stop_id"] not in stops:
            raise line.error("stop_id", f"of trip {trip!r} is not in stops.txt")
        _position(stops[line.cells["stop_id"]])
    departure = _time(start, "departure_time", "arrival_time")
    arrival = _time(end, "arrival_time", "departure_time")
    if arrival < departure:
        raise end.origin.error(
            f"trip {trip!r} arrives at {clock(arrival)}, before it leaves at "
            f"{clock(departure)}; after midnight, times count on from 24:00:00",
            end.number,
        )
    ends = start.cells["stop_id"], end.cells["stop_id"]
    return Trip(trip, *ends, departure, max(arrival, departure + _SECOND))


def _runs(trip: Trip, headways: list[Line]) -> Iterator[Trip]:
    """A trip in frequencies.txt is the pattern of one run for each headway."""
    for line in headways:
        start, end = (round(60 * _time(line, field)) for field in ("start_time", "end_time"))
        if not (headway := line.whole("headway_secs")):
            raise line.error("headway_secs", "is not positive")
        if end <= start:
            raise line.error("end_time", "is not after start_time")
        for departure in (second / 60 for second in range(start, end, headway)):
            arrival = departure + trip.arrival - trip.departure
            yield Trip(f"{trip.id}@{clock(departure)}", *trip[1:3], departure, arrival)


def _time(line: Line, *fields: str) -> float:
    """Of the first of these cells that is filled."""
    field = next((field for field in fields if line.cells[field]), fields[0])
    if (minutes := minutes_of(line.cells[field])) is None:
        fault = f"{quoted(line.cells[field])} is not a time such as 06:30:00"
        fault = fault if line.cells[field] else "the time is missing"
        raise line.origin.error(f"{fault}, for trip {line.cells['trip_id']!r}", line.number, field)
    return minutes


def _position(stop: Line) -> Degrees:
    def degrees(field: str, most: int) -> float:
        try:
            value = float(stop.cells[field].replace(",", "."))
        except ValueError:
            value = math.nan
        if not abs(value) <= most:
            raise stop.error(field, f"is not a number of degrees from -{most} to {most}")
        return value

    return degrees("stop_lat", 90), degrees("stop_lon", 180)
