"""Each depot's copy of the pull-outs, connections and pull-ins that a vehicle may use."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Indices, Ints, Mask
from workbench.core.columns import PAD, Columns, padded
from workbench.core.decomposition import Prices, Rows
from workbench.core.ledger import Plan
from workbench.related.depots.kernels import sweep


class Sweeps(NamedTuple):
    """Least reduced costs [depot, trip] from and to the depot, and the arcs at the trip."""

    price: Floats  # of each arc
    before: Floats
    into: Indices
    after: Floats
    out_of: Indices


@dataclass(frozen=True, eq=False)
class Network:
    """Arcs sorted by head. Trips are numbered in an order of travel, and `home` is any depot.

    A column covers the rows of its trips and then of its depot. Its route lists the `keys` of its
    arcs, which are the same in every part of a network.
    """

    order: Ints  # the problem's node for each trip
    fleet: tuple[int, ...]
    matrix: Floats  # the problem's integer costs, depots first; infinite where there is no arc
    depot: Indices
    tail: Indices
    head: Indices
    running: Floats

    @staticmethod
    def of(matrix: Floats, order: Ints, fleet: Sequence[int]) -> "Network":
        tables = [matrix[np.ix_(nodes, nodes)] for nodes in _nodes(order, len(fleet))]
        costs = np.stack(tables).transpose(2, 1, 0)  # [head, tail, depot]
        is_arc = np.isfinite(costs) & (np.array(fleet) > 0)
        head, tail, depot = (each.astype(np.int32) for each in np.nonzero(is_arc))
        return Network(order, tuple(fleet), matrix, depot, tail, head, costs[is_arc])

    def __len__(self) -> int:
        return len(self.head)

    @property
    def home(self) -> int:
        return len(self.order)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.fleet), self.home + 1

    def rows(self, items: int) -> Rows:
        """The master's rows: so many trips or clusters of them, then the depots."""
        senses = ["="] * items + ["<="] * len(self.fleet)
        return Rows(senses, _sides=(1,) * items + self.fleet)

    @cached_property
    def keys(self) -> Indices:
        """A number for each arc, increasing."""
        return self.key(self.depot, self.tail, self.head)

    def key(self, depot: Indices | int, tail: Indices, head: Indices) -> Indices:
        return np.asarray((head * (self.home + 1) + tail) * len(self.fleet) + depot, np.int32)

    def ends(self, keys: Indices) -> tuple[Indices, Indices, Indices]:
        """The depot, tail and head of each of these arcs."""
        pair, depot = np.divmod(keys, len(self.fleet))
        head, tail = np.divmod(pair, self.home + 1)
        return depot, tail, head

    def take(self, kept: Mask) -> "Network":
        arrays = {name: getattr(self, name)[kept] for name in ("depot", "tail", "head", "running")}
        return replace(self, **arrays)

    def admits(self, columns: Columns) -> Mask:
        exists = np.zeros(len(self.fleet) * (self.home + 1) ** 2 + 1, bool)
        exists[self.keys] = exists[PAD] = True
        return np.asarray(exists[columns.routes].all(axis=1))

    def columns(self, keys: Indices) -> Columns:
        """The columns along these padded lines of arcs."""
        is_arc = keys != PAD
        depot, tail, head = self.ends(np.where(is_arc, keys, 0))
        nodes = _nodes(self.order, len(self.fleet))
        running = np.where(is_arc, self.matrix[nodes[depot, tail], nodes[depot, head]], 0)
        vehicles = is_arc & (head == self.home)
        costs = np.column_stack([running.sum(axis=1), vehicles.sum(axis=1)]).astype(np.int64)
        rows = np.where(is_arc, head + depot * (head == self.home), PAD)
        return Columns(costs, rows.astype(np.int32), keys)

    def blocks(self, depots: Sequence[int], chains: Sequence[Sequence[int]]) -> Columns:
        """The columns that run these chains of trips from these depots."""
        lines = []
        for depot, chain in zip(depots, chains, strict=True):
            tail, head = np.array(list(pairwise([self.home, *chain, self.home])), np.int32).T
            lines.append(self.key(depot, tail, head).tolist())
        return self.columns(padded(lines))

    def plan(self, columns: Columns) -> Plan:
        return Plan.of(self.labelled(columns))

    def labelled(self, blocks: Columns) -> Columns:
        """With routes that are a depot and its trips, as the problem numbers its nodes."""
        routes = [
            [block.rows[-1] - self.home, *self.order[block.rows[:-1]].tolist()] for block in blocks
        ]
        return replace(blocks, routes=padded(routes))

    def arc_prices(self, prices: Prices) -> Floats:
        """What each arc adds to a reduced cost. A pull-in carries all that a vehicle pays once."""
        once = prices.weights[1] - prices.count_dual - prices.duals[self.home :]
        price = prices.weights[0] * self.running - prices.duals[self.head]
        first = np.searchsorted(self.head, self.home)
        price[first:] = prices.weights[0] * self.running[first:] + once[self.depot[first:]]
        return price

    def sweeps(self, prices: Prices) -> Sweeps:
        price = self.arc_prices(prices)
        before, after = np.full((2, *self.shape), np.inf)
        into, out_of = np.zeros((2, *self.shape), np.int32)
        sweep(self.depot, self.tail, self.head, price, before, into)
        sweep(*self._reversed, price[::-1].copy(), after, out_of)
        before[:, -1] = after[:, -1] = 0
        return Sweeps(price, before, into, after, len(self) - 1 - out_of)

    def reduced_costs(self, prices: Prices) -> Floats:
        """For each arc, the least reduced cost of a column that uses it."""
        price, before, _, after, _ = self.sweeps(prices)
        return np.asarray(before[self.depot, self.tail] + price + after[self.depot, self.head])

    @cached_property
    def _reversed(self) -> tuple[Indices, Indices, Indices]:
        return self.depot[::-1].copy(), self.head[::-1].copy(), self.tail[::-1].copy()


def _nodes(order: Ints, depots: int) -> Ints:
    """[depot, trip or home]: the node of the problem's matrix."""
    return np.column_stack([np.tile(order, (depots, 1)), np.arange(depots)])
