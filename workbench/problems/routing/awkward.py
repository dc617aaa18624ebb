"""Invented problems of 11 to 14 customers, on which bounds are poor or many routes tie.

A name is KIND-SEED, such as "far-1".
"""

import numpy as np

from workbench.core.arrays import Floats
from workbench.problems.routing.problem import Routing

KINDS = ("far", "opposed", "flat", "mixed")


def awkward(kind: str, seed: int) -> Routing:
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    n = int(rng.integers(12, 16))

    def lengths(spread: float, away: float = 0) -> Floats:
        xy = rng.uniform(0, spread, (n, 2))
        xy[0] += away
        return np.asarray(np.ceil(np.linalg.norm(xy[:, None] - xy[None], axis=2)))

    costs: list[np.ndarray]
    if kind == "far":  # a village, a long way from the depot
        spread = rng.choice([10, 100, 1000])
        costs = [lengths(spread, spread * rng.choice([10, 100, 1000])) for _ in range(2)]
    elif kind == "opposed":  # what saves one cost spends the other
        first = rng.integers(1, 30, (n, n))
        costs = [first, 30 - first + rng.integers(0, 8, (n, n))]
    elif kind == "flat":  # a few values, and so many ties
        costs = [rng.integers(0, 3, (n, n)), rng.integers(0, 2, (n, n))]
    else:  # ordinary arcs among huge ones
        costs = [lengths(100) + 10**9 * (rng.random((n, n)) < 0.3) for _ in range(2)]
    demand, times = np.r_[0, rng.integers(1, 10, n - 1)], {}
    capacity = max(9, int(demand.sum() / rng.uniform(1, 4)))
    if rng.random() < 0.5:  # a clock that has nothing to do with the costs
        ready = np.r_[0, rng.integers(0, 100, n - 1)]
        due = np.r_[1000, ready[1:] + rng.integers(150, 500, n - 1)]
        times = {"travel": lengths(100), "ready": ready, "due": due}
    return Routing(costs, demand=demand, capacity=capacity, name=f"{kind}-{seed}", **times)


def names(seeds: int = 60) -> list[str]:
    return [f"{kind}-{seed}" for kind in KINDS for seed in range(seeds)]
