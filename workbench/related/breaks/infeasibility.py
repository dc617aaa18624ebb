"""What stands in the way of a plan: a customer, or too small a fleet."""

import numpy as np

from workbench.core.compiling import once
from workbench.core.deadline import Deadline
from workbench.core.wording import counted
from workbench.related.breaks.data import Search, TimeDependentRoutingData
from workbench.related.breaks.grasp import Grasp
from workbench.related.breaks.network import NEVER
from workbench.related.breaks.roads import Roads


def plain_reason(problem: TimeDependentRoutingData) -> str:
    """Why no plan exists, where the data alone show it."""
    once(problem._warm_up)
    roads = Roads(problem)
    return _unserved(problem, roads) or _overload(problem, roads)


def missing_vehicles(problem: TimeDependentRoutingData) -> int:
    """How many more a short search needs. It is 0 if a customer is out of reach."""
    once(problem._warm_up)
    roads, rng, missing = Roads(problem), np.random.default_rng(0), len(problem.customers)
    if _unserved(problem, roads):
        return 0
    for patience in (0, 5, 20):
        grasp = Grasp(roads, Search(patience=patience), rng, Deadline(), lambda _: None)
        missing = min(missing, grasp.start().excess)
        if not missing:
            break
    return missing


def _unserved(problem: TimeDependentRoutingData, roads: Roads) -> str:
    fleet = roads.fleet
    outward = {start: roads.times_from(0, start) for start in fleet.starts.tolist()}
    for site, (node, demand, _) in enumerate(problem.customers, 1):
        if fleet.demand[site] > fleet.capacity:
            return (
                f"customer {node!r} has a demand of {demand}, above the capacity {problem.capacity}"
            )
        # No other customer and no break can make a round trip shorter.
        quickest = NEVER
        for start, times in outward.items():
            if times[site] == NEVER:
                return f"no road leads from the depot to customer {node!r}"
            ready = int(times[site] + fleet.service[site])
            back = int(roads.times_from(site, start + ready)[0])
            if back == NEVER:
                return f"no road leads from customer {node!r} back to the depot"
            quickest = min(quickest, ready + back)
            if quickest <= fleet.horizon:
                break
        else:
            return (
                f"a route to customer {node!r} alone takes {problem.objectives[1].value(quickest)} "
                f"minutes, above the limit of {problem.max_duration}"
            )
    return ""


def _overload(problem: TimeDependentRoutingData, roads: Roads) -> str:
    fleet = roads.fleet
    vehicles = counted(fleet.vehicles, "vehicle")
    if sum(fleet.demand.tolist()) > fleet.vehicles * fleet.capacity:
        total = sum(each.demand for each in problem.customers)
        return f"the demand of {total:.14g} does not fit in {vehicles} of {problem.capacity}"
    if sum(fleet.service.tolist()) > fleet.vehicles * fleet.horizon:
        total = sum(each.service for each in problem.customers)
        return (
            f"the {total:.14g} minutes of service do not fit in {vehicles} "
            f"of {problem.max_duration} minutes"
        )
    return ""
