"""The ε loop over a fixed pool, and the search of a triangle that is built on it."""

import math
from collections.abc import Sequence

from workbench.colgen.bound import Bound, Goal
from workbench.core.arrays import Point
from workbench.core.columns import Columns
from workbench.core.ledger import Region
from workbench.methods.run import Run
from workbench.methods.thesis.integer_master import best_in


def sweep(run: Run, region: Region, pool: Columns, bounds: Sequence[Bound]) -> None:
    """Find the pool's front within the region's caps. The pool must hold the whole region."""
    right, epsilon = region.caps
    while epsilon >= run.ledger.floors[1]:
        goal = Goal((1, 0), (right, epsilon))
        best_in(run, goal, run.cutoff(goal), pool, bounds)
        run.ledger.close(region._replace(caps=(run.cutoff(goal), epsilon)))
        if (best := run.best(goal)) is None:
            break
        epsilon = best.costs[1] - 1
    run.ledger.close(region)


def levelling(left: Point, right: Point) -> Point:
    """The weights under which two neighbours on a front have the same value."""
    weights = left[1] - right[1], right[0] - left[0]
    return weights[0] // math.gcd(*weights), weights[1] // math.gcd(*weights)


def search_triangles(run: Run) -> None:
    """For each open corner: bound the master by it, enumerate up to it, and run the ε loop."""
    run.phase = "triangles"
    for corner in run.ledger.open_corners():
        if run.ledger.is_closed(corner):
            continue
        points = [plan.costs for plan in run.ledger.plans]
        left = max(point for point in points if point[1] > corner[1])
        goal = Goal(levelling(left, min(point for point in points if point[0] > corner[0])), corner)
        relaxed = run.relax(goal)
        if not run.ledger.is_closed(corner):
            gaps = [relaxed.bound.gap(Region(corner))]
            pool = run.enumerate(goal, gaps, ub=goal.value(corner), bound=relaxed.bound)
            sweep(run, Region(corner), pool, [relaxed.bound])
