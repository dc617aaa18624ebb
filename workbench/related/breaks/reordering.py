"""Local search within one route, or one stretch of it: 2-opt, and moving up to three customers."""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Flag, Ints
from workbench.core.jit import helper, is_raised, kernel
from workbench.related.breaks.network import NEVER, Clock, Fleet, travel

#: The most moves that one call of a local search applies.
MOST_MOVES = 1000
LONGEST_SEGMENT = 3


class Timing(NamedTuple):
    """By position: when the vehicle can leave, and the usual time to it and back from it."""

    ready: Ints
    ahead: Ints
    behind: Ints
    #: The stops as a move would leave them.
    trial: Ints

    @staticmethod
    def of(fleet: Fleet) -> "Timing":
        return Timing(*np.zeros((4, len(fleet.demand) + 1), np.int64))


@helper
def sum_usual(usual: Ints, stops: Ints, ahead: Ints, behind: Ints) -> None:
    for at in range(1, len(stops)):
        ahead[at] = ahead[at - 1] + usual[stops[at - 1], stops[at]]
        behind[at] = behind[at - 1] + usual[stops[at], stops[at - 1]]


@helper
def append(target: Ints, size: int, stops: Ints, first: int, end: int, flip: bool) -> int:
    """Write `stops[first:end]` from position `size` on, and return the new size."""
    for at in range(first, end):
        target[size + at - first] = stops[first + end - 1 - at if flip else at]
    return size + end - first


@kernel
def reorder(
    clock: Clock,
    fleet: Fleet,
    stops: Ints,
    leave: int,
    margin: int,
    moves: int,
    timing: Timing,
    flag: Flag,
) -> int:
    """Apply up to `moves` moves that bring forward the arrival at the last stop. Count them.

    The first stop is left at `leave`. A move is timed only if it adds less than `margin` at usual
    times. With a margin of NEVER each move is timed, and the two ends may be any nodes.
    """
    size, usual, applied = len(stops), clock.usual, 0
    timing.ready[0] = leave
    _retime(clock, fleet, stops, margin, timing)
    first, quiet = 0, 0
    while quiet < size - 2 and applied < moves and not is_raised(flag):
        first, quiet = first % (size - 2) + 1, quiet + 1
        for end in range(first + 1, size):
            # The segment stops[first:end] goes before stops[to]; at `first` it stays in place.
            is_short = end - first <= LONGEST_SEGMENT
            for choice in range(
                2 if is_short else 2 * first, 2 * (size if is_short else first + 1)
            ):
                to, flip = choice >> 1, choice & 1 == 1
                if first < to <= end or (flip and end - first == 1) or (to == first and not flip):
                    continue
                if margin < NEVER and _detour(usual, stops, timing, first, end, to, flip) >= margin:
                    continue
                if applied < moves and _move(clock, fleet, stops, timing, first, end, to, flip):
                    _retime(clock, fleet, stops, margin, timing)
                    applied, quiet = applied + 1, 0
    return applied


@helper
def _detour(
    usual: Ints, stops: Ints, timing: Timing, first: int, end: int, to: int, flip: bool
) -> int:
    """What a move adds at usual times."""
    head, tail, before, after = stops[first], stops[end - 1], stops[first - 1], stops[end]
    change = -usual[before, head] - usual[tail, after]
    if flip:
        head, tail = tail, head
        change += timing.behind[end - 1] - timing.behind[first]
        change -= timing.ahead[end - 1] - timing.ahead[first]
    if to != first:
        change += usual[before, after] - usual[stops[to - 1], stops[to]]
        before, after = stops[to - 1], stops[to]
    return change + usual[before, head] + usual[tail, after]  # type: ignore[no-any-return]


@kernel
def _retime(clock: Clock, fleet: Fleet, stops: Ints, margin: int, timing: Timing) -> None:
    ready = timing.ready
    for at in range(1, len(stops)):
        ready[at] = ready[at - 1] + travel(clock, stops[at - 1], stops[at], ready[at - 1])
        if at < len(stops) - 1:
            ready[at] += fleet.service[stops[at]]
    if margin < NEVER:
        sum_usual(clock.usual, stops, timing.ahead, timing.behind)


@helper
def _move(
    clock: Clock,
    fleet: Fleet,
    stops: Ints,
    timing: Timing,
    first: int,
    end: int,
    to: int,
    flip: bool,
) -> bool:
    """Time a move from its first change on, and apply it if it gains."""
    trial, changed, same = timing.trial, min(first, to), max(end, to)
    size = append(trial, changed, stops, end, same, False)
    size = append(trial, size, stops, first, end, flip)
    append(trial, size, stops, changed, first, False)
    now, last = timing.ready[changed - 1], stops[changed - 1]
    if trial[changed] == last:  # A break ends by leaving its node, not by serving it.
        return False
    for at in range(changed, len(stops)):
        stop = trial[at] if at < same else stops[at]
        now += travel(clock, last, stop, now) + (fleet.service[stop] if at < len(stops) - 1 else 0)
        last = stop
        if at >= same and now >= timing.ready[at]:  # Whoever leaves later cannot arrive earlier.
            return False
    append(stops, changed, trial, changed, same, False)
    return True
