"""Where to draw each place, also for a problem that has costs but no coordinates."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats
from workbench.problems.sites import Places


class Geography(NamedTuple):
    nodes: Floats  # the depot first
    customers: Floats | None  # of a covering problem, whose nodes are facilities
    mandatory: Collection[int]
    is_estimated: bool
    #: How much longer a unit of y is than one of x. Degrees of longitude shrink towards the poles.
    aspect: float = 1.0


def geography_of(problem: Places) -> Geography:
    customers, mandatory = problem._covered()
    if problem.coordinates is not None:
        latitude = np.radians(np.clip(problem.coordinates[:, 1].mean(), -85, 85))
        aspect = float(1 / np.cos(latitude)) if problem._is_geographic else 1.0
        return Geography(problem.coordinates, customers, mandatory, False, aspect)
    # Of two matrices, one may only count vehicles: take the one with more different values.
    costs = max(problem._matrices(), key=lambda matrix: len(np.unique(matrix)))
    return Geography(embedded(costs), None, mandatory, True)


def embedded(costs: Floats) -> Floats:
    """Points whose distances resemble the costs, by classical multidimensional scaling."""
    distance = np.minimum(costs, costs.T)
    known = np.isfinite(distance)
    distance = np.where(known, distance, distance[known].max(initial=1))
    np.fill_diagonal(distance, 0)
    centring = np.eye(len(distance)) - 1 / len(distance)
    values, vectors = np.linalg.eigh(-centring @ distance**2 @ centring / 2)
    return np.asarray(vectors[:, :-3:-1] * np.sqrt(np.maximum(values[:-3:-1], 0)))
