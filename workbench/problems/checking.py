"""What the checkers share. They read the raw data in exact decimals, and use no solver code."""

import math
from collections.abc import Hashable, Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal
from itertools import pairwise

from workbench.core.arrays import Floats
from workbench.core.errors import CheckError
from workbench.problems.base import Problem
from workbench.problems.sites import Places

_MODES = {"down": ROUND_FLOOR, "up": ROUND_CEILING}


def exact(problem: Problem, value: float, least_places: int = 0) -> Decimal:
    """The number as the problem's rounding rule reads it."""
    if math.isinf(value) or float(value).is_integer():
        return Decimal(float(value))
    number, rule = Decimal(f"{float(value):.14g}"), problem._rule
    places = max(rule.decimals, least_places)
    return number.quantize(Decimal(10) ** -places, _MODES.get(rule.rule, ROUND_HALF_UP))


def tours_of(
    problem: Places, routes: Iterable[Sequence[Hashable]], most: int | None
) -> list[list[int]]:
    """The routes as node numbers from depot to depot, if no stop is unknown or visited twice."""
    customers = {problem.ids[node]: node for node in problem._customers}
    unvisited, tours = dict(customers), []
    for route in routes:
        tour = [0]
        for label in route:
            if not isinstance(label, Hashable) or label not in unvisited:
                known = isinstance(label, Hashable) and label in customers
                raise CheckError(f"{label!r} is {'visited twice' if known else 'not a customer'}")
            tour.append(unvisited.pop(label))
        if len(tour) == 1:
            raise CheckError("a route is empty")
        tours.append([*tour, 0])
    if most is not None and len(tours) > most:
        raise CheckError(f"the plan has {len(tours)} routes, and the fleet is {most}")
    return tours


def length(problem: Places, matrix: Floats, tour: Sequence[int]) -> Decimal:
    for tail, head in pairwise(tour):
        if matrix[tail, head] == float("inf"):
            raise CheckError(
                f"the arc from {problem.ids[tail]!r} to {problem.ids[head]!r} is forbidden"
            )
    return sum((exact(problem, matrix[arc]) for arc in pairwise(tour)), Decimal(0))
