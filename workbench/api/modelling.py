"""Turns what users call a pool into columns."""

from typing import Any

import numpy as np

from workbench.core.arrays import Point
from workbench.core.columns import Column, Columns
from workbench.core.deadline import Deadline
from workbench.core.errors import InputError
from workbench.core.oracle import Oracle
from workbench.inputs.settings import Settings
from workbench.problems.base import Problem
from workbench.problems.decomposed import Decomposed
from workbench.results.front import Front
from workbench.results.solution import Solution


def oracle_of(problem: Problem, caps: Point) -> Oracle:
    oracle = problem._oracle(Settings(), Deadline())
    return oracle.within(caps, Columns.of([])) if oracle.is_bottleneck else oracle


def columns_from(problem: Decomposed, oracle: Oracle, pool: Any) -> list[Column]:
    """Columns and routes keep their order. A front gives each of its routes once."""
    if isinstance(pool, Front | Solution):
        plans = pool.solutions if isinstance(pool, Front) else [pool]
        pool = dict.fromkeys(tuple(route) for plan in plans for route in plan.routes)
    try:
        given = [each if isinstance(each, Column) else tuple(each) for each in pool]
        routes = {each for each in given if not isinstance(each, Column)}
    except TypeError:
        raise InputError("columns must be a Front, or a list of Columns or of routes") from None
    if not given:
        raise InputError("the pool is empty, and a model needs at least one column")
    found, columns = problem._columns_of(oracle, routes), []
    for each in given:
        if isinstance(each, Column):
            columns.append(
                _checked(each._replace(rows=problem._rows_of(oracle, each)), len(oracle.rows))
            )
        else:
            columns += found[each]
    return columns


def _checked(column: Column, rows: int) -> Column:
    whole = int | np.integer
    if len(column.costs) != 2 or not all(isinstance(cost, whole) for cost in column.costs):
        raise InputError(f"the costs of {column!r} must be two whole numbers")
    if not all(isinstance(row, whole) and 0 <= row < rows for row in column.rows):
        raise InputError(f"the rows of {column!r} must be whole numbers from 0 to {rows - 1}")
    route = column.rows if column.route is None else column.route
    return Column((int(column.costs[0]), int(column.costs[1])), column.rows, route)
