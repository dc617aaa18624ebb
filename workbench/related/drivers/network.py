"""The time-space network of a line, whose nodes are the moves that a driver can make.

A trip has four tasks: bring its bus in, drive two segments, take the bus away. The first and the
last can each be done in three ways, so trip v has the eight moves 8v to 8v + 7. A piece is a path
of moves. It may start with any move but the end of a layover, and end with any but the start of
one, so its driver walks to it or fetches the bus, and walks off or parks the bus.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Ints, Mask
from workbench.related.drivers.line import BREAK, GARAGE, LOT, DutyType, Line

FROM_GARAGE, FROM_LOT, FROM_LAYOVER, FIRST, SECOND, TO_LAYOVER, TO_GARAGE, TO_LOT = range(8)
MOVES, TASKS = 8, 4
_TASK = np.array([0, 0, 0, 1, 2, 3, 3, 3])
_WITHIN_TRIP = [(0, 3), (1, 3), (2, 3), (3, 4), (4, 5), (4, 6), (4, 7)]

#: Pairs of tasks, the second straight after the first in a duty.
Successions = tuple[tuple[int, int], ...]


class Limits(NamedTuple):
    """A duty type as limits on the times of its pieces, with all walking taken out."""

    pieces: int
    earliest: int
    latest: int
    least_work: int
    most_work: int
    shortest: int  # piece
    longest: int
    spread: int
    break_from: int  # the first piece ends no earlier
    break_until: int  # the second starts no later
    gap: int  # and at least this long after


class Graph(NamedTuple):
    """What a branch leaves of the network."""

    begin: Ints
    end: Ints
    task: Ints
    first_arc: Ints  # the moves before m are tails[first_arc[m] : first_arc[m + 1]]
    tails: Ints
    openers: Ints  # the moves that can start a piece, by `begin`
    closers: Ints  # those that can end one, by `end`
    may_start: Mask  # a duty, for each move
    may_end: Mask
    may_follow: Mask  # [task, the task before it]
    is_choosy: Mask  # the moves that cannot follow every task


class Network:
    def __init__(self, line: Line) -> None:
        self.line = line
        trips = len(line.trips)
        departure, relief, arrival = np.array([trip[3:] for trip in line.trips]).T
        self.tasks = TASKS * trips
        self.kind = np.tile(np.arange(MOVES), trips)
        self.task = TASKS * np.repeat(np.arange(trips), MOVES) + _TASK[self.kind]
        self.begin = np.column_stack([departure] * 4 + [relief] + [arrival] * 3).ravel()
        self.end = np.column_stack([departure] * 3 + [relief] + [arrival] * 4).ravel()
        #: The moves that can start a piece, and those that can end one.
        self.opens, self.closes = self.kind != FROM_LAYOVER, self.kind != TO_LAYOVER
        self.exists = np.ones(MOVES * trips, bool)
        self._time_empty_runs()
        self.tails, self.heads = self._arcs(departure, arrival)
        self.exists[~self.opens | ~self.closes] = False
        is_layover = ~self.opens[self.heads]
        self.exists[self.tails[is_layover]] = self.exists[self.heads[is_layover]] = True
        leaves, parks = self.lot_runs()  # the lot is empty at dawn and at night
        self.exists[parks] = self.end[parks] <= self.begin[leaves].max(initial=-1)
        self.exists[leaves] = self.begin[leaves] >= self.end[parks].min(initial=2**30)
        self.limits = [self._limits(each) for each in line.duty_types]
        most_trips = max(each.most_work for each in self.limits) // (arrival - departure).min()
        #: No duty has more moves.
        self.width = TASKS * (min(most_trips, trips) + 4)

    def lot_runs(self) -> tuple[Mask, Mask]:
        """The moves that fetch a bus from the lot, and those that park one."""
        return self.exists & (self.kind == FROM_LOT), self.exists & (self.kind == TO_LOT)

    def under_way(self) -> Ints:
        """The segments that are being driven at the busiest instant. Each needs its own driver."""
        segments = np.flatnonzero((self.kind == FIRST) | (self.kind == SECOND))
        begin, end = self.begin[segments], self.end[segments]
        loads = np.searchsorted(np.sort(begin), begin, "right")
        loads -= np.searchsorted(np.sort(end), begin, "right")
        instant = begin[loads.argmax()]
        return self.task[segments[(begin <= instant) & (instant < end)]]

    def most_duties(self) -> int:
        """No plan has more: they would not all have enough work."""
        longest = np.zeros(self.tasks, np.int64)
        np.maximum.at(longest, self.task, (self.end - self.begin) * self.exists)
        waits = self.end[self.heads] - self.end[self.tails]
        is_layover = ~self.opens[self.heads]
        np.maximum.at(longest, self.task[self.heads[is_layover]], waits[is_layover])
        least = min(each.least_work for each in self.limits)
        return min(int(longest.sum()) // least, self.tasks) if least else self.tasks

    def _time_empty_runs(self) -> None:
        line = self.line
        for first, trip in zip(range(0, len(self.kind), MOVES), line.trips, strict=True):
            for place, out, back in ((GARAGE, FROM_GARAGE, TO_GARAGE), (LOT, FROM_LOT, TO_LOT)):
                run = line.run(place, trip.origin, trip.departure)
                self.exists[first + out] = run is not None
                self.begin[first + out] -= (run or 0) + line.preparation
                run = line.run(trip.destination, place, trip.arrival)
                self.exists[first + back] = run is not None
                self.end[first + back] += (run or 0) + line.preparation

    def _arcs(self, departure: Ints, arrival: Ints) -> tuple[Ints, Ints]:
        """Tails and heads, by head. Every arc leads to a higher move."""
        origin, destination = np.array([trip[1:3] for trip in self.line.trips]).T
        wait = departure - arrival[:, None]
        meets = (destination[:, None] == origin) & (wait >= 0) & (wait <= self.line.max_layover)
        layovers = MOVES * np.argwhere(meets) + (TO_LAYOVER, FROM_LAYOVER)
        within = MOVES * np.arange(len(departure))[:, None, None] + _WITHIN_TRIP
        arcs = np.concatenate([within.reshape(-1, 2), layovers])
        tails, heads = arcs[np.argsort(arcs[:, 1], kind="stable")].T
        return tails, heads

    def _limits(self, rules: DutyType) -> Limits:
        line = self.line
        return Limits(
            rules.pieces,
            rules.window[0] + line.sign_walk,
            rules.window[1] - line.sign_walk,
            *rules.work,
            rules.piece[0],
            min(rules.piece[1], rules.work[1] - (rules.pieces - 1) * rules.piece[0]),
            rules.spread - 2 * line.sign_walk,
            rules.break_window[0] - line.break_walk,
            rules.break_window[1] + line.break_walk,
            line.min_break + 2 * line.break_walk,
        )

    def graph(self, usable: Mask, forced: Successions, barred: Successions) -> Graph:
        """With these moves alone, and these successions of two tasks forced or barred."""
        tasks = self.tasks
        may_follow = np.ones((tasks, tasks), bool)
        may_start, may_end, is_choosy = (np.full(tasks, value) for value in (True, True, False))
        for before, after in forced:
            may_follow[after] = may_follow[:, before] = may_end[before] = may_start[after] = False
            may_follow[after, before] = is_choosy[after] = True
        for before, after in barred:
            may_follow[after, before], is_choosy[after] = False, True
        kept = usable[self.tails] & usable[self.heads]
        kept &= may_follow[self.task[self.heads], self.task[self.tails]]
        openers, closers = np.flatnonzero(usable & self.opens), np.flatnonzero(usable & self.closes)
        return Graph(
            self.begin,
            self.end,
            self.task,
            np.searchsorted(self.heads[kept], np.arange(len(usable) + 1)),
            self.tails[kept],
            openers[np.argsort(self.begin[openers], kind="stable")],
            closers[np.argsort(self.end[closers], kind="stable")],
            may_start[self.task],
            may_end[self.task],
            may_follow,
            is_choosy[self.task],
        )


def spelled(line: Line, moves: Sequence[int]) -> list[Hashable]:
    """A duty in the words that `checker.py` reads."""
    words: list[Hashable] = []
    for at, move in enumerate(moves):
        (number, kind), before = divmod(move, MOVES), moves[at - 1] if at else None
        name = line.trips[number].id
        goes_on = before is not None and (
            kind == FROM_LAYOVER or (before - MOVES * number, kind) in _WITHIN_TRIP
        )
        words += [BREAK] * (at > 0 and not goes_on)
        if kind <= FROM_LAYOVER:
            words += [*[GARAGE, LOT][kind : kind + 1], f"{name}:departure"]
        elif kind == FIRST:
            words[len(words) - goes_on :] = [f"{name}:first"]
        elif kind == SECOND:
            words[len(words) - goes_on :] = [name if goes_on else f"{name}:second"]
        else:
            words += [f"{name}:arrival"] * (not goes_on)
            words += {TO_GARAGE: [GARAGE], TO_LOT: [LOT]}.get(kind, [])
    return words
