"""One weighted bound of the zones method, and the search of what lies just above it."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from workbench.colgen.bound import Bound, Goal
from workbench.colgen.generation import Effort, LinearOptimum
from workbench.colgen.partition_search import PartitionSearch, SearchTooLong
from workbench.core.arrays import Point, Weights
from workbench.core.columns import Columns
from workbench.core.decomposition import Gap
from workbench.core.ledger import Region, weighted
from workbench.methods.board import Key
from workbench.methods.gap_growth import GapGrowth
from workbench.methods.run import Run
from workbench.methods.widening import Widening

_BRANCH_MUST_CLOSE = 0.15  # of the gap
_WIDEST_NEIGHBOUR = 2
_OUT_OF_THE_RACE = 0.5  # in typical differences between two arcs
_NEAR_TO_ENUMERATE, _NEAR_TO_SEARCH = 2, 4  # how many neighbouring bounds each uses


def strong_lp(run: Run, weights: Weights) -> LinearOptimum:
    """That of a branch stops well above the best plan, where the other branches have the front."""
    run.seed(weights)
    enough, margin = math.inf, _OUT_OF_THE_RACE * weighted(weights, run.oracle.spread or (0, 0))
    if run.parent and run.ledger.plans and margin:
        enough = float((run.ledger.costs() @ np.array(weights, float)).min() + margin)
    return run.relax(Goal(weights), Effort(enough=enough, is_tight=False))


def _room_above(run: Run, bound: Bound) -> float:
    """How far the best plan lies above a bound: no cut or branch can lift it further."""
    values = (weighted(bound.weights, plan.costs) for plan in run.ledger.plans)
    return min(values, default=float("inf")) - bound.value


def key_of(weights: Weights) -> Key:
    """It grows along the front."""
    return "zone", math.atan2(weights[1], weights[0])


def _depth(run: Run, gap: Gap) -> float:
    return gap.limit / (weighted(gap.prices.weights, run.oracle.spread or (0, 0)) or np.inf)


@dataclass(eq=False)
class Zone:
    key: Key
    lp: LinearOptimum
    widening: Widening
    generation: int = 0  # the round of dichotomy that gave it
    #: Whether its steps are so long that only the worker who has claimed it may take one.
    needs_claim: bool = False

    @property
    def growth(self) -> GapGrowth:
        return self.widening.growth

    @property
    def bound(self) -> Bound:
        return self.lp.bound

    @property
    def own_bounds(self) -> list[Bound]:
        return [self.bound, *self.widening.sieves.bounds]

    def catch_up(self, later: "Zone") -> None:
        """Become another worker's copy. Equal bounds stay ours: the oracle has their tables."""
        ours = {(each.value, each.prices.duals.tobytes()): each for each in self.own_bounds}
        bound, *later.widening.sieves.bounds = (
            ours.get((each.value, each.prices.duals.tobytes()), each) for each in later.own_bounds
        )
        self.lp, self.widening = later.lp._replace(bound=bound), later.widening
        self.needs_claim = later.needs_claim

    def has_fractional_fleet(self, run: Run) -> bool:
        count, rows = self.lp.amounts.sum(), run.oracle.rows
        may_branch = run.settings.branching != "never" and rows.required[rows._items].all()
        return bool(may_branch and not self.lp.is_rough and abs(count - round(count)) > 0.02)

    def children(self, run: Run, needed: float) -> list[Run]:
        """The branches of its LP, if each closes enough of the gap up to `needed`."""
        children, bound = [], self.bound
        gap = min(needed - bound.value, 2 * (self.growth.level - bound.value))
        enough = bound.value + _BRANCH_MUST_CLOSE * gap
        for part in run.oracle.branches(self.lp.columns, self.lp.amounts):
            children.append(child := run.branch(part))
            child.seed(bound.weights)
            start = Bound(child.oracle.inherited(bound.prices), child.oracle.rows)
            lp = child.relax(
                Goal(bound.weights), Effort(start, enough=enough, is_tight=False), "branching"
            )
            if lp.feasible and lp.bound.floor < enough and run.settings.branching != "always":
                return []
        return children

    def wants_cuts(self, run: Run) -> bool:
        gap = max(self.growth.level - self.bound.value, 1e-9)
        # In a branch, the plans of the others may lie below the bound.
        share = min(abs(_room_above(run, self.bound)) / gap, 1) ** 2
        return run.should_cut(self.lp, self.growth.work * share)

    def add_sieve(self, run: Run) -> None:
        self.widening.add_sieve(run, Goal(self.bound.weights), self.lp)

    def finish_lp(self, run: Run) -> None:
        run.generator.add(self.lp.columns)
        self.lp = run.relax(Goal(self.bound.weights), Effort(self.bound))
        if self.lp.feasible:  # or else every corner is closed
            self.growth.raise_floor(self.bound.floor)

    def add_cuts(self, run: Run) -> None:
        run.generator.add(self.lp.columns)
        self.lp = run.cut(Goal(self.bound.weights), self.lp)
        self.growth.raise_floor(self.bound.floor)

    def deepen(self, owned: list[Point], neighbours: Sequence[Bound], run: Run) -> None:
        """Take one step towards the corners owned, and list all that it holds."""
        weights, own = self.bound.weights, self.own_bounds
        level = self.growth.next_level(max(weighted(weights, corner) for corner in owned))
        region = Region((owned[-1][0], owned[0][1]), weights, level)

        def every_plan(pool: Columns, row: dict[str, object]) -> bool:
            bounds = [*own, *neighbours[:_NEAR_TO_SEARCH]]
            search = PartitionSearch(pool, bounds, run.deadline, self.growth.budget)
            with suppress(SearchTooLong):
                while (
                    plan := search.next(region, run.ledger.open_corners(region.caps))
                ) is not None:
                    run.offer(plan)
            row["work"] = search.work
            return not search.is_tired

        corners = run.ledger.open_corners(region.caps)
        gaps = [each.gap(region, corners) for each in own]
        # A far wider gap rules little out, and its table of completions is dear.
        widest = _WIDEST_NEIGHBOUR * (_depth(run, gaps[0]) + 0.3)
        further = (each.gap(region, corners) for each in neighbours[:_NEAR_TO_ENUMERATE])
        gaps += [gap for gap in further if _depth(run, gap) <= widest]
        if self.widening.step(run, Goal(weights), region, gaps, every_plan, self.bound.value):
            run.ledger.close(region)
