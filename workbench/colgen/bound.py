"""Scalar problems, and the bounds that dual solutions give for them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Ints, Point, Weights
from workbench.core.decomposition import LARGEST_COST, Gap, Prices, Rows
from workbench.core.ledger import Region, weighted, within

NO_CAPS = (LARGEST_COST, LARGEST_COST)
_ROUNDING = 1e-12  # far above the relative error of our sums of doubles


class Goal(NamedTuple):
    """Minimise the weighted sum of the costs, with each cost at most its cap."""

    weights: Weights
    caps: Point = NO_CAPS

    def value(self, point: Point) -> float:
        return weighted(self.weights, point)

    def admits(self, point: Point) -> bool:
        return within(point, self.caps)

    def up_to(self, value: float) -> Region:
        """The points within the caps whose value is at most this."""
        return Region(self.caps, self.weights, value)


def along(axis: int, limit: int = NO_CAPS[0]) -> Goal:
    """Minimise one cost with the other at most `limit`."""
    return Goal((1, 0), (NO_CAPS[0], limit)) if axis == 0 else Goal((0, 1), (limit, NO_CAPS[1]))


@dataclass(frozen=True, eq=False)
class Bound:
    """Prices under which no column improves, and what follows from that alone.

    For every solution, `weights @ costs >= value + the reduced costs of its columns`. The duals
    of a goal's caps are part of the weights, so a bound stays true when the caps move, and it
    does not depend on the LP solver having been accurate.
    """

    prices: Prices
    rows: Rows

    @property
    def weights(self) -> Weights:
        return self.prices.weights

    @cached_property
    def value(self) -> float:
        return float(self._terms.sum())

    @cached_property
    def floor(self) -> float:
        """A level that every solution exceeds, whatever the tolerance and rounding did."""
        size = np.abs(self._terms).sum()
        margin = self.prices.tolerance * (self.rows.most_columns + 1) + _ROUNDING * size
        return float(self.value - margin)

    @cached_property
    def _terms(self) -> Floats:
        prices = self.prices
        count = self.rows._min_columns if prices.count_dual > 0 else self.rows.most_columns
        of_items = prices.duals * self.rows._right_sides
        of_cuts = prices._cut_duals * prices._cuts.right_sides
        return np.concatenate([of_items, [prices.count_dual * count], of_cuts])

    def offset(self, goal: Goal) -> float:
        """Within the goal's caps, the weighted sum here is at most the goal's value plus this.

        So it is if these are the duals of the goal's own LP, or of one with other caps.
        """
        extra = self.weights[0] - goal.weights[0], self.weights[1] - goal.weights[1]
        return weighted(extra, goal.caps)

    def least(self, goal: Goal) -> float:
        """A value that the goal's optimum exceeds: minus infinity if our weights are too light."""
        if self.weights[0] < float(goal.weights[0]) or self.weights[1] < float(goal.weights[1]):
            return -math.inf
        offset = self.offset(goal)
        return self.floor - offset - _ROUNDING * abs(offset)

    def limits(self, region: Region, corners: Sequence[Point] | Ints) -> Floats:
        """For each corner, the gap that holds the part of the region at or below it."""
        own, weights = np.array(self.weights, float), np.array(region.weights, float)
        points = np.array(corners, float).reshape(-1, 2)
        levels = points @ own
        if weights.any():
            # Our weights are a multiple of the region's, bounded by its level, plus a rest.
            multiple = (own[weights > 0] / weights[weights > 0]).min()
            rest = np.maximum(own - multiple * weights, 0)
            levels = np.minimum(levels, multiple * float(region.level) + points @ rest)
        rounding = _ROUNDING * np.abs(levels)
        return np.asarray(levels + rounding - self.floor)

    def gap(self, region: Region, corners: Sequence[Point] = ()) -> Gap:
        """The columns that a solution in the region can use, if below one of these corners."""
        return Gap(self.prices, float(self.limits(region, corners or [region.caps]).max()))
