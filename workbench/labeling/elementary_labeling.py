"""Every elementary route within given gaps (Baldacci, Christofides and Mingozzi 2008).

A label gives way only to one at the same node with the same customers that is no worse in time,
load and both costs. A finished route is a label at the depot, and obeys the same rule.
"""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Bits, Flag, Floats, Indices, Ints, Records
from workbench.core.jit import (
    DONE,
    FULL,
    ONE,
    STOPPED,
    add,
    are_equal,
    copy,
    discard,
    has,
    helper,
    is_raised,
    kernel,
    lowest_bit,
    slot_of,
    unite,
)
from workbench.labeling.arc_fixing import Onward, promising
from workbench.labeling.completion import Completion, cheapest_fit, first_tail, next_fit, table_for
from workbench.labeling.network import Network, is_detour, reward_beyond

CAPPED = 3

LABEL = np.dtype(
    [
        ("time", "i8"),
        ("load", "i8"),
        ("cost1", "i8"),
        ("cost2", "i8"),
        ("parent", "i4"),
        ("tail", "i4"),  # the backward label that finishes a joined route
        ("chain", "i4"),  # the next label in the same hash slot
        ("node", "i2"),
        ("stops", "i2"),
        ("dominated", "?"),
    ],
    align=True,
)
MADE, CURSOR, ROUTES, NEXT_TAIL = 0, 1, 2, 3
# A first sweep makes labels in order of their stops, and those with the most so far start here.
# No earlier label can have the same customers. Later sweeps set it to 0.
LONGEST = 4


class Store(NamedTuple):
    labels: Records
    reduced: Floats  # [label, prices]
    visited: Bits
    covered: Bits
    pending: Bits  # the successors that a label has yet to try, or has set aside
    slots: Indices
    counts: Ints


class Target(NamedTuple):
    """What one enumeration looks for."""

    arc_costs: Ints  # [objective, from, to]
    successors: Bits
    arc_reduced: Floats  # [prices, from, to]
    rewards: Floats  # [prices, element covered]
    partners: Ints  # [prices, node, k]: the other two nodes of the node's k-th cut
    penalties: Floats  # [prices, node, k]: 0 after the last
    limits: Floats  # [prices]
    covering_tails: Completion  # under the first prices; see `_has_covering_tail`
    turn: int  # a label later than this is stored, and not extended
    cap: int  # the most routes wanted


@helper
def _no_worse(one: np.void, other: np.void) -> bool:
    return bool(
        one["cost1"] <= other["cost1"]
        and one["cost2"] <= other["cost2"]
        and one["time"] <= other["time"]
        and one["load"] <= other["load"]
    )


@helper
def _admit(store: Store) -> bool:
    """Store the label drafted in the first free line, unless a stored one is no worse."""
    labels, child = store.labels, store.counts[MADE]
    new, visited = labels[child], store.visited[child]
    slot = slot_of(visited, new["node"], len(store.slots))
    before, other = -1, store.slots[slot]
    while other >= store.counts[LONGEST]:
        old = labels[other]
        if old["node"] == new["node"] and are_equal(store.visited[other], visited):
            if _no_worse(old, new):
                return False
            if _no_worse(new, old):
                old["dominated"] = True
                store.counts[ROUTES] -= new["node"] == 0
        if not old["dominated"]:
            before = other
        elif before < 0:
            store.slots[slot] = old["chain"]
        else:
            labels[before]["chain"] = old["chain"]
        other = old["chain"]
    new["chain"], new["dominated"] = store.slots[slot], False
    store.slots[slot] = child
    store.counts[MADE] += 1
    store.counts[ROUTES] += new["node"] == 0
    return True


@helper
def _penalty_on_entering(target: Target, prices: int, visited: Bits, node: int) -> float:
    """Cuts count with full memory here: that is valid too, and prunes more."""
    total, partners, penalties = 0.0, target.partners[prices, node], target.penalties[prices, node]
    for cut in range(len(penalties)):
        if penalties[cut] == 0:
            break
        total += penalties[cut] * (has(visited, partners[cut, 0]) != has(visited, partners[cut, 1]))
    return total


@helper
def _has_covering_tail(
    target: Target, store: Store, label: int, to: int, time: int, free: int
) -> bool:
    """Whether a tail keeps the drafted label in its gap, once what both cover is earned once."""
    child, exact, rewards = store.counts[MADE], target.covering_tails, target.rewards[0]
    budget, covered = target.limits[0] - store.reduced[child, 0], store.covered[child]
    tail = first_tail(exact, 0, to, time) - 1
    while True:
        tail = next_fit(exact, tail + 1, exact.end[0, to], time, free, store.visited[label], budget)
        if tail < 0:
            return False
        room = budget - exact.tails.cost[tail]
        for word in range(len(covered)):
            both = covered[word] & exact.tails.covered[tail, word]
            while both and room >= 0:
                room -= rewards[64 * word + lowest_bit(both)]
                both &= both - ONE
        if room >= 0:
            return True


@helper
def _extend(
    network: Network, target: Target, bounds: Completion, store: Store, label: int, to: int
) -> bool:
    """Follow one arc. Return False if only a gap stood in the way, so a wider one may retry."""
    old, child = store.labels[label], store.counts[MADE]
    node = old["node"]
    time = max(old["time"] + network.travel[node, to], network.ready[to])
    load = old["load"] + network.use[node, to]
    if time > network.due[to] or load > network.capacity:
        return True
    if is_detour(network, store.covered[label], node, to):
        return True
    unite(store.covered[child], store.covered[label], network.cover[to])
    free = network.capacity - load
    for prices in range(len(target.limits)):
        reduced = store.reduced[label, prices] + target.arc_reduced[prices, node, to]
        reduced -= reward_beyond(network.cover[to], store.covered[label], target.rewards[prices])
        reduced += _penalty_on_entering(target, prices, store.visited[label], to)
        table = table_for(bounds, prices, store.covered[child])
        budget = target.limits[prices] - reduced
        if cheapest_fit(bounds, table, to, time, free, store.visited[label], budget) < 0:
            return False
        store.reduced[child, prices] = reduced
    if len(target.covering_tails.end) and not _has_covering_tail(
        target, store, label, to, time, free
    ):
        return False

    new = store.labels[child]
    new["cost1"] = old["cost1"] + target.arc_costs[0, node, to]
    new["cost2"] = old["cost2"] + target.arc_costs[1, node, to]
    new["parent"], new["tail"], new["node"], new["stops"] = label, 0, to, old["stops"] + 1
    copy(store.visited[child], store.visited[label])
    if to == 0:
        new["time"], new["load"] = 0, 0
    else:
        new["time"], new["load"] = time, load
        add(store.visited[child], to)
    if _admit(store):
        for word in range(store.pending.shape[1]):
            store.pending[child, word] = target.successors[to, word] & ~store.visited[child, word]
    return True


@helper
def _is_open_path(store: Store, label: int) -> bool:
    path = store.labels[label]
    return bool(not path["dominated"] and (path["node"] != 0 or label == 0))


@kernel
def extend_labels(
    network: Network, target: Target, bounds: Completion, onward: Onward, store: Store, stop: Flag
) -> int:
    """Extend each label from the cursor on. Short paths come first, so dominance is in time."""
    while store.counts[CURSOR] < store.counts[MADE]:
        if is_raised(stop):
            return STOPPED
        if store.counts[MADE] + len(network.due) >= len(store.labels):
            return FULL
        if store.counts[ROUTES] > target.cap:
            return CAPPED
        label = store.counts[CURSOR]
        if label == store.counts[LONGEST] > 0:
            store.counts[LONGEST] = store.counts[MADE]
        node, time = store.labels[label]["node"], store.labels[label]["time"]
        if _is_open_path(store, label) and time <= target.turn:
            budget = target.limits[0] - store.reduced[label, 0]
            for word in range(store.pending.shape[1]):
                rest = store.pending[label, word]
                rest &= promising(network, bounds, onward, node, time, budget, word)
                while rest:
                    to = 64 * word + lowest_bit(rest)
                    rest &= rest - ONE
                    if _extend(network, target, bounds, store, label, to):
                        discard(store.pending[label], to)
        store.counts[CURSOR] += 1
    return DONE


@helper
def _join(target: Target, store: Store, label: int, backward: Store, tail: int) -> None:
    for prices in range(len(target.limits)):
        if store.reduced[label, prices] + backward.reduced[tail, prices] > target.limits[prices]:
            return
    child = store.counts[MADE]
    new, head, rest = store.labels[child], store.labels[label], backward.labels[tail]
    new["cost1"], new["cost2"] = head["cost1"] + rest["cost1"], head["cost2"] + rest["cost2"]
    new["time"], new["load"], new["node"], new["stops"] = 0, 0, 0, 0
    new["parent"], new["tail"] = label, rest["parent"]
    unite(store.visited[child], store.visited[label], backward.visited[tail])
    _admit(store)


@kernel
def join_labels(
    capacity: int, target: Target, halves: Completion, store: Store, backward: Store, stop: Flag
) -> int:
    """Finish each label that passed the turn with every backward label that fits it."""
    while store.counts[CURSOR] < store.counts[MADE]:
        if is_raised(stop):
            return STOPPED
        if store.counts[ROUTES] > target.cap:
            return CAPPED
        label = store.counts[CURSOR]
        head = store.labels[label]
        if _is_open_path(store, label) and head["time"] > target.turn:
            time, free = head["time"], capacity - head["load"]
            budget, end = target.limits[0] - store.reduced[label, 0], halves.end[0, head["node"]]
            tail = max(first_tail(halves, 0, head["node"], time), store.counts[NEXT_TAIL])
            while True:
                tail = next_fit(halves, tail, end, time, free, store.visited[label], budget)
                if tail < 0:
                    break
                if store.counts[MADE] + 1 >= len(store.labels):
                    store.counts[NEXT_TAIL] = tail
                    return FULL
                _join(target, store, label, backward, halves.tails.label[tail])
                tail += 1
        store.counts[NEXT_TAIL] = 0
        store.counts[CURSOR] += 1
    return DONE


@kernel
def rehash(store: Store) -> None:
    """Chain the live labels into the empty slots of a larger store."""
    for label in range(1, store.counts[MADE]):
        path = store.labels[label]
        if not path["dominated"]:
            slot = slot_of(store.visited[label], path["node"], len(store.slots))
            path["chain"] = store.slots[slot]
            store.slots[slot] = label
