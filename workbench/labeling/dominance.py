"""Which ng-labels make others needless.

Labels are settled in clock order. A settled label is therefore never later than one still to
come, and dominance need not look at the clock: each node keeps only its *rivals*, the settled
labels that no other beats on cost, load, memory, cover and cuts.
"""

from typing import Any

import numpy as np

from workbench.core.arrays import Bits, Floats
from workbench.core.jit import (
    ONE,
    ZERO,
    helper,
    is_subset,
    lowest_bit,
)
from workbench.labeling.network import NEVER, reward_beyond
from workbench.labeling.workspace import WORK, Pass, Rivals, Workspace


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
def _sign(memory: Bits) -> Any:
    sign = ZERO
    for word in range(len(memory)):
        sign |= memory[word]
    return sign


@helper
def beats(space: Workspace, goal: Pass, one: int, other: int) -> bool:
    """Dominance, but for the clock."""
    space.counts[WORK] += 3
    return bool(
        space.labels[one]["cost"] <= space.labels[other]["cost"]
        and space.labels[one]["load"] <= space.labels[other]["load"]
        and is_subset(space.memory[one], space.memory[other])
        and _outweighs(space, goal, one, other)
    )


@helper
def dominator(space: Workspace, goal: Pass, label: int) -> int:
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
            and beats(space, goal, rivals.label[node, rank], label)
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
def enrol(space: Workspace, goal: Pass, label: int) -> None:
    """Make the label a rival, and drop those it beats. Losing a rival only weakens pruning."""
    new, rivals, sign = space.labels[label], space.rivals, _sign(space.memory[label])
    node, cost, load, begin, end = new["node"], new["cost"], new["load"], NEVER, 0
    costs, loads, signs = rivals.cost[node], rivals.load[node], rivals.sign[node]
    for rank in range(rivals.size[node]):
        may_lose = (cost <= costs[rank]) & (load <= loads[rank]) & (sign & ~signs[rank] == ZERO)
        begin, end = min(begin, rank if may_lose else NEVER), max(end, (rank + 1) * may_lose)
    for rank in range(end - 1, begin - 1, -1):
        if sign & ~signs[rank] == ZERO and beats(space, goal, label, rivals.label[node, rank]):
            _drop(rivals, node, rank)
    if rivals.size[node] == min(goal.width, len(costs)):
        _drop(rivals, node, _dearest(costs, rivals.size[node]))
    at = rivals.size[node]
    costs[at], loads[at], signs[at], rivals.label[node, at] = cost, load, sign, label
    rivals.size[node] = at + 1
    rivals.bar[node] = costs[_dearest(costs, at + 1)] if at + 1 == goal.width else np.inf


@helper
def is_beaten(space: Workspace, goal: Pass, label: int) -> bool:
    new = space.labels[label]
    return bool(new["cost"] >= space.rivals.bar[new["node"]] or dominator(space, goal, label))
