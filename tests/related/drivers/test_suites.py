"""What the benchmarks make of their runs."""

from dataclasses import replace
from itertools import pairwise

import pandas as pd
import pytest

import workbench as wb
from workbench.experiments.related.drivers import accelerations, published, root_work, suites


@pytest.fixture(scope="module")
def best():
    return wb.optimize(wb.load("drivers/ours-4-1"))


def judged(suite, result, value):
    run = {"instance": "line", "setting": "any", "status": "proved", "seconds": 1.0}
    return (
        suites()[suite].targets[0].judge(pd.DataFrame([run | {"value": value, "result": result}]))
    )


def test_the_target_allows_one_driver_above_the_rounded_bound(best):
    assert 3 < root_work(best)["bound"] <= best.value == 4
    assert [judged("drivers", best, drivers)[1] for drivers in (4, 5, 6)] == [True, True, False]
    assert judged("drivers", replace(best, costs=None), None) == ("line: no plan", False)


def test_the_passes_of_the_pricer_are_counted(best):
    passes = (best.trace.step == "pricing").sum()
    assert passes > 1 and f" {passes} passes" in judged("drivers-root", best, 4)[0]


def test_each_acceleration_changes_one_option():
    steps = list(accelerations().values())
    assert [len(a.items() - b.items()) for a, b in pairwise(steps)] == [1] * 4


def test_the_largest_lines_have_the_size_of_the_real_one():
    names, _ = suites()["drivers"].grids[0]
    assert all(abs(len(wb.load(name).trips) - published().trips.max()) < 5 for name in names[-3:])
