"""The thesis's local search, and the children that ELS and NSGA-II make with it."""

import math

from workbench.core.arrays import Flag, Floats
from workbench.core.jit import is_raised, kernel
from workbench.related.rides.editing import remember, restore, score, store
from workbench.related.rides.memory import CLONE_KEYS, Routes, Space, Tour, uniform
from workbench.related.rides.neighbourhoods import explore, mutate

_CHILDREN = 30
_MOST_REDRAWS = 20
_MOST_CLONES = 2
_LEAST_GAIN = 1e-3
_PATIENCE = 10


@kernel
def clone_key(space: Space, routes: Routes) -> int:
    total = 1000 * space.cost
    for vehicle in range(space.vehicles):
        route = routes[space.slot[vehicle]]
        if route.end > 1:
            total += float(route.node[1]) * route.node[route.end - 1]
            total += route.earliest[route.end // 2]
    return int(total % CLONE_KEYS)


@kernel
def is_new(space: Space, routes: Routes) -> bool:
    """Count the plan's key. False once it has been counted more than twice."""
    key = clone_key(space, routes)
    space.clones[key] = min(space.clones[key], _MOST_CLONES) + 1
    return bool(space.clones[key] <= _MOST_CLONES)


@kernel
def descend(space: Space, routes: Routes, flag: Flag) -> None:
    """Run random sets of neighbourhoods, and credit each with the fate of its set."""
    failures = 0
    for _ in range(1000):
        before, ran = score(space, space.cost, space.risk), 0
        for each in range(6):
            if uniform(space) < space.chance[each]:
                explore(space, routes, each)
                ran |= 1 << each
        success = before - score(space, space.cost, space.risk) >= _LEAST_GAIN
        for each in range(6):
            if ran >> each & 1:
                space.runs[each] += 1
                space.successes[each] += success
        failures = 0 if success else failures + 1
        if failures == _PATIENCE or is_raised(flag):
            break
    remember(space, routes)


@kernel
def generation(space: Space, routes: Routes, parent: Tour, heir: Tour, flag: Flag) -> None:
    """Write the best of the parent's children into `heir`, even if it is worse."""
    best = math.inf
    for _ in range(_CHILDREN):
        for redraws in range(_MOST_REDRAWS, -1, -1):
            restore(space, routes, parent)
            mutate(space, routes, 0.3)
            if redraws and space.clones[clone_key(space, routes)] > _MOST_CLONES:
                continue
            descend(space, routes, flag)
            if is_new(space, routes) or is_raised(flag):
                break
        if score(space, space.cost, space.risk) < best:
            best = score(space, space.cost, space.risk)
            store(space, routes, heir)
        if is_raised(flag):
            return


@kernel
def breed(
    space: Space,
    routes: Routes,
    parent: Tour,
    zone: Floats,
    tours: Tour,
    points: Floats,
    flag: Flag,
) -> int:
    """Walk from a mutant of the parent. Write the plans met in the zone, and return their number.

    A point is a cost and a risk. The zone is the parent's point and the point to beat in both.
    """
    restore(space, routes, parent)
    mutate(space, routes, 0.0)
    count = idle = 0
    last = -1.0
    for _ in range(100):
        idle += 1
        for each in range(6):
            cost, risk = space.cost, space.risk
            inside = (cost < zone[0] - 1e-7 or risk < zone[1] - 1e-7) and cost < zone[2]
            if inside and risk < zone[3] and cost != last and is_new(space, routes):
                store(space, routes, tours[count])
                points[count, 0], points[count, 1] = cost, risk
                count, idle = count + 1, 0
                if count == len(tours):
                    return count
            last = cost
            explore(space, routes, each)
        if idle >= _PATIENCE or is_raised(flag):
            break
    return count
