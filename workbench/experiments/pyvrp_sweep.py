"""The front that a user of PyVRP would get: one search for each of a few weights."""

import time
from typing import Any

import numpy as np

from workbench.core.ledger import Ledger, Plan
from workbench.problems.routing.problem import Routing
from workbench.results.front import Front

_WEIGHTS = 11
_STEPS = 20  # into which an arc's weighted cost is rounded, for each step of the first cost


def pyvrp_sweep(problem: Routing, time_limit: float, seed: int = 0) -> Front:
    """Each weight gets an equal share of the time. Building the data is not timed."""
    import pyvrp as vrp

    costs, (demand, capacity) = problem._integer_costs, problem._loads
    times, ready, due = problem._clock()
    travel = np.where(np.eye(len(due)), 0, times)
    windows = [
        {"tw_early": a, "tw_late": b} for a, b in zip(ready.tolist(), due.tolist(), strict=True)
    ]
    clients = [vrp.Client(at, [int(demand[at])], **windows[at]) for at in range(1, len(due))]
    room = int(demand.sum() if problem.capacity is None else capacity)
    fleet = vrp.VehicleType(problem.vehicles or problem.customers, [room], **windows[0])
    sizes = costs.mean(axis=(1, 2))
    ledger, seconds = Ledger((0, 0), (0, 0)), 0.0
    for share in np.linspace(0, 1, _WEIGHTS):
        mixed = np.tensordot(_STEPS * sizes[0] * np.array([share, 1 - share]) / sizes, costs, 1)
        np.fill_diagonal(mixed, 0)
        places, matrix = [vrp.Location(0, 0)] * len(due), mixed.round().astype(np.int64)
        matrices: Any = [matrix], [travel]  # PyVRP's stubs mistype them
        data = vrp.ProblemData(places, clients, [vrp.Depot(0)], [fleet], *matrices)
        began = time.perf_counter()
        best = vrp.solve(data, vrp.stop.MaxRuntime(time_limit / _WEIGHTS), seed, False).best
        seconds += time.perf_counter() - began
        if best.is_feasible():
            routes = [[s.idx + 1 for s in route if s.is_client()] for route in best.routes()]
            first, second = (
                np.hstack([costs[:, [0, *r], [*r, 0]] for r in routes]).sum(axis=1).tolist()
            )
            ledger.offer(Plan((first, second), tuple(map(tuple, routes))))
    reason, settings = f"the time limit of {time_limit:g} s was reached", {"method": "heuristic"}
    return Front(
        problem, problem.objectives, ledger, reason=reason, seconds=seconds, settings=settings
    )
