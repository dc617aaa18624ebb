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
    order, entries = _grow_clusters(flow[1:, 1:])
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


def _grow_clusters(flow: Floats) -> tuple[Ints, Floats]:
    """[seed, size - 1]: the row that joins, being the most tied; and the flow that then enters."""
    ties = flow + flow.T
    tails, heads = np.nonzero(ties > 1e-9)
    first = np.searchsorted(tails, np.arange(len(flow) + 1))
    order, gains = np.empty(flow.shape, np.int64), np.empty(flow.shape)
    scratch = np.empty(len(flow)), np.empty(len(flow), np.int64)
    _grow(first, heads.copy(), ties[tails, heads], order, gains, *scratch)
    return order, np.cumsum(1 - gains, axis=1)


@kernel
def _grow(
    first: Ints, heads: Ints, ties: Floats, order: Ints, gains: Floats, pull: Floats, border: Ints
) -> None:
    """`pull` is a row's tie to the cluster: positive on its border, and -1 inside."""
    for seed in range(len(order)):
        fill(pull, 0.0)
        row, count, untied = seed, 0, 0
        for size in range(len(order)):
            order[seed, size], gains[seed, size], pull[row] = row, pull[row], -1.0
            for at in range(first[row], first[row + 1]):
                if pull[heads[at]] == 0:
                    border[count], count = heads[at], count + 1
                if pull[heads[at]] >= 0:
                    pull[heads[at]] += ties[at]
            if count:
                best, count = 0, count - 1
                for at in range(1, count + 1):
                    best = at if pull[border[at]] > pull[border[best]] else best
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
