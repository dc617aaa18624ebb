"""The columns of a network: whole blocks, or single arcs."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from workbench.core.arrays import Indices
from workbench.core.columns import PAD, Columns, minus
from workbench.core.decomposition import Gap, Prices, Rows
from workbench.core.oracle import Oracle
from workbench.related.depots.kernels import trace_paths
from workbench.related.depots.network import Network

_PER_DEPOT = 50  # blocks in a round
_PER_TRIP = 2


class Pricer(Oracle):
    """Prices on `network`, which a search replaces as it moves from node to node.

    The rows start with the trips and the depots, and a column's route is the keys of its arcs.
    """

    stabilisation = "none"

    def __init__(self, network: Network, first: Columns) -> None:
        self.network, self._first = network, first
        self.rows = network.rows(network.home)

    @abstractmethod
    def columns_of(self, blocks: Columns) -> Columns:
        """The columns that let the master use these blocks."""

    def block_prices(self, prices: Prices) -> Prices:
        """Without the rows that cancel out along a block."""
        return replace(prices, duals=prices.duals[: self.network.home + len(self.network.fleet)])

    def first_columns(self) -> Columns:
        return self._first

    def enumerate(self, gaps: Sequence[Gap], cap: int | None = None, keep: bool = False) -> Columns:
        raise NotImplementedError("the search branches, and lists no columns")


class BlockPricer(Pricer):
    """A column is one vehicle's day."""

    def columns_of(self, blocks: Columns) -> Columns:
        return blocks

    def price(self, prices: Prices) -> Columns:
        return best_blocks(self.network, prices)


class ArcPricer(Pricer):
    """A column is one variable of the compact model, whose flow rows join the master.

    The bound is the same. Arcs recombine freely, which spares the master most of its rounds when
    blocks are long.
    """

    def __init__(self, network: Network, first: Columns) -> None:
        super().__init__(network, first)
        self._first_flow, flows = len(self.rows), len(network.fleet) * network.home
        self._first = self.columns_of(first)
        self.rows = Rows([*self.rows.senses, *"=" * flows], _sides=self.rows._sides + (0,) * flows)

    def columns_of(self, blocks: Columns) -> Columns:
        network = self.network
        _, tail, head = network.ends(blocks.routes[blocks.routes != PAD])
        keys = [network.key(depot, tail, head) for depot in range(len(network.fleet))]
        return self._columns(np.intersect1d(np.concatenate(keys), network.keys))

    def price(self, prices: Prices) -> Columns:
        """The best improving arc into and out of each trip, for each depot."""
        network, potential = self.network, np.zeros(self.network.shape)
        potential[:, :-1] = prices.duals[self._first_flow :].reshape(len(network.fleet), -1)
        reduced = network.arc_prices(self.block_prices(prices))
        reduced += potential[network.depot, network.tail] - potential[network.depot, network.head]
        arcs = np.flatnonzero(reduced < -prices.tolerance)
        # Timetables are full of ties. Shuffled, the trips do not all choose the same partner.
        arcs = np.random.default_rng(0).permutation(arcs)
        arcs = arcs[np.argsort(reduced[arcs], kind="stable")]
        offsets = network.depot[arcs] * (network.home + 1)
        into, out_of = (
            arcs[np.unique(offsets + end[arcs], return_index=True)[1]]
            for end in (network.head, network.tail)
        )
        return self._columns(network.keys[np.union1d(into, out_of)])

    def _columns(self, keys: Indices) -> Columns:
        network = self.network
        depot, tail, head = network.ends(keys)
        arcs, flow = network.columns(keys[:, None]), self._first_flow + depot * network.home
        entering = np.where(head == network.home, PAD, flow + head)
        leaving = np.where(tail == network.home, PAD, minus(flow + tail))
        rows = np.column_stack([arcs.rows, entering, leaving]).astype(np.int32)
        return replace(arcs, rows=rows)


def best_blocks(network: Network, prices: Prices) -> Columns:
    """Improving blocks, the best first. They overlap little, so that many can enter together."""
    _, before, into, after, out_of = network.sweeps(prices)
    through = (before + after)[:, :-1]
    candidates = np.argwhere(through < -prices.tolerance).astype(np.int32)
    candidates = candidates[np.argsort(through[tuple(candidates.T)], kind="stable")]
    room = np.ones((len(network.fleet) + 1, network.home), np.int32)
    room[0] = _PER_TRIP
    most = min(_PER_DEPOT * len(network.fleet), len(candidates))
    paths = np.full((most, network.home + 1), PAD, np.int32)
    found = trace_paths(candidates, network.tail, network.head, into, out_of, room, paths)
    paths = paths[:found, : (paths != PAD).any(axis=0).sum()]
    return network.columns(np.where(paths == PAD, PAD, network.keys[paths]))
