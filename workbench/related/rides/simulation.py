"""Drives a plan with random travel times, and counts the days on which it fails."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from workbench.core.arrays import Floats, Mask
from workbench.related.rides.data import DialARideData

_BATCH = 10_000
_TOLERANCE = 1e-7


@dataclass(frozen=True, repr=False)
class Simulation:
    """What `DialARide.simulate` saw.

    Attributes
    ----------
    route_success
        For each route, the share of days on which it broke no rule.
    failures
        (route from 1, node, rule, share of days), the most frequent first. The rule is "late",
        "early", "ride" or "duration", and node 0 is the return to the depot.
    """

    route_success: tuple[float, ...]
    failures: tuple[tuple[int, int, str, float], ...]
    replications: int

    @property
    def success(self) -> float:
        """The chance of a day on which no route breaks a rule."""
        return math.prod(self.route_success)

    def __repr__(self) -> str:
        return f"<Simulation: fails on {1 - self.success:.2%} of {self.replications:,} days>"


def simulate(
    problem: DialARideData,
    routes: Sequence[Sequence[int]],
    schedules: Sequence[Floats],
    days: int,
    random: np.random.Generator,
    strict: bool,
) -> Simulation:
    counts: Counter[tuple[int, int, str]] = Counter()
    successes = [0] * len(routes)
    for number, (route, planned) in enumerate(zip(routes, schedules, strict=True)):
        for done in range(0, days, _BATCH):
            broken = _drive(problem, route, planned, min(_BATCH, days - done), random, strict)
            successes[number] += int((~np.any([*broken.values()], axis=0)).sum())
            counts.update({(number + 1, *key): int(when.sum()) for key, when in broken.items()})
    failures = tuple((*key, count / days) for key, count in counts.most_common() if count)
    return Simulation(tuple(count / days for count in successes), failures, days)


def _drive(
    problem: DialARideData,
    route: Sequence[int],
    planned: Floats,
    days: int,
    random: np.random.Generator,
    strict: bool,
) -> dict[tuple[int, str], Mask]:
    """For each node and rule, the days on which the rule is broken there."""
    nodes, home = problem._nodes, 2 * problem.requests + 1
    path, starts, broken = [0, *route, home], {0: np.full(days, planned[0])}, {}
    for at, (before, node) in enumerate(pairwise(path), 1):
        leg, service = nodes.travel[before, node], nodes.service[before]
        arrival = starts[before] + service + leg * _factors(problem.spread, days, random)
        wait = planned[at] - (planned[at - 1] + service + leg)
        start = _start(problem.policy, arrival, planned[at], wait)
        if strict:
            broken[node % home, "early"] = start < nodes.early[node] - _TOLERANCE
        else:
            start = np.maximum(start, nodes.early[node])
        starts[node] = start
        broken[node % home, "late"] = start > nodes.due[node] + _TOLERANCE
        if node > problem.requests:
            overrun = start - starts[nodes.partner[node]] > nodes.span[node] + _TOLERANCE
            broken[node % home, "duration" if node == home else "ride"] = overrun
    return broken


def _start(policy: str, arrival: Floats, planned: float, wait: float) -> Floats:
    on_timetable, after_wait = np.maximum(arrival, planned), arrival + wait
    if policy == "H3":
        return np.minimum(on_timetable, after_wait)
    return on_timetable if policy == "H1" else after_wait


def _factors(spread: float, days: int, random: np.random.Generator) -> Floats:
    """Normal with mean 1, drawn again until positive."""
    factors = random.normal(1, spread, days)
    while (again := factors <= 0).any():
        factors[again] = random.normal(1, spread, again.sum())
    return factors
