"""Cuts and branching, forced on, on problems large enough to have fractional LPs."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from tests import strategies
from workbench.core.columns import Column, Columns
from workbench.core.cuts import Cuts
from workbench.core.sums import cut_coefficients
from workbench.experiments.published import known_optima, reference_front
from workbench.methods import run

PLAIN = {"cuts": "never", "branching": "never"}
FORCED = [
    PLAIN | {"cuts": "always"},
    PLAIN | {"branching": "always"},
    dict.fromkeys(PLAIN, "always"),
]
larger = {"sizes": st.sampled_from([10, 9, 11]), "kinds": ["non-metric", "metric"]}


def test_a_cut_forgets_after_a_step_outside_its_memory():
    cuts = Cuts({(0, 1, 2): frozenset({(0, 1), (1, 2), (0, 2), (0, 3), (2, 3)})}, rows=5)
    routes = [[0, 1], [0, 3, 2], [0, 4, 1], [0, 4, 1, 2], [0, 1, 2, 0], [0, 3, 1]]
    columns = Columns.of(Column((0, 0), route) for route in routes)
    assert cut_coefficients(columns.rows, cuts)[:, 0].tolist() == [1, 1, 0, 1, 2, 0]


@settings(max_examples=settings().max_examples // 3)
@given(
    st.one_of(
        strategies.routings(**larger),
        strategies.orienteerings(**larger),
        strategies.coverings(**larger),
    ),
    st.sampled_from(FORCED),
)
def test_forcing_them_changes_no_front(problem, forced):
    front = wb.solve(problem, **forced)
    assert front.complete
    assert np.array_equal(front.points, wb.solve(problem, **PLAIN).points)


@pytest.mark.parametrize(
    ("name", "forced", "technique"),
    [
        ("RC101_C2_25", FORCED[0], "cuts"),
        ("RC106_C1_25", FORCED[1], "branching"),
        ("r101_1_15", FORCED[2], "branching"),
    ],
)
def test_reference_fronts(name, forced, technique):
    front = wb.solve(wb.load(name), **forced)
    assert technique in set(front.trace.technique)
    assert front.complete
    assert front.points == pytest.approx(reference_front(name))


@pytest.mark.parametrize(
    ("name", "forced"), [("R110.25", FORCED[0]), ("R110.25", FORCED[1]), ("R105.50", FORCED[2])]
)
def test_published_optima(name, forced):
    best = wb.optimize(wb.load(name), **forced)
    assert {"cuts", "branching"} & set(best.trace.technique)
    assert best.optimal
    assert best.value == pytest.approx(known_optima()[name])


def test_cuts_raise_the_bound():
    def bounds(name, options):
        trace = wb.optimize(wb.load(name), **options).trace
        return trace[trace.step == "bound"].lb.tolist()

    assert bounds("RC101.25", {})[0] > 1.05 * bounds("RC101.25", PLAIN)[0]
    first, *_, last = bounds("R110.25", FORCED[0])
    assert last > first + 1


def test_cuts_that_make_pricing_too_dear_are_given_up(monkeypatch):
    monkeypatch.setattr(run, "_CUT_BUDGET", 0)
    monkeypatch.setattr(run, "_CUT_WHEN", 0.01)
    best = wb.optimize(wb.load("R110.25"), cuts="always")
    tried = best.trace[best.trace.technique == "cuts"]
    assert len(tried) and tried.lb.isna().all()
    assert best.optimal
    assert best.value == pytest.approx(known_optima()["R110.25"])
