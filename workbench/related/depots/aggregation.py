"""Dynamic constraint aggregation for the root LP (Elhallaoui, Villeneuve, Soumis and Desaulniers).

The master has one row for each cluster, a chain of trips that a column runs whole or not at all.
Clusters are split until no block at all improves. The result only starts the full master, which
has the last word on the bound.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from workbench.colgen.bound import Goal
from workbench.colgen.generation import Generator
from workbench.colgen.record import Record
from workbench.colgen.steering import Steering
from workbench.core.arrays import Floats, Indices, Mask
from workbench.core.columns import PAD, Columns, padded
from workbench.core.decomposition import Prices
from workbench.related.depots.kernels import limited_sweep
from workbench.related.depots.network import Network
from workbench.related.depots.pricer import BlockPricer

_CAPS = (1, 2, None)  # on a block's incompatibilities; 0 is the aggregated LP's own pricing
_SPLITTERS = 100  # each round of splits costs a new master, so rounds should be few


class Clusters(BlockPricer):
    """Prices the blocks that are compatible with the clusters.

    `following` is each trip's successor in its cluster, or -1. The dual of a cluster is spread by
    moving the `reference` duals of its trips by equal amounts.
    """

    def __init__(
        self, network: Network, following: Indices, blocks: Columns, reference: Floats
    ) -> None:
        self._reference, linked = reference, np.flatnonzero(following >= 0)
        self._following, self._preceding = following, np.full_like(following, -1)
        self._preceding[following[linked]] = linked
        self._is_first = np.append(self._preceding[:-1] < 0, np.ones(len(network.fleet), bool))
        #: For each trip and then each depot, its row.
        self._row = np.cumsum(self._is_first, dtype=np.int32) - 1
        for trip in linked.tolist():
            self._row[following[trip]] = self._row[trip]
        self.steps = self.incompatibilities(network.tail, network.head)
        super().__init__(network.take(self.steps == 0), self.columns_of(blocks))
        self.rows = network.rows(int(self._is_first[: network.home].sum()))

    @property
    def centre(self) -> Floats:
        return np.bincount(self._row, self._reference).astype(float)

    def incompatibilities(self, tail: Indices, head: Indices) -> Indices:
        after, before = self._following[tail], self._preceding[head]
        return np.add((after >= 0) & (after != head), (before >= 0) & (before != tail), dtype="i4")

    def columns_of(self, blocks: Columns) -> Columns:
        counts = (blocks.rows != PAD) & self._is_first[blocks.rows]
        return replace(blocks, rows=np.where(counts, self._row[blocks.rows], PAD))

    def block_prices(self, prices: Prices) -> Prices:
        shares = (prices.duals - self.centre) / np.bincount(self._row)
        return replace(prices, duals=self._reference + shares[self._row])

    def price(self, prices: Prices) -> Columns:
        return self.columns_of(super().price(self.block_prices(prices)))

    def split(self, blocks: Columns) -> Indices:
        """`following`, less the links that stand in the way of these blocks."""
        _, tail, head = self.network.ends(blocks.routes[blocks.routes != PAD])
        is_cut: Mask = self.incompatibilities(tail, head) > 0
        following, before = self._following.copy(), self._preceding[head[is_cut]]
        following[tail[is_cut]] = following[before[before >= 0]] = -1
        return following


def aggregate(
    record: Record,
    goal: Goal,
    network: Network,
    chains: list[list[int]],
    blocks: Columns,
    duals: Floats,
    solver: str,
    steer: Callable[[Floats], Steering],
) -> tuple[Columns, Floats]:
    """Blocks that hold the LP's optimum, and its duals. The chains are the first clusters."""
    following, caps = np.full(network.home + 1, -1, np.int32), list(_CAPS)
    for chain in chains:
        following[chain[:-1]] = chain[1:]
    while True:
        clusters = Clusters(network, following, blocks, duals)
        with record.step("bound", goal, "aggregation") as row:
            generator = Generator(clusters, solver, record.deadline)
            answer = generator.approximate(goal, steer(clusters.centre))
            blocks = network.columns(generator.master.columns.routes)
            prices = clusters.block_prices(answer.prices)
            duals, row["routes"] = prices.duals, len(blocks)
            while caps and not len(entering := _improving(network, clusters, prices, caps[0])):
                del caps[0]
        if not caps or np.array_equal(following, following := clusters.split(entering)):
            return blocks, duals
        blocks = Columns.join([blocks, entering])


def _improving(network: Network, clusters: Clusters, prices: Prices, cap: int | None) -> Columns:
    """The best blocks with at most so many incompatibilities, one for each last trip."""
    steps = clusters.steps * (cap is not None)
    price, shape = network.arc_prices(prices), (*network.shape, (cap or 0) + 1)
    reach, into = np.full(shape, np.inf), np.zeros(shape, np.int32)
    limited_sweep(network.depot, network.tail, network.head, price, steps, reach, into)
    pull_ins = np.flatnonzero(network.head == network.home)
    before = reach[network.depot[pull_ins], network.tail[pull_ins]]
    before[np.arange(shape[2]) + steps[pull_ins, None] >= shape[2]] = np.inf
    totals, paths = before.min(axis=1) + price[pull_ins], []
    for last in np.argsort(totals, kind="stable")[:_SPLITTERS]:
        if totals[last] < -2 * prices.tolerance:
            path, used = [pull_ins[last]], before[last].argmin()
            while (trip := network.tail[path[-1]]) != network.home:
                path.append(into[network.depot[path[-1]], trip, used])
                used -= steps[path[-1]]
            paths.append(network.keys[path[::-1]].tolist())
    return network.columns(padded(paths))
