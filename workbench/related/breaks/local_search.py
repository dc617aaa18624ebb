"""Local search on a plan without breaks: exchanges between routes, then moves within them."""

from typing import Any, NamedTuple

import numpy as np

from workbench.core.arrays import Flag, Ints
from workbench.core.jit import helper, is_raised, kernel
from workbench.related.breaks.network import NEVER, Clock, Fleet
from workbench.related.breaks.reordering import MOST_MOVES, Timing, append, reorder, sum_usual
from workbench.related.breaks.split import best_shift


class Routes(NamedTuple):
    """A plan under search. A line of `stops` runs from the depot to the depot."""

    stops: Ints
    #: Up to each position: the load, and the usual time to it and back from it.
    load: Ints
    ahead: Ints
    behind: Ints
    #: By route.
    size: Ints
    duration: Ints
    start: Ints
    changed_at: Ints
    reordered_at: Ints
    #: By customer.
    route_of: Ints
    position: Ints
    tried_at: Ints
    #: The two routes as an exchange would leave them.
    trial: Ints

    @staticmethod
    def of(fleet: Fleet) -> "Routes":
        size = len(fleet.demand)
        tables, vectors = np.zeros((4, size, size + 1), np.int64), np.zeros((8, size), np.int64)
        return Routes(*tables, *vectors, np.zeros((2, size + 1), np.int64))  # type: ignore[call-arg]


class Neighbourhood(NamedTuple):
    #: By customer, the customers that an exchange may put next to it.
    nearest: Ints
    #: A move is timed only if it adds less than this at usual times.
    margin: int
    #: Whether routes trade short segments, and not only their tails.
    segments: bool


@kernel
def descend(
    clock: Clock,
    fleet: Fleet,
    tour: Ints,
    bounds: Ints,
    settled: Ints,
    around: Neighbourhood,
    routes: Routes,
    timing: Timing,
    flag: Flag,
) -> int:
    """Improve the routes `tour[bounds[r]:bounds[r + 1]]` in place, and return their duration.

    `settled` gives each customer's neighbours in an earlier local optimum. Moves among routes that
    it already held are not tried again. A route may end up empty.
    """
    count = len(bounds) - 1
    for route in range(count):
        stops = routes.stops[route]
        routes.size[route] = append(stops, 1, tour, bounds[route], bounds[route + 1], False) + 1
        stops[routes.size[route] - 1] = 0
        routes.changed_at[route] = routes.reordered_at[route] = 0
        for at in range(1, routes.size[route] - 1):
            routes.tried_at[stops[at]] = 0
            if settled[stops[at], 0] != stops[at - 1] or settled[stops[at], 1] != stops[at + 1]:
                routes.changed_at[route] = 1
        _refresh(clock, fleet, routes, route)
    now: Any = np.int64(1)  # counts the moves
    swept = 0
    while swept < now <= MOST_MOVES and not is_raised(flag):
        swept = now
        for route in range(count):
            if routes.changed_at[route] > routes.reordered_at[route]:
                stops, start = routes.stops[route, : routes.size[route]], routes.start[route]
                routes.reordered_at[route] = now
                left = MOST_MOVES + 1 - now
                moves = reorder(clock, fleet, stops, start, around.margin, left, timing, flag)
                if moves:
                    routes.changed_at[route] = now = now + moves
                    _refresh(clock, fleet, routes, route)
        for one in tour:
            if is_raised(flag):
                break
            tried_at, routes.tried_at[one] = routes.tried_at[one], now
            for other in around.nearest[one]:
                a, b = routes.route_of[one], routes.route_of[other]
                is_new = a != b and max(routes.changed_at[a], routes.changed_at[b]) > tried_at
                if is_new and now <= MOST_MOVES and _link(clock, fleet, around, routes, one, other):
                    routes.changed_at[a] = routes.changed_at[b] = now = now + 1
    total = 0
    for route in range(count):
        stops, size = routes.stops[route], routes.size[route]
        bounds[route + 1] = append(tour, bounds[route], stops, 1, size - 1, False)
        total += routes.duration[route]
    return total


@kernel
def _refresh(clock: Clock, fleet: Fleet, routes: Routes, route: int) -> None:
    stops, load = routes.stops[route, : routes.size[route]], routes.load[route]
    for at in range(1, len(stops)):
        load[at] = load[at - 1] + fleet.demand[stops[at]]
        routes.route_of[stops[at]], routes.position[stops[at]] = route, at
    sum_usual(clock.usual, stops, routes.ahead[route], routes.behind[route])
    routes.duration[route], routes.start[route] = best_shift(clock, fleet, stops, fleet.horizon)


@helper
def _link(
    clock: Clock, fleet: Fleet, around: Neighbourhood, routes: Routes, one: int, other: int
) -> bool:
    """Apply the first exchange that gains, among those that join two customers."""
    a, b = routes.route_of[one], routes.route_of[other]
    i, j = routes.position[one], routes.position[other]
    end_a, end_b = routes.size[a] - 1, routes.size[b] - 1
    spare_a = fleet.capacity - routes.load[a, end_a]
    spare_b = fleet.capacity - routes.load[b, end_b]
    for move in range(14 if around.segments else 1):
        # Route a gives the positions from a0 to before a1, and takes those from b0 to before b1.
        if move == 0:  # the two tails
            a0, a1, b0, b1, flip_a, flip_b = i + 1, end_a, j, end_b, False, False
        elif move == 1:  # a tail and a head
            a0, a1, b0, b1, flip_a, flip_b = i + 1, end_a, 1, j + 1, True, True
        else:  # 1 or 2 customers, in place of the 0 to 2 that follow or precede the other
            given, taken = 1 + (move >> 1 & 1), (move - 2) >> 2
            a0, a1, flip_a, flip_b = i, i + given, move & 1 == 1, False
            b0, b1 = (j - taken, j) if flip_a else (j + 1, j + 1 + taken)
            if a1 > end_a or b0 < 1 or b1 > end_b:
                continue
        moved = routes.load[a, a1 - 1] - routes.load[a, a0 - 1]
        moved -= routes.load[b, b1 - 1] - routes.load[b, b0 - 1]
        if moved > spare_b or -moved > spare_a:
            continue
        detour = _detour(clock.usual, routes, a, a0, a1, b, b0, b1, flip_b)
        detour += _detour(clock.usual, routes, b, b0, b1, a, a0, a1, flip_a)
        if detour < around.margin:
            size_a = _spliced(routes, 0, a, a0, a1, b, b0, b1, flip_b)
            size_b = _spliced(routes, 1, b, b0, b1, a, a0, a1, flip_a)
            if _adopt(clock, fleet, routes, a, size_a, b, size_b):
                return True
    return False


@helper
def _detour(
    usual: Ints, routes: Routes, a: int, a0: int, a1: int, b: int, b0: int, b1: int, flip: bool
) -> int:
    """What route a gains in usual time when a segment of b replaces one of its own."""
    before, after = routes.stops[a, a0 - 1], routes.stops[a, a1]
    head, tail = routes.stops[b, b0], routes.stops[b, b1 - 1]
    if b0 == b1:
        added = usual[before, after]
    elif flip:
        added = usual[before, tail] + usual[head, after]
        added += routes.behind[b, b1 - 1] - routes.behind[b, b0]
    else:
        added = usual[before, head] + usual[tail, after]
        added += routes.ahead[b, b1 - 1] - routes.ahead[b, b0]
    return added - routes.ahead[a, a1] + routes.ahead[a, a0 - 1]  # type: ignore[no-any-return]


@helper
def _spliced(
    routes: Routes, line: int, a: int, a0: int, a1: int, b: int, b0: int, b1: int, flip: bool
) -> int:
    """Write that new route a in a line of `trial`, and return its size."""
    trial = routes.trial[line]
    size = append(trial, 0, routes.stops[a], 0, a0, False)
    size = append(trial, size, routes.stops[b], b0, b1, flip)
    return append(trial, size, routes.stops[a], a1, routes.size[a], False)


@helper
def _adopt(
    clock: Clock, fleet: Fleet, routes: Routes, a: int, size_a: int, b: int, size_b: int
) -> bool:
    """Let the two trial routes replace a and b if they take less time."""
    budget = routes.duration[a] + routes.duration[b] - 1
    for line, size in ((0, size_a), (1, size_b)):
        duration, _ = best_shift(
            clock, fleet, routes.trial[line, :size], min(budget, fleet.horizon)
        )
        if duration == NEVER:
            return False
        budget -= duration
    for line, route, size in ((0, a, size_a), (1, b, size_b)):
        routes.size[route] = append(routes.stops[route], 0, routes.trial[line], 0, size, False)
        _refresh(clock, fleet, routes, route)
    return True
