"""Shortest ng-routes by labeling (Baldacci, Mingozzi and Roberti 2011)."""

from typing import Any

import numpy as np

from workbench.core.arrays import Bits, Flag, Records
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
    kernel,
    lowest_bit,
    unite,
)
from workbench.labeling.completion import Completion, cheapest_fit, table_for
from workbench.labeling.dominance import beats, dominator, enrol, is_beaten
from workbench.labeling.label_heap import pop, push
from workbench.labeling.network import Network, is_detour, reward_beyond
from workbench.labeling.workspace import (
    BUCKET,
    MADE,
    QUEUED,
    SETTLED,
    WORK,
    CutPrices,
    Pass,
    Workspace,
)

# A path has gone round a cycle that costs next to no resource. It is the last label.
RUNAWAY = 3
TIRED = 4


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
def _finish(finishes: Records, cost: float, label: int) -> None:
    """Keep the route if it is among the cheapest of `finishes`, which stay sorted."""
    rank = len(finishes) - 1
    if cost >= finishes[rank]["cost"]:
        return
    while rank > 0 and cost < finishes[rank - 1]["cost"]:
        finishes[rank] = finishes[rank - 1]
        rank -= 1
    finishes[rank]["cost"] = cost
    finishes[rank]["label"] = label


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
        and beats(space, goal, blocker, child)
    ):
        return
    blocker = dominator(space, goal, child)
    if blocker:
        space.blockers[node, to] = blocker
        return
    if len(completion.end) > 0 and new["time"] >= goal.bounded_from:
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
        push(space, child)


@helper
def _refill(space: Workspace, goal: Pass) -> bool:
    """Open buckets until the heap has a label. Most have been beaten while they waited."""
    while space.counts[QUEUED] == 0 and space.counts[BUCKET] + 1 < len(space.waiting):
        space.counts[BUCKET] += 1
        label: Any = np.int64(space.waiting[space.counts[BUCKET]])
        while label:
            if not is_beaten(space, goal, label):
                push(space, label)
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
    load = old["load"] + network.use[node, to] * goal.counts_load
    if time > network.due[to] or load > network.capacity:
        return False
    if is_detour(network, space.covered[label], node, to):
        return False
    cost = old["cost"] + paid + goal.arc_cost[node, to]
    if to == 0:
        _finish(space.finishes[node], cost, label)
        return True
    if time > goal.turn:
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
        space.odd[child, word] = odd & goal.cuts.remembered[node, to, word]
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
    network: Network,
    goal: Pass,
    completion: Completion,
    space: Workspace,
    is_new: bool,
    most_work: int,
    stop: Flag,
) -> int:
    """Start a pass from the depot, or go on with it. The routes found are in `space.finishes`."""
    nodes = len(network.due)
    if is_new:
        _start(space, goal.threshold)
    while _refill(space, goal):
        if is_raised(stop):
            return STOPPED
        if space.counts[MADE] + nodes > len(space.labels):
            return FULL
        if space.counts[WORK] > most_work:
            return TIRED
        label = pop(space)
        node = space.labels[label]["node"]
        if is_beaten(space, goal, label):
            continue
        enrol(space, goal, label)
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
