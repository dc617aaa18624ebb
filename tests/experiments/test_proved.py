"""The tables of instances/proved."""

import numpy as np
import pandas as pd
import pytest

import workbench as wb
from workbench.core.files import shipped
from workbench.experiments import read_summary, verification
from workbench.experiments.proved import recorded_fronts
from workbench.experiments.published import reference_front


@pytest.mark.parametrize("suite", ["fronts-25", "fronts-50", "fronts-100"])
def test_every_front_that_a_suite_proved_is_there(suite):
    runs = read_summary(shipped("instances") / "results" / f"{suite}.json")
    proved = runs[runs.status == "proved"]
    assert [len(recorded_fronts()[name]) for name in proved.instance] == proved.points.tolist()


def test_they_are_staircases_and_equal_the_references():
    compared = 0
    for name, points in recorded_fronts().items():
        assert (np.diff(points, axis=0) * [1, -1] > 0).all()
        if (reference := reference_front(name)) is not None:
            assert np.array_equal(points, reference)
            compared += 1
    assert compared >= 58


def test_a_benchmark_is_held_to_them_where_there_is_no_reference():
    front = wb.solve(wb.load("RC101_C1_25"))
    runs = pd.DataFrame(
        {"instance": ["RC101_C1_25", "RC102_C1_25"], "setting": "a", "result": None}
    )
    same, other = verification.verify(runs.assign(result=[front, front]))
    assert same == "equals recorded"
    assert other.startswith("WRONG")


def test_an_epsilon_problem_confirms_a_step_of_a_large_front():
    before, point = recorded_fronts()["R101_C2_100_own_depot"][100:102]
    best = wb.optimize(wb.load("R101_C2_100_own_depot"), at_most=(None, before[1] - 1))
    assert best.optimal
    assert best.value == point[0]
