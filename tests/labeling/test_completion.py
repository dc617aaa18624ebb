"""The index of tails, against a plain scan."""

import numba
import numpy as np
import pytest

from workbench.core.jit import pack
from workbench.labeling.completion import Tails, arrange, cheapest_fit, in_order

HORIZON = 1000


@numba.njit
def fit(completion, table, node, time, free, memory, budget):
    return cheapest_fit(completion, table, node, time, free, memory, budget)


def random_table(rng, nodes, count, most_load):
    """Many tails at few nodes, so that each node's range spans several blocks."""
    node, remembers = rng.integers(1, 4, count), rng.random((count, nodes)) < 6 / nodes
    remembers[np.arange(count), node] = True
    latest, load = rng.integers(0, HORIZON + 1, count), rng.integers(0, most_load + 1, count)
    nothing = np.zeros((count, 0), np.uint64)
    tails = Tails(np.arange(count), node, rng.random(count), latest, load, pack(remembers), nothing)
    return in_order(tails), remembers


@pytest.mark.parametrize(("nodes", "most_load"), [(20, 0), (20, 9), (64, 200), (150, 10**12)])
def test_it_finds_the_cheapest_tail_that_fits(nodes, most_load):
    rng = np.random.default_rng(nodes)
    tables = [random_table(rng, nodes, count, most_load) for count in (700, 1, 333)]
    completion = arrange([tails for tails, _ in tables], nodes, HORIZON)
    outcomes = set()
    for _ in range(2000):
        table, node, time = rng.integers(3), rng.integers(5), rng.integers(HORIZON + 1)
        free, budget = rng.integers(2 * most_load + 1), rng.random()
        visited, (tails, remembers) = rng.random(nodes) < 0.4, tables[table]
        clashes = remembers[tails.label] & visited & (np.arange(nodes) != node)
        fits = (tails.node == node) & (tails.latest >= time) & (tails.load <= free)
        expected = tails.label[fits & (tails.cost <= budget) & ~clashes.any(axis=1)][:1]
        found = fit(completion, table, node, time, free, pack(visited[None])[0], budget)
        assert ([completion.tails.label[found]] if found >= 0 else []) == expected.tolist()
        outcomes.add(found >= 0)
    assert outcomes == {True, False}
