"""Decimals are exact, and neither units nor the size of the numbers change a result."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from tests import brute_force, strategies

rules = st.sampled_from(["nearest", "down", "up"])


def routes_of(front):
    return [solution.routes for solution in front.solutions]


def rescaled(problem, cost=1, time=1, load=1, **changes):
    data = {name: getattr(problem, name) * time for name in ("travel", "ready", "due", "service")}
    if problem.capacity is not None:
        data |= {"demand": problem.demand * load, "capacity": problem.capacity * load}
    return wb.Routing(np.array(problem.costs) * cost, vehicles=problem.vehicles, **data | changes)


@settings(max_examples=40)
@given(strategies.routings(), st.sampled_from([10, 1000, 0.1, 0.001, 0.07]))
def test_other_units_give_the_same_routes(problem, factor):
    scaled = rescaled(problem, factor, factor, factor)
    front, other = wb.solve(problem), wb.solve(scaled)
    assert other.complete
    assert other.rounding == "exact"
    assert routes_of(other) == routes_of(front)
    exact = Fraction(str(factor))
    assert other.points.tolist() == [[float(x * exact) for x in p] for p in front.points.tolist()]
    assert wb.check(scaled, other)


@pytest.mark.parametrize("rounding", ["nearest", "down", "up", "exact"])
def test_a_tenth_and_two_tenths_meet_a_limit_of_three_tenths(rounding):
    costs = np.array([[0, 0.1, 9], [9, 0, 0.2], [0, 9, 0]])
    load = {"demand": [0, 0.1, 0.2], "capacity": 0.3}
    problem = wb.Routing(costs, due=[1, 1, 0.3], rounding=rounding, **load)
    front = wb.solve(problem)
    assert (front.points.tolist(), routes_of(front)) == ([[0.3, 1]], [[[1, 2]]])
    assert wb.check(problem, front)
    assert wb.optimize(problem, at_most=(0.7 - 0.4, None)).costs == (0.3, 1)
    assert not len(wb.solve(wb.Routing(costs, due=[1, 1, 0.299999], rounding=rounding)))


@pytest.mark.parametrize(
    ("rounding", "expected"),
    [("nearest", [1.01, -2.68]), ("down", [1.0, -2.68]), ("up", [1.01, -2.67])],
)
def test_longer_numbers_follow_the_named_rule(rounding, expected):
    problem = wb.Partitioning([(1.005, -2.675)], [[0]], rounding=rounding, decimals=2)
    front = wb.solve(problem)
    assert front.points.tolist() == [expected]
    assert front.rounding == f"{rounding}, 2 decimals"
    assert wb.check(problem, front)


@settings(max_examples=40)
@given(strategies.generators, rules, st.integers(0, 9), st.integers(1, 12))
def test_the_solver_and_the_checker_read_every_number_alike(random, rounding, decimals, digits):
    """Also numbers a hair away from a half or a whole step, where two roundings could part."""
    steps = random.integers(-2 * 10**digits, 2 * 10**digits, 60) / 2
    hair = random.choice([-1, 0, 1], 60) * 10 ** random.uniform(-16, -12, 60)
    costs = (steps * (1 + hair) / 10**decimals).reshape(-1, 2)
    problem = wb.Partitioning(costs, [[0]] * 30, rounding=rounding, decimals=decimals)
    for column in problem.decomposition().enumerate([wb.Gap(wb.Prices((0, 0), np.zeros(1)), 0)]):
        claim = tuple(o.value(c) for o, c in zip(problem.objectives, column.costs, strict=True))
        assert wb.check(problem, wb.Solution(claim, [column.route]))


def test_unrounded_distances_in_metres_across_a_country():
    points = np.random.default_rng(1).uniform(0, 900_000, (2, 7, 2))
    metres = np.linalg.norm(points[:, :, None] - points[:, None], axis=3)
    problem = wb.Routing(metres)
    front = wb.solve(problem)
    assert (front.complete, front.rounding) == (True, "nearest, 6 decimals")
    assert front.points == pytest.approx(np.array(brute_force.front(problem)), rel=0, abs=1e-5)
    assert wb.check(problem, front)


def test_a_facility_exactly_at_an_unrounded_radius_covers():
    problem = wb.Covering([[0, 1], [1, 0]], [[9], [2**0.5]], radius=2**0.5)
    assert wb.optimize(problem).costs == (2, 1.414214)


@pytest.mark.parametrize(("due", "points"), [(115, [[20, 1]]), (114, [])])
def test_vehicles_leave_after_the_depot_has_opened_and_served_them(due, points):
    trip = [[0, 10], [10, 0]]
    problem = wb.Routing(trip, ready=[100, 0], service=[5, 0], due=[np.inf, due])
    assert wb.solve(problem).points.tolist() == points
    tour = wb.Orienteering(trip, [0, 1], ready=[100, 0], service=[5, 0], due=[due + 10, np.inf])
    assert wb.solve(tour).points.tolist() == [[0, 0], *points]


def test_windows_in_seconds_over_a_week_take_no_more_labels():
    """Travel times have six decimals here, so that no common factor brings the numbers down."""
    problem = wb.load("R105_C1_15")
    factor = 7 * 24 * 3600 // problem.due[0]
    early = np.random.default_rng(0).uniform(0, 0.01, problem.travel.shape) * (problem.travel > 0)
    week = rescaled(problem, time=factor, travel=problem.travel * factor - early)
    front, other = wb.solve(problem), wb.solve(week)
    assert other.complete
    assert other.points.tolist() == front.points.tolist()
    assert other.trace["labels"].sum() <= 1.5 * front.trace["labels"].sum()
    assert wb.check(week, other)
