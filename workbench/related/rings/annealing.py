"""Heuristic pricing: simulated annealing over a ring's cycle and its customers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Bits, Flag, Floats, Indices, Ints
from workbench.core.columns import PAD, Column, padded
from workbench.core.jit import (
    are_disjoint,
    copy,
    fill,
    has,
    helper,
    is_raised,
    is_subset,
    kernel,
    pack,
    unite,
)
from workbench.related.rings.branching import Decisions
from workbench.related.rings.cuts import Tariff
from workbench.related.rings.network import Network, marks

Start = tuple[Sequence[int], Sequence[int]]  # a cycle, and the customers served

_LONGEST_DETOUR = 4  # nodes taken out or put in by one move
# First temperatures, in mean prizes of an attachment. The starts take turns: a cool one improves
# its ring, and a hot one wanders far enough to find the long rings.
_HEATS = 0.25, 4.0, 1.0


class _Land(NamedTuple):
    """What the kernel reads."""

    depots: int
    capacity: int
    demand: Ints
    neighbours: Indices
    degrees: Ints
    edge_costs: Floats  # [node, node]
    link_costs: Floats  # [customer, node]
    sets: Bits
    rewards: Floats
    cores: Bits
    clique_of: Ints
    charges: Floats
    partners: Bits  # of each customer, itself included
    rivals: Bits
    edge_rules: Ints  # lines of a customer, two ends, and 1 to use that edge or 0 to avoid it


def anneal(
    network: Network,
    decisions: Decisions,
    tariff: Tariff,
    starts: Sequence[Start],
    moves: int,
    seed: int,
    flag: Flag,
) -> list[Column]:
    """From each start, which must keep to the decisions, the best ring if it is improving."""
    cycles = np.full((len(starts), network.nodes + 1), PAD, np.int32)
    given = padded([cycle for cycle, _ in starts])
    cycles[:, : given.shape[1]] = given
    served = pack(marks((customers for _, customers in starts), network.customers))
    values = np.full(len(starts), np.inf)
    prize = max(np.abs(tariff.links).mean(), tariff.tolerance)
    heats = prize * np.resize(np.roll(_HEATS, seed), len(starts))
    room = np.empty((3, network.nodes + 1), np.int32), np.empty((2, served.shape[1]), np.uint64)
    land, dice = _land(network, decisions, tariff), np.array([seed], np.uint64)
    _anneal(land, cycles, served, values, moves, heats, dice, *room, flag)
    serves = np.unpackbits(served.view(np.uint8), axis=1, bitorder="little")
    return [
        network.column(cycles[at][cycles[at] != PAD].tolist(), np.flatnonzero(serves[at]).tolist())
        for at in np.flatnonzero(values < -tariff.tolerance - tariff.fixed)
    ]


def _land(network: Network, decisions: Decisions, tariff: Tariff) -> _Land:
    link_costs = np.full((network.customers, network.nodes), np.inf)
    link_costs[*network.links.T] = tariff.links
    group = decisions.groups(network.customers)
    partners = group[:, None] == group
    rivals = np.zeros_like(partners)
    for one, other in decisions.apart:
        rivals[one, other] = rivals[other, one] = True
    rules = [
        (customer, *network.ends[edge], is_used)
        for is_used, pairs in enumerate((decisions.avoiding, decisions.using))
        for customer, edge in pairs
    ]
    return _Land(
        network.depots,
        network.capacity,
        network.demand,
        network.neighbours,
        (network.neighbours != PAD).sum(axis=1),
        np.append(tariff.edges, np.inf)[network.edge_between],
        link_costs,
        pack(tariff.sets),
        tariff.rewards,
        pack(tariff.cores),
        tariff.clique_of,
        tariff.charges,
        pack(partners),
        pack(partners @ rivals @ partners),
        np.array(rules, np.int64).reshape(-1, 4),
    )


@kernel
def _anneal(
    land: _Land,
    cycles: Indices,
    served: Bits,
    values: Floats,
    moves: int,
    heats: Floats,
    dice: Bits,
    node_room: Indices,
    set_room: Bits,
    flag: Flag,
) -> None:
    """Replace each line of `cycles` and `served` with the best ring met from there."""
    cycle, new_cycle, place = node_room[0], node_room[1], node_room[2]
    members, new_members = set_room[0], set_room[1]
    for start in range(len(cycles)):
        copy(cycle, cycles[start])
        copy(members, served[start])
        size, value = 0, np.inf
        while cycle[size] != PAD:
            size += 1
        for move in range(moves):
            if is_raised(flag):
                return
            kind = _roll(dice, 4) if move else -1  # the first move only values the start
            new_size = _reroute(land, cycle, size, new_cycle, place, dice, kind > 0)
            if not new_size:
                continue
            copy(new_members, members)
            if kind in (0, 1):
                _toggle(land, new_members, dice)
            elif kind == 2:
                _refill(land, new_cycle, new_size, new_members, dice)
            new_value = _value(land, new_cycle, new_size, place, new_members)
            heat = heats[start] * (1 - move / moves) ** 2
            if new_value <= value - heat * np.log((_roll(dice, 1024) + 1) / 1024):
                cycle, new_cycle, members, new_members = new_cycle, cycle, new_members, members
                size, value = new_size, new_value
                if value < values[start] and not are_disjoint(members, members):
                    values[start] = value
                    fill(cycles[start], PAD)
                    copy(cycles[start, :size], cycle)
                    copy(served[start], members)


@helper
def _roll(dice: Bits, sides: int) -> int:
    dice[0] = dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(dice[0] >> np.uint64(33)) * sides >> 31  # type: ignore[return-value]


@helper
def _reroute(
    land: _Land, cycle: Indices, size: int, new: Indices, place: Indices, dice: Bits, alter: bool
) -> int:
    """Copy the cycle; to `alter` it, with a random walk for a stretch. Its size, or 0 on failure.

    `place` gets the position of each node in the new cycle.
    """
    fill(place, PAD)
    first = _roll(dice, size)
    kept = size - _roll(dice, min(size, _LONGEST_DETOUR)) if alter else size
    for at in range(kept):
        new[at] = cycle[first + at - size if first + at >= size else first + at]
        place[new[at]] = at
    if not alter:
        return size
    for _ in range(2 * _LONGEST_DETOUR):
        last = new[kept - 1]
        if kept > 2 and land.edge_costs[last, new[0]] < np.inf and _roll(dice, 2 + (kept != size)):
            for depot in range(land.depots):
                if place[depot] != PAD:
                    return kept
        step = land.neighbours[last, _roll(dice, land.degrees[last])]
        if place[step] == PAD:
            new[kept], place[step] = step, kept
            kept += 1
    return 0


@helper
def _toggle(land: _Land, members: Bits, dice: Bits) -> None:
    """Drop a customer; or add one, and drop others until it fits."""
    customers = len(land.demand)
    chosen = _roll(dice, customers)
    if has(members, chosen):
        _drop(members, land.partners[chosen])
        return
    unite(members, members, land.partners[chosen])
    _drop(members, land.rivals[chosen])
    while _load(land, members) > land.capacity:
        others, victim = 0, chosen
        for customer in range(customers):
            if has(members, customer) and not has(land.partners[chosen], customer):
                others += 1
                victim = victim if _roll(dice, others) else customer
        _drop(members, land.partners[victim])


@helper
def _refill(land: _Land, cycle: Indices, size: int, members: Bits, dice: Bits) -> None:
    """Drop the customers that are out of reach, and add those that pay and fit."""
    customers = len(land.demand)
    for customer in range(customers):
        if has(members, customer) and _cheapest(land, cycle, size, customer) == np.inf:
            _drop(members, land.partners[customer])
    room, first = land.capacity - _load(land, members), _roll(dice, customers)
    for turn in range(first, first + customers):
        customer = turn if turn < customers else turn - customers
        is_candidate = land.demand[customer] <= room and not has(members, customer)
        if is_candidate and _cheapest(land, cycle, size, customer) < 0:
            load = _load(land, land.partners[customer])
            if load <= room and are_disjoint(members, land.rivals[customer]):
                unite(members, members, land.partners[customer])
                room -= load


@helper
def _load(land: _Land, members: Bits) -> int:
    load = 0
    for customer in range(len(land.demand)):
        load += land.demand[customer] * has(members, customer)
    return load


@helper
def _cheapest(land: _Land, cycle: Indices, size: int, customer: int) -> float:
    cheapest = np.inf
    for at in range(size):
        cheapest = min(cheapest, land.link_costs[customer, cycle[at]])
    return cheapest


@helper
def _drop(members: Bits, leaving: Bits) -> None:
    for word in range(len(members)):
        members[word] &= ~leaving[word]


@helper
def _value(land: _Land, cycle: Indices, size: int, place: Indices, members: Bits) -> float:
    """The reduced cost, after dropping the customers that this cycle cannot serve."""
    for rule in range(len(land.edge_rules)):
        one, other = place[land.edge_rules[rule, 1]], place[land.edge_rules[rule, 2]]
        is_used = min(one, other) != PAD and abs(one - other) in (1, size - 1)
        if is_used != land.edge_rules[rule, 3]:
            _drop(members, land.partners[land.edge_rules[rule, 0]])
    value, customer = 0.0, 0
    while customer < len(land.demand):
        cheapest = _cheapest(land, cycle, size, customer) if has(members, customer) else 0.0
        if cheapest == np.inf:
            _drop(members, land.partners[customer])
            value, customer = 0.0, 0  # a partner may have been counted
        else:
            value, customer = value + cheapest, customer + 1
    for at in range(size):
        value += land.edge_costs[cycle[at - 1 if at else size - 1], cycle[at]]
    for cut in range(len(land.sets)):
        if not are_disjoint(land.sets[cut], members):
            value -= land.rewards[cut]
    charged = -1
    for core in range(len(land.cores)):
        if land.clique_of[core] != charged and is_subset(land.cores[core], members):
            charged = land.clique_of[core]
            value += land.charges[charged]
    return value
