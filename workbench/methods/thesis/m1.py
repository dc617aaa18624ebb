"""M1, the global ε-constraint method (Glize 2019, section 3.4).

One enumeration, under the duals of the first cost alone, reaches as far as the second extreme.
The ε loop then runs on that pool.
"""

from workbench.colgen.bound import along
from workbench.core.ledger import Region
from workbench.methods.run import Run
from workbench.methods.thesis.extremes import extremes
from workbench.methods.thesis.pool_sweep import sweep


def m1(run: Run) -> None:
    ends = extremes(run)
    if ends is None or run.ledger.complete:
        return
    run.phase = "epsilon"
    bound = ends.bound or run.relax(along(0)).bound
    region = Region((ends.second.costs[0], ends.first.costs[1] - 1))
    pool = run.enumerate(along(0), [bound.gap(region)], ub=region.caps[0], bound=bound)
    sweep(run, region, pool, [bound])
