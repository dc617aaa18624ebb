"""Checks a plan against the timetable, or else the matrix, with none of the method's code."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise

from workbench.core.errors import CheckError
from workbench.core.wording import counted
from workbench.inputs.clock_times import clock
from workbench.problems.base import Routes
from workbench.problems.checking import exact
from workbench.related.depots.data import DepotSchedulingData
from workbench.related.depots.day import NOISE, Day


def costs(problem: DepotSchedulingData, routes: Routes) -> tuple[float, float]:
    tours = tours_of(problem, routes)
    for depot, used in Counter(tour[0] for tour in tours).items():
        if (held := problem.fleet[depot]) is not None and used > held:
            name = problem.ids[depot]
            raise CheckError(f"depot {name!r} sends {counted(used, 'vehicle')}, and holds {held}")
    return float(sum(cost for tour in tours for cost in moves(problem, tour))), len(tours)


def tours_of(problem: DepotSchedulingData, routes: Routes) -> list[list[int]]:
    """The blocks as nodes from depot to depot, if they run each trip once."""
    nodes: list[tuple[Hashable, int]] = [(label, node) for node, label in enumerate(problem.ids)]
    depots, trips = dict(nodes[: len(problem.fleet)]), dict(nodes[len(problem.fleet) :])
    tours = []
    for route in routes:
        if len(route) < 2:
            raise CheckError(f"a block is a depot and then its trips, not {list(route)!r}")
        home = _found(depots, route[0], "a depot, with which a block starts")
        tours.append([home, *(_found(trips, label, "a trip") for label in route[1:]), home])
    times = Counter(node for tour in tours for node in tour[1:-1])
    for label, node in trips.items():
        if times[node] != 1:
            raise CheckError(f"trip {label!r} is run {times[node]} times")
    return tours


def moves(problem: DepotSchedulingData, tour: Sequence[int]) -> list[Decimal]:
    """The cost of the pull-out, of each connection and of the pull-in."""
    if problem._day:
        return list(map(Decimal, _timed_moves(problem._day, tour)))
    for tail, head in pairwise(tour):
        if problem.costs[tail, head] == math.inf:
            raise CheckError(f"there is no arc from {problem.ids[tail]!r} to {problem.ids[head]!r}")
    return [exact(problem, problem.costs[arc]) for arc in pairwise(tour)]


def _timed_moves(day: Day, tour: Sequence[int]) -> Iterator[int]:
    rules, home = day.rules, day.positions[day.depots[tour[0]].id]
    place, last = home, None
    for trip in (day.trips[node - len(day.depots)] for node in tour[1:-1]):
        distance, idle = math.dist(place, day.positions[trip.origin]), 0.0
        if last:
            there = last.arrival + 60 * distance / rules.speed
            if (idle := trip.departure - there) < rules.layover - NOISE:
                raise CheckError(
                    f"trip {trip.id!r} leaves at {clock(trip.departure)}, but after trip "
                    f"{last.id!r} its vehicle is ready at {clock(there + rules.layover)}"
                )
        yield int(rules.distance_cost * distance + rules.waiting_cost * max(idle, 0) + NOISE)
        place, last = day.positions[trip.destination], trip
    yield int(rules.distance_cost * math.dist(place, home) + NOISE)


def _found(known: Mapping[Hashable, int], label: object, what: str) -> int:
    if not isinstance(label, Hashable) or label not in known:
        raise CheckError(f"{label!r} is not {what}")
    return known[label]
