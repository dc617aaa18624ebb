"""The thesis's six neighbourhoods and its two mutations.

Each neighbourhood starts from a committed plan and ends with one.
"""

import math

from workbench.core.jit import helper, kernel
from workbench.related.rides.editing import (
    adopt,
    commit,
    cut_out,
    matching_cut,
    rollback,
    score,
    swap_tails,
)
from workbench.related.rides.insertion import insert
from workbench.related.rides.memory import (
    TOLERANCE,
    Route,
    Routes,
    Space,
    below,
    other_vehicle,
    pasted,
    uniform,
    variable,
)

_OTHER_ORDERS = ((0, 2, 1), (1, 0, 2), (1, 2, 0), (2, 0, 1), (2, 1, 0))
_WORST = 5
_RANDOMISED_SKIP = 0.5


@kernel
def _settle(space: Space, routes: Routes, feasible: bool) -> bool:
    """Commit the changes if they improve the score or, with `pareto`, either criterion."""
    if space.pareto:
        kept = space.cost < space.kept_cost - TOLERANCE or space.risk < space.kept_risk - TOLERANCE
    else:
        old = score(space, space.kept_cost, space.kept_risk)
        kept = score(space, space.cost, space.risk) < old - TOLERANCE * (1 + 1e-4 * old)
    if feasible and kept:
        space.pooled = 0
        commit(space, routes)
        return True
    rollback(space)
    return False


@helper
def _saving(space: Space) -> float:
    """What the removals have saved. No detour is too long if they have also lowered the risk."""
    return math.inf if space.risk < space.kept_risk - TOLERANCE else space.kept_cost - space.cost


@pasted
def _move(space: Space, routes: Routes, request: int, target: int) -> bool:
    at = space.position[request]
    done = cut_out(space, routes, space.vehicle[request], at, at)
    done = done and insert(space, routes, request, target, variable(1), _saving(space), 0.0)
    return _settle(space, routes, done)


@helper
def _is_promising(space: Space, route: Route, at: int, order: tuple[int, int, int]) -> bool:
    """Whether reordering the three stops from `at` keeps rides and windows, and may pay."""
    node = route.node[at - 1]
    time, change = space.early[node], 0.0
    for step in range(4):
        source = at + (order[step] if step < 3 else 3)
        for later in range(step + 1, 3):
            if route.mate[source] == at + order[later] < source:
                return False
        leg = space.travel[node, route.node[source]]
        time = max(time + space.service[node] + leg, space.early[route.node[source]])
        node, change = route.node[source], change + leg - route.leg[at - 1 + step]
        if time > space.late[node] + TOLERANCE:
            return False
    return bool(change < -TOLERANCE or route.risk > 0)


@pasted
def _r_4_opt(space: Space, routes: Routes) -> None:
    """Reorder the three stops within each run of four arcs."""
    for vehicle in range(space.vehicles):
        for at in range(1, routes[space.slot[vehicle]].end - 2):
            for order in _OTHER_ORDERS:
                route, trial = routes[space.slot[vehicle]], routes[space.spare]
                if _is_promising(space, route, at, order):
                    trial.end = route.end
                    for each in range(route.end + 1):
                        trial.node[each] = route.node[each]
                    for step in range(3):
                        trial.node[at + step] = route.node[at + order[step]]
                    if _settle(space, routes, adopt(space, routes, vehicle)):
                        break


@pasted
def _cut_and_paste(space: Space, routes: Routes) -> bool:
    """Swap two tails and reinsert the requests that the cuts split. Nothing is committed."""
    one = below(space, space.vehicles)
    other, gap = other_vehicle(space, one), variable(0)
    route = routes[space.slot[one]]
    cut = below(space, route.end)
    other_cut = matching_cut(space, route, cut, routes[space.slot[other]], gap)
    if one == other or other_cut < 0:
        return False
    if not swap_tails(space, routes, one, cut, other, other_cut, gap):
        return False
    while space.pooled:
        at = below(space, space.pooled)
        request = space.pool[at]
        space.pooled -= 1
        space.pool[at] = space.pool[space.pooled]
        if uniform(space) < 0.5:
            one, other = other, one
        if not (
            insert(space, routes, request, one, variable(1), math.inf, 0.0)
            or insert(space, routes, request, other, variable(1), math.inf, 0.0)
        ):
            return False
    return True


@helper
def _detour(space: Space, route: Route, pickup: int) -> float:
    """What the route would save without the request at this position."""
    delivery = route.mate[pickup]
    before, after = route.node[pickup - 1], route.node[delivery + 1]
    saved = route.leg[pickup - 1] + route.leg[pickup] + route.leg[delivery]
    if delivery == pickup + 1:
        return float(saved - space.travel[before, after])
    saved += route.leg[delivery - 1] - space.travel[before, route.node[pickup + 1]]
    return float(saved - space.travel[route.node[delivery - 1], after])


@pasted
def _worst_ejection(space: Space, routes: Routes) -> None:
    """Offer one of the requests with the longest detours to the other routes, in random order."""
    for request in range(1, space.requests + 1):
        route = routes[space.slot[space.vehicle[request]]]
        space.key[request] = _detour(space, route, space.position[request])
    worst = variable(1)
    for _ in range(1 + below(space, min(_WORST, space.requests))):
        for request in range(1, space.requests + 1):
            if space.key[request] > space.key[worst]:
                worst = request
        space.key[worst] = -math.inf
    for vehicle in range(space.vehicles):
        at = below(space, vehicle + 1)
        space.key[vehicle] = space.key[at]
        space.key[at] = vehicle
    for at in range(space.vehicles):
        target = int(space.key[at])
        if target != space.vehicle[worst] and _move(space, routes, worst, target):
            return


@pasted
def _relocate(space: Space, routes: Routes) -> None:
    """Go round a random route, offering each request to a random other one."""
    vehicle = below(space, space.vehicles)
    route = routes[space.slot[vehicle]]
    stops = route.end - 1
    start = below(space, stops)
    for step in range(stops):
        space.key[step] = route.node[1 + (start + step) % stops]
    for step in range(stops):
        if space.key[step] <= space.requests:
            _move(space, routes, int(space.key[step]), other_vehicle(space, vehicle))


@pasted
def _two_opt_star(space: Space, routes: Routes) -> None:
    """Swap the tails of two random routes where both vehicles are empty."""
    one = below(space, space.vehicles)
    other, gap = other_vehicle(space, one), variable(0)
    route, second = routes[space.slot[one]], routes[space.slot[other]]
    for cut in range(route.end if one != other else 0):
        for other_cut in range(second.end if route.load[cut] == 0 else 0):
            there = space.travel[route.node[cut], second.node[other_cut + 1]]
            back = space.travel[second.node[other_cut], route.node[cut + 1]]
            change = there + back - route.leg[cut] - second.leg[other_cut]
            if (
                second.load[other_cut] == 0
                and (change < -TOLERANCE or route.risk + second.risk > 0)
                and route.earliest[cut] + there <= second.latest[other_cut + 1] + TOLERANCE
                and second.earliest[other_cut] + back <= route.latest[cut + 1] + TOLERANCE
            ):
                done = swap_tails(space, routes, one, cut, other, other_cut, gap)
                # A request that needs no seat may ride on an empty vehicle.
                if _settle(space, routes, done and not space.pooled):
                    return


@pasted
def _exchange(space: Space, routes: Routes) -> None:
    """Let two random requests take each other's positions."""
    one, other = 1 + below(space, space.requests), 1 + below(space, space.requests)
    done = one != other
    for side in range(1 if space.vehicle[one] == space.vehicle[other] else 2):
        vehicle = space.vehicle[other if side else one]
        route, trial = routes[space.slot[vehicle]], routes[space.spare]
        trial.end = route.end
        for at in range(route.end + 1):
            node = route.node[at]
            request = node if route.mate[at] > at else space.partner[node]
            shift = other - one if request == one else one - other if request == other else 0
            trial.node[at] = node + shift
        done = done and adopt(space, routes, vehicle)
    _settle(space, routes, done)


@kernel
def explore(space: Space, routes: Routes, neighbourhood: int) -> None:
    if neighbourhood == 0:
        _r_4_opt(space, routes)
    elif neighbourhood == 1:
        _settle(space, routes, _cut_and_paste(space, routes))
    elif neighbourhood == 2:
        _worst_ejection(space, routes)
    elif neighbourhood == 3:
        _relocate(space, routes)
    elif neighbourhood == 4:
        _two_opt_star(space, routes)
    else:
        _exchange(space, routes)


@kernel
def mutate(space: Space, routes: Routes, share_of_tails: float) -> None:
    """Cut and paste, or move a random request to another route, whatever that costs.

    A draw that is infeasible is drawn again, up to 50 times.
    """
    by_tails = uniform(space) < share_of_tails
    price, space.price = space.price, 0.0
    for _ in range(50):
        if by_tails:
            done = _cut_and_paste(space, routes)
        else:
            request = 1 + below(space, space.requests)
            vehicle, at = space.vehicle[request], space.position[request]
            target = other_vehicle(space, vehicle)
            done = cut_out(space, routes, vehicle, at, at)
            done = done and insert(
                space, routes, request, target, variable(1), math.inf, _RANDOMISED_SKIP
            )
        if done:
            space.pooled = 0
            commit(space, routes)
            break
        rollback(space)
    space.price = price
