"""When a vehicle is at each stop of its route, in exact decimals."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import accumulate

from workbench.problems.checking import exact
from workbench.problems.fleets.data import FleetData
from workbench.problems.fleets.vehicle import Vehicle
from workbench.problems.timetables import Visit


def tour_of(kind: Vehicle, route: Sequence[int]) -> list[int]:
    """The route with its depots. An open one has only the first."""
    return [kind.start, *route, *([] if kind._last is None else [kind._last])]


def schedule(problem: FleetData, kind: Vehicle, route: Sequence[int]) -> list[Visit]:
    """The vehicle leaves as late as it can without being later anywhere, or coming home later.

    That is the forward time slack of Savelsbergh (1992), up to the sum of the waits. Only
    `max_duration` can make it leave later still, at the price of lateness.
    """
    earliest = earliest_visits(problem, kind, route)
    waited = list(accumulate(visit.wait for visit in earliest))
    slacks = [so_far + v.due - v.start for so_far, v in zip(waited, earliest, strict=True)]
    delay = min(slack + visit.late for slack, visit in zip(slacks, earliest, strict=True))
    if kind.max_duration is not None:
        lasts = earliest[-1].departure - earliest[0].departure
        leeway = (exact(problem, problem._max_late[node]) for node in tour_of(kind, route))
        most = min(slack + late for slack, late in zip(slacks, leeway, strict=True))
        delay = max(delay, min(lasts - exact(problem, kind.max_duration), most))
    delay = min(delay, waited[-1])
    return earliest_visits(problem, kind, route, delay) if delay > 0 else earliest


def earliest_visits(
    problem: FleetData, kind: Vehicle, route: Sequence[int], delay: Decimal = Decimal(0)
) -> list[Visit]:
    """A depot's service comes before leaving, not after returning."""
    visits, tour, travel = [], tour_of(kind, route), problem._travel_of(kind)
    for_the_shift = exact(problem, kind._hours[0]) - exact(problem, problem.service[kind.start])
    time = max(exact(problem, problem.ready[kind.start]), for_the_shift) + delay
    for stop, node in enumerate(tour):
        ready, due = exact(problem, problem.ready[node]), exact(problem, problem.due[node])
        arrival = time + (exact(problem, travel[tour[stop - 1], node]) if stop else 0)
        start = max(arrival, ready)
        time = start + (exact(problem, problem.service[node]) if stop <= len(route) else 0)
        visits.append(Visit(arrival, start, time, ready, due))
    return visits
