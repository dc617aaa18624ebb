"""Tables in brackets: JSON as programs and routing servers write it, and printed arrays."""

import re
from collections.abc import Mapping
from typing import Any

from workbench.reading import json_text
from workbench.reading.grid import Grid, filled
from workbench.reading.text import Origin, Row, shown

SIGN = re.compile(
    r"(?:\s|(?://|#)[^\n]*+|/\*(?s:.*?)\*/)*+(?:(?:np\.)?array\(\s*)?(?:\[\s*[\[{]|\{)"
)
_LABELS = ("ids", "labels", "names", "index", "columns", "locations", "stops", "nodes")
#: The tables of OSRM and openrouteservice, with the units of the former.
_SERVED = {"distances": "distance (m)", "durations": "time (s)"}


def text_grids(text: str, origin: Origin) -> list[Grid]:
    is_printed = "{" not in text and re.search(r"[\d.] +\d|array\(|\binf\b|\d\.[,\]]", text)
    if not is_printed:
        return grids(json_text.parse(text, origin), origin)
    lines = re.findall(r"\[([^][]*)\]", text)
    return [_grid([line.replace(",", " ").split() for line in lines], origin)]


def grids(document: Any, origin: Origin) -> list[Grid]:
    """Each table in it. Where there are several, or a server gave them, they have titles."""
    if not isinstance(document, Mapping):
        return [_grid(_rows(document, origin), origin)]
    tables = {
        str(key): value
        for key, value in document.items()
        if key not in ("sources", "destinations", *_LABELS) and _is_table(value)
    }
    if not tables and "code" in document:
        raise origin.error(f"the server answered {shown(document['code'])}, and gave no table")
    if not tables:
        return [_grid(_by_name(document, origin), origin)]
    is_served = bool(document.keys() & {"code", "sources", "destinations"})
    sources, destinations = document.get("sources"), document.get("destinations")
    if sources and destinations and _places(sources) != _places(destinations):
        raise origin.error("its sources and destinations differ; ask for the whole table")
    found = []
    for key, table in tables.items():
        rows = _rows(table, origin)
        if is_served and any(None in row for row in rows):
            origin.note("the server found no way between some places, so those arcs are forbidden")
            rows = [["inf" if cell is None else cell for cell in row] for row in rows]
        if labels := _labels(document, len(rows)):
            across = document["columns"] if _is_flat(document.get("columns")) else labels
            rows = [
                ["", *across],
                *([label, *row] for label, row in zip(labels, rows, strict=True)),
            ]
        found.append(_grid(rows, origin, _SERVED.get(key, key) if is_served else key))
    return found


def _labels(document: Mapping[Any, Any], size: int) -> list[Any]:
    """The list that names the places: under a usual key, or else any of distinct texts."""
    for key in (*filter(document.__contains__, _LABELS), *document):
        value = document[key]
        if key in _LABELS and _is_records(value):
            value = [record.get("id", record.get("name")) for record in value]
        if _is_flat(value) and len(set(value)) == len(value) == size:
            is_named = key in _LABELS or str(key).lower().endswith(("id", "ids"))
            if is_named or all(isinstance(label, str) for label in value):
                return list(value)
    return []


def _rows(table: Any, origin: Origin) -> list[list[Any]]:
    """Of a list of lists, or of records."""
    if not _is_table(table):
        raise origin.error("this JSON holds no table: a list of rows is needed")
    if isinstance(table[0], list):
        return list(table)
    names = list(dict.fromkeys(name for record in table for name in record))
    return [names, *([record.get(name) for name in names] for record in table)]


def _by_name(document: Mapping[Any, Any], origin: Origin) -> list[list[Any]]:
    """pandas puts the destination outside and most people the origin, so both must agree."""
    if not document or not all(isinstance(each, Mapping) for each in document.values()):
        raise origin.error("this JSON holds no table: a list of rows is needed")
    names = list(dict.fromkeys([*document, *(n for each in document.values() for n in each)]))
    rows = [["", *names]]
    for tail in names:
        rows.append([tail])
        for head in names:
            one, other = document.get(tail, {}).get(head), document.get(head, {}).get(tail)
            if one is not None and other is not None and one != other:
                raise origin.error(
                    f"the two ways between {shown(tail)} and {shown(head)} differ, and this layout "
                    "does not say which is which; write a list of rows, as "
                    "to_json(orient='split') does"
                )
            rows[-1].append(other if one is None else one)
    return rows


def _grid(rows: list[list[Any]], origin: Origin, title: str = "") -> Grid:
    where = origin.beside(origin.name, "row")
    return Grid(where, lambda: filled(Row(k, row) for k, row in enumerate(rows, 1)), title=title)


def _is_table(value: Any) -> bool:
    kinds = set(map(type, value)) if isinstance(value, list) else set()
    return kinds in ({list}, {dict})


def _is_flat(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, str | int) for v in value)


def _places(waypoints: Any) -> Any:
    return (
        [each.get("location") for each in waypoints if each]
        if _is_records(waypoints)
        else waypoints
    )


def _is_records(value: Any) -> bool:
    return _is_table(value) and isinstance(value[0], dict)
