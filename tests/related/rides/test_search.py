"""The searches, against brute force, a MILP and published optima."""

import math
from itertools import combinations, pairwise

import highspy
import numpy as np
import pytest

import workbench as wb
from tests.related.rides.days import orders, street, true_front
from tests.stopping import StopAfter
from workbench.colgen.bound import Goal
from workbench.experiments.related.rides import undominated_area
from workbench.related import DialARide
from workbench.related.rides import evolution, front, neighbourhoods
from workbench.related.rides.construction import levels_of
from workbench.related.rides.data import RideOptions
from workbench.related.rides.engine import Engine
from workbench.related.rides.search import Search

RUNNING = np.zeros(1, np.uint8)
EFFORT = {"annealing": 4000, "els": 15, "nsga2": 8}


def tiny(seed):
    policy = ("H1", "H2")[seed % 2]
    return DialARide.generate(4, seed=seed, vehicles=2, spread=0.4, policy=policy)


@pytest.mark.parametrize("seed", range(4))
def test_tiny_instances_match_brute_force(seed):
    problem = tiny(seed)
    truth = true_front(problem)
    middle = truth[len(truth) // 2]
    for method in ("annealing", "els"):
        effort = {"method": method, "iterations": EFFORT[method]}
        assert list(wb.optimize(problem, **effort).costs) == truth[0]
        assert list(wb.optimize(problem, (0, 1), **effort).costs) == truth[-1]
    effort = {"iterations": EFFORT["annealing"]}
    assert list(wb.optimize(problem, at_least=(None, middle[1]), **effort).costs) == middle
    assert list(wb.optimize(problem, (0, 1), at_most=(middle[0], None), **effort).costs) == middle
    best = min(truth, key=lambda point: point[0] - 50 * point[1])
    assert list(wb.optimize(problem, (1, 50), **effort).costs) == best
    assert wb.solve(problem, iterations=20_000).points.tolist() == truth


def milp_routes(problem):
    """A two-index model. A stop carries its route's first pickup, which ties a ride's ends.

    Its arcs are those of the feasible routes of two requests.
    It leaves out the longest duration, so it is optimal if its plan passes the checker.
    """
    nodes, count = problem._nodes, problem.requests
    stops, home = range(1, 2 * count + 1), 2 * count + 1
    lag = nodes.service[:, None] + nodes.travel
    arcs = [(0, i) for i in stops[:count]] + [(i, home) for i in stops[count:]]
    engine, pairs = Engine(problem), combinations(stops[:count], 2)
    possible = [order for pair in pairs for order in orders(problem, pair) if engine.assess(order)]
    arcs += sorted({arc for order in possible for arc in pairwise(order)})
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("mip_rel_gap", 0)
    used = {arc: model.addBinary(obj=nodes.travel[arc]) for arc in arcs}
    start = [model.addVariable(*window) for window in zip(nodes.early, nodes.late, strict=True)]
    seats = problem.capacity
    load = [model.addVariable(max(q, 0), seats + min(q, 0)) for q in nodes.change]
    first = [model.addVariable(0, count) for _ in range(count + 1)]
    first += first[1:]
    for stop in stops:
        for side in (0, 1):
            model.addConstr(sum(x for arc, x in used.items() if arc[side] == stop) == 1)
    model.addConstr(sum(used[0, i] for i in stops[:count]) <= problem.vehicles)
    for i in stops[:count]:
        model.addConstr(start[i + count] - start[i] >= lag[i, i + count])
        model.addConstr(start[i + count] - start[i] <= nodes.span[i])
    for (i, j), x in used.items():
        overlap = max(nodes.late[i] + lag[i, j] - nodes.early[j], 0)
        model.addConstr(start[j] >= start[i] + lag[i, j] - overlap * (1 - x))
        if j != home:
            model.addConstr(load[j] >= load[i] + nodes.change[j] - seats * (1 - x))
            for sign in (1, -1):
                model.addConstr(sign * (first[j] - (first[i] if i else j)) + count * x <= count)
    model.run()
    assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    chosen = [arc for arc, x in used.items() if model.val(x) > 0.5]
    routes, after = [[j] for i, j in chosen if i == 0], dict(chosen)
    for route in routes:
        while after[route[-1]] != home:
            route.append(after[route[-1]])
    return routes


@pytest.mark.parametrize(("name", "optimum"), [("a2-16", 294.25), ("b2-16", 309.41)])
def test_both_searches_and_a_milp_reach_the_published_optimum(data_folder, name, optimum):
    problem = wb.load(f"darp/{name}")
    assert round(problem._recompute(milp_routes(problem))[0], 2) == optimum
    for method in ("annealing", "els"):
        best = wb.optimize(problem, method=method, iterations=EFFORT[method])
        assert (round(best.costs[0], 2), best.optimal, best.bound) == (optimum, False, None)
        assert wb.check(problem, best)


@pytest.mark.parametrize("method", ["annealing", "nsga2"])
def test_a_front_is_checked_undominated_and_never_complete(method, tmp_path):
    problem = DialARide.generate(16, seed=2, vehicles=3, spread=0.2, policy="H3")
    found = wb.solve(problem, method=method, iterations=EFFORT[method])
    assert len(found) > 2 and (np.diff(found.points, axis=0) > 0).all()
    assert wb.check(problem, found) and not found.complete and not found.proven.any()
    found.save(tmp_path / "front.json")
    saved = wb.load_front(tmp_path / "front.json")
    assert saved.points.tolist() == found.points.tolist() and saved.problem.policy == "H3"
    resumed = wb.solve(problem, resume=saved, method=method, iterations=1, seed=1)
    assert undominated_area(resumed.points) <= undominated_area(found.points)


@pytest.mark.parametrize("method", ["annealing", "els"])
def test_the_seed_decides_the_plan(method):
    problem, effort = DialARide.generate(40), 200 if method == "annealing" else 1
    plans = [wb.optimize(problem, method=method, iterations=effort, seed=s) for s in (1, 1, 2)]
    assert plans[0].routes == plans[1].routes != plans[2].routes


@pytest.mark.parametrize("task", [wb.optimize, wb.solve])
def test_a_stopped_search_keeps_what_it_has(task):
    problem = DialARide.generate(16, vehicles=4)
    result = task(problem, stop=StopAfter(20), iterations=10**12)
    assert result.reason == "stopped on request" and wb.check(problem, result)


@pytest.mark.parametrize(
    ("task", "method", "stages"),
    [
        (wb.optimize, "annealing", ["annealing"]),
        (wb.optimize, "els", ["els"]),
        (wb.solve, "annealing", ["annealing", "nsga2"]),
        (wb.solve, "nsga2", ["construction", "nsga2"]),
    ],
)
def test_the_trace_has_each_stage(task, method, stages):
    trace = task(tiny(0), method=method, iterations=EFFORT[method]).trace
    assert trace.technique[trace.step == "search"].tolist() == ["construction", *stages]


@pytest.mark.parametrize("neighbourhood", range(6))
def test_each_neighbourhood_improves_and_stays_feasible(neighbourhood):
    problem = DialARide.generate(24, vehicles=6)
    engine, gain = Engine(problem), 0
    for _ in range(3):
        assert engine.construct(RUNNING)
        costs = [float(engine.space["cost"])]
        for _ in range(300):
            neighbourhoods.explore(engine.space, engine.routes, neighbourhood)
            costs.append(float(engine.space["cost"]))
        assert all(after <= before for before, after in pairwise(costs))
        gain += costs[0] - costs[-1]
    assert gain > 0
    assert problem._recompute(engine.plan(engine.tour()).routes)[0] == pytest.approx(costs[-1])


@pytest.mark.parametrize("learning", [True, False])
def test_the_chances_of_the_neighbourhoods_are_learnt(learning):
    problem = DialARide.generate(16)
    options = RideOptions(method="els", iterations=10, learning=learning)
    search = Search(problem, problem._record(), options)
    search.optimize(Goal((1, 0)))
    chances = search.space["chance"]
    if learning:
        assert 0.05 <= chances.min() < chances.max() == pytest.approx(0.95)
    else:
        assert (chances == 0.25).all()


def test_a_plan_is_a_clone_the_third_time():
    engine = Engine(street())
    for routes in ([[1, 2, 3, 4]], [[1, 2, 4, 3]]):  # of equal distance
        engine.restore(engine.tour_of(routes))
        news = [evolution.is_new(engine.space, engine.routes) for _ in range(4)]
        assert news == [True, True, False, False]


def test_the_precedence_graph_follows_the_windows():
    late_first = Engine(street(ready=[0, 50, 0, 0, 0], due=[99, 99, 10, 99, 99]))
    assert late_first.levels.tolist() == [1, 0]
    assert Engine(street()).levels.tolist() == [0, 0]


def test_a_cycle_of_precedences_loses_its_arcs():
    precedes = np.zeros((5, 5), bool)
    precedes[[0, 1, 2, 3, 3], [1, 2, 3, 1, 4]] = True
    assert levels_of(precedes).tolist() == [0, 1, 1, 1, 2]


def test_survivors_go_by_rank_and_then_by_room():
    points = np.array([[1, 0.9], [2, 0.8], [2.1, 0.7], [9, 0], [9, 0.9], [1, 0.9]])
    assert sorted(front.survivors(points, 3)) == [0, 2, 3]
    assert sorted(front.survivors(points, 9)) == [0, 1, 2, 3, 4]
    zones = front.zones_of(points[:4], np.zeros(4, int))
    assert zones[:, 2:].tolist() == [[2, math.inf], [2.1, 0.9], [9, 0.8], [math.inf, 0.7]]


def test_the_area_of_two_points_is_the_published_threshold():
    points = np.array([[190.02, 0.748], [200.48, 1]])
    assert undominated_area(points) == pytest.approx(192.66, abs=0.005)


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"passengers": [1, 5], "capacity": 4}, "it has 5 passengers, and a vehicle seats 4"),
        ({"max_ride": [2, 1]}, "the direct ride takes 2, and max_ride is 1"),
        ({"due": [99, 99, 1, 99, 99]}, "its pickup cannot start before 2, and is due by 1"),
        ({"due": [99, 99, 99, 99, 3]}, "its delivery cannot start before 4, and is due by 3"),
        ({"due": [99, 99, 5, 99, 99], "ready": [0, 0, 0, 0, 20], "max_ride": 9}, "its windows f"),
        ({"return_window": (0, 7)}, "the vehicle cannot be back before 8, and is due by 7"),
        ({"max_duration": 7}, "its route would last 8, and max_duration is 7"),
    ],
)
def test_a_request_that_cannot_be_served_is_named(changes, why):
    for task in (wb.optimize, wb.solve):
        assert task(street(**changes)).reason.startswith(
            f"infeasible: request 2 cannot be served: {why}"
        )


def test_too_small_a_fleet_is_proved_or_only_reported():
    apart = wb.optimize(street(vehicles=1, due=[99, 1, 2, 3, 5], service=[0, 0, 1, 0, 0]))
    assert apart.reason.startswith("infeasible: no two of the requests 1, 2 can share a vehicle")
    crowded = wb.optimize(street(vehicles=1, due=[99, 1, 2, 3, 4], capacity=1), iterations=100)
    assert crowded.costs is None and not crowded.optimal
    assert "no room for request" in crowded.reason and "not a proof" in crowded.reason


def test_a_method_for_the_other_task_is_refused():
    with pytest.raises(wb.InputError, match="nsga2 finds a front"):
        wb.optimize(street(), method="nsga2")
    with pytest.raises(wb.InputError, match="els finds one plan"):
        wb.solve(street(), method="els")


@pytest.mark.parametrize("places", [[(0, 0), (3, 0), (3, 4)], [(0, 0)] * 5])
def test_one_request_or_one_place(places):
    problem = DialARide(places)
    assert wb.solve(problem, iterations=500).points.tolist() == [[12 * (len(places) == 3), 1]]
