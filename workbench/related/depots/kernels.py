"""Shortest paths on the acyclic network, and the assignment problem.

Arcs come sorted by head. Trips are numbered in an order of travel, and the number after the last
stands for the depot, so a table has one more entry for each depot than there are trips.
"""

import numpy as np

from workbench.core.arrays import Flag, Floats, Indices, Mask
from workbench.core.jit import DONE, FULL, STOPPED, is_raised, kernel


@kernel
def sweep(
    depot: Indices, tail: Indices, head: Indices, price: Floats, reach: Floats, arc: Indices
) -> None:
    """Fill in `reach[k, j]`, the least price from depot k to j, and the `arc` that ends that path.

    Given the arcs reversed, last first, it finds the paths from j back to the depot.
    """
    home = reach.shape[1] - 1
    for at in range(len(price)):
        k, i, j = depot[at], tail[at], head[at]
        total = price[at] if i == home else reach[k, i] + price[at]
        if total < reach[k, j]:
            reach[k, j], arc[k, j] = total, at


@kernel
def limited_sweep(
    depot: Indices,
    tail: Indices,
    head: Indices,
    price: Floats,
    steps: Indices,
    reach: Floats,
    arc: Indices,
) -> None:
    """As `sweep`, with a last axis for the sum of the `steps` along the path."""
    home = reach.shape[1] - 1
    for at in range(len(price)):
        k, i, j = depot[at], tail[at], head[at]
        for used in range(reach.shape[2] - steps[at]):
            before = (np.inf if used else 0.0) if i == home else reach[k, i, used]
            if before + price[at] < reach[k, j, used + steps[at]]:
                reach[k, j, used + steps[at]] = before + price[at]
                arc[k, j, used + steps[at]] = at


@kernel
def trace_paths(
    candidates: Indices,
    tail: Indices,
    head: Indices,
    into: Indices,
    out_of: Indices,
    room: Indices,
    paths: Indices,
) -> int:
    """Write the arcs of the best path through each (depot, trip), and return how many paths.

    A path uses up one of the `room` of each of its trips. It is passed over if the candidate trip
    is already on a path of its depot, or if most of its trips have no room left.
    """
    home, found = into.shape[1] - 1, 0
    for candidate in range(len(candidates)):
        k, trip = candidates[candidate, 0], candidates[candidate, 1]
        if found == len(paths) or room[k + 1, trip] == 0:
            continue
        path, length, node = paths[found], 0, trip
        while node != home:
            path[length], node, length = into[k, node], tail[into[k, node]], length + 1
        for at in range(length // 2):
            path[at], path[length - 1 - at] = path[length - 1 - at], path[at]
        node, crowded = trip, 0
        while node != home:
            path[length], node, length = out_of[k, node], head[out_of[k, node]], length + 1
        for at in range(length - 1):
            crowded += room[0, head[path[at]]] <= 0
        if 2 * crowded > length - 1:
            for at in range(length):
                path[at] = -1
            continue
        for at in range(length - 1):
            room[0, head[path[at]]] -= 1
            room[k + 1, head[path[at]]] = 0
        found += 1
    return found


@kernel
def assign(
    costs: Floats,
    row_duals: Floats,
    column_duals: Floats,
    row_of: Indices,
    distance: Floats,
    previous: Indices,
    is_reached: Mask,
    flag: Flag,
) -> int:
    """Give each row its own column at least cost, by shortest augmenting paths.

    The duals start at 0 and `row_of` at -1. FULL means that no assignment has a finite cost.
    """
    columns = costs.shape[1]
    for new in range(len(costs)):
        if is_raised(flag):
            return STOPPED
        for column in range(columns):
            distance[column], is_reached[column] = np.inf, False
        row, last, least = new, -1, 0.0
        while row >= 0:
            base, nearest, least = least - row_duals[row], -1, np.inf
            for column in range(columns):
                if not is_reached[column]:
                    length = base + costs[row, column] - column_duals[column]
                    if length < distance[column]:
                        distance[column], previous[column] = length, last
                    if distance[column] < least or (
                        distance[column] == least and row_of[column] < 0
                    ):
                        nearest, least = column, distance[column]
            if least == np.inf:
                return FULL
            is_reached[nearest], last, row = True, nearest, row_of[nearest]
        row_duals[new] += least
        for column in range(columns):
            if is_reached[column] and column != last:
                row_duals[row_of[column]] += least - distance[column]
                column_duals[column] -= least - distance[column]
        while last >= 0:
            row_of[last] = new if previous[last] < 0 else row_of[previous[last]]
            last = previous[last]
    return DONE
