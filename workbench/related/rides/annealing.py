"""Ruin and recreate under simulated annealing. This search is ours, not the thesis's.

The removal of strings and the blinks in insertion follow Christiaens and Vanden Berghe, "Slack
induction by string removals for vehicle routing problems", 2020.
"""

import math

from workbench.core.arrays import Flag
from workbench.core.jit import is_raised, kernel
from workbench.related.rides.editing import (
    commit,
    cut_out,
    matching_cut,
    remember,
    rollback,
    swap_tails,
    to_pool,
)
from workbench.related.rides.insertion import insert
from workbench.related.rides.memory import (
    NEIGHBOURS,
    Routes,
    Space,
    below,
    other_vehicle,
    pasted,
    uniform,
)

_MOST_REMOVED, _LONGEST_STRING, _LONGEST_GAP = 20, 5, 3
# The chances of swapping two tails, of passing over a neighbour, and of overlooking a place.
_CROSSING, _SPARED, _BLINK = 0.35, 0.2, 0.05


@pasted
def _cross(space: Space, routes: Routes, seed: int) -> bool:
    """Swap the tail of the seed's route with another, leaving a gap to refill."""
    one = space.vehicle[seed]
    other, gap = other_vehicle(space, one), below(space, _LONGEST_GAP + 1)
    cut = max(space.position[seed] - 1 - below(space, gap + 1), 0)
    other_cut = matching_cut(space, routes[space.slot[one]], cut, routes[space.slot[other]], gap)
    return other_cut >= 0 and swap_tails(space, routes, one, cut, other, other_cut, gap)


@pasted
def _ruin(space: Space, routes: Routes) -> bool:
    """Remove strings of stops that are near a random one, in place and in time."""
    seed = 1 + below(space, 2 * space.requests)
    wanted = 2 + below(space, min(_MOST_REMOVED - 1, space.requests))
    longest = 1 + below(space, _LONGEST_STRING)
    crossing = space.vehicles > 1 and space.vehicle[seed] >= 0 and uniform(space) < _CROSSING
    if crossing and not _cross(space, routes, seed):
        return False
    once_a_route = uniform(space) < 0.5
    for rank in range(min(NEIGHBOURS, 2 * space.requests)):
        if space.pooled >= wanted:
            break
        node = space.near[seed, rank]
        vehicle = space.vehicle[node]
        if vehicle < 0 or (once_a_route and space.touched[vehicle]) or uniform(space) < _SPARED:
            continue
        route = routes[space.slot[vehicle]]
        at = min(space.position[node], route.end - 1)
        while at and route.node[at] != node:
            at -= 1
        if at:
            length = min(1 + below(space, longest), route.end - 1)
            first = min(max(at - below(space, length), 1), route.end - length)
            if not cut_out(space, routes, vehicle, first, first + length - 1):
                return False
    return True


@pasted
def _sort_pool(space: Space) -> None:
    """At random, by time in either direction, or with the longest or the remotest rides first."""
    rule = below(space, 7)
    for count in range(space.pooled):
        request = space.pool[count]
        delivery = space.partner[request]
        if rule == 0:
            key = space.early[request]
        elif rule == 1:
            key = -space.early[delivery]
        elif rule == 2:
            key = -space.travel[request, delivery]
        elif rule == 3:
            key = -space.travel[0, request] - space.travel[0, delivery]
        else:
            key = uniform(space)
        at = count
        while at and space.key[at - 1] > key:
            space.key[at], space.pool[at] = space.key[at - 1], space.pool[at - 1]
            at -= 1
        space.key[at], space.pool[at] = key, request


@pasted
def _recreate(space: Space, routes: Routes, limit: float, penalty: float) -> bool:
    """Empty the pool into the routes. Give up as soon as the plan cannot stay below the limit."""
    left = 0
    for at in range(space.pooled):
        request = space.pool[at]
        room = limit - space.cost - space.price * space.risk - penalty * left
        first = max(space.vehicle[request], 0)  # its old route soon gives a tight bound
        if not insert(space, routes, request, first, space.vehicles, min(room, penalty), _BLINK):
            if room <= penalty:
                return False
            space.pool[left] = request
            left += 1
    space.pooled = left
    return bool(space.cost + space.price * space.risk + penalty * left < limit)


@kernel
def anneal(
    space: Space, routes: Routes, steps: int, temperature: float, penalty: float, flag: Flag
) -> None:
    """Take so many steps. An unserved request costs the penalty."""
    for _ in range(steps):
        if is_raised(flag):
            return
        limit = space.cost + space.price * space.risk + penalty * space.unserved
        limit -= temperature * math.log(1 - uniform(space))
        if _ruin(space, routes):
            for at in range(space.unserved):
                to_pool(space, space.kept_pool[at])
            _sort_pool(space)
            if _recreate(space, routes, limit, penalty):
                commit(space, routes)
                remember(space, routes)
        rollback(space)
