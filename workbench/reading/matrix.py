"""A square matrix, with or without labels, or one triangle of it."""

from collections.abc import Hashable
from itertools import islice, pairwise
from typing import Any

import numpy as np

from workbench.core.arrays import Floats
from workbench.inputs.checked import MOST_CUSTOMERS
from workbench.reading import headers, units
from workbench.reading.arcs import lists_arcs, read_arcs
from workbench.reading.figures import KINDS, Figures, Matrix, is_cost
from workbench.reading.grid import HEAD_ROWS, Grid
from workbench.reading.labels import Stops
from workbench.reading.numbers import is_number
from workbench.reading.records import is_figures
from workbench.reading.text import Origin, Row, ids_from, label_of

_BLANKS = {"", "-", "–", "—", "x", "X", "nan", "NaN", "NA", "None"}


def count_figures(rows: list[Row]) -> int:
    """Scores a delimiter: the right one leaves the most numbers, and the fewest other cells."""
    cells = [cell for row in rows[-3:] for cell in row.cells[:50] + row.cells[50:][-3:]]
    cells = [cell for cell in cells if cell not in _BLANKS]
    figures = sum(map(is_cost, cells))
    return 3 * figures - len(cells) if figures else -1000


def looks_like_matrix(grid: Grid, stops: Stops) -> bool:
    """Also one of a slightly wrong shape, which must be reported and not passed over."""
    least = max(len(stops) * 2 // 3, 2)
    wide = [row for row in grid.head if sum(map(is_cost, row.cells)) >= least]
    is_labelled = bool(wide) and any(stops.are_among(row.cells) for row in grid.head[:-1][:3])
    return len(wide) >= min(least, HEAD_ROWS // 2) or is_labelled or lists_arcs(grid)


def ids_of(grid: Grid) -> list[Hashable]:
    """The stops of a square matrix that comes without a table of them. Empty if it is not one."""
    rows = list(islice(grid.rows(), MOST_CUSTOMERS + HEAD_ROWS))
    nodes = _width(rows[-1]) if rows else 0
    if nodes > MOST_CUSTOMERS + 2 and is_figures(rows[-1]):
        grid.origin.require_size(nodes)
    last = _filled(rows[-1].cells[1:nodes])[:20] if rows else []
    if not 2 <= nodes <= len(rows) or 2 * sum(map(is_cost, last)) <= len(last):
        return []
    first, *others = rows[-nodes:]
    labels = [row.cells[0] for row in others]
    counting = list(map(str, range(nodes)))
    if any(is_figures(r) and list(map(label_of, r.cells)) != counting for r in rows[:-nodes]):
        return []
    above = first.cells[: _width(first)][1 - nodes :]
    is_mirrored = list(map(label_of, above)) == list(map(label_of, labels))
    has_corner = first.cells[0] == "" and others[0].cells[1:2] != [""]
    if has_corner or (is_mirrored and not is_number(first.cells[0])):
        return ids_from(labels)
    is_hollow = all(
        str(row.cells[k : k + 1]).strip("[]'0.,:e+") == "" for k, row in enumerate(rows[-nodes:])
    )
    if not is_hollow:
        return []
    header = rows[-nodes - 1] if len(rows) > nodes else first
    has_header = header is not first and len(_filled(header.cells)) == nodes
    return ids_from(header.cells[:nodes]) if has_header else list(range(nodes))


def read_matrix(grid: Grid, name: str, stops: Stops, decimal_mark: str | None) -> Matrix:
    """In the order of the stops. Labels may come in any order; without them, rows do not."""
    if lists_arcs(grid):
        return read_arcs(grid, name, stops, decimal_mark)
    origin = grid.origin
    rows = list(islice(grid.rows(), MOST_CUSTOMERS + 2 * HEAD_ROWS))
    rows = _without_index_name(_uncommented(rows, stops), stops)
    size = _places(rows, stops)
    titles, header, rows = _parts(origin, rows, size)
    has_labels = _has_labels(header, rows, size)
    body = [row.cells[has_labels : _width(row)] for row in rows]
    side = _triangle(body, size)
    if not side:
        _require_square(origin, rows, body, size)
    down, across = _orders(origin, header, rows if has_labels else [], size, stops)
    if side and down != across:
        raise origin.error("one triangle needs its rows and its columns in the same order")

    corner = header.cells[: _width(header) - size] if header else []
    captions = [cell for row in (*grid.comments, *titles) for cell in row.cells] + corner
    if "tofrom" in map(headers.key, corner):
        origin.note(f"the rows of {name} are taken for the origins; if they are not, transpose it")
    is_time = any(map(headers.is_travel_time, filter(None, captions)))
    is_timed = is_time or headers.is_travel_time(name)
    stated = (units.in_name(caption, units.TIME if is_timed else KINDS) for caption in captions)
    cells = (cell for line in body for cell in line)
    figures = Figures(grid, cells, decimal_mark, next(filter(None, stated), None), is_timed)
    places = {place: f"column {stops.ids[node]!r}" for node, place in enumerate(across)}
    matrix = np.zeros((size, size))
    if side:
        for row, line, (tail, heads) in zip(rows, body, side, strict=True):
            values = _line(
                figures, Row(row.line, _filled(line)), [places.get(k, "") for k in heads]
            )
            matrix[tail, heads] = matrix[heads, tail] = values
        origin.remark(f"{name} has one triangle, which serves both ways")
        matrix = matrix[np.ix_(down, across)]
    else:
        matrix, fields = np.zeros((len(stops), len(stops))), [places[place] for place in across]
        for node, place in enumerate(down):
            padded = body[place] + [""] * size
            line = [padded[k] for k in across]
            line[node] = line[node] if is_number(line[node]) else "0"
            matrix[node] = _line(figures, Row(rows[place].line, line), fields)
        if is_half_zero(matrix):
            origin.note(f"one triangle of {name} is all zeros, so the other serves both ways")
            matrix = np.maximum(matrix, matrix.T)
    figures.require_one_unit()
    return Matrix(matrix, figures.unit, is_time)


def is_half_zero(matrix: Floats) -> bool:
    """As `numpy.triu` leaves it."""
    upper = np.triu_indices(len(matrix), 1)
    fewer, more = sorted(int(np.count_nonzero(each[upper])) for each in (matrix, matrix.T))
    return len(matrix) > 3 and not fewer and more > 0.9 * len(upper[0])


def _line(figures: Figures, row: Row, fields: list[str]) -> Floats:
    values = figures.reader.plain_costs(row.cells)
    if values is None:
        values = np.array(
            [figures.read(c, row.line, f) for c, f in zip(row.cells, fields, strict=True)]
        )
    return values


def _uncommented(rows: list[Row], stops: Stops) -> list[Row]:
    """`numpy.savetxt` puts a # before its header, which holds labels or a remark."""
    while rows[1:] and rows[-1].cells[0] == "#":
        rows.pop()
    for k, (line, cells) in enumerate(rows[: min(HEAD_ROWS, len(rows) - 1)]):
        is_apart = cells[0] == "#" and _width(rows[k]) > max(map(_width, rows[k + 1 :]))
        if is_apart or (str(cells[0]).startswith("#") and not stops.are_among(cells)):
            words = _filled([cells[0].lstrip("# "), *cells[1:]])
            if stops.are_among(words):
                rows[k] = Row(line, words)
            elif cells[0][1:2] in ("", " "):
                rows[k] = Row(line, [" ".join(map(str, cells))])
    return rows


def _without_index_name(rows: list[Row], stops: Stops) -> list[Row]:
    """Under a header of several levels, pandas gives that name a row of its own."""
    for k, (header, row) in enumerate(pairwise(rows[:5]), 1):
        if _width(row) == 1 and row.cells[0] not in header.cells and stops.are_among(header.cells):
            return rows[:k] + rows[k + 1 :] if _is_title(row) else rows
    return rows


def _places(rows: list[Row], stops: Stops) -> int:
    """As many as there are stops, unless labels show that there are more."""
    for above, row in enumerate(rows[:HEAD_ROWS]):
        below, labels = len(rows) - above - 1, _filled(row.cells)
        has_corner = len(labels) == below + 1 and not is_number(labels[0])
        if below > len(stops) and (len(labels) == below or has_corner) and stops.are_among(labels):
            return below
    firsts = [row.cells[0] for row in rows]
    is_wide = bool(rows) and _width(rows[-1]) == len(rows) + 1
    return len(rows) if is_wide and stops.are_among(firsts) else len(stops)


def _parts(origin: Origin, rows: list[Row], size: int) -> tuple[list[Row], Row | None, list[Row]]:
    """The titles, the header and the rest, without an empty margin."""
    titles: list[Row] = []
    while rows and _is_title(rows[0]) and (len(rows) > size + 1 or len(_filled(rows[0].cells)) < 2):
        if len(titles) == HEAD_ROWS:
            break
        titles.append(rows.pop(0))
    if len(rows) not in (size - 1, size, size + 1) or not rows:
        raise _wrong_height(origin, rows, size)
    margin = min(next(k for k, cell in enumerate(row.cells) if cell != "") for row in rows)
    rows = [Row(line, cells[margin:]) for line, cells in rows]
    first = _filled(rows[0].cells[1:])
    has_header = len(rows) > size or (rows[1:] and first and not any(map(is_cost, first)))
    return titles, rows.pop(0) if has_header else None, rows


def _has_labels(header: Row | None, rows: list[Row], size: int) -> bool:
    widths = [_width(row) for row in rows]
    words = sum(row.cells[0] not in _BLANKS and not is_cost(row.cells[0]) for row in rows)
    is_ragged = max(widths) >= size and len(set(widths)) == len(rows) > 2
    has_corner = bool(header and _width(header) > size)
    is_wide = sum(width > size for width in widths) > size / 2
    return is_wide or words > size / 2 or (is_ragged and (has_corner or max(widths) > size))


def _triangle(body: list[list[Any]], size: int) -> list[tuple[int, list[int]]]:
    """For each line of a triangle, its row and the columns of its values. Empty if it is none."""
    if size < 3 or min(len(_filled(body[0])), len(_filled(body[-1]))) > 1:
        return []
    lines = [_filled(line) for line in body]
    counts = [len(line) for line in lines]
    is_lower = counts[0] < counts[-1]
    if (counts if is_lower else counts[::-1]) not in (
        list(range(1, size + 1)),
        list(range(size)),
        list(range(1, size)),
    ):
        return []
    has_diagonal = max(counts) == size
    ends = (str(line[-1 if is_lower else 0]).strip("0.,:e+") for line in lines if line)
    if has_diagonal == any(ends):  # a triangle of one place more, or one fewer
        return []
    if is_lower:
        return [(count - has_diagonal, list(range(count))) for count in counts]
    return [(k, list(range(size - count, size))) for k, count in enumerate(counts)]


def _require_square(origin: Origin, rows: list[Row], body: list[list[Any]], size: int) -> None:
    if len(rows) != size:
        raise _wrong_height(origin, rows, size)
    for row, line in zip(rows, body, strict=True):
        if not size - 1 <= len(line) <= size:
            raise origin.error(f"the matrix has {len(line)} columns for {size} stops", row.line)


def _wrong_height(origin: Origin, rows: list[Row], size: int) -> Exception:
    return origin.error(
        f"the matrix has {len(rows)} rows for {size} stops: its shape must be {size} by {size}, "
        "or larger with the ids as labels",
        rows[-1].line if rows else None,
    )


def _orders(
    origin: Origin, header: Row | None, labelled: list[Row], size: int, stops: Stops
) -> tuple[list[int], list[int]]:
    """Where each stop stands among the rows, and among the columns."""
    down = across = None
    if header:
        labels = header.cells[: _width(header)]
        if len(labels) not in (size, size + bool(labelled)):
            message = f"the matrix has {len(labels)} columns for {size} stops"
            raise origin.error(message, header.line if header.line > 0 else None)
        across = stops.order(origin, [(header.line, label) for label in labels[-size:]])
    if labelled:
        down = stops.order(origin, [(row.line, row.cells[0]) for row in labelled])
    if (header or labelled) and not (down or across):
        tell = origin.note if isinstance(stops.ids[0], int) else origin.remark
        tell("the matrix's labels are not the ids, so it is read in the order of the stops")
    usual = list(range(size))
    return down or across or usual, across or down or usual


def _is_title(row: Row) -> bool:
    return not all(map(is_cost, _filled(row.cells)))


def _filled(cells: list[Any]) -> list[Any]:
    return [cell for cell in cells if cell not in _BLANKS]


def _width(row: Row) -> int:
    return next(k for k in range(len(row.cells), 0, -1) if row.cells[k - 1] != "")
