"""VRPLIB, TSPLIB and OPLib files: lines of `KEY : value`, and sections.

The vrplib package does not serve here. It names no line, takes nodes in the order of their rows
whatever their numbers, and knows two of TSPLIB's nine layouts of a matrix.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from workbench.core.arrays import Floats
from workbench.reading import headers, vrplib_fleets
from workbench.reading.distances import TSPLIB_METRICS, InDoubles
from workbench.reading.instance import Instance
from workbench.reading.kinds import Amount
from workbench.reading.numbers import is_number
from workbench.reading.records import Records
from workbench.reading.sections import Sections
from workbench.reading.text import Origin, Row, shown

SIGN = re.compile(r"(?im)^[ \t]*(\w{1,40}_section[ \t:;]*$|(dimension|edge_weight_type)[ \t]*:)")
_TYPES = {"TSP", "ATSP", "CVRP", "ACVRP", "DCVRP", "VRP", "VRPTW", "CVRPTW", "TSPTW", "OP", "TOP"}
_TYPES |= {"MDVRP", "MDVRPTW", "HFVRP", "HVRP", "HFVRPTW", "OVRP", "SDVRP", "SDVRPTW"}
_NODE_SECTIONS = {
    "NODE_COORD": ("x", "y"),
    "DISPLAY_DATA": ("x", "y"),
    "DEMAND": ("demand",),
    "TIME_WINDOW": ("ready", "due"),
    "SERVICE_TIME": ("service",),
    "NODE_SCORE": ("profit",),
}
_KEYS = {
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "DISTANCE", "COST_LIMIT"),
    *("SERVICE_TIME", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE"),
    *("DISPLAY_DATA_TYPE", "BEST_KNOWN", "OPTIMAL_VALUE", "TSPSOL", "SCALE"),
    *vrplib_fleets.KEYS,
}
_SCALES = [10.0**decimals for decimals in range(7)]
# A triangle by columns is the other triangle by rows.
_TRIANGLES = {
    **dict.fromkeys(["LOWER_ROW", "UPPER_COL"], (np.tril_indices, -1)),
    **dict.fromkeys(["UPPER_ROW", "LOWER_COL"], (np.triu_indices, 1)),
    **dict.fromkeys(["LOWER_DIAG_ROW", "UPPER_DIAG_COL"], (np.tril_indices, 0)),
    **dict.fromkeys(["UPPER_DIAG_ROW", "LOWER_DIAG_COL"], (np.triu_indices, 0)),
}


def read_vrplib(text: str, origin: Origin, name: str, decimal_mark: str | None) -> Instance:
    file = Sections(text, origin, _KEYS)
    _refuse_unmodelled(file)
    records = Records(origin, file.figures(), decimal_mark)
    ids, columns, lines = _nodes(file, records)
    depot, *further = _depots(file, records, ids)
    instance = Instance(origin, name, list(ids), depot=depot, further_depots=further)
    if "x" in columns:
        instance.coordinates = np.column_stack([columns.pop("x"), columns.pop("y")])
    instance.vectors = columns
    _weigh(instance, file, records)
    _limit(instance, file, records)
    instance.require_sound(lines.get("due", [0] * len(ids)), due="TIME_WINDOW_SECTION")
    for node in (k for k in instance.depots if "demand" in columns and columns["demand"][k].any()):
        line = lines["demand"][node]
        raise origin.error("the depot cannot have a demand", line, "DEMAND_SECTION")
    if "profit" in columns and columns["profit"][instance.depot]:
        origin.note("the depot's score is not counted", lines["profit"][instance.depot])
    return instance


def _refuse_unmodelled(file: Sections) -> None:
    def refuse(name: str, line: int) -> None:
        what = headers.unmodelled(name)
        raise file.origin.unmodelled(what or "this", line, name)

    for name, (line, _) in file.sections.items():
        if name not in {*_NODE_SECTIONS, "DEPOT", "EDGE_WEIGHT", *vrplib_fleets.SECTIONS}:
            refuse(f"{name}_SECTION", line)
    for key, (line, words) in file.keys.items():
        if key not in _KEYS:
            if headers.unmodelled(key) or any(map(is_number, words[:1])):
                refuse(key, line)
            file.origin.note(f"{shown(key)} is not used", line)
    kind = file.word("TYPE")
    # SD is either site-dependent, or split deliveries.
    is_split = kind.startswith("SD") and "VEHICLES_ALLOWED_CLIENTS" not in file.sections
    if kind and (is_split or kind not in _TYPES):
        raise file.origin.unmodelled(f"problems of type {shown(kind)}", file.line("TYPE"), "TYPE")
    needed = {
        "DEMAND": "CAPACITY" in file.keys or "CVRP" in kind,
        "TIME_WINDOW": kind.endswith("TW"),
        "NODE_SCORE": kind.endswith("OP"),
    }
    for name in needed:
        if needed[name]:
            file.rows(name)


def _nodes(
    file: Sections, records: Records
) -> tuple[list[int], dict[str, Floats], dict[str, list[int]]]:
    """The node numbers, in order, and by field each node's value and its line."""
    origin, present = file.origin, [name for name in _NODE_SECTIONS if name in file.sections]
    if "DIMENSION" in file.keys or not present:
        count = records.reader.whole(file.word("DIMENSION"), file.line("DIMENSION"), "DIMENSION")
    else:
        count = len(file.rows(present[0]))
    origin.require_size(count - 1, file.line("DIMENSION"), "DIMENSION")
    ids = list(range(1, count + 1))
    columns: dict[str, Floats] = {}
    lines: dict[str, list[int]] = {}
    for name in present:
        rows, fields = file.rows(name), _NODE_SECTIONS[name]
        if name == "DEMAND" and rows:
            fields = headers.LOADS[: max(min(len(row.cells) for row in rows) - 1, 1)]
        table = records.table(rows, ("id", *fields))
        records.require_count(rows, count, f"rows of {name}_SECTION", file.sections[name][0])
        numbers = [int(label) for label in table["id"]]
        Instance(origin, "", list(numbers)).require_sound([row.line for row in rows])
        ids = sorted(numbers) if name == present[0] else ids
        for stranger in set(numbers) - set(ids):
            message = f"node {stranger} is not in {present[0]}_SECTION"
            raise origin.error(message, rows[numbers.index(stranger)].line, "id")
        order = np.argsort(numbers)
        for field in fields:
            columns.setdefault(field, table[field][order])
            lines[field] = [rows[k].line for k in order]
    if further := [columns.pop(name) for name in headers.LOADS[1:] if name in columns]:
        columns["demand"] = np.column_stack([columns["demand"], *further])
    return ids, columns, lines


def _depots(file: Sections, records: Records, ids: Sequence[int]) -> list[int]:
    rows = file.rows("DEPOT") if "DEPOT" in file.sections else []
    listed = [
        (records.reader.whole(cell, line, "DEPOT_SECTION", signed=True), line)
        for line, cells in rows
        for cell in cells
    ]
    depots = [each for each in listed if each[0] != -1]
    if "DEPOT" in file.sections and not depots:
        raise file.origin.error("no depot is named", file.sections["DEPOT"][0], "DEPOT_SECTION")
    for label, line in (each for each in depots if each[0] not in ids):
        raise file.origin.error(f"there is no node {label}", line, "DEPOT_SECTION")
    return list(dict.fromkeys(ids.index(label) for label, _ in depots)) or [0]


def _weigh(instance: Instance, file: Sections, records: Records) -> None:
    kind = file.word("EDGE_WEIGHT_TYPE") or "EUC_2D"
    if kind == "EXPLICIT" or "EDGE_WEIGHT" in file.sections:
        instance.matrices["distance"] = _matrix(file, records, len(instance.ids))
        return
    if kind not in TSPLIB_METRICS:
        message = f"{shown(kind)} is not one of EXPLICIT, {', '.join(TSPLIB_METRICS)}"
        raise file.origin.error(message, file.line("EDGE_WEIGHT_TYPE"), "EDGE_WEIGHT_TYPE")
    file.rows("NODE_COORD")
    assert instance.coordinates is not None
    # SCALE, a key of LKH, is how many steps make one unit. EXACT_2D has 1,000 unless it is given.
    scale = records.reader.read(file.word("SCALE") or "1", file.line("SCALE"), "SCALE")
    if scale not in _SCALES:
        raise file.origin.error(
            f"{scale:g} is not 1, 10, 100 or the like", file.line("SCALE"), "SCALE"
        )
    metric, rule = TSPLIB_METRICS["EUC_2D" if kind == "EXACT_2D" and file.word("SCALE") else kind]
    instance.distances["distance"] = metric(instance.coordinates)
    instance.convention = InDoubles(rule, _SCALES.index(scale))
    if 0 < instance.distances["distance"].max() * scale < 3:
        file.origin.note(f"{kind} makes these short distances whole; decimals can keep more")


def _matrix(file: Sections, records: Records, nodes: int) -> Floats:
    layout, field = file.word("EDGE_WEIGHT_FORMAT") or "FULL_MATRIX", "EDGE_WEIGHT_SECTION"
    if layout == "FULL_MATRIX":
        tails, heads = np.indices((nodes, nodes)).reshape(2, -1)
    elif layout in _TRIANGLES:
        triangle, offset = _TRIANGLES[layout]
        tails, heads = triangle(nodes, offset)
    else:
        message = f"{shown(layout)} is not one of FULL_MATRIX, {', '.join(_TRIANGLES)}"
        raise file.origin.error(message, file.line("EDGE_WEIGHT_FORMAT"), "EDGE_WEIGHT_FORMAT")
    rows = file.rows("EDGE_WEIGHT")
    if (count := sum(len(row.cells) for row in rows)) != len(tails):
        raise file.origin.error(
            f"there are {count} numbers, where a {layout} matrix of {nodes} nodes has {len(tails)}"
            + "; is the file cut short?" * (count < len(tails)),
            rows[-1].line if rows else file.sections["EDGE_WEIGHT"][0],
            field,
        )
    values = np.concatenate([records.reader.costs(row, [field] * len(row.cells)) for row in rows])
    matrix = np.zeros((nodes, nodes))
    matrix[heads, tails] = values
    matrix[tails, heads] = values
    np.fill_diagonal(matrix, 0)
    return matrix


def _limit(instance: Instance, file: Sections, records: Records) -> None:
    def number(key: str) -> float:
        line, words = file.keys[key]
        return records.row(Row(line, words), ["vehicles" if key == "VEHICLES" else key])[0]

    vectors, is_depot = instance.vectors, np.isin(range(len(instance.ids)), instance.depots)
    if file.word("TYPE") in ("TSP", "ATSP", "TSPTW", "OP"):
        instance.limits["vehicles"] = 1
    for key in filter(file.keys.__contains__, ("CAPACITY", "VEHICLES")):
        loads = len(instance.loads) if key == "CAPACITY" else 1
        values = records.row(file.keys[key], [key] * loads) if loads > 1 else [number(key)]
        instance.limits[key.lower()] = tuple(values) if loads > 1 else values[0]
    vrplib_fleets.read_fleet(instance, file, records)
    if "SERVICE_TIME" in file.keys:
        if "service" in vectors:
            message = "SERVICE_TIME_SECTION gives the service times too"
            raise file.origin.error(message, file.line("SERVICE_TIME"), "SERVICE_TIME")
        vectors["service"] = np.where(is_depot, 0.0, number("SERVICE_TIME"))
    for key in filter(file.keys.__contains__, ("DISTANCE", "COST_LIMIT")):
        if not number(key):  # as these files write "no limit"
            continue
        if "due" in vectors:
            what = "a limit on a route's length together with time windows"
            raise file.origin.unmodelled(what, file.line(key), key)
        if instance.fleet:  # an open route never meets the depot's window
            limit = {"max_duration": Amount(number(key))}
            instance.fleet = [replace(k, limits={**limit, **k.limits}) for k in instance.fleet]
        else:
            vectors["due"] = np.where(is_depot, number(key), np.inf)
        instance.limits_length = True
