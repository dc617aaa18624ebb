"""Changes to the plan in hand, which are then committed or rolled back.

A route is never changed in place. Its successor is written into the spare record, and if that is
feasible the two records change roles, so neither a change nor a rollback copies anything.
"""

import math

from workbench.core.jit import helper, kernel
from workbench.related.rides.evaluation import assess, fits, mirror
from workbench.related.rides.memory import SHELVES, Route, Routes, Space, Tour, below, pasted


@kernel
def adopt(space: Space, routes: Routes, vehicle: int) -> bool:
    """Give the vehicle the nodes in the spare record, if they are feasible."""
    old = space.slot[vehicle]
    route = routes[space.spare]
    if not assess(space, route, math.inf):
        return False
    if space.robust:
        fits(space, route, 0.0)
    mirror(space, route)
    space.cost += route.cost - routes[old].cost
    space.risk += route.risk - routes[old].risk
    space.slot[vehicle] = space.spare
    if space.touched[vehicle]:
        space.spare = old
    else:
        space.spare, space.shadow[vehicle] = space.shadow[vehicle], old
        space.touched[vehicle] = True
    return True


@kernel
def commit(space: Space, routes: Routes) -> None:
    """Keep the changes. The requests in the pool stay unserved."""
    cost = risk = 0.0
    for vehicle in range(space.vehicles):
        route = routes[space.slot[vehicle]]
        cost += route.cost
        risk += route.risk
        if space.touched[vehicle]:
            space.touched[vehicle] = False
            for at in range(1, route.end):
                space.vehicle[route.node[at]], space.position[route.node[at]] = vehicle, at
    space.cost = space.kept_cost = cost
    space.risk = space.kept_risk = risk
    space.unserved = space.pooled
    for at in range(space.pooled):
        request = space.kept_pool[at] = space.pool[at]
        space.vehicle[request] = space.vehicle[space.partner[request]] = -1
    space.pooled = 0


@kernel
def rollback(space: Space) -> None:
    for vehicle in range(space.vehicles):
        if space.touched[vehicle]:
            space.touched[vehicle] = False
            space.slot[vehicle], space.shadow[vehicle] = space.shadow[vehicle], space.slot[vehicle]
    space.cost, space.risk, space.pooled = space.kept_cost, space.kept_risk, 0


@pasted
def to_pool(space: Space, request: int) -> None:
    space.pool[space.pooled] = request
    space.pooled += 1


@kernel
def cut_out(space: Space, routes: Routes, vehicle: int, first: int, last: int) -> bool:
    """Move to the pool the requests that have a stop from position `first` to `last`."""
    route, trial = routes[space.slot[vehicle]], routes[space.spare]
    count = 0
    for at in range(route.end + 1):
        mate = route.mate[at]
        if not (first <= at <= last or first <= mate <= last):
            trial.node[count] = route.node[at]
            count += 1
        elif at < mate:
            to_pool(space, route.node[at])
    trial.end = count - 1
    return adopt(space, routes, vehicle)


@kernel
def swap_tails(
    space: Space, routes: Routes, one: int, cut: int, other: int, other_cut: int, gap: int
) -> bool:
    """Swap what two unchanged routes do after their cuts, less the first `gap` stops.

    Requests that are split by a cut, or have a stop in a gap, go to the pool.
    """
    head, tail = routes[space.slot[one]], routes[space.slot[other]]
    for _ in range(2):
        trial, count = routes[space.spare], 1
        trial.node[0] = 0
        for at in range(1, min(cut + gap + 1, head.end)):
            if max(at, head.mate[at]) <= cut:
                trial.node[count] = head.node[at]
                count += 1
            elif at < head.mate[at]:
                to_pool(space, head.node[at])
        for at in range(other_cut + gap + 1, tail.end):
            if tail.mate[at] > other_cut + gap:
                trial.node[count] = tail.node[at]
                count += 1
        trial.node[count], trial.end = tail.node[tail.end], count
        if not adopt(space, routes, one):
            return False
        one, head, tail, cut, other_cut = other, tail, head, other_cut, cut
    return True


@helper
def matching_cut(space: Space, route: Route, cut: int, other: Route, gap: int) -> int:
    """A random cut of `other` whose times fit those around `cut`; -1 if there is none."""
    before, after = route.earliest[cut], route.latest[min(cut + gap + 1, route.end)]
    first, last = 0, other.end - 1
    while first <= last and other.latest[min(first + gap + 1, other.end)] < before:
        first += 1
    while first <= last and other.earliest[last] > after:
        last -= 1
    return first + below(space, last - first + 1) if first <= last else -1


@kernel
def store(space: Space, routes: Routes, tour: Tour) -> None:
    count = 0
    for vehicle in range(space.vehicles):
        route = routes[space.slot[vehicle]]
        for at in range(1, route.end):
            tour[count] = route.node[at]
            count += 1
        tour[count] = 0
        count += 1


@kernel
def restore(space: Space, routes: Routes, tour: Tour) -> None:
    """Take up a tour of feasible routes. The requests that it leaves out are unserved."""
    for request in range(1, space.requests + 1):
        space.vehicle[request] = -1
    read = 0
    for vehicle in range(space.vehicles):
        trial, count = routes[space.spare], 1
        while tour[read]:
            trial.node[count] = tour[read]
            space.vehicle[tour[read]] = vehicle
            count += 1
            read += 1
        read += 1
        trial.node[0], trial.node[count], trial.end = 0, space.partner[0], count
        adopt(space, routes, vehicle)
    space.pooled = 0
    for request in range(1, space.requests + 1):
        if space.vehicle[request] < 0:
            to_pool(space, request)
    commit(space, routes)


@helper
def score(space: Space, cost: float, risk: float) -> float:
    """The goal. Any plan within the limits beats any beyond them."""
    excess = max(risk - space.most_risk, 0.0) + max(cost - space.most_cost, 0.0) / (cost + 1)
    if excess > 0:
        return float(space.forbidden * (1 + excess))
    return float(cost - space.reward * math.expm1(-risk))


@kernel
def remember(space: Space, routes: Routes) -> None:
    """Record the committed plan if it is the best for the goal, or in its band of robustness."""
    if space.unserved:
        return
    value = score(space, space.cost, space.risk)
    if value < space.best_score:
        space.best_score = value
        store(space, routes, space.best)
    band = int(math.exp(-space.risk) * (SHELVES - 1))
    if space.robust and space.cost < space.shelf_cost[band]:
        space.shelf_cost[band] = space.cost
        store(space, routes, space.shelf[band])
