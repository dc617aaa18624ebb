"""The speed-up to expect from many workers, by replaying the steps of a run on one core."""

import heapq
import math
from collections.abc import Hashable
from typing import NamedTuple

import pandas as pd

_OF_THE_COMPANION = "heuristic", "arcs"


class _Step(NamedTuple):
    seconds: float
    #: The earlier steps that it must wait for.
    after: set[int]


def simulated_speed_up(trace: pd.DataFrame, workers: int) -> float:
    """Messages are free, and the companion's work fills any gap. No worker invents a step."""
    timed = trace[trace.step != "point"]
    total = float(timed.duration.sum())
    steps = _steps_of(timed[~timed.technique.isin(_OF_THE_COMPANION)])
    return total / max(_makespan(steps, workers), total / workers)


def _steps_of(trace: pd.DataFrame) -> list[_Step]:
    """A zone's steps form a chain, which starts after those of the zones on either side so far.

    So do the steps of a corner that is solved alone, after the last step of any zone.
    """
    steps: list[_Step] = []
    last: dict[Hashable, int] = {}
    zones: dict[float, int] = {}
    for row in trace.fillna({"epsilon1": math.inf, "epsilon2": math.inf}).itertuples():
        limits, weight = (row.epsilon1, row.epsilon2), round(row.weight, 9)
        is_zone = limits == (math.inf, math.inf)
        if (chain := (weight, limits)) in last:
            after = {last[chain]}
        elif not is_zone:
            after = {max(zones.values())} if zones else set()
        else:
            below, above = [w for w in zones if w < weight], [w for w in zones if w > weight]
            after = {zones[max(below)], zones[min(above)]} if below and above else set()
        last[chain] = len(steps)
        if is_zone:
            zones[weight] = len(steps)
        steps.append(_Step(row.duration, after))
    return steps


def _makespan(steps: list[_Step], workers: int) -> float:
    """A free worker takes the earliest step that is ready."""
    now, waiting, done = 0.0, list(range(len(steps))), set[int]()
    running: list[tuple[float, int]] = []
    while waiting or running:
        for at in [at for at in waiting if steps[at].after <= done][: workers - len(running)]:
            waiting.remove(at)
            heapq.heappush(running, (now + steps[at].seconds, at))
        now, at = heapq.heappop(running)
        done.add(at)
    return now
