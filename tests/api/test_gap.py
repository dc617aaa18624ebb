"""A gap that is too small is as grave as a wrong "complete"."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from tests import brute_force, strategies
from tests.stopping import StopAfter, assert_honest, distance
from workbench.colgen import generation
from workbench.core.wording import percent
from workbench.experiments.published import reference_front
from workbench.methods import companion

networks = st.one_of(strategies.routings(), strategies.orienteerings(), strategies.coverings())
shares = st.sampled_from([0.05, 0.3, 0.01, 1.5])


@pytest.fixture(params=[False, True], ids=["usual", "as if slow"])
def pace(request, monkeypatch):
    """Small problems otherwise never meet the cheap bounds, or the search in mid-step."""
    if request.param:
        for name, value in {"_SLOW_START": 0, "_BOUND_SHARE": 9, "_LEAST_STEP": 1e4}.items():
            monkeypatch.setattr(companion, name, value)
        monkeypatch.setattr("workbench.methods.zones.planner._LONG_RUN", 0)
        monkeypatch.setattr(generation, "_LONG_LP", 0)
        monkeypatch.setattr("workbench.labeling.labeler.SLICE", 50)
        monkeypatch.setattr("workbench.colgen.partition_search.SLICE", 50)


@settings(max_examples=40)
@given(networks, shares, st.floats(0, 1), st.sampled_from(["auto", "always"]), st.booleans())
def test_a_tolerance_is_met_and_can_be_tightened(pace, problem, share, stop_at, branching, aided):
    truth, counter = brute_force.front(problem), StopAfter(np.inf)
    options = {"branching": branching, "local_search": aided}
    front = wb.solve(problem, tolerance=share, stop=counter, **options)
    assert_honest(front, truth)
    assert front.gap <= share
    assert front.complete or "tolerance" in front.reason
    assert_honest(
        wb.solve(problem, tolerance=share, stop=StopAfter(stop_at * counter.looks)), truth
    )
    closer = wb.solve(problem, tolerance=share / 5, resume=front, **options)
    assert_honest(closer, truth)
    assert closer.gap <= share / 5
    whole = wb.solve(problem, resume=closer, **options)
    assert whole.complete
    assert_honest(whole, truth)


@settings(max_examples=40)
@given(networks, shares, st.sampled_from(["auto", "always"]), st.booleans())
def test_an_optimum_within_a_tolerance(pace, problem, share, branching, aided):
    truth = brute_force.front(problem)
    axis = int(problem.objectives[1].maximise)
    best = wb.optimize(
        problem, (1 - axis, axis), tolerance=share, branching=branching, local_search=aided
    )
    if not truth:
        assert best.reason.startswith("infeasible")
        return
    optimum, step = truth[-axis][axis], float(problem.objectives[axis].unit)
    low, high = sorted(max(value, step) for value in (optimum, best.value))
    assert high / low - 1 - 1e-12 <= best.gap <= share
    assert min(best.bound, best.value) <= optimum <= max(best.bound, best.value)
    assert best.optimal == (best.gap == 0)
    assert best.optimal or "tolerance" in best.reason


@pytest.mark.parametrize("name", ["R105_C1_25", "r101_2_20", "C108_R1_25"])
def test_runs_stopped_at_random_moments_against_a_reference(pace, name):
    problem, truth = wb.load(name), reference_front(name)
    gaps, counter = [], StopAfter(np.inf)
    assert wb.solve(problem, stop=counter).complete
    for looks in np.sort(np.random.default_rng(0).random(5)) * counter.looks:
        front = wb.solve(problem, stop=StopAfter(looks))
        assert_honest(front, truth)
        gaps.append(front.gap)
    assert gaps == sorted(gaps, reverse=True)
    assert gaps[-1] < gaps[0]


def test_a_tolerance_saves_work_and_survives_saving(tmp_path):
    problem = wb.load("R107_C1_25")
    whole, near = wb.solve(problem), wb.solve(problem, tolerance=0.02)
    assert (near.complete, near.reason) == (False, "the tolerance of 2% was reached")
    assert distance(near.points, whole.points) <= near.gap <= 0.02
    listed = [each.trace.routes[each.trace.step == "enumeration"].sum() for each in (near, whole)]
    assert listed[0] < listed[1] / 3
    near.save(tmp_path / "near.json")
    loaded = wb.load_front(tmp_path / "near.json")
    assert (loaded.gap, loaded.complete) == (near.gap, False)
    assert "no plan is more than 2% better than these" in repr(loaded)
    assert all(plan.gap == (0 if plan.optimal else near.gap) for plan in loaded.solutions)
    assert wb.solve(problem, resume=loaded).points.tolist() == whole.points.tolist()


def test_the_thesis_methods_stop_at_a_tolerance_too():
    front = wb.solve(wb.load("R208_C1_25"), "m4", 300, tolerance=0.5, local_search=True)
    assert front.reason == "the tolerance of 50% was reached"
    assert distance(front.points, reference_front("R208_C1_25")) <= front.gap <= 0.5


def test_a_front_of_version_1_has_the_gap_that_its_ledger_supports():
    path = Path(__file__).parents[1] / "results" / "front_version_1.json"
    assert json.loads(path.read_text())["version"] == 1
    front = wb.load_front(path)
    assert 0 < front.gap < math.inf
    assert_honest(front, wb.solve(front.problem).points)


def test_negative_costs_have_no_share():
    problem = wb.Partitioning([[-1, 5], [4, 2], [3, 3]], [[0], [0], [0]])
    assert wb.solve(problem).gap == 0
    assert wb.solve(problem, stop=StopAfter(0)).gap == math.inf
    for task in (wb.solve, wb.optimize):
        with pytest.raises(wb.InputError, match="can be negative"):
            task(problem, tolerance=0.1)
    with pytest.raises(wb.InputError, match="can be negative"):
        wb.optimize(wb.load("r101_1_15"), (1, 1), tolerance=0.1)


@pytest.mark.parametrize("tolerance", [-0.1, "1%", math.nan, math.inf, True])
def test_a_tolerance_is_a_share(tolerance):
    with pytest.raises(wb.InputError, match="tolerance must be a share"):
        wb.solve(wb.load("R101_C1_5"), tolerance=tolerance)


def test_a_gap_is_rounded_up_in_words():
    shares = [0.02, 0.01401, 0.000341, 0.2501, 1e-15]
    assert [*map(percent, shares)] == ["2%", "1.5%", "0.035%", "25.1%", "0.0001%"]
