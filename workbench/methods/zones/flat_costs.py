"""The ends of a front where a cost, such as profit or vehicles, ignores the order of visits."""

from contextlib import suppress

import numpy as np

from workbench.colgen.bound import along
from workbench.core.arrays import Point, Weights
from workbench.core.oracle import PricingTooLong
from workbench.methods.optimum import optimum
from workbench.methods.run import Run


def is_flat(run: Run, axis: int) -> bool:
    """Whether this cost ignores the order of visits, and the other does not.

    Alone it makes a slow LP, under whose duals nearly all routes tie.
    """
    spread = run.oracle.spread
    return spread is not None and spread[axis] == 0 < spread[1 - axis]


def end_weights(run: Run, axis: int) -> Weights:
    """The cost alone; or if it is flat, at twice the most that the known plans pay for it."""
    if not is_flat(run, axis) or not run.ledger.plans:
        return (1, 0) if axis == 0 else (0, 1)
    points = np.array([plan.costs for plan in run.ledger.plans], float)
    trades = np.abs(np.vstack([np.diff(points, axis=0), points]))
    rate = 2 * float(((trades[:, 1 - axis] + 1) / np.maximum(trades[:, axis], 1)).max())
    return (rate, 1) if axis == 0 else (1, rate)


def bound_flat_end(run: Run) -> None:
    """The LP of the flat cost alone, if that takes no longer than the run has so far.

    The end is searched last, and until then this is all that a gap can say of it.
    """
    axis = int(is_flat(run, 1))
    if not run.board.owns(tuple(run.ledger.corners()[-axis].tolist())):
        return
    with suppress(PricingTooLong), run.oracle.limited(run.work):
        run.relax_node(along(axis), None)


def _close_flat_end(run: Run, axis: int, limit: int) -> None:
    """Find a plan whose flat cost is at most `limit`, or prove that there is none.

    If the LP can reach that cost's floor, all routes tie there: minimise the other cost instead.
    """
    alone = along(axis)
    relaxed = run.relax_node(alone, None)
    if relaxed.feasible and relaxed.bound.least(alone) > run.ledger.floors[axis]:
        optimum(run, alone, relaxed)
    else:
        optimum(run, along(1 - axis, limit))


def is_beyond_flat_end(run: Run, corner: Point) -> bool:
    return any(is_flat(run, k) and corner[1 - k] >= run.ledger.ceilings[1 - k] for k in (0, 1))


def corners_in_reach(run: Run) -> list[Point]:
    """The open corners, but for the one beyond a flat end. That is solved once it is the last."""
    # At most one cost is flat, and its end is the first corner or the last.
    axis = int(is_flat(run, 1))
    while (corners := run.open_corners()) and is_beyond_flat_end(run, corners[-axis]):
        beyond = corners.pop(-axis)
        if corners:
            break
        _close_flat_end(run, axis, beyond[axis])
    return corners
