"""The kinds of vehicle as arrays, and the one place where their routes are driven.

In each kind's matrices node 0 is its start as a tail and its end as a head. Node j is customer j.
"""

from typing import Any, NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Indices, Ints, Mask, Records
from workbench.core.jit import helper, kernel

#: What the second cost is.
SUM, LONGEST_ROUTE, LONGEST_SHIFT, LATENESS = range(4)

KIND = np.dtype(
    [
        ("count", "i8"),
        ("first_departure", "i8"),
        ("last_departure", "i8"),
        ("opens", "i8"),  # a route ends no sooner
        ("closes", "i8"),  # and no later
        ("max_length", "i8"),
        ("max_duration", "i8"),
    ]
)


class Fleet(NamedTuple):
    """A limit that is not set is `NEVER`."""

    kinds: Records
    costs: Floats  # [kind, from, to, objective]: whole numbers, and infinite for a missing arc
    length: Ints  # [kind, from, to]
    travel: Ints  # [kind, from, to], with the service at its tail
    ready: Ints
    due: Ints
    promised: Ints  # a later start counts as lateness
    amounts: Ints  # [node, load]; the last load is 1 for each stop
    capacity: Ints  # [kind, load]
    second: int

    @property
    def allowed(self) -> Mask:
        return np.isfinite(self.costs[..., 0])

    @property
    def is_bottleneck(self) -> bool:
        return self.second in (LONGEST_ROUTE, LONGEST_SHIFT)

    def within(self, cap: int) -> "Fleet":
        """With this limit on the longest route or shift."""
        kinds = self.kinds.copy()
        if self.is_bottleneck:
            field = "max_length" if self.second == LONGEST_ROUTE else "max_duration"
            kinds[field] = np.minimum(kinds[field], cap)
        return self._replace(kinds=kinds)

    def driven(self, kinds: Ints | Indices, paths: Indices) -> tuple[Ints, Mask]:
        """Both costs of each padded path, and whether its kind can drive it."""
        costs, is_feasible = np.zeros((len(paths), 2), np.int64), np.zeros(len(paths), bool)
        tours = np.zeros((len(paths), paths.shape[1] + 2), np.uint32)
        tours[:, 1:-1] = np.maximum(paths, 0)
        loads = np.zeros(self.amounts.shape[1], np.int64)
        _drive_all(self, np.array(kinds, np.int64), tours, costs, is_feasible, loads)
        return costs, is_feasible


@helper
def _stop(tour: Any, at: int, extra: int, extra_at: int) -> Any:
    return np.int64(extra if at == extra_at else tour[at - (at > extra_at)])


@helper
def timing(fleet: Fleet, kind: int, tour: Any, extra: int, extra_at: int) -> tuple[bool, int, int]:
    """Whether a tour keeps its windows, its least duration, and its least lateness.

    `extra` is a further stop, at the position `extra_at` if the tour is that long.
    """
    own, travel, departure = fleet.kinds[kind], fleet.travel[kind], 0
    duration = lateness = 0
    for _ in range(2):
        time = departure = max(departure, own["first_departure"])
        latest, driving, lateness, tail, at = own["last_departure"], 0, 0, np.int64(0), 0
        while tail or not at:
            at += 1
            head = _stop(tour, at, extra, extra_at)
            ready, due = fleet.ready[head], fleet.due[head]
            if not head:
                ready, due = own["opens"], own["closes"]
            time, driving = max(time + travel[tail, head], ready), driving + travel[tail, head]
            latest, tail = min(latest, due - driving), head
            lateness += max(time - fleet.promised[head], 0)
            if time > due or latest < departure:
                return False, 0, 0
        duration = max(driving, time - latest)
        # Only a limit on the duration can force a later departure, and with it more lateness.
        is_forced = duration <= own["max_duration"] < time - departure
        if fleet.second != LATENESS or not is_forced:
            break
        departure = time - own["max_duration"]
    return True, duration, lateness


@helper
def add_up(fleet: Fleet, kind: int, tour: Any, loads: Ints) -> tuple[float, float, int]:
    """Both sums of costs along a tour, and its length. Its loads are written out."""
    first, second, length, at = 0.0, 0.0, 0, 0
    for load in range(len(loads)):
        loads[load] = 0
    while tour[at] or not at:
        tail, head, at = tour[at], tour[at + 1], at + 1
        first += fleet.costs[kind, tail, head, 0]
        second += fleet.costs[kind, tail, head, 1]
        length += fleet.length[kind, tail, head]
        for load in range(len(loads)):
            loads[load] += fleet.amounts[head, load]
    return first, second, length


@helper
def second_cost(fleet: Fleet, summed: float, length: int, duration: int, lateness: int) -> float:
    return (summed, float(length), float(duration), float(lateness))[fleet.second]


@kernel
def _drive_all(
    fleet: Fleet, kinds: Ints, tours: Any, costs: Ints, is_feasible: Mask, loads: Ints
) -> None:
    for line in range(len(tours)):
        kind, tour = kinds[line], tours[line]
        first, second, length = add_up(fleet, kind, tour, loads)
        fits, duration, lateness = timing(fleet, kind, tour, 0, len(tour))
        fits &= length <= fleet.kinds[kind]["max_length"]
        fits &= duration <= fleet.kinds[kind]["max_duration"]
        for load in range(len(loads)):
            fits &= loads[load] <= fleet.capacity[kind, load]
        if first < np.inf:
            is_feasible[line], costs[line, 0] = fits, first
            costs[line, 1] = second_cost(fleet, second, length, duration, lateness)
