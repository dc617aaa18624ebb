"""The method against enumeration, the compact model and published optima."""

import math
from itertools import permutations

import numpy as np
import pyomo.environ as pyo
import pytest

import workbench as wb
from tests.licences import skip_if_unlicensed
from tests.related.depots.cases import blocks_of, tangle, town, true_front
from tests.stopping import StopAfter, assert_honest
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Prices
from workbench.experiments.related.depots import BASELINE, effort
from workbench.experiments.rivals import compact
from workbench.models import compact_model
from workbench.related import DepotScheduling
from workbench.related.depots.flows import _assignment

SWITCHES = [
    {},
    BASELINE,
    BASELINE | {"dive": "depots"},
    BASELINE | {"aggregation": True},
    {"dive": "depots", "elimination": False},
    {"dive": "none", "aggregation": True},
    {"columns": "arcs"},
    {"columns": "arcs", "dive": "depots", "aggregation": True},
]
each_switch = pytest.mark.parametrize("options", SWITCHES, ids=str)


def compact_lp(problem, **goal):
    model = compact_model(problem, **goal)
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    pyo.SolverFactory("highs").solve(model)
    return pyo.value(next(model.component_data_objects(pyo.Objective, active=True)))


@pytest.fixture(scope="module")
def gapped():
    """Problems whose LP is below their optimum, with both values from the compact model."""
    problems = [tangle(seed, 24, 4, 1000, sparse=False) for seed in (6, 9, 15)]
    problems += [DepotScheduling.generate(50, 4, seed=seed) for seed in (12, 15)]
    found = [(problem, compact_lp(problem), compact(problem)) for problem in problems]
    assert all(mip.optimal and wb.check(problem, mip) for problem, _, mip in found)
    assert all(lp < mip.value - 1 for _, lp, mip in found)
    return [(problem, lp, mip.value) for problem, lp, mip in found]


@pytest.mark.parametrize("seed", range(48))
def test_fronts_and_optima_equal_those_of_enumeration(seed):
    problem, options = tangle(seed), SWITCHES[seed % len(SWITCHES)]
    truth, front = true_front(problem), wb.solve(problem, **options)
    assert front.complete and front.points.tolist() == truth and wb.check(problem, front)
    best = wb.optimize(problem, **options)
    if not truth:
        assert best.costs is None and best.reason.startswith("infeasible")
        return
    assert best.optimal and wb.check(problem, best)
    assert best.value == min(cost + problem.vehicle_cost * used for cost, used in truth)
    for cost, used in truth:
        assert wb.optimize(problem, (0, 1), (cost, None), **options).value == used
    assert wb.optimize(problem, at_most=(truth[0][0] - 1, None)).reason.startswith("infeasible")


@each_switch
def test_the_optimum_is_that_of_the_compact_mip(gapped, options):
    for problem, lp, optimum in gapped:
        best = wb.optimize(problem, **options)
        assert (best.value, best.optimal) == (optimum, True) and wb.check(problem, best)
        steps = best.trace.fillna({"technique": ""}).drop_duplicates(["step", "technique"])
        bounds = steps[steps.step != "point"].set_index(["step", "technique"]).lb
        merged, root = bounds["upper_bound", "merged"], bounds["bound", ""]
        scale = 1 + problem.vehicle_cost  # the trace's weights add up to 1
        assert merged * scale <= lp + 1e-3 and root * scale == pytest.approx(lp, abs=0.01)


@pytest.mark.parametrize("options", SWITCHES[:2] + SWITCHES[3:4], ids=str)
def test_the_relaxation_is_the_compact_lp(gapped, options):
    for problem, lp, _ in gapped:
        relaxed = wb.relax(problem, **options)
        assert relaxed.value == pytest.approx(lp, abs=1e-3)
        assert relaxed.history.bound.max() <= lp + 1e-3
        for trip in problem.ids[len(problem.fleet) :]:
            assert relaxed.amounts @ [trip in route for route in relaxed.routes] == pytest.approx(1)


def test_the_relaxation_keeps_a_limit_on_the_fleet(gapped):
    problem, goal = gapped[0][0], {"weights": (1, 0), "at_most": (None, 4)}
    assert wb.relax(problem, **goal).value == pytest.approx(compact_lp(problem, **goal))
    assert wb.relax(town(), at_most=(None, 1)).value == math.inf


@pytest.mark.parametrize("dive", ["connections", "depots"])
def test_a_dive_is_optimal_only_if_it_meets_the_bound(gapped, dive):
    for problem, lp, optimum in gapped:
        found = wb.optimize(problem, method="dive", dive=dive)
        assert wb.check(problem, found) and found.bound <= optimum <= found.value
        assert found.optimal == (found.value < lp + 1 - 1e-3) != ("dive" in found.reason)


def test_one_depot_needs_no_lp():
    problem = DepotScheduling.generate(40, 1)
    best = wb.optimize(problem)
    assert best.optimal and best.value == pytest.approx(compact_lp(problem))
    assert "bound" not in set(best.trace.step)


def test_an_arcs_reduced_cost_is_that_of_the_best_block_through_it():
    problem = tangle(1, sparse=False)
    network, depots = problem._network(), len(problem.fleet)
    duals = np.random.default_rng(0).normal(10, 10, network.home + depots)
    of_node = dict(zip([*network.order.tolist(), *range(depots)], duals, strict=True))
    rank, least = {node: at for at, node in enumerate(network.order.tolist())}, {}
    for depot, trips, cost in blocks_of(problem):
        reduced = cost + 7 - sum(of_node[node] for node in (depot, *trips))
        path = [network.home, *sorted(rank[node] for node in trips), network.home]
        for arc in zip([depot] * len(path), path, path[1:], strict=False):
            least[arc] = min(least.get(arc, math.inf), reduced)
    expected = [least[arc] for arc in zip(network.depot, network.tail, network.head, strict=True)]
    assert network.reduced_costs(Prices((1.0, 7.0), duals)) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(20))
def test_an_assignment_is_the_cheapest_and_its_duals_prove_it(seed):
    random = np.random.default_rng(seed)
    costs = np.where(random.random((4, 5)) < 0.5, np.inf, random.integers(0, 5, (4, 5)))
    least = min(costs[range(4), each].sum() for each in permutations(range(5), 4))
    if (found := _assignment(costs, Deadline())) is None:
        assert least == math.inf
        return
    columns, of_rows, of_columns = found
    assert costs[range(4), columns].sum() == least == of_rows.sum() + of_columns.sum()
    assert (costs >= of_rows[:, None] + of_columns).all()


@pytest.mark.parametrize("looks", [1, 3, 10, 30, 100, 200])
def test_a_stopped_run_claims_only_what_is_true(gapped, looks):
    problem, _, optimum = gapped[0]
    best = wb.optimize(problem, stop=StopAfter(looks))
    assert best.bound <= optimum <= (best.value or math.inf)
    assert best.value == optimum if best.optimal else "stopped" in best.reason
    small = tangle(3, sparse=False)
    front = wb.solve(small, stop=StopAfter(looks))
    assert_honest(front, true_front(small))
    assert wb.solve(small, resume=front).points.tolist() == true_front(small)


def test_gurobi_agrees(gapped):
    skip_if_unlicensed("gurobi")
    problem, _, optimum = gapped[0]
    best = wb.optimize(problem, solver="gurobi")
    assert (best.value, best.optimal) == (optimum, True)


def test_decimal_costs_are_exact():
    whole = tangle(3, sparse=False)
    problem = DepotScheduling.from_matrix(whole.costs / 100, whole.fleet)
    front = wb.solve(problem)
    assert front.points.tolist() == [[cost / 100, used] for cost, used in true_front(whole)]
    assert wb.check(problem, front)


@pytest.mark.parametrize(
    ("name", "optimum"), [("n50m2s0", 214727), ("n100m3s0", 347977), ("n150m4s0", 427425)]
)
def test_published_optima(data_folder, name, optimum):
    problem = wb.load(f"mdvsp/{name}")
    best = wb.optimize(problem)
    assert (best.value, best.optimal) == (optimum, True) and wb.check(problem, best)
    assert best.value == best.costs[0] + 10_000 * len(best.routes)


def test_the_effort_of_a_run(gapped):
    problem = gapped[-1][0]
    cut, whole = (effort(wb.optimize(problem, **BASELINE, elimination=e)) for e in (True, False))
    assert 50 < cut["removed_pct"] < 100 and math.isnan(whole["removed_pct"])
    assert cut["nodes"] > 0 and cut["dive_lps"] > 0
