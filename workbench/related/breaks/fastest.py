"""Fastest paths without breaks: Dijkstra on arrival times, kept by origin and minute."""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Indices, Ints
from workbench.core.jit import fill, helper, kernel
from workbench.inputs.clock_times import DAY
from workbench.related.breaks.network import LONGEST, NEVER, Graph, Minutes


class Heap(NamedTuple):
    """Nodes by least key. `place` is -1 for a node that is not in it."""

    nodes: Indices
    place: Indices
    keys: Ints

    @staticmethod
    def of(nodes: int) -> "Heap":
        return Heap(
            np.zeros(nodes, np.int32), np.full(nodes, -1, np.int32), np.zeros(nodes, np.int64)
        )


class Tree(NamedTuple):
    """What Dijkstra leaves: the time to each node as the heap's key, and the node before it."""

    heap: Heap
    before: Indices

    @staticmethod
    def of(nodes: int) -> "Tree":
        return Tree(Heap.of(nodes), np.zeros(nodes, np.int32))


class Clock(NamedTuple):
    """Travel times from a node at a minute to every node, computed when first asked for.

    `rows[row_of[origin, minute] - 1]` holds them. When the rows run out, the oldest is reused.
    `usual` holds the mean times between the depot and customers, and is exact if `is_steady`.
    """

    graph: Graph
    minutes: Minutes
    tree: Tree
    rows: Minutes
    row_of: Indices
    owners: Ints
    filled: Ints
    usual: Ints
    is_steady: bool


@helper
def lower_key(heap: Heap, size: int, node: int, key: int) -> int:
    """Enter a node, or move it up. Return the new size."""
    nodes, place, keys = heap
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
    nodes, place, keys = heap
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
def dijkstra(graph: Graph, times: Ints | Minutes, origin: int, leave: int, tree: Tree) -> None:
    """`times` has a line for each minute of the day, or one line for all."""
    heap, elapsed = tree.heap, tree.heap.keys
    fill(elapsed, NEVER)
    size = lower_key(heap, 0, origin, 0)
    while size:
        node = pop(heap, size)
        size -= 1
        now = times[(leave + elapsed[node]) % DAY if len(times) > 1 else 0]
        for out in range(graph.first[node], graph.first[node + 1]):
            head, reached = graph.heads[out], elapsed[node] + now[graph.arcs[out]]
            if reached < elapsed[head]:
                tree.before[head] = node
                size = lower_key(heap, size, head, reached)


@kernel
def _fill_row(clock: Clock, origin: int, minute: int) -> None:
    row = clock.filled[0] % len(clock.rows)
    if clock.filled[0] >= len(clock.rows):
        clock.row_of[clock.owners[row] // DAY, clock.owners[row] % DAY] = 0
    clock.filled[0] += 1
    dijkstra(clock.graph, clock.minutes, origin, minute, clock.tree)
    for node in range(clock.rows.shape[1]):
        clock.rows[row, node] = min(clock.tree.heap.keys[node], LONGEST)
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
