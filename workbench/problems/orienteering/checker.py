"""Checks an orienteering plan against the raw data."""

from typing import TYPE_CHECKING

from workbench.problems.base import Routes
from workbench.problems.checking import check_times, exact, length, tours_of

if TYPE_CHECKING:
    from workbench.problems.orienteering.data import Orienteering


def recompute(problem: "Orienteering", routes: Routes) -> tuple[float, float]:
    tours = tours_of(problem, routes, problem.vehicles)
    for tour in tours:
        check_times(problem, tour)
    cost = sum(length(problem, problem.costs, tour) for tour in tours)
    profit = sum(exact(problem, problem.profit[node]) for tour in tours for node in tour[1:-1])
    return float(cost), float(profit)
