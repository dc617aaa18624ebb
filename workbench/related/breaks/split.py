"""The cost of a route without breaks, and the best way to cut a giant tour into routes."""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Flag, Ints
from workbench.core.jit import fill, helper, is_raised, kernel
from workbench.related.breaks.network import NEVER, Clock, Fleet, travel


class Cuts(NamedTuple):
    """The labels of a split, by position in the tour and by vehicles used."""

    cost: Ints
    before: Ints
    #: By position: the range of vehicles that has labels, and how far a route from it can go.
    fewest: Ints
    most: Ints
    reach: Ints
    #: The answer: where each route begins, and then the length of the tour.
    bounds: Ints
    #: By shift start, while a route grows.
    ready: Ints

    @staticmethod
    def of(fleet: Fleet) -> "Cuts":
        size = len(fleet.demand)
        cost, before = np.zeros((2, size, size), np.int64)
        fewest, most, reach, bounds = np.zeros((4, size), np.int64)
        return Cuts(cost, before, fewest, most, reach, bounds, np.zeros_like(fleet.starts))


@kernel
def best_shift(clock: Clock, fleet: Fleet, stops: Ints, limit: int) -> tuple[int, int]:
    """The least duration of a route from depot to depot, and its start; NEVER if above `limit`."""
    best, best_start = NEVER, 0
    for start in fleet.starts:
        now = start
        for at in range(1, len(stops)):
            now += travel(clock, stops[at - 1], stops[at], now) + fleet.service[stops[at]]
            if now - start > limit:
                break
        if now - start <= limit:
            best, best_start, limit = now - start, start, now - start - 1
    return best, best_start


@kernel
def split(clock: Clock, fleet: Fleet, tour: Ints, cuts: Cuts, flag: Flag) -> int:
    """Cut the tour at the least total duration, and return the number of routes.

    If the fleet is too small, the cuts are those with the fewest routes. Each customer must be
    feasible alone. If the flag stops it, it returns 0.
    """
    size, ready = len(tour), cuts.ready
    fill(cuts.fewest, size + 1)
    fill(cuts.most, 0)
    cuts.fewest[0] = cuts.cost[0, 0] = 0
    for first in range(size):
        if is_raised(flag):
            return 0
        for shift in range(len(ready)):
            ready[shift] = fleet.starts[shift]
        load, last = 0, 0
        for end in range(first + 1, size + 1):
            customer, duration = tour[end - 1], NEVER
            load += fleet.demand[customer]
            if load > fleet.capacity:
                break
            for shift in range(len(ready)):
                now = ready[shift] + travel(clock, last, customer, ready[shift])
                ready[shift] = now = now + fleet.service[customer]
                duration = min(
                    duration, now + travel(clock, customer, 0, now) - fleet.starts[shift]
                )
            if duration > fleet.horizon:
                break
            cuts.reach[first], last = end, customer
            _extend(cuts, first, end, duration)
    routes = cuts.fewest[size]
    for used in range(routes + 1, min(cuts.most[size], fleet.vehicles) + 1):
        if cuts.cost[size, used] < cuts.cost[size, routes]:
            routes = used
    cuts.bounds[routes] = size
    for used in range(routes, 0, -1):
        cuts.bounds[used - 1] = cuts.before[cuts.bounds[used], used]
    return routes  # type: ignore[no-any-return]


@helper
def _extend(cuts: Cuts, first: int, end: int, duration: int) -> None:
    """Add one route to each non-dominated label at `first`."""
    if not cuts.most[end]:  # The earliest position to reach this one needs the fewest vehicles.
        cuts.fewest[end] = cuts.fewest[first] + 1
        cuts.most[end] = cuts.fewest[first]
    cheapest = NEVER
    for used in range(cuts.fewest[first], cuts.most[first] + 1):
        if cuts.cost[first, used] >= cheapest:
            continue
        cheapest = cuts.cost[first, used]
        while cuts.most[end] <= used:
            cuts.most[end] += 1
            cuts.cost[end, cuts.most[end]] = NEVER
        if cheapest + duration < cuts.cost[end, used + 1]:
            cuts.cost[end, used + 1], cuts.before[end, used + 1] = cheapest + duration, first
