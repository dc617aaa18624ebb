"""The tables that one search works on, and the walks that its routes stand for."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Indices, Ints
from workbench.inputs.clock_times import DAY
from workbench.related.breaks.data import TimeDependentRoutingData
from workbench.related.breaks.network import (
    LONGEST,
    Clock,
    Fleet,
    Graph,
    Heap,
    Minutes,
    arc_minutes,
    dijkstra,
    steady_ticks,
)

_CACHE_BYTES = 2**28


class Waypoint(NamedTuple):
    """A customer to serve or, with `until`, a break. Fastest paths join the waypoints."""

    node: int
    until: int | None = None


class Roads:
    """Nodes are numbered with the depot first and the customers next; times are in ticks."""

    def __init__(self, problem: TimeDependentRoutingData) -> None:
        tails, heads, km, speeds = problem._network
        nodes, sites = len(problem._order), len(problem.customers) + 1
        self.fleet, self.is_steady = Fleet.of(problem), problem._is_steady
        self.graph, self._reversed = Graph.of(tails, heads, nodes), Graph.of(heads, tails, nodes)
        self._heap = Heap.of(nodes)
        self._lengths = np.ceil(km / max(km.max(), 1e-9) * 1e9).astype(np.int64)[None]
        self._times: Ints | Minutes
        if self.is_steady:
            minutes = np.zeros((1, 1), np.uint16)
            self._times = self._least = steady_ticks(km, speeds[:, 0], problem.decimals)[None]
        else:
            self._times = minutes = arc_minutes(km, speeds)
            self._least = minutes.min(axis=0).astype(np.int64)[None]
        rows = 1 if self.is_steady else min(nodes * DAY, _CACHE_BYTES // (2 * nodes))
        self.clock = Clock(
            self.graph,
            minutes,
            Heap.of(nodes),
            np.empty((rows, nodes), np.uint16),
            np.zeros((nodes, DAY), np.int32),
            np.empty(rows, np.int64),
            np.zeros(1, np.int64),
            np.zeros((sites, sites), np.int64),
            self.is_steady,
        )
        self._to_go: dict[int, Indices] = {}

    def times_from(self, origin: int, leave: int) -> Ints:
        """By node, the time of the fastest path; NEVER if there is none."""
        dijkstra(self.graph, self._times, origin, leave, self._heap)
        return self._heap.keys.copy()

    def distances_from(self, origin: int) -> Ints:
        """By node, the length of the shortest path, in some unit."""
        dijkstra(self.graph, self._lengths, origin, 0, self._heap)
        return self._heap.keys.copy()

    def to_go(self, target: int) -> Indices:
        """By node, the minutes to `target` if every arc were at its fastest."""
        if target not in self._to_go:
            dijkstra(self._reversed, self._least, target, 0, self._heap)
            self._to_go[target] = np.minimum(self._heap.keys, LONGEST).astype(np.int32)
        return self._to_go[target]

    def path(self, origin: int, target: int, leave: int) -> list[tuple[int, int]]:
        """The nodes after `origin` on the fastest path, which must exist, each with its time."""
        elapsed, nodes = self.times_from(origin, leave), []
        while target != origin:
            nodes.append((target, leave + int(elapsed[target])))
            target = int(self._heap.before[target])
        return nodes[::-1]

    def walk(
        self, start: int, waypoints: Sequence[Waypoint], ends: tuple[int, int] = (0, 0)
    ) -> tuple[int, ...]:
        """A route as the ledger holds it.

        That is the shift start, and then three numbers for each node passed: the node, 1 if its
        customer is served and else 0, and the time of leaving. At the last node it is the arrival.
        """
        walk = [start, ends[0], 0, start]
        for node, until in (*waypoints, (ends[1], 0)):
            for passed, time in self.path(walk[-3], node, walk[-1]):
                walk += [passed, 0, time]
            if until is None:
                walk[-2:] = 1, walk[-1] + int(self.fleet.service[node])
            else:
                walk[-1] = max(walk[-1], until)
        return tuple(walk)
