"""Holds the results of a benchmark to the raw data, to known answers and to each other."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

import workbench as wb
from workbench.core.arrays import Floats
from workbench.experiments.proved import recorded_fronts
from workbench.experiments.published import known_optima, reference_front

WRONG = "WRONG"
_TOLERANCE = 1e-6


def verify(
    runs: pd.DataFrame, optima: Mapping[str, float] | None = None, tolerance: float = _TOLERANCE
) -> pd.Series:
    """For each run: the strongest check that it passed, or WRONG and why."""
    proved: dict[str, tuple[str, Floats]] = {}
    for run in runs.itertuples():
        if isinstance(run.result, wb.Front) and run.result.complete:
            proved.setdefault(run.instance, (run.setting, run.result.points))
    checks, optima = [], {**known_optima(), **(optima or {})}
    for run, distance in zip(runs.itertuples(), distances(runs), strict=True):
        try:
            if (
                isinstance(run.result, wb.Front)
                and not run.result.complete
                and distance > run.result.gap + 1e-9
            ):
                raise wb.CheckError(
                    f"a known plan is {distance:.2%} better, which is beyond the gap"
                )
            peer = proved.get(run.instance)
            if isinstance(run.result, wb.Solution):
                checks.append(_check_optimum(run.result, optima.get(run.instance), tolerance))
            else:
                other = None if peer and peer[0] == run.setting else peer
                checks.append(_check(run.instance, run.result, other))
        except wb.CheckError as error:
            checks.append(f"{WRONG}: {error}")
    return pd.Series(checks, runs.index, dtype=str)


def distances(runs: pd.DataFrame) -> pd.Series:
    """Of each front from the proved one, or else from all the points of its instance's runs."""
    found = pd.Series(np.nan, runs.index)
    fronts = runs.loc[[isinstance(result, wb.Front) for result in runs.result]]
    for instance, group in fronts.groupby("instance"):
        known = [reference_front(instance), recorded_fronts().get(instance)]
        points = [*(each for each in known if each is not None), *(f.points for f in group.result)]
        found[group.index] = [_distance(front, np.vstack(points)) for front in group.result]
    return found


def _distance(front: wb.Front, known: Floats) -> float:
    """The least share within which the front has a point for each known one, as in `Front.gap`."""
    if not len(front) or not len(known):
        return np.inf if len(known) else 0.0
    steps = np.array([float(objective.unit) for objective in front.objectives])
    ratios = np.maximum(front.points, steps) / np.maximum(known, steps)[:, None]
    ratios = np.where([objective.maximise for objective in front.objectives], 1 / ratios, ratios)
    return max(float(ratios.max(axis=2).min(axis=1).max()) - 1, 0.0)


def _check(instance: str, result: object, peer: tuple[str, Floats] | None) -> str:
    if not isinstance(result, wb.Front):
        return ""
    wb.check(result.problem, result)
    if (reference := reference_front(instance)) is not None:
        return _check_front(result, "reference", reference)
    if peer:
        return _check_front(result, *peer)
    recorded = recorded_fronts().get(instance)
    return "feasible" if recorded is None else _check_front(result, "recorded", recorded)


def _check_optimum(solution: wb.Solution, optimum: float | None, tolerance: float) -> str:
    if solution.costs is not None:
        wb.check(solution.problem, solution)
    if optimum is None:
        return "" if solution.costs is None else "feasible"
    if solution.reason.startswith("infeasible"):
        raise wb.CheckError(f"called infeasible, but the published optimum is {optimum:g}")
    if solution.value is not None and solution.value < optimum - tolerance:
        raise wb.CheckError(f"{solution.value:g} beats the published optimum {optimum:g}")
    if solution.bound is not None and solution.bound > optimum + tolerance:
        raise wb.CheckError(f"the bound {solution.bound:g} cuts off the published {optimum:g}")
    return "equals published" if solution.optimal else "within published"


def _check_front(front: wb.Front, source: str, known: Floats) -> str:
    signs = np.array([-1 if objective.maximise else 1 for objective in front.objectives])
    excess = (front.points * signs)[:, None] - known * signs
    is_known = (abs(excess) < _TOLERANCE).all(axis=2).any(axis=1)
    is_reached = (excess > -_TOLERANCE).all(axis=2).any(axis=1)
    if not is_reached.all():
        raise wb.CheckError(f"{front.points[~is_reached][0].tolist()} beats the {source} front")
    if (false := front.proven & ~is_known).any():
        raise wb.CheckError(f"{front.points[false][0].tolist()} is not on the {source} front")
    if front.complete and len(front) != len(known):
        raise wb.CheckError(f"{len(front)} points, and the {source} front has {len(known)}")
    return f"equals {source}" if front.complete else f"within {source}"
