"""The columns, which are whole blocks or single arcs, and one master for a whole search."""

from dataclasses import replace

import numpy as np

from workbench.colgen.bound import Goal
from workbench.colgen.master import Answer, Master
from workbench.core.arrays import Indices, Mask
from workbench.core.columns import PAD, Columns, minus
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Prices, Rows, reduced_costs
from workbench.core.oracle import Oracle
from workbench.related.depots.kernels import trace_paths
from workbench.related.depots.network import Network

_PER_DEPOT = 50  # blocks in a round
_PER_TRIP = 2
_COLUMNS_PER_ROW = 4  # after trimming, which waits for twice as many
_BARRED_HANDICAP = 1e5  # in tolerances


class BlockPricer(Oracle):
    """A column is one vehicle's day in `network`, which a search replaces from node to node.

    The rows start with the trips and the depots, and a column's route is the keys of its arcs.
    """

    stabilisation = "none"

    def __init__(self, network: Network, first: Columns) -> None:
        self.network, self._first = network, first
        self.rows = network.rows(network.home)

    def block_prices(self, prices: Prices) -> Prices:
        """Without the rows that cancel out along a block."""
        return replace(prices, duals=prices.duals[: self.network.home + len(self.network.fleet)])

    def first_columns(self) -> Columns:
        return self._first

    def price(self, prices: Prices) -> Columns:
        """Improving blocks, the best first. They overlap little, so that many can enter."""
        network = self.network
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


class ArcPricer(BlockPricer):
    """A column is one variable of the compact model, whose flow rows join the master.

    The bound is the same. Arcs recombine freely, which spares the master most of its rounds when
    blocks are long.
    """

    def __init__(self, network: Network, first: Columns) -> None:
        super().__init__(network, first)
        self._first_flow, flows = len(self.rows), len(network.fleet) * network.home
        self.rows = Rows([*self.rows.senses, *"=" * flows], _sides=self.rows._sides + (0,) * flows)
        _, tail, head = network.ends(first.routes[first.routes != PAD])
        keys = [network.key(depot, tail, head) for depot in range(len(network.fleet))]
        self._first = self._columns(np.intersect1d(np.concatenate(keys), network.keys))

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


class SharedMaster(Master):
    """A node bars columns by their bounds, so that the dual simplex goes on from the last basis.

    Deleting them would lose that basis, and with it most of the speed.
    """

    def __init__(self, rows: Rows, columns: Columns, solver: str, deadline: Deadline) -> None:
        self._is_allowed = np.ones(0, bool)
        self._has_moved = False
        self._last: Prices | None = None
        super().__init__(rows, columns, solver, deadline)

    def allow(self, is_allowed: Mask) -> None:
        """Let the LP use these of its columns, and no others."""
        was = self._is_allowed
        self._program.set_upper(self._positions(was & ~is_allowed), 0.0)
        self._program.set_upper(self._positions(is_allowed & ~was), np.inf)
        self._is_allowed, self._has_moved = is_allowed, True
        wanted = _COLUMNS_PER_ROW * len(self.rows)
        if self._last and len(self.columns) > 2 * wanted:
            distance = np.abs(reduced_costs(self.columns, self._last)) / self._last.tolerance
            kept = distance < 10  # the basis is among these
            kept[np.argsort(distance + _BARRED_HANDICAP * ~is_allowed)[:wanted]] = True
            self.keep(kept)

    def aim(self, goal: Goal, penalty: float = 1.0) -> None:
        if self._last is None or (goal, penalty) != (self._goal, self._severity):
            super().aim(goal, penalty)

    def add(self, columns: Columns) -> None:
        super().add(columns)
        self._is_allowed = np.append(self._is_allowed, np.ones(len(columns), bool))

    def keep(self, kept: Mask) -> None:
        super().keep(kept)
        self._is_allowed = self._is_allowed[kept]

    def trim(self, answer: Answer) -> None:
        if self._is_allowed.all():
            super().trim(answer)

    def solve(self) -> Answer:
        answer = self._answer(*self._program.solve(dual=self._has_moved))
        self._has_moved, self._last = False, answer.prices
        return answer

    def _usable(self) -> Columns:
        return self.columns.take(self._is_allowed)
