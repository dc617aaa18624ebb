"""Where to draw each place, also for a problem that has costs but no coordinates."""

from typing import Any, NamedTuple

import numpy as np

from workbench.core.arrays import Floats


class Geography(NamedTuple):
    nodes: Floats  # the depot first
    customers: Floats | None  # of a covering problem, whose nodes are facilities
    is_estimated: bool


def geography_of(problem: Any) -> Geography:
    if problem.coordinates is not None:
        return Geography(problem.coordinates, getattr(problem, "customer_coordinates", None), False)
    costs = problem.distance if hasattr(problem, "reach") else problem.costs
    # Of two matrices, one may only count vehicles: take the one with more different values.
    matrices = costs if isinstance(costs, tuple) else [costs]
    return Geography(embedded(max(matrices, key=lambda m: len(np.unique(m)))), None, True)


def embedded(costs: Floats) -> Floats:
    """Points whose distances resemble the costs, by classical multidimensional scaling."""
    distance = np.minimum(costs, costs.T)
    known = np.isfinite(distance)
    distance = np.where(known, distance, distance[known].max(initial=1))
    np.fill_diagonal(distance, 0)
    centring = np.eye(len(distance)) - 1 / len(distance)
    values, vectors = np.linalg.eigh(-centring @ distance**2 @ centring / 2)
    return np.asarray(vectors[:, :-3:-1] * np.sqrt(np.maximum(values[:-3:-1], 0)))
