"""Shortest ng-routes under `Limits`. It follows the plan of `ng_labeling.py`: read that first."""

from typing import Any, NamedTuple

import numpy as np

from workbench.core.arrays import Bits, Flag, Floats, Indices, Ints, Records
from workbench.core.jit import (
    DONE,
    FULL,
    ONE,
    STOPPED,
    ZERO,
    add,
    has,
    helper,
    is_raised,
    is_subset,
    kernel,
    lowest_bit,
)
from workbench.labeling.completion import first_tail
from workbench.labeling.label_heap import pop, push
from workbench.labeling.limited.limits import (
    DURATION,
    HURRY,
    TIME,
    Half,
    Limits,
    follow,
    key_of,
    may_use_no_more,
    next_match,
    uses_no_more,
)
from workbench.labeling.workspace import MADE, QUEUED, SETTLED, WORK, Pass

RUNAWAY, TIRED = 3, 4
LABEL = np.dtype(
    [
        ("time", "i8"),
        ("cost", "f8"),
        ("key", "u8"),
        ("parent", "i4"),
        ("node", "i2"),
        ("stops", "i2"),
    ]
)


class Space(NamedTuple):
    # A line for each label.
    labels: Records
    resources: Ints
    memory: Bits
    odd: Bits  # the cuts with an unpaired visit, before the label's own node
    heap: Indices
    settled: Indices
    # [node, rank]: the settled labels that no other beats, but for the clock.
    rival_costs: Floats
    rival_keys: Bits
    rival_memories: Bits  # their first words
    rivals: Indices
    rival_count: Ints
    bar: Floats  # [node]: the cost to beat, once a heuristic pass has all the rivals it wants
    blockers: Indices  # [from, to]: the label that last dominated on this arc
    finish_costs: Floats  # [node, rank]: of the cheapest routes that end after a node
    finishes: Indices
    counts: Ints


@helper
def _brink(limits: Limits, space: Space, label: int) -> Any:
    """The departure after which the label's last stop gets later than it is."""
    promised = limits.promised[space.labels[label]["node"]]
    return max(promised, space.resources[label, TIME]) - space.resources[label, DURATION]


@helper
def _added_lateness(limits: Limits, space: Space, label: int, departure: int) -> int:
    """What the path gains in lateness if it leaves then, and not at 0."""
    total = 0
    while label > 0:
        total += max(departure - _brink(limits, space, label), 0)
        label = np.int64(space.labels[label]["parent"])  # type: ignore[assignment]
    return total


@helper
def _most_added(limits: Limits, space: Space, one: int, other: int) -> int:
    """The most that a forced departure adds to `one` beyond `other`: at a kink of the latter."""
    last = limits.due[0] - max(limits.caps[DURATION], space.resources[other, HURRY])
    most, stop = 0, other
    while stop >= 0:
        when = min(_brink(limits, space, stop), last) if stop else last
        own = _added_lateness(limits, space, one, when)
        most = max(most, own - _added_lateness(limits, space, other, when))
        stop = np.int64(space.labels[stop]["parent"])  # type: ignore[assignment]
        space.counts[WORK] += 10
    return most


@helper
def _beats(limits: Limits, goal: Pass, weight: float, space: Space, one: int, other: int) -> bool:
    """Dominance, but for the clock."""
    space.counts[WORK] += 3
    lead = space.labels[other]["cost"] - space.labels[one]["cost"]
    if lead < 0 or not is_subset(space.memory[one], space.memory[other]):
        return False
    if not uses_no_more(space.resources[one], space.resources[other], DURATION):
        return False
    for word in range(goal.cuts.members.shape[1]):
        rest = space.odd[one, word] & ~space.odd[other, word]
        while rest and lead >= 0:
            lead -= goal.cuts.penalties[64 * word + lowest_bit(rest)]
            rest &= rest - ONE
    if lead >= 0 and weight > 0 and limits.has_duration:
        lead -= weight * _most_added(limits, space, one, other)
    return bool(lead >= 0)


@helper
def _is_beaten(limits: Limits, goal: Pass, weight: float, space: Space, label: int) -> bool:
    new = space.labels[label]
    node, cost, key, forgotten = new["node"], new["cost"], new["key"], ~space.memory[label, 0]
    if cost >= space.bar[node]:
        return True
    costs, keys, memories = (
        space.rival_costs[node],
        space.rival_keys[node],
        space.rival_memories[node],
    )
    # Most labels on an arc fall to the same one, so that is tried first, as rank `end`.
    blockers, end = space.blockers[space.labels[new["parent"]]["node"]], -1
    rival: Any = np.int64(blockers[node])
    while True:
        if rival and _beats(limits, goal, weight, space, rival, label):
            blockers[node] = rival
            return True
        if end < 0:
            end = 0
            for rank in range(space.rival_count[node]):
                may_beat = (costs[rank] <= cost) & (memories[rank] & forgotten == ZERO)
                end = max(end, (rank + 1) * (may_beat & may_use_no_more(keys[rank], key)))
            space.counts[WORK] += 10 + space.rival_count[node] // 8
        rival = np.int64(0)
        while end and not rival:
            end -= 1
            may_beat = (costs[end] <= cost) & (memories[end] & forgotten == ZERO)
            if may_beat & may_use_no_more(keys[end], key):
                rival = np.int64(space.rivals[node, end])
        if not rival:
            return False


@helper
def _enrol(limits: Limits, goal: Pass, weight: float, space: Space, label: int) -> None:
    """Make the label a rival, and drop those it beats. Losing a rival only weakens pruning."""
    new, memory = space.labels[label], space.memory[label, 0]
    node, cost, key, kept, dearest = new["node"], new["cost"], new["key"], 0, 0
    costs, keys, rivals = space.rival_costs[node], space.rival_keys[node], space.rivals[node]
    memories = space.rival_memories[node]
    for rank in range(space.rival_count[node]):
        may_lose = (cost <= costs[rank]) & (memory & ~memories[rank] == ZERO)
        may_lose &= may_use_no_more(key, keys[rank])
        if not (may_lose and _beats(limits, goal, weight, space, label, np.int64(rivals[rank]))):  # type: ignore[arg-type]
            costs[kept], keys[kept], rivals[kept] = costs[rank], keys[rank], rivals[rank]
            memories[kept] = memories[rank]
            dearest, kept = kept if costs[kept] > costs[dearest] else dearest, kept + 1
    space.counts[WORK] += space.rival_count[node] // 2
    at = dearest if kept == min(goal.width, len(costs)) else kept
    costs[at], keys[at], memories[at], rivals[at] = cost, key, memory, label
    space.rival_count[node] = count = max(kept, at + 1)
    space.bar[node] = -np.inf if count == goal.width else np.inf
    for rank in range(count * (count == goal.width)):
        space.bar[node] = max(space.bar[node], costs[rank])


@helper
def _finish(limits: Limits, weight: float, space: Space, label: int, cost: float) -> None:
    """Keep the route, whose resources are in the first free line, if it is among the cheapest."""
    if weight > 0 and limits.has_duration:
        departure = space.resources[space.counts[MADE], TIME] - limits.caps[DURATION]
        cost += weight * _added_lateness(limits, space, label, departure)
    node = space.labels[label]["node"]
    costs, rank = space.finish_costs[node], space.finishes.shape[1] - 1
    if cost < costs[rank]:
        while rank > 0 and cost < costs[rank - 1]:
            costs[rank], space.finishes[node, rank] = (
                costs[rank - 1],
                space.finishes[node, rank - 1],
            )
            rank -= 1
        costs[rank], space.finishes[node, rank] = cost, label


@helper
def _draft(limits: Limits, goal: Pass, space: Space, label: int, to: int, cost: float) -> None:
    """Fill in the first free line, whose resources are there already."""
    child, old = space.counts[MADE], space.labels[label]
    for word in range(space.memory.shape[1]):
        space.memory[child, word] = space.memory[label, word] & goal.neighbours[to, word]
    add(space.memory[child], to)
    for word in range(goal.cuts.members.shape[1]):
        odd = space.odd[label, word] ^ goal.cuts.members[old["node"], word]
        space.odd[child, word] = odd & goal.cuts.remembered[old["node"], to, word]
    new = space.labels[child]
    new["time"], new["key"] = space.resources[child, TIME], key_of(limits, space.resources[child])
    new["cost"], new["parent"], new["node"], new["stops"] = cost, label, to, old["stops"] + 1


@helper
def _may_pay(limits: Limits, goal: Pass, half: Half, space: Space, label: int) -> bool:
    """Whether the label is short of the other half, or some tail there makes it cheap enough."""
    new, used, tails = space.labels[label], space.resources[label], half.tails
    if not len(tails.end) or new["time"] < goal.bounded_from:
        return True
    time, budget, memory = new["time"], goal.threshold - new["cost"], space.memory[label]
    begin, end = first_tail(tails, 0, new["node"], time), tails.end[0, new["node"]]
    space.counts[WORK] += 10
    return next_match(limits, half, begin, end, time, used, memory, budget) >= 0


@kernel
def settle_limited(
    limits: Limits,
    goal: Pass,
    weight: float,
    half: Half,
    space: Space,
    most_work: int,
    stop: Flag,
) -> int:
    """Go on with a pass, in which a unit of lateness costs `weight`."""
    nodes = len(limits.due)
    while space.counts[QUEUED]:
        if is_raised(stop):
            return STOPPED
        if space.counts[MADE] + nodes >= len(space.labels):
            return FULL
        if space.counts[WORK] > most_work:
            return TIRED
        label = pop(space)  # type: ignore[arg-type]
        if label and _is_beaten(limits, goal, weight, space, label):
            continue
        _enrol(limits, goal, weight, space, label)
        space.settled[space.counts[SETTLED]] = label
        space.counts[SETTLED] += 1
        node, paid = np.int64(space.labels[label]["node"]), space.labels[label]["cost"]
        if space.labels[label]["stops"] > 3 * nodes:
            return RUNAWAY
        for word in range(goal.cuts.members.shape[1]):
            paired = space.odd[label, word] & goal.cuts.members[node, word]
            while paired:
                paid += goal.cuts.penalties[64 * word + lowest_bit(paired)]
                paired &= paired - ONE
        fan = goal.fan if node else nodes
        for rank in range(nodes):
            to: Any = np.int64(goal.order[node, rank] if fan else 0)
            child, cost = space.counts[MADE], paid + goal.arc_cost[node, to]
            if (
                cost < np.inf
                and not has(space.memory[label], to)
                and follow(limits, space.resources[label], node, to, space.resources[child])  # type: ignore[arg-type]
            ):
                fan -= 1
                space.counts[WORK] += 5
                cost += weight * max(space.resources[child, TIME] - limits.promised[to], 0)
                if to == 0:
                    _finish(limits, weight, space, label, cost)
                elif cost < space.bar[to] and space.resources[child, TIME] <= goal.turn:
                    _draft(limits, goal, space, label, to, cost)
                    if _may_pay(limits, goal, half, space, child) and not _is_beaten(
                        limits, goal, weight, space, child
                    ):
                        space.counts[MADE] += 1
                        push(space, child)  # type: ignore[arg-type]
            if to == 0:
                break
    return DONE
