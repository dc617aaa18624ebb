"""Shortest ng-routes by labeling (Baldacci, Mingozzi and Roberti 2011).

Labels are settled in clock order. A settled label is therefore never later than one still to
come, and dominance need not look at the clock: each node keeps only its *rivals*, the settled
labels that no other beats on cost, load, memory and cover.
"""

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
    fill,
    has,
    helper,
    is_raised,
    is_subset,
    kernel,
    lowest_bit,
    unite,
)
from workbench.labeling.completion import Completion, cheapest_fit, table_for
from workbench.labeling.network import NEVER, Network, is_detour, reward_beyond

# A path has gone round a cycle that costs next to no resource. It is the last label.
RUNAWAY = 3

LABEL = np.dtype(
    [
        ("time", "i8"),
        ("cost", "f8"),
        ("load", "i8"),
        ("parent", "i4"),
        ("node", "i2"),
        ("stops", "i2"),
    ]
)
FINISH = np.dtype([("cost", "f8"), ("label", "i8"), ("tail", "i8")])
MADE, QUEUED, SETTLED, BUCKET, WORK = range(5)


class Rivals(NamedTuple):
    """[node, rank], in no order. One array a field, so that a scan runs on vector instructions."""

    cost: Floats
    load: Ints
    sign: Bits  # the words of the memory, laid over each other
    label: Indices
    size: Ints  # [node]
    bar: Floats  # [node]: the cost to beat, once a heuristic pass has all the rivals it wants


class Workspace(NamedTuple):
    labels: Records
    memory: Bits
    covered: Bits
    odd: Bits  # the cuts with an unpaired visit, before the label's own node
    heap: Indices  # the labels of the current BUCKET of time
    waiting: Indices  # [bucket]: the last label made for later, or 0
    behind: Indices  # [label]: the one that waited in its bucket before it
    settled: Indices
    counts: Ints  # labels MADE, QUEUED and SETTLED
    rivals: Rivals
    blockers: Indices  # [from, to]: the label that last dominated, or was made, on this arc
    finishes: Records  # [node, rank]: the cheapest routes that end, or are joined, after a node


class CutPrices(NamedTuple):
    """A route pays for a cut when it leaves the second of a pair of its nodes."""

    members: Bits  # [node]: the cuts that it belongs to
    remembered: Bits  # [node]: the cuts whose memory it is in
    penalties: Floats


class Pass(NamedTuple):
    """What one run of the labeling looks for."""

    arc_cost: Floats  # infinite for a missing arc
    rewards: Floats  # earned once for each element covered
    cuts: CutPrices
    neighbours: Bits  # what each node remembers
    order: Indices  # [node, rank]: the customers that can follow, most promising first; then 0
    fan: int  # the most customers that a label tries
    width: int  # the most labels that a node compares: small for a heuristic pass
    threshold: float  # only routes cheaper than this are wanted
    turn: int  # a label that passes this time is joined to a tail, or dropped if there are none


@helper
def _precedes(labels: Records, one: int, other: int) -> bool:
    a, b = labels[one], labels[other]
    return bool(a["time"] < b["time"] or (a["time"] == b["time"] and a["cost"] < b["cost"]))


@helper
def _push(space: Workspace, label: int) -> None:
    at = space.counts[QUEUED]
    space.counts[QUEUED] += 1
    while at > 0 and _precedes(space.labels, label, space.heap[(at - 1) >> 1]):
        space.heap[at] = space.heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    space.heap[at] = label


@helper
def _pop(space: Workspace) -> Any:
    heap, size = space.heap, space.counts[QUEUED] - 1
    space.counts[QUEUED] = size
    top, last, at = heap[0], heap[size], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and _precedes(space.labels, heap[child + 1], heap[child]):
            child += 1
        if not _precedes(space.labels, heap[child], last):
            break
        heap[at] = heap[child]
        at = child
    heap[at] = last
    return np.int64(top)


@helper
def _outweighs(space: Workspace, goal: Pass, one: int, other: int) -> bool:
    """Whether `one` stays no dearer if it pays its open cuts, and misses what it has covered."""
    lead = space.labels[other]["cost"] - space.labels[one]["cost"]
    for word in range(goal.cuts.members.shape[1]):
        rest = space.odd[one, word] & ~space.odd[other, word]
        while rest and lead >= 0:
            lead -= goal.cuts.penalties[64 * word + lowest_bit(rest)]
            rest &= rest - ONE
    return bool(reward_beyond(space.covered[one], space.covered[other], goal.rewards) <= lead)


@helper
def _penalty_on_leaving(cuts: CutPrices, odd: Bits, node: int) -> float:
    total = 0.0
    for word in range(cuts.members.shape[1]):
        paired = odd[word] & cuts.members[node, word]
        while paired:
            total += cuts.penalties[64 * word + lowest_bit(paired)]
            paired &= paired - ONE
    return total


@helper
def _sign(memory: Bits) -> Any:
    sign = ZERO
    for word in range(len(memory)):
        sign |= memory[word]
    return sign


@helper
def _beats(space: Workspace, goal: Pass, one: int, other: int) -> bool:
    """Dominance, but for the clock."""
    space.counts[WORK] += 3
    return bool(
        space.labels[one]["cost"] <= space.labels[other]["cost"]
        and space.labels[one]["load"] <= space.labels[other]["load"]
        and is_subset(space.memory[one], space.memory[other])
        and _outweighs(space, goal, one, other)
    )


@helper
def _dominator(space: Workspace, goal: Pass, label: int) -> int:
    """A rival that beats the label, or 0."""
    new, rivals, sign = space.labels[label], space.rivals, _sign(space.memory[label])
    node, cost, load, end = new["node"], new["cost"], new["load"], 0
    costs, loads, signs = rivals.cost[node], rivals.load[node], rivals.sign[node]
    for rank in range(rivals.size[node]):
        may_beat = (costs[rank] <= cost) & (loads[rank] <= load) & (signs[rank] & ~sign == ZERO)
        end = max(end, (rank + 1) * may_beat)
    space.counts[WORK] += 10 + rivals.size[node] // 8
    for rank in range(end - 1, -1, -1):
        if (
            costs[rank] <= cost
            and signs[rank] & ~sign == ZERO
            and _beats(space, goal, rivals.label[node, rank], label)
        ):
            return rivals.label[node, rank]  # type: ignore[no-any-return]
    return 0


@helper
def _drop(rivals: Rivals, node: int, rank: int) -> None:
    last = rivals.size[node] = rivals.size[node] - 1
    rivals.cost[node, rank] = rivals.cost[node, last]
    rivals.load[node, rank] = rivals.load[node, last]
    rivals.sign[node, rank] = rivals.sign[node, last]
    rivals.label[node, rank] = rivals.label[node, last]


@helper
def _dearest(costs: Floats, count: int) -> int:
    dearest = 0
    for rank in range(count):
        dearest = rank if costs[rank] > costs[dearest] else dearest
    return dearest


@helper
def _enrol(space: Workspace, goal: Pass, label: int) -> None:
    """Make the label a rival, and drop those it beats. Losing a rival only weakens pruning."""
    new, rivals, sign = space.labels[label], space.rivals, _sign(space.memory[label])
    node, cost, load, begin, end = new["node"], new["cost"], new["load"], NEVER, 0
    costs, loads, signs = rivals.cost[node], rivals.load[node], rivals.sign[node]
    for rank in range(rivals.size[node]):
        may_lose = (cost <= costs[rank]) & (load <= loads[rank]) & (sign & ~signs[rank] == ZERO)
        begin, end = min(begin, rank if may_lose else NEVER), max(end, (rank + 1) * may_lose)
    for rank in range(end - 1, begin - 1, -1):
        if sign & ~signs[rank] == ZERO and _beats(space, goal, label, rivals.label[node, rank]):
            _drop(rivals, node, rank)
    if rivals.size[node] == min(goal.width, len(costs)):
        _drop(rivals, node, _dearest(costs, rivals.size[node]))
    at = rivals.size[node]
    costs[at], loads[at], signs[at], rivals.label[node, at] = cost, load, sign, label
    rivals.size[node] = at + 1
    rivals.bar[node] = costs[_dearest(costs, at + 1)] if at + 1 == goal.width else np.inf


@helper
def _finish(finishes: Records, cost: float, label: int, tail: int) -> None:
    """Keep the route if it is among the cheapest of `finishes`, which stay sorted."""
    rank = len(finishes) - 1
    if cost >= finishes[rank]["cost"]:
        return
    while rank > 0 and cost < finishes[rank - 1]["cost"]:
        finishes[rank] = finishes[rank - 1]
        rank -= 1
    finishes[rank]["cost"] = cost
    finishes[rank]["label"] = label
    finishes[rank]["tail"] = tail


@helper
def _queue(
    network: Network, goal: Pass, completion: Completion, space: Workspace, node: int
) -> None:
    """Queue the label drafted in the first free line, unless it is dominated or hopeless."""
    child = space.counts[MADE]
    new = space.labels[child]
    to, blocker = new["node"], space.blockers[node, new["node"]]
    # Most labels on an arc fall to the same one, so that is tried before the rivals.
    if (
        blocker
        and space.labels[blocker]["time"] <= new["time"]
        and _beats(space, goal, blocker, child)
    ):
        return
    blocker = _dominator(space, goal, child)
    if blocker:
        space.blockers[node, to] = blocker
        return
    # Tails bound a label only if they reach back over the whole horizon.
    if len(completion.end) > 0 and goal.turn >= network.due[0]:
        table, free = table_for(completion, 0, space.covered[child]), network.capacity - new["load"]
        budget = goal.threshold - new["cost"]
        if cheapest_fit(completion, table, to, new["time"], free, space.memory[child], budget) < 0:
            return
    space.blockers[node, to] = child
    space.counts[MADE] += 1
    bucket = int(new["time"] * (len(space.waiting) / (network.due[0] + 1)) * 0.999)
    if bucket > space.counts[BUCKET]:
        space.behind[child], space.waiting[bucket] = space.waiting[bucket], child
    else:
        _push(space, child)


@helper
def _is_beaten(space: Workspace, goal: Pass, label: int) -> bool:
    new = space.labels[label]
    return bool(new["cost"] >= space.rivals.bar[new["node"]] or _dominator(space, goal, label))


@helper
def _refill(space: Workspace, goal: Pass) -> bool:
    """Open buckets until the heap has a label. Most have been beaten while they waited."""
    while space.counts[QUEUED] == 0 and space.counts[BUCKET] + 1 < len(space.waiting):
        space.counts[BUCKET] += 1
        label: Any = np.int64(space.waiting[space.counts[BUCKET]])
        while label:
            if not _is_beaten(space, goal, label):
                _push(space, label)
            label = np.int64(space.behind[label])
    return bool(space.counts[QUEUED])


@helper
def _extend(
    network: Network,
    goal: Pass,
    completion: Completion,
    space: Workspace,
    label: int,
    to: int,
    paid: float,
) -> bool:
    """Follow one arc. Return whether the label could."""
    old = space.labels[label]
    node = old["node"]
    time = max(old["time"] + network.travel[node, to], network.ready[to])
    load = old["load"] + network.use[node, to]
    if time > network.due[to] or load > network.capacity:
        return False
    if is_detour(network, space.covered[label], node, to):
        return False
    cost = old["cost"] + paid + goal.arc_cost[node, to]
    finishes = space.finishes[node]
    if to == 0:
        _finish(finishes, cost, label, -1)
        return True
    if time > goal.turn:
        if len(completion.end) > 0:
            budget, free = finishes[len(finishes) - 1]["cost"] - cost, network.capacity - load
            tail = cheapest_fit(completion, 0, to, time, free, space.memory[label], budget)
            if tail >= 0:
                _finish(finishes, cost + completion.tails.cost[tail], label, tail)
        return True
    cost -= reward_beyond(network.cover[to], space.covered[label], goal.rewards)
    if cost >= space.rivals.bar[to]:
        return True

    child = space.counts[MADE]
    unite(space.covered[child], space.covered[label], network.cover[to])
    memory = space.memory[child]
    for word in range(len(memory)):
        memory[word] = space.memory[label, word] & goal.neighbours[to, word]
    add(memory, to)
    for word in range(goal.cuts.members.shape[1]):
        odd = space.odd[label, word] ^ goal.cuts.members[node, word]
        space.odd[child, word] = odd & goal.cuts.remembered[to, word]
    new = space.labels[child]
    new["time"], new["cost"], new["load"] = time, cost, load
    new["parent"], new["node"], new["stops"] = label, to, old["stops"] + 1
    _queue(network, goal, completion, space, node)
    return True


@helper
def _start(space: Workspace, threshold: float) -> None:
    fill(space.counts, 0)
    fill(space.waiting, 0)
    fill(space.rivals.size, 0)
    fill(space.rivals.bar, np.inf)
    for node in range(len(space.finishes)):
        fill(space.blockers[node], 0)
        for rank in range(space.finishes.shape[1]):
            space.finishes[node, rank]["cost"] = threshold
    root = space.labels[0]
    root["time"], root["cost"], root["load"] = 0, 0.0, 0
    root["parent"], root["node"], root["stops"] = -1, 0, 0
    fill(space.memory[0], ZERO)
    fill(space.covered[0], ZERO)
    fill(space.odd[0], ZERO)
    space.counts[MADE] = 1
    space.counts[QUEUED] = 1
    space.heap[0] = 0


@kernel
def settle_labels(
    network: Network, goal: Pass, completion: Completion, space: Workspace, stop: Flag
) -> int:
    """Run one pass from the depot; the routes that it finds are in `space.finishes`."""
    nodes = len(network.due)
    _start(space, goal.threshold)
    while _refill(space, goal):
        if is_raised(stop):
            return STOPPED
        if space.counts[MADE] + nodes > len(space.labels):
            return FULL
        label = _pop(space)
        node = space.labels[label]["node"]
        if _is_beaten(space, goal, label):
            continue
        _enrol(space, goal, label)
        space.settled[space.counts[SETTLED]] = label
        space.counts[SETTLED] += 1
        if space.labels[label]["stops"] > 3 * nodes:
            return RUNAWAY
        fan, paid = (
            goal.fan if node else nodes,
            _penalty_on_leaving(goal.cuts, space.odd[label], node),
        )
        for rank in range(nodes):
            to = goal.order[node, rank] if fan else 0
            if not has(space.memory[label], to) and goal.arc_cost[node, to] < np.inf:
                fan -= _extend(network, goal, completion, space, label, to, paid)
            if to == 0:
                break
    return DONE
