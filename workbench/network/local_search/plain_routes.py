"""The routes of one kind of vehicle, with the times that make an insertion test O(1)."""

import numpy as np

from workbench.network.local_search.draft import BLINK, ROUTES, TOP, WORK, Aim, Day, Draft, chance


def schedule(day: Day, draft: Draft, route: int) -> None:
    """Bring all that follows from a route's tour up to date."""
    network, tour, last = day.network, draft.tours[route], draft.size[route] + 1
    start, latest, arc = draft.start[route], draft.latest[route], draft.arc[route]
    time, load, first, second, is_late = 0, 0, 0.0, 0.0, False
    for at in range(1, last + 1):
        tail, head = tour[at - 1], tour[at]
        time = max(time + network.travel[tail, head], network.ready[head])
        load += network.use[tail, head]
        is_late |= time > network.due[head]
        arc[at - 1, 0], arc[at - 1, 1] = day.onward[tail, head, 0], day.onward[tail, head, 1]
        first, second = first + arc[at - 1, 0], second + arc[at - 1, 1]
        start[at], draft.load[route, at] = time, load
        draft.route_of[head], draft.position[head] = route, at
    latest[last] = time = network.due[0]
    for at in range(last - 1, 0, -1):
        latest[at] = time = min(
            time - network.travel[tour[at], tour[at + 1]], network.due[tour[at]]
        )
    draft.cost[route, 0], draft.cost[route, 1] = np.inf if is_late else first, second
    draft.cost[route, 2] = max(load - network.capacity, 0)
    draft.counts[WORK] += 4 * last


def cheapest_place(
    day: Day, draft: Draft, node: int, aim: Aim, best: float, alone: bool
) -> tuple[float, int, int]:
    """What an insertion costs, its route and its position; route -1 if none is below `best`."""
    network, inward, onward = day.network, day.inward[node], day.onward[node]
    best_route, best_at, may_open = -1, 0, draft.counts[ROUTES] < aim.fleet
    ready, due, alone = network.ready[node], network.due[node], alone and may_open
    for route in range(min(draft.counts[TOP] + 1, len(draft.size))):
        size, tour, arc = draft.size[route], draft.tours[route], draft.arc[route]
        free = max(network.capacity - draft.load[route, size + 1], 0)
        least_fine = aim.overload * max(day.least_use[node] - free, 0)
        if (least_fine > 0 and least_fine >= best) or (alone if size else not may_open):
            continue
        may_open &= size > 0
        draft.counts[WORK] += 2 + size
        head = tour[0]
        for at in range(size + 1):
            tail, head = head, tour[np.uint64(at + 1)]
            extra = aim.first * (inward[tail, 0] + onward[head, 0] - arc[at, 0])
            extra += aim.second * (inward[tail, 1] + onward[head, 1] - arc[at, 1])
            if extra + least_fine < best:
                time = max(draft.start[route, at] + network.travel[tail, node], ready)
                latest = draft.latest[route, at + 1] if size else network.due[0]
                if time <= min(due, latest - network.travel[node, head]):
                    use = network.use[tail, node] + network.use[node, head]
                    extra += aim.overload * max(use - network.use[tail, head] - free, 0)
                    if extra < best and chance(draft) > BLINK:
                        best, best_route, best_at = extra, route, at + 1
    return best, best_route, best_at


def totals(day: Day, draft: Draft) -> tuple[float, float, float]:
    """Both costs, and the overload."""
    first = second = overload = 0.0
    for cost in draft.cost[: draft.counts[TOP]]:
        first, second, overload = first + cost[0], second + cost[1], overload + cost[2]
    for near in draft.near:
        second = max(second, near)
    return first, second, overload
