"""A nearly optimal bound from the inside, by in-out separation (Ben-Ameur and Neto 2007).

The master's duals are *outer*: they promise too much, and jump about. The *inner* duals admit no
improving column. Pricing half way between them either finds columns that cut the outer ones off,
or moves the inner ones up. These end near the middle of the optimal face, which keeps enumerations
small, and they are a true bound well before the LP has converged.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from workbench.colgen.bound import Bound, Goal
from workbench.colgen.master import FORCED_AMOUNT
from workbench.core.arrays import Weights
from workbench.core.columns import Columns
from workbench.core.cuts import Cuts
from workbench.core.decomposition import Prices, blend, combine, improving, reduced_costs, with_cuts
from workbench.core.oracle import Oracle

# Both in multiples of the typical difference between two columns with the same rows.
_NEAR_ENOUGH = 0.15
_BOX = 0.2
_SHARE_OF_GAP = 0.06  # the most that the bound gives away of its distance from the best plan
_INNER_SHARE = 0.5
_RETREAT = 1.1  # step back this much further than the columns at hand demand


class InnerPrices:
    """The inner duals of one LP. Only heuristic pricing has vouched for them until `confirm`."""

    def __init__(
        self,
        oracle: Oracle,
        goal: Goal,
        known: Sequence[Prices],
        start: Bound | None,
        forced: Columns | None,
    ) -> None:
        self._oracle, self._goal, self._forced = oracle, goal, forced
        self._safe = oracle.safe_prices(goal.weights)
        self.prices = start.prices if start else _between(known, goal.weights) or self._safe
        scale = float(np.dot(oracle.spread or (0, 0), goal.weights))
        self._near = max(_NEAR_ENOUGH * scale, 0.01 * max(goal.weights))
        #: How far the outer duals may stray from the inner ones for free.
        self.box = _BOX * max(scale, max(goal.weights), 0.3 * np.abs(self.prices.duals).mean())

    @property
    def value(self) -> float:
        return self._least(self.prices)

    def set_cuts(self, cuts: Cuts) -> None:
        self.prices, self._safe = with_cuts(self.prices, cuts), with_cuts(self._safe, cuts)

    def advance(self, outer: Prices, enough: float, is_tight: bool) -> Columns:
        """Move towards `outer` until columns turn up, it is near, or the value is enough."""
        price = self._oracle.price_quickly if self._oracle.has_quick_pricing else self._oracle.price
        self.prices = replace(self.prices, tolerance=outer.tolerance)
        promised = self._least(outer)
        near = np.clip(_SHARE_OF_GAP * (enough - promised), self._near / 8, self._near)
        target = min(promised - (near if is_tight else self._near), enough)
        while self.value < target:
            trial = blend(self.prices, outer, _INNER_SHARE)
            if len(entering := improving(price(trial), trial)):
                return self._retreat(entering)
            self.prices = trial
        return Columns.of([])

    def confirm(self) -> Columns:
        """Price exactly. If nothing comes back, the inner duals are a bound."""
        return self._retreat(improving(self._oracle.price(self.prices), self.prices))

    def _retreat(self, columns: Columns) -> Columns:
        """Step back towards the safe duals until none of these columns improves."""
        deficit = -reduced_costs(columns, self.prices)
        if (is_violated := deficit > self.prices.tolerance / 2).any():
            room = np.maximum(reduced_costs(columns, self._safe), 0)[is_violated]
            share = (deficit[is_violated] / (deficit[is_violated] + room)).max()
            self.prices = blend(self._safe, self.prices, min(_RETREAT * share, 1))
        return columns

    def _least(self, prices: Prices) -> float:
        least = Bound(prices, self._oracle.rows).least(self._goal)
        if self._forced is None:
            return least
        return least + FORCED_AMOUNT * float(reduced_costs(self._forced, prices).mean())


def _between(known: Sequence[Prices], weights: Weights) -> Prices | None:
    """Reduced costs are linear in the prices, so a mixture of two bounds is a bound."""

    def slope(prices: Prices) -> float:
        return math.atan2(*prices.weights) - math.atan2(*weights)

    below = max((each for each in known[::-1] if slope(each) < -1e-9), key=slope, default=None)
    above = min((each for each in known[::-1] if slope(each) > 1e-9), key=slope, default=None)
    if below is None or above is None:
        return None
    sides = np.array([below.weights, above.weights], float).T
    x, y = np.linalg.solve(sides, np.array(weights, float)).tolist()
    return combine(below, x, above, y, weights)
