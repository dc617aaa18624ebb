"""Pricing by pieces and pairs (Bodart 2004, after Freling, Huisman and Wagelmans).

The first and last moves of a piece fix its length, so the best piece between two moves is a plain
shortest path. A duty is one such piece, or two. Trying every pair would take hours on a real line,
so only the best first piece of each length and end is kept, and matched by length.
"""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Flag, Floats, Indices, Ints, Mask
from workbench.core.columns import PAD
from workbench.core.deadline import Deadline
from workbench.core.jit import fill, helper, is_raised, kernel
from workbench.related.drivers.network import MOVES, TO_LAYOVER, Graph, Limits, Network


class Paths(NamedTuple):
    """The least cost from one move to another, both included."""

    local: Floats  # [move, kind of a move of the same trip]
    onward: Floats  # [trip, move of a later trip], from after the trip's TO_LAYOVER


class Firsts(NamedTuple):
    """The best first piece, by [end, longest - length]."""

    cost: Floats
    ends: Indices  # opener * moves + closer
    is_used: Mask  # by end; the other lines hold rubbish


class Partners(NamedTuple):
    """For each length of a second piece, the best first piece."""

    cost: Floats
    work: Floats  # of the two together
    running: Floats  # scratch, like a line of `Firsts.cost`
    closers: Ints  # scratch


class PiecePricer:
    def __init__(self, network: Network, deadline: Deadline) -> None:
        self._network, self._deadline = network, deadline
        moves = len(network.kind)
        self._paths = Paths(np.empty((moves, MOVES)), np.full((moves // MOVES, moves), np.inf))
        self._longest = max(each.longest for each in network.limits)
        shape = int(network.end.max()) + 1, self._longest + 1
        self._shared, self._own = (
            Firsts(np.empty(shape), np.empty(shape, np.int32), np.empty(shape[0], bool))
            for _ in range(2)
        )
        cost, work, running = np.empty((3, shape[1]))
        self._partners = Partners(cost, work, running, np.empty(moves, np.int64))

    def price(self, graph: Graph, costs: Floats, below: float) -> Indices:
        """Duties whose moves cost less than `below`, with a best one if there is any.

        They are the best of each type for each move that starts the last piece.
        """
        _find_paths(graph, costs, self._longest, self._paths)
        found = []
        for limits in self._network.limits:
            best = np.full(len(graph.openers), below)
            ends = np.full((len(best), 4), PAD, np.int64)
            if limits.pieces == 1:
                _singles(graph, limits, self._paths, best, ends)
            else:
                tables = self._shared, self._own, self._partners
                _pairs(graph, limits, self._paths, *tables, best, ends, self._deadline.flag)
            self._deadline.check()
            found.append(ends[best < below])
        duties = np.concatenate(found)
        routes = np.full((len(duties), self._network.width), PAD, np.int32)
        _trace(graph, self._paths, duties, routes)
        return routes


@helper
def _relax(graph: Graph, costs: Floats, least: Floats, offset: int, low: int, move: int) -> None:
    """Set the least cost of `move` from those of the moves before it, from `low` on."""
    best = np.inf
    for arc in range(graph.first_arc[move], graph.first_arc[move + 1]):
        if graph.tails[arc] >= low:
            best = min(best, least[graph.tails[arc] - offset])
    least[move - offset] = best + costs[move]


@kernel
def _find_paths(graph: Graph, costs: Floats, longest: int, paths: Paths) -> None:
    for opener in graph.openers:
        local, first = paths.local[opener], opener - opener % MOVES
        fill(local, np.inf)
        local[opener - first] = costs[opener]
        for move in range(opener + 1, first + MOVES):
            _relax(graph, costs, local, first, opener, move)
    for trip in range(len(paths.onward)):
        onward, source = paths.onward[trip], trip * MOVES + TO_LAYOVER
        if costs[source] == np.inf:
            continue
        onward[source] = 0.0
        for first in range((trip + 1) * MOVES, len(costs), MOVES):
            if graph.end[first] > graph.begin[source] + longest:
                break
            for move in range(first, first + MOVES):
                _relax(graph, costs, onward, 0, source, move)


@helper
def _cost(paths: Paths, opener: int, closer: int) -> float:
    if closer >> 3 == opener >> 3:
        return paths.local[opener, closer & 7]  # type: ignore[no-any-return]
    return paths.local[opener, TO_LAYOVER] + paths.onward[opener >> 3, closer]  # type: ignore[no-any-return]


@helper
def _first_from(moves: Ints, times: Ints, time: int) -> int:
    """The position of the first of these moves, sorted by time, that is not before `time`."""
    low, high = 0, len(moves)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if times[moves[middle]] < time else (low, middle)
    return low


@helper
def _between(moves: Ints, times: Ints, earliest: int, latest: int) -> slice:
    return slice(_first_from(moves, times, earliest), _first_from(moves, times, latest + 1))


@kernel
def _singles(graph: Graph, limits: Limits, paths: Paths, best: Floats, ends: Ints) -> None:
    shortest, longest = max(limits.shortest, limits.least_work), min(limits.longest, limits.spread)
    closers = graph.closers
    for at, opener in enumerate(graph.openers):
        begin = graph.begin[opener]
        if begin >= limits.earliest and graph.may_start[opener]:
            latest = min(begin + longest, limits.latest)
            for closer in closers[_between(closers, graph.end, begin + shortest, latest)]:
                cost = _cost(paths, opener, closer)
                if cost < best[at] and graph.may_end[closer]:
                    best[at], ends[at, 0], ends[at, 1] = cost, opener, closer


@kernel
def _pairs(
    graph: Graph,
    limits: Limits,
    paths: Paths,
    shared: Firsts,
    own: Firsts,
    partners: Partners,
    best: Floats,
    ends: Ints,
    flag: Flag,
) -> None:
    """`shared` has the first pieces that any second may follow, and `own` those for one alone."""
    closers, kept, size, matched_at = graph.closers, partners.closers, 0, -1
    pausing = closers[_between(closers, graph.end, limits.break_from, limits.break_until)]
    for closer in pausing:
        if graph.may_end[closer]:  # or else it is forced to one choosy opener
            kept[size], size = closer, size + 1
    _tabulate(graph, limits, paths, kept[:size], shared)
    for at, opener in enumerate(graph.openers):
        begin, firsts, differs = graph.begin[opener], shared, False
        if begin > limits.break_until or is_raised(flag):
            return
        if begin < max(limits.break_from, limits.earliest) + limits.gap:
            continue
        if graph.is_choosy[opener]:
            allowed, size = graph.may_follow[graph.task[opener]], 0
            for closer in pausing[: _first_from(pausing, graph.end, begin - limits.gap + 1)]:
                kept[size], size = closer, size + allowed[graph.task[closer]]
                differs |= allowed[graph.task[closer]] != graph.may_end[closer]
            if not size:
                continue
        if differs:
            firsts = own
            _tabulate(graph, limits, paths, kept[:size], own)
        if differs or matched_at != begin:
            _match(limits, firsts, begin, partners)
            matched_at = -1 if differs else begin
        latest, least, last = min(begin + limits.longest, limits.latest), best[at], -1
        for closer in closers[_between(closers, graph.end, begin + limits.shortest, latest)]:
            cost = partners.cost[graph.end[closer] - begin] + _cost(paths, opener, closer)
            if cost < least and graph.may_end[closer]:
                least, last = cost, closer
        if last >= 0:
            first = _partner(limits, firsts, partners, begin, graph.end[last] - begin)
            best[at], ends[at, 2], ends[at, 3] = least, opener, last
            ends[at, 0], ends[at, 1] = divmod(first, len(graph.task))


@kernel
def _tabulate(graph: Graph, limits: Limits, paths: Paths, closers: Ints, firsts: Firsts) -> None:
    """Enter every first piece that ends with one of these moves."""
    fill(firsts.is_used, False)
    for closer in closers:
        if not firsts.is_used[graph.end[closer]]:
            firsts.is_used[graph.end[closer]] = True
            fill(firsts.cost[graph.end[closer]], np.inf)
    in_time = _between(graph.openers, graph.begin, limits.earliest, limits.break_until)
    for opener in graph.openers[in_time]:
        if graph.may_start[opener]:
            begin = graph.begin[opener]
            latest = begin + limits.longest
            for closer in closers[_between(closers, graph.end, begin + limits.shortest, latest)]:
                end, cost = graph.end[closer], _cost(paths, opener, closer)
                if cost < firsts.cost[end, latest - end]:
                    firsts.cost[end, latest - end] = cost
                    firsts.ends[end, latest - end] = opener * len(graph.task) + closer


@kernel
def _match(limits: Limits, firsts: Firsts, begin: int, partners: Partners) -> None:
    """Fill in the partners of the second pieces that begin now.

    The spread is the work plus the time between the pieces, so less work allows an earlier end.
    """
    running, end = partners.running[: limits.longest - limits.shortest + 1], begin - limits.gap
    fill(running, np.inf)
    fill(partners.cost, np.inf)
    for work in range(min(limits.most_work, 2 * limits.longest), limits.least_work - 1, -1):
        while end >= max(begin + work - limits.spread, limits.break_from, 0):
            if firsts.is_used[end]:
                line = firsts.cost[end]
                for at in range(len(running)):
                    running[at] = line[at] if line[at] < running[at] else running[at]
            end -= 1
        low = max(limits.shortest, work - limits.longest)
        high = max(min(limits.longest, work - limits.shortest) + 1, low)
        costs, works = partners.cost[low:high], partners.work[low:high]
        offered = running[limits.longest - work + low :]
        for at in range(len(costs)):
            is_better = offered[at] < costs[at]
            works[at] = work if is_better else works[at]
            costs[at] = offered[at] if is_better else costs[at]


@helper
def _partner(limits: Limits, firsts: Firsts, partners: Partners, begin: int, length: int) -> int:
    """The ends of the first piece that `_match` chose."""
    end, at = begin - limits.gap, limits.longest - int(partners.work[length]) + length
    while not (firsts.is_used[end] and firsts.cost[end, at] == partners.cost[length]):
        end -= 1
    return firsts.ends[end, at]  # type: ignore[no-any-return]


@kernel
def _trace(graph: Graph, paths: Paths, duties: Ints, routes: Indices) -> None:
    """Walk each piece back from its last move, then turn the duty round."""
    for duty in range(len(duties)):
        route, size = routes[duty], 0
        for piece in (2, 0):
            opener, move = duties[duty, piece], duties[duty, piece + 1]
            while move >= 0:
                route[size], size = move, size + 1
                before, least = -1, np.inf
                for arc in range(graph.first_arc[move], graph.first_arc[move + 1]):
                    tail = graph.tails[arc]
                    if tail >= opener and _cost(paths, opener, tail) < least:
                        before, least = tail, _cost(paths, opener, tail)
                move = before
        for at in range(size // 2):
            route[at], route[size - 1 - at] = route[size - 1 - at], route[at]
