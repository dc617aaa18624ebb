"""Solomon's text format, which Gehring and Homberger use too."""

import re
from itertools import islice

from workbench.inputs.checked import MOST_CUSTOMERS
from workbench.inputs.rounding import Rounding
from workbench.reading.grid import HEAD_ROWS
from workbench.reading.instance import Instance
from workbench.reading.records import Records, is_figures
from workbench.reading.text import Origin, Row, rows_of, shown

SIGN = re.compile(r"(?im)^[ \t]*(number[ \t;,]+capacity[ \t;,]*$|cust no\.? +xcoord)")
_FIELDS = ("id", "x", "y", "demand", "ready", "due", "service")
_HEADER = ["cust", "xcoord", "ycoord", "demand", "ready", "due", "service"]
_MOST_WORDS = 100
_FILLERS = {"no", "time", "date"}
_STATED_LIMIT = re.compile(r"(?:vehicle )?(number|capacity) ?:? ?(\d\S*)")


def read_solomon(text: str, origin: Origin, name: str, decimal_mark: str | None) -> Instance:
    if (sign := SIGN.search(text)) and "," in sign[0]:  # a spreadsheet has saved it as CSV
        text = text.replace(",", " ")
    rows = list(islice(rows_of(text, _MOST_WORDS), MOST_CUSTOMERS + 2 * HEAD_ROWS))
    if len(rows) == MOST_CUSTOMERS + 2 * HEAD_ROWS:
        origin.require_size(len(rows))
    for row in rows:
        if len(row.cells) > _MOST_WORDS and is_figures(row):
            message = f"there are over {_MOST_WORDS} values, where {len(_FIELDS)} belong"
            raise origin.error(message, row.line)
    records = Records(origin, [row for row in rows if not row.cells[_MOST_WORDS:]], decimal_mark)
    limits: dict[str, float] = {}
    nodes: list[Row] = []
    fields: tuple[str, ...] = _FIELDS
    block = ""
    for row in rows:
        words = " ".join(row.cells[:20]).lower()
        if words == "number capacity":
            block = "fleet"
        elif stated := _STATED_LIMIT.fullmatch(words):
            limit = "vehicles" if stated[1] == "number" else "capacity"
            limits[limit] = records.row(Row(row.line, [stated[2]]), [limit])[0]
        elif re.match(r"cust\.? ?no", words):
            fields, block = _fields(row, origin), "nodes"
        elif words in ("vehicle", "customer", "eof"):
            block = "nodes" if words == "customer" else ""
        elif block == "fleet":
            limits["vehicles"], limits["capacity"] = records.row(row, ("vehicles", "capacity"))
            block = "nodes"
        elif block == "nodes" or (is_figures(row) and len(row.cells) == len(fields)):
            nodes.append(row)
    origin.require_size(len(nodes) - 1, rows[-1].line if rows else None)
    instance = Instance.on_plane(origin, name, nodes, records.table(nodes, fields))
    instance.convention, instance.limits = Rounding("down", 1), limits
    return instance


def _fields(header: Row, origin: Origin) -> tuple[str, ...]:
    """The columns, in the order of the header."""
    words = [w for w in re.findall(r"[a-z]+", " ".join(header.cells).lower()) if w not in _FILLERS]
    for word in words:
        if word not in _HEADER and len(words) > len(_HEADER):
            raise origin.unmodelled(f"the column {shown(word)}", header.line)
    if sorted(words) != sorted(_HEADER):
        return _FIELDS
    return tuple(_FIELDS[_HEADER.index(word)] for word in words)
