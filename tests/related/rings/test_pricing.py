"""Pricing, cuts and branches, against every ring of a small network."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from tests.related.rings.enumeration import full_master, plans_of, rings_of, tight
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Prices
from workbench.related.rings import cuts as separation
from workbench.related.rings.annealing import anneal
from workbench.related.rings.branching import Decisions
from workbench.related.rings.cuts import CapacityCut, CliqueCut, Tariff, capacity_cuts, clique_cuts
from workbench.related.rings.pricing import RingProgram, weakest_set

CUTS = [
    CapacityCut(frozenset([0, 1, 2]), 2),
    CliqueCut(frozenset(map(frozenset, [(0, 1), (1, 3), (0, 3)]))),
    CapacityCut(frozenset([3, 4]), 1),
    CliqueCut(frozenset(map(frozenset, [(2, 4), (1, 2), (1, 4)]))),
]
BRANCHES = [
    Decisions(),
    Decisions(together=((0, 1),), apart=((1, 2), (3, 4))),
    Decisions(using=((0, 3), (2, 5)), avoiding=((1, 0), (4, 7), (3, 2))),
]


def priced(seed, decisions):
    """Random duals, and the reduced cost of each ring of the branch by its rows."""
    problem, random = tight(seed), np.random.default_rng(seed)
    serves, uses, costs = rings_of(problem)
    of_edges = -random.uniform(0, 15, uses.shape[1]) * (random.random(uses.shape[1]) < 0.3)
    of_cuts = random.uniform(5, 60, 4) * [1, -1, 1, -1]
    duals = np.concatenate([random.uniform(-10, 70, 5), of_edges, of_cuts])
    reduced = costs - np.column_stack([serves, uses, *(c.counts(serves) for c in CUTS)]) @ duals
    kept = decisions.admit(serves, uses)
    rows = (frozenset(np.flatnonzero(line)) for line in np.hstack([serves, uses])[kept])
    return problem._network, duals, dict(zip(rows, reduced[kept], strict=True))


@pytest.mark.parametrize("decisions", BRANCHES)
@pytest.mark.parametrize("seed", [0, 2, 4, 6, 12])
def test_the_mip_finds_the_least_reduced_cost(seed, decisions):
    """The price of a ring's mere existence is set just either side of the least."""
    network, duals, reduced = priced(seed, decisions)
    least = min(reduced.values())
    program = RingProgram(network, list(network.depot_cycles()), "highs", Deadline())

    def improving(margin):
        prices = Prices((1, 0), duals, least + margin, 1e-6)
        return program.improving(decisions, Tariff.of(network, CUTS, prices))

    assert improving(-1e-4) == []
    (ring,) = improving(1e-4)
    assert reduced[frozenset(ring.rows)] == pytest.approx(least)


@pytest.mark.parametrize("decisions", BRANCHES)
@pytest.mark.parametrize("seed", [0, 2, 4, 6, 12])
def test_annealing_finds_only_improving_rings_of_the_branch(seed, decisions):
    network, duals, reduced = priced(seed, decisions)
    level = min(reduced.values()) + 10
    tariff = Tariff.of(network, CUTS, Prices((1, 0), duals, level, 1e-6))
    starts = [(cycle, []) for cycle in network.depot_cycles().values()] * 3
    found = anneal(network, decisions, tariff, starts, 5000, seed, Deadline().flag)
    assert found and all(reduced[frozenset(ring.rows)] < level for ring in found)


@pytest.mark.parametrize("seed", range(5))
def test_the_weakest_set_is_the_least_of_all(seed):
    random = np.random.default_rng(seed)
    flow = np.triu(random.random((7, 7)) * (random.random((7, 7)) < 0.5), 1)
    flow, pull = flow + flow.T, random.random(7) * (random.random(7) < 0.6)

    def value(inside):
        return flow[inside][:, ~inside].sum() - pull[inside].sum()

    every = np.arange(0, 2**7, 2)[:, None] >> np.arange(7) & 1 == 1
    inside = weakest_set(flow, 0, pull)
    assert not inside[0] and value(inside) == pytest.approx(min(map(value, every)))


@pytest.mark.parametrize("enumerated", [15, 0])
@pytest.mark.parametrize("seed", [2, 6, 8, 25, 26])
def test_cuts_exclude_the_lps_solution_and_no_plan(seed, enumerated, monkeypatch):
    monkeypatch.setattr(separation, "_MOST_ENUMERATED", enumerated)
    problem = tight(seed)
    serves, amounts = rings_of(problem).serves, full_master(problem, whole=False)[1]
    solution = problem._network, serves[amounts > 1e-9], amounts[amounts > 1e-9]
    found = [*capacity_cuts(*solution), *clique_cuts(*solution)]
    assert found
    for cut in found:
        sign, counts = 1 if cut.sense == ">=" else -1, cut.counts(serves)
        assert sign * (counts @ amounts - cut.side) < 0
        assert all(sign * (counts[plan].sum() - cut.side) >= 0 for plan in plans_of(problem))


def test_a_clique_never_counts_two_disjoint_rings():
    """The last two both meet all of the first three, so the source's pricing would count both."""
    sets = [(0, 1, 2), (0, 3, 4), (1, 3, 5), (0, 5), (1, 4)]
    serves = np.array([[customer in members for customer in range(6)] for members in sets])
    network = replace(tight(0)._network, demand=np.ones(6, int), capacity=6)
    found = clique_cuts(network, serves[:3], np.full(3, 0.5))
    every = np.arange(1, 2**6)[:, None] >> np.arange(6) & 1 == 1
    assert found
    for cut in found:
        counted = every[cut.counts(every)]
        assert (counted @ counted.T).all()


@pytest.mark.parametrize("seed", [1, 2, 25])
def test_each_plan_lies_in_exactly_one_branch(seed):
    problem = tight(seed)
    (serves, uses, _), plans = rings_of(problem), plans_of(problem)

    def homes(parts):
        admitted = [part.admit(serves, uses) for part in parts]
        return [sum(rings[plan].all() for rings in admitted) for plan in plans]

    for one, other in pairwise(plans[:12]):
        both = [*one, *other]
        parts = Decisions().split(serves[both], uses[both], np.full(len(both), 0.5))
        assert set(homes(parts)) == {1}
        assert not any(part.admit(serves[both], uses[both]).all() for part in parts)
        others = Decisions().without(serves[one], uses[one])
        assert homes(others) == [plan != one for plan in plans]
