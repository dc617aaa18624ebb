"""A table of stops."""

import math
import re
from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from typing import Any

import numpy as np

from workbench.core.arrays import Floats
from workbench.core.errors import InputError
from workbench.inputs.checked import MOST_CUSTOMERS
from workbench.inputs.rounding import Rounding
from workbench.inputs.understood import Understood
from workbench.problems.routing.solomon import euclidean
from workbench.reading import depot_row, headers, limits, units, vocabulary
from workbench.reading.clock import clock_of
from workbench.reading.columns import Columns
from workbench.reading.distances import great_circle, look_like_degrees
from workbench.reading.grid import Grid
from workbench.reading.instance import Instance
from workbench.reading.kinds import Amount
from workbench.reading.numbers import is_number
from workbench.reading.roles import remedy
from workbench.reading.schedule import read_schedule
from workbench.reading.text import Row, ids_from, label_of, shown
from workbench.reading.vehicle_table import PREFIX, VehicleTable

_ROLES = {
    **dict.fromkeys(["depot", "warehouse"], "depot"),
    **dict.fromkeys(["customer", "client", "stop", "delivery", ""], "customer"),
    **dict.fromkeys(["facility", "optional"], "facility"),
    "mandatory": "mandatory",
}
_PICKUPS = ("pickup", "backhaul", "collect")


@dataclass(frozen=True)
class Dialect:
    """What the user says of their files, where the content leaves it open."""

    encoding: str | None = None
    decimal_mark: str | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    depot: Hashable | None = None
    fleet: VehicleTable | None = None
    #: Whether a workbook's sheet of vehicles counts. It does not if the user has described them.
    takes_fleet: bool = True
    #: How many columns may be loads: one for each capacity.
    loads: int = 1

    def __post_init__(self) -> None:
        if self.decimal_mark not in (None, ".", ","):
            raise InputError(f"the decimal mark is '.' or ',', not {self.decimal_mark!r}")
        if not isinstance(self.columns, Mapping):
            raise InputError("columns must be a dict such as {'Receiving hours': 'window'}")

    @property
    def of_vehicles(self) -> dict[str, str]:
        """The part of `columns` that is about a table of vehicles."""
        given = self.columns.items()
        return {str(k).removeprefix(PREFIX): v for k, v in given if str(k).startswith(PREFIX)}

    @property
    def of_stops(self) -> dict[str, str]:
        return {k: v for k, v in self.columns.items() if not str(k).startswith(PREFIX)}

    def score(self, rows: list[Row]) -> int:
        """Of the row that looks most like a header."""
        return max((headers.header_score(row, self.columns) for row in rows), default=0)


def read_table(grid: Grid, name: str, dialect: Dialect) -> Instance:
    columns = _columns(grid, dialect)
    columns.require_clear()
    roles = _roles(columns)
    rows = _rows(columns, _ids(columns), roles)
    instance = Instance(grid.origin, name, list(rows.ids))
    words = set_depots(instance, rows, dialect)
    columns.require_whole_rows(but=instance.depots)
    instance.labels, instance.spare = _labels(columns), columns.roles.spare()
    _place(instance, columns)
    _load(instance, columns)
    read_schedule(instance, columns)
    above = grid.head[: [row.line for row in grid.head].index(columns.header.line)]
    limits.read_limits(instance, columns, [*grid.comments, *above])
    if {"facility", "mandatory"} & set(roles):
        instance.roles = ["depot" if k == instance.depot else role for k, role in enumerate(roles)]
    instance.require_sound(rows.lines, columns.field("id"), columns.field("due"))
    columns.note_doubts()
    instance.understood = Understood(columns.described(), words, tuple(rows.ids))
    return instance


def set_depots(instance: Instance, rows: depot_row.Rows, dialect: Dialect) -> str:
    """And the fleet, whose vehicles may name theirs. Return which they are, and why."""
    table, named = dialect.fleet, []
    for cell, blame in table.depots() if table else ():
        try:
            named.append(rows.node_of(cell))
        except InputError as fault:
            raise blame(str(fault)) from None
    depot = rows.depot(dialect.depot, named, table is None or table.needs_a_depot)
    instance.depot, instance.further_depots, instance.left_out = (
        depot.node,
        depot.further,
        depot.others,
    )
    if table:
        is_only = dialect.depot is not None or not set(depot.further).difference(named)
        is_only &= dialect.depot is not None or not depot.further or depot.node not in named
        instance.fleet = table.kinds(rows.node_of, depot.node if is_only else None)
    return depot.words


def outline(grid: Grid, dialect: Dialect, fault: str) -> Understood:
    """As much as can be told of a table that is refused."""
    columns = _columns(grid, dialect, needs_known_header=False)
    choices: list[Hashable] = [f"row {row.line}" for row in columns.rows]
    depot = ""
    with suppress(InputError):
        ids = _ids(columns)
        choices = ids if len(set(ids)) == len(ids) else choices
        depot = _rows(columns, ids, _roles(columns)).depot(dialect.depot).words
    return Understood(columns.described(), depot, tuple(choices), (fault,))


def _columns(grid: Grid, dialect: Dialect, needs_known_header: bool = True) -> Columns:
    head = grid.head
    if not head or (needs_known_header and not dialect.score(head)):
        titled = zip(head[0].cells, head[-1].cells, strict=False) if head else ()
        names = [title for title, cell in titled if is_number(cell)][-2:]
        names = names if len(set(names)) == 2 else ["East", "North"]
        raise grid.origin.error(
            "no header was found. A table of stops has the columns id, x, y (or lat, lon), or "
            f"names its own, as in {remedy(dict(zip(names, 'xy', strict=True)))}; "
            "a matrix alone has labels, or zeros on its diagonal; "
            "other formats are Solomon, VRPLIB, TSPLIB, orienteering, covering tour, vOptLib, "
            "dial-a-ride, .inp and GTFS",
            head[0].line if head and grid.is_text else None,
        )
    header = max(head, key=lambda row: dialect.score([row]))
    above = head.index(header)
    rows = list(islice(grid.rows(), above + 1, above + MOST_CUSTOMERS + 5))
    if rows and set(map(headers.meaning_of, rows[0].cells)) >= {None, "ready", "due"}:
        # "From" and "To" under one merged "Time window".
        pairs = zip_longest(header.cells, rows.pop(0).cells, fillvalue="")
        header = Row(header.line, [low if headers.meaning_of(low) else top for top, low in pairs])
    if rows and _is_units(rows[0]):
        pairs = zip_longest(header.cells, rows.pop(0).cells, fillvalue="")
        names = [f"{name} ({unit})" if headers.is_unit(unit) else name for name, unit in pairs]
        header = Row(header.line, names)
    if rows and _is_total(rows[-1], rows[:-1]):
        grid.origin.note("this row of totals is left out", rows.pop().line)
    grid.origin.require_size(len(rows) - 1)
    loads = dialect.fleet.loads if dialect.fleet and dialect.fleet.loads else dialect.loads
    return Columns(grid, header, rows, dialect.decimal_mark, dialect.of_stops, loads)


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

    if not any(headers.key(cell) in vocabulary.TOTALS for cell in last.cells):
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
        numbered = columns.roles.remedy({columns.name("id"): "ignore"})
        message = f"the value is missing. To number the stops instead: {numbered}"
        raise columns.error(message, cells.index(""), "id")
    is_frame = columns.header.line < 0  # whose text is text on purpose
    if is_frame and all(isinstance(cell, str) for cell in cells):
        return list(cells)
    return ids_from(cells)


def _labels(columns: Columns) -> dict[str, list[str]]:
    """Small numbers, such as a floor or a rank, are no labels unless their header says so."""
    roles, found = columns.roles, {}
    for position in filter(roles.tells_apart, roles.unused()):
        name, texts = roles.names[position], list(map(label_of, roles.cells[position]))
        if headers.is_naming(name) or not all(re.fullmatch(r"\d\d?", text) for text in texts):
            found[name] = texts
    return found


def _roles(columns: Columns) -> list[str]:
    """Each row's role. A column called type or kind may hold anything, such as "bakery"."""
    if "role" not in columns:
        return ["customer"] * len(columns.rows)
    cells, is_strict = columns.cells("role"), headers.meaning_of(columns.name("role"))
    words = [headers.key(cell) for cell in cells]
    stops = [
        word for word, cell in zip(words, cells, strict=True) if not depot_row.is_depot_word(cell)
    ]
    only_collects = all(word.startswith(_PICKUPS) for word in stops[stops[:1] == [""] :])
    for node, word in enumerate(words):
        if word.startswith(_PICKUPS):
            if not only_collects:
                message = "the workbench does not model pickups together with deliveries"
                raise columns.error(message, node, "role")
            words[node] = "customer"
        elif is_strict and depot_row.is_depot_word(cells[node]):
            words[node] = "depot"
        elif is_strict and word in ("store", "shop"):
            words[node] = "customer"
        elif is_strict and word not in _ROLES:
            message = f"{shown(word)} is not depot, customer, facility or mandatory"
            raise columns.error(message, node, "role")
    if all(word in _ROLES for word in words):
        return [_ROLES[word] for word in words]
    return ["depot" if _ROLES.get(word) == "depot" else "customer" for word in words]


def _rows(columns: Columns, ids: list[Hashable], roles: list[str]) -> depot_row.Rows:
    marked = {node: columns.field("role") for node, role in enumerate(roles) if role == "depot"}
    kinds = columns.cells("role") if "role" in columns else []
    cleared = {
        node for node, cell in enumerate(kinds) if cell != "" and headers.key(cell) in _ROLES
    }
    for node, cell in enumerate(columns.cells("depot") if "depot" in columns else []):
        word = str(cell).lower().replace(",", ".")
        if word in vocabulary.YES or word == "depot":
            marked[node] = columns.field("depot")
        elif word not in vocabulary.NO:
            without = remedy({columns.name("depot"): "ignore"})
            message = f"{shown(cell)} is neither yes nor no. To do without the column: {without}"
            raise columns.error(message, node, "depot")
        elif word:
            cleared.add(node)
    names, found = [], columns.roles
    for position in [*found.unused(), *(k for r, k in found.positions.items() if r == "role")]:
        texts = [label_of(cell) for cell in found.cells[position]]
        if headers.is_naming(found.names[position]):
            names.append(texts)
        elif not any(map(is_number, texts)):
            # In a remark or an address, only the bare word counts, and only on a few rows.
            words = [text if depot_row.is_depot_word(text) else "" for text in texts]
            names += [words] * (0 < 2 * sum(map(bool, words)) <= len(words))
    amounts = [columns.cells(role) for role in ("demand", "profit") if role in columns]
    served = [bool(re.search("[1-9]", str(cells))) for cells in zip(*amounts, strict=True)]
    lines, id_field = [row.line for row in columns.rows], columns.field("id") * ("id" in columns)
    return depot_row.Rows(
        columns.origin,
        ids,
        lines,
        names,
        served if any(served) else None,
        marked,
        id_field,
        cleared if marked else (),
    )


def _load(instance: Instance, columns: Columns) -> None:
    blanks, loads = dict.fromkeys([*instance.depots, *instance.left_out], 0.0), []
    for role in filter(columns.__contains__, (*headers.LOADS, "profit")):
        values, unit = columns.amounts(role, blanks)
        instance.units |= {role: unit} if unit else {}
        for depot in (depot for depot in instance.depots if values[depot]):
            raise columns.error(
                f"the depot, {instance.ids[depot]!r}, cannot have a {role.rstrip('2345')}. "
                "Is its row missing? If it is another, give depot=...",
                depot,
                role,
            )
        if role == "profit":
            instance.vectors[role] = values
        else:
            loads.append(values)
            instance.load_columns += (Amount(0, unit, columns.name(role)),)
    if loads:
        instance.vectors["demand"] = np.column_stack(loads) if loads[1:] else loads[0]


def _place(instance: Instance, columns: Columns) -> None:
    def points(first: str, second: str, name: str) -> Floats:
        for one, other in ((first, second), (second, first)):
            if one not in columns:
                message = f"there is a column {other}, but no column {one}"
                for spare in columns.roles.spare()[:1]:
                    message += f"; name it, as in {columns.roles.remedy({spare: one})}"
                raise columns.header_error(message)
        (across, unit), (up, other_unit) = (
            columns.amounts(r, signed=True) for r in (first, second)
        )
        if unit and other_unit:
            up = np.array([units.converted(value, other_unit, unit) for value in up.tolist()])
        if known := unit or other_unit:
            instance.units[name] = known
        return np.column_stack([across, up])

    if "x" in columns or "y" in columns:
        instance.coordinates = points("x", "y", "distance")
        instance.distances["distance"] = euclidean(instance.coordinates)
        if "distance" not in instance.units and look_like_degrees(instance.coordinates):
            roles = ("lat", "lon") if abs(instance.coordinates[:, 1]).max() > 90 else ("lon", "lat")
            instead = remedy(dict(zip(map(columns.name, "xy"), roles, strict=True)))
            instance.origin.note(
                "x and y look like degrees, but are read as a flat map; "
                f"for longitude and latitude, give {instead}"
            )
    elif "lat" in columns or "lon" in columns:
        instance.coordinates = points("lon", "lat", "distance")
        for node, axis in np.argwhere(np.abs(instance.coordinates) > (180, 90)):
            message = f"{instance.coordinates[node, axis]:g} is not a position in degrees"
            raise columns.error(message, node, ("lon", "lat")[axis])
        instance.distances["distance"] = great_circle(instance.coordinates)
        instance.units["distance"] = units.KM
        instance.needs_speed = instance.is_geographic = True
        columns.symbols |= {"lat": "degrees", "lon": "degrees"}
    if "x2" in columns or "y2" in columns:
        instance.distances["distance2"] = euclidean(points("x2", "y2", "distance2"))
    # Three decimals, and more on a map so small that they would not give five digits.
    width = min((each.max() for each in instance.distances.values()), default=0)
    is_small = 0 < width < 10 and not instance.needs_speed
    decimals = min(4 - math.floor(math.log10(width)), 9) if is_small else 3
    instance.convention = Rounding("nearest", decimals)
