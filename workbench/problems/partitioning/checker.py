"""Checks a choice of columns against the raw data."""

from collections import Counter
from numbers import Integral
from typing import Any

from workbench.core.errors import CheckError
from workbench.problems.base import Routes
from workbench.problems.checking import exact
from workbench.problems.partitioning.data import PartitioningData


def recompute(problem: PartitioningData, routes: Routes) -> tuple[float, float]:
    chosen: list[Any] = [index for route in routes for index in route]
    for index in chosen:
        if not isinstance(index, Integral) or index not in range(len(problem.columns)):
            raise CheckError(f"{index!r} is not the index of a column")
    covered = Counter(row for index in chosen for row in problem.columns[index])
    for row in range(problem.rows):
        if covered[row] != 1:
            raise CheckError(f"row {row} is covered {covered[row]} times")
    first, second = (
        sum(exact(problem, costs[index]) for index in chosen) for costs in problem.costs.T
    )
    return float(first), float(second)
