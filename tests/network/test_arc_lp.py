"""Every round of the arc LP is a true bound."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import workbench as wb
from tests import brute_force, strategies


def estimates(problem, weights, rounds=30):
    bound, plans = problem._record().oracle.cheap_bound(), wb.solve(problem)._ledger.plans[:1]
    return [bound.improve(each, plans) for each in weights for _ in range(rounds)]


@given(strategies.routings(), st.permutations([(1, 0), (0, 1), (0.3, 0.7)]))
def test_no_plan_is_below_it(problem, weights):
    assume(truth := brute_force.front(problem))
    costs = np.array(truth) / [float(objective.unit) for objective in problem.objectives]
    for estimate, each in zip(
        estimates(problem, weights, 4), np.repeat(weights, 4, 0), strict=True
    ):
        assert estimate.floor < (costs @ each).min()


@pytest.mark.parametrize("is_symmetric", [True, False])
def test_its_cuts_join_far_villages_and_count_their_vehicles(is_symmetric):
    village = np.array([0, 1, 1, 1, 1, 2, 2, 2])
    costs = np.where(village[:, None] == village, 1, 100)
    costs[1, 2] += not is_symmetric
    problem = wb.Routing(costs, demand=village > 0, capacity=3)
    last = estimates(problem, [(1, 0)])[-1]
    assert last.is_final
    assert last.floor == pytest.approx(brute_force.front(problem)[0][0])
