"""Pricing and enumeration for one kind of vehicle that needs more than the plain labeling."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from workbench.core.arrays import Bits, Indices, Mask
from workbench.core.columns import Columns
from workbench.core.deadline import SLICE, Deadline
from workbench.core.decomposition import Gap, Prices, Rows, reduced_costs
from workbench.core.jit import pack
from workbench.core.oracle import PricingTooLong
from workbench.inputs.settings import Settings
from workbench.labeling.limited.enumeration import Target
from workbench.labeling.limited.limits import SUMS, Limits
from workbench.labeling.limited.runner import LimitedLabeler, Settled
from workbench.labeling.network import NEVER, Network, limit_as_clock, stops_as_clock
from workbench.network.cuts import cuts_by_node
from workbench.network.graph import Graph
from workbench.network.oracle import NetworkOracle

_KEPT_TABLES = 32
_HEAVY = 3000  # labels in a pass
_PRICINGS = 3
_SPARE = 1.0  # of a gap: heads are kept this much further, for the next steps
_QUICK_PASSES = (4, 10), (24, 14)


class LimitedOracle(NetworkOracle):
    """Its graph relaxes the limits, and its columns leave lateness out. The fleet costs them."""

    def __init__(
        self,
        graph: Graph,
        limits: Limits,
        drives: Callable[[Indices], Mask],
        rows: Rows,
        settings: Settings,
        deadline: Deadline,
    ) -> None:
        """`drives` tells which paths keep all the limits."""
        self._limits, self._drives = limits, drives
        super().__init__(graph, rows, settings, deadline)

    def _set_graph(self, network: Network, allowed: Mask, rows: Rows) -> None:
        super()._set_graph(network, allowed, rows)
        self._pricing_work = 0
        self._labeler = LimitedLabeler(self._limits, self._allowed, self._deadline)
        self._timeless = None
        if self._limits.is_soft:
            self._timeless = LimitedLabeler(_timeless(self._limits), self._allowed, self._deadline)
        #: Each holds every head of a route up to that reduced cost.
        self._heads: dict[Prices, tuple[Settled | None, float]] = {}

    @property
    def labels(self) -> int:  # type: ignore[override]
        return self._labeler.labels + (self._timeless.labels if self._timeless else 0)

    @property
    def work(self) -> int:  # type: ignore[override]
        return (
            self._labeler.work + (self._timeless.work if self._timeless else 0) - self._table_work
        )

    def limit_work(self, more: int | None) -> None:
        for labeler in filter(None, (self._labeler, self._timeless)):
            labeler.work_limit = NEVER if more is None else labeler.work + more

    def price_quickly(self, prices: Prices) -> Columns:
        for effort in _QUICK_PASSES:
            if len(routes := self._labeler.price(self._pass(prices, effort), self._weight(prices))):
                break
        return self.columns(routes)

    def _price_exactly(self, prices: Prices) -> Columns:
        if (found := self._price_without_clock(prices)) is not None:
            return found
        work = self.work
        routes, reach = self._label(prices, -prices.tolerance, self._neighbours)
        self._pricing_work = self.work - work
        self._proved_under[prices] = self._neighbours.copy(), True
        if not len(routes) and reach > 0:  # this pass has left what enumeration will need
            self._keep_heads(prices, self._labeler.settled(), reach)
        return self.columns(routes)

    def _price_without_clock(self, prices: Prices) -> Columns | None:
        """Where lateness is free, the clock seldom binds, yet keeps most labels from dominating.

        None if the best route that ignores it cannot be driven.
        """
        if not self._timeless or self._weight(prices):
            return None
        found = self.columns(self._timeless.price(self._pass(prices), 0.0))
        if not len(found):
            heads, resources = self._timeless.settled()
            heads.latest[:] = self._limits.due[0]
            self._keep_heads(prices, (heads, resources), math.inf)
            return found
        is_feasible = self._drives(found.routes)
        return (
            found.take(is_feasible) if is_feasible[reduced_costs(found, prices).argmin()] else None
        )

    def _label(self, prices: Prices, threshold: float, memory: Bits) -> tuple[Indices, float]:
        """An exact pass, and the reduced cost up to which it has kept the heads of all routes."""
        goal, labels = (
            self._pass(prices)._replace(threshold=float(threshold), neighbours=memory),
            self.labels,
        )
        in_halves = self._labeling == "two-way" or (self._labeling == "auto" and self._is_heavy)
        if in_halves and not self._weight(prices):  # a tail does not know how late it is
            back = self._pass(prices, backward=True)._replace(neighbours=memory)
            return self._labeler.price_in_halves(goal, back), threshold
        routes = self._labeler.price(goal, self._weight(prices))
        self._is_heavy |= self.labels - labels > _HEAVY
        return routes, math.inf

    def enumerate(self, gaps: Sequence[Gap], cap: int | None = None, keep: bool = False) -> Columns:
        tables = {gap: self._heads_of(gap, gap is gaps[0]) for gap in gaps}
        gaps = [gap for gap in gaps if tables[gap]]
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
        return self.columns(
            self._labeler.enumerate(target, [each for each in tables.values() if each])
        )

    def resume(self, gap: Gap, cap: int | None = None) -> Columns:
        return self.enumerate([gap], cap)

    def _weight(self, prices: Prices) -> float:
        return float(prices.weights[1]) * self._limits.is_soft

    def _heads_of(self, gap: Gap, is_needed: bool) -> Settled | None:
        """None for a further gap so wide that its heads would cost far more than a pricing."""
        heads, reach = self._heads.get(gap.prices, (None, -math.inf))
        if reach < gap.limit or (is_needed and not heads):
            labeler, work, limit = self._labeler, self.work, self._labeler.work_limit
            if not is_needed:
                labeler.work_limit = labeler.work + _PRICINGS * max(self._pricing_work, SLICE // 10)
            try:
                memory, _ = self._proved_under.get(gap.prices, (self._neighbours, True))
                reach = self._label(gap.prices, gap.limit + _SPARE * abs(gap.limit), memory)[1]
                heads = labeler.settled()
            except PricingTooLong:
                if is_needed:
                    raise
                heads, reach = None, math.inf
            finally:
                labeler.work_limit = limit
                self._table_work += self.work - work
            self._keep_heads(gap.prices, heads, reach)
        return heads

    def _keep_heads(self, prices: Prices, heads: Settled | None, reach: float) -> None:
        self._heads.pop(prices, None)
        self._heads[prices] = heads, reach
        for old in list(self._heads)[:-_KEPT_TABLES]:
            del self._heads[old]


def _timeless(limits: Limits) -> Limits:
    """With the first sum as its clock, or else the stops."""
    nodes, caps = len(limits.due), limits.caps.copy()
    travel, ready, due = stops_as_clock(nodes, nodes - 1)
    if len(caps) > SUMS:
        travel, ready, due = limit_as_clock(limits.use[:, :, 0].copy(), int(caps[SUMS]))
    caps[:SUMS] = due[0], 0, due[0]
    return limits._replace(
        travel=travel, ready=ready, due=due, caps=caps, first_hurry=0, has_duration=False
    )
