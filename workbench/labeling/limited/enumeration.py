"""Every elementary route within given gaps, under `Limits`, built from its end.

A tail is kept only if some head of the pricing completes it within each gap. It gives way to one at
the same node with the same customers that is no worse in any resource or cost, however late it
starts. A finished route is a tail at the depot.
"""

from typing import Any, NamedTuple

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
    has,
    helper,
    is_raised,
    kernel,
    lowest_bit,
    slot_of,
)
from workbench.labeling.completion import first_tail
from workbench.labeling.limited.limits import (
    DURATION,
    HURRY,
    TIME,
    Half,
    Limits,
    follow,
    next_match,
    uses_no_more,
)

CAPPED, TIRED = 3, 4
TAIL = np.dtype(
    [
        ("cost1", "i8"),
        ("cost2", "i8"),  # without lateness, until the route is finished
        ("parent", "i4"),
        ("chain", "i4"),  # the next tail in the same hash slot
        ("node", "i2"),
        ("stops", "i2"),
        ("dominated", "?"),
    ],
    align=True,
)
MADE, CURSOR, ROUTES, WORK, CHAINED = range(5)


class Target(NamedTuple):
    """Arcs are those of the forward direction."""

    arc_costs: Ints  # [objective, from, to]
    predecessors: Bits
    arc_reduced: Floats  # [prices, from, to]
    partners: Ints  # [prices, node, k]: the other two nodes of the node's k-th cut
    penalties: Floats  # [prices, node, k]: 0 after the last
    weights: Floats  # [prices]: of lateness
    gaps: Floats  # [prices]
    cap: int  # the most routes wanted


class Store(NamedTuple):
    tails: Records
    resources: Ints
    reduced: Floats  # [tail, prices]
    visited: Bits
    slots: Indices
    counts: Ints


@helper
def _lateness(limits: Limits, store: Store, tail: int, time: int) -> int:
    """Of the stops after the tail's first, if that starts at this time."""
    total, stop = 0, store.tails[tail]
    store.counts[WORK] += stop["stops"]
    while stop["parent"] > 0:
        node, stop = stop["node"], store.tails[stop["parent"]]
        time = max(time + limits.travel[node, stop["node"]], limits.ready[stop["node"]])
        total += max(time - limits.promised[stop["node"]], 0)
    return total


@helper
def _is_never_later(limits: Limits, store: Store, one: int, other: int) -> bool:
    """Lateness is convex in the start, so it is enough to compare at the kinks of `other`."""
    stop = store.tails[other]
    first = time = limits.ready[stop["node"]]
    last, driven, when = limits.due[0] - store.resources[other, TIME], 0, first
    for step in range(stop["stops"] + 1):
        if _lateness(limits, store, one, when) > _lateness(limits, store, other, when):
            return False
        when = last
        if step + 1 < store.tails[other]["stops"]:
            node, stop = stop["node"], store.tails[stop["parent"]]
            driven += limits.travel[node, stop["node"]]
            time = max(time + limits.travel[node, stop["node"]], limits.ready[stop["node"]])
            when = min(max(limits.promised[stop["node"]], time) - driven, last)
    return True


@helper
def _is_no_worse(limits: Limits, store: Store, one: int, other: int) -> bool:
    a, b = store.tails[one], store.tails[other]
    if a["cost1"] > b["cost1"] or a["cost2"] > b["cost2"]:
        return False
    if a["node"] == 0:
        return True
    if not uses_no_more(store.resources[one], store.resources[other], TIME):
        return False
    return not limits.is_soft or _is_never_later(limits, store, one, other)


@helper
def _admit(limits: Limits, store: Store) -> None:
    """Store the tail drafted in the first free line, unless a stored one is no worse."""
    tails, child = store.tails, store.counts[MADE]
    node, visited = np.int64(tails[child]["node"]), store.visited[child]
    other: Any = np.int64(store.slots[slot_of(visited, node, len(store.slots))])  # type: ignore[arg-type]
    # Tails are made in order of their stops, and a chain starts with the newest.
    while other >= 0 and tails[other]["stops"] == tails[child]["stops"]:
        old = tails[other]
        if (
            old["node"] == node
            and not old["dominated"]
            and are_equal(store.visited[other], visited)
        ):
            for one, loser in ((other, child), (child, other)):
                if _is_no_worse(limits, store, one, loser):
                    if loser == child:
                        return
                    old["dominated"] = True
                    store.counts[ROUTES] -= node == 0
        other = np.int64(old["chain"])
        store.counts[WORK] += 5
    tails[child]["dominated"] = False
    store.counts[MADE] += 1
    store.counts[ROUTES] += node == 0
    store.counts[WORK] += 50


@helper
def _has_head(
    limits: Limits, heads: Half, store: Store, table: int, budget: float, weight: float
) -> bool:
    """Whether a head of this table fits the drafted tail, and costs at most the budget."""
    child, horizon = store.counts[MADE], limits.due[0]
    node, used = store.tails[child]["node"], store.resources[child]
    rest, time = store.visited[store.tails[child]["parent"]], used[TIME]
    head, end = first_tail(heads.tails, table, node, time), heads.tails.end[table, node]
    floor = weight * _lateness(limits, store, child, np.int64(0)) if weight else 0.0  # type: ignore[arg-type]
    while time <= horizon:
        store.counts[WORK] += 20
        head = next_match(limits, heads, head, end, time, used, rest, budget - floor)
        if head < 0 or not weight:
            return head >= 0
        start = horizon - heads.tails.tails.latest[head]
        if heads.tails.tails.cost[head] + weight * _lateness(limits, store, child, start) <= budget:
            return True
        head, time = head + 1, horizon - start + 1  # the next are dearer, so they must be earlier
    return False


@helper
def _draft(
    limits: Limits, mirror: Limits, target: Target, heads: Half, store: Store, tail: int, to: int
) -> bool:
    """Put a node before a tail, in the first free line. Return whether that may be of use."""
    old, child = store.tails[tail], store.counts[MADE]
    node, new, visited = np.int64(old["node"]), store.tails[child], store.visited[tail]
    first = first_tail(heads.tails, 0, to, store.resources[tail, TIME])
    cheapest = heads.tails.tails.cost[first] if first < heads.tails.end[0, to] else np.inf
    if store.reduced[tail, 0] + target.arc_reduced[0, to, node] + cheapest > target.gaps[0]:
        return False
    if not follow(mirror, store.resources[tail], node, to, store.resources[child]):  # type: ignore[arg-type]
        return False
    new["parent"], new["node"], new["stops"] = tail, to, old["stops"] + 1
    for prices in range(len(target.gaps)):
        reduced = store.reduced[tail, prices] + target.arc_reduced[prices, to, node]
        partners, penalties = target.partners[prices, to], target.penalties[prices, to]
        for cut in range(len(penalties)):  # with full memory, which is valid too
            if has(visited, partners[cut, 0]) != has(visited, partners[cut, 1]):
                reduced += penalties[cut]
        store.reduced[child, prices], budget = reduced, target.gaps[prices] - reduced
        if not _has_head(limits, heads, store, prices, budget, target.weights[prices]):
            return False
    new["cost1"] = old["cost1"] + target.arc_costs[0, to, node]
    new["cost2"] = old["cost2"] + target.arc_costs[1, to, node]
    copy(store.visited[child], visited)
    if to:
        add(store.visited[child], to)
    elif limits.is_soft:
        departure = max(store.resources[child, HURRY] - limits.caps[DURATION], 0)
        new["cost2"] += _lateness(limits, store, child, departure)
    return True


@helper
def _chain(store: Store) -> None:
    """Enter the tails that the slots do not know yet."""
    for tail in range(store.counts[CHAINED], store.counts[MADE]):
        slot = slot_of(store.visited[tail], np.int64(store.tails[tail]["node"]), len(store.slots))  # type: ignore[arg-type]
        store.tails[tail]["chain"], store.slots[slot] = store.slots[slot], tail
    store.counts[CHAINED] = store.counts[MADE]


@kernel
def extend_tails(
    limits: Limits,
    mirror: Limits,
    target: Target,
    heads: Half,
    store: Store,
    most_work: int,
    stop: Flag,
) -> int:
    """Extend each tail from the cursor on. Short ones come first, so dominance is in time."""
    while store.counts[CURSOR] < store.counts[MADE]:
        if is_raised(stop):
            return STOPPED
        if store.counts[MADE] + len(limits.due) >= len(store.tails):
            return FULL
        if store.counts[ROUTES] > target.cap:
            return CAPPED
        if store.counts[WORK] > most_work:
            return TIRED
        tail = store.counts[CURSOR]
        node = store.tails[tail]["node"]
        if not store.tails[tail]["dominated"] and (node or not tail):
            _chain(store)
            store.counts[WORK] += len(limits.due)
            for word in range(store.visited.shape[1]):
                rest = target.predecessors[node, word] & ~store.visited[tail, word]
                while rest:
                    to = 64 * word + lowest_bit(rest)
                    rest &= rest - ONE
                    if _draft(limits, mirror, target, heads, store, tail, to):
                        _admit(limits, store)
        store.counts[CURSOR] += 1
    return DONE
