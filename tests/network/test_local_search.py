"""The local search finds only real plans, and on small problems nearly all of the front."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import workbench as wb
from tests import brute_force, strategies
from tests.stopping import distance
from workbench.experiments.published import reference_front
from workbench.network.local_search.archive import empty_archive, line_for


@given(st.one_of(strategies.routings(), strategies.orienteerings(), strategies.coverings()))
def test_its_plans_are_feasible_and_never_proved(problem):
    front = wb.solve(problem, "heuristic", iterations=1500)
    assert wb.check(problem, front)
    assert not front.complete and not front.proven.any() and front.gap == math.inf
    assert brute_force.front(problem) or not len(front)


@given(st.lists(st.tuples(st.integers(0, 12), st.integers(0, 12)), max_size=40))
def test_the_archive_keeps_the_non_dominated_points_each_with_its_own_line(points):
    archive = empty_archive(2)
    for first, second in points:
        if (line := line_for(archive, float(first), float(second))) >= 0:
            archive.stops[line, :2] = first, second
    kept = slice(archive.size[0])
    assert [tuple(point) for point in archive.costs[kept]] == brute_force.pareto(points)
    assert (archive.stops[archive.line[kept], :2] == archive.costs[kept]).all()


@pytest.mark.parametrize("name", ["R208_C1_25", "rc101_3_30", "none-30-25-risk-1"])
def test_it_comes_near_a_reference_front(name):
    problem = wb.load(name)
    front = wb.solve(problem, "heuristic", iterations=150_000)
    maximised = [objective.maximise for objective in problem.objectives]
    assert distance(front.points, reference_front(name), maximised) < 0.03


def test_it_comes_near_a_covering_front():
    places = np.random.default_rng(0).integers(0, 100, (50, 2))
    apart = np.abs(places[:, None] - places).sum(axis=2)
    problem = wb.Covering(apart[:15, :15], apart[:15, 15:], mandatory=[1], max_stops=4)
    near, whole = wb.solve(problem, "heuristic"), wb.solve(problem, local_search=False)
    assert distance(near.points, whole.points) < 0.01


def test_it_fills_the_least_fleet():
    """Pairs of 6 and 4 fit; the cheap pairs of 4 and 4 leave the sixes a vehicle each."""
    demand = np.array([0, *[6, 4] * 8])
    costs = np.where(demand[:, None] == demand, 1, 30)
    costs[0] = costs[:, 0] = 1
    for vehicles in (None, 8):
        problem = wb.Routing(costs, demand=demand, capacity=10, vehicles=vehicles)
        assert wb.solve(problem, "heuristic").points[-1].tolist() == [256, 8]


def test_a_seed_and_iterations_fix_the_result():
    problem = wb.load("half-60-15-risk-1")
    one, same, other = (
        wb.solve(problem, "heuristic", seed=seed, iterations=5000) for seed in (1, 1, 2)
    )
    assert one.solutions == same.solutions != other.solutions
    assert "heuristic" in one.reason


def test_it_serves_one_goal_within_limits():
    problem, truth = wb.load("R105_C1_25"), reference_front("R105_C1_25")
    first, second = truth[len(truth) // 2]
    best = wb.optimize(problem, at_most=(None, second), method="heuristic")
    assert (best.optimal, best.bound, best.gap) == (False, None, math.inf)
    assert best.costs[1] <= second and best.value <= 1.01 * first


def test_the_thesis_methods_get_its_plans_only_on_request():
    problem = wb.load("R101_C1_15")
    for options, is_aided in (({}, False), ({"local_search": True}, True)):
        front = wb.solve(problem, "sem", **options)
        assert front.complete
        assert (front.trace.technique == "heuristic").any() == is_aided


def test_what_it_cannot_do_is_refused():
    with pytest.raises(wb.InputError, match="needs routes in a network"):
        wb.solve(wb.Partitioning([[1, 2], [2, 1]], [[0], [0]]), "heuristic")
    with pytest.raises(wb.InputError, match="takes no tolerance"):
        wb.solve(wb.load("R101_C1_5"), "heuristic", tolerance=0.1)
    with pytest.raises(wb.InputError, match="iterations apply to"):
        wb.solve(wb.load("R101_C1_5"), iterations=5)
