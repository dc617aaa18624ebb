"""Recognises what a file or a data frame holds, by its content."""

import os
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from workbench.core.errors import InputError
from workbench.inputs import checked
from workbench.inputs.understood import Understood
from workbench.reading import bare, solomon, vrplib
from workbench.reading.grid import Grid, frame_grid, is_workbook, text_grid, workbook_grids
from workbench.reading.instance import Instance, Ready
from workbench.reading.matrix import (
    count_figures,
    ids_of,
    lists_arcs,
    looks_like_matrix,
    read_matrix,
)
from workbench.reading.table import best_header_score, read_table
from workbench.reading.text import Origin, decode, read_bytes, shown

_HEAD_CHARACTERS = 2**16
_PLAINLY_A_HEADER = 4  # the score of two known columns


@dataclass(frozen=True)
class Dialect:
    """What the user says of their files, where the content leaves it open."""

    encoding: str | None = None
    decimal_mark: str | None = None
    sheet: str | None = None
    columns: Any = None
    depot: Any = None

    def __post_init__(self) -> None:
        if self.decimal_mark not in (None, ".", ","):
            raise InputError(f"the decimal mark is '.' or ',', not {self.decimal_mark!r}")


def is_frame(source: Any) -> bool:
    return hasattr(source, "iloc") and hasattr(source, "columns")


def read_source(source: Any, dialect: Dialect) -> Instance | Ready:
    if is_frame(source):
        return _read_frame(source, dialect)
    path = Path(source)
    return read_content(read_bytes(path), Origin(str(path)), path.stem, dialect)


def preview(
    source: Any, sheet: str | None = None, encoding: str | None = None, columns: Any = None
) -> Understood | None:
    """The columns and rows of a table of stops. None if the source is no such table."""
    found = read_source(source, Dialect(encoding, None, sheet, columns))
    return found.understood if isinstance(found, Instance) else None


def read_content(content: bytes, origin: Origin, name: str, dialect: Dialect) -> Instance | Ready:
    if is_workbook(content, origin):
        return _read_workbook(workbook_grids(content, origin), origin, name, dialect)
    text = decode(content, origin, dialect.encoding)
    head, mark = text[:_HEAD_CHARACTERS], dialect.decimal_mark
    if sign := vrplib.SIGN.search(head):
        reader = bare.reader_of(head[: sign.start()], origin)  # some end with a TSPLIB section
        return (reader or vrplib.read_vrplib)(text, origin, name, mark)
    if solomon.SIGN.search(head):
        return solomon.read_solomon(text, origin, name, mark)
    grid = text_grid(text, origin, best_header_score)
    if best_header_score(grid.head) < _PLAINLY_A_HEADER:
        if reader := bare.reader_of(head, origin):
            return reader(text, origin, name, mark)
        if alone := _matrix_alone(text_grid(text, origin, count_figures), name, dialect):
            return alone
    return read_table(grid, name, mark, dialect.columns, dialect.depot)


def add_matrix(instance: Instance, name: str, source: Any, dialect: Dialect) -> None:
    """A table, an array, or a TSPLIB file over as many nodes."""
    origin, ids = Origin(f"the matrix {shown(name)}", "row"), instance.ids
    if is_frame(source):
        instance.matrices[name] = read_matrix(
            _frame_matrix(source, origin, ids), name, ids, dialect.decimal_mark
        )
        return
    if not isinstance(source, str | os.PathLike):
        instance.matrices[name] = checked.numbers(origin.name, source, (len(ids),) * 2, True)
        return
    path = Path(source).expanduser()
    origin, content = Origin(str(path)), read_bytes(path)
    if is_workbook(content, origin):
        sheets = [grid for grid in workbook_grids(content, origin) if grid.head]
        named = [grid for grid in sheets if grid.title.casefold() == name.casefold()] or sheets
        if len(named) != 1:
            raise origin.error(f"it needs one sheet, or a sheet called {shown(name)}")
        grid = named[0]
    else:
        text = decode(content, origin, dialect.encoding)
        if vrplib.SIGN.search(text[:_HEAD_CHARACTERS]):
            other = vrplib.read_vrplib(text, origin, name, dialect.decimal_mark)
            if len(other.ids) != len(ids):
                raise origin.error(f"it has {len(other.ids)} nodes, for {len(ids)} stops")
            computed = {
                key: other.convention.rounded(each) for key, each in other.distances.items()
            }
            instance.matrices[name] = (computed | other.matrices)["distance"]
            return
        grid = text_grid(text, origin, count_figures)
    instance.matrices[name] = read_matrix(grid, name, ids, dialect.decimal_mark)


def _read_frame(frame: Any, dialect: Dialect) -> Instance:
    origin = Origin("the data frame", "row")
    is_counted = frame.index.name is None and frame.index.dtype.kind in "iu"
    grid = frame_grid(frame, origin, with_index=not is_counted)
    if best_header_score(grid.head[:1]) < _PLAINLY_A_HEADER:
        labelled = frame_grid(frame, origin, with_index=len(frame) == len(frame.columns))
        if alone := _matrix_alone(labelled, "", dialect):
            return alone
    return read_table(grid, "", dialect.decimal_mark, dialect.columns, dialect.depot)


def _frame_matrix(frame: Any, origin: Origin, ids: Sequence[Hashable]) -> Grid:
    """Labels count, but for the 0, 1, 2... that pandas gives where there are none."""
    has_index = type(frame.index).__name__ != "RangeIndex"
    is_square = frame.shape == (len(ids), len(ids))
    if is_square and type(frame.columns).__name__ == "RangeIndex":
        frame = frame.set_axis(frame.index if has_index else list(ids), axis="columns")
    return frame_grid(frame, origin, with_index=has_index and is_square)


def _read_workbook(sheets: list[Grid], origin: Origin, name: str, dialect: Dialect) -> Instance:
    """One sheet of stops. The other sheets that hold a matrix give it their title."""
    titles = ", ".join(shown(grid.title) for grid in sheets)
    scores = [0 if lists_arcs(grid) else best_header_score(grid.head) for grid in sheets]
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
    stops = chosen[0]
    is_table = best_header_score(stops.head) >= _PLAINLY_A_HEADER
    alone = None if is_table else _matrix_alone(stops, name, dialect)
    instance = alone or read_table(
        stops, name, dialect.decimal_mark, dialect.columns, dialect.depot
    )
    for grid, score in zip(sheets, scores, strict=True):
        if grid is stops or not grid.head:
            continue
        if score < _PLAINLY_A_HEADER and looks_like_matrix(grid, len(instance.ids)):
            instance.matrices[grid.title] = read_matrix(
                grid, grid.title, instance.ids, dialect.decimal_mark
            )
        else:
            grid.origin.note("this sheet is not used")
    return instance


def _matrix_alone(grid: Grid, name: str, dialect: Dialect) -> Instance | None:
    if not (ids := ids_of(grid)):
        return None
    matrix = read_matrix(grid, "distance", ids, dialect.decimal_mark)
    return Instance(grid.origin, name, ids, matrices={"distance": matrix})
