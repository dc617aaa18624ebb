"""The duties that a node allows, as columns."""

import math
from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple

import numpy as np

from workbench.colgen.bound import Goal
from workbench.colgen.record import Record
from workbench.core.arrays import Floats, Indices, Ints, Mask
from workbench.core.columns import PAD, Columns
from workbench.core.decomposition import Prices
from workbench.core.jit import kernel
from workbench.core.oracle import Oracle
from workbench.related.drivers.labeling import LabelPricer
from workbench.related.drivers.network import FROM_GARAGE, MOVES, Network, Successions
from workbench.related.drivers.pieces import PiecePricer
from workbench.related.drivers.rows import Layout, Shadow

DRIVERS = Goal((1, 0))
_MOST_COLUMNS = 300
_MOST_OVERLAP = 25.0  # how many other columns of a round may share a column's tasks, on average
_ROUNDING = 1e-9

Pricer = PiecePricer | LabelPricer
Duty = tuple[int, ...]


class Decisions(NamedTuple):
    forced: Successions = ()
    barred: Successions = ()
    barred_moves: tuple[int, ...] = ()
    least_duties: int = 0  # the fixed ones included
    #: Only a dive fixes duties. Their tasks leave the master.
    fixed: tuple[Duty, ...] = ()

    def fixed_moves(self) -> Ints:
        return np.array([move for duty in self.fixed for move in duty], np.int64)


class DutyOracle(Oracle):
    """A column costs one driver, and the blocks that it starts. Only the driver is ever priced."""

    prices_best = True
    #: The root's. Its bounds hold for every plan, so a run that is stopped can report them.
    record: Record | None = None

    def __init__(
        self, network: Network, pricer: Pricer, decisions: Decisions, start: Indices
    ) -> None:
        self.network, self.decisions, self._pricer = network, decisions, pricer
        self.layout = Layout(network, decisions.fixed_moves())
        most = max(network.most_duties() - len(decisions.fixed), 0)
        least = max(decisions.least_duties - len(decisions.fixed), 0)
        self.rows = self.layout.rows(min(least, most), most)
        self._usable = network.exists & self.layout.is_open[network.task]
        self._usable[list(decisions.barred_moves)] = False
        self._graph = network.graph(self._usable, decisions.forced, decisions.barred)
        self._start = start
        self.has_quick_pricing = isinstance(pricer, LabelPricer)
        #: The LP's value exceeds this: the best of Farley's bounds so far.
        self.least = -math.inf

    def columns(self, routes: Indices) -> Columns:
        blocks = np.sum((routes != PAD) & (routes % MOVES == FROM_GARAGE), axis=1)
        costs = np.column_stack([np.ones(len(routes), np.int64), blocks])
        return Columns(costs, self.layout.entries(routes), routes)

    def first_columns(self) -> Columns:
        if len(routes := self._start[self.allows(self._start)]):
            return self.columns(routes)
        return self.price(Prices((0.0, 0.0), self.layout.duals(by_duration(self.network))))

    def price(self, prices: Prices, is_exact: bool = True) -> Columns:
        record, pricer = self.record, self._pricer
        step: AbstractContextManager[dict[str, object]]
        step = record.step("pricing", DRIVERS) if record else nullcontext({})
        with step as row:
            costs = np.where(self._usable, -self.layout.prices_of_moves(prices.duals), np.inf)
            below = float(prices.count_dual - prices.weights[0] - prices.tolerance)
            if isinstance(pricer, LabelPricer) and not is_exact:
                routes = pricer.price_quickly(self._graph, costs, below)
            else:
                routes = pricer.price(self._graph, costs, below)
            worth = -np.append(costs, 0.0)[routes].sum(axis=1)
            if is_exact:
                self._note_bound(prices.duals, worth.max(initial=-below))
            columns = self._varied(routes, worth)
            row |= {"lb": self.least if self.least > 0 else None, "routes": len(columns)}
        if record and self.least >= record.searched_up_to(DRIVERS) + 1:
            record.ledger.close(DRIVERS.up_to(math.floor(self.least)))
        return columns

    def price_quickly(self, prices: Prices) -> Columns:
        return self.price(prices, is_exact=False) if self.has_quick_pricing else Columns.of([])

    def allows(self, routes: Indices) -> Mask:
        """Which of these legal duties obey the decisions."""
        if not len(routes):
            return np.zeros(0, bool)
        graph, is_move = self._graph, routes != PAD
        tasks, last = graph.task[routes], routes[np.arange(len(routes)), is_move.sum(axis=1) - 1]
        return np.asarray(
            np.all(self._usable[routes] | ~is_move, axis=1)
            & np.all(graph.may_follow[tasks[:, 1:], tasks[:, :-1]] | ~is_move[:, 1:], axis=1)
            & graph.may_start[routes[:, 0]]
            & graph.may_end[last]
        )

    def _note_bound(self, duals: Floats, most_worth: float) -> None:
        """No duty is worth more under these duals, so k duties are worth at most k times that."""
        rows = self.rows
        if not np.all(np.where(duals > 0, rows.required, rows.exclusive | (duals == 0))):
            return
        margin = _ROUNDING * (1 + np.abs(duals).sum())
        total, each = float(duals @ rows._right_sides - margin), float(most_worth + margin)
        if each > 1e-3:
            self.least = max(self.least, total / each)
        elif rows._min_columns and each <= 0 and total > rows._min_columns * each:
            self.least = math.inf  # there is too little work for so many

    def _varied(self, routes: Indices, worth: Floats) -> Columns:
        """The best duties tend to share one piece, which would teach the master little."""
        ranked = routes[np.argsort(-worth, kind="stable")]
        chosen, uses = np.zeros(len(ranked), bool), np.zeros(self.network.tasks, np.int64)
        _choose(ranked, self.network.task, _MOST_OVERLAP, uses, chosen)
        return self.columns(ranked[chosen][:_MOST_COLUMNS])


def by_duration(network: Network) -> Shadow:
    """An estimate of the duals: each task's share of the longest day's work."""
    minutes = np.zeros(network.tasks)
    np.maximum.at(minutes, network.task, network.end - network.begin)
    minutes[0::4] = minutes[3::4] = 0.1 * network.line.max_layover
    return Shadow(minutes / max(1, *(each.most_work for each in network.limits)), np.zeros(0))


@kernel
def _choose(routes: Indices, task: Ints, overlap: float, uses: Ints, chosen: Mask) -> None:
    for duty in range(len(routes)):
        excess = 0.0
        for move in routes[duty]:
            excess += uses[task[move]] - overlap if move >= 0 else 0.0
        if excess <= 0:
            chosen[duty] = True
            for move in routes[duty]:
                uses[task[move]] += move >= 0
