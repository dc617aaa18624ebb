"""The zones method: a few weighted bounds for the whole front, and no MIP.

Every missing point lies at or below a corner of the staircase of known points. Each corner is
left to the bound that needs the least gap to reach it. A bound's gap grows step by step, and each
step lists all the solutions within it, which moves the corners in, until none is open.
"""

from collections.abc import Sequence

import numpy as np

from workbench.colgen.bound import Bound, Goal
from workbench.colgen.partition_search import PartitionSearch
from workbench.core.arrays import Floats, Point
from workbench.core.ledger import Region, weighted
from workbench.methods.facets import Outline
from workbench.methods.gap_growth import GapGrowth
from workbench.methods.guessing import guess_along_front
from workbench.methods.run import Run


_FIRST_SPLITS = 2  # rounds of dichotomy before the search starts
_WORTH_A_BOUND = 2e6  # work in one step beyond which another LP may pay
_WORTHWHILE_CUT = 0.1  # the share of a gap that a new bound must be able to save


def zones(run: Run) -> None:
    guess_along_front(run.guess)
    outline = Outline(run, strong=True)
    for _ in range(_FIRST_SPLITS):
        outline.split_all()
    if outline.facets:
        _Zones(run, outline).close_corners()


class _Zones:
    def __init__(self, run: Run, outline: Outline) -> None:
        self._run, self._outline = run, outline
        self._growth: dict[Bound, GapGrowth] = {}
        # Gaps of different bounds compare as distances along this direction.
        extent = np.abs(np.subtract(outline.facets[0].point, outline.facets[-1].point)) + 1
        spread = run.oracle.spread or extent / len(run.oracle.rows)
        self._spread = np.maximum(spread, 1e-4 * extent)

    def close_corners(self) -> None:
        while corners := self._run.ledger.open_corners():
            bounds = [facet.bound for facet in self._outline.facets]
            needs = np.array([self._distance(b.weights, b.floor, corners) for b in bounds])
            owners = needs.argmin(axis=0)
            # The shallowest zone goes first, so that a stopped run has points all along the front.
            at = min(sorted(set(owners.tolist())), key=lambda k: self._growth_of(bounds[k]).depth)
            owned = [corner for corner, owner in zip(corners, owners, strict=True) if owner == at]
            if not self._add_bound(at, owned):
                self._deepen(bounds, at, owned)

    def _distance(self, weights: Sequence[float], level: float, corners: Sequence[Point]) -> Floats:
        return np.asarray((np.array(corners, float) @ weights - level) / (self._spread @ weights))

    def _growth_of(self, bound: Bound) -> GapGrowth:
        return self._growth.setdefault(bound, GapGrowth(float(self._spread @ bound.weights)))

    def _add_bound(self, at: int, owned: list[Point]) -> bool:
        """Solve another LP if this zone is costly and a chord beside it is much nearer its corners."""
        facets = self._outline.facets
        bound = facets[at].bound
        growth = self._growth_of(bound)
        if growth.work < _WORTH_A_BOUND:
            return False
        need = self._distance(bound.weights, bound.floor, owned)
        for left in range(max(at - 1, 0), min(at + 1, len(facets) - 1)):
            if chord := self._outline.chord(left):
                nearer = self._distance(chord, weighted(chord, facets[left].point), owned)
                shift = np.array(owned, float) - np.outer(nearer, self._spread)
                between = (shift[:, 0] >= facets[left].point[0]) & (
                    shift[:, 0] <= facets[left + 1].point[0]
                )
                if np.any(
                    between & (need - nearer > _WORTHWHILE_CUT * need)
                ) and self._outline.split(left):
                    self._growth_of(facets[left + 1].bound).follow(growth)
                    return True
        return False

    def _deepen(self, bounds: list[Bound], at: int, owned: list[Point]) -> None:
        """Take one step in the zone of `bounds[at]`, and list all that it holds."""
        run, bound = self._run, bounds[at]
        growth = self._growth_of(bound)
        needed = max(weighted(bound.weights, corner) for corner in owned)
        level = growth.next_level(bound.floor, needed)
        region = Region((owned[-1][0], owned[0][1]), bound.weights, level)
        by_nearness = sorted(range(len(bounds)), key=lambda k: abs(k - at))
        used = [bounds[k] for k in by_nearness[:5]]

        goal, labels = Goal(bound.weights), run.oracle.labels
        corners = run.ledger.open_corners(region.caps)
        gaps = [each.gap(region, corners) for each in used[:3]]
        pool = run.enumerate(goal, gaps, lb=bound.value, ub=level)
        with run.step("integer_master", goal, lb=bound.value, ub=level, routes=len(pool)):
            search = PartitionSearch(pool, used, run.deadline)
            while (solution := search.next(region, corners)) is not None:
                run.offer(solution)
                corners = run.ledger.open_corners(region.caps)
        run.ledger.close(region)
        growth.record(search.work + 100 * (run.oracle.labels - labels))
