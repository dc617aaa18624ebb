"""A matrix as a list of arcs, with the columns from, to and a value."""

import re
from itertools import islice

import numpy as np

from workbench.inputs.checked import MOST_CUSTOMERS
from workbench.reading import headers, units
from workbench.reading.figures import KINDS, Figures, Matrix
from workbench.reading.grid import Grid
from workbench.reading.labels import Stops, note_strangers
from workbench.reading.text import Row, label_of, shown

_PLACE = r"(?:stop|node|location|site|store|customer|place|point)?(?:id|name|index|code)?"
_TAIL = re.compile(rf"(?:from|origin|orig|source|src|tail|i|von|origen|origine|van){_PLACE}")
_HEAD = re.compile(rf"(?:to|destination|dest|dst|target|head|j|nach|destino|naar){_PLACE}")


def lists_arcs(grid: Grid) -> bool:
    return any(map(_ends, grid.head))


def read_arcs(grid: Grid, name: str, stops: Stops, decimal_mark: str | None) -> Matrix:
    above, header = next((k, row) for k, row in enumerate(grid.head) if _ends(row))
    origin, (tail, head), width = grid.origin, _ends(header), len(header.cells)
    value = _value_column(grid, header, name)
    rows = islice(grid.rows(), above + 1, above + (MOST_CUSTOMERS + 1) ** 2 + 2)
    arcs = [Row(line, cells + [""] * (width - len(cells))) for line, cells in rows]
    labels = list({label_of(arc.cells[end]) for arc in arcs for end in (tail, head)})
    nodes = dict(zip(labels, stops.nodes(labels), strict=True))
    has_all = stops.are_among(labels)
    title = header.cells[value]
    is_time = headers.is_travel_time(title)
    is_timed = is_time or headers.is_travel_time(name)
    unit = units.in_name(title, units.TIME if is_timed else KINDS)
    figures = Figures(grid, (arc.cells[value] for arc in arcs), decimal_mark, unit, is_timed)
    matrix, field = np.full((len(stops), len(stops)), np.nan), f"column {title!r}"
    for line, cells in arcs:
        ends = label_of(cells[tail]), label_of(cells[head])
        if any(cell != "" for cell in cells[width:]):
            raise origin.error("there are more values than the header has columns", line)
        arc = nodes[ends[0]], nodes[ends[1]]
        if None in arc:
            if has_all:
                continue
            raise origin.error(f"{shown(ends[arc.index(None)])} is not the id of a stop", line)
        if not np.isnan(matrix[arc]):
            raise origin.error(f"the arc from {ends[0]!r} to {ends[1]!r} appears twice", line)
        matrix[arc] = figures.read(cells[value], line, field)
    figures.require_one_unit()
    note_strangers(origin, [label for label, node in nodes.items() if node is None])
    np.fill_diagonal(matrix, 0)
    if (np.isnan(matrix) != np.isnan(matrix.T)).sum() == len(stops) * (len(stops) - 1):
        matrix = np.fmax(matrix, matrix.T)  # each pair is listed once, for both directions
    for one, other in np.argwhere(np.isnan(matrix)):
        raise origin.error(
            f"the arc from {stops.ids[one]!r} to {stops.ids[other]!r} is missing; inf forbids one"
        )
    return Matrix(matrix, figures.unit, is_time)


def _value_column(grid: Grid, header: Row, name: str) -> int:
    titles = {k: cell for k, cell in enumerate(header.cells) if k not in _ends(header)}
    others = [k for k, title in titles.items() if headers.key(title) not in ("", "index")]
    named = [k for k in others if headers.objective_of(titles[k]) == headers.objective_of(name)]
    if not named and headers.is_travel_time(name):
        named = [k for k in others if headers.is_travel_time(titles[k])]
    if len(named or others) != 1:
        choices = ", ".join(shown(titles[k]) for k in others)
        message = f"name the matrix after one of the columns {choices}, not {shown(name)}"
        raise grid.origin.error(message, header.line if header.line > 0 else None)
    return (named or others)[0]


def _ends(row: Row) -> tuple[int, ...]:
    """The columns of the tail and the head, if this is the header of a list of arcs."""
    keys = [headers.key(cell) for cell in row.cells[:20]]
    is_of_stops = any(headers.meaning_of(key) in ("x", "lat", "demand") for key in keys)
    tails, heads = (
        [k for k, key in enumerate(keys) if end.fullmatch(key)] for end in (_TAIL, _HEAD)
    )
    is_header = len(set(keys) - {""}) >= 3 and not is_of_stops and len(tails) == len(heads) == 1
    return (*tails, *heads) if is_header else ()
