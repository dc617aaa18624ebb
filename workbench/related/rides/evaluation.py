"""Whether a route can be timed, and how robust it is, in linear time.

Firat and Woeginger, "Analysis of the dial-a-ride problem of Hunsaker and Savelsbergh", 2011. The
unknowns are the cumulated waiting times, which never decrease along a route.
"""

import math

from workbench.core.jit import helper, kernel
from workbench.related.rides.memory import TOLERANCE, TOP_LEVEL, Route, Space


@helper
def _lay_out(space: Space, route: Route) -> bool:
    """Loads, lengths and links, from the nodes. False if one of them alone breaks a limit."""
    cost = path = load = 0.0
    for at in range(route.end):
        node = route.node[at]
        load += space.change[node]
        if load > space.capacity:
            return False
        leg, dwell = space.travel[node, route.node[at + 1]], space.service[node]
        route.load[at], route.leg[at], route.dwell[at], route.path[at] = load, leg, dwell, path
        space.place[node] = at
        cost += leg
        path += dwell + leg
    route.cost, route.path[route.end] = cost, path
    space.place[route.node[route.end]] = route.end
    for at in range(route.end + 1):
        node = route.node[at]
        mate = space.place[space.partner[node]]
        room = space.span[node] - abs(route.path[mate] - route.path[at])
        if room < -TOLERANCE:
            return False
        route.mate[at], route.room[at] = mate, room
    return True


@helper
def _sweep(space: Space, route: Route, z: float, at: int, step: int) -> None:
    """Raise the bounds in `space.wait` to what the links demand, starting at one end.

    Positions that are forced to the same value form a block, kept in a union-find.
    """
    height = 0
    for _ in range(route.end + 1):
        wait, mate = space.wait[at], route.mate[at]
        if (at - mate) * step > 0:
            while space.head[mate] != mate:
                space.head[mate] = space.head[space.head[mate]]
                mate = space.head[mate]
            wait = max(wait, space.wait[mate] - route.room[at] + z * space.link_sigma[at])
        while height and space.wait[space.stack[height - 1]] <= wait:
            height -= 1
            space.head[space.stack[height]] = at
        space.head[at], space.stack[height], space.wait[at] = at, at, wait
        height += 1
        at += step


@kernel
def fits(space: Space, route: Route, z: float) -> bool:
    """Whether a schedule has margins of z standard deviations. If so, write the earliest."""
    wait = -math.inf
    for at in range(route.end + 1):
        node, margin = route.node[at], z * space.sigma[at]
        wait = max(wait, space.early[node] - route.path[at] + space.early_share * margin)
        if wait + route.path[at] > space.late[node] - margin + TOLERANCE:
            return False
        if route.room[at] < z * space.link_sigma[at] - TOLERANCE:
            return False
        space.wait[at] = wait
    _sweep(space, route, z, route.end, -1)
    wait = -math.inf
    for at in range(route.end + 1):
        wait = max(wait, space.wait[at])
        start = wait + route.path[at]
        if start > space.late[route.node[at]] - z * space.sigma[at] + TOLERANCE:
            return False
        route.earliest[at] = start
    return True


@kernel
def mirror(space: Space, route: Route) -> None:
    """The latest schedule of a feasible route, and the slack of its arcs."""
    for at in range(route.end + 1):
        space.wait[at] = route.path[at] - space.late[route.node[at]]
        route.slack[at] = route.room[0]
    _sweep(space, route, 0.0, 0, 1)
    wait = -math.inf
    for at in range(route.end, -1, -1):
        wait = max(wait, space.wait[at])
        route.latest[at] = route.path[at] - wait
    for at in range(1, route.end):
        room, arc = route.room[at], at
        while arc < route.mate[at]:
            route.slack[arc] = min(route.slack[arc], room)
            arc += 1


@helper
def _spread_out(space: Space, route: Route) -> None:
    """The standard deviation of the arrival at each position, and of each link."""
    variance = 0.0
    for at in range(route.end + 1):
        space.wait[at], space.sigma[at] = variance, math.sqrt(variance)
        variance += (space.spread * route.leg[at]) ** 2
    for at in range(route.end + 1):
        other = space.variance_sign * space.wait[route.mate[at]]
        space.link_sigma[at] = math.sqrt(abs(space.wait[at] + other))


@kernel
def assess(space: Space, route: Route, most_risk: float) -> bool:
    """Whether the nodes make a feasible route within this risk. If so, write its cost and risk.

    `route.earliest` is then the earliest schedule at the route's level of robustness.
    """
    route.risk = 0.0
    if not _lay_out(space, route):
        return False
    if not space.robust:
        return fits(space, route, 0.0)
    _spread_out(space, route)
    low = min(max(math.ceil((math.exp(-most_risk) - 0.5) * 1e4), 0), TOP_LEVEL)
    high, level = TOP_LEVEL + 1, low
    while True:
        if fits(space, route, space.quantile[level]):
            low = level
        elif level == low:
            return False
        else:
            high = level
        if high - low == 1:
            break
        level = TOP_LEVEL if high > TOP_LEVEL else (low + high) // 2
    if level != low:
        fits(space, route, space.quantile[low])
    if low < TOP_LEVEL:
        route.risk = -math.log(0.5 + low / 1e4)
    return True
