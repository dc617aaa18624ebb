"""One step of the search above a bound: list the routes within a gap, then the plans in them."""

from collections.abc import Callable
from dataclasses import dataclass, field

from workbench.colgen.bound import Goal
from workbench.colgen.generation import LinearOptimum
from workbench.core.columns import Columns
from workbench.core.decomposition import Gap
from workbench.core.ledger import Region
from workbench.core.oracle import PoolTooLarge
from workbench.methods.gap_growth import GapGrowth
from workbench.methods.run import Run
from workbench.methods.sieves import Sieves

#: Offers the plans of a pool, fills in its row of the trace, and says whether it finished.
Search = Callable[[Columns, dict[str, object]], bool]


@dataclass
class Widening:
    growth: GapGrowth
    sieves: Sieves = field(default_factory=Sieves)
    #: Whether a step gives up once its pool is far larger than the last.
    is_capped: bool = True

    def add_sieve(self, run: Run, goal: Goal, lp: LinearOptimum) -> None:
        self.growth.save(self.sieves.add(run, goal, lp))

    def step(
        self,
        run: Run,
        goal: Goal,
        region: Region,
        gaps: list[Gap],
        search: Search,
        lb: float,
        technique: str = "",
    ) -> bool:
        """Return whether the region was searched in full. The caller closes it."""
        work, cap = run.work, self.growth.cap if self.is_capped else None
        levels = {"lb": lb, "ub": region.level}
        try:
            pool = self.sieves.enumerate(
                run, goal, region, gaps, cap, technique=technique, **levels
            )
        except PoolTooLarge:
            is_done = False
        else:
            with run.step("integer_master", goal, "", None, routes=len(pool), **levels) as row:
                is_done = search(pool, row)
        if is_done:
            self.growth.record(region.level, len(pool), run.work - work)
        else:
            self.growth.overflow(run.work - work)
        return is_done
