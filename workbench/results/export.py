"""Results as tables and files, in the user's ids and units."""

import csv
import io
import math
from collections.abc import Hashable, Sequence
from decimal import Decimal
from os import PathLike
from typing import TYPE_CHECKING, Any

from workbench.core.errors import InputError
from workbench.core.files import write_atomically
from workbench.problems.checking import exact
from workbench.problems.routing.data import Routing
from workbench.problems.sites import Places, Sites
from workbench.related.base import Relative
from workbench.results.front import Front
from workbench.results.solution import Solution

if TYPE_CHECKING:
    import pandas as pd

_TIMES = ["arrival", "start", "departure", "ready", "due"]


def timetable(solution: Solution) -> "pd.DataFrame":
    import pandas as pd

    header, rows = _stops(solution)
    return pd.DataFrame(rows, columns=header)


def front_to_csv(front: Front, path: str | PathLike[str]) -> None:
    header = [*(objective.name for objective in front.objectives), "proven", "supported", "routes"]
    rows = [
        [*(solution.costs or ()), solution.optimal, supported, _routes_text(solution)]
        for solution, supported in zip(front.solutions, front.supported.tolist(), strict=True)
    ]
    _write_csv(path, [header, *rows])


def solution_to_csv(solution: Solution, path: str | PathLike[str]) -> None:
    _costs_of(solution)
    header, rows = _stops(solution)
    _write_csv(path, [header, *rows])


def solution_to_sol(solution: Solution, path: str | PathLike[str]) -> None:
    """The format numbers the customers from 1 after the depot, which is 0.

    So text ids, and the numbers 1, 2, 3... of a VRPLIB instance, give way to positions.
    """
    first, second = _costs_of(solution)
    routes = solution.routes
    ids = () if isinstance(solution.problem, Relative) else getattr(solution.problem, "ids", ())
    counts_from_one = bool(ids) and ids == tuple(range(1, len(ids) + 1))
    if counts_from_one or any(isinstance(each, str) for each in ids):
        routes = [[ids.index(each) for each in route] for route in routes]
    lines = [f"Route #{k}: {' '.join(map(str, route))}" for k, route in enumerate(routes, 1)]
    write_atomically(path, "\n".join([*lines, f"Cost {first}", f"Cost2 {second}", ""]))


def route_text(problem: object, route: Sequence[Hashable], arrow: str = " > ") -> str:
    if isinstance(problem, Relative):
        return problem._in_words(route, arrow)
    return arrow.join(map(str, route))


def _routes_text(solution: Solution) -> str:
    return " | ".join(route_text(solution.problem, route) for route in solution.routes)


def _costs_of(solution: Solution) -> tuple[float, float]:
    if solution.costs is None:
        raise InputError(f"there is no plan to write: {solution.reason}")
    return solution.costs


def _stops(solution: Solution) -> tuple[list[str], list[list[Any]]]:
    """A header, and a row per stop. Routes count from 1, and stops from 0 at the depot."""
    problem = solution.problem
    if isinstance(problem, Relative) and solution.costs is not None:
        return problem._timetable(solution)
    has_times = isinstance(problem, Sites) and (
        problem._has_windows or bool(problem.ready.any() or problem.service.any())
    )
    has_loads = isinstance(problem, Routing) and bool(problem.demand.any())
    rows: list[list[Any]] = []
    for number, route in enumerate(solution.routes, 1):
        if not isinstance(problem, Places):
            rows += [[number, stop, label] for stop, label in enumerate(route, 1)]
            continue
        tour = [0, *map(problem.ids.index, route), 0]
        times = _times(solution.problem, tour) if has_times else [[]] * len(tour)
        loads = _loads(solution.problem, tour) if has_loads else [[]] * len(tour)
        rows += [
            [number, stop, problem.ids[node], *map(_plain, times[stop] + loads[stop])]
            for stop, node in enumerate(tour)
        ]
    return ["route", "stop", "id", *_TIMES * has_times, *["load"] * has_loads], rows


def _times(problem: Sites, tour: list[int]) -> list[list[Decimal]]:
    """The earliest schedule. The depot's service comes before leaving, not after returning."""
    times, clock = [], exact(problem, problem.ready[0])
    for stop, node in enumerate(tour):
        ready, due = exact(problem, problem.ready[node]), exact(problem, problem.due[node])
        arrival = clock + (exact(problem, problem.travel[tour[stop - 1], node]) if stop else 0)
        start = max(arrival, ready)
        clock = start + (exact(problem, problem.service[node]) if stop < len(tour) - 1 else 0)
        times.append([arrival, start, clock, ready, due])
    return times


def _loads(problem: Routing, tour: list[int]) -> list[list[Decimal]]:
    """The demand served so far, this stop's included."""
    loads, total = [], Decimal(0)
    for node in tour:
        total += exact(problem, problem.demand[node]) if node else 0
        loads.append([total])
    return loads


def _plain(number: Decimal) -> float:
    return int(number) if number.is_finite() and number % 1 == 0 else float(number)


def _write_csv(path: str | PathLike[str], rows: list[list[Any]]) -> None:
    text = io.StringIO()
    csv.writer(text).writerows([_cell(value) for value in row] for row in rows)
    # Without a byte-order mark, Excel reads anything beyond ASCII in the local code page.
    mark = "" if text.getvalue().isascii() else "\ufeff"
    write_atomically(path, mark + text.getvalue())


def _cell(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return "" if value == math.inf else value
