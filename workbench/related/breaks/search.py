"""The two phases, one after the other."""

from collections.abc import Sequence

import numpy as np

from workbench.colgen.bound import Goal
from workbench.colgen.record import Record
from workbench.core.ledger import Plan
from workbench.related.breaks.data import Search, TimeDependentRoutingData
from workbench.related.breaks.grasp import Grasp, Route, concatenate
from workbench.related.breaks.network import NEVER
from workbench.related.breaks.relinking import Relinking
from workbench.related.breaks.roads import Roads, Waypoint
from workbench.related.breaks.split import best_shift

_DRIVING, _WORKING = Goal((1, 0)), Goal((0, 1))


def search(
    problem: TimeDependentRoutingData, record: Record, options: Search, wants_breaks: bool
) -> None:
    """If phase 2 is to run, phase 1 leaves it half of the time."""
    roads, rng, deadline = Roads(problem), np.random.default_rng(options.seed), record.deadline
    has_phase_2 = wants_breaks and options.breaks and not roads.is_steady
    spare = deadline.remaining / 2 if has_phase_2 and deadline.remaining < np.inf else 0
    resumed = [
        [tuple(problem._index[node] for node in problem._label(route)) for route in plan.routes]  # type: ignore[index]
        for plan in record.ledger.plans
    ]

    record.phase = "without breaks"
    with record.step("search", _WORKING, "grasp"):
        grasp = Grasp(
            roads, options, rng, deadline, lambda found: record.offer(plan_of(roads, found.routes))
        )
        for _ in range(options.starts):
            grasp.start(spare)
            if grasp.must_yield(spare):
                break
    if not has_phase_2 or not (grasp.elite or resumed):
        return

    record.phase = "with breaks"
    relinking = Relinking(roads, options, rng, record)
    with record.step("search", _DRIVING, "split"):
        for routes in (*(found.routes for found in grasp.elite), *resumed):
            relinking.enter(concatenate(routes, rng))
    for _ in range(options.rounds):
        with record.step("search", _DRIVING, "relinking"):
            relinking.round()


def plan_of(roads: Roads, routes: Sequence[Route]) -> Plan:
    """The plan that serves these routes without breaks, each from its best shift start."""
    walks = []
    for route in routes:
        _, start = best_shift(roads.clock, roads.fleet, np.array([0, *route, 0]), NEVER - 1)
        walks.append(roads.walk(start, [Waypoint(customer) for customer in route]))
    working = sum(walk[-1] - walk[0] for walk in walks)
    return Plan((working - int(roads.fleet.service.sum()), working), tuple(sorted(walks)))
