"""The LP's lower bound sets, and the subset-row experiment."""

import numpy as np
import pytest
from hypothesis import given, settings

import workbench as wb
from tests import brute_force, strategies
from workbench.analysis import lower_bound_set, subset_row_bound


def test_the_lower_bound_set_is_the_front_of_the_lp():
    problem = wb.load("RC201_C1_25")
    bounds = lower_bound_set(problem)
    first, second = bounds.points[::-1].T
    assert bounds.complete
    assert np.interp([306, 303], second, first) == pytest.approx([403.955, 414.388], abs=1e-3)


@settings(max_examples=25)
@given(strategies.coverings())
def test_no_covering_plan_lies_beyond_the_lower_bound_set(problem):
    points = lower_bound_set(problem).points
    for point in brute_force.front(problem):
        assert (points <= np.add(point, 1e-3)).all(axis=1).any()


def test_hypervolume_is_the_share_of_the_box_above_the_line():
    problem = wb.Partitioning([[0, 10], [10, 0]], [[0], [0]])
    bounds = lower_bound_set(problem)
    assert bounds.hypervolume((0, 0), (10, 10)) == pytest.approx(0.5)
    assert bounds.hypervolume((0, 0), (20, 10)) == pytest.approx(0.75)
    assert bounds.hypervolume((2, 2), (10, 10)) == pytest.approx(1 - 18 / 64)
    with pytest.raises(wb.InputError, match="differ in both"):
        bounds.hypervolume((0, 0), (0, 10))


def test_subset_row_cuts_close_the_gap_of_an_odd_cycle():
    problem = wb.Partitioning([[2, 0]] * 6, [[0, 1], [1, 2], [0, 2], [0], [1], [2]])
    result = subset_row_bound(problem)
    assert (result.lp, result.with_cuts, result.cuts) == pytest.approx((3, 4, 1))


def test_subset_row_cuts_gain_little_in_table_4_3():
    result = subset_row_bound(wb.load("RC201_C1_25"), at_most=(None, 306))
    assert result.lp == pytest.approx(403.955, abs=1e-3)
    assert result.lp < result.with_cuts < 410
