"""A plan that is being edited, with the times that make an insertion test O(1), and an undo."""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Bits, Floats, Indices, Ints, Mask, Words
from workbench.core.jit import copy, helper
from workbench.labeling.network import Network

OUT, WAITING = -1, -2  # in `Draft.route_of`: not served, and to be inserted if it pays
ROUTES, TOP, TOUCHED, WORK = range(4)
_BLINK = 0.01  # the chance of overlooking a place


class Day(NamedTuple):
    """What the search reads. Costs are whole numbers, and infinite for a missing arc."""

    network: Network
    onward: Floats  # [from, to, objective]
    inward: Floats  # [to, from, objective]: the same, for a scan along a route
    cheapest: Floats  # [from, objective]
    least_use: Ints  # no insertion of the node adds less to a load
    typical_use: float
    required: Mask
    nearest: Indices  # [by which cost, node, rank]: the customers by closeness, itself first
    urgency: Floats  # [rule, node]: the orders in which to insert
    reach: Ints  # [node, client]; no clients unless the second cost is a covering radius
    coverers: Ints  # [client, rank]: the nodes by their reach


class Aim(NamedTuple):
    """What an insertion is charged, and how many routes there may be."""

    first: float
    second: float
    overload: float
    fleet: int


class Draft(NamedTuple):
    tours: Words  # [route, position]: depot, customers, depot. Unsigned indices are faster
    size: Ints  # [route]: customers
    route_of: Ints
    position: Ints
    start: Ints  # [route, position]: the earliest start
    latest: Ints  # [route, position]: the latest start that keeps the rest on time
    load: Ints  # [route, position]
    arc: Floats  # [route, position, objective]: the cost of the arc that leaves it
    cost: Floats  # [route]: both costs, infinite if it is late; then its overload
    counts: Ints  # ROUTES in use, all below TOP; routes TOUCHED since the last `keep`; WORK
    touched: Ints
    old_tours: Words
    old_size: Ints  # -1 unless touched
    waiting: Ints
    absences: Floats  # [node]: how often it has found no place
    near: Ints  # [client]: the reach of the nearest visited node
    fine: Floats  # for a unit of overload, in typical detours
    dice: Bits


def empty_draft(nodes: int, fleet: int, clients: int, seed: int) -> Draft:
    def lines(kind: type, *more: int) -> np.ndarray:
        return np.zeros((fleet, nodes + 1, *more), kind)

    return Draft(
        tours=lines(np.uint32),
        size=np.zeros(fleet, np.int64),
        route_of=np.full(nodes, OUT),
        position=np.zeros(nodes, np.int64),
        start=lines(np.int64),
        latest=lines(np.int64),
        load=lines(np.int64),
        arc=lines(float, 2),
        cost=np.zeros((fleet, 3)),
        counts=np.zeros(4, np.int64),
        touched=np.zeros(fleet, np.int64),
        old_tours=lines(np.uint32),
        old_size=np.full(fleet, -1),
        waiting=np.zeros(nodes, np.int64),
        absences=np.zeros(nodes),
        near=np.zeros(clients, np.int64),
        fine=np.ones(1),
        dice=np.random.SeedSequence(seed).generate_state(1, np.uint64).astype(np.uint64),
    )


@helper
def chance(draft: Draft) -> float:
    """Uniform in [0, 1), from Knuth's 64-bit linear congruence."""
    draft.dice[0] = draft.dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(draft.dice[0] >> np.uint64(11))) * 2.0**-53


@helper
def below(draft: Draft, count: int) -> int:
    return int(chance(draft) * count)


@helper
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


@helper
def touch(draft: Draft, route: int) -> None:
    """Call before changing a route, so that `undo` can bring it back."""
    if draft.old_size[route] < 0:
        size = draft.old_size[route] = draft.size[route]
        copy(draft.old_tours[route, : size + 2], draft.tours[route])
        draft.touched[draft.counts[TOUCHED]] = route
        draft.counts[TOUCHED] += 1


@helper
def resize(draft: Draft, route: int, size: int) -> None:
    draft.counts[ROUTES] += int(size > 0) - int(draft.size[route] > 0)
    draft.size[route], draft.tours[route, size + 1] = size, 0
    draft.counts[TOP] = max(draft.counts[TOP], route + 1)


@helper
def keep(draft: Draft) -> None:
    for route in draft.touched[: draft.counts[TOUCHED]]:
        draft.old_size[route] = -1
    draft.counts[TOUCHED] = 0


@helper
def undo(day: Day, draft: Draft) -> None:
    for route in draft.touched[: draft.counts[TOUCHED]]:
        for node in draft.tours[route, 1 : draft.size[route] + 1]:
            draft.route_of[node] = OUT
    for route in draft.touched[: draft.counts[TOUCHED]]:
        resize(draft, route, draft.old_size[route])
        copy(draft.tours[route, : draft.size[route] + 1], draft.old_tours[route])
        schedule(day, draft, route)
    keep(draft)


@helper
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
                    if extra < best and chance(draft) > _BLINK:
                        best, best_route, best_at = extra, route, at + 1
    return best, best_route, best_at


@helper
def insert(day: Day, draft: Draft, node: int, route: int, at: int) -> None:
    touch(draft, route)
    resize(draft, route, draft.size[route] + 1)
    tour = draft.tours[route]
    for later in range(draft.size[route], at, -1):
        tour[later] = tour[later - 1]
    tour[at] = node
    schedule(day, draft, route)
