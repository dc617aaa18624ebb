"""What a run has found and what it has proved, in integer costs that are both minimised.

Every method writes here, and only this file decides whether a front is complete.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import ROUND_DOWN, ROUND_UP, Context
from itertools import compress
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Ints, Mask, Point, Weights
from workbench.core.columns import Columns
from workbench.core.tolerance import EXACT, Tolerance

_ROUNDING = 1e-14
_NO_COSTS = np.zeros((0, 2), np.int64)
_LEAST_GAP, _MOST_GAP = 1e-15, 1e16


def weighted(weights: Weights, point: Point | Weights) -> float:
    """The weighted sum. It is exact when the weights are integers."""
    return weights[0] * point[0] + weights[1] * point[1]


def within(point: Point, corner: Point) -> bool:
    return point[0] <= corner[0] and point[1] <= corner[1]


def clipped(point: Point, caps: Point) -> Point:
    return min(point[0], caps[0]), min(point[1], caps[1])


class Plan(NamedTuple):
    """A feasible solution."""

    costs: Point
    routes: tuple[tuple[int, ...], ...]

    @staticmethod
    def of(columns: Columns) -> "Plan":
        first, second = columns.costs.sum(axis=0).tolist()
        return Plan((first, second), tuple(sorted(tuple(c.route or ()) for c in columns)))


class Region(NamedTuple):
    """The points at or below `caps` whose weighted sum is at most `level`.

    Weights are never negative, so with a point a region holds every point that dominates it.
    """

    caps: Point
    weights: Weights = (0, 0)
    level: float = 0
    #: Set by the ledger: its solutions are only known to be within this share of a plan.
    tolerance: float = 0

    def holds(self, point: Point) -> bool:
        return within(point, self.caps) and weighted(self.weights, point) <= self.level

    def box(self) -> Point:
        """The caps, lowered to the level if that bounds one cost alone."""
        first, second = (
            min(cap, int(self.level // weight)) if weight and not other else cap
            for cap, weight, other in zip(self.caps, self.weights, self.weights[::-1], strict=True)
        )
        return first, second


@dataclass
class Ledger:
    """The best plans so far, and the regions that hide no better one.

    One thread writes. Each field is replaced whole, and a plan is entered before the region that
    relies on it, so another can take a `snapshot` at any moment.

    Attributes
    ----------
    floors, ceilings
        Every solution lies between them.
    plans
        Mutually non-dominated, by increasing first cost.
    explored
        Every solution in one of these regions is matched or dominated by a plan.
    bounds
        Pairs (weights, value): no solution has a smaller weighted sum.
    tolerance
        With one, the corners leave out all that the plans cover, and a search of them closes its
        region only to that tolerance.
    """

    floors: Point
    ceilings: Point
    plans: tuple[Plan, ...] = ()
    explored: tuple[Region, ...] = ()
    bounds: tuple[tuple[Weights, float], ...] = ()
    tolerance: Tolerance = EXACT
    # Arrays of the plans and regions that they were made from.
    _costs: tuple[tuple[Plan, ...], Ints] = field(
        default=((), _NO_COSTS), compare=False, repr=False
    )
    _table: Floats = field(default_factory=lambda: np.zeros((0, 6)), compare=False, repr=False)

    def snapshot(self, tolerance: Tolerance = EXACT) -> "Ledger":
        table, explored = self._table, self.explored
        return replace(self, explored=explored, tolerance=tolerance, _table=table)

    def offer(self, plan: Plan) -> bool:
        """Keep the plan unless one is as good in both costs. Return whether it was kept."""
        plans = self.plans
        at = end = bisect_left(plans, plan.costs, key=lambda kept: kept.costs)
        if any(within(kept.costs, plan.costs) for kept in plans[max(at - 1, 0) : at + 1]):
            return False
        while end < len(plans) and plans[end].costs[1] >= plan.costs[1]:
            end += 1
        self.plans = (*plans[:at], plan, *plans[end:])
        return True

    def close(self, region: Region) -> None:
        """Record that the region has been searched, as far as the open corners asked."""
        self.rule_out(region._replace(tolerance=self.tolerance.share))

    def rule_out(self, region: Region) -> None:
        """Record a proof that owes nothing to the plans."""
        self.explored = (*self.explored, region)

    def close_common(self, parts: "Sequence[Ledger]") -> None:
        """Close what all these ledgers have. Between them they must hold every solution."""
        corners = self.open_corners()
        is_closed = np.all([part.are_closed(corners) for part in parts], axis=0)
        for corner in compress(corners, is_closed):
            self.close(Region(corner))

    def add_bound(self, weights: Weights, value: float) -> None:
        self.bounds = (*self.bounds, (weights, value))
        self.rule_out(Region(self.ceilings, weights, value))

    def costs(self) -> Ints:
        """A line for each plan."""
        plans, (known, costs) = self.plans, self._costs
        if known is not plans:
            costs = np.array([plan.costs for plan in plans], np.int64).reshape(-1, 2)
            self._costs = plans, costs
        return costs

    def corners(self) -> Ints:
        """Any point that no plan covers lies at or below one of these."""
        return self._corners_of(self.costs(), self.tolerance)

    def open_corners(self, caps: Point | None = None) -> list[Point]:
        """Those not yet closed; with `caps`, of the part of the plane at or below them."""
        corners = self.corners()
        if caps is not None:
            corners = np.minimum(corners, caps)
            first = np.flatnonzero(corners[:, 1] == corners[0, 1])[-1]
            last = np.flatnonzero(corners[:, 0] == corners[-1, 0])[0]
            corners = corners[first : max(first, last) + 1]
        return [(x, y) for x, y in corners[~self.are_closed(corners)].tolist()]

    def is_closed(self, corner: Point) -> bool:
        """Whether no missing point lies at or below `corner`."""
        return bool(self.are_closed([corner])[0])

    def are_closed(self, corners: Sequence[Point] | Ints, share: float | None = None) -> Mask:
        points = np.asarray(corners, np.int64).reshape(-1, 2)
        right, top, first, second, level, loose = self._regions().T
        x, y = points.T[:, :, None].astype(float)
        share = self.tolerance.share if share is None else share
        may_hold = (x <= right) & (y <= top) & (loose <= share)
        above, size = first * x + second * y - level, np.abs(first * x) + np.abs(second * y)
        closed = (may_hold & (above <= -_ROUNDING * size)).any(axis=1)
        closed |= (points < self.floors).any(axis=1)
        # Where doubles cannot tell, Python's integers do.
        for at, region in np.argwhere(may_hold & (above <= _ROUNDING * size) & ~closed[:, None]):
            closed[at] |= self.explored[region].holds(tuple(points[at].tolist()))
        return np.asarray(closed)

    @property
    def complete(self) -> bool:
        """Whether no point is missing; under a tolerance, whether the plans cover them all."""
        return bool(self.are_closed(self.corners()).all())

    def proven(self) -> Mask:
        """For each plan, whether nothing can dominate it."""
        costs = self.costs()
        return np.asarray(self.are_closed(costs - (1, 0)) & self.are_closed(costs - (0, 1)))

    def gap(self) -> float:
        """The least share to which the plans are proved to cover every solution, rounded up."""
        costs, gap = self.costs(), _LEAST_GAP

        def are_closed(steps: Ints, share: float) -> Mask:
            corners = self._corners_of(costs, self.tolerance._replace(share=share))
            return self.are_closed(corners[steps], share)

        steps = np.arange(len(costs) + 1)
        if are_closed(steps, 0).all():
            return 0.0
        if not len(costs) or not are_closed(steps[[0, -1]], _MOST_GAP).all():
            return math.inf
        # One corner at a time is bisected. Each rules out about half of those left.
        while len(steps := steps[~are_closed(steps, gap)]):
            low, gap, step = gap, _MOST_GAP, steps[[len(steps) // 2]]
            if not are_closed(step, gap)[0]:
                return math.inf
            while gap > low * (1 + 1e-8):
                middle = math.sqrt(low * gap)
                low, gap = (low, middle) if are_closed(step, middle)[0] else (middle, gap)
        # Seven digits, so that the path of the bisection does not show; or a tolerance, exactly.
        up, down = (float(Context(7, way).create_decimal(gap)) for way in (ROUND_UP, ROUND_DOWN))
        steps, shares = (
            np.arange(len(costs) + 1),
            {down, self.tolerance.share, *self._regions()[:, -1]},
        )
        exact = (share for share in shares if 0 < share < up and are_closed(steps, share).all())
        return float(min(exact, default=up))

    def _corners_of(self, costs: Ints, tolerance: Tolerance) -> Ints:
        corners = np.empty((len(costs) + 1, 2), np.int64)
        corners[:-1, 0], corners[1:, 1] = tolerance.reach(costs).T - 1
        corners[-1, 0], corners[0, 1] = self.ceilings
        return corners

    def _regions(self) -> Floats:
        """A line for each region. They are only ever added."""
        table, explored = self._table, self.explored
        if len(table) < len(explored):
            new = [(*r.caps, *r.weights, r.level, r.tolerance) for r in explored[len(table) :]]
            table = self._table = np.vstack([table, np.array(new, float)])
        return table
