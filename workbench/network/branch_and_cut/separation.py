"""Finds rows that a solution of the LP violates, and sets to branch on, as ranks: see `arcs`."""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Indices, Ints
from workbench.core.jit import fill, kernel
from workbench.labeling.network import Network
from workbench.network.clusters import Support, grow_clusters, vehicle_shares
from workbench.network.graph import Graph

_MOST_CUTS, _LEAST_VIOLATION = 20, 0.07
_LARGE_SETS, _SMALL_SETS = 4, 2


class Found(NamedTuple):
    """At most one row for each node that a search starts from."""

    ranks: Indices
    needed: Floats  # climbs
    scores: Floats  # 0 for none


class Separator:
    def __init__(self, graph: Graph, has_windows: bool) -> None:
        self._network, self._has_windows = graph.network, has_windows
        shares = vehicle_shares(graph.network, graph.allowed)
        self._shares = shares[shares.sum(axis=1).argmax()]
        self._keys = np.random.default_rng(0).integers(2**50, size=len(graph.allowed))

    def cuts(self, flow: Floats) -> tuple[Indices, Floats]:
        """The ranks of violated rows, and the climbs that each needs."""
        nodes, ties = len(flow), flow[1:, 1:] + flow[1:, 1:].T
        ranks = np.zeros((3, nodes, nodes), np.int32)
        needed, scores = np.full((3, nodes), 2.0), np.zeros((3, nodes))
        found = [Found(*each) for each in zip(ranks, needed, scores, strict=True)]
        _overloaded(*grow_clusters(ties, 0 * self._shares), self._shares, found[0])
        _overloaded(*grow_clusters(ties, self._shares), self._shares, found[1])
        if self._has_windows:
            stack = np.zeros((nodes, 3), np.int64)
            _late_paths(self._network, Support.of(flow), flow, stack, np.ones(nodes), found[2])
        rows = ranks.reshape(-1, nodes)
        best = self._best(rows, scores.ravel(), _MOST_CUTS)
        return rows[best], needed.ravel()[best]

    def sets(self, flow: Floats) -> Indices:
        """All customers, and heavy sets that are entered about one and a half times."""
        nodes = len(flow)
        order, entries = grow_clusters(flow[1:, 1:] + flow[1:, 1:].T, 0 * self._shares)
        weight = (self._shares + 1 / nodes)[order].cumsum(axis=1)
        nearness = 0.6 - np.abs(entries % 1 - 0.5)
        scores = np.where(nearness > 0.25, nearness * weight / np.floor(entries).clip(1) ** 2, 0)
        positions, seeds = order.argsort(axis=1), np.arange(nodes - 1)
        chosen = [np.ones((1, nodes - 1), bool)]
        for largest, count in ((nodes, _LARGE_SETS), (2 + seeds[:, None] % 8, _SMALL_SETS)):
            last = (own := scores * (seeds < largest)).argmax(axis=1)
            inside = positions <= last[:, None]
            chosen.append(inside[self._best(inside, own[seeds, last], count)])
        ranks = np.zeros((sum(map(len, chosen)), nodes), np.int32)
        ranks[:, 1:] = np.concatenate(chosen)
        return ranks

    def _best(self, ranks: Indices, scores: Floats, most: int) -> list[int]:
        """The lines of greatest score, without repeats."""
        lines = np.argsort(-scores, kind="stable")[: np.count_nonzero(scores)]
        keys = ranks[lines] @ self._keys[: ranks.shape[1]]
        return [*dict(zip(keys.tolist(), lines.tolist(), strict=True)).values()][:most]


@kernel
def _overloaded(order: Ints, entries: Floats, shares: Floats, found: Found) -> None:
    """A cut on few customers, or on all but few, moves the LP most for its violation."""
    for seed in range(len(order)):
        load, best = 0.0, 0
        for size in range(1, len(order) + 1):
            load += shares[order[seed, size - 1]]
            needed = max(np.ceil(load - 1e-9), 1.0)
            violation = needed - entries[seed, size - 1]
            if violation > _LEAST_VIOLATION:
                score = violation / np.sqrt(min(size, len(order) + 6 - size))
                if score > found.scores[seed]:
                    found.scores[seed], found.needed[seed], best = score, needed, size
        for at in range(best):
            found.ranks[seed, 1 + order[seed, at]] = 1


@kernel
def _late_paths(
    network: Network, support: Support, flow: Floats, stack: Ints, climbs: Floats, found: Found
) -> None:
    """Depth first. A line of the stack holds a node, its earliest time, and the next arc to try.

    A longer path never has fewer climbs, so the search turns back at two.
    """
    for seed in range(1, len(flow)):
        stack[0, 0], stack[0, 1], stack[0, 2] = seed, network.ready[seed], support.first[seed]
        depth = 0
        while depth >= 0:
            node, time, at = stack[depth, 0], stack[depth, 1], stack[depth, 2]
            if at == support.first[node + 1]:
                depth -= 1
                continue
            stack[depth, 2] += 1
            to, total = support.heads[at], climbs[depth] + 1
            for earlier in range(depth + 1):
                total += 2.0 if stack[earlier, 0] == to else -flow[stack[earlier, 0], to]
            if to == 0 or total > 2 - _LEAST_VIOLATION:
                continue
            time = max(time + network.travel[node, to], network.ready[to])
            score = (2 - total) / np.sqrt(depth + 2)
            if time <= network.due[to]:
                depth += 1
                stack[depth, 0], stack[depth, 1], stack[depth, 2] = to, time, support.first[to]
                climbs[depth] = total
            elif score > found.scores[seed]:
                fill(found.ranks[seed], 0)
                found.scores[seed], found.ranks[seed, to] = score, 1
                for earlier in range(depth + 1):
                    found.ranks[seed, stack[earlier, 0]] = depth + 2 - earlier
