"""The precedence graph over requests, and the randomised construction that follows it."""

import math

import numpy as np

from workbench.core.arrays import Flag, Ints, Mask
from workbench.core.jit import are_equal, copy, is_raised, kernel
from workbench.related.rides.editing import adopt, commit, cut_out
from workbench.related.rides.evaluation import assess
from workbench.related.rides.insertion import cheapest_place, draft, list_places
from workbench.related.rides.memory import Route, Routes, Space, pasted, uniform, variable

MOST_UNDOS = 1000
_SHORTLIST = 10
_ACCEPTANCE = 0.8


@kernel
def find_openers(space: Space, trial: Route, opens: Mask) -> None:
    """For each pair of requests, whether one route can serve both and begin with the first."""
    for one in range(1, space.requests + 1):
        for other in range(1, space.requests + 1):
            trial.node[0], trial.node[1], trial.node[5], trial.end = 0, one, space.partner[0], 5
            for drop in range(2, 5):
                if one != other and not opens[one, other]:
                    trial.node[drop] = space.partner[one]
                    trial.node[3 if drop == 2 else 2] = other
                    trial.node[3 if drop == 4 else 4] = space.partner[other]
                    opens[one, other] = assess(space, trial, math.inf)


def levels_of(precedes: Mask) -> Ints:
    """The round in which each node is left without predecessors. Cycles lose their arcs."""
    arcs, levels = precedes.copy(), np.full(len(precedes), -1)
    while (levels < 0).any():
        free = (levels < 0) & ~arcs.any(axis=0)
        if free.any():
            levels[free], arcs[free] = levels.max() + 1, False
            continue
        walk = [int(np.argmin(levels))]
        while (before := int(np.argmax(arcs[:, walk[-1]]))) not in walk:
            walk.append(before)
        cycle = walk[walk.index(before) :]
        arcs[np.roll(cycle, -1), cycle] = False
    return levels


def rivals(apart: Mask) -> list[int]:
    """A large set of nodes that are pairwise apart, found greedily from each node."""
    largest: list[int] = []
    degrees = apart.sum(axis=0)
    for node in range(len(apart)):
        group, others = [node], apart[node].copy()
        while others.any() and len(group) + others.sum() > len(largest):
            group.append(int(np.argmax(degrees * others)))
            others &= apart[group[-1]]
        largest = max(largest, group, key=len)
    return sorted(largest)


@pasted
def _list_appendices(space: Space, routes: Routes, request: int) -> None:
    """The places after each route's last pickup, valued by the cost of the route they make."""
    space.places = 0
    for vehicle in range(space.vehicles):
        route, listed = routes[space.slot[vehicle]], space.places
        start = route.end - 1
        while start and route.mate[start] < start:
            start -= 1
        list_places(space, route, vehicle, request, start, route.end, math.inf, np.False_, 0.0)
        for place in range(listed, space.places):
            space.detour[place] += route.cost


@pasted
def _choose(space: Space, routes: Routes, request: int) -> int:
    """Walk down the cheapest feasible places until one is accepted; -1 if there is none."""
    chosen, seen = variable(-1), 0
    while seen < _SHORTLIST:
        place = cheapest_place(space)
        if place < 0:
            break
        space.detour[place] = math.inf
        draft(space, routes, request, place)
        if assess(space, routes[space.spare], math.inf):
            chosen, seen = place, seen + 1
            if uniform(space) < _ACCEPTANCE:
                break
    return int(chosen)


@kernel
def construct(space: Space, routes: Routes, order: Ints, choices: Ints, flag: Flag) -> bool:
    """Fill an empty plan with the requests in this order, undoing insertions at a dead end.

    `choices` is a stack of lines (depth, vehicle, first, second). The last line of each depth is
    the place in use, and the others are banned.
    """
    depth = height = undos = 0
    while depth < len(order):
        _list_appendices(space, routes, order[depth])
        tried = height
        while tried and choices[tried - 1, 0] == depth:
            tried -= 1
            for place in range(space.places):
                if are_equal(space.where[place], choices[tried, 1:]):  # type: ignore[arg-type]
                    space.detour[place] = math.inf
        place = _choose(space, routes, order[depth])
        if place >= 0:
            draft(space, routes, order[depth], place)
            adopt(space, routes, space.where[place, 0])
            choices[height, 0] = depth
            copy(choices[height, 1:], space.where[place])
            depth, height = depth + 1, height + 1
            continue
        if depth == 0 or undos == MOST_UNDOS or is_raised(flag):
            return False
        depth, height, undos = depth - 1, tried, undos + 1
        vehicle, at = choices[height - 1, 1], choices[height - 1, 2] + 1
        if not cut_out(space, routes, vehicle, at, at):
            return False
        space.pooled = 0
    commit(space, routes)
    return True
