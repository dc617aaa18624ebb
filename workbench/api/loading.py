"""A problem from a catalogue name, a file or a data frame."""

import inspect
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from workbench.api.catalogue import lookup, lookup_related, nearest_names, with_second_depot
from workbench.core.errors import InputError
from workbench.inputs.options import require_known
from workbench.problems.base import Problem
from workbench.problems.fleets.data import vehicles_of
from workbench.problems.fleets.vehicle import Vehicle
from workbench.reading.building import Choices, build
from workbench.reading.depot_row import Rows
from workbench.reading.headers import objective_of
from workbench.reading.instance import Instance, Ready
from workbench.reading.pyvrp_data import is_problem_data, read_problem_data
from workbench.reading.sources import Dialect, add_matrix, is_frame, read_fleet, read_source
from workbench.reading.table import set_depots
from workbench.related.files import read_related

if TYPE_CHECKING:
    import pandas as pd


def load(
    source: "str | os.PathLike[str] | pd.DataFrame",
    *,
    depot: str | int | None = None,
    columns: Mapping[str, str] | None = None,
    capacity: float | str | Sequence[float | str] | None = None,
    vehicles: int | None = None,
    customers: int | None = None,
    objectives: Sequence[str] | None = None,
    matrices: Mapping[str, Any] | None = None,
    speed: float | str | None = None,
    radius: float | str | None = None,
    max_stops: int | None = None,
    max_length: float | str | None = None,
    rounding: str | None = None,
    decimals: int | None = None,
    encoding: str | None = None,
    decimal_mark: str | None = None,
    sheet: str | None = None,
    fleet: "str | os.PathLike[str] | pd.DataFrame | Sequence[Vehicle] | None" = None,
    max_duration: float | str | None = None,
    max_late: float | str | None = None,
    second_depot: Literal["first", "own"] | None = None,
    **options: Any,
) -> Problem:
    """Read a problem. The format is recognised by content.

    Parameters
    ----------
    source
        A catalogue name such as "R107_C1_25", the path of a file or GTFS folder, a data frame
        of stops, or PyVRP's `ProblemData`.
    depot
        The depot of a table: its id, its name, or its row as messages count them, such as "row 4".
        Any other depots are then left out.
    columns
        Roles for the headers of a table, such as {"Receiving hours": "window"}. A role may have a
        unit, as in "demand (kg)", and "ignore" leaves a column out. A header of the vehicles is
        written as in "fleet.Year".
    capacity, vehicles
        They override what the source says; `math.inf` lifts a limit. A capacity is in the
        demand's unit, unless it states one: "1.2 t". For several loads, give one for each.
    fleet
        A table of vehicles, as a path or a data frame; by default a workbook's sheet "vehicles".
        Or a list of `Vehicle`s, whose indices count the depots first.
    customers
        Keep only the first so many.
    objectives
        Two of "distance", "vehicles", "time", "profit", "longest route", "longest shift",
        "lateness", the names of matrices, and what the vehicles pay per km, such as "cost".
    matrices
        Further costs by name, each a path, a data frame, an array or parsed JSON. One of durations
        gives the travel times, and one called "distance" replaces the straight lines.
    speed
        Distance per hour, or text such as "30 mph". It gives travel times in minutes.
    max_stops, max_length, max_duration
        Limits on every route. They may state a unit: "8 h".
    max_late
        With "lateness", the most for each customer.
    radius
        For covering tours.
    rounding, decimals
        How costs are rounded ("nearest", "down", "up", or "exact" to refuse), and to how many
        places. By default each format keeps its own custom. `problem.rounding` records the rule.
    encoding, decimal_mark, sheet
        For a file that leaves one of these open.
    second_depot
        For a name such as "R107_C1_25": where the depot is for the second cost. By default it
        stays where the "first" file has it, as in the thesis. With "own" it moves to where the
        second file has it, and if that is elsewhere the problem's name ends in "_own_depot".
    **options
        For a related problem, such as the `date` of a GTFS feed.

    Returns
    -------
    Problem
        A `Routing`, `Orienteering`, `Covering` or `Partitioning`, or a related problem. That of a
        table displays what was understood.

    Raises
    ------
    InputError
        With the file, line and field at fault. Assumptions are reported as warnings.
    """
    if second_depot is not None:
        source = with_second_depot(source, second_depot)
    if not isinstance(matrices, Mapping | None):
        raise InputError("matrices must be a dict such as {'tolls': 'tolls.csv'}")
    limits: dict[str, Any] = {
        "capacity": capacity,
        "vehicles": vehicles,
        "speed": speed,
        "radius": radius,
    }
    limits |= {"max_stops": max_stops, "max_length": max_length}
    limits |= {"max_duration": max_duration, "max_late": max_late, "fleet": fleet}
    limits = {name: value for name, value in limits.items() if value is not None}
    given: dict[str, Any] = {
        "customers": customers,
        "objectives": objectives,
        "matrices": matrices or None,
    }
    given |= {"rounding": rounding, "decimals": decimals, "encoding": encoding}
    given |= {"decimal_mark": decimal_mark, "sheet": sheet, "depot": depot, "columns": columns}
    given = {name: value for name, value in given.items() if value is not None}
    if related := _related(source, limits | given | options):
        return related
    require_known("option", options, list(inspect.signature(load).parameters)[1:-1])
    dialect = Dialect(encoding, decimal_mark, sheet, {} if columns is None else columns, depot)
    dialect = replace(
        dialect,
        takes_fleet=not limits.keys() & {"fleet", "capacity", "vehicles"},
        loads=len(capacity) if isinstance(capacity, list | tuple) and capacity else 1,
    )
    if is_frame(fleet) or isinstance(fleet, str | os.PathLike):
        dialect = replace(dialect, fleet=read_fleet(limits.pop("fleet"), dialect))
    elif fleet is not None:
        limits["fleet"] = vehicles_of(fleet)
    choices = Choices(limits, customers, objectives, rounding, decimals)
    for one, other in combinations(matrices or (), 2):
        if objective_of(one) == objective_of(other):
            raise InputError(f"the matrices {one!r} and {other!r} give the same objective")
    found = _find(source, dialect)
    understood = found.understood if isinstance(found, Instance) else None
    if dialect.of_stops and not (understood and understood.columns):
        raise InputError("columns applies only to a table of stops")
    if depot is not None and not understood:
        _move_depot(found, depot)
    if dialect.fleet and not understood:
        _give_fleet(found, dialect)
    if isinstance(found, Problem):
        if choices == Choices() and not matrices:
            return found
        found = Ready(found._kind, found._arguments())
    for name, matrix in (matrices or {}).items():
        if isinstance(found, Ready):
            raise InputError(f"matrices cannot be added to {found.arguments['name']}")
        add_matrix(found, str(name), matrix, dialect)
    return build(found, choices)


def _move_depot(found: Problem | Instance | Ready, depot: str | int) -> None:
    """Only where nothing but the distances depends on it, as in a TSP."""
    if not isinstance(found, Instance) or found.vectors:
        raise InputError("this instance names its own depot, so depot cannot be given")
    found.depot = Rows(found.origin, found.ids, range(1, len(found.ids) + 1)).depot(depot).node


def _give_fleet(found: Problem | Instance | Ready, dialect: Dialect) -> None:
    """In place of the vehicles of a file that names its own depots."""
    if not isinstance(found, Instance):
        raise InputError("this instance takes a fleet only as a list of Vehicles")
    marked = dict.fromkeys(found.depots, "the file")
    rows = Rows(found.origin, found.ids, range(1, len(found.ids) + 1), marked=marked)
    set_depots(found, rows, replace(dialect, depot=None))
    found.limits.pop("vehicles", None)


def _related(source: Any, options: dict[str, Any]) -> Problem | None:
    if not isinstance(source, str | os.PathLike):
        return None
    name = os.fsdecode(source)
    path = os.path.expanduser(name)  # noqa: PTH111
    if os.path.exists(path):  # noqa: PTH110
        return read_related(Path(path), options)
    return lookup_related(name.strip(), options)


def _find(source: Any, dialect: Dialect) -> Problem | Instance | Ready:
    if is_problem_data(source):
        return read_problem_data(source)
    if is_frame(source):
        return read_source(source, dialect)
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"load takes a name, a path or a data frame, not a {type(source).__name__}"
        )
    name = os.fsdecode(source)
    # Unlike pathlib, os.path answers for a name that is too long or holds a null.
    path = os.path.expanduser(name)  # noqa: PTH111
    is_there = os.path.exists(path)  # noqa: PTH110
    if is_there and not Path(path).is_dir():
        return read_source(path, dialect)
    if found := lookup(name.strip()):
        return found
    if is_there:
        raise InputError(f"{name} is a folder; give one of its files")
    nearest = ", ".join(_nearest_files(Path(path)) or nearest_names(name))
    hint = (
        f"The nearest names are {nearest}" if nearest else "Names look like R107_C1_25 or R101.25"
    )
    raise InputError(f"{name[:300]!r} is neither a file nor a known instance. {hint}.")


def _nearest_files(path: Path) -> list[str]:
    try:
        beside = [each.name for each in path.parent.iterdir()]
    except (OSError, ValueError):
        return []
    return [str(path.with_name(each)) for each in get_close_matches(path.name, beside, 3, 0.8)]
