"""`check` accepts what is feasible, and names the rule that a broken plan breaks."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import workbench as wb
from tests import brute_force, strategies

LINE = 10.0 * np.abs(np.arange(4)[:, None] - np.arange(4))
ONE_WAY = np.where(np.eye(4, k=-1) * np.arange(4) == 2, np.inf, LINE)  # no arc from c to b
IDS = ["depot", "a", "b", "c"]
ROUTING = wb.Routing(ONE_WAY, demand=1, capacity=2, due=[99, 10, 99, 99], vehicles=2, ids=IDS)
ORIENTEERING = wb.Orienteering(LINE, 5, due=45, vehicles=1, ids=IDS)
COVERING = wb.Covering(
    LINE, [[0], [0], [7], [np.inf]], mandatory=[1], max_stops=2, max_length=60, ids=IDS
)
SHORT_COVERING = wb.Covering(LINE, np.ones((4, 1)), max_length=59, ids=IDS)
PARTITIONING = wb.Partitioning([(1, 2), (3, 4), (5, 6)], [[0], [1], [0, 1]])


@pytest.mark.parametrize(
    ("problem", "routes", "message"),
    [
        (ROUTING, [["a", "b"]], "customer 'c' is not served"),
        (ROUTING, [["a", "b"], ["b", "c"]], "'b' is visited twice"),
        (ROUTING, [["a", "b"], ["c", "z"]], "'z' is not a customer"),
        (ROUTING, [["depot", "a", "b"], ["c"]], "'depot' is not a customer"),
        (ROUTING, [[["a"]]], "['a'] is not a customer"),
        (ROUTING, [["a", "b"], [], ["c"]], "a route is empty"),
        (ROUTING, [["a"], ["b"], ["c"]], "3 routes, and the fleet is 2"),
        (ROUTING, [["a", "b", "c"]], "route 1 carries 3, above the capacity 2"),
        (ROUTING, [["b", "a"], ["c"]], "'a' is reached at 30, after its due time 10"),
        (ROUTING, [["a"], ["c", "b"]], "the arc from 'c' to 'b' is forbidden"),
        (ORIENTEERING, [["c"]], "'depot' is reached at 60, after its due time 45"),
        (ORIENTEERING, [["a"], ["b"]], "2 routes, and the fleet is 1"),
        (ORIENTEERING, [["a", "a"]], "'a' is visited twice"),
        (COVERING, [["b"]], "the mandatory facility 'a' is not visited"),
        (COVERING, [["a", "c"]], "no visited optional facility covers customer 0"),
        (COVERING, [["a", "b", "c"]], "route 1 has more than 2 stops"),
        (SHORT_COVERING, [["c"]], "route 1 is longer than 59"),
        (PARTITIONING, [[0]], "row 1 is covered 0 times"),
        (PARTITIONING, [[0], [2]], "row 0 is covered 2 times"),
        (PARTITIONING, [[-1]], "-1 is not the index of a column"),
        (PARTITIONING, [[2.0]], "2.0 is not the index of a column"),
    ],
)
def test_a_broken_rule_is_named(problem, routes, message):
    with pytest.raises(wb.CheckError, match=re.escape(message)):
        wb.check(problem, routes)


@pytest.mark.parametrize("problem", [ROUTING, ORIENTEERING, COVERING, PARTITIONING])
@pytest.mark.parametrize("error", [(1, 0), (0, -1), (0.001, 0), (0, np.nan)])
def test_a_false_cost_is_caught(problem, error):
    solution = wb.solve(problem).solutions[-1]
    assert wb.check(problem, solution)
    with pytest.raises(wb.CheckError, match="that is claimed"):
        wb.check(problem, replace(solution, costs=tuple(np.add(solution.costs, error))))


def test_a_front_is_checked_against_the_problem_given():
    with pytest.raises(wb.CheckError, match="above the capacity 1"):
        wb.check(wb.Routing(LINE, demand=1, capacity=1, ids=IDS), wb.solve(ROUTING))


def test_what_is_no_plan_is_refused():
    with pytest.raises(wb.CheckError, match="there is no plan to check: infeasible"):
        wb.check(ROUTING, wb.optimize(ROUTING, at_most=(1, None)))
    with pytest.raises(wb.InputError, match="a list of routes"):
        wb.check(ROUTING, [1, 2, 3])
    with pytest.raises(wb.InputError, match="problem first"):
        wb.check(wb.solve(ROUTING), ROUTING)


@given(strategies.routings(), st.data())
def test_the_verdict_on_a_random_plan_is_that_of_brute_force(problem, data):
    order = data.draw(st.permutations(range(1, problem.customers + 1)))
    parts = np.array_split(order, data.draw(st.integers(1, problem.customers)))
    routes = [part.tolist() for part in parts]
    costs = [brute_force.route_costs(problem, route) for route in routes]
    if None in costs or len(routes) > (problem.vehicles or np.inf):
        with pytest.raises(wb.CheckError):
            wb.check(problem, routes)
    else:
        assert wb.check(problem, wb.Solution(tuple(np.sum(costs, axis=0)), routes))
