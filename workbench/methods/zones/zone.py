"""One weighted bound of the zones method, and the search of what lies just above it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from workbench.colgen.bound import Bound, Goal
from workbench.colgen.generation import Effort, LinearOptimum
from workbench.colgen.partition_search import PartitionSearch, SearchTooLong
from workbench.core.arrays import Point, Weights
from workbench.core.ledger import Region, weighted
from workbench.core.oracle import PoolTooLarge
from workbench.methods.gap_growth import GapGrowth
from workbench.methods.run import Run
from workbench.methods.sieves import Sieves

_NEAR_TO_ENUMERATE, _NEAR_TO_SEARCH = 2, 4  # how many neighbouring bounds each uses


def strong_facet(run: Run, weights: Weights) -> LinearOptimum:
    run.guess(weights)
    return run.relax(Goal(weights), Effort())


def room_above(run: Run, bound: Bound) -> float:
    """How far the best plan lies above a bound: no cut or branch can lift it further."""
    values = (weighted(bound.weights, plan.costs) for plan in run.ledger.plans)
    return min(values, default=float("inf")) - bound.value


@dataclass(eq=False)
class Zone:
    facet: LinearOptimum
    growth: GapGrowth
    generation: int = 0  # the round of dichotomy that gave it
    sieves: Sieves = field(default_factory=Sieves)
    is_busy: bool = False
    is_splitting: bool = False  # the LP between this zone and the next is being solved

    @property
    def bound(self) -> Bound:
        return self.facet.bound

    def wants_cuts(self, run: Run) -> bool:
        gap = max(self.growth.level - self.bound.value, 1e-9)
        share = min(room_above(run, self.bound) / gap, 1) ** 2
        return run.should_cut(self.facet, self.growth.work * share)

    def add_sieve(self, run: Run) -> None:
        self.growth.save(self.sieves.add(run, Goal(self.bound.weights), self.facet))
        self.is_busy = False

    def add_cuts(self, run: Run) -> None:
        run.generator.add(self.facet.columns)
        self.facet = run.cut(Goal(self.bound.weights), self.facet)
        self.growth.raise_floor(self.bound.floor)
        self.is_busy = False

    def deepen(self, owned: list[Point], neighbours: Sequence[Bound], run: Run) -> None:
        """Take one step towards the corners owned, and list all that it holds."""
        weights, work = self.bound.weights, run.work
        level = self.growth.next_level(max(weighted(weights, corner) for corner in owned))
        region = Region((owned[-1][0], owned[0][1]), weights, level)
        try:
            routes = self._search(run, region, neighbours)
        except (PoolTooLarge, SearchTooLong):
            self.growth.overflow(run.work - work)
        else:
            run.ledger.close(region)
            self.growth.record(level, routes, run.work - work)
        self.is_busy = False

    def _search(self, run: Run, region: Region, neighbours: Sequence[Bound]) -> int:
        """Offer every plan in the region that lies below an open corner. Return the pool's size."""
        goal, corners = Goal(region.weights), run.ledger.open_corners(region.caps)
        own = [self.bound, *self.sieves.bounds]
        gaps = [each.gap(region, corners) for each in [*own, *neighbours[:_NEAR_TO_ENUMERATE]]]
        bounds = [*own, *neighbours[:_NEAR_TO_SEARCH]]
        lb, ub = self.bound.value, region.level
        pool = self.sieves.enumerate(run, goal, region, gaps, self.growth.cap, lb=lb, ub=ub)
        with run.step("integer_master", goal, lb=lb, ub=ub, routes=len(pool)) as row:
            search = PartitionSearch(pool, bounds, run.deadline, self.growth.budget)
            try:
                while (solution := search.next(region, corners)) is not None:
                    run.offer(solution)
                    corners = run.ledger.open_corners(region.caps)
            finally:
                row["work"] = search.work
        return len(pool)
