"""Finds a problem's Pyomo model, and turns what users call a pool into columns."""

from collections.abc import Hashable, Sequence
from functools import partial
from importlib import import_module
from itertools import pairwise
from typing import Any

import numpy as np

from workbench.colgen.exact_mip import Formulation, Violation
from workbench.core.arrays import Point
from workbench.core.columns import Column, Columns, padded
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Decomposition, Gap, Prices
from workbench.core.errors import CheckError, InputError
from workbench.core.oracle import Oracle, PlainOracle
from workbench.inputs.settings import Settings
from workbench.methods.compact import compact
from workbench.methods.run import Run
from workbench.network.arc_model import Variant, routes_along
from workbench.network.oracle import NetworkOracle
from workbench.problems.base import Problem
from workbench.problems.checking import tours_of
from workbench.problems.sites import Places
from workbench.results.front import Front
from workbench.results.solution import Solution


def model_file(problem: object) -> Any:
    """The `model.py` in the problem's folder: its `compact`, and with arcs its `check_route`."""
    if not isinstance(problem, Problem):
        raise InputError(
            f"only the built-in problems have a compact model, not a {type(problem).__name__}: "
            "use master_model"
        )
    return import_module(f"workbench.problems.{problem._kind}.model")


def solve_compact(problem: object, run: Run) -> None:
    """The method "compact", on the problem's own model if it has arcs."""
    if not isinstance(problem, Places):
        compact(run)
        return

    def formulate(epsilon: int) -> Formulation:
        variant = Variant(run.settings.formulation, epsilon, is_coarse=True)
        return Formulation(model_file(problem).compact(problem, variant), partial(_driven, problem))

    compact(run, formulate)


def _driven(problem: Places, arcs: list[tuple[int, int]]) -> list[list[int]]:
    suspects = arcs
    try:
        routes = routes_along(arcs)
        for route in routes:
            suspects = list(pairwise([0, *route, 0]))
            model_file(problem).check_route(problem, [0, *route, 0])
    except CheckError:
        raise Violation(suspects) from None
    return routes


def oracle_of(problem: Problem | Decomposition, caps: Point) -> Oracle:
    if not isinstance(problem, Problem):
        return PlainOracle(problem, Deadline())
    oracle = problem._oracle(Settings(), Deadline())
    return oracle.within(caps, Columns.of([])) if oracle.is_bottleneck else oracle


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
    if isinstance(problem, Places):
        found = {route: [_column_of(oracle, _stops(problem, route))] for route in routes}
    else:
        found = _looked_up(oracle, routes)
    columns = []
    for each in given:
        if not isinstance(each, Column):
            columns += found[each]
            continue
        if isinstance(problem, Places):
            stops = _on_map(problem, each)
            if oracle.is_bottleneck:  # its rows may be those of another radius
                each = each._replace(
                    rows=_column_of(oracle, _stops(problem, problem._label(stops))).rows
                )
        columns.append(_checked(each, len(oracle.rows)))
    return columns


def _stops(problem: Places, route: Sequence[Hashable]) -> list[int]:
    try:
        (tour,) = tours_of(problem, [route], None)
        model_file(problem).check_route(problem, tour)
    except CheckError as error:
        raise InputError(f"the route {list(route)} is not feasible: {error}") from None
    return tour[1:-1]


def _on_map(problem: Places, column: Column) -> Sequence[int]:
    nodes = range(1, len(problem.ids))
    if column.route is None or not len(column.route) or any(n not in nodes for n in column.route):
        raise InputError(f"the route of {column!r} must list nodes from 1 to {len(nodes)}")
    return column.route


def _column_of(oracle: Oracle, stops: Sequence[int]) -> Column:
    assert isinstance(oracle, NetworkOracle)
    return next(iter(oracle.columns(padded([stops]))))


def _looked_up(oracle: Oracle, routes: set[tuple[Any, ...]]) -> dict[Any, list[Column]]:
    """Without arcs a given route cannot be costed, so all the columns are listed."""
    found: dict[Any, list[Column]] = {route: [] for route in routes}
    everything = Gap(Prices((0, 0), np.zeros(len(oracle.rows))), 0)
    for column in oracle.enumerate([everything]) if routes else Columns.of([]):
        found.get(tuple(column.route or ()), []).append(column)
    for route, columns in found.items():
        if not columns:
            raise InputError(f"no column has the route {list(route)}")
    return found


def _checked(column: Column, rows: int) -> Column:
    whole = int | np.integer
    if len(column.costs) != 2 or not all(isinstance(cost, whole) for cost in column.costs):
        raise InputError(f"the costs of {column!r} must be two whole numbers")
    if not all(isinstance(row, whole) and 0 <= row < rows for row in column.rows):
        raise InputError(f"the rows of {column!r} must be whole numbers from 0 to {rows - 1}")
    route = column.rows if column.route is None else column.route
    return Column((int(column.costs[0]), int(column.costs[1])), column.rows, route)
