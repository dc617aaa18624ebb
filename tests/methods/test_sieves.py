"""Sieves, forced on, lose no plan."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from tests import brute_force, strategies
from workbench.experiments.published import known_optima, reference_front
from workbench.methods import sieves


@pytest.fixture(autouse=True, scope="module")
def eager_sieves():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sieves, "_SIEVE_WHEN", 1e-4)
        patch.setattr(sieves, "_LEAST_SAMPLE", 1)
        yield


@settings(max_examples=settings().max_examples // 2)
@given(strategies.routings(sizes=st.integers(5, 7)), st.sampled_from(["auto", "always"]))
def test_fronts_match_brute_force(problem, cuts):
    front = wb.solve(problem, cuts=cuts)
    assert front.complete
    assert front.points.tolist() == brute_force.front(problem)


@pytest.mark.parametrize(("name", "cuts"), [("R107_C1_25", "auto"), ("RC101_C2_25", "always")])
def test_reference_fronts(name, cuts):
    front = wb.solve(wb.load(name), cuts=cuts)
    assert "sieve" in set(front.trace.technique)
    assert front.complete
    assert front.points == pytest.approx(reference_front(name))


def test_a_published_optimum():
    best = wb.optimize(wb.load("R105.50"))
    assert "sieve" in set(best.trace.technique)
    assert best.optimal
    assert best.value == pytest.approx(known_optima()["R105.50"])
