"""The moves. Each may leave a route infeasible, which its cost then says.

Ruin and recreate takes strings of neighbouring customers out, and puts each back where it costs
least (Christiaens and Vanden Berghe 2020). On long routes it needs the exchange of two arcs.
Borrowing a route spreads what one plan has gained to its neighbours on the front.
"""

import numpy as np

from workbench.core.arrays import Indices, Point, Weights
from workbench.core.jit import copy, fill, helper
from workbench.labeling.network import NEVER
from workbench.network.local_search.archive import END
from workbench.network.local_search.draft import (
    OUT,
    TOP,
    WAITING,
    WORK,
    Aim,
    Day,
    Draft,
    below,
    chance,
    resize,
    touch,
)
from workbench.network.local_search.routes import cheapest_place, insert, schedule

_NEIGHBOURS, _EXCHANGE_TRIES = 10, 40
_COVERERS_TRIED = 8


@helper
def take_out(day: Day, draft: Draft, route: int, begin: int, end: int, spared: Point) -> None:
    """Remove the positions from `begin` up to `end`, but for those spared."""
    touch(draft, route)
    tour, size = draft.tours[route], begin - 1
    for at in range(begin, draft.size[route] + 1):
        if at < end and not spared[0] <= at < spared[1]:
            draft.route_of[tour[at]] = WAITING
        else:
            size += 1
            tour[size] = tour[at]
    resize(draft, route, size)
    schedule(day, draft, route)


@helper
def ruin(day: Day, draft: Draft, most: int) -> None:
    """Remove one string from each of the routes near a random customer."""
    customers = len(draft.route_of) - 1
    wanted, longest = 1 + below(draft, most), 1 + below(draft, most)
    for node in day.nearest[below(draft, len(day.nearest)), 1 + below(draft, customers)]:
        route = draft.route_of[node]
        if route == OUT and not day.required[node]:
            draft.route_of[node] = WAITING
            wanted -= chance(draft) < 0.5
        elif route >= 0 and draft.old_size[route] < 0:
            size, at = draft.size[route], draft.position[node]
            count = 1 + below(draft, min(longest, size))
            left_in = below(draft, size - count + 1) * (count > 1) * (chance(draft) < 0.5)
            span = count + left_in
            begin = min(max(at - below(draft, span), 1), size + 1 - span)
            gap = begin + 1 + below(draft, count - 1)
            take_out(day, draft, route, begin, begin + span, (gap, gap + left_in))
            wanted -= count
        if wanted <= 0:
            return


@helper
def borrow(day: Day, draft: Draft, stops: Indices) -> None:
    """Give a random customer the route that it has in another plan, if that differs."""
    node, begin, end = 1 + below(draft, len(draft.route_of) - 1), 0, 0
    while stops[end] != node and stops[end] != END:
        end += 1
        begin = begin if stops[end - 1] > 0 else end
    route, is_same = draft.route_of[node], True
    if stops[end] == END or route < 0:
        return
    end = begin
    while stops[end] > 0:
        is_same &= (
            draft.route_of[stops[end]] == route and draft.position[stops[end]] == end - begin + 1
        )
        end += 1
    draft.counts[WORK] += end
    if is_same and draft.size[route] == end - begin:
        return
    for at in range(begin - 1, end):  # first its own route, whole; then the borrowed stops
        other = route if at < begin else draft.route_of[stops[at]]
        if other >= 0:
            first = 1 if at < begin else draft.position[stops[at]]
            take_out(day, draft, other, first, len(stops) if at < begin else first + 1, (0, 0))
    copy(draft.tours[route, 1 : 1 + end - begin], stops[begin:])
    resize(draft, route, end - begin)
    draft.kind[route] = -stops[end]
    schedule(day, draft, route)


@helper
def line_up(day: Day, draft: Draft) -> int:
    """List those to insert, at random or by one rule of urgency. Return how many they are."""
    count, waiting, rule = 0, draft.waiting, below(draft, 2 * len(day.urgency))
    for node in range(1, len(draft.route_of)):
        if draft.route_of[node] >= 0:
            continue
        is_wanted = day.required[node] or (draft.route_of[node] == WAITING and not len(draft.near))
        draft.route_of[node] = OUT
        if is_wanted:
            at = below(draft, count + 1)
            waiting[count], waiting[at] = waiting[at], node
            count += 1
    for done in range(count if rule < len(day.urgency) else 0):
        node, at = waiting[done], done
        while at and day.urgency[rule, waiting[at - 1]] < day.urgency[rule, node]:
            waiting[at], at = waiting[at - 1], at - 1
        waiting[at] = node
    return count


@helper
def cover(day: Day, draft: Draft, radius: int, aim: Aim) -> None:
    """Bring each client within the radius, by the node that covers most for its detour."""
    clients = len(draft.near)
    measure_reach(day, draft)
    first, greed = below(draft, clients), 1.5 * chance(draft)
    for step in range(clients):
        client = (first + step) % clients
        if draft.near[client] <= radius:
            continue
        coverers, able = day.coverers[client], 0
        while able < len(coverers) and day.reach[coverers[able], client] <= radius:
            able += 1
        best, choice = np.inf, (0, -1, 0)
        for rank in range(min(able, _COVERERS_TRIED)):
            node = coverers[below(draft, able) if able > _COVERERS_TRIED else rank]
            extra, route, at = cheapest_place(day, draft, node, aim, np.inf, False)
            gain = 0
            for other in range(clients):
                gain += day.reach[node, other] <= radius < draft.near[other]
            score = (max(extra, 0) + 0.1) / gain**greed * (1 + 0.3 * chance(draft))
            if route >= 0 and score < best:
                best, choice = score, (node, route, at)
            draft.counts[WORK] += 30 + clients // 4
        if choice[1] >= 0:
            insert(day, draft, choice[0], choice[1], choice[2])
            _bring_near(day, draft, choice[0])


@helper
def measure_reach(day: Day, draft: Draft) -> None:
    fill(draft.near, NEVER)
    for route in range(draft.counts[TOP]):
        for node in draft.tours[route, 1 : draft.size[route] + 1]:
            _bring_near(day, draft, node)


@helper
def _bring_near(day: Day, draft: Draft, node: int) -> None:
    for client in range(len(draft.near)):
        draft.near[client] = min(draft.near[client], day.reach[node, client])
    draft.counts[WORK] += len(draft.near) // 4


@helper
def exchange(day: Day, draft: Draft, weights: Weights, allowance: float) -> bool:
    """Put a neighbour right after some customer, if that costs less than the allowance.

    Within a route the stops between them are reversed (2-opt); two routes swap tails (2-opt*).
    """
    customers, network = len(draft.route_of) - 1, day.network
    for _ in range(_EXCHANGE_TRIES):
        draft.counts[WORK] += 8
        a = 1 + below(draft, customers)
        b = day.nearest[
            below(draft, len(day.nearest)), a, below(draft, min(_NEIGHBOURS, customers))
        ]
        one, other, i, j = (
            draft.route_of[a],
            draft.route_of[b],
            draft.position[a],
            draft.position[b],
        )
        if min(one, other) < 0 or (one == other and abs(i - j) < 2):
            continue
        if one == other:
            shift = below(draft, 2)  # whether the arcs before them are exchanged, or those after
            i, j = min(i, j) - shift, max(i, j) - shift
        cut = j if one == other else j - 1
        a, b = draft.tours[one, i], draft.tours[other, j]
        after, loose = draft.tours[one, i + 1], draft.tours[other, 2 * cut + 1 - j]
        tail, head = (after, loose) if one == other else (loose, after)
        extra = 0.0
        for k in range(2):
            old = draft.arc[one, i, k] + draft.arc[other, cut, k]
            extra += weights[k] * (day.onward[a, b, k] + day.onward[tail, head, k] - old)
        if extra < allowance and draft.start[one, i] + network.travel[a, b] <= network.due[b]:
            _reconnect(draft, one, i, other, j)
            for route in (one, other):
                schedule(day, draft, route)
            return True
    return False


@helper
def _reconnect(draft: Draft, one: int, i: int, other: int, j: int) -> None:
    """Make position j of the other route follow position i of the one. Neither is touched yet."""
    touch(draft, one)
    touch(draft, other)
    if one == other:
        for step in range(j - i):
            draft.tours[one, i + 1 + step] = draft.old_tours[one, j - step]
        return
    gained, lost = draft.size[other] + 1 - j, draft.size[one] - i
    copy(draft.tours[one, i + 1 : i + 1 + gained], draft.old_tours[other, j:])
    copy(draft.tours[other, j : j + lost], draft.old_tours[one, i + 1 :])
    resize(draft, one, i + gained)
    resize(draft, other, j - 1 + lost)
