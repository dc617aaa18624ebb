"""The front when the second objective is a bottleneck, such as a covering radius.

Minimise the first cost, set the radius just below that plan's own, and repeat (Glize 2019,
chapter 6). Each step starts from the columns of the last, whose optimum also bounds it from below.
"""

from collections.abc import Callable

from workbench.colgen.bound import NO_CAPS, Goal
from workbench.methods.optimum import optimum
from workbench.methods.run import Run

_OUTLINE_STEP = 4  # corners


def radii(run: Run, minimise: Callable[[Run, Goal], object] = optimum) -> None:
    run.phase = "epsilon"
    run.focus(Goal((1, 0)))
    if minimise is optimum:
        _outline(run)
    while corners := run.open_corners():
        minimise(run, Goal((1, 0), (NO_CAPS[0], corners[0][1])))


def _outline(run: Run) -> None:
    """A few LPs along the front, so that a stopped run has a bound at every radius."""
    for _, radius in run.open_corners()[_OUTLINE_STEP::_OUTLINE_STEP]:
        run.relax_node(Goal((1, 0), (NO_CAPS[0], radius)), None)
