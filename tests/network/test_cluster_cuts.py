"""Rounded-capacity and 2-path cuts hold for every plan."""

from itertools import combinations, pairwise, permutations

import numpy as np
import pytest

import workbench as wb
from tests import brute_force
from workbench.core.columns import Column, Columns
from workbench.core.cuts import Cuts
from workbench.core.sums import cut_coefficients, cut_sums
from workbench.labeling.network import network_of
from workbench.network import oracle as network_oracle
from workbench.network.clusters import has_path, violated_clusters


def test_each_entry_counts():
    cuts = Cuts(
        {(0, 1, 2): frozenset(combinations(range(4), 2))},
        4,
        {frozenset({0, 1}): 2, frozenset({3}): 1},
    )
    rows = Columns.of(Column((0, 0), route) for route in ([0, 1], [0, 3, 1], [2])).rows
    assert cut_coefficients(rows, cuts).tolist() == [[1, -1, 0], [1, -2, -1], [0, 0, 0]]
    assert cut_sums(rows, cuts, np.array([0.0, -2, -3])).tolist() == [2, 7, 0]


def test_a_path_is_found_if_any_order_is_on_time():
    def is_on_time(order):
        time = ready[order[0]]
        for node, to in pairwise(order):
            time = max(time + travel[node, to], ready[to])
            if time > due[to] or not allowed[node, to]:
                return False
        return True

    verdicts = []
    for seed in range(150):
        random = np.random.default_rng(seed)
        travel, ready = random.integers(0, 15, (6, 6)), random.integers(0, 15, 6)
        due, allowed = ready + random.integers(0, 20, 6), random.random((6, 6)) < 0.8
        verdicts.append(
            has_path(network_of(6, (travel, ready, due), None), allowed, np.arange(1, 6))
        )
        assert verdicts[-1] == any(map(is_on_time, permutations(range(1, 6))))
    assert 20 < sum(verdicts) < 130


@pytest.mark.parametrize("limit", ["capacity", "windows"])
def test_fronts_with_such_cuts_match_brute_force(limit, monkeypatch):
    found = []

    def recorded(*arguments):
        found.append(violated_clusters(*arguments))
        return found[-1]

    monkeypatch.setattr(network_oracle, "violated_clusters", recorded)
    for seed in range(8):
        random = np.random.default_rng(seed)
        costs = random.integers(1, 20, (2, 8, 8))
        costs[:, 0] += 40
        if limit == "capacity":
            problem = wb.Routing(costs, demand=[0, *random.integers(2, 5, 7)], capacity=16)
        else:
            travel = random.integers(4, 9, (8, 8))
            problem = wb.Routing(costs, travel=travel, due=[99, *random.integers(18, 32, 7)])
        assert wb.solve(problem).points.tolist() == brute_force.front(problem)
    assert sum(map(bool, found)) > 3
