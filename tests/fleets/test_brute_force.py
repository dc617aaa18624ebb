"""Every method against brute force, with all the features of a fleet drawn together.

For a hunt after changing a solver: WORKBENCH_FLEETS=5000 pytest tests/fleets/test_brute_force.py
"""

import os

import numpy as np
import pytest

import workbench as wb
from tests.fleets import drawn
from tests.stopping import StopAfter, assert_honest
from workbench import analysis, models

COUNT = int(os.environ.get("WORKBENCH_FLEETS", 240))
UNAIDED = {"local_search": False}
WAYS = [
    {},
    UNAIDED,
    UNAIDED | {"branching": "always", "ng_size": 2},
    UNAIDED | {"cuts": "always", "ng_size": 1},
    UNAIDED | {"labeling": "two-way", "integer_master": "mip"},
    {"method": "isem"},
]


@pytest.mark.parametrize("way", range(len(WAYS)))
def test_fronts(way):
    for seed in range(way, COUNT, len(WAYS)):
        problem = drawn.drawn(seed)
        front = wb.solve(problem, **WAYS[way])
        assert front.complete and wb.check(problem, front), seed
        assert front.points.tolist() == drawn.front(problem), seed
        assert len(front) or front.reason.startswith("infeasible: "), seed


@pytest.mark.parametrize("seed", [1700, 3243, 3782, 4586])
def test_cycles_that_pass_a_limit_which_no_route_can_reach(seed):
    problem = drawn.drawn(seed)
    front = wb.solve(problem, time_limit=60, **WAYS[seed % len(WAYS)])
    assert front.complete and front.points.tolist() == drawn.front(problem)


@pytest.mark.parametrize("method", ["m1", "sem", "m3", "m4"])
@pytest.mark.parametrize("second", ["matrix", "lateness", "profit"])
def test_the_thesis_methods_on_sums(method, second):
    for seed in range(3):
        problem = drawn.drawn(10_000 + seed, second)
        assert wb.solve(problem, method).points.tolist() == drawn.front(problem)


@pytest.mark.parametrize("formulation", ["two-index", "commodity-flow"])
def test_the_compact_method(formulation):
    for seed, second in enumerate(2 * ["matrix", "profit", "longest route", "longest shift"]):
        problem = drawn.drawn(11_000 + seed, second, most=5)
        front = wb.solve(problem, "compact", formulation=formulation)
        assert front.points.tolist() == drawn.front(problem) and wb.check(problem, front)


@pytest.mark.parametrize("formulation", ["two-index", "commodity-flow"])
def test_the_compact_model_holds_every_limit(formulation):
    import pyomo.environ as pyo

    solved = 0
    for seed, second in enumerate(COUNT // 60 * ["matrix", "lateness", "longest shift"]):
        problem = drawn.drawn(12_000 + seed, second, most=4)
        for cost, other in drawn.front(problem)[-1:]:
            model = models.compact_model(problem, formulation, at_most=(None, other))
            pyo.SolverFactory("highs").solve(model, options={"mip_rel_gap": 0})
            assert pyo.value(model.cost[1]) == pytest.approx(cost, abs=1e-3), seed
            solved += wb.check(problem, models.routes_of(model))
    assert solved > 4


def test_optima_within_a_cap_and_their_relaxations():
    for seed in range(13_000, 13_000 + COUNT // 8):
        problem = drawn.drawn(seed)
        side = "at_least" if isinstance(problem, wb.Orienteering) else "at_most"
        for cost, other in drawn.front(problem)[1::2]:
            best = wb.optimize(problem, **{side: (None, other)})
            assert best.optimal and best.value == cost and wb.check(problem, best), seed
            lp = wb.relax(problem, **{side: (None, other)})
            assert lp.value <= cost + 1e-6, seed


@pytest.mark.parametrize("second", drawn.SECONDS[:5])
def test_the_local_search_alone_finds_nearly_every_point(second):
    found = wanted = 0
    for seed in range(14_000, 14_008):
        problem = drawn.drawn(seed, second)
        front, true = wb.solve(problem, "heuristic", iterations=4000), drawn.front(problem)
        assert wb.check(problem, front)
        found, wanted = found + sum(p in true for p in front.points.tolist()), wanted + len(true)
    assert found >= 0.85 * wanted > 0


@pytest.mark.parametrize("second", drawn.SECONDS[:5])
def test_a_stopped_run_is_honest_and_resumes_from_its_file(second, tmp_path):
    problems = (drawn.drawn(seed, second) for seed in range(15_000, 15_100))
    problem = next(each for each in problems if len(drawn.front(each)) > 2)
    true = drawn.front(problem)
    for checks in (3, 20, 60):
        part = wb.solve(problem, stop=StopAfter(checks), local_search=False)
        assert_honest(part, np.array(true))
        part.save(tmp_path / "part.json")
        opened = wb.load_front(tmp_path / "part.json")
        assert opened.problem.fleet == problem.fleet
        assert [p.vehicles for p in opened.solutions] == [p.vehicles for p in part.solutions]
        assert wb.solve(problem, resume=opened).points.tolist() == true


@pytest.mark.parametrize("second", drawn.SECONDS[:4])
def test_the_lower_bound_set_lies_below_the_front(second):
    problems = (drawn.drawn(seed, second) for seed in range(15_000, 15_100))
    problem = next(each for each in problems if len(drawn.front(each)) > 2)
    vertices = analysis.lower_bound_set(problem).points
    assert (vertices.min(axis=0) <= np.min(drawn.front(problem), axis=0) + 1e-6).all()


@pytest.mark.parametrize("second", ["co2", "shift", "lateness"])
def test_larger_days_agree_whichever_way_they_are_priced_and_split(second):
    problem = wb.load(f"slots-11-5-{second}-1")
    first, other = (
        wb.solve(problem, local_search=way == "two-way", labeling=way, branching=branching)
        for way, branching in (("one-way", "never"), ("two-way", "auto"))
    )
    assert first.complete and len(first) > 2 and first.points.tolist() == other.points.tolist()


def test_threads():
    for seed in range(16_000, 16_008):
        problem = drawn.drawn(seed)
        true = drawn.front(problem)
        assert wb.solve(problem, threads=2).points.tolist() == true
        best = wb.optimize(problem, threads=2, branching="always", local_search=False)
        assert best.value == (true[0][0] if true else None)
