"""Checks a set of covering tours against the raw data."""

from collections.abc import Sequence
from decimal import Decimal

from workbench.core.errors import CheckError
from workbench.problems.base import Routes
from workbench.problems.checking import exact, length, tours_of
from workbench.problems.covering.data import CoveringData


def recompute(problem: CoveringData, routes: Routes) -> tuple[float, float]:
    tours = tours_of(problem, routes, None)
    visited = {node for tour in tours for node in tour[1:-1]}
    for node in set(problem.mandatory) - visited:
        raise CheckError(f"the mandatory facility {problem.ids[node]!r} is not visited")
    lengths = [length(problem, problem.distance, tour) for tour in tours]
    for number, tour in enumerate(tours, 1):
        check_route(problem, tour, f"route {number}")
    radius, covering = Decimal(0), list(visited - set(problem.mandatory))
    for customer, label in enumerate(problem.customer_ids):
        nearest = exact(problem, min(problem.reach[covering, customer], default=float("inf")))
        if nearest.is_infinite():
            raise CheckError(f"no visited optional facility covers customer {label!r}")
        radius = max(radius, nearest)
    return float(sum(lengths)), float(radius)


def check_route(problem: CoveringData, tour: Sequence[int], name: str = "it") -> None:
    """Raise `CheckError` if this tour, given from depot to depot, breaks a limit."""
    long = length(problem, problem.distance, tour)
    if problem.max_stops is not None and len(tour) - 2 > problem.max_stops:
        raise CheckError(f"{name} has more than {problem.max_stops} stops")
    if problem.max_length is not None and long > exact(problem, problem.max_length):
        raise CheckError(f"{name} is longer than {problem.max_length:.14g}")
