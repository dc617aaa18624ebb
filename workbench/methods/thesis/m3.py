"""M3, the global two-phase method (Glize 2019, section 3.4).

One enumeration holds every point on or below the line between the extremes. The triangles that
reach above that line are then searched one by one.
"""

from workbench.colgen.bound import Goal
from workbench.core.ledger import Region
from workbench.methods.run import Run
from workbench.methods.thesis.extremes import extremes
from workbench.methods.thesis.pool_sweep import levelling, search_triangles, sweep


def m3(run: Run) -> None:
    ends = extremes(run)
    if ends is None or run.ledger.complete:
        return
    run.phase = "supported"
    left, right = ends.first.costs, ends.second.costs
    goal = Goal(levelling(left, right))
    bound = run.relax(goal).bound
    region = Region((right[0] - 1, left[1] - 1), goal.weights, goal.value(left))
    pool = run.enumerate(goal, [bound.gap(region)], ub=region.level, bound=bound)
    sweep(run, region, pool, [bound])
    search_triangles(run)
