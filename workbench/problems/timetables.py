"""The stops of a plan along arcs, with their times and loads, in exact decimals."""

from decimal import Decimal

from workbench.core.arrays import Floats
from workbench.problems.base import Routes, Timetable
from workbench.problems.checking import exact
from workbench.problems.sites import Places, Sites

_TIMES = ["arrival", "start", "departure", "ready", "due"]


def timetable(
    places: Places, routes: Routes, sites: Sites | None = None, demand: Floats | None = None
) -> Timetable:
    """Routes count from 1, and stops from 0 at the depot."""
    if sites and not (sites._has_windows or sites.ready.any() or sites.service.any()):
        sites = None
    demand = demand if demand is not None and demand.any() else None
    rows = []
    for number, route in enumerate(routes, 1):
        tour = [0, *map(places.ids.index, route), 0]
        times = _times(sites, tour) if sites else [[]] * len(tour)
        loads = [[]] * len(tour) if demand is None else _loads(places, demand, tour)
        rows += [
            [number, stop, places.ids[node], *map(_plain, times[stop] + loads[stop])]
            for stop, node in enumerate(tour)
        ]
    return ["route", "stop", "id", *_TIMES * bool(sites), *["load"] * (demand is not None)], rows


def _times(problem: Sites, tour: list[int]) -> list[list[Decimal]]:
    """The earliest schedule. The depot's service comes before leaving, not after returning."""
    times, clock = [], exact(problem, problem.ready[0])
    for stop, node in enumerate(tour):
        ready, due = exact(problem, problem.ready[node]), exact(problem, problem.due[node])
        arrival = clock + (exact(problem, problem.travel[tour[stop - 1], node]) if stop else 0)
        start = max(arrival, ready)
        clock = start + (exact(problem, problem.service[node]) if stop < len(tour) - 1 else 0)
        times.append([arrival, start, clock, ready, due])
    return times


def _loads(problem: Places, demand: Floats, tour: list[int]) -> list[list[Decimal]]:
    """The demand served so far, this stop's included."""
    loads, total = [], Decimal(0)
    for node in tour:
        total += exact(problem, demand[node]) if node else 0
        loads.append([total])
    return loads


def _plain(number: Decimal) -> float:
    return int(number) if number.is_finite() and number % 1 == 0 else float(number)
