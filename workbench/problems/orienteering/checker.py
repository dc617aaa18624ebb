"""Checks an orienteering plan against the raw data."""

from collections.abc import Sequence

from workbench.problems.base import Routes
from workbench.problems.checking import check_times, exact, length, tours_of
from workbench.problems.orienteering.data import OrienteeringData


def recompute(problem: OrienteeringData, routes: Routes) -> tuple[float, float]:
    tours = tours_of(problem, routes, problem.vehicles)
    for tour in tours:
        check_times(problem, tour)
    cost = sum(length(problem, problem.costs, tour) for tour in tours)
    profit = sum(exact(problem, problem.profit[node]) for tour in tours for node in tour[1:-1])
    return float(cost), float(profit)


def check_route(problem: OrienteeringData, tour: Sequence[int]) -> None:
    """Raise `CheckError` if no vehicle could drive this tour, given from depot to depot."""
    check_times(problem, tour)
    length(problem, problem.costs, tour)
