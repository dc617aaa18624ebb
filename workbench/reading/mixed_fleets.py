"""Cordeau's files of several depots, and Golden's and Taillard's of mixed fleets."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from workbench.inputs.checked import MOST_CUSTOMERS
from workbench.inputs.rounding import Rounding
from workbench.reading.instance import Instance
from workbench.reading.kinds import COST, Amount, Charge, Kind
from workbench.reading.records import Records
from workbench.reading.text import Origin, Row

#: The published optima are for unrounded distances.
UNROUNDED = Rounding("nearest", 4)
_PLAIN, _WITH_WINDOWS = 2, 6
_OTHER_TYPES = {
    1: "periods",
    5: "periods",
    3: "site-dependent vehicles",
    7: "site-dependent vehicles",
}


def read_cordeau(lines: Iterator[Row], origin: Origin, name: str, mark: str | None) -> Instance:
    """A header, each depot's longest duration and capacity, the customers, and then the depots."""
    header, *rows = islice(lines, 2 * MOST_CUSTOMERS + 3)
    records = Records(origin, rows, mark)
    kind, vehicles, customers, depots = (
        records.reader.whole(cell, header.line, field)
        for cell, field in zip(
            header.cells, ("type", "vehicles", "customers", "depots"), strict=True
        )
    )
    if kind not in (_PLAIN, _WITH_WINDOWS):
        what = _OTHER_TYPES.get(kind, f"files of type {kind}")
        raise origin.unmodelled(f"{what} in Cordeau's format", header.line, "type")
    origin.require_size(customers if depots else 0, header.line, "customers")
    origin.require_size(customers + depots - 1, header.line, "customers")
    records.require_count(
        rows, customers + 2 * depots, "lines of customers and depots", header.line
    )
    limits, rows = records.table(rows[:depots], ("duration", "capacity")), rows[depots:]
    nodes, visits = [], 1 + (kind == _WITH_WINDOWS) * 2
    for at, (line, cells) in enumerate(rows):
        # After the demand stand a frequency, and a count with as many depots that may serve it.
        listed = records.reader.whole(cells[6], line, "depots") if cells[6:] else 0
        if at < customers and (
            cells[5:6] != ["1"] or listed != depots or len(cells) < 6 + listed + visits
        ):
            records.row(
                Row(line, cells[:7]), ("id", "x", "y", "service", "demand", "visits", "depots")
            )
            message = f"one visit from any of the {depots} depots is needed; is the line cut short?"
            raise origin.error(message, line, "depots")
        nodes.append(Row(line, cells[:5] + cells[7 + min(listed, len(cells)) :]))
    windows = ("ready", "due") * (kind == _WITH_WINDOWS)
    columns = records.table(nodes, ("id", "x", "y", "service", "demand", *windows))
    instance = Instance.on_plane(origin, name, rows, columns, range(customers, len(rows)))
    instance.convention = UNROUNDED
    for depot, (longest, capacity) in enumerate(zip(*limits.values(), strict=True), customers):
        own = {"max_duration": Amount(longest)} if longest else {}
        title = f"depot {instance.ids[depot]}"
        instance.fleet.append(
            Kind(title, vehicles, depot, capacity=(Amount(capacity),), limits=own)
        )
    return instance


def read_golden(lines: Iterator[Row], origin: Origin, name: str, mark: str | None) -> Instance:
    """The number of customers, the nodes, the number of kinds, and a line for each kind."""
    header, *rows = islice(lines, 2 * MOST_CUSTOMERS + 3)
    records = Records(origin, rows, mark)
    customers = records.reader.whole(header.cells[0], header.line, "customers")
    origin.require_size(customers, header.line, "customers")
    nodes, rest = rows[: customers + 1], rows[customers + 1 :]
    columns = records.table(nodes, ("id", "x", "y", "demand"))
    records.require_count(nodes, customers + 1, "nodes", header.line)
    records.require_count(rest[:1], 1, "lines with the number of kinds", nodes[-1].line)
    records.row(rest[0], ["kinds"])
    count = records.reader.whole(rest[0].cells[0], rest[0].line, "kinds")
    kinds = records.table(rest[1:], ("capacity", "fixed cost", "rate", "fewest", "vehicles"))
    records.require_count(rest[1:], max(count, 1), "kinds of vehicle", rest[0].line)
    for at in np.flatnonzero(kinds["fewest"]).tolist():
        raise origin.unmodelled("a least number of vehicles", rest[1 + at].line, "fewest")
    instance = Instance.on_plane(origin, name, nodes, columns)
    instance.convention = UNROUNDED
    for at, (capacity, fixed, rate, _, most) in enumerate(zip(*kinds.values(), strict=True), 1):
        charges = {COST: Charge(fixed, rate)}
        own = Kind(
            f"kind {at}", int(most), instance.depot, capacity=(Amount(capacity),), charges=charges
        )
        instance.fleet.append(own)
    return instance
