"""Checks a set of ring-stars against the raw data."""

from collections import Counter
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from workbench.core.errors import CheckError
from workbench.inputs.fields import Id
from workbench.problems.base import Routes
from workbench.problems.checking import exact
from workbench.related.rings.data import RingStarData


class Ring(NamedTuple):
    cycle: list[Id]  # with its first node once
    homes: list[tuple[Id, Id]]  # each customer, and the node to which it attaches


def rings_of(problem: RingStarData, routes: Routes) -> list[Ring]:
    """The parts of each route, if its nodes and attachments exist."""
    listed = {f"{customer}@{home}": (customer, home) for customer, home, _ in problem.attachments}
    nodes: dict[object, Id] = {node: node for node in problem.ids}
    rings = []
    for number, route in enumerate(map(list, routes), 1):
        if not route or route[0] not in route[1:]:
            raise CheckError(f"ring {number} does not return to its first node")
        end = route.index(route[0], 1)
        for node in route[:end]:
            if node not in problem.ids:
                raise CheckError(f"ring {number} passes {node!r}, which is not a node")
        for link in route[end + 1 :]:
            if not isinstance(link, str) or link not in listed:
                raise CheckError(f"ring {number} has {link!r}, which is not a listed attachment")
        cycle = [nodes[node] for node in route[:end]]
        rings.append(Ring(cycle, [listed[str(link)] for link in route[end + 1 :]]))
    return rings


def recompute(problem: RingStarData, routes: Routes) -> tuple[float, float]:
    lengths = {frozenset([one, other]): cost for one, other, cost, _ in problem.edges}
    link_costs = {(customer, home): cost for customer, home, cost in problem.attachments}
    total, rings = Decimal(0), rings_of(problem, routes)
    uses: Counter[frozenset[Id]] = Counter()
    for number, ring in enumerate(rings, 1):
        if fault := _fault(problem, ring):
            raise CheckError(f"ring {number} {fault}")
        for one, other in pairwise([*ring.cycle, ring.cycle[0]]):
            if (edge := frozenset([one, other])) not in lengths:
                raise CheckError(f"ring {number} goes from {one!r} to {other!r} with no edge")
            uses[edge] += 1
            total += exact(problem, lengths[edge])
        total += sum(exact(problem, link_costs[link]) for link in ring.homes)
    served = Counter(customer for ring in rings for customer, _ in ring.homes)
    for customer, _ in problem.demand:
        if served[customer] != 1:
            raise CheckError(f"customer {customer!r} is served {served[customer]} times")
    for one, other, _, fibres in problem.edges:
        if (used := uses[frozenset([one, other])]) > fibres:
            raise CheckError(
                f"the edge from {one!r} to {other!r} has fibres for {fibres} of its {used} rings"
            )
    return float(total), len(rings)


def _fault(problem: RingStarData, ring: Ring) -> str:
    if len(ring.cycle) < 3:
        return "has fewer than three nodes"
    for node, times in Counter(ring.cycle).items():
        if times > 1:
            return f"passes {node!r} twice"
    if not set(ring.cycle) & set(problem.depots):
        return "passes no depot"
    if not ring.homes:
        return "serves no customer"
    for customer, home in ring.homes:
        if home not in ring.cycle:
            return f"attaches {customer!r} to {home!r}, which is not on it"
    demand = dict(problem.demand)
    if (load := sum(demand[customer] for customer, _ in ring.homes)) > problem.capacity:
        return f"carries {load}, and the capacity is {problem.capacity}"
    return ""
