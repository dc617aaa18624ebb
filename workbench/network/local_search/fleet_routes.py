"""The routes of a fleet, each of which has a kind.

Windows are kept. Every other limit may be exceeded for a fine, counted in typical stops.
"""

from typing import Any

import numpy as np

from workbench.core.arrays import Point
from workbench.core.jit import helper
from workbench.labeling.network import NEVER
from workbench.network.fleets.fleet import (
    LATENESS,
    LONGEST_ROUTE,
    LONGEST_SHIFT,
    add_up,
    second_cost,
    timing,
)
from workbench.network.local_search.draft import (
    BLINK,
    ROUTES,
    TOP,
    TOUCHED,
    WORK,
    Aim,
    Day,
    Draft,
    below,
    chance,
    touch,
)

_LENGTH, _DURATION, _LATENESS = -3, -2, -1  # in `Draft.sums`
_LEAST_EXCESS = 0.3  # so that one step too many is not lost among a million
_SHUFFLES = 0.15  # the share of the rounds in which a route tries another kind


@helper
def _caps(fleet: Any, draft: Draft, kind: int) -> Point:
    """On length and on duration."""
    own, radius = fleet.kinds[kind], draft.radius[0]
    return (
        min(own["max_length"], radius if fleet.second == LONGEST_ROUTE else NEVER),
        min(own["max_duration"], radius if fleet.second == LONGEST_SHIFT else NEVER),
    )


@helper
def _excess(over: int, typical: float) -> float:
    return _LEAST_EXCESS + over / typical if over > 0 else 0.0


@helper
def _cost(fleet: Any, typical: Any, draft: Draft, route: int) -> None:
    """Set the route's costs, sums and times under its kind."""
    kind, tour, sums = draft.kind[route], draft.tours[route], draft.sums[route]
    last, caps, overload = draft.size[route] + 1, _caps(fleet, draft, kind), 0.0
    first, second, length = add_up(fleet, kind, tour, sums[:_LENGTH])
    is_on_time, duration, lateness = timing(fleet, kind, tour, 0, NEVER)
    if last == 1:
        first, second, length, is_on_time, duration = 0.0, 0.0, 0, True, 0
    sums[_LENGTH], sums[_DURATION], sums[_LATENESS] = length, duration, lateness
    for load in range(fleet.amounts.shape[1]):
        overload += _excess(sums[load] - fleet.capacity[kind, load], typical[load])
    overload += _excess(length - caps[0], typical[-2]) + _excess(duration - caps[1], typical[-1])
    draft.cost[route, 0], draft.cost[route, 2] = first if is_on_time else np.inf, overload
    draft.cost[route, 1] = second_cost(fleet, second, length, duration, lateness)
    travel, start, latest = fleet.travel[kind], draft.start[route], draft.latest[route]
    start[0], latest[last] = fleet.kinds[kind]["first_departure"], fleet.kinds[kind]["closes"]
    for at in range(1, last):
        start[at] = max(start[at - 1] + travel[tour[at - 1], tour[at]], fleet.ready[tour[at]])
        back = last - at
        latest[back] = min(
            latest[back + 1] - travel[tour[back], tour[back + 1]], fleet.due[tour[back]]
        )
    draft.counts[WORK] += 12 * last


@helper
def _count_free(fleet: Any, draft: Draft) -> None:
    for kind in range(len(draft.free)):
        draft.free[kind] = fleet.kinds[kind]["count"]
    for route in range(draft.counts[TOP]):
        draft.free[draft.kind[route]] -= draft.size[route] > 0


def schedule(day: Day, draft: Draft, route: int) -> None:
    tour = draft.tours[route]
    for at in range(draft.size[route] + 1):
        draft.route_of[tour[at + 1]], draft.position[tour[at + 1]] = route, at + 1
        for k in range(2):
            draft.arc[route, at, k] = day.onward[tour[at], tour[at + 1], k]
    _cost(day.fleet, day.typical, draft, route)


def totals(day: Day, draft: Draft) -> tuple[float, float, float]:
    """Both costs, and the overload. Too many of a kind make the first infinite."""
    fleet: Any = day.fleet
    first = second = overload = 0.0
    is_a_maximum = fleet.second in (LONGEST_ROUTE, LONGEST_SHIFT)
    for cost in draft.cost[: draft.counts[TOP]]:
        first, overload = first + cost[0], overload + cost[2]
        second = max(second, cost[1]) if is_a_maximum else second + cost[1]
    _count_free(fleet, draft)
    for free in draft.free:
        first = np.inf if free < 0 else first
    return first, second, overload


@helper
def _best_position(
    day: Day, draft: Draft, node: int, aim: Aim, route: int, kind: int, best: float
) -> tuple[float, int]:
    """What an insertion into one route costs, and where; position 0 if none is below `best`."""
    fleet: Any = day.fleet
    size, tour, sums = draft.size[route], draft.tours[route], draft.sums[route]
    costs, travel, length = fleet.costs[kind], fleet.travel[kind], fleet.length[kind]
    caps, typical, best_at, fine = _caps(fleet, draft, kind), day.typical, 0, 0.0
    for load in range(fleet.amounts.shape[1]):
        over = sums[load] - fleet.capacity[kind, load]
        fine += _excess(over + fleet.amounts[node, load], typical[load])
        fine -= _excess(over, typical[load])
    if fine > 0 and aim.overload * fine >= best:
        return best, 0
    needs_timing = fleet.second == LATENESS or caps[1] < NEVER or not size
    draft.counts[WORK] += 4 + 2 * size
    for at in range(size + 1):
        tail, head = tour[at], tour[at + 1]
        first = costs[tail, node, 0] + costs[node, head, 0] - (costs[tail, head, 0] if size else 0)
        second = costs[tail, node, 1] + costs[node, head, 1] - (costs[tail, head, 1] if size else 0)
        extra = aim.first * first + aim.second * second + aim.overload * fine
        if not (extra < best and first > -np.inf):
            continue
        time = max(draft.start[route, at] + travel[tail, node], fleet.ready[node])
        if size and time > min(fleet.due[node], draft.latest[route, at + 1] - travel[node, head]):
            continue
        over = sums[_LENGTH] - caps[0]
        longer = length[tail, node] + length[node, head] - (length[tail, head] if size else 0)
        extra += aim.overload * (_excess(over + longer, typical[-2]) - _excess(over, typical[-2]))
        own_lateness = aim.second * max(time - fleet.promised[node], 0) if size else 0.0
        if needs_timing and extra + own_lateness < best:
            is_on_time, duration, lateness = timing(fleet, kind, tour, node, at + 1)
            over = _excess(duration - caps[1], typical[-1])
            extra += aim.overload * (over - _excess(sums[_DURATION] - caps[1], typical[-1]))
            extra += aim.second * (lateness - sums[_LATENESS]) if is_on_time else np.inf
            draft.counts[WORK] += 4 * size
        elif needs_timing:
            continue
        if extra < best and chance(draft) > BLINK:
            best, best_at = extra, at + 1
    return best, best_at


def cheapest_place(
    day: Day, draft: Draft, node: int, aim: Aim, best: float, alone: bool
) -> tuple[float, int, int]:
    """As for one kind. An empty route gets its best kind; if `alone`, one drawn at random."""
    best_route, best_at, may_open = -1, 0, draft.counts[ROUTES] < aim.fleet
    kinds, alone = len(draft.free), alone and may_open
    drawn = below(draft, kinds)
    _count_free(day.fleet, draft)
    for route in range(min(draft.counts[TOP] + 1, len(draft.size))):
        size = draft.size[route]
        if alone if size else not may_open:
            continue
        may_open &= size > 0
        for step in range(1 if size else kinds):
            kind = draft.kind[route] if size else (drawn + step) % kinds
            if size or (draft.free[kind] > 0 and not (alone and best_at)):
                best, at = _best_position(day, draft, node, aim, route, kind, best)
                if at:
                    best_route, best_at, draft.kind[route] = route, at, kind
    return best, best_route, best_at


def shuffle_kinds(day: Day, draft: Draft, aim: Aim) -> None:
    """Now and then give a ruined route another kind, from another route if none is free."""
    if len(draft.free) < 2 or not draft.counts[TOUCHED] or chance(draft) > _SHUFFLES:
        return
    route = other = draft.touched[below(draft, draft.counts[TOUCHED])]
    kind = below(draft, len(draft.free))
    _count_free(day.fleet, draft)
    if draft.free[kind] <= 0:
        other = below(draft, draft.counts[TOP])
        kind = draft.kind[other]
    if draft.size[route] and draft.size[other]:
        touch(draft, other)
        draft.kind[other] = draft.kind[route]
        draft.kind[route] = kind
        for each in (route, other):
            _cost(day.fleet, day.typical, draft, each)


def choose_kinds(day: Day, draft: Draft, aim: Aim) -> None:
    """Give each changed route the free kind that suits it best."""
    kinds = len(draft.free)
    _count_free(day.fleet, draft)
    for route in draft.touched[: draft.counts[TOUCHED] * (kinds > 1)]:
        cost, own = draft.cost[route], draft.kind[route]
        best, least = own, aim.first * cost[0] + aim.second * cost[1] + aim.overload * cost[2]
        for kind in range((kinds + 1) * (draft.size[route] > 0)):
            draft.kind[route] = kind if kind < kinds else best  # the last turn restores the best
            if kind == kinds or (kind != own and draft.free[kind] > 0):
                _cost(day.fleet, day.typical, draft, route)
                value = aim.first * cost[0] + aim.second * cost[1] + aim.overload * cost[2]
                if kind < kinds and value < least:
                    best, least = kind, value
        draft.free[own] += 1
        draft.free[best] -= 1
