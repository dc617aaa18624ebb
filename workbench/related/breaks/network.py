"""The road graph as kernels read it: the time of each arc at each minute, and fastest paths."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from workbench.core.arrays import Floats, Indices, Ints
from workbench.core.jit import fill, helper, kernel
from workbench.inputs.clock_times import DAY
from workbench.related.breaks.data import TimeDependentRoutingData

#: A break lasts at least this many minutes, and ends on a multiple of it.
QUARTER = 15
#: Above any time or cost, and small enough that thousands of them can be added.
NEVER = 2**50
#: The most minutes that a table holds, which is far beyond the longest shift.
LONGEST = 2**16 - 1
_TOLERANCE = 1e-9
_LOAD_STEPS = 10**6  # loads have up to 6 decimals

Minutes = NDArray[np.uint16]


class Graph(NamedTuple):
    """The arcs that leave node `v` are `arcs[first[v]:first[v + 1]]`, to the same `heads`."""

    first: Indices
    heads: Indices
    arcs: Indices

    @staticmethod
    def of(tails: Ints, heads: Ints, nodes: int) -> "Graph":
        order = np.argsort(tails, kind="stable")
        first = np.searchsorted(tails[order], np.arange(nodes + 1))
        return Graph(first.astype(np.int32), heads[order].astype(np.int32), order.astype(np.int32))


class Fleet(NamedTuple):
    """The limits on routes. Times are ticks; node 0 is the depot, and the customers follow."""

    demand: Ints
    service: Ints
    starts: Ints
    capacity: int
    horizon: int
    vehicles: int

    @staticmethod
    def of(problem: TimeDependentRoutingData) -> "Fleet":
        ticks, customers = problem._ticks, problem.customers
        starts = problem.shift_starts[:1] if problem._is_steady else problem.shift_starts
        return Fleet(
            np.array([0, *(round(each.demand * _LOAD_STEPS) for each in customers)], np.int64),
            np.array([0, *(ticks(each.service) for each in customers)], np.int64),
            np.array([ticks(start) for start in starts], np.int64),
            2**62 if problem.capacity is None else round(problem.capacity * _LOAD_STEPS),
            NEVER - 1 if problem.max_duration is None else ticks(problem.max_duration),
            min(problem.vehicles or NEVER, len(customers)),
        )


def steady_ticks(km: Floats, speeds: Floats, decimals: int) -> Ints:
    """The ticks that arcs take at constant speeds, rounded up."""
    ticks = np.ceil((60 * km / speeds - _TOLERANCE) * 10**decimals)
    return np.clip(ticks, 0, NEVER).astype(np.int64)


def arc_minutes(km: Floats, speeds: Floats) -> Minutes:
    """By minute of departure and by arc, the time to drive it (Ichoua, Gendreau and Potvin).

    The distance covered since midnight is piecewise linear in time. A vehicle arrives when that
    distance has grown by the arc's length, so leaving later never means arriving earlier.
    """
    periods = speeds.shape[1]
    changes, departures = np.linspace(0, DAY, periods + 1), np.arange(DAY)
    covered = np.zeros((len(km), periods + 1))
    covered[:, 1:] = np.cumsum(speeds, axis=1) * (24 / periods)
    table = np.empty((DAY, len(km)), np.uint16)
    for arc, (length, by_change) in enumerate(zip(km, covered, strict=True)):
        days, rest = np.divmod(np.interp(departures, changes, by_change) + length, by_change[-1])
        minutes = DAY * days + np.interp(rest, by_change, changes) - departures
        table[:, arc] = np.clip(np.ceil(minutes - _TOLERANCE), 0, LONGEST)
    return table


class Heap(NamedTuple):
    """Nodes by least key. `place` is -1 for a node that is not in it.

    Dijkstra leaves in it the time to each node as its key, and the node `before` it.
    """

    nodes: Indices
    place: Indices
    keys: Ints
    before: Indices

    @staticmethod
    def of(size: int) -> "Heap":
        nodes, place, before = np.full((3, size), -1, np.int32)
        return Heap(nodes, place, np.zeros(size, np.int64), before)


class Clock(NamedTuple):
    """Travel times from a node at a minute to every node, computed when first asked for.

    `rows[row_of[origin, minute] - 1]` holds them. When the rows run out, the oldest is reused.
    `usual` holds the mean times between the depot and customers, and is exact if `is_steady`.
    """

    graph: Graph
    minutes: Minutes
    heap: Heap
    rows: Minutes
    row_of: Indices
    owners: Ints
    filled: Ints
    usual: Ints
    is_steady: bool


@helper
def lower_key(heap: Heap, size: int, node: int, key: int) -> int:
    """Enter a node, or move it up. Return the new size."""
    nodes, place, keys, _ = heap
    at = np.int64(place[node])
    if at < 0:
        at, size = np.int64(size), size + 1
    while at > 0 and keys[nodes[(at - 1) >> 1]] > key:
        nodes[at] = nodes[(at - 1) >> 1]
        place[nodes[at]] = at
        at = (at - 1) >> 1
    nodes[at], place[node], keys[node] = node, at, key
    return size


@helper
def pop(heap: Heap, size: int) -> int:
    """Remove the first of `size` nodes."""
    nodes, place, keys, _ = heap
    first, last = nodes[0], nodes[size - 1]
    at, child = 0, 1
    while child < size - 1:
        child += child + 2 < size and keys[nodes[child + 1]] < keys[nodes[child]]
        if keys[nodes[child]] >= keys[last]:
            break
        nodes[at] = nodes[child]
        place[nodes[at]] = at
        at, child = child, 2 * child + 1
    nodes[at], place[last] = last, at
    place[first] = -1
    return first  # type: ignore[no-any-return]


@kernel
def dijkstra(graph: Graph, times: Ints | Minutes, origin: int, leave: int, heap: Heap) -> None:
    """`times` has a line for each minute of the day, or one line for all."""
    elapsed = heap.keys
    fill(elapsed, NEVER)
    size = lower_key(heap, 0, origin, 0)
    while size:
        node = pop(heap, size)
        size -= 1
        now = times[(leave + elapsed[node]) % DAY if len(times) > 1 else 0]
        for out in range(graph.first[node], graph.first[node + 1]):
            head, reached = graph.heads[out], elapsed[node] + now[graph.arcs[out]]
            if reached < elapsed[head]:
                heap.before[head] = node
                size = lower_key(heap, size, head, reached)


@kernel
def _fill_row(clock: Clock, origin: int, minute: int) -> None:
    row = clock.filled[0] % len(clock.rows)
    if clock.filled[0] >= len(clock.rows):
        clock.row_of[clock.owners[row] // DAY, clock.owners[row] % DAY] = 0
    clock.filled[0] += 1
    dijkstra(clock.graph, clock.minutes, origin, minute, clock.heap)
    for node in range(clock.rows.shape[1]):
        clock.rows[row, node] = min(clock.heap.keys[node], LONGEST)
    clock.row_of[origin, minute], clock.owners[row] = row + 1, origin * DAY + minute


@helper
def row_from(clock: Clock, origin: int, leave: int) -> int:
    """The line of `clock.rows` for this departure. The next call may overwrite it."""
    minute = leave % DAY
    if not clock.row_of[origin, minute]:
        _fill_row(clock, np.int64(origin), minute)  # type: ignore[arg-type]
    return clock.row_of[origin, minute] - 1  # type: ignore[no-any-return]


@helper
def travel(clock: Clock, origin: int, target: int, leave: int) -> int:
    if clock.is_steady:
        return clock.usual[origin, target]  # type: ignore[no-any-return]
    return np.int64(clock.rows[row_from(clock, origin, leave), target])  # type: ignore[return-value]
