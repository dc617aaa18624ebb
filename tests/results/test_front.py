"""What a front says about its points, and the ledger that decides what is proved."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import workbench as wb
from tests import brute_force
from tests.stopping import distance
from workbench.core.ledger import Ledger, Plan, Region
from workbench.core.objective import Objective

POINTS = [[0, 12], [1, 11], [2, 6], [4, 4], [6, 2], [12, 0]]
small = st.tuples(st.integers(0, 8), st.integers(0, 8))


def test_supported_points_and_hypervolume():
    front = wb.solve(wb.Partitioning([*POINTS, [5, 5]], [[0]] * 7, objectives=("km", "hours")))
    assert front.points.tolist() == POINTS
    assert front.supported.tolist() == [True, False, True, True, True, True]
    assert front.extreme.tolist() == [True, False, True, False, True, True]
    assert front.hypervolume() == 1 + 2 * 6 + 2 * 8 + 6 * 10
    assert front.hypervolume((13, 13)) == front.hypervolume() + 25
    assert list(front.to_frame()) == ["km", "hours", "proven", "supported", "routes"]
    assert "6 points, complete" in repr(front)


def test_profit_is_reported_as_itself():
    front = wb.solve(wb.Orienteering([[0, 1, 3], [1, 0, 9], [3, 9, 0]], [0, 0.5, 2]))
    assert front.points.tolist() == [[0, 0], [2, 0.5], [6, 2], [8, 2.5]]
    assert front.supported.tolist() == [True, False, True, True]
    assert front.hypervolume() == 4 * 0.5 + 2 * 2


def test_the_open_share_is_the_area_left_to_search():
    """Three plans in the box from (0, 0) to (11, 11), with the first two steps searched."""
    plans = tuple(Plan(point, ()) for point in [(0, 10), (4, 4), (10, 0)])
    ledger = Ledger((0, 0), (99, 99), plans, (Region((3, 99)),))
    front = wb.Front(None, (Objective("a"), Objective("b")), ledger)
    assert front.proven.tolist() == [True, False, False]
    assert front.open_share == pytest.approx(6 * 4 / 11**2)


@given(
    st.lists(small, max_size=6), st.lists(st.tuples(small, small, st.integers(0, 60)), max_size=5)
)
def test_the_ledger_proves_exactly_what_its_regions_cover(points, regions):
    ledger = Ledger((0, 0), (8, 8))
    for point in points:
        ledger.offer(Plan(point, ()))
    for region in regions:
        ledger.close(Region(*region))
    assert [plan.costs for plan in ledger.plans] == brute_force.pareto(points)
    possible = [
        point
        for point in itertools.product(range(9), repeat=2)
        if not any(np.less_equal(found, point).all() for found in points)
        and not any(
            np.less_equal(point, caps).all() and np.dot(weights, point) <= level
            for caps, weights, level in regions
        )
    ]
    assert ledger.complete == (not possible)
    for plan, is_proven in zip(ledger.plans, ledger.proven(), strict=True):
        could_be_beaten = any(np.less_equal(point, plan.costs).all() for point in possible)
        assert is_proven != could_be_beaten
    worst = distance(ledger.costs(), possible)
    assert ledger.gap() == pytest.approx(worst, rel=2e-6, abs=1e-12)
    assert ledger.gap() >= worst * (1 - 1e-12)
    assert (ledger.gap() == 0) == ledger.complete
