"""Recognises what a file or a data frame holds, by its content."""

import io
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from workbench.core.errors import InputError
from workbench.inputs import checked
from workbench.inputs.understood import Understood
from workbench.reading import bare, headers, nested, solomon, units, vehicle_table, vrplib
from workbench.reading.arcs import lists_arcs
from workbench.reading.depot_row import Rows
from workbench.reading.figures import KINDS, Matrix
from workbench.reading.grid import Grid, frame_grid, text_grid
from workbench.reading.instance import Instance, Ready
from workbench.reading.labels import Stops
from workbench.reading.matrix import (
    count_figures,
    ids_of,
    is_half_zero,
    looks_like_matrix,
    read_matrix,
)
from workbench.reading.table import Dialect, outline, read_table, set_depots
from workbench.reading.text import Origin, decode, ids_from, read_bytes, shown
from workbench.reading.vehicle_table import VehicleTable
from workbench.reading.workbooks import is_workbook, workbook_grids

__all__ = ["Dialect", "add_matrix", "is_frame", "preview", "read_fleet", "read_source"]

_HEAD_CHARACTERS = 2**16
_PLAINLY_A_HEADER = 4  # the score of two known columns


def is_frame(source: Any) -> bool:
    return hasattr(source, "iloc") and hasattr(source, "columns")


def read_source(source: Any, dialect: Dialect) -> Instance | Ready:
    name = "" if is_frame(source) else Path(source).stem
    found = _open(source, name, dialect, warns=True)
    if not isinstance(found, list):
        return found
    (first, *others), dialect = _with_fleet(found, dialect)
    instance = _matrix_alone(first, name, dialect) or read_table(first, name, dialect)
    stops = Stops(instance.ids, instance.labels)
    for grid in others:
        is_table = not lists_arcs(grid) and dialect.score(grid.head) >= _PLAINLY_A_HEADER
        if not is_table and not vehicle_table.is_titled(grid) and looks_like_matrix(grid, stops):
            _keep(instance, grid.title, read_matrix(grid, grid.title, stops, dialect.decimal_mark))
            _adopt_labels(instance, stops.column)
        else:
            instance.origin.note(f"the sheet {grid.title!r} is not used")
    return instance


def read_fleet(source: Any, dialect: Dialect) -> VehicleTable:
    """From a data frame, a text file or a workbook."""
    if is_frame(source):
        is_counted = source.index.name is None and source.index.dtype.kind in "iu"
        named = source if is_counted else source.rename_axis(source.index.name or "name")
        grid = frame_grid(named, Origin("the fleet", "row"), with_index=not is_counted)
    else:
        path = Path(source).expanduser()
        origin, content = Origin(str(path)), read_bytes(path)
        if is_workbook(content, origin):
            sheets = [grid for grid in workbook_grids(content, origin) if grid.head]
            sheets = list(filter(vehicle_table.is_titled, sheets)) or sheets
            if len(sheets) != 1:
                raise origin.error("it needs one sheet, or a sheet called vehicles")
            grid = sheets[0]
        else:
            grid = text_grid(decode(content, origin, dialect.encoding), origin, vehicle_table.score)
    return VehicleTable(grid, dialect.decimal_mark, dialect.of_vehicles)


def _with_fleet(sheets: list[Grid], dialect: Dialect) -> tuple[list[Grid], Dialect]:
    """Take a workbook's sheet of vehicles from among those after the stops."""
    own = list(filter(vehicle_table.is_titled, sheets[1:])) if dialect.takes_fleet else []
    if own[1:]:
        raise own[1].origin.error(f"the sheet {own[0].title!r} holds vehicles too")
    if not own:
        if dialect.of_vehicles and not dialect.fleet:
            raise InputError("columns names one of a table of vehicles, and there is no such table")
        return sheets, dialect
    table = VehicleTable(own[0], dialect.decimal_mark, dialect.of_vehicles)
    return [grid for grid in sheets if grid is not own[0]], replace(dialect, fleet=table)


def preview(
    source: Any,
    sheet: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> Understood | None:
    """What is made of a table of stops, also of one that is refused: its last note then says why.

    None if the source is in another format, or cannot be opened. Nothing is raised or warned of.
    """
    with suppress(InputError):
        dialect = Dialect(encoding, None, sheet, columns or {})
        found = _open(source, "", dialect, warns=False)
        if isinstance(found, list) and not _matrix_alone(found[0], "", dialect):
            try:
                dialect = _with_fleet(found, dialect)[1]
                understood = read_table(found[0], "", dialect).understood
            except InputError as fault:
                return outline(found[0], dialect, str(fault))
            return understood and replace(understood, notes=tuple(found[0].origin.notes))
    return None


def add_matrix(instance: Instance, name: str, source: Any, dialect: Dialect) -> None:
    """A table, an array, JSON, or a TSPLIB file over as many nodes."""
    origin = instance.origin.beside(f"the matrix {shown(name)}", "row")
    stops, size = Stops(instance.ids, instance.labels), len(instance.ids)
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        origin = origin.beside(str(path))
        source = _matrix_file(read_bytes(path), origin, name, size, dialect)
    elif is_frame(source):
        source = _frame_matrix(source, origin)
    elif isinstance(source, Mapping):
        source = _chosen(nested.grids(source, origin), origin, name)
    grids = [source] if isinstance(source, Grid) else source
    if isinstance(grids, list) and grids and isinstance(grids[0], Grid):
        for grid in grids:
            matrix = _titled(read_matrix(grid, name, stops, dialect.decimal_mark), grid.title)
            _keep(instance, headers.objective_of(grid.title) if grids[1:] else name, matrix)
        _adopt_labels(instance, stops.column)
        return
    values = checked.numbers(origin.name, source, (size, size), True)
    if is_half_zero(values):
        origin.note(f"one triangle of {name} is all zeros; add its transpose to serve both ways")
    _keep(instance, name, Matrix(values))


def _adopt_labels(instance: Instance, column: str | None) -> None:
    """In a table without ids, the column that a matrix has as its labels supplies them."""
    seen = instance.understood
    if column is None or not seen or any(role == "id" for _, role, _ in seen.columns):
        return
    instance.labels[""] = list(map(str, instance.ids))  # which a further matrix may use
    instance.ids = ids_from(instance.labels[column])
    instance.understood = replace(
        seen,
        columns=tuple((n, "id" if n == column else role, unit) for n, role, unit in seen.columns),
        depot=f"{instance.ids[instance.depot]!r} {seen.depot.partition(' ')[2]}",
        depot_choices=tuple(instance.ids),
    )


def _open(source: Any, name: str, dialect: Dialect, warns: bool) -> Instance | Ready | list[Grid]:
    """A file in a format of its own, or tables of which the first holds the stops."""
    if is_frame(source):
        origin = Origin("the data frame", "row", warns=warns)
        is_counted = source.index.name is None and source.index.dtype.kind in "iu"
        labelled = frame_grid(source, origin, with_index=len(source) == len(source.columns))
        grid = frame_grid(source, origin, with_index=not is_counted)
        return [labelled if _is_matrix(labelled, dialect) else grid]
    origin, content = Origin(str(Path(source)), warns=warns), read_bytes(Path(source))
    if is_workbook(content, origin):
        return _stops_first(workbook_grids(content, origin), origin, dialect)
    text = decode(content, origin, dialect.encoding)
    head, mark = text[:_HEAD_CHARACTERS], dialect.decimal_mark
    if nested.SIGN.match(head):
        return nested.text_grids(text, origin)
    if sign := vrplib.SIGN.search(head):
        reader = bare.reader_of(head[: sign.start()], origin)  # some end with a TSPLIB section
        return (reader or vrplib.read_vrplib)(text, origin, name, mark)
    if solomon.SIGN.search(head):
        return solomon.read_solomon(text, origin, name, mark)
    grid = text_grid(text, origin, dialect.score)
    if dialect.score(grid.head) < _PLAINLY_A_HEADER:
        if reader := bare.reader_of(head, origin):
            return reader(text, origin, name, mark)
        figures = text_grid(text, origin, count_figures)
        if ids_of(figures) or not dialect.score(grid.head):
            return [figures]
    return [grid]


def _stops_first(sheets: list[Grid], origin: Origin, dialect: Dialect) -> list[Grid]:
    titles = ", ".join(shown(grid.title) for grid in sheets)
    scores = [0 if lists_arcs(grid) else dialect.score(grid.head) for grid in sheets]
    if not all(vehicle_table.is_titled(grid) for grid in sheets if grid.head):
        scores = [
            -1 if vehicle_table.is_titled(g) else s for g, s in zip(sheets, scores, strict=True)
        ]
    if dialect.sheet is None:
        chosen = [g for g, s in zip(sheets, scores, strict=True) if s == max(scores) and g.head]
        if not chosen:
            raise origin.error("the workbook is empty")
        if chosen[1:] and max(scores) >= _PLAINLY_A_HEADER:
            raise origin.error(f"several sheets hold stops; give the sheet, one of {titles}")
    else:
        chosen = [grid for grid in sheets if grid.title.casefold() == str(dialect.sheet).casefold()]
        if not chosen:
            raise origin.error(f"there is no sheet {shown(dialect.sheet)}, only {titles}")
    return [chosen[0], *(grid for grid in sheets if grid is not chosen[0] and grid.head)]


def _is_matrix(grid: Grid, dialect: Dialect) -> bool:
    return dialect.score(grid.head) < _PLAINLY_A_HEADER and bool(ids_of(grid))


def _matrix_alone(grid: Grid, name: str, dialect: Dialect) -> Instance | None:
    if not _is_matrix(grid, dialect):
        return None
    ids = ids_of(grid)
    matrix = read_matrix(grid, "the matrix", Stops(ids), dialect.decimal_mark)
    matrix = _titled(_titled(matrix, grid.title), name if headers.is_travel_time(name) else "")
    lines = [row.line for row in grid.rows()][-len(ids) :]
    instance = Instance(grid.origin, name, ids)
    words = set_depots(instance, Rows(grid.origin, ids, lines), dialect)
    instance.understood, instance.is_one_matrix = Understood((), words, tuple(ids)), True
    _keep(instance, "time" if _is_time(matrix) else "distance", matrix)
    return instance


def _matrix_file(content: bytes, origin: Origin, name: str, size: int, dialect: Dialect) -> Any:
    """An array, a grid, or the grids of durations and of distances."""
    if content.startswith(b"\x93NUMPY"):
        try:
            return np.load(io.BytesIO(content), allow_pickle=False)
        except Exception as error:  # its header is parsed as Python
            raise origin.error(f"this is no array of numbers, or it is damaged ({error})") from None
    if is_workbook(content, origin):
        sheets = [grid for grid in workbook_grids(content, origin) if grid.head]
        named = [grid for grid in sheets if grid.title.casefold() == name.casefold()] or sheets
        if len(named) != 1:
            raise origin.error(f"it needs one sheet, or a sheet called {shown(name)}")
        return named[0]
    text = decode(content, origin, dialect.encoding)
    if nested.SIGN.match(text[:_HEAD_CHARACTERS]):
        return _chosen(nested.text_grids(text, origin), origin, name)
    if not vrplib.SIGN.search(text[:_HEAD_CHARACTERS]):
        return text_grid(text, origin, count_figures)
    other = vrplib.read_vrplib(text, origin, name, dialect.decimal_mark)
    if len(other.ids) != size:
        raise origin.error(f"it has {len(other.ids)} nodes, for {size} stops")
    computed = {key: other.convention.rounded(each) for key, each in other.distances.items()}
    return (computed | other.matrices)["distance"]


def _chosen(grids: list[Grid], origin: Origin, name: str) -> list[Grid]:
    """The table that the name asks for. A name such as "osrm" takes durations and distances."""
    wanted = "time" if headers.is_travel_time(name) else headers.objective_of(name)
    meanings = [headers.objective_of(grid.title) for grid in grids]
    if wanted in meanings:
        return [grids[meanings.index(wanted)]]
    is_usual = {wanted, *meanings} <= {"time", "distance"}
    if is_usual or (grids[1:] and sorted(meanings) != ["distance", "time"]):
        titles = ", ".join(shown(grid.title) for grid in grids)
        raise origin.error(f"it holds {titles}, but no {shown(name)}")
    return grids


def _frame_matrix(frame: Any, origin: Origin) -> Grid:
    """Labels count, but for the 0, 1, 2... that pandas gives where there are none."""
    has_index = type(frame.index).__name__ != "RangeIndex"
    is_square = frame.shape[0] == frame.shape[1] and not lists_arcs(
        frame_grid(frame, origin, False)
    )
    if is_square and type(frame.columns).__name__ == "RangeIndex":
        if not has_index:
            grid = frame_grid(frame, origin, with_index=False)
            return replace(grid, rows=lambda: (row for row in grid.rows() if row.line >= 0))
        frame = frame.set_axis(frame.index, axis="columns")
    return frame_grid(frame, origin, with_index=has_index and is_square)


def _titled(matrix: Matrix, title: str) -> Matrix:
    """With what the title of its sheet or its field says."""
    is_time = matrix.is_time or headers.is_travel_time(title)
    unit = matrix.unit or units.in_name(title, units.TIME if is_time else KINDS)
    return Matrix(matrix.values, unit, is_time)


def _is_time(matrix: Matrix) -> bool:
    return matrix.is_time or bool(matrix.unit and matrix.unit.kind == "time")


def _keep(instance: Instance, name: str, matrix: Matrix) -> None:
    """In the unit of its name, if that has one."""
    values, unit = matrix.values, matrix.unit
    is_time = _is_time(matrix) or headers.is_travel_time(name)
    meaning = headers.objective_of(name)
    if (meaning == "distance" and is_time) or (is_time and unit and unit.kind != "time"):
        held = "durations" if meaning == "distance" else "distances"
        raise instance.origin.error(f"the matrix {shown(name)} holds {held}; name it so")
    if named := units.in_name(name, units.TIME if is_time else units.LENGTH):
        values, unit = values * float(units.ratio(unit or named, named)), named
    instance.matrices[name] = values
    instance.units.pop(name, None)
    instance.units |= {name: unit} if unit else {}
    instance.durations += [name] * is_time
