"""The Pyomo models that users take out, against brute force and the solver's own values."""

import math
import re
import runpy
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import workbench as wb
from tests import brute_force, strategies
from workbench.core.files import shipped
from workbench.models import compact_model, lp_bound, master_model, pool_within, routes_of

# These models are in the user's units, so they are only as exact as the solver's tolerances.
MODEST = [kind for kind in strategies.KINDS if kind != "million"]
small = st.sampled_from([5, 4, 3, 2, 1])
on_arcs = st.one_of(
    strategies.routings(small, MODEST),
    strategies.orienteerings(small, MODEST),
    strategies.coverings(small, MODEST),
)


def optimum(model):
    results = pyo.SolverFactory("highs").solve(model, options={"mip_rel_gap": 0})
    assert pyo.check_optimal_termination(results)
    return pyo.value(next(model.component_data_objects(pyo.Objective, active=True)))


def limit_of(problem, second):
    return {"at_least" if problem.objectives[1].maximise else "at_most": (None, second)}


@pytest.fixture(scope="module")
def routing():
    return wb.load("R101_C1_7")


@pytest.fixture(scope="module")
def routes(routing):
    return [list(route) for route in brute_force.feasible_routes(routing)]


@settings(max_examples=40)
@given(on_arcs, st.sampled_from(["two-index", "commodity-flow", "master"]), st.integers(0, 99))
def test_the_epsilon_form_reaches_any_point_of_the_front(problem, formulation, pick):
    points, routes = brute_force.front(problem), list(brute_force.feasible_routes(problem))
    assume(points and routes)
    point = points[pick % len(points)]
    limit = limit_of(problem, point[1])
    if formulation == "master":
        model = master_model(problem, routes, **limit)
    else:
        model = compact_model(problem, formulation, **limit)
    assert lp_bound(model) <= point[0] + 1e-6
    assert optimum(model) == pytest.approx(point[0], abs=1e-3)
    assert list(problem._recompute(routes_of(model))) == point


def test_the_four_forms(routing, routes):
    points = np.array(brute_force.front(routing))
    both = master_model(routing, routes, weights=None)
    assert optimum(both) == pytest.approx(points[0, 0])
    both.objective[1].deactivate()
    both.objective[2].activate()
    assert optimum(both) == pytest.approx(points[-1, 1])

    assert optimum(master_model(routing, routes, (1, 3))) == pytest.approx(min(points @ (1, 3)))
    boxed = master_model(routing, routes, (1, 3), at_most=(points[2, 0], points[1, 1]))
    assert optimum(boxed) == pytest.approx(min(points[1:3] @ (1, 3)))

    capped = master_model(routing, routes, at_most=(None, points[0, 1]))
    for first, second in points.tolist():
        capped.epsilon[2] = second
        assert optimum(capped) == pytest.approx(first)


def test_a_changed_model_is_solved_as_changed(routing, routes):
    model = master_model(routing, routes)
    before = optimum(model)
    together = set(max(routes_of(model), key=len)[:2])
    shared = [r for r in model.COLUMNS if together <= set(model.route[r])]
    model.apart = pyo.Constraint(expr=sum(model.x[r] for r in shared) == 0)
    assert optimum(model) >= before
    assert not any(together <= set(route) for route in routes_of(model))


def test_the_relaxed_master_has_the_value_and_duals_of_relax(routing):
    cap = brute_force.front(routing)[1][1]
    relaxed = wb.relax(routing, at_most=(None, cap))
    model = master_model(routing, relaxed.columns, at_most=(None, cap), relaxed=True)
    assert optimum(model) == pytest.approx(relaxed.value)
    priced = sum(model.dual[row] for row in model.cover.values())
    priced += routing.vehicles * model.dual[model.fleet] + cap * model.dual[model.limit[2]]
    assert priced == pytest.approx(relaxed.value)


@pytest.mark.parametrize(
    ("name", "aim"),
    [
        ("RC201_C1_10", {"weights": (1, 2.5)}),
        ("R101.10", {}),
        ("r101_2_15", {"at_least": (None, 60)}),
        ("r101_1_15", {"weights": (0, 1)}),
        ("r101_2_15", {"weights": (1, 4)}),
        ("A1-1-25-75-4", {"at_most": (None, 1100)}),
    ],
)
def test_the_pool_within_the_gap_holds_the_optimum(name, aim, request):
    if name.startswith("A1"):
        request.getfixturevalue("data_folder")
    problem = wb.load(name)
    relaxed, best = wb.relax(problem, **aim), wb.optimize(problem, **aim)
    pool = pool_within(problem, relaxed, abs(best.value - relaxed.value))
    assert optimum(master_model(problem, pool, **aim)) == pytest.approx(best.value)


def test_the_gap_is_in_the_users_units_even_if_all_duals_are_zero():
    problem = wb.Orienteering([[0, 0.4, 0.9], [0.4, 0, 0.9], [0.9, 0.9, 0]], [0, 1, 1])
    assert [column.route for column in pool_within(problem, wb.relax(problem), 1)] == [[1]]


def test_a_front_is_a_pool_for_every_kind_of_problem():
    packing = runpy.run_path(str(shipped("instances") / "examples/bin_packing.py"))["example"](7)
    listed = wb.Partitioning([(1, 5), (1, 5), (4, 2.5)], [[0], [1], [0, 1]])
    named = wb.Routing(np.arange(18).reshape(2, 3, 3), ids=["depot", "mill", "farm"])
    for problem in (packing, listed, named):
        front = wb.solve(problem)
        model = master_model(problem, front, (0, 1))
        assert optimum(model) == pytest.approx(front.points[-1, 1])
        assert {tuple(r) for r in routes_of(model)} <= {
            tuple(route) for solution in front.solutions for route in solution.routes
        }
    assert optimum(compact_model(listed, at_most=(None, 9.9))) == pytest.approx(4)


def test_commodity_flow_can_beat_two_index_and_the_master_beats_both():
    problem = wb.load("RC101_C1_12")
    bounds = [lp_bound(compact_model(problem, each)) for each in ("two-index", "commodity-flow")]
    assert bounds[0] < bounds[1] <= wb.relax(problem).value + 1e-6


def test_the_bound_of_an_infeasible_model_is_infinite(routing):
    assert lp_bound(compact_model(routing, at_most=(1, None))) == math.inf
    assert lp_bound(master_model(routing, [[1]])) == math.inf
    assert lp_bound(compact_model(wb.Routing([[0, np.inf], [1, 0]]))) == math.inf
    profit = compact_model(wb.load("r101_1_15"), weights=(0, 1), at_least=(None, 10**4))
    assert lp_bound(profit) == -math.inf


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: master_model(p, []), "pool is empty"),
        (lambda p: master_model(p, 3), "list of Columns or of routes"),
        (lambda p: master_model(p, [[1, 99]]), "99 is not a customer"),
        (lambda p: master_model(p, [[1, 2]]), "after its due time"),
        (lambda p: master_model(p, [wb.Column((1, 1), [0])]), "must list nodes from 1 to 7"),
        (lambda p: master_model(p, [wb.Column((1, 1), [9], [1])]), "from 0 to 6"),
        (lambda p: master_model(p, [wb.Column((0.5, 1), [0], [1])]), "two whole numbers"),
        (lambda p: master_model(p, [[1]], weights=(0, 0)), "not both zero"),
        (lambda p: compact_model(p, "three-index"), "unknown formulation"),
        (lambda p: compact_model("R101.25"), "workbench.load"),
        (lambda p: compact_model(p.decomposition()), "use master_model"),
        (
            lambda p: compact_model(wb.Covering([[0, 1], [1, 0]], [[1], [1]]), weights=None),
            "radius",
        ),
        (lambda p: routes_of(compact_model(p)), "solve it first"),
        (lambda p: pool_within(p, wb.relax(p), -1), "0 or more"),
        (lambda p: pool_within(p, wb.relax(wb.load("R101_C1_5")), 1), "another problem"),
    ],
)
def test_bad_input_is_named(routing, call, message):
    with pytest.raises(wb.InputError, match=message):
        call(routing)


@pytest.mark.slow
def test_the_examples_of_the_manual_run():
    text, names = (Path(__file__).parents[2] / "docs/models.md").read_text("utf-8"), {}
    for block in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(block, names)
    assert names["optimum"] == pytest.approx(436)
