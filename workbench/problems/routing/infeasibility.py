"""Says why a routing problem has no solution."""

import numpy as np

from workbench.core.deadline import Deadline
from workbench.core.decomposition import Prices
from workbench.core.wording import counted
from workbench.inputs.settings import Settings
from workbench.labeling.network import NEVER, earliest_starts
from workbench.problems.routing.data import RoutingData
from workbench.problems.routing.pricer import RoutingOracle

_MOST_NAMED = 5


def plain_reason(problem: RoutingData) -> str:
    """The customers whom no vehicle can serve, or a fleet too small for the total demand."""
    reasons = _unservable(problem)
    if reasons:
        more = len(reasons) - _MOST_NAMED
        return "; ".join(reasons[:_MOST_NAMED]) + (f"; and {more} more" if more > 0 else "")
    demand, capacity = problem._loads
    if (
        problem.vehicles
        and problem.capacity is not None
        and demand[1:].sum() > problem.vehicles * int(capacity)
    ):
        return (
            f"the total demand of {problem.demand[1:].sum():.14g} exceeds what "
            f"{counted(problem.vehicles, 'vehicle')} of capacity "
            f"{problem.capacity:.14g} can carry"
        )
    return ""


def why_infeasible(problem: RoutingData) -> str:
    oracle = RoutingOracle(problem, Settings(), Deadline())
    served = set(oracle.first_columns().routes.ravel().tolist())
    for node in sorted(set(range(1, len(problem.ids))) - served):
        # With a price on this customer alone, any route through it would improve.
        if not len(oracle.price(Prices((0, 0), np.eye(problem.customers)[node - 1]))):
            return (
                f"no vehicle can serve customer {problem.ids[node]!r}: every route through it "
                "breaks a window or the capacity, or uses a forbidden arc"
            )
    if oracle.rows.is_limited:
        fleet = counted(oracle.rows.most_columns, "vehicle")
        return f"no plan serves every customer with at most {fleet}"
    return "no set of feasible routes serves every customer exactly once"


def _unservable(problem: RoutingData) -> list[str]:
    travel, ready, due = problem._clock()
    start = earliest_starts(travel, ready, due, problem._allowed)
    horizon = due[0]
    to_home = earliest_starts(travel.T, horizon - due, horizon - ready, problem._allowed.T)
    demand, capacity = problem._loads

    def clock(time: int) -> str:
        return problem._moment(float(int(time) * problem._time_unit) + problem.ready[0])

    def reason(node: int) -> str:
        if problem.capacity is not None and demand[node] > capacity:
            return (
                f"its demand of {problem.demand[node]:.14g} "
                f"exceeds the capacity of {problem.capacity:.14g}"
            )
        if start[node] == NEVER:
            return "no allowed path leads to it from the depot"
        if start[node] > due[node] and problem.due[node] <= problem.due[0]:
            return (
                f"the earliest arrival is at {clock(start[node])}, "
                f"after its due time {problem._moment(problem.due[node])}"
            )
        if to_home[node] == NEVER:
            return "no allowed path leads from it back to the depot"
        if start[node] + to_home[node] > horizon:
            return (
                "a vehicle that serves it cannot be back "
                f"before the depot closes at {problem._moment(problem.due[0])}"
            )
        return ""

    found = ((problem.ids[node], reason(node)) for node in range(1, len(problem.ids)))
    return [f"no vehicle can serve customer {label!r}: {why}" for label, why in found if why]
