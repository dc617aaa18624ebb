"""A ring-star instance in integers, and its rings as columns.

Nodes are numbered with the depots first, then the customers. The master's rows are the customers,
then the edges. A route is the cycle from a depot back to it, then each customer's node followed by
the node to which it attaches.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise

import numpy as np

from workbench.core.arrays import Floats, Indices, Ints, Mask
from workbench.core.columns import PAD, Column, Columns, padded


@dataclass(frozen=True, eq=False)
class Network:
    nodes: int
    depots: int
    ends: Ints  # [edge, 2]
    lengths: Ints
    fibres: Ints
    demand: Ints
    capacity: int
    links: Ints  # [attachment, 2]: the customer, counted from 0, and the node
    link_costs: Ints

    @property
    def customers(self) -> int:
        return len(self.demand)

    @property
    def edges(self) -> int:
        return len(self.ends)

    @cached_property
    def edge_between(self) -> Ints:
        """[node, node]: the edge, or `PAD` if there is none with a fibre."""
        table = np.full((self.nodes, self.nodes), PAD)
        one, other = self.ends.T
        table[one, other] = table[other, one] = np.where(self.fibres, np.arange(self.edges), PAD)
        return table

    @cached_property
    def neighbours(self) -> Indices:
        return padded([self.around(node) for node in range(self.nodes)])

    @cached_property
    def attachment(self) -> Floats:
        """[customer, node]: the cost, infinite where it may not attach."""
        table = np.full((self.customers, self.nodes), np.inf)
        table[*self.links.T] = self.link_costs
        return table

    @cached_property
    def owns(self) -> Mask:
        """[customer, attachment]"""
        return np.equal.outer(np.arange(self.customers), self.links[:, 0])

    def around(self, node: int) -> list[int]:
        return np.flatnonzero(self.edge_between[node] != PAD).tolist()

    def cycle_along(self, edges: Sequence[int], first: int) -> list[int]:
        """The cycle through `first` that these edges form."""
        is_used, cycle = np.isin(self.edge_between, edges), [first]
        while onward := set(np.flatnonzero(is_used[cycle[-1]]).tolist()) - set(cycle):
            cycle.append(min(onward))
        return cycle

    def depot_cycles(self) -> dict[int, list[int]]:
        """For each depot that is the first on some cycle, one such cycle of few nodes."""
        cycles = {depot: self._cycle_from(depot) for depot in range(self.depots)}
        return {depot: cycle for depot, cycle in cycles.items() if cycle}

    def _cycle_from(self, depot: int) -> list[int]:
        """Breadth first, until two paths that left the depot by different edges meet."""
        paths = {node: [node] for node in self.around(depot) if node > depot}
        queue = list(paths)
        for tail in queue:
            for head in self.around(tail):
                if head in paths and paths[head][0] != paths[tail][0]:
                    return [depot, *paths[tail], *paths[head][::-1]]
                if head > depot and head not in paths:
                    paths[head] = [*paths[tail], head]
                    queue.append(head)
        return []

    def column(self, cycle: Sequence[int], served: Sequence[int]) -> Column:
        """The ring on this cycle that serves these customers by their cheapest attachments."""
        at = cycle.index(min(cycle))
        cycle = [*cycle[at:], *cycle[: at + 1]]
        cycle = min(cycle, cycle[::-1])
        edges = self.edge_between[cycle[:-1], cycle[1:]]
        costs = self.attachment[served][:, cycle]
        homes = [cycle[at] for at in costs.argmin(axis=1).tolist()]
        links = zip((self.depots + customer for customer in served), homes, strict=True)
        cost = int(self.lengths[edges].sum() + costs.min(axis=1).sum())
        rows = [*served, *(self.customers + edges).tolist()]
        return Column((cost, 1), rows, route_of(cycle[:-1], links))

    def incidence(self, columns: Columns) -> tuple[Mask, Mask]:
        """[ring, customer] and [ring, edge], whatever cuts the columns have rows for."""
        size = self.customers + self.edges
        table = np.zeros((len(columns), size + 1), bool)  # `PAD` lands in the last place
        table[np.arange(len(columns))[:, None], np.minimum(columns.rows, size)] = True
        return table[:, : self.customers], table[:, self.customers : size]


def route_of(cycle: Sequence[int], links: Iterable[tuple[int, int]]) -> list[int]:
    return [*cycle, cycle[0], *chain(*links)]


def parts_of(route: Sequence[int]) -> tuple[list[int], list[tuple[int, int]]]:
    """A route's cycle, with the depot once, and its pairs of a customer's node and its home."""
    end = route.index(route[0], 1)
    return list(route[:end]), list(pairwise(route[end + 1 :]))[::2]


def marks(sets: Iterable[Iterable[int]], size: int) -> Mask:
    """[set, member]"""
    listed = [list(members) for members in sets]
    table = np.zeros((len(listed), size), bool)
    for line, members in zip(table, listed, strict=True):
        line[members] = True
    return table
