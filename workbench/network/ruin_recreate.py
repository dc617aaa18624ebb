"""Good plans without proof: take a few close customers out, put them back where they cost least.

A light form of the string removals of Christiaens and Vanden Berghe (2020). The plans only give
the exact methods a head start, and a stopped run something to show.
"""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Flag, Floats, Indices, Ints, Mask, Weights
from workbench.core.columns import PAD
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Rows
from workbench.core.jit import copy, helper, is_raised, kernel
from workbench.labeling.network import Network

_ROUNDS_PER_CUSTOMER = 40
_MOST_ROUNDS = 4000
_MOST_REMOVED = 12
_BLINK = 0.03  # the chance of overlooking a position


class Search(NamedTuple):
    network: Network
    arc_cost: Floats  # infinite for a missing arc
    is_optional: bool  # whether customers may be left out
    nearest: Ints  # [customer, rank]: the customers by closeness, itself first
    state: Ints  # of the random numbers
    start: Ints  # [route, position]: earliest start
    latest: Ints  # [route, position]: latest start
    load: Ints  # [route]
    waiting: Ints  # customers to insert


class Draft(NamedTuple):
    tours: Ints  # [route, position]: depot, customers, depot
    size: Ints  # customers in each route
    route_of: Ints  # -1 for a customer who is not served


@helper
def _random(search: Search) -> float:
    search.state[0] = search.state[0] * 48271 % 2147483647
    return search.state[0] / 2147483647  # type: ignore[no-any-return]


@helper
def _schedule(search: Search, draft: Draft, route: int) -> float:
    """Refresh a route's times and load. Return its cost, infinite if it is infeasible."""
    network, tour, last = search.network, draft.tours[route], draft.size[route] + 1
    start, latest = search.start[route], search.latest[route]
    start[0], latest[last], search.load[route] = 0, network.due[0], 0
    cost = 0.0
    if last == 1:
        return cost
    for at in range(1, last + 1):
        tail, head = tour[at - 1], tour[at]
        start[at] = max(start[at - 1] + network.travel[tail, head], network.ready[head])
        search.load[route] += network.use[tail, head]
        cost += search.arc_cost[tail, head] if start[at] <= network.due[head] else np.inf
    for at in range(last - 1, 0, -1):
        latest[at] = min(
            latest[at + 1] - network.travel[tour[at], tour[at + 1]], network.due[tour[at]]
        )
    return cost if search.load[route] <= network.capacity else np.inf


@helper
def _remove(draft: Draft, customer: int) -> None:
    route, kept = draft.route_of[customer], 1
    tour = draft.tours[route]
    for at in range(1, draft.size[route] + 2):
        if tour[at] != customer:
            tour[kept] = tour[at]
            kept += 1
    draft.size[route] -= 1
    draft.route_of[customer] = -1


@helper
def _ruin(search: Search, draft: Draft) -> None:
    """Take out a random customer's neighbours, each with the stops that follow it for a while."""
    customers = len(draft.route_of) - 1
    nearest = search.nearest[1 + int(_random(search) * customers)]
    wanted, go_on = 1 + int(_random(search) * _MOST_REMOVED), _random(search)
    for rank in range(customers):
        customer = nearest[rank]
        while wanted > 0 and customer != 0 and draft.route_of[customer] >= 0:
            tour, at = draft.tours[draft.route_of[customer]], 1
            while tour[at] != customer:
                at += 1
            _remove(draft, customer)
            wanted -= 1
            customer = tour[at] if _random(search) < go_on else 0


@helper
def _insert(search: Search, draft: Draft, customer: int, allowance: float) -> None:
    """Put the customer at the cheapest feasible position, if that costs less than `allowance`."""
    network, arc_cost = search.network, search.arc_cost
    best, best_route, best_at, tried_empty = allowance, -1, 0, False
    for route in range(len(draft.size)):
        is_empty, tour = draft.size[route] == 0, draft.tours[route]
        if (is_empty and tried_empty) or search.load[route] + network.use[
            0, customer
        ] > network.capacity:
            continue
        tried_empty = tried_empty or is_empty
        for at in range(draft.size[route] + 1):
            tail, head = tour[at], tour[at + 1]
            extra = arc_cost[tail, customer] + arc_cost[customer, head]
            extra -= 0.0 if is_empty else arc_cost[tail, head]
            if extra < best:
                time = max(
                    search.start[route, at] + network.travel[tail, customer],
                    network.ready[customer],
                )
                onward = time + network.travel[customer, head] <= search.latest[route, at + 1]
                if (
                    time <= network.due[customer]
                    and onward
                    and (is_empty or _random(search) > _BLINK)
                ):
                    best, best_route, best_at = extra, route, at + 1
    if best_route >= 0:
        tour = draft.tours[best_route]
        for at in range(draft.size[best_route] + 2, best_at, -1):
            tour[at] = tour[at - 1]
        tour[best_at] = customer
        draft.size[best_route] += 1
        draft.route_of[customer] = best_route
        _schedule(search, draft, best_route)


@helper
def _recreate(search: Search, draft: Draft, penalty: float) -> float:
    """Insert the unserved in random order. Return the cost, with a penalty for each left out."""
    count, total = 0, 0.0
    for route in range(len(draft.size)):
        _schedule(search, draft, route)
    for customer in range(1, len(draft.route_of)):
        if draft.route_of[customer] < 0:
            at = int(_random(search) * (count + 1))
            search.waiting[count] = search.waiting[at]
            search.waiting[at] = customer
            count += 1
    # Optional customers may pay only together, so some rounds take them at a loss.
    allowance = (
        penalty / len(draft.route_of) * _random(search) ** 8 if search.is_optional else np.inf
    )
    for at in range(count):
        _insert(search, draft, search.waiting[at], allowance)
        total += penalty * (draft.route_of[search.waiting[at]] < 0 and not search.is_optional)
    for route in range(len(draft.size)):
        total += _schedule(search, draft, route)
    return total


@helper
def _assign(target: Draft, source: Draft) -> None:
    copy(target.size, source.size)
    copy(target.route_of, source.route_of)
    for route in range(len(source.size)):
        for at in range(source.size[route] + 2):
            target.tours[route, at] = source.tours[route, at]


@kernel
def _anneal(
    search: Search,
    draft: Draft,
    current: Draft,
    best: Draft,
    rounds: int,
    penalty: float,
    stop: Flag,
) -> None:
    """Accept a draft that is worse than the current one by less than a falling allowance."""
    current_cost = best_cost = np.inf
    for turn in range(rounds):
        if is_raised(stop):
            return
        _assign(draft, current)
        _ruin(search, draft)
        cost = _recreate(search, draft, penalty)
        per_stop = (abs(current_cost) % penalty if current_cost < np.inf else 0.0) / len(
            draft.route_of
        )
        if cost < current_cost + per_stop * (1 - turn / rounds) * _random(search):
            _assign(current, draft)
            current_cost = cost
            if cost < best_cost:
                _assign(best, draft)
                best_cost = cost


def good_plans(
    network: Network,
    allowed: Mask,
    costs: Ints,
    weights: Weights,
    rows: Rows,
    work: int,
    deadline: Deadline,
) -> list[Indices]:
    """The routes of the best plan found for these weights, if any plan was found."""
    nodes, fleet, is_optional = len(allowed), rows.most_columns, not rows.required.any()
    arc_cost = np.where(allowed, np.tensordot(np.array(weights, float), costs, 1), np.inf)
    distance = arc_cost - np.where(allowed, arc_cost, 0).min(axis=0)  # without the profits
    distance = np.minimum(distance, distance.T)
    np.fill_diagonal(distance, -1)
    times = np.zeros((2, fleet, nodes + 2), np.int64)
    nearest = 1 + np.argsort(distance[:, 1:], kind="stable")
    search = Search(
        network,
        arc_cost,
        is_optional,
        nearest,
        np.array([2019]),
        times[0],
        times[1],
        np.zeros(fleet, np.int64),
        np.zeros(nodes, np.int64),
    )
    draft, current, best = (
        Draft(np.zeros((fleet, nodes + 2), np.int64), np.zeros(fleet, np.int64), np.full(nodes, -1))
        for _ in range(3)
    )
    penalty = 2 * nodes * float(np.abs(arc_cost[allowed]).max(initial=0)) + 1
    _anneal(
        search,
        draft,
        current,
        best,
        min(_ROUNDS_PER_CUSTOMER * nodes, _MOST_ROUNDS) + work // (50 * nodes),
        penalty,
        deadline.flag,
    )
    deadline.check()
    if (best.route_of[1:] < 0).any() and not is_optional:
        return []
    stops = np.arange(best.size.max(initial=0))
    routes = np.where(stops < best.size[:, None], best.tours[:, 1 + stops], PAD)
    return [routes[best.size > 0].astype(np.int32, order="C")]
