"""The windows and service times of a table. Clock times and differing units become minutes."""

import datetime as dt
import math
import re
from typing import Any

import numpy as np

from workbench.core.arrays import Floats
from workbench.reading import units
from workbench.reading.clock import clock_of, duration_of, is_open, window_of
from workbench.reading.columns import Columns
from workbench.reading.instance import Instance
from workbench.reading.numbers import is_number
from workbench.reading.roles import remedy
from workbench.reading.text import Padded, shown

_DAY = 1440
_EVENING, _LONGEST_NIGHT = 16 * 60, 16 * 60
_COMPACT = re.compile(r"([0-3]?\d|4[0-7])[.,]?([0-5]\d)")
#: The role of a column, and a node.
Cell = tuple[str, int]


def read_schedule(instance: Instance, columns: Columns) -> None:
    roles = [role for role in ("ready", "due", "service") if role in columns]
    ends = {
        (role, node): end
        for role in roles
        for node, cell in enumerate(columns.cells(role))
        if role != "service" and (end := _end_of(cell, role)) != ""
    }
    clocks = _clocks(columns, ends | _disguised_clocks(columns, ends))
    cells = ends | {
        ("service", node): cell
        for node, cell in enumerate(columns.cells("service") if "service" in columns else [])
        if cell != "" or node != instance.depot
    }
    minutes = clocks | {
        at: value
        for at, cell in cells.items()
        if at not in clocks and (value := _with_unit(columns, at, cell)) is not None
    }
    stated = {role: _time_unit(columns, role) for role in roles}
    known = set(filter(None, stated.values()))
    common = units.MINUTE if minutes or len(known) > 1 else next(iter(known), None)
    for role in roles:
        values = np.full(len(columns.rows), math.inf if role == "due" else 0.0)
        unit, is_assumed = stated[role] or common, False
        for node in (node for each, node in cells if each == role):
            if (role, node) in minutes:
                values[node] = minutes[role, node]
                continue
            value = columns.read(cells[role, node], role, node, infinite=role == "due")
            is_bare = 0 < value < math.inf and not stated[role]
            if is_bare and clocks and role != "service":
                message = (
                    f"{shown(cells[role, node])} stands among clock times; write it like 08:30"
                )
                raise columns.error(message, node, role)
            is_assumed |= is_bare
            values[node] = value * float(unit.size / common.size) if unit and common else value
        instance.vectors[role] = values
        if unit:
            is_clock = clocks and role != "service" and not stated[role]
            columns.symbols[columns.own_role(role)] = "clock" if is_clock else unit.symbol
        if is_assumed and unit and unit != units.MINUTE:
            instead = remedy({columns.name(role): f"{columns.own_role(role)} (min)"})
            message = f"{columns.name(role)!r} is taken to be in {unit.symbol} too"
            columns.origin.note(f"{message}; if not: {instead}")
    instance.time_unit = float(common.size) if common else None
    instance.on_clock = bool(clocks)
    instance.needs_speed |= bool(common)
    if clocks and "due" in columns:
        _pass_midnight(instance, columns, ends)
    _require_order(instance, columns)
    for node in (node for role, node in clocks if role == "due"):
        is_early = re.fullmatch(r"[1-5]:\d\d", str(ends["due", node]))
        if is_early and instance.vectors["due"][node] < _DAY:
            cell = columns.written("due", node)
            columns.origin.note(f"times such as {cell} are read as before dawn; if not, write pm")
            break


def _end_of(cell: Any, role: str) -> Any:
    """Without the words of "by 10:00"."""
    if is_open(cell):
        return ""
    is_worded = isinstance(cell, str) and not cell[0].isdigit() and not is_number(cell)
    ready, due = (window_of(cell) if is_worded else None) or ("", "")
    own, other = (due, ready) if role == "due" else (ready, due)
    return own if own and not other else "" if cell == "null" else cell


def _time_unit(columns: Columns, role: str) -> units.Unit | None:
    unit = columns.unit(role)
    return unit if unit and unit.kind == "time" and not _is_hours_of_day(columns, role) else None


def _is_hours_of_day(columns: Columns, role: str) -> bool:
    """The "hours" of "Opening hours" are no unit, nor are those above 0830."""
    if role != "service" and columns.unit(role) == units.HOUR:
        cells = (cell for end in ("ready", "due") if end in columns for cell in columns.cells(end))
        if any(type(cell) is Padded or re.fullmatch(r"0\d[0-5]\d", str(cell)) for cell in cells):
            return True
    is_stated = columns.roles.units.get("window") or "(" in columns.name(role)
    is_window = columns.own_role(role) == "window"
    if not is_window or is_stated or not columns.name(role).lower().endswith("hours"):
        return False
    # Plain numbers count hours after all beside a service of 0.25, or where one is 8.5 or 60.
    ends = [str(cell) for end in ("ready", "due") for cell in columns.cells(end)]
    service = columns.cells("service") if "service" in columns else []
    has_fractions = any(re.fullmatch(r"0[.,]\d*[1-9]\d*", str(cell)) for cell in service)
    is_counted = any(re.fullmatch(r"\d\d?[.,](\d|[6-9]\d)|[5-9]\d", end) for end in ends)
    return not (is_counted or (has_fractions and all(len(end) < 3 for end in ends)))


def _with_unit(columns: Columns, at: Cell, cell: Any) -> float | None:
    """The minutes of a cell that says what it counts."""
    role, node = at
    number, unit = units.split(cell, units.TIME)
    if unit:
        return units.converted(columns.read(number, role, node), unit, units.MINUTE)
    minutes, notation = duration_of(cell), columns.unit(role)
    if minutes is None and clock_of(cell) is not None:
        raise columns.error(f"{shown(cell)} is not a duration", node, role)
    if minutes and notation and notation.symbol == "mm:ss" and str(cell).count(":") == 1:
        return minutes / 60
    if minutes and minutes >= 300 and re.fullmatch(r"\d\d?:\d\d", str(cell)) and not notation:
        instead = remedy({columns.name(role): "service (mm:ss)"})
        columns.origin.note(f"long service times are read as hours:minutes; if not: {instead}")
    return minutes


def _disguised_clocks(columns: Columns, ends: dict[Cell, Any]) -> dict[Cell, dt.timedelta]:
    """Clock times that look like numbers: 0830, 8.30, the 9 of 9-17, or fractions of a day."""
    texts = {
        at: cell
        if isinstance(cell, str)
        else format(cell, "04" if type(cell) is Padded else ".15g")
        for at, cell in ends.items()
        if is_number(cell) and not _time_unit(columns, at[0])
    }
    counts_from_zero = "0" in texts.values()
    texts = {at: text for at, text in texts.items() if text not in ("0", "inf")}
    if not texts:
        return {}
    roles = {role for role, _ in texts}
    named = {columns.name(role): columns.own_role(role) for role in sorted(roles, reverse=True)}

    def advice(unit: str) -> str:
        return remedy({name: f"{role} ({unit})" for name, role in named.items()})

    is_declared = any(columns.unit(role) for role in roles)
    matches = {at: _COMPACT.fullmatch(text) for at, text in texts.items()}
    compact = {at: 60 * int(m[1]) + int(m[2]) for at, m in matches.items() if m}
    is_padded = any(re.fullmatch(r"0\d[.,]?\d\d", text) for text in texts.values())
    if is_declared:
        found = {at: 60 * int(text) for at, text in texts.items() if re.fullmatch(r"\d\d?", text)}
        found |= compact
        for role, node in sorted(texts.keys() - found.keys()):
            message = f"{shown(texts[role, node])} is not a clock time; if it is minutes: "
            raise columns.error(message + advice("min"), node, role)
    elif len(compact) == len(texts) and is_padded:
        found = compact
    elif fractions := _day_fractions(texts):
        found = fractions
        columns.origin.note(f"the windows are read as fractions of a day; if not: {advice('min')}")
    else:
        found = {}
        is_round = all(
            (v % 5 == 0 and 4 * 60 <= v <= _DAY) or v == _DAY - 1 for v in compact.values()
        )
        may_be = len(compact) == len(texts) and is_round
        if may_be and not counts_from_zero and _are_unlike_minutes(set(texts.values())):
            found = compact
            columns.origin.note(f"the windows are read as clock times; if not: {advice('min')}")
        elif may_be or is_padded:
            message = "the windows are read as plain numbers; if they are clock times: "
            columns.origin.note(message + advice("hhmm"))
    return {at: dt.timedelta(minutes=value) for at, value in found.items()}


def _are_unlike_minutes(texts: set[str]) -> bool:
    """Of numbers that all fit the clock: too many for chance, and too large or small for a day."""
    is_outside = any(not text.isdigit() or int(text) > _DAY for text in texts)
    return len(texts) > 3 and is_outside and any(t[-2:] not in ("00", "25", "50") for t in texts)


def _day_fractions(texts: dict[Cell, str]) -> dict[Cell, int]:
    """A spreadsheet's times, once they have lost their format: 0.354166667 is 08:30."""
    if not all(re.fullmatch(r"(?:[01]|[3-5]\d{4})(?:[.,]\d+)?", text) for text in texts.values()):
        return {}
    days = {at: float(text.replace(",", ".")) for at, text in texts.items()}
    first = math.floor(min(days.values())) if min(days.values()) > 2 else 0
    are_minutes = all(abs(day * _DAY - round(day * _DAY)) < 0.01 for day in days.values())
    recur = any(abs(day - round(day, 4)) > 1e-9 for day in days.values())
    is_clock = are_minutes and recur and max(days.values()) < first + 7
    return {at: round((day - first) * _DAY) for at, day in days.items()} if is_clock else {}


def _clocks(columns: Columns, ends: dict[Cell, Any]) -> dict[Cell, float]:
    """The clock times, in minutes after midnight of the first day."""
    found = {at: clock_of(cell) for at, cell in ends.items()}
    clocks = {at: each for at, each in found.items() if isinstance(each, float)}
    dated = [at for at, each in found.items() if isinstance(each, dt.datetime)]
    if not dated:
        return clocks
    if any(getattr(found[at], "tzinfo", None) for at in dated):
        columns.origin.note("times with a zone are counted and shown in UTC")
    readings = [
        _since_midnight([clock_of(ends[at], day_first) for at in dated])
        for day_first in (True, False)
    ]
    minutes = min(readings, key=max)
    if readings[0] != readings[1]:
        order = "day/month" if minutes is readings[0] else "month/day"
        columns.origin.note(f"dates are read as {order}, which puts them closest together")
    if not any(each % _DAY for each in minutes):
        columns.origin.note("dates without a time are read as 00:00, at the start of their day")
    for role, node in clocks if max(minutes) >= _DAY else ():
        raise columns.error(
            f"{columns.written(role, node)} needs a date, as others have", node, role
        )
    return clocks | dict(zip(dated, minutes, strict=True))


def _since_midnight(dates: list[Any]) -> list[float]:
    moments = [date.replace(tzinfo=None) - dt.datetime(2000, 1, 1) for date in dates]
    moments = [
        each - (date.utcoffset() or dt.timedelta())
        for each, date in zip(moments, dates, strict=True)
    ]
    midnight = dt.timedelta(min(moments).days)
    return [(each - midnight).total_seconds() / 60 for each in moments]


def _pass_midnight(instance: Instance, columns: Columns, ends: dict[Cell, Any]) -> None:
    """22:00-02:00 ends on the next day, and a night shift meets 01:00-03:00 on that day too."""
    due, depot = instance.vectors["due"], instance.depot
    ready: Floats = instance.vectors.get("ready", np.zeros(len(due)))
    written = due.copy(), ready.copy()
    is_dated = any(isinstance(clock_of(cell), dt.datetime) for cell in ends.values())
    # What closes long before it opens is more likely a slip, or lacks its pm.
    is_night = (ready >= 13 * 60) & (due + _DAY - ready <= _LONGEST_NIGHT)
    wraps = (ready < _DAY) & (((due < ready) & is_night) | (due == 0))
    if is_dated and "window" not in columns:
        return
    due[wraps] += _DAY
    opens, closes = ready[depot], due[depot]
    if not is_dated and (_DAY < closes < math.inf or (closes == math.inf and opens >= _EVENING)):
        is_open_ended = np.isinf(due) & (ready > 0) & (closes < math.inf)
        is_past = np.where(is_open_ended, ready, due) < opens
        later = is_past & (ready + _DAY <= closes) & (ready <= due)
        ready[later & (ready > 0)] += _DAY
        due[later] += _DAY
    earlier = wraps & (ready > closes) & (due - _DAY >= opens)
    ready[earlier], due[earlier] = 0, due[earlier] - _DAY
    moved = np.flatnonzero((due != written[0]) | (ready != written[1]))
    if len(moved):
        names = ", ".join(repr(instance.ids[node]) for node in moved[:5]) + ", ..." * (
            len(moved) > 5
        )
        advice = "write 26:00 for 02:00 on the next day"
        columns.origin.note(
            f"the windows of {names} are taken across midnight; to be sure, {advice}"
        )


def _require_order(instance: Instance, columns: Columns) -> None:
    if "ready" not in columns or "due" not in columns:
        return
    for node in np.flatnonzero(instance.vectors["due"] < instance.vectors["ready"] - 1e-9).tolist():
        opens, closes = (columns.written(role, node)[1:-1] for role in ("ready", "due"))
        fault = f"closes at {closes}, before it opens at {opens}"
        if "window" in columns:
            fault = f"closes before it opens: {opens}"
        advice = ". Write pm, or 26:00 for 02:00 on the next day" * instance.on_clock
        raise columns.error(f"the window of {instance.ids[node]!r} {fault}{advice}", node, "due")
