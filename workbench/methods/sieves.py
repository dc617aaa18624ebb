"""Further bounds for one goal, each made to rule out the routes that the others let through.

Duals are far from unique, and under any one set most routes within the gap are there by chance.
Forcing the pool's average route into the LP gives duals under which such routes are dear. Their
bound is lower, but it holds as well, so a route must lie within both gaps. Yang (2023) shrinks a
finished pool in a like way; ours are priced, and so prune the next enumeration too.
"""

import math
from typing import Any

import numpy as np

from workbench.colgen.bound import Bound, Goal
from workbench.colgen.generation import LinearOptimum
from workbench.core.columns import Columns
from workbench.core.decomposition import Gap, admitted
from workbench.core.ledger import Region
from workbench.core.oracle import PoolTooLarge, PricingTooLong
from workbench.methods.run import Run

_LEAST_SAMPLE, _SAMPLE = 40, 400
_KEPT = 3
_SIEVE_WHEN = 0.5  # the work of an enumeration, over that of an LP
_WORTHWHILE = 0.5  # the most that a sieve may let through, or the next one must wait longer


class Sieves:
    def __init__(self) -> None:
        self.bounds: list[Bound] = []
        self._sample, self._region = Columns.of([]), Region((0, 0))
        self._work, self._when = 0.0, _SIEVE_WHEN
        self._last_work = math.inf  # of a sieve

    def enumerate(
        self, run: Run, goal: Goal, region: Region, gaps: list[Gap], cap: int | None, **row: Any
    ) -> Columns:
        """As `Run.enumerate`, and keep a sample of the routes that got through."""
        work, self._region = run.work, region
        try:
            pool = run.enumerate(goal, gaps, cap, **row)
        except PoolTooLarge:
            self._keep(admitted(run.generator.generated(), gaps), run.work - work)
            raise
        self._keep(pool, run.work - work)
        return pool

    def is_due(self, relaxed: LinearOptimum) -> bool:
        price = self._when * min(relaxed.work, 2 * self._last_work)
        # Only the duals of equalities are free to move; elsewhere a sieve cost more than it saved.
        rows = relaxed.bound.rows
        is_partition = bool((rows.required & rows.exclusive)[rows._items].all())
        return is_partition and len(self._sample) >= _LEAST_SAMPLE and self._work > price

    def add(self, run: Run, goal: Goal, relaxed: LinearOptimum) -> float:
        """Make a sieve against the sample. Return the work that it may save a like step."""
        work, sample = run.work, self._sample
        try:
            bound = run.sieve(goal, relaxed, sample)
        except PricingTooLong:
            self._when *= 3
            self._sample = Columns.of([])
            return 0
        self.bounds, self._last_work = [bound, *self.bounds][:_KEPT], run.work - work
        self._sample = admitted(sample, [bound.gap(self._region)])
        through = len(self._sample) / len(sample)
        self._when *= 3 if through > _WORTHWHILE else 1.3
        saved, self._work = self._work * (1 - through), self._work * through
        return saved

    def _keep(self, pool: Columns, work: float) -> None:
        picked = np.linspace(0, len(pool) - 1, min(len(pool), _SAMPLE)).astype(np.int64)
        self._sample, self._work = pool.take(picked), work
