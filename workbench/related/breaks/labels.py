"""Paths with breaks: a search on labels of driving time and working time.

A list of labels is a table with a line for each, by increasing working time and so by decreasing
driving time. This dominance is heuristic: an earlier label cannot always leave at the very minute
of a later one, since a break must end on a quarter hour.
"""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Flag, Indices, Ints
from workbench.core.jit import DONE, FULL, STOPPED, copy, helper, is_raised, kernel
from workbench.inputs.clock_times import DAY
from workbench.related.breaks.network import NEVER, QUARTER, Clock, Heap, lower_key, pop, row_from

#: The columns: two totals, the label that it comes from, its last break, and whether it is new.
DRIVING, WORKING, PARENT, BREAK, MARK = range(5)
#: Between legs, a label has its shift start in the place of its last break.
START = BREAK


class Trip(NamedTuple):
    origin: int
    target: int
    #: By node, a lower bound on the time to the target.
    to_go: Indices
    service: int
    #: The latest arrival, in working time.
    horizon: int


class Workspace(NamedTuple):
    labels: Indices
    sizes: Ints
    touched: Ints
    heap: Heap
    departures: Indices
    offered: Indices
    merged: Indices
    #: A line for each break tried: the break before it, its node and its end.
    tried: Indices
    #: The results: labels at the target, and a line (label, node, end) for each of their breaks.
    found: Indices
    breaks: Indices

    @staticmethod
    def of(nodes: int, starts: int, cap: int, horizon: int, room: int) -> "Workspace":
        lists = np.zeros((3, 2 * cap + horizon // QUARTER + 2, 5), np.int32)
        count, touched = np.zeros((2, nodes), np.int64)
        tried, breaks = np.zeros((2, room, 3), np.int32)
        labels, found = np.zeros((nodes, cap, 5), np.int32), np.zeros((starts * cap, 4), np.int32)
        departures, offered, merged = lists
        heap = Heap.of(nodes)
        return Workspace(
            labels, count, touched, heap, departures, offered, merged, tried, found, breaks
        )


@helper
def put(line: Indices, driving: int, working: int, parent: int, last: int, mark: int) -> None:
    line[DRIVING], line[WORKING], line[PARENT] = driving, working, parent
    line[BREAK], line[MARK] = last, mark


@kernel
def merge(kept: Indices, offered: Indices, merged: Indices) -> int:
    """Write the non-dominated labels of two lists, and count them. `kept` wins ties."""
    one, other, size, least = 0, 0, 0, NEVER
    while one < len(kept) or other < len(offered):
        if other == len(offered) or (
            one < len(kept)
            and (kept[one, WORKING], kept[one, DRIVING])
            <= (offered[other, WORKING], offered[other, DRIVING])
        ):
            label, one = kept[one], one + 1
        else:
            label, other = offered[other], other + 1
        if label[DRIVING] < least:
            copy(merged[size], label)
            size, least = size + 1, label[DRIVING]
    return size


@kernel
def cross(
    clock: Clock, ready: Indices, trip: Trip, work: Workspace, flag: Flag
) -> tuple[int, int, int]:
    """Carry labels to the target and serve it. Return a status, and how many labels and breaks.

    `ready` holds a list for each shift start.
    """
    origin, target, _, service, _ = trip
    first, found, breaks = 0, 0, 0
    while first < len(ready):
        start, end = ready[first, START], first
        while end < len(ready) and ready[end, START] == start:
            label = ready[end]
            put(work.labels[origin, end - first], label[DRIVING], label[WORKING], end, -1, 1)
            end += 1
        work.sizes[origin], first = end - first, end
        status, size = _search(clock, start, trip, work, flag)
        if status != DONE:
            return status, 0, 0
        for label in work.labels[target, :size]:
            line, last = work.found[found], label[BREAK]
            copy(line, label)
            line[WORKING], line[START] = label[WORKING] + service, start
            while last >= 0:
                if breaks == len(work.breaks):
                    return FULL, 0, 0
                copy(work.breaks[breaks], work.tried[last])
                work.breaks[breaks, 0], last, breaks = found, work.tried[last, 0], breaks + 1
            found += 1
    return DONE, found, breaks


@helper
def _search(clock: Clock, start: int, trip: Trip, work: Workspace, flag: Flag) -> tuple[int, int]:
    """Extend the labels at the origin. Return a status, and the number of labels at the target."""
    origin, target, to_go, _, horizon = trip
    labels, count, heap = work.labels, work.sizes, work.heap
    driving, working, parent = labels[origin, 0, 0], labels[origin, 0, 1], labels[origin, 0, 2]
    # No useful label drives for longer than the one that arrives first.
    fastest = clock.rows[row_from(clock, origin, start + working)]
    work.touched[0], work.touched[1] = origin, target
    status, touched, tried, size = DONE, 2, 0, 0
    if working + fastest[target] <= horizon:
        put(labels[target, 0], driving + fastest[target], working + fastest[target], parent, -1, 0)
        count[target] = 1
        size = lower_key(heap, 0, origin, 0)
    while size:
        node = pop(heap, size)
        size -= 1
        if is_raised(flag):
            status = STOPPED
        elif tried + len(work.departures) > len(work.tried):
            status = FULL
        if status != DONE:
            continue
        leaving, tried = _list_departures(work, start, node, trip, tried)
        for out in range(clock.graph.first[node], clock.graph.first[node + 1]):
            head, minutes = clock.graph.heads[out], clock.minutes[:, clock.graph.arcs[out]]
            offered, beaten, best = 0, 0, labels[target, : count[target]]
            least = driving + fastest[head] + 1
            for label in work.departures[:leaving]:
                time = minutes[(start + label[WORKING]) % DAY]
                drive, arrive = label[DRIVING] + time, label[WORKING] + time
                if drive >= least or arrive + to_go[head] > horizon:
                    continue
                least, beaten = drive, _last_within(best, beaten, arrive + to_go[head])
                if not _is_beaten(best[beaten], drive, arrive, to_go[head]):
                    offered -= offered > 0 and work.offered[offered - 1, WORKING] == arrive
                    put(work.offered[offered], drive, arrive, label[PARENT], label[BREAK], 1)
                    offered += 1
            if not offered:
                continue
            if not count[head]:
                work.touched[touched], touched = head, touched + 1
            merged = merge(labels[head, : count[head]], work.offered[:offered], work.merged)
            count[head], key = min(merged, labels.shape[1]), NEVER
            for at in range(count[head]):
                copy(labels[head, at], work.merged[at])
                key = labels[head, at, DRIVING] if labels[head, at, MARK] else key
            if head != target and key < (NEVER if heap.place[head] < 0 else heap.keys[head]):
                size = lower_key(heap, size, head, key)
    found = count[target]
    for node in work.touched[:touched]:
        count[node] = 0
    return status, found


@helper
def _list_departures(
    work: Workspace, start: int, node: int, trip: Trip, tried: int
) -> tuple[int, int]:
    """The useful departures of a node's new labels, in order. Return their number, and `tried`.

    Only the label that has driven least, of those that have rested, leaves on a quarter hour.
    """
    target, to_go = trip.target, trip.to_go[node]
    here, best = work.labels[node, : work.sizes[node]], work.labels[target, : work.sizes[target]]
    size, beaten, waiting, rested = 0, 0, 0, 0
    quarter = (start + here[0, WORKING] + 2 * QUARTER - 1) // QUARTER * QUARTER - start
    last = min(trip.horizon - to_go, here[-1, WORKING] + DAY + QUARTER)
    while waiting < len(here) or quarter <= last:
        is_break = waiting == len(here) or quarter < here[waiting, WORKING]
        if is_break:
            rested = _last_within(here, rested, quarter - QUARTER)
            label, leave, quarter = here[rested], quarter, quarter + QUARTER
        else:
            label, leave, waiting = here[waiting], here[waiting, WORKING], waiting + 1
            quarter += QUARTER * (quarter == leave)
        if not label[MARK]:
            continue
        beaten = _last_within(best, beaten, leave + to_go)
        if _is_beaten(best[beaten], label[DRIVING], leave, to_go):
            continue
        put(work.departures[size], label[DRIVING], leave, label[PARENT], label[BREAK], 1)
        if is_break:
            line = work.tried[tried]
            line[0], line[1], line[2] = label[BREAK], node, start + leave
            work.departures[size, BREAK], tried = tried, tried + 1
        size += 1
    for label in here:
        label[MARK] = 0
    return size, tried


@helper
def _last_within(labels: Indices, at: int, working: int) -> int:
    while at + 1 < len(labels) and labels[at + 1, WORKING] <= working:
        at += 1
    return at


@helper
def _is_beaten(arrived: Indices, driving: int, working: int, to_go: int) -> bool:
    return arrived[DRIVING] <= driving + to_go and arrived[WORKING] <= working + to_go  # type: ignore[no-any-return]
