"""The arcs of a network as variables, and the rows on them.

A row gives each node a rank, and counts the arcs that climb to a higher one. With ranks of 0 and 1
that is the entries into a set: the degrees, the fleet, the capacity cuts and the branchings. With
ranks that fall along a path, one climb means that a route follows the whole path (the tournament
cuts of Ascheuer, Fischetti and Grötschel 2000).
"""

from itertools import pairwise

import numpy as np

from workbench.core.arrays import Floats, Indices, Ints
from workbench.core.ledger import Plan
from workbench.network.graph import Graph, symmetrised


class Arcs:
    """If neither costs nor limits depend on direction, one variable serves both."""

    def __init__(self, graph: Graph) -> None:
        self._graph, network, self.nodes = graph, graph.network, len(graph.allowed)
        #: If not, the clock is a load, which does not depend on the order of visits.
        self.has_windows = not (
            (network.travel == network.travel[0]).all()
            and (network.ready <= network.travel[0]).all()
            and (network.due + network.travel[:, 0] >= network.due[0]).all()
        )
        costs = graph.costs if self.has_windows else symmetrised(graph)
        self._is_symmetric = costs is not graph.costs
        self._tails, self._heads = np.nonzero(
            np.triu(graph.allowed) if self._is_symmetric else graph.allowed
        )
        self.costs = costs[:, self._tails, self._heads].astype(float)
        #: A route of one customer uses its edge twice.
        self.most = 1.0 + (self._tails == 0) * self._is_symmetric

    def lines(self, ranks: Indices, arcs: Ints) -> Floats:
        """[row, arc]"""
        left, entered = ranks[:, self._tails[arcs]], ranks[:, self._heads[arcs]]
        return np.asarray((left != entered) * 0.5 if self._is_symmetric else (left < entered) * 1.0)

    def degrees(self) -> Indices:
        """Each customer is entered once, and left once."""
        alone = np.eye(self.nodes, dtype=np.int32)[1:]
        return alone if self._is_symmetric else np.vstack([alone, -alone])

    def flow(self, arcs: Ints, x: Floats) -> Floats:
        """[from, to]"""
        flow, used = np.zeros((self.nodes, self.nodes)), x > 1e-6
        flow[self._tails[arcs[used]], self._heads[arcs[used]]] = x[used]
        return flow

    def plan_of(self, arcs: Ints, x: Ints) -> Plan | None:
        """The plan that uses these arcs, if there is one and it is feasible."""
        onward: list[list[int]] = [[] for _ in range(self.nodes)]
        used = np.repeat(arcs, x.clip(0))
        if (self.lines(self.degrees(), used).sum(axis=1) != 1).any():
            return None
        for tail, head in zip(self._tails[used].tolist(), self._heads[used].tolist(), strict=True):
            onward[tail].append(head)
            onward[head] += [tail] * self._is_symmetric
        routes = []
        while onward[0]:
            path = [0]
            while len(path) == 1 or path[-1]:
                path.append(onward[path[-1]].pop())
                if self._is_symmetric:
                    onward[path[-1]].remove(path[-2])
            routes.append(path)
        if any(onward) or not all(map(self._is_feasible, routes)):
            return None
        walk = [node for path in routes for node in path[:-1]]
        costs = self._graph.costs[:, walk, [*walk[1:], 0]].sum(axis=1)
        return Plan((int(costs[0]), int(costs[1])), tuple(sorted(tuple(p[1:-1]) for p in routes)))

    def _is_feasible(self, path: list[int]) -> bool:
        network, time = self._graph.network, 0
        for tail, head in pairwise(path):
            time = max(time + network.travel[tail, head], network.ready[head])
            if time > network.due[head]:
                return False
        return bool(network.use[path[:-1], path[1:]].sum() <= network.capacity)
