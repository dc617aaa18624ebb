"""Checks a routing plan against the raw data."""

from collections.abc import Sequence

from workbench.core.errors import CheckError
from workbench.problems.base import Routes
from workbench.problems.checking import check_times, exact, length, tours_of
from workbench.problems.routing.data import RoutingData


def recompute(problem: RoutingData, routes: Routes) -> tuple[float, float]:
    tours = tours_of(problem, routes, problem.vehicles)
    for node in set(range(1, len(problem.ids))).difference(*tours):
        raise CheckError(f"customer {problem.ids[node]!r} is not served")
    for number, tour in enumerate(tours, 1):
        check_route(problem, tour, f"route {number}")
    first, second = (
        sum(length(problem, matrix, tour) for tour in tours) for matrix in problem.costs
    )
    return float(first), float(second)


def check_route(problem: RoutingData, tour: Sequence[int], name: str = "it") -> None:
    """Raise `CheckError` if no vehicle could drive this tour, given from depot to depot."""
    check_times(problem, tour)
    for matrix in problem.costs:
        length(problem, matrix, tour)
    load = sum(exact(problem, problem.demand[node]) for node in tour[1:-1])
    if problem.capacity is not None and load > exact(problem, problem.capacity):
        raise CheckError(
            f"{name} carries {float(load):.14g}, above the capacity {problem.capacity:.14g}"
        )
