"""A cost or time matrix, as a table with or without labels, or as a list of arcs."""

from collections.abc import Hashable, Sequence
from itertools import islice

import numpy as np

from workbench.core.arrays import Floats
from workbench.inputs.checked import MOST_CUSTOMERS
from workbench.reading import headers
from workbench.reading.grid import HEAD_ROWS, Grid
from workbench.reading.numbers import Numbers, clock_of, is_number
from workbench.reading.records import is_figures
from workbench.reading.table import ids_from, label_of
from workbench.reading.text import Origin, Row, shown

_TAILS = {"from", "origin", "source", "fromid", "originid", "tail", "i"}
_HEADS = {"to", "destination", "target", "toid", "destinationid", "head", "j"}


def count_figures(rows: list[Row]) -> int:
    """Scores a delimiter: the right one leaves the most numbers, and the fewest other cells."""
    cells = [cell for row in rows[-3:] for cell in row.cells[:50] if cell != ""]
    figures = sum(is_number(cell) or isinstance(clock_of(cell), float) for cell in cells)
    return 3 * figures - len(cells) if figures else -1000


def lists_arcs(grid: Grid) -> bool:
    return any(map(_is_arc_header, grid.head))


def looks_like_matrix(grid: Grid, nodes: int) -> bool:
    """Also one of a slightly wrong shape, which must be reported and not passed over."""
    least = max(nodes * 2 // 3, 2)
    wide = [row for row in grid.head if sum(map(is_number, row.cells)) >= least]
    return len(wide) >= min(least, HEAD_ROWS // 2) or lists_arcs(grid)


def ids_of(grid: Grid) -> list[Hashable]:
    """The stops of a square matrix that comes without a table of them. Empty if it is not one."""
    rows = list(islice(grid.rows(), MOST_CUSTOMERS + HEAD_ROWS))
    nodes = _width(rows[-1]) if rows else 0
    if nodes > MOST_CUSTOMERS + 2 and is_figures(rows[-1]):
        grid.origin.require_size(nodes)
    if not 2 <= nodes <= len(rows) or not is_figures(Row(0, rows[-1].cells[1:nodes])):
        return []
    first, *others = rows[-nodes:]
    labels = [row.cells[0] for row in others]
    if any(map(is_figures, rows[:-nodes])):
        return []
    above = first.cells[: _width(first)][1 - nodes :]
    is_mirrored = list(map(label_of, above)) == list(map(label_of, labels))
    has_corner = first.cells[0] == "" and others[0].cells[1:2] != [""]
    if has_corner or (is_mirrored and not is_number(first.cells[0])):
        return ids_from(labels)
    is_hollow = all(
        str(row.cells[k : k + 1]).strip("[]'0.,") == "" for k, row in enumerate(rows[-nodes:])
    )
    if not is_hollow:
        return []
    header = rows[-nodes - 1] if len(rows) > nodes else first
    has_header = header is not first and _filled(header) == nodes
    return ids_from(header.cells[:nodes]) if has_header else list(range(nodes))


def read_matrix(grid: Grid, name: str, ids: Sequence[Hashable], decimal_mark: str | None) -> Floats:
    """The matrix in the order of `ids`. Labels may come in any order; without them, rows do not."""
    nodes, origin = len(ids), grid.origin
    for above, row in enumerate(grid.head):
        if _is_arc_header(row):
            arcs = list(islice(grid.rows(), above + 1, above + nodes**2 + 2))
            return _from_arcs(grid, name, [row, *arcs], ids, decimal_mark)
    rows = list(islice(grid.rows(), nodes + HEAD_ROWS))
    while rows and _is_title(rows[0]) and (len(rows) > nodes + 1 or _filled(rows[0]) == 1):
        rows.pop(0)
    if len(rows) not in (nodes, nodes + 1):
        count = f"{len(rows)}{' or more' * (len(rows) > nodes + HEAD_ROWS // 2)}"
        raise origin.error(
            f"the matrix has {count} rows, any header included, for {nodes} stops: "
            f"its shape must be {nodes} by {nodes}",
            rows[-1].line if rows else None,
        )
    margin = min(next(k for k, cell in enumerate(row.cells) if cell != "") for row in rows)
    rows = [Row(line, cells[margin:]) for line, cells in rows]
    header = rows.pop(0) if len(rows) > nodes else None
    if not header and not any(map(_is_cost, rows[0].cells[1:])):
        raise origin.error(f"the matrix has {nodes - 1} rows for {nodes} stops", rows[-1].line)
    has_labels = sum(_width(row) > nodes for row in rows) > nodes / 2
    for row in rows:
        if not nodes - 1 <= _width(row) - has_labels <= nodes:
            count = str(_width(row) - has_labels)
            raise origin.error(f"the matrix has {count} columns for {nodes} stops", row.line)
    down = across = list(range(nodes))
    if header:
        labels = header.cells[: _width(header)]
        if len(labels) not in (nodes, nodes + has_labels):
            message = f"the matrix has {len(labels)} columns for {nodes} stops"
            raise origin.error(message, header.line if header.line > 0 else None)
        down = across = _order(origin, [(header.line, label) for label in labels[-nodes:]], ids)
    if has_labels:
        down = _order(origin, [(row.line, row.cells[0]) for row in rows], ids)
        across = across if header else down

    figures = [row.cells[has_labels : nodes + has_labels] for row in rows]
    reader = Numbers(origin, (c for cells in figures for c in cells), decimal_mark, grid.usual_mark)
    fields = [f"column {ids[node]!r}" for node in across]
    matrix = np.zeros((nodes, nodes))
    for row, cells, node in zip(rows, figures, down, strict=True):
        cells += [""] * (nodes - len(cells))
        own = across.index(node)
        cells[own] = cells[own] if is_number(cells[own]) else "0"
        if clock_of(cells[own - 1]) is not None:
            cells = [_duration(cell) for cell in cells]
        matrix[node, across] = reader.costs(Row(row.line, cells), fields)
    return matrix


def _from_arcs(
    grid: Grid, name: str, rows: list[Row], ids: Sequence[Hashable], decimal_mark: str | None
) -> Floats:
    header, *arcs = rows
    origin, keys = grid.origin, [headers.key(cell) for cell in header.cells]
    tail, head = (next(k for k, key in enumerate(keys) if key in end) for end in (_TAILS, _HEADS))
    others = [k for k, key in enumerate(keys) if key and k not in (tail, head)]
    named = [k for k in others if headers.objective_of(keys[k]) == headers.objective_of(name)]
    if len(named or others) > 1:
        choices = ", ".join(shown(header.cells[k]) for k in others)
        message = f"name the matrix after one of the columns {choices}, not {shown(name)}"
        raise origin.error(message, header.line if header.line > 0 else None)
    value = (named or others)[0]
    nodes = {label_of(label): node for node, label in enumerate(ids)}
    arcs = [Row(line, cells + [""] * (len(keys) - len(cells))) for line, cells in arcs]
    reader = Numbers(origin, (arc.cells[value] for arc in arcs), decimal_mark, grid.usual_mark)
    matrix, field = np.full((len(ids), len(ids)), np.nan), f"column {header.cells[value]!r}"
    for line, cells in arcs:
        ends = [label_of(cells[tail]), label_of(cells[head])]
        for label in ends:
            if label not in nodes:
                raise origin.error(f"{shown(label)} is not the id of a stop", line)
        if _width(Row(line, cells)) > len(keys):
            raise origin.error("there are more values than the header has columns", line)
        arc = nodes[ends[0]], nodes[ends[1]]
        if not np.isnan(matrix[arc]):
            raise origin.error(f"the arc from {ends[0]!r} to {ends[1]!r} appears twice", line)
        matrix[arc] = reader.read(_duration(cells[value]), line, field, infinite=True)
    np.fill_diagonal(matrix, 0)
    if (np.isnan(matrix) != np.isnan(matrix.T)).sum() == len(ids) * (len(ids) - 1):
        matrix = np.fmax(matrix, matrix.T)  # each pair is listed once, for both directions
    for one, other in np.argwhere(np.isnan(matrix)):
        raise origin.error(
            f"the arc from {ids[one]!r} to {ids[other]!r} is missing; inf forbids one"
        )
    return matrix


def _order(origin: Origin, labels: list[tuple[int, object]], ids: Sequence[Hashable]) -> list[int]:
    """The node of each label. Letter case counts only where it tells two ids apart."""
    texts = [label_of(label) for label in ids]
    fold = str.casefold if len({text.casefold() for text in texts}) == len(ids) else str
    nodes = {fold(text): node for node, text in enumerate(texts)}
    unused, order = set(nodes), []
    for line, label in labels:
        text = fold(label_of(label))
        if text not in unused:
            fault = "appears twice" if text in nodes else "is not the id of a stop"
            raise origin.error(
                f"the label {shown(label)} {fault}; the matrix must be {len(ids)} by {len(ids)}, "
                "with or without the ids as labels",
                line if line >= 0 else None,
            )
        unused.remove(text)
        order.append(nodes[text])
    return order


def _duration(cell: object) -> object:
    return minutes if isinstance(minutes := clock_of(cell), float) else cell


def _is_cost(cell: object) -> bool:
    return is_number(cell) or clock_of(cell) is not None or cell == "inf"


def _is_arc_header(row: Row) -> bool:
    keys = {headers.key(cell) for cell in row.cells[:20]} - {""}
    is_of_stops = any(headers.meaning_of(key) in ("x", "lat", "demand") for key in keys)
    return len(keys) >= 3 and not is_of_stops and len(keys & _TAILS) == len(keys & _HEADS) == 1


def _is_title(row: Row) -> bool:
    return not all(is_number(cell) for cell in row.cells if cell != "")


def _filled(row: Row) -> int:
    return sum(cell != "" for cell in row.cells)


def _width(row: Row) -> int:
    return next(k for k in range(len(row.cells), 0, -1) if row.cells[k - 1] != "")
