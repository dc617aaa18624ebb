"""Finds clusters of customers that an LP solution enters too rarely.

A cluster needs as many entries as its load fills vehicles (rounded-capacity cuts), and two if no
path gets through it in one go (the 2-path cuts of Kohl et al. 1999).
"""

import numpy as np

from workbench.core.arrays import Floats, Indices, Ints, Mask
from workbench.core.cuts import Cluster
from workbench.core.jit import kernel
from workbench.labeling.network import NEVER, Network
from workbench.network.branching import arcs_of

_LEAST_VIOLATION = 0.2
_LONGEST_PATH = 14
_MOST_PATH_TESTS = 60
_MOST_FOUND = 12


def violated_clusters(
    network: Network, allowed: Mask, routes: Indices, amounts: Floats
) -> dict[Cluster, int]:
    """Sets of rows and the entries that each needs. Every customer must be visited once."""
    flow = np.zeros(allowed.shape)
    np.add.at(flow, arcs_of(routes), amounts[:, None])
    order, entries = _grow_clusters(flow[1:, 1:])
    needed = np.ones(order.shape, np.int64)
    for use, limit in ((network.use, network.capacity), (network.travel, network.due[0])):
        least = np.where(allowed, use, limit).min(axis=0)[1:]
        filled = np.cumsum(least[order] / max(limit, 1), axis=1)
        needed = np.maximum(needed, np.ceil(filled - 1e-9).astype(np.int64))
    _raise_by_paths(network, allowed, order, entries, needed)

    violation = needed - entries
    found: dict[Cluster, int] = {}
    sizes = violation.round(6).argmax(axis=1)
    for seed in np.argsort(-violation.max(axis=1).round(6), kind="stable"):
        if violation[seed, sizes[seed]] > _LEAST_VIOLATION and len(found) < _MOST_FOUND:
            cluster = frozenset(order[seed, : sizes[seed] + 1].tolist())
            found[cluster] = int(needed[seed, sizes[seed]])
    return found


def _grow_clusters(flow: Floats) -> tuple[Ints, Floats]:
    """[seed, size - 1]: the row that joins, being the most tied; and the flow that then enters."""
    seeds, ties = np.arange(len(flow)), flow + flow.T
    order, gains = np.tile(seeds[:, None], len(flow)), np.zeros(flow.shape)
    pull = np.zeros(flow.shape)
    for size in range(1, len(flow)):
        pull += ties[order[:, size - 1]]
        pull[seeds, order[:, size - 1]] = -np.inf
        order[:, size] = pull.argmax(axis=1)
        gains[:, size] = pull[seeds, order[:, size]]
    return order, np.cumsum(1 - gains, axis=1)


def _raise_by_paths(
    network: Network, allowed: Mask, order: Ints, entries: Floats, needed: Ints
) -> None:
    """Test each seed's largest clusters that are entered less than twice. Most have a path."""
    is_short = (entries < 2 - _LEAST_VIOLATION)[:, :_LONGEST_PATH]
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
