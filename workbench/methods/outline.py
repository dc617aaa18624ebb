"""Cheap bounds all along the front, for when the master's LPs are slow to come."""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from workbench.colgen.bound import Goal
from workbench.core.arrays import Weights
from workbench.core.ledger import weighted
from workbench.core.oracle import CheapBound
from workbench.methods.run import Run

_MOST_ROUNDS = 60  # at one weight
_WORTH_ENTERING = 0.005  # the share by which an unfinished bound must beat the last
_WORTH_SPLITTING, _WORTH_SPLITTING_ROUGHLY = 0.004, 0.05
_ROUGH_SIZE = 3000  # rounds times rows, of the first pass over a large problem


class _Line(NamedTuple):
    weights: Weights
    point: Weights


def outline(run: Run, bound: CheapBound, goal: Goal | None) -> Iterator[None]:
    """Yields after each round. Weights are split where that may lift the outline most."""
    if (rough := _ROUGH_SIZE // len(run.oracle.rows)) < _MOST_ROUNDS and not goal:
        yield from _outline(run, bound, goal, rough, _WORTH_SPLITTING_ROUGHLY)
    yield from _outline(run, bound, goal, _MOST_ROUNDS, _WORTH_SPLITTING)


def _outline(
    run: Run, bound: CheapBound, goal: Goal | None, rounds: int, worthwhile: float
) -> Iterator[None]:
    lines: list[_Line] = []
    for weights in [goal.weights] if goal else [(1, 0), (0, 1)]:
        yield from _solve(run, bound, weights, rounds, lines)
    waiting = [] if goal else _between(*lines)
    while waiting and -waiting[0][0] > worthwhile:
        _, weights, left, right = heapq.heappop(waiting)
        yield from _solve(run, bound, weights, rounds, lines)
        for each in (*_between(left, lines[-1]), *_between(lines[-1], right)):
            heapq.heappush(waiting, each)


def _solve(
    run: Run, bound: CheapBound, weights: Weights, most: int, lines: list[_Line]
) -> Iterator[None]:
    best = entered = weighted(weights, run.ledger.floors)
    for rounds in range(1, most + 1):
        with run.step("bound", Goal(weights), "arcs") as row:
            plan = min(run.ledger.plans, key=lambda each: weighted(weights, each.costs))
            floor, point, is_final = bound.improve(weights, [plan])
            best = row["lb"] = max(best, floor)
        is_final |= rounds == most
        if best > entered * (1 + _WORTH_ENTERING * (not is_final)):
            entered = best
            if run.oracle.is_bottleneck:  # as its LPs do: what lies below is a staircase
                run.ledger.rule_out(Goal(weights).up_to(best))
            else:
                run.ledger.add_bound(weights, best)
        yield
        if is_final:
            break
    lines.append(_Line(weights, point))


def _between(left: _Line, right: _Line) -> list[tuple[float, Weights, _Line, _Line]]:
    """The chord of two points, after minus the share by which it lies above their lines."""
    weights = left.point[1] - right.point[1], right.point[0] - left.point[0]
    sides = np.array([left.weights, right.weights], float)
    if min(weights) <= 0 or np.linalg.det(sides) <= 0:
        return []
    crossing = np.linalg.solve(
        sides, [weighted(each.weights, each.point) for each in (left, right)]
    )
    gain = 1 - weighted(weights, tuple(crossing)) / weighted(weights, left.point)
    scaled = weights[0] / sum(weights), weights[1] / sum(weights)
    return [(-gain, scaled, left, right)]
