"""What the LP alone says about a front: the thesis's lower bound sets and its cut experiment."""

import math
from collections import deque
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from workbench.api.launch import Limits, goal_of, problem_of, start_run
from workbench.colgen import subset_rows
from workbench.colgen.backends import open_program
from workbench.colgen.backends.program import SparseColumns
from workbench.colgen.bound import NO_CAPS, Goal
from workbench.colgen.generation import LinearOptimum
from workbench.colgen.master import coefficients, row_bounds
from workbench.core.arrays import Floats, Weights
from workbench.core.columns import Columns
from workbench.core.decomposition import Decomposition, Gap
from workbench.core.errors import InputError
from workbench.core.oracle import PoolTooLarge
from workbench.methods.dichotomy import chord
from workbench.methods.run import Run
from workbench.problems.base import Problem
from workbench.results.geometry import lower_left

__all__ = ["LowerBoundSet", "SubsetRowBound", "lower_bound_set", "subset_row_bound"]

_CUTS_PER_ROUND = 200
_NEAR = 0.02


@dataclass(frozen=True, eq=False)
class LowerBoundSet:
    """The front of the LP relaxation.

    Attributes
    ----------
    points
        Its vertices in the user's units, by increasing first objective. Straight lines join them,
        or steps if the second objective is a radius.
    complete
        Whether the run ended by itself. If so, no solution lies beyond the set.
    seconds
        How long it took.
    """

    points: Floats
    complete: bool
    seconds: float
    _is_staircase: bool = field(repr=False)

    def hypervolume(self, ideal: Weights, nadir: Weights) -> float:
        """The share, from 0 to 1, that the set dominates of the box from `ideal` to `nadir`.

        They are the best and the worst corner, in the user's units. Raises `InputError` unless they
        differ in both objectives.
        """
        import moocore

        if np.shape([ideal, nadir]) != (2, 2) or np.equal(ideal, nadir).any():
            raise InputError("ideal and nadir must be two points that differ in both objectives")
        points = (self.points - ideal) / np.subtract(nadir, ideal)
        if len(points) > 1 and not self._is_staircase:
            x, y = points.T
            knots = np.concatenate([x, [1], np.interp([0, 1], y[::-1], x[::-1]), [0]])
            knots = np.unique(knots.clip(x[0], None).clip(0, 1))
            return float(np.trapezoid(1 - np.interp(knots, x, y).clip(0, 1), knots))
        return float(moocore.hypervolume(points.clip(0, 1), ref=(1, 1))) if len(points) else 0.0


def lower_bound_set(
    problem: Problem | Decomposition, time_limit: float | None = None, **options: object
) -> LowerBoundSet:
    """Every vertex of the LP's front: by dichotomy on the weights, or radius by radius.

    Returns those found within `time_limit` seconds. The `options` are those of `solve` that concern
    the LP, such as `ng_size` and `solver`. Raises `InputError` if one is wrong, or if `problem` is
    neither a routing problem nor a decomposition.
    """
    run = start_run(problem_of(problem), options, time_limit)
    points: list[Weights] = []
    walk = _by_radius if run.oracle.is_bottleneck else _by_dichotomy
    if not run.ledger.complete:
        run.deadline.supervise(lambda: walk(run, points))
    vertices = lower_left(points[:]) * [float(objective.step) for objective in run.objectives]
    complete = not run.deadline.reason
    return LowerBoundSet(vertices, complete, run.deadline.elapsed, run.oracle.is_bottleneck)


def _by_dichotomy(run: Run, points: list[Weights]) -> None:
    def solve(weights: Weights) -> LinearOptimum:
        if (lp := run.relax(Goal(weights))).feasible:
            points.append(lp.point)
        return lp

    first = solve((1, 0))
    pairs = deque([(first, solve((0, 1)))] if first.feasible else [])
    while pairs:
        one, other = pairs.popleft()
        if (weights := chord(one, other)) and (lp := solve(weights)).feasible:
            pairs += [(one, lp), (lp, other)]


def _by_radius(run: Run, points: list[Weights]) -> None:
    radius = run.ledger.ceilings[1]
    while radius >= run.ledger.floors[1]:
        optimum = run.relax(Goal((1, 0), (NO_CAPS[0], radius)))
        if not optimum.feasible:
            return
        # The LP's solution stays feasible down to the greatest distance that it could rely on.
        radius = run.oracle.least_scope(optimum.columns, optimum.amounts)
        points.append((optimum.point[0], radius))
        radius -= 1


@dataclass(frozen=True)
class SubsetRowBound:
    """The least first objective of the LP, without and with cuts; NaN if the run was stopped.

    Attributes
    ----------
    lp
        The value without cuts.
    with_cuts
        No column is priced once the cuts are in, so this is no proved bound: it is the most that
        the cuts could achieve.
    cuts
        How many it took to satisfy them all.
    seconds
        How long it took.
    """

    lp: float
    with_cuts: float
    cuts: int
    seconds: float


def subset_row_bound(
    problem: Problem | Decomposition,
    at_most: Limits = (None, None),
    time_limit: float | None = None,
    **options: object,
) -> SubsetRowBound:
    """The experiment of Table 4.3: add every three-customer subset-row cut to the final master.

    Returns the LP's value without and with the cuts. `at_most` holds a limit on each objective, or
    None. `problem`, `time_limit`, `options` and the errors are as for `lower_bound_set`.
    """
    goal = goal_of(problem_of(problem), (1, 0), at_most, (None, None))
    run = start_run(problem_of(problem), options, time_limit)
    found = {"lp": math.nan, "with_cuts": math.nan, "cuts": 0}

    def work() -> None:
        optimum, unit = run.relax(goal), float(run.objectives[0].step)
        if not optimum.feasible:
            found.update(lp=math.inf, with_cuts=math.inf)
            return
        found["lp"] = optimum.point[0] * unit
        batches = [run.generator.generated(), run.generator.master.columns]
        # Our master is kept small. Without the routes near it, the cuts would seem to gain more.
        with suppress(PoolTooLarge):
            near = Gap(optimum.bound.prices, _NEAR * abs(optimum.point[0]))
            batches.append(run.enumerate(goal, [near], run.settings.max_col))
        columns = Columns.join(batches)
        value, cuts = _with_all_cuts(run, goal, columns.distinct())
        found.update(with_cuts=value * unit, cuts=cuts)

    run.deadline.supervise(work)
    return SubsetRowBound(found["lp"], found["with_cuts"], int(found["cuts"]), run.deadline.elapsed)


def _with_all_cuts(run: Run, goal: Goal, columns: Columns) -> tuple[float, int]:
    """The LP's value once no cut is violated, infinite if the columns cannot meet them all."""
    rows, triples = run.oracle.rows, np.zeros((0, 3), np.int64)
    counts, costs = subset_rows.visits(columns, len(rows)), columns.costs[:, 0].astype(float)
    lower, upper = row_bounds(rows)
    upper[-2:] = np.where(np.less(goal.caps, NO_CAPS), goal.caps, np.inf)
    while True:
        cuts = np.ones(len(triples))
        bounds = np.append(lower, -np.inf * cuts), np.append(upper, cuts)
        program = open_program(run.settings.solver, *bounds, run.deadline)
        lines = coefficients(columns, len(rows), np.ones(2))
        lines = np.hstack([lines, counts[:, triples].sum(axis=2) // 2])
        artificials = np.eye(lines.shape[1])[np.flatnonzero(rows.required)]
        penalties = np.full(len(artificials), 1e4 * (np.abs(costs).max() + 1))
        matrix = SparseColumns.of(np.vstack([lines, artificials]))
        program.add_columns(np.append(costs, penalties), matrix)
        amounts, shortfall = np.split(program.solve()[0], [len(columns)])
        if shortfall.sum() > 1e-7:
            return math.inf, len(triples)
        used = amounts > 1e-9
        new = subset_rows.violated(counts[used], amounts[used], rows.exclusive & rows._items, 1e-6)
        if not len(new):
            return float(amounts @ costs), len(triples)
        triples = np.vstack([triples, new[:_CUTS_PER_ROUND]])
