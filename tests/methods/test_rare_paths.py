"""The paths that only hard instances take, forced on small ones and held against brute force."""

from functools import cache
from itertools import pairwise

import numpy as np
import pytest

import workbench as wb
from tests import brute_force, dynamic_program
from workbench.methods import gap_growth
from workbench.methods.thesis import integer_master
from workbench.methods.zones import planner as zones
from workbench.problems.covering import pricer

KINDS = ["routing", "million", "vehicles", "orienteering", "covering", "partitioning"]
FORCED = {"cuts": "always", "branching": "always", "ng_size": 2}


def make(kind):
    """Short routes and non-metric costs, which make the LPs fractional."""
    random = np.random.default_rng(1)
    costs = random.integers(0, 40, (2, 8, 8))
    loads = {"demand": np.append(0, random.integers(2, 5, 7)), "capacity": 10}
    if kind == "routing":
        return wb.Routing(costs, vehicles=3, **loads)
    if kind == "million":
        return wb.Routing(random.integers(0, 10**6, (2, 8, 8)), **loads)
    if kind == "vehicles":
        return wb.Routing((costs[0], "vehicles"), **loads)
    if kind == "orienteering":
        profit = random.integers(1, 5, 8)
        return wb.Orienteering(costs[0], profit, travel=costs[1], service=8, due=70, vehicles=2)
    if kind == "covering":
        return wb.Covering(costs[0], random.integers(0, 30, (8, 20)), mandatory=[1], max_stops=2)
    columns = [random.permutation(10)[: random.integers(2, 5)].tolist() for _ in range(90)]
    return wb.Partitioning(random.integers(-20, 20, (90, 2)), columns, rows=10)


@cache
def case(kind):
    problem = make(kind)
    return problem, brute_force.front(problem)


@pytest.fixture(autouse=True)
def _impatience(monkeypatch):
    """Steps overflow, searches tire, and corners are soon solved alone."""
    monkeypatch.setattr(gap_growth, "_FIRST_CAP", 2)
    monkeypatch.setattr(gap_growth, "_FIRST_BUDGET", 30)
    monkeypatch.setattr(integer_master, "_WORK_FOR_ANY_LP", 1)
    monkeypatch.setattr(integer_master, "_WORK_PER_COLUMN", 0)
    monkeypatch.setattr(pricer, "_LABELS_WORTH_EXACT_TAILS", 0)
    monkeypatch.setattr(zones, "_LPS_PER_CORNER", 0)


@pytest.mark.parametrize("cuts", ["auto", "always"])
@pytest.mark.parametrize("kind", KINDS)
def test_zones(kind, cuts):
    problem, points = case(kind)
    front = wb.solve(problem, cuts=cuts)
    assert front.complete
    assert front.points.tolist() == points


@pytest.mark.parametrize(
    ("kind", "method"),
    [
        ("routing", "m4"),
        ("million", "isem"),
        ("vehicles", "sem"),
        ("orienteering", "isem"),
        ("covering", "sem"),
        ("partitioning", "m1"),
    ],
)
def test_a_tired_search_is_finished_in_its_pool(kind, method, monkeypatch):
    calls, finish = [], integer_master.finish_in_pool
    monkeypatch.setattr(integer_master, "finish_in_pool", lambda *a: calls.append(finish(*a)))
    problem, points = case(kind)
    front = wb.solve(problem, method=method, cuts="always")
    assert calls
    assert front.complete
    assert front.points.tolist() == points


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "orienteering"])
def test_a_limit_just_below_a_point_gives_the_next_or_no_plan(kind):
    problem, points = case(kind)
    for point, following in list(pairwise(points))[::3]:
        best = wb.optimize(problem, at_most=(None, point[1] - 1), **FORCED)
        assert best.optimal
        assert best.value == following[0]
    beyond = wb.optimize(problem, at_most=(None, points[-1][1] - 1), **FORCED)
    assert beyond.reason.startswith("infeasible")


def test_a_limit_missed_by_one_in_millions_is_proved_infeasible():
    """The LP falls short by more than rounding, and by less than its duals can prove."""
    nodes, large = 61, 3 * 10**6
    first, second = np.full((nodes, nodes), 1000), np.full((nodes, nodes), 3 * large)
    first[0] = first[:, 0] = 1
    second[0] = second[:, 0] = np.random.default_rng(0).integers(large // 2, large, nodes)
    travel = np.where(np.eye(nodes, k=1), 0, 10)
    travel[0] = 10
    problem = wb.Routing(
        (first, second), demand=[0] + [1] * 60, capacity=2, travel=travel, due=[100] + [10] * 60
    )
    least = int(2 * second[0, 1:].sum())
    assert wb.optimize(problem, at_most=(None, least - 1)).reason.startswith("infeasible")


def test_an_lp_with_huge_duals_is_scaled_down():
    problem = wb.load("mixed-32")
    front = wb.solve(problem)
    assert front.complete, front.reason
    assert front.points.tolist() == dynamic_program.front(problem)
