"""The zones method: a few weighted bounds for the whole front, and no MIP.

Every missing point lies at or below a corner of the staircase of known points. Each corner is
left to the bound that needs the least gap to reach it. A bound's gap grows step by step, and each
step lists all the solutions within it, which moves the corners in, until none is open. Once a step
costs as much as an LP, the zone gets a bound with nearer weights, or cuts; and if that is not
enough, its last corners are solved one by one. Where much of a gap is owed to a fractional number
of routes, the method starts again, once with fewer and once with more.

Workers that share a front each run this planner. They claim its long steps on the board, so that
between them they take the steps of one.
"""

from bisect import insort
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from workbench.colgen.bound import Goal, along
from workbench.colgen.generation import LinearOptimum
from workbench.core.arrays import Floats, Point, Weights
from workbench.core.columns import Columns
from workbench.core.ledger import weighted
from workbench.methods.dichotomy import chord
from workbench.methods.gap_growth import GapGrowth
from workbench.methods.optimum import optimum
from workbench.methods.run import Run
from workbench.methods.widening import Widening
from workbench.methods.zones.branches import in_turns
from workbench.methods.zones.flat_costs import (
    bound_flat_end,
    corners_in_reach,
    is_beyond_flat_end,
    is_flat,
)
from workbench.methods.zones.opening import end_lps
from workbench.methods.zones.zone import Zone, key_of, strong_lp

_FIRST_SPLITS = 2  # rounds of dichotomy before the search starts
_SPLIT_WHEN = 0.7  # the work of a step, over that of an LP, at which another LP may pay
_FINISH_AT = 0.3  # the depth at which a zone goes on with an LP that stopped early
_LPS_PER_CORNER = 8  # the least that a corner's own ε problem is expected to cost
_LONG_RUN = 5e7  # work
_BRANCH_WHEN = 5  # the work that a zone has ahead, over that of an LP
_WORTHWHILE = 0.1  # the share of a gap that a new bound must be able to save
_WORTH_A_CLAIM = 5e6  # the work of a step


def zones(run: Run) -> None:
    for _ in _steps(run):
        pass


def _steps(run: Run) -> Iterator[None]:
    while parts := _first_branches(run):
        yield from in_turns(run, map(run.branch, parts), _steps)
        if not _has_got_more(run):
            return
    if (run.parent and not run.open_corners()) or not (ends := end_lps(run)):
        return
    planner = _Planner(run, ends)
    while planner.advance():
        yield
        if planner.children:
            yield from in_turns(run, planner.children, _steps)
            planner.children = []
            if not _has_got_more(run):
                return


def _has_got_more(run: Run) -> bool:
    """A worker may be given more of the front while it branches."""
    return run.board.is_shared and bool(run.open_corners())


def _first_branches(run: Run) -> list[object]:
    corners = np.array(run.ledger.open_corners()).reshape(-1, 2)
    parts = run.first_branches(lambda point: bool((point <= corners).all(axis=1).any()))
    return [part for _, part in parts]


class _Chord(NamedTuple):
    weights: Weights
    one: Zone
    other: Zone


class _Planner:
    def __init__(self, run: Run, ends: Sequence[LinearOptimum]) -> None:
        self._run = run
        # Gaps of different bounds compare as distances along this direction.
        extent = np.abs(np.subtract(ends[0].point, ends[-1].point)) + 1
        spread = run.oracle.spread or extent / len(run.oracle.rows)
        self._spread = np.maximum(spread, 1e-4 * extent)
        self._zones = [self._new_zone(lp.bound.weights, lp) for lp in ends]
        self._lp_work = float(np.mean([lp.work for lp in ends]))
        self._has_loose_end = is_flat(run, 0) or is_flat(run, 1)
        # The work of the last corner that was solved alone, and of all since the last step.
        self._corner_work = self._spent_alone = 0
        self._branch_when = _BRANCH_WHEN
        #: The runs that its last step has left the corners to.
        self.children: list[Run] = []
        self._waited = 0  # since the last step, in work

    def advance(self) -> bool:
        """Take one step. Return whether any was left to take."""
        run = self._run
        self._catch_up()
        if self._first_split():
            return True
        if self._has_loose_end and run.work > _LONG_RUN:
            self._has_loose_end = False
            bound_flat_end(run)
        if not (corners := corners_in_reach(run)):
            return False
        # The shallowest zone goes first, so that a stopped run has points all along the front.
        owned = self._owners(corners)
        zone, *_ = wanted = sorted(owned, key=lambda each: each.growth.depth)
        if self._branch_on_fleet(zone, owned[zone]):
            return True
        zone.needs_claim |= zone.growth.work > _WORTH_A_CLAIM
        if not (run.board.is_shared and zone.needs_claim):
            self._work_in(zone, owned[zone])
        elif not self._work_in_a_free_zone(wanted):
            self._fill_time(owned)
        return True

    def _branch_on_fleet(self, zone: Zone, owned: list[Point]) -> bool:
        run, needed = self._run, max(weighted(zone.bound.weights, corner) for corner in owned)
        is_dear = zone.growth.forecast(needed) > self._branch_when * self._lp_work
        if (is_dear or run.settings.branching == "always") and zone.has_fractional_fleet(run):
            self.children = zone.children(run, needed)
            self._branch_when *= 1 if self.children else 4
        return bool(self.children)

    def _owners(self, corners: list[Point]) -> dict[Zone, list[Point]]:
        if not corners:
            return {}
        bounds = [zone.bound for zone in self._zones]
        owners = np.argmin([self._distance(b.weights, b.floor, corners) for b in bounds], axis=0)
        return {
            self._zones[at]: [corners[k] for k in np.flatnonzero(owners == at)]
            for at in np.unique(owners)
        }

    def _work_in(self, zone: Zone, owned: list[Point]) -> None:
        run, self._waited = self._run, 0
        if zone.lp.is_rough and zone.growth.depth > _FINISH_AT:
            return zone.finish_lp(run)
        if zone.widening.sieves.is_due(zone.lp):
            return zone.add_sieve(run)
        if zone.growth.work >= _SPLIT_WHEN * self._lp_work and self._split_beside(zone, owned):
            return None
        if zone.wants_cuts(run):
            return zone.add_cuts(run)
        price = self._price_of_a_corner() * len(owned)
        if zone.growth.work > self._spent_alone + price or run.settings.branching == "always":
            return self._solve_one_alone(owned)
        self._spent_alone = 0
        return zone.deepen(owned, [each.bound for each in self._nearest_to(zone)[1:]], run)

    def _nearest_to(self, zone: Zone) -> list[Zone]:
        at = self._zones.index(zone)
        return [self._zones[k] for k in sorted(range(len(self._zones)), key=lambda k: abs(k - at))]

    def _first_split(self) -> bool:
        chords = [
            _Chord(weights, one, other)
            for one, other in pairwise(self._zones)
            if max(one.generation, other.generation) < _FIRST_SPLITS
            and (weights := chord(one.lp, other.lp))
        ]
        if chords:
            self._split(chords, None)
        return bool(chords) and not self._run.ledger.complete

    def _split_beside(self, zone: Zone, owned: list[Point]) -> bool:
        """Return whether a chord beside the zone is worth an LP."""
        at = self._zones.index(zone)
        for one, other in pairwise(self._zones[max(at - 1, 0) : at + 2]):
            if weights := self._nearer_chord(one.lp, other.lp, zone, owned):
                self._split([_Chord(weights, one, other)], zone)
                return True
        return False

    def _nearer_chord(
        self, one: LinearOptimum, other: LinearOptimum, zone: Zone, owned: list[Point]
    ) -> Weights | None:
        """Their chord, if it is much nearer to some corner than `zone` is."""
        if not (weights := chord(one, other)):
            return None
        need = self._distance(zone.bound.weights, zone.bound.floor, owned)
        nearer = self._distance(weights, weighted(weights, one.point), owned)
        foot = np.array(owned, float)[:, 0] - nearer * self._spread[0]
        is_above = (one.point[0] <= foot) & (foot <= other.point[0])
        return weights if (is_above & (nearer < (1 - _WORTHWHILE) * need)).any() else None

    def _split(self, chords: list[_Chord], like: Zone | None) -> None:
        """Give a zone to the first chord that no other worker is solving, or else wait for them."""
        run, by_key = self._run, {key_of(each.weights): each for each in chords}
        if (key := run.board.claim([*by_key])) is None:
            self._waited += run.board.wait()
            return
        if self._catch_up():  # which may have made the chord needless
            run.board.release()
            return
        weights, one, other = by_key[key]
        run.generator.add(Columns.join([one.lp.columns, other.lp.columns]))
        if not (lp := strong_lp(run, weights)).feasible:
            return  # which has closed every corner
        zone = self._new_zone(weights, lp, 1 + max(one.generation, other.generation))
        if like:
            zone.growth.follow(like.growth)
            zone.needs_claim = like.needs_claim
        self._add(zone)
        self._release(zone, is_news=True)

    def _add(self, zone: Zone) -> None:
        insort(self._zones, zone, key=lambda each: each.key)
        self._lp_work = (self._lp_work + zone.lp.work) / 2

    def _price_of_a_corner(self) -> float:
        return max(self._corner_work, _LPS_PER_CORNER * self._lp_work)

    def _solve_one_alone(self, owned: list[Point]) -> None:
        """Give the middle corner its own ε problem; among workers, a free one."""
        run, work, middle = self._run, self._run.work, len(owned) // 2
        corners = sorted(owned[middle:] + owned[:middle], key=run.board.owns, reverse=True)
        if (key := run.board.claim([("corner", right) for right, _ in corners])) is None:
            run.board.wait()
            return
        right, top = next(corner for corner in corners if corner[0] == key[1])
        is_inner = top < run.ledger.ceilings[1] and not is_flat(run, 0)
        optimum(run, along(0, top) if is_inner or is_flat(run, 1) else along(1, right))
        run.board.release()
        self._corner_work = run.work - work
        self._spent_alone += self._corner_work

    def _work_in_a_free_zone(self, own: list[Zone]) -> bool:
        """Return whether there was one. Its step serves the corners of all workers."""
        run, everyones = self._run, self._everyones()
        near = [zone for zone in self._nearest_to(own[0]) if zone in everyones]
        wanted = {zone.key: zone for zone in own + near}
        if (key := run.board.claim([*wanted])) is None:
            return False
        self._catch_up()
        zone = wanted[key]
        bound, zone.needs_claim = zone.bound, True
        if owned := self._everyones().get(zone):
            self._work_in(zone, owned)
        self._release(zone, is_news=zone.bound is not bound)
        return True

    def _everyones(self) -> dict[Zone, list[Point]]:
        corners = self._run.ledger.open_corners()
        return self._owners([each for each in corners if not is_beyond_flat_end(self._run, each)])

    def _fill_time(self, owned: dict[Zone, list[Point]]) -> None:
        """Every zone is taken. The longer that lasts, the longer a step is worth starting."""
        if self._waited > self._price_of_a_corner():
            self._waited = 0
            self._solve_one_alone(max(owned.values(), key=len))
        elif self._waited < _SPLIT_WHEN * self._lp_work or not any(
            self._split_beside(zone, corners) for zone, corners in owned.items()
        ):
            self._waited += self._run.board.wait()

    def _release(self, zone: Zone, is_news: bool) -> None:
        memory = self._run.oracle.memory(Goal(zone.bound.weights))
        self._run.board.release(zone.key, (zone, memory), is_news)

    def _catch_up(self) -> bool:
        """Take over what other workers have done to the zones. Return whether any is new."""
        run, count = self._run, len(self._zones)
        for later, memory in run.board.take("zone"):
            if zone := next((each for each in self._zones if each.key == later.key), None):
                zone.catch_up(later)
            else:
                self._add(zone := later)
                run.generator.known.append(zone.bound.prices)
            prices = [bound.prices for bound in zone.own_bounds]
            run.oracle.recall(Goal(zone.bound.weights), memory, prices)
        return len(self._zones) > count

    def _distance(self, weights: Sequence[float], level: float, corners: Sequence[Point]) -> Floats:
        return np.asarray((np.array(corners, float) @ weights - level) / (self._spread @ weights))

    def _new_zone(self, weights: Weights, lp: LinearOptimum, generation: int = 0) -> Zone:
        growth = GapGrowth(float(self._spread @ lp.bound.weights), lp.bound.floor)
        return Zone(key_of(weights), lp, Widening(growth), generation)
