"""PyVRP as a source of problems, and as a second opinion on our plans."""

import os

import numpy as np
import pytest

import workbench as wb

vrp = pytest.importorskip("pyvrp")
COUNT = int(os.environ.get("WORKBENCH_FLEETS", 240)) // 30


def problem_data(seed, clients=14, **changes):
    random = np.random.default_rng(seed)

    def sometimes(name, value):
        return {name: int(value)} if random.random() < 0.4 else {}

    points, has_prizes = random.integers(0, 60, (clients + 2, 2)), seed % 4 == 3
    distance = np.linalg.norm(points[:, None] - points, axis=2).round().astype(np.int64)
    roads = distance * random.integers(1, 3, distance.shape)
    opens = random.integers(0, 200, clients).tolist()
    stops = [
        vrp.Client(
            2 + k, random.integers(1, 9, 2).tolist(), service_duration=4, tw_early=opens[k],
            tw_late=opens[k] + 110, prize=int(random.integers(60)) * has_prizes,
            required=not has_prizes or k < 2,
        )
        for k in range(clients)
    ]  # fmt: skip
    kinds = [
        vrp.VehicleType(
            int(random.integers(2, 5)), random.integers(15, 40, 2).tolist(), k % 2,
            int(random.integers(2)), int(random.integers(100)), profile=int(k == 2),
            unit_distance_cost=int(random.integers(1, 4)), **sometimes("tw_early", 30),
            **sometimes("tw_late", 290), **sometimes("max_distance", random.integers(120, 200)),
            **sometimes("shift_duration", random.integers(120, 220)) | changes,
        )
        for k in range(3)
    ]  # fmt: skip
    depots = [vrp.Depot(0, 0, 400, service_duration=9), vrp.Depot(1, 20, 330)]
    places = [vrp.Location(*point) for point in points.tolist()]
    return vrp.ProblemData(places, stops, depots, kinds, [distance, roads], [distance, roads])


def value_of(solution, data):
    return vrp.CostEvaluator([0] * data.num_load_dimensions, 0, 0).cost(solution)


@pytest.mark.parametrize("seed", range(COUNT))
def test_it_finds_our_optimum_feasible_at_our_cost_and_cannot_beat_it(seed):
    data = problem_data(seed)
    problem = wb.load(data)
    has_prizes = isinstance(problem, wb.Orienteering)
    best = wb.optimize(problem, (1, has_prizes))
    theirs = vrp.solve(data, vrp.stop.MaxIterations(400), seed, False).best
    if best.costs is None:
        assert best.reason.startswith("infeasible") and not theirs.is_feasible()
        return
    names = [kind.name for kind in problem.fleet]
    routes = [
        vrp.Route(data, [stop - 2 for stop in route], names.index(name))
        for route, name in zip(best.routes, best.vehicles, strict=True)
    ]
    ours, prizes = vrp.Solution(data, routes), sum(each.prize for each in data.clients())
    assert best.optimal and ours.is_feasible() and value_of(ours, data) == best.value + prizes
    assert value_of(theirs, data) >= value_of(ours, data)


@pytest.mark.parametrize(
    "change",
    [
        {"unit_duration_cost": 1},
        {"start_late": 35},
        {"initial_load": [1, 0]},
        {"reload_depots": [0]},
        {"max_overtime": 5},
    ],
)
def test_what_we_do_not_model_is_refused_by_name(change):
    with pytest.raises(wb.InputError, match=f"type 0: the workbench does not model {min(change)}"):
        wb.load(problem_data(0, **change))


@pytest.mark.parametrize(
    ("fields", "what"), [({"pickup": [1, 0]}, "pickups together"), ({"release_time": 5}, "release")]
)
def test_the_same_of_a_client(fields, what):
    data = problem_data(0)
    clients = [
        vrp.Client(2, **{"delivery": [1, 1], "pickup": [0, 0]} | fields),
        *data.clients()[1:],
    ]
    with pytest.raises(wb.InputError, match=f"does not model {what}"):
        wb.load(data.replace(clients=clients))
