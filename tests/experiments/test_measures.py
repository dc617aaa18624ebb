import numpy as np
import pytest
from matplotlib.figure import Figure

import workbench as wb
from workbench.experiments.measures import QUARTERS, epsilon_steps, measure
from workbench.plots.experiments import plot_step_bounds


@pytest.mark.parametrize(("name", "limit"), [("R101_C1_20", "at_most"), ("r101_2_12", "at_least")])
def test_each_gap_is_that_of_its_own_epsilon_problem(name, limit):
    problem = wb.load(name)
    front = wb.solve(problem, "sem")
    steps = epsilon_steps(front).dropna(subset="gap_pct")
    assert len(steps) > 3
    for step in steps[::2].itertuples():
        best = wb.optimize(problem, **{limit: (None, step.epsilon2)}).value
        assert front.points[step.point, 0] == best
        assert step.gap_pct == pytest.approx(100 * (1 - step.lb / best))
    assert measure(front)["mean_gap_pct"] == pytest.approx(steps.gap_pct.mean())
    lower = plot_step_bounds(front, Figure().subplots()).lines[0]
    assert sorted(lower.get_xdata()) == sorted(steps.lb)


def test_quarters_share_out_the_front_and_the_time():
    front = wb.solve(wb.load("R101_C1_20"), "sem")
    found = measure(front)
    for name, whole in (
        ("points", len(front)),
        ("supported", found["supported"]),
        ("time_pct", 100),
    ):
        assert sum(found[f"q{k}_{name}"] for k in QUARTERS) == pytest.approx(whole)
    second = front.points[:, 1]
    assert found["q1_points"] == (second > second[0] - np.ptp(second) / 4).sum()
    assert found["bound_seconds"] + found["enumeration_seconds"] < front.seconds


@pytest.mark.parametrize("method", ["m3", "m4"])
def test_the_two_phases_add_up(method):
    front = wb.solve(wb.load("R101_C1_20"), method)
    found, trace = measure(front), front.trace
    at_the_ends = trace.routes[(trace.phase == "extremes") & (trace.step == "enumeration")].sum()
    assert found["phase1_bounds"] + found["phase2_bounds"] == found["bounds"]
    assert found["phase1_routes"] + found["phase2_routes"] == found["routes"] - at_the_ends > 0
    assert found["phase2_bounds"] < found["points"]


def test_the_use_of_a_technique_is_a_share_of_the_points():
    front = wb.solve(wb.load("r101_2_12"), "sem", techniques={"valid", "mult_dual"})
    found, filters = measure(front), (front.trace.step == "filter").sum()
    assert 0 < found["valid_use_pct"] <= 100 * filters / len(front)
    assert found["mult_dual_use_pct"] == 0
    assert "save_use_pct" not in found


def test_the_root_bound_is_given_only_in_the_units_of_the_optimum():
    problem = wb.load("R101_C1_20")
    best = wb.optimize(problem)
    found, root = measure(best), best.trace.query("step == 'bound'").lb.iloc[0]
    assert found["lp_bound"] == root <= best.value + 1e-4
    assert found["gap_pct"] == pytest.approx(100 * (1 - root / best.value))
    assert "lp_bound" not in measure(wb.optimize(problem, weights=(2, 3)))
