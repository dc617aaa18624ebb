"""Several threads give the points of one."""

import pytest

import workbench as wb
from workbench.experiments.published import reference_front


@pytest.mark.parametrize(
    ("name", "branching"), [("R107_C1_25", "auto"), ("r101_2_20", "auto"), ("R101_C1_25", "always")]
)
def test_reference_fronts(name, branching):
    front = wb.solve(wb.load(name), threads=3, branching=branching)
    assert front.complete
    assert front.points == pytest.approx(reference_front(name))


@pytest.mark.parametrize(
    ("options", "message"),
    [({"threads": 0}, "1 or more"), ({"threads": 2, "solver": "gurobi"}, "need the solver")],
)
def test_wrong_threads(options, message):
    with pytest.raises(wb.InputError, match=message):
        wb.solve(wb.load("R101_C1_25"), **options)
