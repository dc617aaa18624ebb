"""Pricing and enumeration for one kind of vehicle that needs more than the plain labeling."""

from collections.abc import Sequence

import numpy as np

from workbench.core.arrays import Mask
from workbench.core.columns import Columns
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Gap, Prices, Rows
from workbench.core.jit import pack
from workbench.inputs.settings import Settings
from workbench.labeling.limited.enumeration import Heads, Target
from workbench.labeling.limited.limits import Limits
from workbench.labeling.limited.runner import LimitedLabeler
from workbench.labeling.network import NEVER, Network
from workbench.network.cuts import cuts_by_node
from workbench.network.graph import Graph
from workbench.network.oracle import NetworkOracle

_KEPT_TABLES = 32
_QUICK_PASSES = (4, 10), (24, 14)


class LimitedOracle(NetworkOracle):
    """Its graph relaxes the limits, and its columns leave lateness out. The fleet costs them."""

    def __init__(
        self, graph: Graph, limits: Limits, rows: Rows, settings: Settings, deadline: Deadline
    ) -> None:
        self._limits = limits
        super().__init__(graph, rows, settings, deadline)

    def _set_graph(self, network: Network, allowed: Mask, rows: Rows) -> None:
        super()._set_graph(network, allowed, rows)
        self._labeler = LimitedLabeler(self._limits, self._deadline)
        self._heads: dict[Prices, Heads] = {}

    @property
    def labels(self) -> int:  # type: ignore[override]
        return self._labeler.labels

    @property
    def work(self) -> int:  # type: ignore[override]
        return self._labeler.work - self._table_work

    def limit_work(self, more: int | None) -> None:
        self._labeler.work_limit = NEVER if more is None else self._labeler.work + more

    def price_quickly(self, prices: Prices) -> Columns:
        for effort in _QUICK_PASSES:
            if len(routes := self._labeler.price(self._pass(prices, effort), self._weight(prices))):
                break
        return self.columns(routes)

    def _price_exactly(self, prices: Prices) -> Columns:
        routes = self._labeler.price(self._pass(prices), self._weight(prices))
        if not len(routes):  # this pass has left the bounds that enumeration will need
            self._keep_heads(prices)
        return self.columns(routes)

    def enumerate(self, gaps: Sequence[Gap], cap: int | None = None, keep: bool = False) -> Columns:
        all_prices = [gap.prices for gap in gaps]
        target = Target(
            self._costs,
            pack(self._allowed.T),
            np.array([self._arc_costs(prices) for prices in all_prices]),
            *cuts_by_node(all_prices, self._nodes),
            weights=np.array([self._weight(prices) for prices in all_prices]),
            gaps=np.array([gap.limit for gap in gaps], float),
            cap=2**50 if cap is None else cap,
        )
        return self.columns(self._labeler.enumerate(target, list(map(self._heads_of, all_prices))))

    def resume(self, gap: Gap, cap: int | None = None) -> Columns:
        return self.enumerate([gap], cap)

    def _weight(self, prices: Prices) -> float:
        return float(prices.weights[1]) * self._limits.is_soft

    def _heads_of(self, prices: Prices) -> Heads:
        if prices not in self._heads:
            work = self._labeler.work
            self._labeler.price(self._pass(prices), self._weight(prices))
            self._table_work += self._labeler.work - work
            self._keep_heads(prices)
        return self._heads[prices]

    def _keep_heads(self, prices: Prices) -> None:
        self._heads[prices] = self._labeler.heads()
        for old in list(self._heads)[:-_KEPT_TABLES]:
            del self._heads[old]
