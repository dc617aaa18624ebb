"""Proves what capped pools left open, with several duals at once (Glize 2019, section 4.3.5).

The master is bounded by an open corner and solved for each weight. One enumeration then carries
a reduced cost for each of these duals, and keeps only the routes that are within every gap.
"""

from workbench.colgen.bound import Goal
from workbench.core.arrays import Point
from workbench.methods.optimum import deepen
from workbench.methods.run import Run


def prove_the_rest(run: Run) -> None:
    run.phase = "mult_dual"
    while corners := run.ledger.open_corners():
        _search(run, corners[0])


def _search(run: Run, corner: Point) -> None:
    bounds = []
    for weight in sorted(run.settings.dual_weights, reverse=True):
        bounds.append(run.relax(Goal((weight, 1 - weight), corner), technique="mult_dual").bound)
        if run.ledger.is_closed(corner):
            return
    # If the capped pool missed the true point by far, so does the corner: approach it in steps.
    deepen(run, Goal((1, 0), corner), bounds, "mult_dual")
