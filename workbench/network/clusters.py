"""Finds clusters of customers that an LP solution enters too rarely.

A cluster needs as many entries as its load fills vehicles (rounded-capacity cuts), and two if no
path gets through it in one go (the 2-path cuts of Kohl et al. 1999).
"""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Ints, Mask
from workbench.core.cuts import Cluster
from workbench.core.jit import fill, kernel
from workbench.labeling.network import NEVER, Network

_LEAST_VIOLATION = 0.2  # of a 2-path cut
_MOST_PATH_TESTS = 60


class Separation(NamedTuple):
    """How hard to look."""

    most: int
    least_violation: float
    longest_path: int  # the largest cluster to test for a path
    #: If false, only the worst cluster around each customer; if true, also those within it.
    is_thorough: bool = False


def violated_clusters(
    network: Network, allowed: Mask, flow: Floats, wanted: Separation
) -> dict[Cluster, int]:
    """Sets of rows and the entries that each needs. Every customer must be visited once."""
    order, entries = grow_clusters(flow[1:, 1:] + flow[1:, 1:].T, np.zeros(len(flow) - 1))
    needed = np.ones(order.shape, np.int64)
    for shares in vehicle_shares(network, allowed):
        filled = np.cumsum(shares[order], axis=1)
        needed = np.maximum(needed, np.ceil(filled - 1e-9).astype(np.int64))
    if network.ready.any() or network.capacity or (network.travel != network.travel[0]).any():
        _raise_by_paths(network, allowed, order, entries[:, : wanted.longest_path], needed)
    violation = (needed - entries).round(6)
    seeds, sizes = np.arange(len(order)), violation.argmax(axis=1)
    score = violation[seeds, sizes]
    if wanted.is_thorough:
        beside = np.pad(violation, ((0, 0), (1, 1)), constant_values=-1)
        is_peak = (violation >= beside[:, :-2]) & (violation > beside[:, 2:])
        seeds, sizes = np.nonzero(is_peak & (violation > wanted.least_violation))
        keys = np.random.default_rng(0).integers(2**50, size=len(order))[order].cumsum(axis=1)
        distinct = np.unique(keys[seeds, sizes], return_index=True)[1]
        seeds, sizes = seeds[distinct], sizes[distinct]
        # A cut on few customers, or on all but few, moves the LP most for its violation.
        score = violation[seeds, sizes] / np.sqrt(np.minimum(sizes + 1, len(order) + 5 - sizes))
    found: dict[Cluster, int] = {}
    for at in np.argsort(-score, kind="stable"):
        seed, size = seeds[at], sizes[at]
        if len(found) == wanted.most:
            break
        if violation[seed, size] > wanted.least_violation:
            found[frozenset(order[seed, : size + 1].tolist())] = int(needed[seed, size])
    return found


def vehicle_shares(network: Network, allowed: Mask) -> Floats:
    """[resource, row]: the least share of a vehicle's load, and of its day, that a visit takes."""
    limits = (network.use, network.capacity), (network.travel, network.due[0])
    return np.array(
        [np.where(allowed, use, limit).min(axis=0)[1:] / max(limit, 1) for use, limit in limits]
    )


class Support(NamedTuple):
    """The arcs that carry flow. Those out of node i are `first[i]` to `first[i + 1]`."""

    first: Ints
    heads: Ints
    amounts: Floats

    @staticmethod
    def of(flow: Floats) -> "Support":
        tails, heads = np.nonzero(flow > 1e-9)
        first = np.searchsorted(tails, np.arange(len(flow) + 1))
        return Support(first, heads.copy(), flow[tails, heads])


def grow_clusters(ties: Floats, bonus: Floats) -> tuple[Ints, Floats]:
    """[seed, size - 1]: the row that joins, by most tie and bonus; and the flow entering."""
    order, entries = np.empty(ties.shape, np.int64), np.empty(ties.shape)
    scratch = np.empty(len(ties)), np.empty(len(ties), np.int64)
    _grow(Support.of(ties), bonus, order, entries, *scratch)
    return order, entries


@kernel
def _grow(
    ties: Support, bonus: Floats, order: Ints, entries: Floats, pull: Floats, border: Ints
) -> None:
    """`pull` is a row's tie to the cluster: positive on its border, and -1 inside."""
    for seed in range(len(order)):
        fill(pull, 0.0)
        row, count, untied, entering = seed, 0, 0, 0.0
        for size in range(len(order)):
            entering += 1 - pull[row]
            order[seed, size], entries[seed, size], pull[row] = row, entering, -1.0
            for at in range(ties.first[row], ties.first[row + 1]):
                if pull[ties.heads[at]] == 0:
                    border[count], count = ties.heads[at], count + 1
                if pull[ties.heads[at]] >= 0:
                    pull[ties.heads[at]] += ties.amounts[at]
            if count:
                best, count, most = 0, count - 1, 0.0
                for at in range(count + 1):
                    if pull[border[at]] + bonus[border[at]] > most:
                        best, most = at, pull[border[at]] + bonus[border[at]]
                row, border[best] = border[best], border[count]
            else:
                while untied < len(order) - 1 and pull[untied] < 0:
                    untied += 1
                row = untied


def _raise_by_paths(
    network: Network, allowed: Mask, order: Ints, entries: Floats, needed: Ints
) -> None:
    """Test each seed's largest clusters that are entered less than twice. Most have a path."""
    is_short = entries < 2 - _LEAST_VIOLATION
    verdicts: dict[Cluster, bool] = {}
    for seed in range(len(order)):
        for last in np.flatnonzero(is_short[seed])[::-1]:
            cluster = frozenset(order[seed, : last + 1].tolist())
            if cluster not in verdicts and len(verdicts) < _MOST_PATH_TESTS:
                verdicts[cluster] = has_path(network, allowed, 1 + order[seed, : last + 1])
            if verdicts.get(cluster, True):
                break
            needed[seed, last] = max(needed[seed, last], 2)


def has_path(network: Network, allowed: Mask, nodes: Ints) -> bool:
    """Whether these nodes can be visited on time in some order, with no other between them."""
    nodes = nodes[np.argsort(network.due[nodes], kind="stable")]
    between = np.ix_(nodes, nodes)
    travel = np.where(allowed[between], network.travel[between], NEVER)
    earliest = np.full((2 ** len(nodes), len(nodes)), NEVER)
    stack = np.zeros((len(nodes), 3), np.int64)
    return _search_path(travel, network.ready[nodes], network.due[nodes], earliest, stack)


@kernel
def _search_path(travel: Ints, ready: Ints, due: Ints, earliest: Ints, stack: Ints) -> bool:
    """Depth first. A line of the stack holds the nodes visited, the time, and the next to try."""
    depth = 0
    while depth >= 0:
        visited, time, to = stack[depth]
        if to == len(due):
            depth -= 1
            continue
        stack[depth, 2] += 1
        if visited >> to & 1:
            continue
        if time > due[to]:  # the clock never goes back
            depth -= 1
            continue
        time = max(time + travel[stack[depth - 1, 2] - 1, to], ready[to]) if depth else ready[to]
        visited |= 1 << to
        if time <= due[to] and time < earliest[visited, to]:
            if depth + 1 == len(due):
                return True
            earliest[visited, to], depth = time, depth + 1
            stack[depth, 0], stack[depth, 1], stack[depth, 2] = visited, time, 0
    return False
