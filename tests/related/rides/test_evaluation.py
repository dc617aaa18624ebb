"""The linear-time evaluation against the checker's LP, and insertion against every place."""

import math
from collections import Counter
from itertools import combinations_with_replacement

import numpy as np
import pytest

import workbench as wb
from tests.related.rides.days import street
from workbench.related import DialARide
from workbench.related.rides import checker
from workbench.related.rides.engine import Engine
from workbench.related.rides.insertion import insert


@pytest.fixture
def example():
    """The thesis's route, whose arcs take 1, 2, 3, 2 and 1."""
    height = math.sqrt(3.75)
    places = [(0, 0), (1, 0), (1.5, height), (-1.5, height), (-1, 0)]
    return DialARide(
        places, ready=[0, 1, 15, 26, 36], due=[100, 29, 30, 36, 50], max_ride=[5, 6],
        max_duration=12,
    )  # fmt: skip


@pytest.mark.parametrize(
    ("timing", "times"),
    [
        ("earliest", [25, 28, 30, 33, 36, 37]),
        ("latest", [27, 28, 30, 33, 36, 39]),
        ("shortest", [27, 28, 30, 33, 36, 37]),
    ],
)
def test_the_schedules_of_the_example(example, timing, times):
    assert example.schedule([1, 2, 3, 4], timing) == pytest.approx(times)


def perturbed(route, count, random):
    """Some of the route's requests, with a stop or two moved a little."""
    kept = [stop for stop in route if stop <= count and random.random() < 0.7]
    stops = [stop for stop in route if stop in kept or stop - count in kept]
    for _ in range(random.integers(3) if stops else 0):
        at = random.integers(len(stops))
        stops.insert(max(at + random.integers(-2, 3), 0), stops.pop(at))
    is_ordered = all(stops.index(stop) < stops.index(stop + count) for stop in kept)
    return stops if is_ordered else []


def test_the_evaluation_agrees_with_the_lp_on_thousands_of_routes():
    random, verdicts = np.random.default_rng(0), Counter()
    base = DialARide.generate(16, seed=1, capacity=2, max_ride=35, max_duration=200, vehicles=4)
    routes = wb.optimize(base, iterations=500).routes
    for changes in (
        {},
        {"policy": "H2", "max_duration": 150},
        {"policy": "H3", "ride_variance": "exact", "spread": 0.3},
        {"spread": 0, "max_ride": 30, "return_window": (150, 300)},
    ):
        problem, seen = base.replace(**changes), set()
        engine = Engine(problem)
        engine.set(robust=True)
        while len(seen) < 500:
            seen |= {tuple(perturbed(route, 16, random)) for route in routes} - {()}
        for stops in sorted(seen):
            ours = engine.assess(stops)
            try:
                level = checker.robustness_of(problem, stops)
            except wb.CheckError as error:
                assert ours is None, stops
                verdicts[str(error).split()[-1]] += 1
            else:
                assert math.exp(-ours["risk"]) == pytest.approx(level, abs=1e-9), stops
                verdicts["safe" if level == 1 else "risky"] += 1
    kinds = "safe", "risky", "seats", "windows", "max_ride", "max_duration"
    assert min(verdicts[kind] for kind in kinds) >= 20, verdicts


@pytest.mark.parametrize("seed", range(4))
def test_insertion_finds_the_cheapest_feasible_place(seed):
    problem = DialARide.generate(20, seed=seed, capacity=2 + seed, max_ride=35 + 10 * seed)
    routes, engine = wb.optimize(problem, iterations=200).routes, Engine(problem)
    assert engine.openers.any()  # the precedence graph now narrows the search
    for route in routes:
        for request in range(1, 21):
            rest = [stop for stop in route if stop not in (request, request + 20)]
            costs = []
            for a, b in combinations_with_replacement(range(len(rest) + 1), 2):
                trial = engine.assess([*rest[:a], request, *rest[a:b], request + 20, *rest[b:]])
                costs += [] if trial is None else [float(trial["cost"])]
            engine.restore(engine.tour_of([rest]))
            assert insert(engine.space, engine.routes, request, 0, 1, math.inf, 0.0) == bool(costs)
            assert not costs or engine.space["cost"] == pytest.approx(min(costs))


@pytest.mark.parametrize(
    ("changes", "routes", "message"),
    [
        ({}, [[1, 3]], "request 2 is not served"),
        ({}, [[3, 1, 2, 4]], "request 1 is delivered before it is picked up"),
        ({}, [[1, 2, 4], [3]], "request 1 has only one of its stops on a route"),
        ({}, [[1, 2, 3, 4, 4]], "stop 4 is visited 2 times"),
        ({}, [[0, 1, 2, 3, 4]], "there is no stop 0"),
        ({"vehicles": 1}, [[1, 3], [2, 4]], "there are 2 routes for 1 vehicle$"),
        ({}, [[1, 2, 3, 4], []], "a route is empty"),
        ({"capacity": 1}, [[1, 2, 3, 4]], "2 passengers leave stop 2 on 1 seat$"),
        ({"due": [99, 99, 3, 99, 99]}, [[1, 3, 2, 4]], "meets the time windows"),
        ({"max_ride": 3}, [[1, 2, 4, 3]], "meets max_ride"),
        ({"max_duration": 9}, [[1, 3, 2, 4]], "meets max_duration"),
    ],
)
def test_the_checker_names_the_broken_rule(changes, routes, message):
    with pytest.raises(wb.CheckError, match=message):
        wb.check(street(**changes), routes)


def test_an_infeasible_route_has_no_schedule():
    with pytest.raises(wb.CheckError, match="meets max_ride"):
        street(max_ride=3).schedule([1, 2, 4, 3])
    with pytest.raises(wb.CheckError, match="a route is empty"):
        street().schedule([])
