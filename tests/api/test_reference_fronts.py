"""Fronts that other programs computed, point for point, and problems beyond one word of bits."""

import numpy as np
import pytest

import workbench as wb
from tests import brute_force
from workbench.core.files import shipped

SOLOMON_BASED = [
    *("R107_C1_25", "R101_RC1_25", "R205_C1_25", "C102_R1_25", "C201_C1_25", "RC101_C2_25"),
    *("RC201_C1_25", "C101_C2_50", "c101_1_30", "r101_2_20", "rc101_3_15", "r101_4_15"),
    "R107_C1_25_own_depot",
]
VOPTLIB = ["didactic", *(f"sppnw{n:02}" for n in (8, 10, 12, 15, 20, 21, 22, 23, 32, 40, 41))]


def assert_matches_reference(name):
    problem = wb.load(name)
    front = wb.solve(problem)
    reference = np.loadtxt(shipped("instances") / f"fronts/{name}.csv", delimiter=",", skiprows=1)
    assert front.complete
    assert front.points.tolist() == reference.tolist()
    assert wb.check(problem, front)


@pytest.mark.parametrize("name", SOLOMON_BASED)
def test_fronts_on_solomon_data(name):
    assert_matches_reference(name)


@pytest.mark.usefixtures("data_folder")
@pytest.mark.parametrize("name", ["pr01_1_15", "C1-5-25-75-4", "D1-1-25-75-4"])
def test_fronts_on_other_data(name):
    assert_matches_reference(name)


@pytest.mark.parametrize("name", VOPTLIB)
def test_fronts_of_voptlib(name, data_folder):
    problem = wb.load(f"voptlib/{name}")
    front = wb.solve(problem)
    published = np.loadtxt(data_folder / f"voptlib/Y_N_{name}.txt", skiprows=2, ndmin=2)
    assert front.complete
    assert front.points.tolist() == sorted(published.tolist())
    assert wb.check(problem, front)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["R101_C1_50", "C108_C2_50", "R208_C1_25", "RC104_C2_25", "C204_C1_25", "r101_3_25"]
)
def test_harder_fronts(name):
    assert_matches_reference(name)


@pytest.mark.parametrize(("islands", "labeling"), [(14, "two-way"), (27, "one-way")])
def test_more_customers_than_bits_in_a_word(islands, labeling):
    """No arc joins two islands, so the front is the sum of theirs. Each spans several words."""
    random, nodes = np.random.default_rng(islands), 5 * islands + 1
    costs, expected = np.full((2, nodes, nodes), np.inf), [(0, 0)]
    for island in range(islands):
        members = [0, *range(island + 1, nodes, islands)]
        own = random.integers(1, 12, (2, 6, 6))
        if island % 5:
            own[1] = own[0]
        costs[np.ix_([0, 1], members, members)] = own
        points = brute_force.front(wb.Routing(own, demand=1, capacity=3))
        expected = brute_force.pareto((a + c, b + d) for a, b in expected for c, d in points)
    problem = wb.Routing(costs, demand=1, capacity=3)
    front = wb.solve(problem, labeling=labeling)
    assert front.complete
    assert list(map(tuple, front.points.tolist())) == expected
    assert wb.check(problem, front)
