"""Cordeau's text format, whose header counts either the requests or their stops."""

from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from workbench.datasets import path_of, sources
from workbench.inputs.checked import MOST_CUSTOMERS
from workbench.inputs.options import Arguments
from workbench.reading.numbers import Numbers
from workbench.reading.records import is_figures
from workbench.reading.text import Origin, Row, decode, read_bytes, rows_of

_HEADER = ("vehicles", "size", "max_duration", "capacity", "max_ride")
_NODE = ("id", "x", "y", "service", "load", "ready", "due")
_WHOLE = {"vehicles", "size", "capacity", "id", "load"}
_UNLIMITED = {"max_duration", "max_ride", "due"}


def public_file(name: str) -> Path | None:
    file = f"darp/{name}.txt"
    return path_of(file) if any(source.file == file for source in sources()["darp"]) else None


def read_arguments(path: Path, encoding: str | None, decimal_mark: str | None) -> Arguments:
    """The arguments of `DialARide`."""
    origin = Origin(path.name)
    text = decode(read_bytes(path), origin, encoding)
    rows = list(islice(rows_of(text), MOST_CUSTOMERS + 10))
    while rows and not is_figures(rows[0]) and len(rows[0].cells) != len(_HEADER):
        del rows[0]  # a title
    if rows and [cell.lower() for cell in rows[-1].cells] == ["eof"]:
        del rows[-1]
    if len(rows) < 2:
        raise origin.error("a header and a line for each node are needed")
    if len(rows) > MOST_CUSTOMERS + 3:
        limit = MOST_CUSTOMERS // 2
        raise origin.error(
            f"too many requests: the limit is {limit}", rows[MOST_CUSTOMERS + 3].line
        )
    numbers = Numbers(origin, (cell for row in rows for cell in row.cells), decimal_mark)
    first, *lines = rows
    header = _fields(numbers, first, _HEADER)
    for field in ("vehicles", "size", "capacity"):
        if header[field] < 1:
            raise origin.error("it must be 1 or more", first.line, field)
    nodes = [_fields(numbers, row, _NODE) for row in lines]
    count = _requests(origin, nodes, header)
    _check_loads(origin, nodes, count)
    for node in nodes:
        if node["due"] < node["ready"]:
            message = f"{node['due']:g} is before ready, {node['ready']:g}"
            raise origin.error(message, node["line"], "due")
    home = nodes[-1] if len(nodes) > 2 * count + 1 else nodes[0]
    for field in ("x", "y"):
        if home[field] != nodes[0][field]:
            raise origin.unmodelled("a return to another depot", lines[-1].line, field)
    column = {field: np.array([node[field] for node in nodes[: 2 * count + 1]]) for field in _NODE}
    return {
        "coordinates": np.c_[column["x"], column["y"]],
        "passengers": column["load"][1 : count + 1],
        "return_window": (home["ready"], home["due"]),
        "name": path.stem,
        **{field: column[field] for field in ("service", "ready", "due")},
        **{field: header[field] for field in _HEADER if field != "size"},
    }


def _fields(numbers: Numbers, row: Row, fields: tuple[str, ...]) -> dict[str, Any]:
    found = len(row.cells)
    if found != len(fields):
        message = f"the line has {found} values, where these belong: {', '.join(fields)}"
        raise numbers.origin.error(message, row.line, fields[min(found, len(fields) - 1)])
    return {"line": row.line} | {
        field: numbers.whole(cell, row.line, field, signed=field == "load")
        if field in _WHOLE
        else numbers.read(cell, row.line, field, field in ("x", "y"), field in _UNLIMITED)
        for cell, field in zip(row.cells, fields, strict=True)
    }


def _requests(origin: Origin, nodes: list[dict[str, Any]], header: dict[str, Any]) -> int:
    """Their number, from the node lines. The header must give that, or twice as many."""
    for expected, node in enumerate(nodes):
        if (found := node["id"]) != expected:
            raise origin.error(f"node {expected} belongs here, not {found}", node["line"], "id")
    count, size = (len(nodes) - 1) // 2, header["size"]
    if size not in (count, 2 * count):
        message = (
            f"{size} is neither the number of requests nor of their stops: the nodes end with "
            f"{len(nodes) - 1}, on line {nodes[-1]['line']}. Is the file cut short?"
        )
        raise origin.error(message, header["line"], "size")
    return count


def _check_loads(origin: Origin, nodes: list[dict[str, Any]], count: int) -> None:
    for at, node in enumerate(nodes):
        load = node["load"]
        if at in (0, 2 * count + 1):
            fault = f"the depot's load must be 0, not {load}" * (load != 0)
        elif at <= count:
            fault = f"{load} is negative at a pickup" * (load < 0)
        else:
            boarded = nodes[at - count]["load"]
            fault = f"it must be {-boarded}, not {load}, to match its pickup, node {at - count}"
            # Cut in half, a file whose header counts requests looks like one that counts stops.
            fault += ". Is the file cut short?" * (load > 0)
            fault *= load != -boarded
        if fault:
            raise origin.error(fault, node["line"], "load")
