"""Awkward problems just large enough for the methods to need their heavier tools."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from tests import brute_force, dynamic_program, strategies


def problems(sizes):
    return st.one_of(
        strategies.routings(sizes), strategies.orienteerings(sizes), strategies.coverings(sizes)
    )


@settings(max_examples=40)
@given(problems(strategies.sizes))
def test_the_dynamic_program_agrees_with_brute_force(problem):
    assert dynamic_program.front(problem) == brute_force.front(problem)


@pytest.mark.slow
@settings(max_examples=40)
@given(problems(st.sampled_from([11, 10, 12])), st.sampled_from(["auto", "always"]))
def test_fronts_and_optima_of_a_dozen_customers(problem, cuts):
    options = {"cuts": cuts, "time_limit": 300}
    truth, front = dynamic_program.front(problem), wb.solve(problem, **options)
    assert front.complete
    assert front.points.tolist() == truth
    assert wb.check(problem, front)
    if truth:
        first, second = truth[len(truth) // 2]
        way = "at_least" if isinstance(problem, wb.Orienteering) else "at_most"
        assert wb.optimize(problem, **{way: (None, second)}, **options).value == first
