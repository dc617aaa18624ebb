"""Numbers and times as people write them."""

import datetime as dt
import math
import re
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from workbench.core.arrays import Floats
from workbench.reading.text import Origin, Row, shown

LARGEST_NUMBER = 1e15
_PLAIN = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")  # 1,234 may be a thousand or a fraction
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
# Minus signs, and the full-width forms of East Asian keyboards.
_TYPOGRAPHY = {0x2212: "-", 0x2013: "-"} | {0xFEE0 + code: chr(code) for code in range(33, 127)}
_INFINITE = {"inf", "+inf", "infinity", "∞"}
_CLOCK = re.compile(r"(\d{1,3})(?:[:h]([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?|h)? ?(?:([ap])\.?m\.?)?")
_DATED = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:")


class Numbers:
    """Reads the numbers of one file, whose other numbers settle what `1,234` means.

    `usual` is the decimal mark to assume when none of them does.
    """

    def __init__(
        self, origin: Origin, cells: Iterable[Any], given: str | None = None, usual: str = "."
    ) -> None:
        self.origin = origin
        marked = {c for c in cells if isinstance(c, str) and ("." in c or "," in c)}
        seen = {
            mark
            for mark in ".,"
            if any(mark in cell and _decimal_mark_of(cell) == mark for cell in marked)
        }
        self._marks = {given} if given else seen or {usual}
        self._is_sure = bool(given) or len(seen) == 1

    def read(
        self, cell: Any, line: int, field: str, signed: bool = False, infinite: bool = False
    ) -> float:
        if cell == "":
            raise self.origin.error("the value is missing", line, field)
        if isinstance(cell, str):
            value = self._parse(cell, line, field)
        else:
            is_number = isinstance(cell, Real | Decimal) and not isinstance(cell, bool)
            value = float(min(max(cell, -1e300), 1e300)) if is_number else math.nan
            value = float(cell) if cell in (math.inf, -math.inf) else value
        if math.isnan(value):
            raise self.origin.error(f"{shown(cell)} is not a number", line, field)
        if value < 0 and not signed:
            raise self.origin.error(f"{shown(cell)} is negative", line, field)
        if abs(value) > LARGEST_NUMBER and not (infinite and value == math.inf):
            message = f"{shown(cell)} is too large: the limit is {LARGEST_NUMBER:g}"
            raise self.origin.error(message, line, field)
        return value

    def whole(self, cell: Any, line: int, field: str, signed: bool = False) -> int:
        value = self.read(cell, line, field, signed)
        if value % 1:
            raise self.origin.error(f"{shown(cell)} is not a whole number", line, field)
        return int(value)

    def costs(self, row: Row, fields: Iterable[str]) -> Floats:
        """A line of a matrix. Plain ones are converted at once: there may be a million cells."""
        with suppress(ValueError, TypeError):
            joined = "".join(row.cells)
            if "_" not in joined and (self._marks == {"."} or "." not in joined):
                values = np.array(row.cells, float)
                if ((values >= 0) & (values <= LARGEST_NUMBER)).all():
                    return values
        cells = zip(row.cells, fields, strict=False)
        return np.array([self.read(cell, row.line, field, infinite=True) for cell, field in cells])

    def _parse(self, cell: str, line: int, field: str) -> float:
        text = _plain(cell)
        if text.lower() in _INFINITE:
            return math.inf
        if match := _EITHER_WAY.fullmatch(text):
            if self._marks == {match[1]}:
                return float(text.replace(",", "."))
            if self._is_sure:
                return float(text.replace(match[1], ""))
            raise self.origin.error(
                f"{shown(cell)} may be a fraction or thousands; give the decimal mark, '.' or ','",
                line,
                field,
            )
        if match := _GROUPED.fullmatch(text):
            text = text.replace(match[1], "")
        text = text.replace(",", ".")
        return float(text) if _PLAIN.fullmatch(text) else math.nan


def is_number(cell: Any) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, Real)
    text = _plain(cell)
    return bool(_PLAIN.fullmatch(text.replace(",", ".")) or _GROUPED.fullmatch(text))


def clock_of(cell: Any) -> float | dt.datetime | None:
    """Minutes since midnight for a clock time or a duration, a date with its time, or None."""
    if isinstance(cell, dt.datetime):
        # Spreadsheets store 26:00 as a time on one of their first days.
        if cell.year <= 1900:
            return clock_of(cell.replace(tzinfo=None) - dt.datetime(1899, 12, 31))
        return cell.astimezone(dt.UTC).replace(tzinfo=None) if cell.tzinfo else cell
    if isinstance(cell, dt.timedelta):
        return cell.total_seconds() / 60 if cell >= dt.timedelta(0) else None
    if isinstance(cell, dt.time):
        return cell.hour * 60 + cell.minute + (cell.second + cell.microsecond / 1e6) / 60
    if not isinstance(cell, str) or cell.isdigit():
        return None
    if _DATED.match(cell):
        with suppress(ValueError, OverflowError):
            return clock_of(dt.datetime.fromisoformat(cell))
    if not (match := _CLOCK.fullmatch(cell.lower())):
        return None
    hours, minutes, seconds = (float(part or 0) for part in match.groups()[:3])
    if match[4]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + 12 * (match[4] == "p")
    return hours * 60 + minutes + seconds / 60


def _plain(text: str) -> str:
    return text if text.isascii() else text.translate(_TYPOGRAPHY)


def _decimal_mark_of(cell: str) -> str | None:
    """The decimal mark that this number proves, if any."""
    text = _plain(cell)
    if _EITHER_WAY.fullmatch(text):
        return None
    if match := _GROUPED.fullmatch(text):
        return match[2] or {".": ",", ",": "."}.get(match[1])
    return ("," if "," in text else ".") if is_number(text) else None
