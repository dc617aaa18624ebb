"""A table of stops."""

import datetime as dt
import math
import re
from collections.abc import Hashable
from contextlib import suppress
from itertools import islice, zip_longest
from typing import Any

import numpy as np

from workbench.core.arrays import Floats
from workbench.inputs.checked import MOST_CUSTOMERS
from workbench.inputs.rounding import Rounding
from workbench.inputs.understood import Understood
from workbench.problems.routing.solomon import euclidean
from workbench.reading import headers
from workbench.reading.columns import Columns
from workbench.reading.distances import great_circle
from workbench.reading.grid import Grid
from workbench.reading.instance import Instance
from workbench.reading.numbers import clock_of, is_number
from workbench.reading.text import Row, shown

_DEPOT_WORDS = {"depot", "dépôt", "warehouse"}
_ROLES = {
    **dict.fromkeys(_DEPOT_WORDS, "depot"),
    **dict.fromkeys(["customer", "client", "stop", "delivery", ""], "customer"),
    **dict.fromkeys(["facility", "optional"], "facility"),
    "mandatory": "mandatory",
}
_TOTAL_WORDS = {"total", "totals", "grandtotal", "sum"}
_LIMITS = ("capacity", "vehicles", "speed", "radius", "max_stops", "max_length")
_YES, _NO = {"1", "10", "true", "yes", "y", "x"}, {"", "0", "00", "false", "no", "n"}


def best_header_score(rows: list[Row]) -> int:
    return max(map(headers.header_score, rows), default=0)


def read_table(
    grid: Grid, name: str, decimal_mark: str | None = None, given: Any = None, chosen: Any = None
) -> Instance:
    head = grid.head
    if not best_header_score(head):
        raise grid.origin.error(
            "no header was found. A table of stops has the columns id, x, y (or lat, lon); "
            "a matrix alone has labels, or zeros on its diagonal; "
            "other formats are Solomon, VRPLIB, TSPLIB, orienteering, covering tour, vOptLib, "
            "dial-a-ride, .inp and GTFS",
            head[0].line if head and grid.is_text else None,
        )
    header = max(head, key=headers.header_score)
    above = head.index(header)
    rows = list(islice(grid.rows(), above + 1, above + MOST_CUSTOMERS + 5))
    if rows and _is_units(rows[0]):
        units = zip_longest(header.cells, rows.pop(0).cells, fillvalue="")
        names = [f"{name} ({unit})" if headers.is_unit(unit) else name for name, unit in units]
        header = Row(header.line, names)
    if rows and _is_total(rows[-1], rows[:-1]):
        grid.origin.note("this row of totals is left out", rows.pop().line)
    grid.origin.require_size(len(rows) - 1)
    columns = Columns(grid, header, rows, decimal_mark, given or {})

    ids = _ids(columns)
    roles = _roles(columns)
    depot = _depot(columns, ids, roles) if chosen is None else ids.index(chosen)
    columns.require_whole_rows(but=depot)
    instance = Instance(grid.origin, name, ids, depot=depot)
    _place(instance, columns)
    for meaning in ("demand", "profit"):
        if meaning in columns:
            values = instance.vectors[meaning] = columns.numbers(meaning, may_be_blank=depot)
            if values[depot]:
                message = f"the depot, {ids[depot]!r}, cannot have a {meaning}. Is its row missing?"
                raise columns.error(message, depot, meaning)
    _schedule(instance, columns)
    instance.limits = _limits(columns, [*grid.comments, *head[:above]])
    if {"facility", "mandatory"} & set(roles):
        instance.roles = ["depot" if node == depot else role for node, role in enumerate(roles)]
    instance.require_sound([row.line for row in rows], columns.field("id"), columns.field("due"))
    columns.note_unread()
    instance.understood = Understood(columns.described(), repr(ids[depot]), tuple(ids))
    return instance


def label_of(cell: Any) -> str:
    """An id as text, the same whether a spreadsheet held it as 7, 7.0 or "7"."""
    return re.sub(r"^(-?\d+)\.0$", r"\1", str(cell))


def ids_from(cells: list[Any]) -> list[Hashable]:
    """Whole numbers if all are, else text: 007 stays as it is."""
    labels = [label_of(cell) for cell in cells]
    if all(re.fullmatch(r"0|-?[1-9][0-9]{0,17}", label) for label in labels):
        return [int(label) for label in labels]
    return [cell if isinstance(cell, str) else label_of(cell) for cell in cells]


def _is_units(row: Row) -> bool:
    has_figures = any(is_number(cell) or clock_of(cell) is not None for cell in row.cells)
    is_rule = all(str(cell).strip("-–:") == "" for cell in row.cells)
    return is_rule or (not has_figures and any(map(headers.is_unit, row.cells)))


def _is_total(last: Row, others: list[Row]) -> bool:
    """A stop may be called Total, so the figures must add up too."""

    def value(cells: list[Any]) -> float:
        with suppress(ValueError, IndexError, OverflowError):
            return float(str(cells[0]).replace(",", "."))
        return 0

    if not any(headers.key(cell) in _TOTAL_WORDS for cell in last.cells):
        return False
    return all(
        math.isclose(value([cell]), sum(value(row.cells[k:]) for row in others), abs_tol=0.01)
        for k, cell in enumerate(last.cells)
        if is_number(cell)
    )


def _ids(columns: Columns) -> list[Hashable]:
    if "id" not in columns:
        return list(range(len(columns.rows)))
    cells = columns.cells("id")
    if "" in cells:
        raise columns.error("the value is missing", cells.index(""), "id")
    is_frame = columns.header.line < 0  # whose text is text on purpose
    if is_frame and all(isinstance(cell, str) for cell in cells):
        return list(cells)
    return ids_from(cells)


def _roles(columns: Columns) -> list[str]:
    """Each row's role. A column called type or kind may hold anything, such as "bakery"."""
    if "role" not in columns:
        return ["customer"] * len(columns.rows)
    words = [headers.key(cell) for cell in columns.cells("role")]
    for node, word in enumerate(words):
        if word.startswith(("pickup", "backhaul", "collection")):
            raise columns.error("the workbench does not model pickups", node, "role")
        if word not in _ROLES and headers.meaning_of(columns.name("role")):
            message = f"{shown(word)} is not depot, customer, facility or mandatory"
            raise columns.error(message, node, "role")
    if all(word in _ROLES for word in words):
        return [_ROLES[word] for word in words]
    return ["depot" if word in _DEPOT_WORDS else "customer" for word in words]


def _depot(columns: Columns, ids: list[Hashable], roles: list[str]) -> int:
    """The row marked as the depot, else the one called so, else number 0, else the first."""
    marked = {node: "role" for node, role in enumerate(roles) if role == "depot"}
    for node, cell in enumerate(columns.cells("depot") if "depot" in columns else []):
        if headers.key(cell) not in _YES | _NO:
            raise columns.error(f"{shown(cell)} is neither yes nor no", node, "depot")
        marked |= {node: "depot"} if headers.key(cell) in _YES else {}
    called = {
        n: "id" for n, label in enumerate(ids) if re.fullmatch(r"depot\d*", headers.key(label))
    }
    called = called or {
        n: "id" for n, label in enumerate(ids) if headers.key(label) in _DEPOT_WORDS
    }
    found = list((marked or called).items())
    if found[1:] and ids[found[0][0]] != ids[found[1][0]]:
        raise columns.error("the workbench does not model several depots", *found[1])
    return found[0][0] if found else ids.index(0) if 0 in ids else 0


def _place(instance: Instance, columns: Columns) -> None:
    def points(first: str, second: str) -> Floats:
        for one, other in ((first, second), (second, first)):
            if one not in columns:
                raise columns.header_error(f"there is a column {other}, but no column {one}")
        return np.column_stack([columns.numbers(each, signed=True) for each in (first, second)])

    if "x" in columns or "y" in columns:
        instance.coordinates = points("x", "y")
        instance.distances["distance"] = euclidean(instance.coordinates)
    elif "lat" in columns or "lon" in columns:
        instance.coordinates = points("lon", "lat")
        for node, axis in np.argwhere(np.abs(instance.coordinates) > (180, 90)):
            message = f"{instance.coordinates[node, axis]:g} is not a position in degrees"
            raise columns.error(message, node, ("lon", "lat")[axis])
        instance.distances["distance"] = great_circle(instance.coordinates)
        instance.needs_speed = instance.is_geographic = True
    if "x2" in columns or "y2" in columns:
        instance.distances["distance2"] = euclidean(points("x2", "y2"))
    # Three decimals, and more on a map so small that they would not give five digits.
    width = min((each.max() for each in instance.distances.values()), default=0)
    is_small = 0 < width < 10 and not instance.needs_speed
    decimals = min(4 - math.floor(math.log10(width)), 9) if is_small else 3
    instance.convention = Rounding("nearest", decimals)


def _schedule(instance: Instance, columns: Columns) -> None:
    """Windows and service times. Clock times and differing units all become minutes."""
    meanings = [meaning for meaning in ("ready", "due", "service") if meaning in columns]
    clocks = {meaning: [clock_of(cell) for cell in columns.cells(meaning)] for meaning in meanings}
    units = {meaning: headers.minutes_per_unit(columns.name(meaning)) for meaning in meanings}
    timed = {meaning for meaning in meanings if any(c is not None for c in clocks[meaning])}
    in_minutes = bool(timed) or len(set(units.values()) - {None}) > 1
    dates = [c for each in clocks.values() for c in each if isinstance(c, dt.datetime)]
    for meaning in meanings:
        values = []
        for node, (cell, clock) in enumerate(
            zip(columns.cells(meaning), clocks[meaning], strict=True)
        ):
            is_window = meaning != "service"
            if isinstance(clock, dt.datetime):
                if not is_window:
                    raise columns.error(f"{shown(cell)} is not a duration", node, meaning)
                midnight = dt.datetime.combine(min(dates).date(), dt.time())
                values.append((clock - midnight).total_seconds() / 60)
            elif clock is not None:
                if is_window and dates:
                    raise columns.error(
                        f"{shown(cell)} needs a date, as others have", node, meaning
                    )
                values.append(clock)
            elif cell == "" and (is_window or node == instance.depot):
                values.append(math.inf if meaning == "due" else 0)
            else:
                value = columns.number(meaning, node, infinite=meaning == "due")
                if (
                    is_window
                    and timed - {"service"}
                    and 0 < value < math.inf
                    and not units[meaning]
                ):
                    message = f"{shown(cell)} stands among clock times; write it like 08:30"
                    raise columns.error(message, node, meaning)
                values.append(value * ((units[meaning] or 1) if in_minutes else 1))
        instance.vectors[meaning] = np.array(values, float)
    instance.time_unit = 1 if in_minutes else next(filter(None, units.values()), None)
    instance.on_clock = bool(timed - {"service"})
    instance.needs_speed |= bool(instance.time_unit)


def _limits(columns: Columns, titles: list[Row]) -> dict[str, float]:
    """Capacity and the like, from a column of one value or a line such as "Capacity: 200"."""
    limits = {}
    for line, cells in titles:
        text = ":".join(str(cell) for cell in cells if cell != "")
        for name, value in re.findall(
            r"([^\W\d][\w ]{0,30}?) ?[:=]+ ?(\d[\d.,]*\d|\d)", text[:500]
        ):
            if (meaning := headers.meaning_of(name)) in _LIMITS:
                limits[meaning] = columns.reader.read(value, line, name)
    for meaning in filter(columns.__contains__, _LIMITS):
        filled = [node for node, cell in enumerate(columns.cells(meaning)) if cell != ""]
        for node in filled:
            value = columns.number(meaning, node, infinite=True)
            if limits.setdefault(meaning, value) != value:
                message = f"the workbench does not model a {meaning} that differs from row to row"
                raise columns.error(message, node, meaning)
    return limits
