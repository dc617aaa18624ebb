"""The master's rows at one node of the tree, and its two pricers."""

from collections.abc import Sequence
from itertools import count

import numpy as np

from workbench.core.columns import PAD, Column, Columns
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Prices, Rows, reduced_costs
from workbench.core.oracle import Oracle
from workbench.related.rings.annealing import Start, anneal
from workbench.related.rings.branching import Decisions
from workbench.related.rings.cuts import Cut, Tariff
from workbench.related.rings.data import RingOptions
from workbench.related.rings.network import Network, parts_of
from workbench.related.rings.pricing import RingProgram

_STARTS = 16  # known rings from which to anneal, besides a bare cycle through each depot
_QUICK, _THOROUGH = 60, 2000  # moves from each start, per node of the network


class Pricers:
    """What all the nodes of one search share."""

    def __init__(self, network: Network, options: RingOptions, deadline: Deadline) -> None:
        self.network, self.options, self.deadline = network, options, deadline
        self.cycles = network.depot_cycles()
        self.program = RingProgram(network, list(self.cycles), options.solver, deadline)
        self.seeds = count()


class RingOracle(Oracle):
    """The rings that keep to `decisions`. The master has a row for each of `cuts`, at its end."""

    has_quick_pricing = True
    stabilisation = "none"

    def __init__(
        self, pricers: Pricers, decisions: Decisions, cuts: Sequence[Cut], columns: Columns
    ) -> None:
        self.pricers, self.decisions, self.cuts = pricers, decisions, cuts
        self._network = network = pricers.network
        self.rows = Rows(
            ["="] * network.customers + ["<="] * network.edges + [cut.sense for cut in cuts],
            max_columns=network.customers,
            _sides=(1,) * network.customers + (*network.fibres.tolist(), *(c.side for c in cuts)),
        )
        self._known = self._with_cuts(columns.take(decisions.admit(*network.incidence(columns))))
        #: While this is false `price` finds nothing, which leaves the loop to `price_quickly`.
        self.proves = True

    def first_columns(self) -> Columns:
        return self._known

    def price_quickly(self, prices: Prices) -> Columns:
        return self._remember(self._anneal(prices, _QUICK))

    def price(self, prices: Prices) -> Columns:
        if not self.proves:
            return Columns.of([])
        if not (found := self._anneal(prices, _THOROUGH)):
            tariff = Tariff.of(self._network, self.cuts, prices)
            found = self.pricers.program.improving(self.decisions, tariff)
        return self._remember(found)

    def _anneal(self, prices: Prices, effort: int) -> list[Column]:
        network, pricers = self._network, self.pricers
        if not pricers.options.annealing or not pricers.cycles:
            return []
        starts: list[Start] = [(cycle, []) for cycle in pricers.cycles.values()]
        best = np.argsort(reduced_costs(self._known, prices).round(6), kind="stable")[:_STARTS]
        for column in self._known.take(best):
            served = [row for row in column.rows if row < network.customers]
            starts.append((parts_of(column.route or ())[0], served))
        tariff, moves = Tariff.of(network, self.cuts, prices), effort * network.nodes
        flag = pricers.deadline.flag
        found = anneal(network, self.decisions, tariff, starts, moves, next(pricers.seeds), flag)
        pricers.deadline.check()
        return found

    def _remember(self, rings: list[Column]) -> Columns:
        if not rings:
            return Columns.of([])
        columns = self._with_cuts(Columns.of(rings).distinct())
        self._known = Columns.join([self._known, columns])
        return columns

    def _with_cuts(self, columns: Columns) -> Columns:
        """The columns with the rows of our cuts, in place of any others'."""
        serves, uses = self._network.incidence(columns)
        table = np.column_stack([serves, uses, *(cut.counts(serves) for cut in self.cuts)])
        order = np.argsort(~table, axis=1, kind="stable")[:, : table.sum(axis=1).max(initial=0)]
        rows = np.where(np.take_along_axis(table, order, axis=1), order, PAD)
        return Columns(columns.costs, rows.astype(np.int32), columns.routes)
