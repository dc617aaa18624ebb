"""The connectivity cuts of pricing, separated by minimum cuts."""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Ints, Mask
from workbench.core.jit import fill, kernel
from workbench.related.rings.network import Network

_LEAST_VIOLATION, _SLACK, _EMPTY = 0.05, 1e-6, 1e-9
_PATIENCE = 30  # LPs for which a cut may be slack before it is dropped


class Variables(NamedTuple):
    """A ring's variables, each as a line of the identity, so that a row is a sum of lines."""

    x: Floats  # of each edge
    w: Floats  # of each node
    served: Floats  # Y, of each customer
    y: Floats  # of each attachment; it need not be declared whole once the others are

    @staticmethod
    def of(network: Network) -> "Variables":
        ends = np.cumsum([network.edges, network.nodes, network.customers, len(network.links)])
        return Variables(*np.split(np.eye(ends[-1]), ends[:-1]))


class Connectivity:
    """The cuts that tie a ring to one root. They hold for any duals and in every branch."""

    def __init__(self, network: Network, variables: Variables, root: int) -> None:
        self._network, self._variables, self.root = network, variables, root
        #: Each is 0 or more on every ring.
        self.rows = np.zeros((0, variables.x.shape[1]))
        self._idle = np.zeros(0, np.int64)

    def age(self, values: Floats) -> None:
        self._idle = np.where(self.rows @ values > _SLACK, self._idle + 1, 0)
        kept = self._idle <= _PATIENCE
        self.rows, self._idle = self.rows[kept], self._idle[kept]

    def separate(self, values: Floats) -> bool:
        """Add the most violated cut of each customer and of each node. Return whether any is."""
        network, (_, w, _, y) = self._network, self._variables
        claims = [(y[own], network.links[own, 1]) for own in network.owns]
        claims += [(w[[node]], np.array([node])) for node in range(network.nodes)]
        shares = network.demand[network.links[:, 0]] / network.capacity
        claims += [(shares[:, None] * y, network.links[:, 1])]
        cuts = (self._tightest(values, *claim) for claim in claims)
        found = [cut for cut in cuts if cut @ values < -_LEAST_VIOLATION]
        self.rows = np.vstack([self.rows, *found])
        self._idle = np.append(self._idle, np.zeros(len(found), np.int64))
        return bool(found)

    def of_rewards(self, values: Floats, sets: Mask, z: Floats) -> Floats:
        """The violated ones of x(δ(S)) ≥ 2 (z_C − Σ_{i∈C, j∉S} y_ij), with z as the last variables.

        Without them the LP earns the reward of a capacity cut by a sliver of each customer in C.
        """
        network, y = self._network, self._variables.y
        rows = np.hstack([np.zeros((len(sets), len(values))), -2 * np.eye(len(sets))])
        for row, own in zip(rows, sets @ network.owns, strict=True):
            row[: len(values)] = self._tightest(values, y[own], network.links[own, 1]) + 2 * own @ y
        return rows[rows @ np.append(values, z) < -_LEAST_VIOLATION]

    def _tightest(self, values: Floats, lines: Floats, places: Ints) -> Floats:
        """x(δ(S)) less twice the lines whose places are in S, for the S that makes it least."""
        network, x = self._network, self._variables.x
        flow = np.append(x @ values, 0)[network.edge_between]
        pull = np.bincount(places, 2 * lines @ values, network.nodes).astype(float)
        inside = weakest_set(flow, self.root, pull)
        leaves = inside[network.ends[:, 0]] != inside[network.ends[:, 1]]
        return np.asarray(leaves @ x - 2 * (inside[places] @ lines))


def weakest_set(flow: Floats, root: int, pull: Floats) -> Mask:
    """The smallest set S without the root that minimises flow(δ(S)) − pull(S).

    `flow` is a symmetric table over the nodes.
    """
    nodes = len(flow)
    room = np.zeros((nodes + 1, nodes + 1))
    room[:nodes, :nodes], room[nodes, :nodes] = flow, pull
    before, queue = np.empty((2, nodes + 1), np.int64)
    _saturate(room, nodes, root, before, queue)
    return before[:nodes] >= 0


@kernel
def _saturate(room: Floats, source: int, sink: int, before: Ints, queue: Ints) -> None:
    """Edmonds and Karp's maximum flow. `before` ends negative beyond the minimum cut."""
    while True:
        fill(before, -1)
        before[source], queue[0] = source, source
        done, queued = 0, 1
        while done < queued and before[sink] < 0:
            tail = queue[done]
            done += 1
            for head in range(len(room)):
                if before[head] < 0 and room[tail, head] > _EMPTY:
                    before[head], queue[queued] = tail, head
                    queued += 1
        if before[sink] < 0:
            return
        amount, head = np.inf, sink
        while head != source:
            amount, head = min(amount, room[before[head], head]), before[head]
        head = sink
        while head != source:
            room[before[head], head] -= amount
            room[head, before[head]] += amount
            head = before[head]
