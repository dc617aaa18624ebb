"""Bodart's base pricer: labels on the whole network, from each start in turn.

A label has a minimum and a maximum to meet on both its work and the length of its piece. Those
pull in opposite directions, so few labels dominate. The number of pieces and the spread need no
test: labels are compared only within one piece and one start.
"""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Flag, Floats, Indices, Ints
from workbench.core.columns import PAD
from workbench.core.deadline import Deadline
from workbench.core.jit import DONE, FULL, STOPPED, helper, is_raised, kernel
from workbench.related.drivers.network import (
    FROM_LAYOVER,
    MOVES,
    TO_LAYOVER,
    Graph,
    Limits,
    Network,
)

#: Each stage adds a test to dominance. Only the last is exact.
COST, MOST_WORK, LEAST_WORK, LONGEST, SHORTEST = STAGES = range(5)
_WORK, _LENGTH, _MOVE, _PARENT = range(4)


class Labels(NamedTuple):
    cost: Floats
    fields: Ints
    first: Ints  # move m has the labels first[m] to first[m + 1] in the current piece
    paused: Ints  # the labels that can take a break: one at most for each move


class LabelPricer:
    def __init__(self, network: Network, deadline: Deadline) -> None:
        self._network, self._deadline = network, deadline
        self._make_room(2**10)

    def _make_room(self, size: int) -> None:
        by_move = np.empty((2, len(self._network.kind) + 1), np.int64)
        self._labels = Labels(np.empty(size), np.empty((size, 4), np.int64), *by_move)

    def price(self, graph: Graph, costs: Floats, below: float, stage: int = SHORTEST) -> Indices:
        """For each type and first move, the best duty whose moves cost less than `below`."""
        found = []
        for limits in self._network.limits:
            routes = np.full((len(graph.openers), self._network.width), PAD, np.int32)
            flag = self._deadline.flag
            while _search(graph, limits, costs, below, stage, self._labels, routes, flag) == FULL:
                self._make_room(4 * len(self._labels.cost))
            self._deadline.check()
            found.append(routes[routes[:, 0] != PAD])
        return np.concatenate(found)

    def price_quickly(self, graph: Graph, costs: Floats, below: float) -> Indices:
        for stage in STAGES[:-1]:
            if len(routes := self.price(graph, costs, below, stage)):
                break
        return routes


@kernel
def _search(
    graph: Graph,
    limits: Limits,
    costs: Floats,
    below: float,
    stage: int,
    labels: Labels,
    routes: Indices,
    flag: Flag,
) -> int:
    for line, source in enumerate(graph.openers):
        start = graph.begin[source]
        if start < limits.earliest or not graph.may_start[source]:
            continue
        latest = min(limits.latest, start + limits.spread)
        pauses, best, labels.first[len(costs)] = 0, -1, 0
        for piece in range(limits.pieces):
            is_last, labels.first[0] = piece == limits.pieces - 1, labels.first[len(costs)]
            until = latest if is_last else min(latest, limits.break_until - limits.gap)
            for move in range(len(costs)):
                end, cost = graph.end[move], costs[move]
                labels.first[move + 1] = labels.first[move]
                if cost == np.inf or end > until or end < start:
                    continue
                if is_raised(flag):
                    return STOPPED
                if 2 * labels.first[move] + 1 >= len(labels.cost):  # each may be extended
                    return FULL
                _extend(graph, limits, stage, labels, move, cost)
                if piece == 1:
                    _resume(graph, limits, stage, labels, move, cost, pauses)
                elif move == source:
                    _offer(limits, stage, labels, cost, (end - start, end - start, move, -1))
                may_stop = graph.may_end[move] if is_last else end >= limits.break_from
                if move % MOVES == TO_LAYOVER or not may_stop:
                    continue
                for label in range(labels.first[move], labels.first[move + 1]):
                    if labels.fields[label, _LENGTH] < limits.shortest:
                        continue
                    if not is_last:
                        labels.paused[pauses], pauses = label, pauses + 1
                    elif labels.fields[label, _WORK] >= limits.least_work:
                        least = below if best < 0 else labels.cost[best]
                        best = label if labels.cost[label] < least else best
        _write(labels.fields, best, routes[line])
    return DONE


@helper
def _extend(
    graph: Graph, limits: Limits, stage: int, labels: Labels, move: int, cost: float
) -> None:
    """Stay on the bus."""
    for tail in graph.tails[graph.first_arc[move] : graph.first_arc[move + 1]]:
        more = graph.end[move] - graph.end[tail]
        for old in range(labels.first[tail], labels.first[tail + 1]):
            new = labels.fields[old, _WORK] + more, labels.fields[old, _LENGTH] + more, move, old
            _offer(limits, stage, labels, labels.cost[old] + cost, new)


@helper
def _resume(
    graph: Graph, limits: Limits, stage: int, labels: Labels, move: int, cost: float, pauses: int
) -> None:
    """Start the second piece with this move."""
    begin, length = graph.begin[move], graph.end[move] - graph.begin[move]
    if move % MOVES == FROM_LAYOVER or begin > limits.break_until:
        return
    for old in labels.paused[:pauses]:
        tail = labels.fields[old, _MOVE]
        is_rested = graph.end[tail] + limits.gap <= begin
        if is_rested and graph.may_follow[graph.task[move], graph.task[tail]]:
            new = labels.fields[old, _WORK] + length, length, move, old
            _offer(limits, stage, labels, labels.cost[old] + cost, new)


@kernel
def _offer(
    limits: Limits, stage: int, labels: Labels, cost: float, new: tuple[int, int, int, int]
) -> None:
    """Add a label to those of its move, unless it is illegal or dominated."""
    fields, (work, length, move, _) = labels.fields, new
    if work > limits.most_work or length > limits.longest:
        return
    at, size = labels.first[move], labels.first[move + 1]
    while at < size:
        old = fields[at, _WORK], fields[at, _LENGTH]
        if labels.cost[at] <= cost and _is_as_free(limits, stage, old, (work, length)):
            return
        if cost <= labels.cost[at] and _is_as_free(limits, stage, (work, length), old):
            size = labels.first[move + 1] = size - 1
            labels.cost[at] = labels.cost[size]
            for field in range(4):
                fields[at, field] = fields[size, field]
        else:
            at += 1
    labels.cost[size], labels.first[move + 1] = cost, size + 1
    for field in range(4):
        fields[size, field] = new[field]


@helper
def _is_as_free(limits: Limits, stage: int, one: tuple[int, int], other: tuple[int, int]) -> bool:
    """Whether `one`, a work and a length, can go on in every way that `other` can."""
    return (
        (stage < MOST_WORK or one[0] <= other[0])
        and (stage < LEAST_WORK or one[0] >= min(other[0], limits.least_work))
        and (stage < LONGEST or one[1] <= other[1])
        and (stage < SHORTEST or one[1] >= min(other[1], limits.shortest))
    )


@helper
def _write(fields: Ints, last: int, route: Indices) -> None:
    size, label = 0, last
    while label >= 0:
        size, label = size + 1, fields[label, _PARENT]
    for at in range(size - 1, -1, -1):
        route[at], last = fields[last, _MOVE], fields[last, _PARENT]
