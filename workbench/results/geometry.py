"""Shapes in objective space, for reports and plots. No proof rests on them."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from workbench.core.arrays import Floats, Mask, Point, Weights
from workbench.core.decomposition import LARGEST_COST
from workbench.core.ledger import Ledger, within

Polygon = list[Weights]


def on_hull(points: Sequence[Point], strictly: bool) -> Mask:
    """Which points of a front lie on its convex hull; with `strictly`, only at its vertices."""
    hull: list[int] = []
    for at, (x, y) in enumerate(points):
        while len(hull) > 1:
            (ax, ay), (bx, by) = points[hull[-2]], points[hull[-1]]
            turn = (bx - ax) * (y - ay) - (by - ay) * (x - ax)
            if turn > 0 or (turn == 0 and not strictly):
                break
            hull.pop()
        hull.append(at)
    return np.isin(np.arange(len(points)), hull)


def lower_bound_set(ledger: Ledger) -> Floats:
    """The lower left boundary of what the ledger's bounds leave possible."""
    if not ledger.bounds:
        return np.zeros((0, 2)) if ledger.complete else _staircase(ledger)
    return lower_left(_possible(ledger, ledger.ceilings))


def _staircase(ledger: Ledger) -> Floats:
    """Without weighted bounds, the steps under the plans and the open zones."""
    if min(ledger.floors) <= -LARGEST_COST:
        return np.zeros((0, 2))
    lowest = [zone.min(axis=0) for zone in _zones(ledger, ledger.ceilings)]
    steps = lower_left([(x, y) for x, y in [*lowest, *(plan.costs for plan in ledger.plans)]])
    twice = np.repeat(steps, 2, axis=0)
    return np.column_stack([twice[1:, 0], twice[:-1, 1]])


def lower_left(polygon: Polygon) -> Floats:
    """The vertices that no other dominates, by increasing first cost."""
    kept: Polygon = []
    for x, y in sorted(polygon):
        close_x, close_y = 1e-6 + 1e-9 * abs(x), 1e-6 + 1e-9 * abs(y)
        if kept and x - kept[-1][0] <= close_x and y < kept[-1][1]:
            kept.pop()
        if not kept or y < kept[-1][1] - close_y:
            kept.append((x, y))
    return np.array(kept, float).reshape(-1, 2)


def open_zones(ledger: Ledger) -> list[Floats]:
    """For each open corner, a convex polygon around what is left to search below it."""
    return _zones(ledger, _far_corner(ledger) if ledger.plans else ledger.ceilings)


def _zones(ledger: Ledger, far: Weights, ends_only: bool = False) -> list[Floats]:
    corners, bounds, zones = ledger.open_corners(), set(ledger.bounds), []
    # Each bound is also a region, and has made its cut already.
    regions = [each for each in ledger.explored if (each.weights, each.level) not in bounds]
    for corner in corners[:1] + corners[-1:] if ends_only else corners:
        zone = _possible(ledger, (min(corner[0] + 1, far[0]), min(corner[1] + 1, far[1])))
        for region in regions:
            if any(region.weights) and not region.tolerance and within(corner, region.caps):
                zone = cut(zone, region.weights, region.level)
        if zone:
            zones.append(np.array(zone, float))
    return zones


def open_share(ledger: Ledger) -> float:
    """The area of the open zones over that of the box from the ideal point to the far corner."""
    if ledger.complete or not ledger.plans:
        return float(not ledger.complete)
    far = _far_corner(ledger)
    left = [plan.costs[0] for plan in ledger.plans]
    box = np.ptp(np.array(_possible(ledger, far) or [far], float), axis=0).prod()
    area = 0.0
    for zone in open_zones(ledger):
        # Zones overlap, so each counts only in the strip under its own step of the staircase.
        strip = max((x for x in left if x < zone[:, 0].max() - 0.5), default=ledger.floors[0])
        part = cut([(x, y) for x, y in zone.tolist()], (1, 0), strip)
        area += abs(sum(a[0] * b[1] - a[1] * b[0] for a, b in pairwise(part + part[:1]))) / 2
    return float(np.clip(area / box if box else 1, np.finfo(float).eps, 1))


def _far_corner(ledger: Ledger) -> Weights:
    """A little beyond the plans and the start of each zone: those at the ends have no far side."""
    (left, top), (right, bottom) = ledger.plans[0].costs, ledger.plans[-1].costs
    starts = [zone.min(axis=0) for zone in _zones(ledger, ledger.ceilings, ends_only=True)]
    right, top = np.max([(right, top), *starts], axis=0).tolist()
    return right + (right - left) // 20 + 1, top + (top - bottom) // 20 + 1


def _possible(ledger: Ledger, corner: Weights) -> Polygon:
    (left, bottom), (right, top) = ledger.floors, corner
    # Bounds on one cost come first: cutting a box as wide as the default floors would lose digits.
    for (first, second), value in ledger.bounds:
        left = max(left, value / first) if not second else left  # type: ignore[assignment]
        bottom = max(bottom, value / second) if not first else bottom  # type: ignore[assignment]
    if left > right or bottom > top:
        return []
    polygon: Polygon = [(left, bottom), (right, bottom), (right, top), (left, top)]
    for weights, value in ledger.bounds:
        polygon = cut(polygon, weights, value)
    return polygon


def cut(polygon: Polygon, weights: Weights, level: float) -> Polygon:
    """The part of a convex polygon whose weighted sum is at least `level`."""
    first, second = weights
    above = [first * x + second * y - level for x, y in polygon]
    if min(above, default=0) >= 0:
        return polygon
    kept, vertices = [], list(zip(polygon, above, strict=True))
    for (a, above_a), (b, above_b) in pairwise(vertices + vertices[:1]):
        if above_a >= 0:
            kept.append(a)
        if above_a * above_b < 0:
            if abs(above_a) > abs(above_b):  # measuring from the nearer end keeps more digits
                a, b, above_a, above_b = b, a, above_b, above_a
            share = above_a / (above_a - above_b)
            kept.append((a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])))
    return kept
