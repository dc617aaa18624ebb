"""A plan's day: as it is scheduled, and as it goes with random travel times."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from workbench.core.arrays import Floats, Mask
from workbench.problems.base import Timetable
from workbench.related.rides.data import DialARideData, Nodes

#: Each route, with the start of service at the depot, its stops and the depot again.
Schedules = list[tuple[list[int], Floats]]
_BATCH = 10_000
_TOLERANCE = 1e-7
_HEADER = "route stop id request action arrival wait start ready due load ride"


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
    problem: DialARideData, schedules: Schedules, days: int, seed: int | None, strict: bool
) -> Simulation:
    nodes, home, random = problem._nodes, 2 * problem.requests + 1, np.random.default_rng(seed)

    def drive(route: list[int], planned: Floats, days: int) -> dict[tuple[int, str], Mask]:
        """For each node and rule, the days on which the rule is broken there."""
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

    counts: Counter[tuple[int, int, str]] = Counter()
    successes = [0] * len(schedules)
    for number, (route, planned) in enumerate(schedules):
        for done in range(0, days, _BATCH):
            broken = drive(route, planned, min(_BATCH, days - done))
            successes[number] += int((~np.any([*broken.values()], axis=0)).sum())
            counts.update({(number + 1, *key): int(when.sum()) for key, when in broken.items()})
    failures = tuple((*key, count / days) for key, count in counts.most_common() if count)
    return Simulation(tuple(count / days for count in successes), failures, days)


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


def timetable(nodes: Nodes, schedules: Schedules) -> Timetable:
    days = enumerate(schedules, 1)
    return _HEADER.split(), [[number, *row] for number, day in days for row in _rows(nodes, *day)]


def _rows(nodes: Nodes, route: Sequence[int], starts: Floats) -> Iterator[list[object]]:
    home = int(nodes.partner[0])
    path, requests = [0, *route, home], home // 2
    leaves = starts + nodes.service[path]
    arrives = np.r_[starts[0], leaves[:-1] + nodes.travel[path[:-1], path[1:]]]
    waits, loads = np.maximum(starts - arrives, 0), np.cumsum(nodes.change[path])
    for at, node in enumerate(path):
        request, action, ride = None, "return" if node else "leave", None
        if 0 < node <= requests:
            request, action = node, "pickup"
        elif requests < node < home:
            request, action = node - requests, "delivery"
            ride = round(float(starts[at] - leaves[path.index(request)]), 6)
        times = arrives[at], waits[at], starts[at], nodes.ready[node], nodes.due[node]
        rounded = [round(float(time), 6) for time in times]
        yield [at, node % home, request, action, *rounded, int(loads[at]), ride]
