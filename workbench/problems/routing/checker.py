"""Checks a routing plan against the raw data."""

from typing import TYPE_CHECKING

from workbench.core.errors import CheckError
from workbench.problems.base import Routes
from workbench.problems.checking import check_times, exact, length, tours_of

if TYPE_CHECKING:
    from workbench.problems.routing.data import Routing


def recompute(problem: "Routing", routes: Routes) -> tuple[float, float]:
    tours = tours_of(problem, routes, problem.vehicles)
    for node in set(range(1, len(problem.ids))).difference(*tours):
        raise CheckError(f"customer {problem.ids[node]!r} is not served")
    for number, tour in enumerate(tours, 1):
        check_times(problem, tour)
        load = sum(exact(problem, problem.demand[node]) for node in tour[1:-1])
        if problem.capacity is not None and load > exact(problem, problem.capacity):
            raise CheckError(
                f"route {number} carries {float(load):.14g}, "
                f"above the capacity {problem.capacity:.14g}"
            )
    first, second = (
        sum(length(problem, matrix, tour) for tour in tours) for matrix in problem.costs
    )
    return float(first), float(second)
