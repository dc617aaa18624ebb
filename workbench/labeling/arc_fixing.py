"""Arc fixing by bucket of time (Sadykov, Uchoa and Pessoa 2021), for the enumeration.

Most arcs out of a label are hopeless whatever it has visited. One line of numbers for each node
and bucket rules those out at once, on vector instructions.
"""

from typing import Any, NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Mask
from workbench.core.jit import ZERO, helper
from workbench.labeling.completion import Completion, first_tail
from workbench.labeling.network import Network


class Onward(NamedTuple):
    arc_cost: Floats  # no route pays less for the arc
    least: Floats  # [from, bucket, to]: no way home over this arc costs less
    is_filled: Mask  # [from, bucket]


def unfilled(arc_cost: Floats, bounds: Completion) -> Onward:
    shape = len(arc_cost), bounds.first.shape[2]
    return Onward(arc_cost, np.empty((*shape, len(arc_cost))), np.zeros(shape, bool))


@helper
def _fill(network: Network, bounds: Completion, onward: Onward, node: int, bucket: int) -> None:
    start = max(int(bucket / bounds.bucket_scale) - 1, network.ready[node])
    least = onward.least[node, bucket]
    for to in range(len(least)):
        least[to] = np.inf
        time = max(start + network.travel[node, to], network.ready[to])
        if time <= network.due[to]:
            tail = first_tail(bounds, 0, to, time)
            if tail < bounds.end[0, to]:
                least[to] = onward.arc_cost[node, to] + bounds.tails.cost[tail]
    onward.is_filled[node, bucket] = True


@helper
def promising(
    network: Network,
    bounds: Completion,
    onward: Onward,
    node: int,
    time: int,
    budget: float,
    word: int,
) -> Any:
    """One word of the set of nodes over which a label may get home within its budget."""
    bucket = int(time * bounds.bucket_scale)
    if not onward.is_filled[node, bucket]:
        _fill(network, bounds, onward, node, bucket)
    least, bits = onward.least[node, bucket, 64 * word : 64 * word + 64], ZERO
    for bit in range(len(least)):
        bits |= np.uint64(least[bit] <= budget) << np.uint64(bit)
    return bits
