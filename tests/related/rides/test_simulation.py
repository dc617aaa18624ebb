"""Robustness levels and simulated days, against published and closed-form figures."""

from statistics import NormalDist

import pytest

import workbench as wb
from tests.related.rides.days import PR01, street
from workbench.plots.rides import plot_failures
from workbench.related import DialARide


@pytest.mark.parametrize(
    ("policy", "level", "success", "strictly"),
    [("H1", 0.750, 0.859, 0.859), ("H2", 0.670, 0.261, 0.09), ("H3", 0.670, 0.497, 0.17)],
)
def test_the_best_known_plan_of_pr01(data_folder, policy, level, success, strictly):
    problem = wb.load("darp/pr01", policy=policy)
    distance, robustness = problem._recompute(PR01)
    assert distance == pytest.approx(190.02, abs=0.005)
    assert robustness == pytest.approx(level, abs=0.01)
    assert problem.simulate(PR01, 50_000).success == pytest.approx(success, abs=0.01)
    assert problem.simulate(PR01, 50_000, strict=True).success == pytest.approx(strictly, abs=0.01)


@pytest.mark.parametrize("policy", ["H1", "H2", "H3"])
def test_certain_travel_times_never_fail(policy):
    problem = DialARide.generate(12, spread=0, policy=policy)
    plan = wb.optimize(problem, iterations=300)
    seen = problem.simulate(plan, 100, strict=True)
    assert (plan.costs[1], seen.success, seen.failures) == (1, 1, ())


def test_one_tight_limit_fails_as_the_normal_law_says():
    """The arcs 1, 1, 1, 1 and 4 have a variance of 0.2, and 0.5 to spare."""
    problem, chance = street(max_duration=8.5, policy="H2"), NormalDist(0, 0.2**0.5).cdf(0.5)
    seen = problem.simulate([[1, 2, 3, 4]])
    assert seen.success == pytest.approx(chance, abs=0.005)
    assert seen.failures == ((1, 0, "duration", pytest.approx(1 - seen.success)),)
    assert problem._recompute([[1, 2, 3, 4]])[1] == pytest.approx(chance, abs=1e-4)
    assert seen == problem.simulate([[1, 2, 3, 4]]) != problem.simulate([[1, 2, 3, 4]], seed=1)


def test_the_plot_names_the_failure():
    import matplotlib.pyplot as plt

    plan = wb.optimize(street(max_duration=8.5), iterations=100)
    ax = plot_failures(plan)
    assert f"{1 - plan.problem.simulate(plan, 10_000).success:.1%}" in ax.get_title()
    assert any(text.get_text().startswith("depot: long route") for text in ax.texts)
    plt.close(ax.figure)


def test_a_simulation_needs_days_and_a_plan():
    with pytest.raises(wb.InputError, match="replications"):
        street().simulate([[1, 2, 3, 4]], 0)
    with pytest.raises(wb.InputError, match="no plan to simulate: infeasible"):
        street().simulate(wb.optimize(street(max_ride=1)))
    with pytest.raises(wb.InputError, match="takes one plan"):
        street().simulate(wb.solve(street(), iterations=1))
