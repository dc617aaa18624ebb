"""The road graph as kernels read it, and the time that each arc takes at each minute."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from workbench.core.arrays import Floats, Indices, Ints
from workbench.inputs.clock_times import DAY
from workbench.related.breaks.data import TimeDependentRoutingData

#: A break lasts at least this many minutes, and ends on a multiple of it.
QUARTER = 15
#: Above any time or cost, and small enough that thousands of them can be added.
NEVER = 2**50
#: The most minutes that a table holds, which is far beyond the longest shift.
LONGEST = 2**16 - 1
_TOLERANCE = 1e-9
_LOAD_STEPS = 10**6  # loads have up to 6 decimals

Minutes = NDArray[np.uint16]


class Graph(NamedTuple):
    """The arcs that leave node `v` are `arcs[first[v]:first[v + 1]]`, to the same `heads`."""

    first: Indices
    heads: Indices
    arcs: Indices

    @staticmethod
    def of(tails: Ints, heads: Ints, nodes: int) -> "Graph":
        order = np.argsort(tails, kind="stable")
        first = np.searchsorted(tails[order], np.arange(nodes + 1))
        return Graph(first.astype(np.int32), heads[order].astype(np.int32), order.astype(np.int32))


class Fleet(NamedTuple):
    """The limits on routes. Times are ticks; node 0 is the depot, and the customers follow."""

    demand: Ints
    service: Ints
    starts: Ints
    capacity: int
    horizon: int
    vehicles: int

    @staticmethod
    def of(problem: TimeDependentRoutingData) -> "Fleet":
        ticks, customers = problem._ticks, problem.customers
        starts = problem.shift_starts[:1] if problem._is_steady else problem.shift_starts
        return Fleet(
            np.array([0, *(round(each.demand * _LOAD_STEPS) for each in customers)], np.int64),
            np.array([0, *(ticks(each.service) for each in customers)], np.int64),
            np.array([ticks(start) for start in starts], np.int64),
            2**62 if problem.capacity is None else round(problem.capacity * _LOAD_STEPS),
            NEVER - 1 if problem.max_duration is None else ticks(problem.max_duration),
            min(problem.vehicles or NEVER, len(customers)),
        )


def steady_ticks(km: Floats, speeds: Floats, decimals: int) -> Ints:
    """The ticks that arcs take at constant speeds, rounded up."""
    ticks = np.ceil((60 * km / speeds - _TOLERANCE) * 10**decimals)
    return np.clip(ticks, 0, NEVER).astype(np.int64)


def arc_minutes(km: Floats, speeds: Floats) -> Minutes:
    """By minute of departure and by arc, the time to drive it (Ichoua, Gendreau and Potvin).

    The distance covered since midnight is piecewise linear in time. A vehicle arrives when that
    distance has grown by the arc's length, so leaving later never means arriving earlier.
    """
    periods = speeds.shape[1]
    changes, departures = np.linspace(0, DAY, periods + 1), np.arange(DAY)
    covered = np.zeros((len(km), periods + 1))
    covered[:, 1:] = np.cumsum(speeds, axis=1) * (24 / periods)
    table = np.empty((DAY, len(km)), np.uint16)
    for arc, (length, by_change) in enumerate(zip(km, covered, strict=True)):
        days, rest = np.divmod(np.interp(departures, changes, by_change) + length, by_change[-1])
        minutes = DAY * days + np.interp(rest, by_change, changes) - departures
        table[:, arc] = np.clip(np.ceil(minutes - _TOLERANCE), 0, LONGEST)
    return table
