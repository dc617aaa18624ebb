"""Where a request fits best.

Constant-time filters, from each route's extreme schedules, discard nearly every infeasible pair
of positions. They never discard a feasible one, since travel times obey the triangle inequality.
Only the best pair that is left gets the linear-time evaluation.
"""

import math

import numpy as np

from workbench.core.jit import helper, kernel
from workbench.related.rides.editing import adopt
from workbench.related.rides.evaluation import assess
from workbench.related.rides.memory import (
    MOST_PLACES,
    TOLERANCE,
    Route,
    Routes,
    Space,
    uniform,
    variable,
)


@helper
def _overruns(route: Route, first: int, second: int, delay: float) -> bool:
    """Whether the delay is too much for a link that spans both arcs."""
    for at in range(second + 1, route.end + 1):
        if route.mate[at] <= first and delay > route.room[at] + TOLERANCE:
            return True
    return False


@helper
def _note(space: Space, vehicle: int, first: int, second: int, detour: float) -> None:
    """List a place. In a full list it replaces the worst."""
    at = space.places
    if at < MOST_PLACES:
        space.places += 1
    else:
        at = 0
        for each in range(MOST_PLACES):
            if space.detour[each] > space.detour[at]:
                at = each
        if detour >= space.detour[at]:
            return
    space.detour[at] = detour
    space.where[at, 0], space.where[at, 1], space.where[at, 2] = vehicle, first, second


@kernel
def list_places(
    space: Space,
    route: Route,
    vehicle: int,
    pickup: int,
    start: int,
    stop: int,
    bound: float,
    tighten: bool | np.bool_,
    skip: float,
) -> float:
    """List the places that pass the filters with a detour below the bound, and return the bound.

    A place is the two positions after which the pickup and the delivery go, the first being in
    `range(start, stop)`. With `tighten`, each place lowers the bound. Once the list has a place,
    each further one is skipped with the probability `skip`.
    """
    delivery = space.partner[pickup]
    boarding, alighting = space.service[pickup], space.service[delivery]
    direct, span = space.travel[pickup, delivery], space.span[pickup] + TOLERANCE
    opens, closes = space.early[pickup], space.late[pickup] + TOLERANCE
    ready, due = space.early[delivery], space.late[delivery] + TOLERANCE
    most_load = space.capacity - space.change[pickup]
    while start < stop and route.latest[start + 1] + TOLERANCE < opens + boarding:
        start += 1
    for first in range(start, stop):
        if route.earliest[first] > closes:
            break
        inward = space.travel[pickup, route.node[first]]
        onward = space.travel[pickup, route.node[first + 1]]
        opening = inward + onward - route.leg[first]
        if opening >= bound or route.load[first] > most_load:
            continue
        time = max(opens, route.earliest[first] + route.dwell[first] + inward)
        latest = min(closes, route.latest[first + 1] + TOLERANCE - boarding - onward)
        if time > latest or opening + boarding > route.slack[first] + TOLERANCE:
            continue
        last_start = min(due, latest + span)
        # `time` and `ride` run to the departure from the stop before the delivery.
        time, ride, approach, leg = time + boarding, boarding, direct, onward
        for second in range(first, route.end):
            away = space.travel[delivery, route.node[second + 1]]
            arrival = time + approach
            if arrival > last_start or ride + approach > span:
                break
            closing = approach + away - leg
            detour, delay = opening + closing, opening + closing + boarding + alighting
            if (
                detour < bound
                and max(arrival, ready) + alighting + away <= route.latest[second + 1] + TOLERANCE
                and closing + alighting <= route.slack[second] + TOLERANCE
                and (delay <= route.slack[second] or not _overruns(route, first, second, delay))
                and not (space.places and uniform(space) < skip)
            ):
                _note(space, vehicle, first, second, detour)
                if tighten:
                    bound = detour
            time = max(time + leg, route.earliest[second + 1])
            if time > route.latest[second + 1] + TOLERANCE or route.load[second + 1] > most_load:
                break
            time += route.dwell[second + 1]
            ride += leg + route.dwell[second + 1]
            approach, leg = away, route.leg[second + 1]
    return bound


@kernel
def draft(space: Space, routes: Routes, pickup: int, place: int) -> None:
    """Write into the spare record the route that a listed place makes."""
    route, trial = routes[space.slot[space.where[place, 0]]], routes[space.spare]
    first, second = space.where[place, 1], space.where[place, 2]
    for at in range(route.end + 1):
        trial.node[at + (at > first) + (at > second)] = route.node[at]
    trial.node[first + 1], trial.node[second + 2] = pickup, space.partner[pickup]
    trial.end = route.end + 2


@helper
def cheapest_place(space: Space) -> int:
    """The listed place with the least detour; -1 if all are struck off with an infinite one."""
    best, least = variable(-1), math.inf
    for place in range(space.places):
        if space.detour[place] < least:
            best, least = place, space.detour[place]
    return int(best)


@helper
def _ordered_range(space: Space, route: Route, pickup: int) -> tuple[int, int]:
    """The positions after the pickups that precede this one, and before those that follow it."""
    start = 0
    for at in range(1, route.end):
        if route.mate[at] > at:
            if space.precedes[pickup, route.node[at]]:
                return start, at
            if space.precedes[route.node[at], pickup]:
                start = at
    return start, route.end


@kernel
def insert(
    space: Space, routes: Routes, pickup: int, vehicle: int, count: int, bound: float, skip: float
) -> bool:
    """Insert a request where cost + price * risk rises least, if that is by less than the bound.

    It may go to `count` vehicles, counted round from `vehicle`.
    """
    for tighten in (True, False):
        if tighten and space.price > 0:
            continue
        space.places, limit, seen_empty, each = 0, bound, False, vehicle
        for _ in range(count):
            route = routes[space.slot[each]]
            if route.end > 1 or not seen_empty:
                seen_empty |= route.end == 1
                start, stop = _ordered_range(space, route, pickup) if count == 1 else (0, route.end)
                limit = list_places(space, route, each, pickup, start, stop, limit, tighten, skip)
            each = each + 1 if each + 1 < space.vehicles else 0
        if not space.places:
            return False
        best = variable(-1)
        while True:
            place = cheapest_place(space)
            if place < 0 or space.detour[place] >= bound:
                break
            detour, space.detour[place] = space.detour[place], math.inf
            draft(space, routes, pickup, place)
            if space.price > 0:
                trial, risk = routes[space.spare], routes[space.slot[space.where[place, 0]]].risk
                if assess(space, trial, risk + (bound - detour) / space.price):
                    best, bound = place, detour + space.price * (trial.risk - risk)
            elif adopt(space, routes, space.where[place, 0]):
                return True
            elif tighten:  # the list lacks the runners-up
                break
        if best >= 0:
            draft(space, routes, pickup, best)
            return adopt(space, routes, space.where[best, 0])
    return False
