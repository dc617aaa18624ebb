"""The .inp format: m, n and m fleet sizes, then a cost matrix over the depots and the trips."""

from contextlib import suppress
from pathlib import Path

import numpy as np

from workbench.core.arrays import Floats
from workbench.inputs import fields
from workbench.inputs.options import Arguments
from workbench.reading.numbers import LARGEST_NUMBER, Numbers
from workbench.reading.text import Origin, Row, decode, read_bytes, rows_of, shown
from workbench.related.depots.data import NO_ARC
from workbench.related.depots.day import MOST_DEPOTS, MOST_TRIPS

_USUAL_VEHICLE_COST = 10_000  # in the public sets


def arguments(
    path: Path,
    *,
    vehicle_cost: float | None = None,
    encoding: str | None = None,
    decimal_mark: str | None = None,
) -> Arguments:
    """Those of `from_matrix`. Half of `vehicle_cost` is taken off each pull-out and pull-in."""
    origin = Origin(str(path))
    most = (MOST_DEPOTS + MOST_TRIPS + 1) ** 2
    rows = list(rows_of(decode(read_bytes(path), origin, encoding), most))
    if not rows:
        raise origin.error("the file holds no numbers")
    reader = Numbers(origin, (cell for row in rows for cell in row.cells), decimal_mark)
    words = ((row.line, cell) for row in rows for cell in row.cells)

    def count(field: str, least: int, most: int) -> int:
        line, cell = next(words, (0, ""))
        if not line:
            raise origin.error(f"the number of {field} is missing; is the file cut short?")
        if not least <= (value := reader.whole(cell, line, field)) <= most:
            raise origin.error(f"{value} is not from {least} to {most}", line, field)
        return value

    depots, trips = count("depots", 1, MOST_DEPOTS), count("trips", 1, MOST_TRIPS)
    fleet = [count(f"vehicles of depot {k + 1}", 0, 10**9) for k in range(depots)]
    costs = _matrix(reader, _after(rows, 2 + depots), depots + trips, rows[-1].line)

    pulls = costs[:depots, depots:], costs[depots:, :depots]
    least = min(each.min() for each in pulls)
    if vehicle_cost is None:
        vehicle_cost = _USUAL_VEHICLE_COST if 2 * least >= _USUAL_VEHICLE_COST else 0
    if (vehicle_cost := fields.number(("vehicle_cost",), vehicle_cost)) > 2 * least:
        raise origin.error(
            f"its pull-outs and pull-ins cannot each include half of a vehicle_cost of "
            f"{vehicle_cost:g}: one costs {least:g}. To price vehicles otherwise, give weights"
        )
    for each in pulls:
        each[:] = np.round(each - vehicle_cost / 2, 9)
    return {"costs": costs, "fleet": fleet, "vehicle_cost": vehicle_cost, "name": path.stem}


def _after(rows: list[Row], skipped: int) -> list[Row]:
    rest = []
    for line, cells in rows:
        if len(cells) > skipped:
            rest.append(Row(line, cells[skipped:]))
        skipped = max(skipped - len(cells), 0)
    return rest


def _matrix(reader: Numbers, rows: list[Row], side: int, last_line: int) -> Floats:
    """Lines may be wrapped anywhere. Where they are not, one of another length is at fault."""
    lengths = [len(row.cells) for row in rows]
    if 2 * lengths.count(side) > len(rows):
        for row in rows:
            if len(row.cells) != side:
                fault = f"there are {len(row.cells)} costs, where {side} are needed"
                raise reader.origin.error(fault, row.line)
    if sum(lengths) != side**2:
        hint = "; is the file cut short?" * (sum(lengths) < side**2)
        fault = f"there are {sum(lengths):,} costs, where the header asks for {side} by {side}"
        raise reader.origin.error(fault + hint, last_line)
    costs = np.concatenate([_costs(reader, row) for row in rows]).reshape(side, side)
    return np.where(costs == NO_ARC, np.inf, costs)


def _costs(reader: Numbers, row: Row) -> Floats:
    with suppress(ValueError, OverflowError):
        if "_" not in "".join(row.cells):
            whole = np.array(row.cells, np.int64)
            if whole.min() >= NO_ARC and whole.max() <= LARGEST_NUMBER:
                return whole.astype(float)
    values = []
    for at, cell in enumerate(row.cells, 1):
        values.append(reader.read(cell, row.line, f"column {at}", signed=True, infinite=True))
        if values[-1] < 0 and values[-1] != NO_ARC:
            fault = f"{shown(cell)} is negative; only {NO_ARC} stands for no arc"
            raise reader.origin.error(fault, row.line, f"column {at}")
    return np.array(values)
