"""Reading routes off labels, and the cycles that ng-memories let through."""

import numpy as np

from workbench.core.arrays import Bits, Indices, Ints, Mask, Records
from workbench.core.columns import PAD
from workbench.core.jit import ONE, ZERO, add, has, helper, kernel, lowest_bit


def trace_routes(
    labels: Records, heads: Ints, tail_labels: Records | None = None, tails: Ints | None = None
) -> Indices:
    """The customers of each forward label in `heads`, then those of its backward label, if any.

    Backward label 0 is the depot, and adds nothing.
    """
    if tail_labels is None or tails is None:
        tail_labels, tails = labels, np.zeros(len(heads), np.int64)
    stops = labels["stops"][heads].astype(np.int64)
    routes = np.full(
        (len(heads), (stops + tail_labels["stops"][tails]).max(initial=0)), PAD, np.int32
    )
    _write_paths(labels["parent"], labels["node"], heads, stops - 1, -1, routes)
    _write_paths(tail_labels["parent"], tail_labels["node"], tails, stops, 1, routes)
    return routes


@kernel
def _write_paths(
    parent: Indices, node: Indices, ends: Ints, begin: Ints, step: int, routes: Indices
) -> None:
    for line in range(len(ends)):
        label, at = ends[line], begin[line]
        while label > 0:
            routes[line, at] = node[label]
            label, at = parent[label], at + step


@kernel
def sum_arcs(routes: Indices, arc_costs: Ints, totals: Ints) -> None:
    """Add the two costs of each route, from the depot and back, to `totals`."""
    for line in range(len(routes)):
        node = 0
        for at in range(routes.shape[1] + 1):
            to = max(routes[line, at], 0) if at < routes.shape[1] else 0
            totals[line, 0] += arc_costs[0, node, to]
            totals[line, 1] += arc_costs[1, node, to]
            if to == 0:
                break
            node = to


@kernel
def list_covered(routes: Indices, cover: Bits, first_row: int, rows: Indices) -> int:
    """Write the rows that each route covers, counted from `first_row`. Return the longest list."""
    longest = 0
    for line in range(len(routes)):
        count = 0
        for word in range(cover.shape[1]):
            covered = ZERO
            for at in range(routes.shape[1]):
                covered |= cover[max(routes[line, at], 0), word]
            while covered:
                rows[line, count] = first_row + 64 * word + lowest_bit(covered)
                covered &= covered - ONE
                count += 1
        longest = max(longest, count)
    return longest


@helper
def _last_visit(route: Indices, at: int) -> int:
    for before in range(at - 1, -1, -1):
        if route[before] == route[at]:
            return before
    return -1


@kernel
def forbid_cycles(routes: Indices, neighbours: Bits, longest: int) -> None:
    """Make each node on a cycle of at most `longest` arcs remember the node that it returns to."""
    for line in range(len(routes)):
        route = routes[line]
        for at in range(len(route)):
            before = _last_visit(route, at) if route[at] != PAD else -1
            if before >= 0 and at - before <= longest:
                for between in range(before + 1, at):
                    add(neighbours[route[between]], route[at])


@kernel
def mark_ng_routes(routes: Indices, neighbours: Bits, is_ng: Mask) -> None:
    """A route is an ng-route if each of its cycles has a node that forgets where it began."""
    for line in range(len(routes)):
        route = routes[line]
        is_ng[line] = True
        for at in range(len(route)):
            before = _last_visit(route, at) if route[at] != PAD else -1
            forgotten = before < 0
            for between in range(before + 1, at):
                forgotten = forgotten or not has(neighbours[route[between]], route[at])
            is_ng[line] = is_ng[line] and forgotten
