"""What a run has found and what it has proved, in integer costs that are both minimised.

Every method writes here, and only this file decides whether a front is complete.
"""

import threading
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from workbench.core.arrays import Point, Weights
from workbench.core.columns import Columns

_WRITING = threading.Lock()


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

    Each field is replaced whole, and a plan is entered before the region that relies on it, so
    another thread can take a `snapshot` at any moment.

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
    """

    floors: Point
    ceilings: Point
    plans: tuple[Plan, ...] = ()
    explored: tuple[Region, ...] = ()
    bounds: tuple[tuple[Weights, float], ...] = ()
    # Regions are only ever added, so a corner meets each of them once.
    _closed: set[Point] = field(default_factory=set, init=False, compare=False, repr=False)
    _open_within: dict[Point, int] = field(
        default_factory=dict, init=False, compare=False, repr=False
    )

    def snapshot(self) -> "Ledger":
        explored = self.explored
        return Ledger(self.floors, self.ceilings, self.plans, explored, self.bounds)

    def offer(self, plan: Plan) -> bool:
        """Keep the plan unless one is as good in both costs. Return whether it was kept."""
        with _WRITING:
            plans = self.plans
            at = bisect_left(plans, plan.costs, key=lambda kept: kept.costs)
            if any(within(kept.costs, plan.costs) for kept in plans[max(at - 1, 0) : at + 1]):
                return False
            survivors = (kept for kept in plans[at:] if kept.costs[1] < plan.costs[1])
            self.plans = (*plans[:at], plan, *survivors)
            return True

    def close(self, region: Region) -> None:
        """Record that the region has been searched in full."""
        with _WRITING:
            self.explored = (*self.explored, region)

    def close_common(self, parts: "Sequence[Ledger]") -> None:
        """Close what all these ledgers have. Between them they must hold every solution."""
        for corner in self.open_corners():
            if all(part.is_closed(corner) for part in parts):
                self.close(Region(corner))

    def add_bound(self, weights: Weights, value: float) -> None:
        with _WRITING:
            self.bounds = (*self.bounds, (weights, value))
        self.close(Region(self.ceilings, weights, value))

    def corners(self) -> list[Point]:
        """Any missing point lies at or below one of these."""
        beyond = [(self.floors[0], self.ceilings[1] + 1), (self.ceilings[0] + 1, self.floors[1])]
        steps = [beyond[0], *(plan.costs for plan in self.plans), beyond[1]]
        return [(right[0] - 1, left[1] - 1) for left, right in pairwise(steps)]

    def corners_within(self, caps: Point) -> list[Point]:
        """The corners of the part of the plane at or below `caps`."""
        corners = [clipped(corner, caps) for corner in self.corners()]
        first = max(at for at, corner in enumerate(corners) if corner[1] == corners[0][1])
        last = min(at for at, corner in enumerate(corners) if corner[0] == corners[-1][0])
        return corners[first : max(first, last) + 1]

    def is_closed(self, corner: Point) -> bool:
        """Whether no missing point lies at or below `corner`."""
        if corner in self._closed:
            return True
        explored = self.explored
        unseen = explored[self._open_within.get(corner, 0) :]
        if not within(self.floors, corner) or any(region.holds(corner) for region in unseen):
            self._closed.add(corner)
            return True
        self._open_within[corner] = len(explored)
        return False

    def open_corners(self, caps: Point | None = None) -> list[Point]:
        corners = self.corners() if caps is None else self.corners_within(caps)
        return [corner for corner in corners if not self.is_closed(corner)]

    @property
    def complete(self) -> bool:
        return all(map(self.is_closed, self.corners()))

    def is_proven(self, point: Point) -> bool:
        """Whether nothing can dominate this plan's point."""
        first, second = point
        return self.is_closed((first - 1, second)) and self.is_closed((first, second - 1))
