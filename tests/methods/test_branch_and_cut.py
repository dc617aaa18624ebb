"""The engine on arcs: alone, in turns with branch-and-price, and against it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from tests import brute_force, dynamic_program, strategies
from tests.stopping import StopAfter, assert_honest
from workbench.experiments.published import reference_front
from workbench.methods import companion, direct
from workbench.network.branch_and_cut import lp

ALONE = {"method": "branch-and-cut", "local_search": False}
routings = st.booleans().flatmap(lambda symmetric: strategies.routings(symmetric=symmetric))


@settings(max_examples=2 * settings().max_examples)
@given(routings)
def test_fronts_against_brute_force(problem):
    front = wb.solve(problem, **ALONE)
    assert front.complete
    assert front.points.tolist() == brute_force.front(problem)
    assert wb.check(problem, front)


@settings(max_examples=settings().max_examples // 3)
@given(st.booleans().flatmap(lambda each: strategies.routings(st.just(9), symmetric=each)))
def test_fronts_against_the_dynamic_program(problem):
    front = wb.solve(problem, method="branch-and-cut")
    assert front.complete
    assert front.points.tolist() == dynamic_program.front(problem)


@given(routings, st.sampled_from([(1, 0), (0, 1), (7, 2), (1, 1000)]), st.integers(0, 5))
def test_optima_against_brute_force(problem, weights, position):
    truth = brute_force.front(problem)
    cap = truth[position][1] - 1 if position < len(truth) else None
    values = [np.dot(weights, point) for point in truth if cap is None or point[1] <= cap]
    best = wb.optimize(problem, weights, at_most=(None, cap), **ALONE)
    if values:
        assert best.optimal
        assert best.value == best.bound == min(values)
    else:
        assert best.reason.startswith("infeasible")


@settings(max_examples=settings().max_examples // 2)
@given(routings, st.sampled_from([0.05, 0.3, 1.5]), st.floats(0, 1))
def test_a_tolerance_or_a_stop_claims_no_more_than_is_proved(problem, share, stop_at):
    truth, counter = brute_force.front(problem), StopAfter(np.inf)
    front = wb.solve(problem, tolerance=share, stop=counter, **ALONE)
    assert_honest(front, truth)
    assert front.gap <= share
    assert_honest(wb.solve(problem, stop=StopAfter(stop_at * counter.looks), **ALONE), truth)
    whole = wb.solve(problem, resume=front, **ALONE)
    assert whole.complete
    assert_honest(whole, truth)


@settings(max_examples=settings().max_examples // 2)
@given(routings)
def test_both_engines_in_short_turns(problem):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(companion, "_EASY", 0)
        patch.setattr(direct, "_TURN", 1)
        front = wb.solve(problem, local_search=False)
    assert front.complete
    assert front.points.tolist() == brute_force.front(problem)


@settings(max_examples=settings().max_examples // 4)
@given(strategies.routings(st.sampled_from([4, 3])))
def test_no_proof_rests_on_the_simplex(problem):
    random, exact = np.random.default_rng(0), lp.optimise

    def sloppy(tableau, *arguments):
        status = exact(tableau, *arguments)
        tableau.table[0] *= random.uniform(0.5, 1.5, tableau.table.shape[1])
        return status

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lp, "optimise", sloppy)
        front = wb.solve(problem, **ALONE)
    assert front.points.tolist() == brute_force.front(problem)


@pytest.mark.parametrize("name", ["none-16-8-risk-1", "half-16-15-risk-2", "slots-20-15-time-1"])
def test_each_engine_checks_the_other(name):
    one, other = (wb.solve(wb.load(name), method=f"branch-and-{each}") for each in ("cut", "price"))
    assert one.complete and other.complete
    assert np.array_equal(one.points, other.points)


def test_a_reference_front():
    front = wb.solve(wb.load("R101_C1_25"), method="branch-and-cut")
    assert front.complete
    assert front.points == pytest.approx(reference_front("R101_C1_25"))


def test_long_routes_go_to_it_unasked():
    front = wb.solve(wb.load("none-30-25-risk-1"), time_limit=120)
    assert front.complete
    assert len(front.points) == 50
    assert "arcs" in set(front.trace.technique)


def test_optional_customers_are_refused():
    with pytest.raises(wb.InputError, match="every customer is visited: use 'auto'"):
        wb.solve(wb.load("r101_1_15"), method="branch-and-cut")
