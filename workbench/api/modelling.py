"""Finds a problem's Pyomo model, and turns what users call a pool into columns."""

from collections.abc import Hashable, Sequence
from importlib import import_module
from typing import Any

import numpy as np

from workbench.core.columns import Column, Columns
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Decomposition, Gap, Prices
from workbench.core.errors import CheckError, InputError
from workbench.core.front import Front
from workbench.core.oracle import Oracle, PlainOracle
from workbench.core.settings import Settings
from workbench.core.solution import Solution
from workbench.problems.base import Problem


def model_file(problem: object) -> Any:
    """The `model.py` in the problem's folder, with its `compact` and `column_of`."""
    if not isinstance(problem, Problem):
        raise InputError(
            f"only the built-in problems have a compact model, not a {type(problem).__name__}"
        )
    return import_module(f"workbench.problems.{problem._kind}.model")


def oracle_of(problem: Problem | Decomposition) -> Oracle:
    if isinstance(problem, Problem):
        return problem._oracle(Settings(), Deadline())
    return PlainOracle(problem, Deadline())


def columns_from(problem: Problem | Decomposition, oracle: Oracle, pool: Any) -> list[Column]:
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
    if isinstance(problem, Problem):
        found = {route: [_column_of(problem, route)] for route in routes}
    else:
        found = _looked_up(oracle, routes)
    columns = []
    for each in given:
        columns += [_checked(each, len(oracle.rows))] if isinstance(each, Column) else found[each]
    return columns


def _column_of(problem: Problem, route: Sequence[Hashable]) -> Column:
    try:
        return model_file(problem).column_of(problem, route)  # type: ignore[no-any-return]
    except CheckError as error:
        raise InputError(f"the route {list(route)} is not feasible: {error}") from None


def _looked_up(oracle: Oracle, routes: set[tuple[Any, ...]]) -> dict[Any, list[Column]]:
    """A decomposition cannot cost a given route, so it is asked for all its columns."""
    found: dict[Any, list[Column]] = {route: [] for route in routes}
    everything = Gap(Prices((0, 0), np.zeros(len(oracle.rows))), 0)
    for column in oracle.enumerate([everything]) if routes else Columns.of([]):
        found.get(tuple(column.route or ()), []).append(column)
    for route, columns in found.items():
        if not columns:
            raise InputError(f"the decomposition has no column with the route {list(route)}")
    return found


def _checked(column: Column, rows: int) -> Column:
    whole = int | np.integer
    if len(column.costs) != 2 or not all(isinstance(cost, whole) for cost in column.costs):
        raise InputError(f"the costs of {column!r} must be two whole numbers")
    if not all(isinstance(row, whole) and 0 <= row < rows for row in column.rows):
        raise InputError(f"the rows of {column!r} must be whole numbers from 0 to {rows - 1}")
    route = column.rows if column.route is None else column.route
    return Column((int(column.costs[0]), int(column.costs[1])), column.rows, route)
