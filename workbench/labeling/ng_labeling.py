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
    STOPPED,
    ZERO,
    add,
    copy,
    fill,
    has,
    helper,
    is_raised,
    is_subset,
    kernel,
    unite,
)
from workbench.labeling.completion import Completion, cheapest_fit, table_for
from workbench.labeling.network import Network, is_detour, reward_beyond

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
RIVAL = np.dtype([("cost", "f8"), ("load", "i8"), ("label", "i8")])
FINISH = np.dtype([("cost", "f8"), ("label", "i8"), ("tail", "i8")])
MADE, QUEUED, SETTLED = 0, 1, 2


class Workspace(NamedTuple):
    labels: Records
    memory: Bits
    covered: Bits
    heap: Indices
    settled: Indices
    counts: Ints  # labels MADE, QUEUED and SETTLED
    rivals: Records  # [node, rank], by increasing cost
    rival_memory: Bits
    rival_count: Ints
    finishes: Records  # [node, rank]: the cheapest routes that end, or are joined, after a node


class Pass(NamedTuple):
    """What one run of the labeling looks for."""

    arc_cost: Floats  # infinite for a missing arc
    rewards: Floats  # earned once for each element covered
    neighbours: Bits  # what each node remembers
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
def _outweighs(space: Workspace, rewards: Floats, one: int, other: int) -> bool:
    """Whether `one` stays no dearer if `other` later earns all that only `one` has covered."""
    if space.covered.shape[1] == 0:
        return True
    ahead = reward_beyond(space.covered[one], space.covered[other], rewards)
    return bool(space.labels[one]["cost"] + ahead <= space.labels[other]["cost"])


@helper
def _rank(space: Workspace, goal: Pass, label: int) -> int:
    """The label's place among the rivals at its node, or -1 if one of them dominates it."""
    new, memory = space.labels[label], space.memory[label]
    node, cost, load = new["node"], new["cost"], new["load"]
    rivals, rival_memory, count = (
        space.rivals[node],
        space.rival_memory[node],
        space.rival_count[node],
    )
    for rank in range(count):
        if rivals[rank]["cost"] > cost:
            return rank
        if (
            is_subset(rival_memory[rank], memory)
            and rivals[rank]["load"] <= load
            and _outweighs(space, goal.rewards, rivals[rank]["label"], label)
        ):
            return -1
    return -1 if count >= goal.width else count  # type: ignore[no-any-return]


@helper
def _enrol(space: Workspace, goal: Pass, label: int, place: int) -> None:
    """Make the label a rival, and drop those it beats. Losing a rival only weakens pruning."""
    new, memory = space.labels[label], space.memory[label]
    rivals, rival_memory = space.rivals[new["node"]], space.rival_memory[new["node"]]
    room = min(goal.width, len(rivals))
    if place >= room:
        return
    kept = place
    for rank in range(place, space.rival_count[new["node"]]):
        if not (
            is_subset(memory, rival_memory[rank])
            and new["load"] <= rivals[rank]["load"]
            and _outweighs(space, goal.rewards, label, rivals[rank]["label"])
        ):
            rivals[kept] = rivals[rank]
            copy(rival_memory[kept], rival_memory[rank])
            kept += 1
    kept = min(kept, room - 1)
    for rank in range(kept, place, -1):
        rivals[rank] = rivals[rank - 1]
        copy(rival_memory[rank], rival_memory[rank - 1])
    rivals[place]["cost"] = new["cost"]
    rivals[place]["load"] = new["load"]
    rivals[place]["label"] = label
    copy(rival_memory[place], memory)
    space.rival_count[new["node"]] = kept + 1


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
def _extend(
    network: Network, goal: Pass, completion: Completion, space: Workspace, label: int, to: int
) -> None:
    """Queue the label that follows one arc, unless it is infeasible, hopeless or dominated."""
    old = space.labels[label]
    node = old["node"]
    time = max(old["time"] + network.travel[node, to], network.ready[to])
    load = old["load"] + network.use[node, to]
    if time > network.due[to] or load > network.capacity:
        return
    if is_detour(network, space.covered[label], node, to):
        return
    cost = old["cost"] + goal.arc_cost[node, to]
    finishes = space.finishes[node]
    if to == 0:
        _finish(finishes, cost, label, -1)
        return
    free, has_tails = network.capacity - load, len(completion.end) > 0
    if time > goal.turn:
        if has_tails:
            budget = finishes[len(finishes) - 1]["cost"] - cost
            tail = cheapest_fit(completion, 0, to, time, free, space.memory[label], budget)
            if tail >= 0:
                _finish(finishes, cost + completion.tails.cost[tail], label, tail)
        return

    child = space.counts[MADE]
    cost -= reward_beyond(network.cover[to], space.covered[label], goal.rewards)
    unite(space.covered[child], space.covered[label], network.cover[to])
    memory = space.memory[child]
    for word in range(len(memory)):
        memory[word] = space.memory[label, word] & goal.neighbours[to, word]
    add(memory, to)
    # Tails bound a label only if they reach back over the whole horizon.
    if has_tails and goal.turn >= network.due[0]:
        table = table_for(completion, 0, space.covered[child])
        if cheapest_fit(completion, table, to, time, free, memory, goal.threshold - cost) < 0:
            return
    new = space.labels[child]
    new["time"], new["cost"], new["load"] = time, cost, load
    new["parent"], new["node"], new["stops"] = label, to, old["stops"] + 1
    if _rank(space, goal, child) >= 0:
        space.counts[MADE] += 1
        _push(space, child)


@helper
def _start(space: Workspace, threshold: float) -> None:
    fill(space.counts, 0)
    fill(space.rival_count, 0)
    for node in range(len(space.finishes)):
        for rank in range(space.finishes.shape[1]):
            space.finishes[node, rank]["cost"] = threshold
    root = space.labels[0]
    root["time"], root["cost"], root["load"] = 0, 0.0, 0
    root["parent"], root["node"], root["stops"] = -1, 0, 0
    fill(space.memory[0], ZERO)
    fill(space.covered[0], ZERO)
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
    while space.counts[QUEUED] > 0:
        if is_raised(stop):
            return STOPPED
        if space.counts[MADE] + nodes > len(space.labels):
            return FULL
        label = _pop(space)
        place = _rank(space, goal, label)
        if place < 0:
            continue
        _enrol(space, goal, label, place)
        space.settled[space.counts[SETTLED]] = label
        space.counts[SETTLED] += 1
        if space.labels[label]["stops"] > 3 * nodes:
            return RUNAWAY
        arc_cost = goal.arc_cost[space.labels[label]["node"]]
        for to in range(nodes):
            if arc_cost[to] < np.inf and not has(space.memory[label], to):
                _extend(network, goal, completion, space, label, to)
    return DONE
