"""The formats that hold nothing but numbers. The lengths of their first lines tell them apart."""

import re
from collections.abc import Callable, Iterator
from itertools import dropwhile, islice, takewhile

import numpy as np

from workbench.inputs.checked import MOST_CUSTOMERS
from workbench.inputs.rounding import Rounding
from workbench.problems.routing.solomon import euclidean
from workbench.reading.grid import HEAD_ROWS
from workbench.reading.instance import Instance, Ready
from workbench.reading.mixed_fleets import read_cordeau, read_golden
from workbench.reading.records import Records, is_figures
from workbench.reading.text import Origin, Row, rows_of

MOST_COLUMNS = 1_000_000
Reader = Callable[[str, Origin, str, str | None], Instance | Ready]
_CHAO = re.compile(r"(?im)^\s*n[ \t;]+\d+\s+m[ \t;]+\d+\s+tmax\b")


def reader_of(head: str, origin: Origin) -> Reader | None:
    """The reader for a file that starts so. Formats of problems that we lack are refused."""
    if _CHAO.search(head[:2000]):
        return _read_chao
    rows = list(islice(_figures(head), 3))
    if len(rows) < 2 or not is_figures(rows[1]):
        return None
    first, second, third = [*(len(row.cells) for row in rows), 0][:3]
    if (first, second) == (4, 2):
        if third == 2 or (third and rows[2].cells[0] == "1"):
            return lambda text, *rest: read_cordeau(_figures(text), *rest)
        return _read_orienteering
    if (first, second, third) == (1, 4, 4) and rows[1].cells[0] == "0" and rows[2].cells[0] == "1":
        return lambda text, *rest: read_golden(_figures(text), *rest)
    if (first, second) == (3, 9):
        raise origin.unmodelled("pickups (Li and Lim's format)", rows[0].line)
    if (first, second) == (5, 3):
        return _read_covering
    return _read_partitioning if first == 2 and second > 3 else None


def _figures(text: str) -> Iterator[Row]:
    """The rows after any title."""
    titles = sum(
        1 for _ in takewhile(lambda r: not is_figures(r), islice(rows_of(text), HEAD_ROWS))
    )
    return islice(rows_of(text), titles, None)


def _read_orienteering(text: str, origin: Origin, name: str, mark: str | None) -> Instance:
    """The TOPTW files of Righini and Salani, and of Montemanni and Gambardella."""
    header, _, *rows = islice(_figures(text), MOST_CUSTOMERS + 4)
    records = Records(origin, rows, mark)
    customers = records.reader.whole(header.cells[2], header.line, "customers")
    origin.require_size(customers, header.line, "customers")
    nodes = []
    for line, cells in rows:
        # Between the profit and the window stand a frequency, and a count with as many patterns.
        patterns = records.reader.whole(cells[6], line, "patterns") if cells[6:] else 0
        patterns = min(patterns, len(cells))
        nodes.append(Row(line, cells[:5] + cells[7 + patterns :]))
    columns = records.table(nodes, ("id", "x", "y", "service", "profit", "ready", "due"))
    records.require_count(rows, customers + 1, "nodes", header.line)
    instance = Instance.on_plane(origin, name, rows, columns)
    # The set's own note: one decimal on Solomon's whole coordinates, two on Cordeau's.
    is_whole = not np.any(columns["x"] % 1) and not np.any(columns["y"] % 1)
    instance.convention, instance.limits = Rounding("down", 1 if is_whole else 2), {"vehicles": 1}
    return instance


def _read_chao(text: str, origin: Origin, name: str, mark: str | None) -> Instance:
    """Chao, Golden and Wasil's TOP files. Routes run from the first point to the last."""
    lines = dropwhile(lambda row: row.cells[0].lower() != "n", rows_of(text))
    rows = list(islice(lines, MOST_CUSTOMERS + 6))
    records = Records(origin, rows, mark)
    records.require_count(rows[:3], 3, "lines of the header", 1)
    count, vehicles, longest = (
        records.row(Row(line, cells[1:]), [field])[0]
        for (line, cells), field in zip(rows, ("n", "vehicles", "tmax"), strict=False)
    )
    origin.require_size(int(count) - 2, rows[0].line, "n")
    columns = records.table(rows[3:], ("x", "y", "profit"))
    records.require_count(rows[3:], int(count), "points", rows[2].line)
    points = np.column_stack([columns["x"], columns["y"]])
    distance = euclidean(points)
    distance[1:, 0] = distance[1:, -1]
    due = np.append(longest, np.full(len(points) - 1, np.inf))
    instance = Instance(origin, name, list(range(len(points))), points, {"distance": distance})
    instance.vectors = {"profit": columns["profit"], "due": due}
    instance.convention, instance.limits = Rounding("nearest", 4), {"vehicles": vehicles}
    instance.limits_length = True
    return instance.select(range(len(points) - 1))


def _read_partitioning(text: str, origin: Origin, name: str, mark: str | None) -> Ready:
    """vOptLib's set partitioning files: per column two costs, a count, and rows from 1."""
    lines = _figures(text)
    header = next(lines)
    whole = Records(origin, [], mark).reader.whole
    size = whole(header.cells[0], header.line, "rows")
    count = whole(header.cells[1], header.line, "columns")
    for field, value, most in (("rows", size, MOST_CUSTOMERS), ("columns", count, MOST_COLUMNS)):
        if not 1 <= value <= most:
            raise origin.error(f"{value} is not from 1 to the limit, {most}", header.line, field)
    rows = list(islice(lines, count + 1))
    records = Records(origin, rows, mark)
    costs, columns = [], []
    for line, cells in rows[:count]:
        first, second, stated = [*cells, "", ""][:3]
        named = (first, "cost 1"), (second, "cost 2")
        costs.append([records.reader.read(c, line, field, signed=True) for c, field in named])
        covered = [whole(cell, line, "rows") - 1 for cell in cells[3:]]
        if whole(stated, line, "count") != len(covered) or not covered:
            raise origin.error(f"{stated} rows are announced, {len(covered)} listed", line, "count")
        if len(set(covered)) < len(covered) or min(covered) < 0 or max(covered) >= size:
            raise origin.error(f"rows are numbered from 1 to {size}, each once", line, "rows")
        columns.append(covered)
    records.require_count(rows, count, "columns", header.line)
    return Ready("partitioning", {"costs": costs, "columns": columns, "rows": size, "name": name})


def _read_covering(text: str, origin: Origin, name: str, mark: str | None) -> Ready:
    """The .ctp files of Hà et al. They say who covers whom, not from how far: the radius is 0."""
    lines = _figures(text)
    header = next(lines)
    whole = Records(origin, [], mark).reader.whole
    fields = "optional facilities", "customers", "mandatory facilities", "stops"
    optional, customers, mandatory, stops = (
        whole(cell, header.line, field) for cell, field in zip(header.cells, fields, strict=False)
    )
    nodes = optional + mandatory
    for count, field in zip((nodes - 1, customers, mandatory), fields, strict=False):
        origin.require_size(count, header.line, field)
    pairs, covers = list(islice(lines, nodes * (nodes - 1) // 2)), list(islice(lines, optional))
    records = Records(origin, pairs, mark)
    records.require_count(pairs, nodes * (nodes - 1) // 2, "distances", header.line)
    distance = np.where(np.eye(nodes), 0, np.nan)
    for row in pairs:
        *ends, length = records.row(row, ("id", "id", "distance"))
        one, other = map(int, ends)
        if max(one, other) >= nodes or not np.isnan(distance[one, other]):
            raise origin.error(f"each pair of nodes below {nodes} is needed once", row.line, "id")
        distance[one, other] = distance[other, one] = length
    records.require_count(covers, optional, "lines of cover", pairs[-1].line)
    reach, waiting = np.full((nodes, customers), np.inf), set(range(mandatory, nodes))
    for row in covers:
        node, *marks = records.row(row, ["id", *["cover"] * customers])
        if node not in waiting or not set(marks) <= {0, 1}:
            raise origin.error(
                "each optional facility needs one line of 0 and 1", row.line, "cover"
            )
        waiting.remove(int(node))
        reach[int(node)] = np.where(marks, 0, np.inf)
    if extra := next(lines, None):
        raise origin.unmodelled("covering a customer several times, as asked from here", extra.line)
    arguments = {"distance": distance, "reach": reach, "mandatory": range(mandatory), "name": name}
    labels = range(nodes, nodes + customers)
    return Ready("covering", arguments | {"max_stops": stops, "customer_ids": labels})
