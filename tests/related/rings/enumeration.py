"""Every ring of a small network, from the raw data, and the full master over them."""

import math
from functools import cache
from itertools import combinations, pairwise
from random import Random
from typing import NamedTuple

import highspy
import numpy as np

from workbench.related import RingStar


class Rings(NamedTuple):
    serves: np.ndarray
    uses: np.ndarray
    costs: np.ndarray


@cache
def tight(seed):
    """Seven nodes with few fibres and small rings, so that LPs are fractional or infeasible."""
    random, nodes = Random(seed), 7
    depots = random.choice([1, 2])
    pairs = random.sample(list(combinations(range(nodes), 2)), 14)
    pairs += [(d, 6) for d in range(depots) if not any(d in pair for pair in pairs)]
    edges = [(*pair, random.randint(0, 30), random.choice([0, 1, 1, 1, 1, 2])) for pair in pairs]
    demand = {customer: random.randint(2, 5) for customer in range(2, 7)}
    attachments = [
        (customer, node, random.randint(0, 20))
        for customer in demand
        for node in random.sample(range(2, 7), 2)
    ]
    return RingStar(edges, range(depots), demand, random.randint(8, 12), attachments=attachments)


def cycles_of(problem):
    """As sets of edge numbers."""
    number = {frozenset(edge[:2]): at for at, edge in enumerate(problem.edges) if edge[3]}
    paths, cycles = [[depot] for depot in problem.depots], set()
    for path in paths:
        if len(path) > 2 and frozenset([path[0], path[-1]]) in number:
            cycles.add(tuple(sorted(number[frozenset(p)] for p in pairwise([*path, path[0]]))))
        onward = (node for node in problem.ids if frozenset([path[-1], node]) in number)
        paths += [[*path, node] for node in onward if node not in path]
    return sorted(cycles)


@cache
def rings_of(problem):
    customers, found = range(len(problem.demand)), []
    sets = [
        members
        for size in customers
        for members in combinations(customers, size + 1)
        if sum(problem.demand[i][1] for i in members) <= problem.capacity
    ]
    for cycle in cycles_of(problem):
        nodes = {node for edge in cycle for node in problem.edges[edge][:2]}
        usable = [line for line in problem.attachments if line[1] in nodes]
        cheapest = [
            min((cost for i, _, cost in usable if i == customer), default=math.inf)
            for customer, _ in problem.demand
        ]
        length = sum(problem.edges[edge][2] for edge in cycle)
        found += [(members, cycle, length + sum(cheapest[i] for i in members)) for members in sets]
    found = [ring for ring in found if ring[2] < math.inf]
    serves = np.zeros((len(found), len(customers)), bool)
    uses = np.zeros((len(found), len(problem.edges)), bool)
    for at, (members, cycle, _) in enumerate(found):
        serves[at, list(members)] = uses[at, list(cycle)] = True
    return Rings(serves, uses, np.array([cost for _, _, cost in found], float))


@cache
def plans_of(problem):
    """Every feasible solution, as a list of ring numbers."""
    serves, uses, _ = rings_of(problem)

    def completions(served, fibres):
        if served.all():
            yield []
            return
        fits = serves[:, served.argmin()] & ~(serves @ served) & ~(uses @ (fibres == 0))
        for ring in np.flatnonzero(fits).tolist():
            for rest in completions(served | serves[ring], fibres - uses[ring]):
                yield [ring, *rest]

    fibres = np.array([edge[3] for edge in problem.edges])
    return list(completions(np.zeros(len(problem.demand), bool), fibres))


def full_master(problem, whole=True, per_ring=0, most_rings=math.inf):
    """Its value, infinite if there is no solution, and the amount of each ring."""
    serves, uses, costs = rings_of(problem)
    if not len(costs):
        return math.inf, None
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    every = np.arange(len(costs), dtype=np.int32)
    highs.addVars(len(costs), np.zeros(len(costs)), np.ones(len(costs)))
    highs.changeColsCost(len(costs), every, costs + per_ring)
    highs.changeColsIntegrality(len(costs), every, np.full(len(costs), whole, np.uint8))
    rows = [(1, 1, line) for line in serves.T] + [(0, most_rings, every >= 0)]
    rows += [(0, edge[3], line) for edge, line in zip(problem.edges, uses.T, strict=True)]
    for least, most, line in rows:
        highs.addRow(least, most, line.sum(), every[line], np.ones(line.sum()))
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return math.inf, None
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue(), np.array(highs.getSolution().col_value)
