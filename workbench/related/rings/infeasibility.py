"""Why an instance is infeasible, where the data alone shows it."""

from collections.abc import Hashable, Sequence

import numpy as np

from workbench.core.wording import counted
from workbench.related.rings.network import Network


def plain_reason(network: Network, ids: Sequence[Hashable]) -> str:
    on_a_ring = np.zeros(network.nodes, bool)
    for depot in range(network.depots):
        on_a_ring[list(_on_cycles_through(network, depot))] = True
    for customer, demand in enumerate(network.demand.tolist()):
        who = f"customer {ids[network.depots + customer]!r}"
        homes = np.isfinite(network.attachment[customer])
        if demand > network.capacity:
            return f"{who} has a demand of {demand}, and a ring's capacity is {network.capacity}"
        if not homes.any():
            return f"{who} has no attachment"
        if not on_a_ring[homes].any():
            return f"no cycle through a depot passes a node to which {who} can attach"
    needed = -(-int(network.demand.sum()) // network.capacity)
    leaves_the_depots = (network.ends < network.depots).sum(axis=1) == 1
    fibres = int(network.fibres[leaves_the_depots].sum())
    if fibres < 2 * needed:
        return (
            f"the demand needs {counted(needed, 'ring')}, and so {2 * needed} fibres that leave "
            f"the depots, which have {fibres}"
        )
    return ""


def _on_cycles_through(network: Network, depot: int) -> set[int]:
    """The nodes of the depot's biconnected components that are more than one edge."""
    order, found = {depot: 0}, set()

    def descend(node: int) -> tuple[int, list[int]]:
        """The earliest node that this subtree reaches, and its nodes that `node` cannot cut off."""
        earliest = order[node] = len(order)
        block = [node]
        for other in network.around(node):
            if other in order:
                earliest = min(earliest, order[other])
                continue
            reached, below = descend(other)
            if reached < order[node]:
                earliest = min(earliest, reached)
                block += below
        return earliest, block

    for first in network.around(depot):
        if first not in order and len(block := descend(first)[1]) > 1:
            found.update(block)
    return found
