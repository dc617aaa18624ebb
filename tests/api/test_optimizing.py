"""One optimum, with weights and limits, against brute force and the thesis."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import workbench as wb
from tests import brute_force, strategies

weights = st.sampled_from([(1, 0), (0, 1), (1, 1), (0.3, 0.7), (7, 2), (1, 1000)])
masters = st.sampled_from(["search", "mip"])


@st.composite
def limit_near(draw, values):
    """No limit, or one at or right beside a value on the front."""
    if not values or draw(st.booleans()):
        return None
    return draw(st.sampled_from(values)) + draw(st.sampled_from([0, -1, 1, -0.5]))


def assert_optimal(problem, weights, master, data):
    """Weights are not negative, so the optimum within any limits is on the front."""
    front = brute_force.front(problem)
    first, second = (data.draw(limit_near([point[axis] for point in front])) for axis in (0, 1))
    sign = -1 if isinstance(problem, wb.Orienteering) else 1
    limits = {"at_most": (first, second)}
    if sign < 0:
        limits = {"at_most": (first, None), "at_least": (None, second)}

    def is_within(point):
        return (first is None or point[0] <= first) and (
            second is None or sign * point[1] <= sign * second
        )

    def value(point):
        one, other = (Fraction(str(w)) * int(cost) for w, cost in zip(weights, point, strict=True))
        return one + sign * other

    best = wb.optimize(problem, weights, integer_master=master, **limits)
    values = [value(point) for point in front if is_within(point)]
    if not values:
        assert (best.costs, best.optimal) == (None, False)
        assert best.reason.startswith("infeasible: ")
        return
    assert best.optimal
    assert wb.check(problem, best)
    assert is_within(best.costs)
    assert value(best.costs) == min(values)
    assert best.value == best.bound == float(min(values) * (1 if weights[0] else sign))

    if not isinstance(problem, wb.Covering):
        relaxed = wb.relax(problem, weights, **limits)
        assert relaxed.value * (1 if weights[0] else sign) <= min(values) + 1e-6 * (
            1 + abs(min(values))
        )


@given(strategies.routings(), weights, masters, st.data())
def test_routing(problem, weights, master, data):
    assert_optimal(problem, weights, master, data)


@given(strategies.orienteerings(), weights, masters, st.data())
def test_orienteering(problem, weights, master, data):
    assert_optimal(problem, weights, master, data)


@given(strategies.coverings(), masters, st.data())
def test_covering(problem, master, data):
    assert_optimal(problem, (1, 0), master, data)


@given(strategies.partitionings(), weights, masters, st.data())
def test_partitioning(problem, weights, master, data):
    assert_optimal(problem, weights, master, data)


@pytest.mark.parametrize(("limit", "bound", "optimum"), [(306, 403.955, 436), (303, 414.388, 474)])
def test_bounds_and_optima_of_the_thesis(limit, bound, optimum):
    """Glize (2019), Table 4.3."""
    problem = wb.load("RC201_C1_25")
    assert wb.relax(problem, at_most=(None, limit)).value == pytest.approx(bound, abs=5e-4)
    best = wb.optimize(problem, at_most=(None, limit))
    assert (best.costs[0], best.bound, best.optimal) == (optimum, optimum, True)
    assert best.costs[1] <= limit
    assert wb.check(problem, best)


def test_the_duals_of_a_relaxation_add_up_to_its_value():
    problem = wb.load("RC201_C1_12")
    limit = wb.solve(problem).points[:, 1].mean().round()
    for textbook in (False, True):
        relaxed = wb.relax(problem, at_most=(None, limit), textbook=textbook)
        assert relaxed.limit_duals[1] < 0
        total = relaxed.duals.sum() + relaxed.limit_duals[1] * limit
        assert total + relaxed.count_dual * problem.vehicles == pytest.approx(relaxed.value)
        visits = sum(
            amount * np.bincount(route, minlength=13)
            for route, amount in zip(relaxed.routes, relaxed.amounts, strict=True)
        )
        assert visits[1:] == pytest.approx(np.ones(12))
        assert relaxed.history["value"].iloc[-1] == pytest.approx(relaxed.value)
        assert relaxed.history["bound"].max() == pytest.approx(relaxed.value)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"weights": (0, 0)}, "not both zero"),
        ({"weights": (1, -1)}, "neither negative"),
        ({"weights": (1, np.nan)}, "weights must be two numbers"),
        ({"weights": 1}, "weights must have two entries"),
        ({"at_most": 300}, "at_most must have two entries"),
        ({"at_most": (None, "300")}, "at_most must hold numbers"),
        ({"at_least": (None, 300)}, "minimised: limit it with at_most"),
        ({"time_limit": -1}, "time_limit must be a positive number"),
        ({"ng": 3}, "unknown option 'ng'"),
    ],
)
@pytest.mark.parametrize("function", [wb.optimize, wb.relax])
def test_bad_arguments_are_named(function, arguments, message):
    with pytest.raises(wb.InputError, match=message):
        function(wb.Routing(np.ones((2, 3, 3))), **arguments)
