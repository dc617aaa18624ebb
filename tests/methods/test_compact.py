"""The baseline MIP against brute force, where floating point is at its worst."""

import runpy
import threading
from itertools import count

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from tests import brute_force, strategies
from tests.licences import skip_if_unlicensed
from workbench.colgen.backends.highs import HighsProgram
from workbench.core.errors import SolverError
from workbench.core.files import shipped

formulations = st.sampled_from(["two-index", "commodity-flow"])
small = st.sampled_from([5, 4, 3, 2, 1])


def problems(sizes):
    return st.one_of(
        strategies.routings(sizes),
        strategies.orienteerings(sizes),
        strategies.coverings(sizes),
        strategies.partitionings(),
    )


@st.composite
def fine_grained(draw):
    """Costs, times and loads that are large, and differ by one where it matters."""
    random, nodes = draw(strategies.generators), draw(small) + 1
    size = draw(st.sampled_from([10**6, 10**5 - 3, 10**9, 10**12]))
    first, second, travel = size + random.integers(0, 3, (3, nodes, nodes))
    if draw(st.booleans()):
        second = random.integers(0, size, (nodes, nodes))
    return wb.Routing(
        (first, second),
        travel=travel,
        due=[5 * size + 4, *random.integers(1, 5, nodes - 1) * (size + 1)],
        demand=size + random.integers(0, 3, nodes),
        capacity=3 * size + 3,
    )


def assert_exact(problem, **options):
    skip_if_unlicensed(options.get("solver"))
    front = wb.solve(problem, "compact", **options)
    assert front.complete, front.reason
    assert front.points.tolist() == brute_force.front(problem)
    assert wb.check(problem, front)


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
@settings(max_examples=40)
@given(problems(small), formulations)
def test_small_fronts_match_brute_force(solver, problem, formulation):
    assert_exact(problem, solver=solver, formulation=formulation)


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
@settings(max_examples=15)
@given(fine_grained(), formulations)
def test_large_numbers_that_differ_by_one(solver, problem, formulation):
    assert_exact(problem, solver=solver, formulation=formulation)


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["highs", "gurobi", "pyomo:highs"])
@settings(max_examples=40)
@given(problems(strategies.sizes), formulations)
def test_larger_fronts_match_brute_force(solver, problem, formulation):
    assert_exact(problem, solver=solver, formulation=formulation)


@pytest.mark.parametrize("formulation", ["two-index", "commodity-flow"])
def test_customers_without_time_or_demand_form_no_subtour(formulation):
    costs = np.zeros((4, 4))
    costs[0], costs[:, 0] = 9, 9
    problem = wb.Routing(costs, travel=0 * costs, due=[5] * 4, demand=[0] * 4, capacity=1)
    assert wb.solve(problem, "compact", formulation=formulation).points.tolist() == [[18, 1]]


def test_decimals_are_exact():
    points = np.random.default_rng(1).random((2, 6, 1, 2)) * 100
    first, second = np.linalg.norm(points - points.transpose(0, 2, 1, 3), axis=3)
    problem = wb.Routing((first, second), due=[250] * 6)
    front = wb.solve(problem, "compact")
    assert front.complete
    assert front.points.tolist() == wb.solve(problem).points.tolist()


@pytest.mark.parametrize("name", [pytest.param("R101_C1_25", marks=pytest.mark.slow), "r101_1_15"])
def test_real_fronts(name):
    front = wb.solve(wb.load(name), "compact")
    assert front.complete
    assert front.points.tolist() == wb.solve(wb.load(name)).points.tolist()


def test_a_users_decomposition_gets_the_mip_over_all_its_columns():
    problem = runpy.run_path(str(shipped("instances") / "examples/bin_packing.py"))["example"](9)
    front = wb.solve(problem, "compact")
    assert front.complete
    assert front.points.tolist() == wb.solve(problem).points.tolist()


def test_the_trace_has_a_row_for_each_mip():
    front = wb.solve(wb.load("R101_C1_8"), "compact")
    mips = front.trace.query("step == 'integer_master' and weight == 1")
    assert set(front.points[:, 0]) == set(mips.ub.dropna())
    assert mips.lb.tolist() == [*mips.ub[:-1], np.inf]
    assert mips.epsilon2[1:].is_monotonic_decreasing


def test_a_failure_at_any_call_leaves_an_incomplete_front_to_resume(monkeypatch):
    problem, solve = wb.load("R101_C1_6"), HighsProgram.solve_integer
    expected = brute_force.front(problem)
    for failing in count():
        calls = count()

        def unreliable(*arguments, calls=calls, failing=failing):
            if next(calls) == failing:
                raise SolverError("out of order")
            return solve(*arguments)

        monkeypatch.setattr(HighsProgram, "solve_integer", unreliable)
        front = wb.solve(problem, "compact")
        if next(calls) <= failing:
            break
        assert not front.complete
        assert "out of order" in front.reason
        assert all(point in expected for point in front.points[front.proven].tolist())
        assert wb.solve(problem, "compact", resume=front).points.tolist() == expected
    assert failing > len(expected)


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
def test_a_stopped_mip_keeps_its_incumbent(solver):
    skip_if_unlicensed(solver)
    problem, stop = wb.load("RC208_C2_25"), threading.Event()

    def incumbents(front):
        return front.trace.query("step == 'point' and phase == 'epsilon'")

    def stop_at_the_first(front):
        if len(incumbents(front)):
            stop.set()

    front = wb.solve(problem, "compact", solver=solver, stop=stop, progress=stop_at_the_first)
    assert front.reason == "stopped on request"
    for incumbent in incumbents(front)[["cost1", "cost2"]].to_numpy():
        assert (front.points <= incumbent).all(axis=1).any()
    assert not front.proven.any()
    assert wb.check(problem, front)


def test_a_solver_that_oversteps_its_caps_is_corrected(monkeypatch):
    cap = HighsProgram.set_row_upper
    monkeypatch.setattr(HighsProgram, "set_row_upper", lambda p, row, upper: cap(p, row, upper + 1))
    assert_exact(wb.load("R101_C1_6"))
