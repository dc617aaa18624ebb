"""The zones method: a few weighted bounds for the whole front, and no MIP.

Every missing point lies at or below a corner of the staircase of known points. Each corner is
left to the bound that needs the least gap to reach it. A bound's gap grows step by step, and each
step lists all the solutions within it, which moves the corners in, until none is open. Once a step
costs as much as an LP, the zone gets a bound with nearer weights, or cuts; and if that is not
enough, its last corners are solved one by one.
"""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from workbench.colgen.bound import Bound, Goal
from workbench.colgen.generation import LinearOptimum
from workbench.colgen.partition_search import PartitionSearch, SearchTooLong
from workbench.core.arrays import Floats, Point
from workbench.core.ledger import Region, weighted
from workbench.core.oracle import PoolTooLarge
from workbench.methods.extremes import along
from workbench.methods.facets import Outline
from workbench.methods.flat_costs import corners_in_reach, end_weights, is_flat
from workbench.methods.gap_growth import GapGrowth
from workbench.methods.guessing import guess_along_front
from workbench.methods.optimum import optimum
from workbench.methods.run import Run

_FIRST_SPLITS = 2  # rounds of dichotomy before the search starts
_SPLIT_WHEN = 0.7  # the work of a step, over that of an LP, at which another LP may pay
_LPS_PER_CORNER = 8  # the least that a corner's own ε problem is expected to cost
_FLEET_GAP = 10  # in typical differences between two arcs
_WORTHWHILE = 0.1  # the share of a gap that a new bound must be able to save
_BOUNDS_TO_ENUMERATE, _BOUNDS_TO_SEARCH = 3, 5


def zones(run: Run) -> None:
    guess_along_front(run.guess)
    _explore(run)


def _explore(run: Run) -> None:
    outline = Outline(run, strong=True, ends=[end_weights(run, 0), end_weights(run, 1)])
    if any(_branch_on_fleet(run, facet) for facet in outline.facets):
        return
    for _ in range(_FIRST_SPLITS):
        outline.split_all()
    if outline.facets:
        _Zones(run, outline).close_corners()


def _branch_on_fleet(run: Run, facet: LinearOptimum) -> bool:
    """With a high cost for each route, a fractional fleet leaves a gap that holds every route."""
    count, rows, bound = facet.amounts.sum(), run.oracle.rows, facet.bound
    scale = weighted(bound.weights, run.oracle.spread or (0, 0))
    if run.settings.branching == "never" or run.ledger.complete or not rows.required.all():
        return False
    if (
        abs(count - round(count)) < 0.01
        or not 0 < _FLEET_GAP * scale < _room(run, bound) < math.inf
    ):
        return False
    parts = run.oracle.branches(facet.columns, facet.amounts)
    for part in parts:
        _explore(run.descend(part(run.generator.master.columns)))
    if parts:
        run.ledger.close(Region(run.ledger.ceilings))
    return bool(parts)


def _room(run: Run, bound: Bound) -> float:
    """How far the best plan lies above a bound: no cut or branch can lift it further."""
    values = (weighted(bound.weights, plan.costs) for plan in run.ledger.plans)
    return min(values, default=math.inf) - bound.value


class _Zones:
    def __init__(self, run: Run, outline: Outline) -> None:
        self._run, self._outline, self._facets = run, outline, outline.facets
        # Gaps of different bounds compare as distances along this direction.
        extent = np.abs(np.subtract(outline.facets[0].point, outline.facets[-1].point)) + 1
        spread = run.oracle.spread or extent / len(run.oracle.rows)
        self._spread = np.maximum(spread, 1e-4 * extent)
        self._growths = [self._new_growth(facet.bound) for facet in outline.facets]
        self._lp_work = float(np.median([facet.work for facet in outline.facets]))
        # The work of the last corner that was solved alone, and of all since the last step.
        self._corner_work = self._spent_alone = 0

    def close_corners(self) -> None:
        while corners := corners_in_reach(self._run):
            bounds = [facet.bound for facet in self._facets]
            needs = np.array([self._distance(b.weights, b.floor, corners) for b in bounds])
            owners = needs.argmin(axis=0)
            # The shallowest zone goes first, so that a stopped run has points all along the front.
            at = min(sorted(set(owners.tolist())), key=lambda k: self._growths[k].depth)
            owned = [corner for corner, owner in zip(corners, owners, strict=True) if owner == at]
            if not (
                self._add_bound(at, owned) or self._add_cuts(at) or self._solve_a_corner(at, owned)
            ):
                self._deepen(at, owned)

    def _distance(self, weights: Sequence[float], level: float, corners: Sequence[Point]) -> Floats:
        return np.asarray((np.array(corners, float) @ weights - level) / (self._spread @ weights))

    def _new_growth(self, bound: Bound) -> GapGrowth:
        return GapGrowth(float(self._spread @ bound.weights), bound.floor)

    def _solve_a_corner(self, at: int, owned: list[Point]) -> bool:
        """Give a corner its own ε problem, if a step costs more than that would for them all."""
        run = self._run
        price = max(self._corner_work, _LPS_PER_CORNER * self._lp_work) * len(owned)
        is_costly = self._growths[at].work > self._spent_alone + price
        if not (is_costly or run.settings.branching == "always"):
            return False
        (right, top), work = owned[len(owned) // 2], run.work
        is_inner = top < run.ledger.ceilings[1] and not is_flat(run, 0)
        optimum(run, along(0, top) if is_inner or is_flat(run, 1) else along(1, right))
        self._corner_work = run.work - work
        self._spent_alone += self._corner_work
        return True

    def _add_bound(self, at: int, owned: list[Point]) -> bool:
        """Solve another LP if this zone is costly and a chord beside it is much nearer."""
        facets, growth = self._facets, self._growths[at]
        if growth.work < _SPLIT_WHEN * self._lp_work:
            return False
        need = self._distance(facets[at].bound.weights, facets[at].bound.floor, owned)
        for left in range(max(at - 1, 0), min(at + 1, len(facets) - 1)):
            if chord := self._outline.chord(left):
                begin, end = facets[left].point, facets[left + 1].point
                nearer = self._distance(chord, weighted(chord, begin), owned)
                foot = np.array(owned, float)[:, 0] - nearer * self._spread[0]
                gains = (begin[0] <= foot) & (foot <= end[0]) & (nearer < (1 - _WORTHWHILE) * need)
                if gains.any() and self._outline.split(left):
                    self._growths.insert(left + 1, self._new_growth(facets[left + 1].bound))
                    self._growths[left + 1].follow(growth)
                    self._lp_work = (self._lp_work + facets[left + 1].work) / 2
                    return True
        return False

    def _add_cuts(self, at: int) -> bool:
        run, facet, growth = self._run, self._facets[at], self._growths[at]
        gap = max(growth.level - facet.bound.value, 1e-9)
        share = min(_room(run, facet.bound) / gap, 1) ** 2
        if not run.should_cut(facet, growth.work * share):
            return False
        self._facets[at] = run.cut(Goal(facet.bound.weights), facet)
        growth.raise_floor(self._facets[at].bound.floor)
        return True

    def _deepen(self, at: int, owned: list[Point]) -> None:
        """Take one step in the zone of facet `at`, and list all that it holds."""
        run, bound, growth = self._run, self._facets[at].bound, self._growths[at]
        level = growth.next_level(max(weighted(bound.weights, corner) for corner in owned))
        region = Region((owned[-1][0], owned[0][1]), bound.weights, level)
        by_nearness = sorted(range(len(self._facets)), key=lambda k: abs(k - at))
        used = [self._facets[k].bound for k in by_nearness[:_BOUNDS_TO_SEARCH]]

        goal, work = Goal(bound.weights), run.work
        corners = run.ledger.open_corners(region.caps)
        gaps = [each.gap(region, corners) for each in used[:_BOUNDS_TO_ENUMERATE]]
        try:
            pool = run.enumerate(goal, gaps, growth.cap, lb=bound.value, ub=level)
        except PoolTooLarge:
            growth.overflow(run.work - work)
            return
        with run.step("integer_master", goal, lb=bound.value, ub=level, routes=len(pool)) as row:
            search = PartitionSearch(pool, used, run.deadline, growth.budget)
            with suppress(SearchTooLong):
                while (solution := search.next(region, corners)) is not None:
                    run.offer(solution)
                    corners = run.ledger.open_corners(region.caps)
            row["work"] = search.work
        work, self._spent_alone = run.work - work, 0
        if search.is_tired:
            growth.overflow(work)
        else:
            run.ledger.close(region)
            growth.record(level, len(pool), work)
