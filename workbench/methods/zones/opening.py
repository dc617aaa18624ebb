"""The first LPs of a front; and for a run with a part of it, those that other workers have."""

import math
from typing import NamedTuple

from workbench.colgen.bound import Goal
from workbench.colgen.generation import LinearOptimum
from workbench.core.arrays import Weights
from workbench.methods.run import Run
from workbench.methods.widening import Widening
from workbench.methods.zones.flat_costs import end_weights
from workbench.methods.zones.zone import strong_lp

_KIND = "zone"
_LPS_OF_AN_OPENING = 5


class Start(NamedTuple):
    """All that it takes to go on with a zone."""

    lp: LinearOptimum
    widening: Widening | None = None


def slope(weights: Weights) -> float:
    """It grows along the front."""
    return round(math.atan2(weights[1], weights[0]), 9)


def is_divided(run: Run) -> bool:
    return run.board is not None and run.ledger.part is not None


def first_lps(run: Run) -> list[Start]:
    """By slope; none if the problem is infeasible.

    A whole front starts from its two ends. A part takes the end that it reaches, and while there
    are few LPs, one level with its own corners. It may shrink in between.
    """
    starts = taken(run)
    for choice in (0, 1, None):
        slopes = [slope(each.lp.bound.weights) for each in starts]
        if weights := _own_chord(run, slopes) if choice is None else _end(run, choice, slopes):
            if not (lp := strong_lp(run, weights)).feasible:
                return []
            share(run, Start(lp))
            starts += [Start(lp), *taken(run)]
    return sorted(starts, key=lambda each: slope(each.lp.bound.weights))


def _end(run: Run, axis: int, slopes: list[float]) -> Weights | None:
    weights = end_weights(run, axis)
    if run.board is None:
        return weights
    sign = 1 if axis else -1
    is_known = any(sign * each >= sign * slope(weights) for each in slopes)
    return weights if run.ledger.reaches_end(axis) and not is_known else None


def _own_chord(run: Run, slopes: list[float]) -> Weights | None:
    if not is_divided(run) or len(slopes) >= _LPS_OF_AN_OPENING:
        return None
    # Between its first plan and its last, since the outer corners may lie far beyond any.
    first, second = run.ledger.corners().T.tolist()
    normal = (second[1] - second[-1], first[-2] - first[0]) if len(first) > 2 else (0, 0)
    if min(normal) <= 0:
        return None if slopes else end_weights(run, 0)
    return normal[0] / sum(normal), normal[1] / sum(normal)


def share(run: Run, start: Start) -> None:
    if run.board:
        weights = start.lp.bound.weights
        run.board.post((_KIND, slope(weights)), (start, run.oracle.memory(Goal(weights))))


def taken(run: Run) -> list[Start]:
    """The zones that other workers have started since the last call."""
    starts = []
    for start, memory in run.board.take(_KIND) if run.board else ():
        bounds = [start.lp.bound, *(start.widening.sieves.bounds if start.widening else ())]
        run.oracle.recall(Goal(bounds[0].weights), memory, [each.prices for each in bounds])
        run.generator.known.append(bounds[0].prices)
        starts.append(start)
    return starts
