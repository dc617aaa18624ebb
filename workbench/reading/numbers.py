"""Numbers as people write them."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from workbench.core.arrays import Floats
from workbench.reading.text import Origin, Row, Unsaved, shown

LARGEST_NUMBER = 1e15
_PLAIN = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")  # 1,234 may be a thousand or a fraction
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
# Minus signs, and the full-width forms of East Asian keyboards.
_TYPOGRAPHY = {0x2212: "-", 0x2013: "-"} | {0xFEE0 + code: chr(code) for code in range(33, 127)}
_INFINITE = {"inf", "+inf", "infinity", "∞"}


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
        self, cell: Any, line: int | None, field: str, signed: bool = False, infinite: bool = False
    ) -> float:
        if cell == "":
            raise self.origin.error("the value is missing", line, field)
        if isinstance(cell, Unsaved):
            raise self.origin.error(cell.fault, line, field)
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
        """A line of a matrix."""
        if (values := self.plain_costs(row.cells)) is not None:
            return values
        cells = zip(row.cells, fields, strict=False)
        return np.array([self.read(cell, row.line, field, infinite=True) for cell, field in cells])

    def plain_costs(self, cells: list[Any]) -> Floats | None:
        """Converted at once, if they need no care: there may be a million cells."""
        with suppress(ValueError, TypeError, OverflowError):
            joined = "".join(cell for cell in cells if type(cell) not in (int, float))
            if "_" not in joined and (self._marks == {"."} or "." not in joined):
                values = np.array(cells, float)
                if ((values >= 0) & (values <= LARGEST_NUMBER)).all():
                    return values
        return None

    def _parse(self, cell: str, line: int | None, field: str) -> float:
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
