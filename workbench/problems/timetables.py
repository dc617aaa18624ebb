"""The stops of a plan along arcs, with their times and loads, in exact decimals."""

from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from workbench.core.arrays import Floats
from workbench.core.wording import moment
from workbench.problems.base import Problem, Timetable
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

    @property
    def late(self) -> Decimal:
        return max(self.start - self.due, Decimal(0))


def timetable(
    places: Places,
    tours: Sequence[Sequence[int]],
    visits: Sequence[Sequence[Visit]] | None = None,
    demand: Floats | None = None,
    vehicles: Sequence[str] | None = None,
    may_be_late: bool = False,
) -> Timetable:
    """Routes count from 1, and stops from 0 at the depot. `load` is the demand served so far."""
    columns = demand.T if demand is not None and demand.any() else ()
    loads = {f"load{k + 1 if k else ''}": amounts for k, amounts in enumerate(columns)}
    times = [*Visit._fields, "wait", *["late"] * may_be_late] * (visits is not None)
    seconds = places._seconds_per_unit if isinstance(places, Sites) and times else None
    present = ["route", "stop", "id", *times, *loads, *["vehicle"] * (vehicles is not None)]
    order = [name for name in _COLUMNS if name in present] + list(_CLOCKS) * bool(seconds)
    header, rows = order + [name for name in present if name not in order], []
    for route, tour in enumerate(tours):
        served = dict.fromkeys(loads, Decimal(0))
        for at, node in enumerate(tour):
            stop: dict[str, Any] = {"route": route + 1, "stop": at, "id": places.ids[node]}
            stop |= {name: _plain(getattr(visits[route][at], name)) for name in times if visits}
            for name, amounts in loads.items():
                served[name] += 0 if node in places._depots else exact(places, amounts[node])
                stop[name] = _plain(served[name])
            stop |= {key: clock(stop[name] * seconds) for key, name in _CLOCKS.items() if seconds}
            stop["vehicle"] = vehicles and vehicles[route]
            rows.append([stop[name] for name in header])
    return header, rows


def for_drivers(problem: Problem, table: Timetable) -> Timetable:
    """A timetable in the order of events. Clock times are durations since midnight."""
    header, rows = table
    if not isinstance(problem, Sites) or "wait" not in header:
        return table
    others = [name for name in header if name not in (*_FOR_DRIVERS, *_CLOCKS)]
    order, seconds = [*_FOR_DRIVERS, *others], problem._seconds_per_unit
    places = [header.index(name) for name in order]

    def shown(name: str, value: Any) -> Any:
        if not seconds or name not in (*Visit._fields, "wait", "late") or value == float("inf"):
            return value
        return timedelta(seconds=round(value * seconds))

    return order, [[shown(header[at], row[at]) for at in places] for row in rows]


def clock(seconds: float) -> str:
    """To the minute, as a clock shows it: nobody who keeps to it is late."""
    return moment(round(seconds) // 60, 60)


def _plain(number: Decimal) -> float:
    return int(number) if number.is_finite() and number % 1 == 0 else float(number)
