"""The zones method: a few weighted bounds for the whole front, and no MIP.

Every missing point lies at or below a corner of the staircase of known points. Each corner is
left to the bound that needs the least gap to reach it. A bound's gap grows step by step, and each
step lists all the solutions within it, which moves the corners in, until none is open. Once a step
costs as much as an LP, the zone gets a bound with nearer weights, or cuts; and if that is not
enough, its last corners are solved one by one.
"""

import math
from bisect import insort
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from workbench.colgen.bound import along
from workbench.colgen.generation import LinearOptimum
from workbench.core.arrays import Floats, Point, Weights
from workbench.core.columns import Columns
from workbench.core.ledger import weighted
from workbench.methods.dichotomy import chord
from workbench.methods.gap_growth import GapGrowth
from workbench.methods.optimum import optimum
from workbench.methods.run import Run
from workbench.methods.widening import Widening
from workbench.methods.zones.flat_costs import bound_flat_end, corners_in_reach, is_flat
from workbench.methods.zones.opening import Start, first_lps, is_divided, share, slope, taken
from workbench.methods.zones.zone import Zone, room_above, strong_lp

_FIRST_SPLITS = 2  # rounds of dichotomy before the search starts
_SPLIT_WHEN = 0.7  # the work of a step, over that of an LP, at which another LP may pay
_LPS_PER_CORNER = 8  # the least that a corner's own ε problem is expected to cost
_LONG_RUN = 5e7  # work
_FLEET_GAP = 10  # in typical differences between two arcs
_WORTHWHILE = 0.1  # the share of a gap that a new bound must be able to save


def zones(run: Run) -> None:
    starts = first_lps(run)
    if starts and not any(_branch_on_fleet(run, each.lp) for each in (starts[0], starts[-1])):
        planner = _Planner(run, starts)
        while planner.advance():
            pass


def _branch_on_fleet(run: Run, lp: LinearOptimum) -> bool:
    """With a high cost for each route, a fractional fleet leaves a gap that holds every route."""
    count, rows, bound = lp.amounts.sum(), run.oracle.rows, lp.bound
    scale = weighted(bound.weights, run.oracle.spread or (0, 0))
    has_optional = not rows.required[rows._items].all()
    if run.settings.branching == "never" or run.ledger.complete or has_optional:
        return False
    if (
        abs(count - round(count)) < 0.01
        or not 0 < _FLEET_GAP * scale < room_above(run, bound) < math.inf
    ):
        return False
    parts = run.oracle.branches(lp.columns, lp.amounts)
    proofs = []
    for part in parts:
        zones(child := run.branch(part))
        proofs.append(child.ledger)
    if parts:
        run.ledger.close_common(proofs)
    return bool(parts)


class _Planner:
    def __init__(self, run: Run, starts: Sequence[Start]) -> None:
        self._run, ends = run, [each.lp for each in starts]
        # Gaps of different bounds compare as distances along this direction.
        known = run.ledger.costs().tolist() * is_divided(run)
        extent = np.ptp([*known, *(lp.point for lp in ends)], axis=0) + 1
        spread = run.oracle.spread or extent / len(run.oracle.rows)
        self._spread = np.maximum(spread, 1e-4 * extent)
        self._zones: list[Zone] = []
        self._add(starts)
        self._lp_work = float(np.mean([lp.work for lp in ends]))
        self._has_loose_end = any(is_flat(run, k) and run.ledger.reaches_end(k) for k in (0, 1))
        # The work of the last corner that was solved alone, and of all since the last step.
        self._corner_work = self._spent_alone = 0

    def advance(self) -> bool:
        """Take one step. Return whether any was left to take."""
        run = self._run
        self._add(taken(run))
        if not is_divided(run) and self._first_split():
            return True
        if self._has_loose_end and run.work > _LONG_RUN:
            self._has_loose_end = False
            bound_flat_end(run)
        if not (corners := corners_in_reach(run)):
            return False
        bounds = [zone.bound for zone in self._zones]
        owners = np.argmin([self._distance(b.weights, b.floor, corners) for b in bounds], axis=0)
        # The shallowest zone goes first, so that a stopped run has points all along the front.
        at = min(np.unique(owners).tolist(), key=lambda k: self._zones[k].growth.depth)
        zone = self._zones[at]
        self._work_in(at, [c for c, owner in zip(corners, owners, strict=True) if owner == at])
        share(run, Start(zone.lp, zone.widening))
        return True

    def _add(self, starts: Sequence[Start]) -> None:
        for lp, widening in starts:
            zone = Zone(lp, widening, _FIRST_SPLITS) if widening else self._new_zone(lp)
            insort(self._zones, zone, key=lambda each: slope(each.bound.weights))

    def _work_in(self, at: int, owned: list[Point]) -> None:
        run, zones, zone = self._run, self._zones, self._zones[at]
        if zone.widening.sieves.is_due(zone.lp):
            return zone.add_sieve(run)
        if zone.growth.work >= _SPLIT_WHEN * self._lp_work:
            for left in range(max(at - 1, 0), min(at + 1, len(zones) - 1)):
                if weights := self._nearer_chord(left, zone, owned):
                    return self._split(left, weights, zone)
        if zone.wants_cuts(run):
            return zone.add_cuts(run)
        price = max(self._corner_work, _LPS_PER_CORNER * self._lp_work) * len(owned)
        if zone.growth.work > self._spent_alone + price or run.settings.branching == "always":
            return self._solve_alone(owned[len(owned) // 2])
        self._spent_alone = 0
        by_nearness = sorted(range(len(zones)), key=lambda k: abs(k - at))
        return zone.deepen(owned, [zones[k].bound for k in by_nearness[1:]], run)

    def _first_split(self) -> bool:
        for left, (one, other) in enumerate(pairwise(self._zones)):
            is_early = max(one.generation, other.generation) < _FIRST_SPLITS
            if is_early and (weights := chord(one.lp, other.lp)):
                self._split(left, weights, None)
                return not self._run.ledger.complete
        return False

    def _nearer_chord(self, left: int, zone: Zone, owned: list[Point]) -> Weights | None:
        """The chord after zone `left`, if it is much nearer to some corner than `zone` is."""
        one, other = self._zones[left].lp, self._zones[left + 1].lp
        if not (weights := chord(one, other)):
            return None
        need = self._distance(zone.bound.weights, zone.bound.floor, owned)
        nearer = self._distance(weights, weighted(weights, one.point), owned)
        foot = np.array(owned, float)[:, 0] - nearer * self._spread[0]
        is_above = (one.point[0] <= foot) & (foot <= other.point[0])
        return weights if (is_above & (nearer < (1 - _WORTHWHILE) * need)).any() else None

    def _split(self, left: int, weights: Weights, like: Zone | None) -> None:
        run, (one, other) = self._run, self._zones[left : left + 2]
        run.generator.add(Columns.join([one.lp.columns, other.lp.columns]))
        if not (lp := strong_lp(run, weights)).feasible:
            return  # which has closed every corner
        zone = self._new_zone(lp, 1 + max(one.generation, other.generation))
        if like:
            zone.growth.follow(like.growth)
        self._zones.insert(left + 1, zone)
        share(run, Start(lp, zone.widening))
        self._lp_work = (self._lp_work + lp.work) / 2

    def _solve_alone(self, corner: Point) -> None:
        """Give a corner its own ε problem."""
        run, (right, top), work = self._run, corner, self._run.work
        is_inner = top < run.ledger.ceilings[1] and not is_flat(run, 0)
        optimum(run, along(0, top) if is_inner or is_flat(run, 1) else along(1, right))
        self._corner_work = run.work - work
        self._spent_alone += self._corner_work

    def _distance(self, weights: Sequence[float], level: float, corners: Sequence[Point]) -> Floats:
        return np.asarray((np.array(corners, float) @ weights - level) / (self._spread @ weights))

    def _new_zone(self, lp: LinearOptimum, generation: int = 0) -> Zone:
        bound = lp.bound
        return Zone(
            lp, Widening(GapGrowth(float(self._spread @ bound.weights), bound.floor)), generation
        )
