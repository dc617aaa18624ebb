"""The columns of a table of stops, by what they mean."""

import re
from typing import Any

import numpy as np

from workbench.core.arrays import Floats
from workbench.core.errors import InputError
from workbench.reading import headers
from workbench.reading.grid import Grid
from workbench.reading.numbers import Numbers, is_number
from workbench.reading.text import Row, shown

_NOTHING = {"", "0", "0.0", "false", "no", "none", "-"}
_RANGE = re.compile(r"(?<=\S) ?(?:[-–—]|to) ?(?=\d)")


class Columns:
    """Cells by meaning and node. A column that states what we do not model is refused."""

    def __init__(
        self,
        grid: Grid,
        header: Row,
        rows: list[Row],
        decimal_mark: str | None,
        given: dict[str, str],
    ) -> None:
        self._given = given
        self.origin, self.header, self.rows = grid.origin, header, rows
        self._is_text = grid.is_text
        self._require_no_overflow()
        self._positions = self._find()
        self._cells = {meaning: self._at(position) for meaning, position in self._positions.items()}
        self._used = {self._positions.get(meaning) for meaning in ("id", "role", "window")}
        self._refuse_unmodelled()
        if "window" in self:
            self._split_windows()
        figures = [cell for m, cells in self._cells.items() if m != "id" for cell in cells]
        # Nobody groups the thousands of a position with a point.
        positions = [cell for m in ("x", "y", "lat", "lon") for cell in self._cells.get(m, [])]
        has_points = any("." in str(cell) for cell in positions)
        has_commas = any(
            "," in str(cell) for m in ("lat", "lon") for cell in self._cells.get(m, [])
        )
        usual = "." if has_points else "," if has_commas else grid.usual_mark
        self.reader = Numbers(self.origin, figures, decimal_mark, usual)

    def __contains__(self, meaning: object) -> bool:
        return meaning in self._positions

    def name(self, meaning: str) -> str:
        return str(self.header.cells[self._positions[meaning]]) if meaning in self else meaning

    def field(self, meaning: str) -> str:
        return f"column {self.name(meaning)!r}"

    def cells(self, meaning: str) -> list[Any]:
        self._used.add(self._positions[meaning])
        return self._cells[meaning]

    def number(
        self, meaning: str, node: int, signed: bool = False, infinite: bool = False
    ) -> float:
        cell, line = self.cells(meaning)[node], self.rows[node].line
        return self.reader.read(cell, line, self.field(meaning), signed, infinite)

    def numbers(self, meaning: str, signed: bool = False, may_be_blank: int = -1) -> Floats:
        return np.array(
            [
                0.0 if node == may_be_blank and cell == "" else self.number(meaning, node, signed)
                for node, cell in enumerate(self.cells(meaning))
            ]
        )

    def error(self, message: str, node: int, meaning: str) -> InputError:
        return self.origin.error(message, self.rows[node].line, self.field(meaning))

    def header_error(self, message: str, name: Any = "") -> InputError:
        line = self.header.line if self.header.line > 0 else None
        return self.origin.error(message, line, f"column {name!r}" if name else "")

    def require_whole_rows(self, but: int) -> None:
        """A blank window is no limit, so a row that was cut short must not pass for one."""
        for meaning in ("ready", "due"):
            for node, row in enumerate(self.rows if self._is_text and meaning in self else []):
                if len(row.cells) <= self._positions[meaning] and node != but:
                    raise self.error("the value is missing: the line is cut short", node, meaning)

    def note_unread(self) -> None:
        """Columns of words are taken for remarks. One of numbers may have been meant to count."""
        unread = [
            shown(name)
            for position, name in enumerate(self.header.cells)
            if position not in self._used
            and headers.key(name) not in ("", "index")
            and any(
                is_number(cell) or re.match(r"\d+:\d", str(cell)) for cell in self._at(position)
            )
        ]
        if unread:
            self.origin.note(f"these columns are not used: {', '.join(unread)}")

    def described(self) -> tuple[tuple[str, str | None, str], ...]:
        roles = {position: role for role, position in reversed(self._positions.items())}
        return tuple((str(name), roles.get(k), "") for k, name in enumerate(self.header.cells))

    def _at(self, position: int) -> list[Any]:
        return [row.cells[position] if position < len(row.cells) else "" for row in self.rows]

    def _find(self) -> dict[str, int]:
        found: dict[str, int] = {}
        for position, name in enumerate(self.header.cells):
            if (meaning := self._given.get(name) or headers.meaning_of(name)) in (None, "ignore"):
                continue
            if meaning not in found or (meaning == "id" and headers.key(name) == "id"):
                found[meaning] = position
            elif meaning != "id":
                cause = "; the workbench models one kind of load" * (meaning == "demand")
                other = self.header.cells[found[meaning]]
                raise self.header_error(f"this and {other!r} both give the {meaning}{cause}", name)
        keys = [headers.key(name) for name in self.header.cells]
        for meaning, words in headers.STAND_INS.items():
            for word in filter(keys.__contains__, words.split()):
                found.setdefault(meaning, keys.index(word))
        if "id" not in found and keys[0] == "" and "" not in self._at(0):
            found["id"] = 0
        return found

    def _require_no_overflow(self) -> None:
        width = max(k for k, name in enumerate(self.header.cells, 1) if name != "")
        for line, cells in self.rows if self._is_text else []:
            if any(cell != "" for cell in cells[width:]):
                raise self.origin.error(
                    f"there are more values than the header's {width} columns; "
                    "a decimal comma or a comma in a name needs quotation marks",
                    line,
                )

    def _refuse_unmodelled(self) -> None:
        for position, name in enumerate(self.header.cells):
            if position in self._positions.values() or name == "" or name in self._given:
                continue
            if all(str(cell).lower() in _NOTHING for cell in self._at(position)):
                continue
            if what := headers.unmodelled(name):
                message = f"the workbench does not model {what}; remove the column to do without"
                raise self.header_error(message, name)
            meant = headers.misspelt(name, set(self._positions))
            if meant and any(re.match(r"\d", str(cell)) for cell in self._at(position)):
                raise self.header_error(f"is this {meant}? Rename the column, or remove it", name)

    def _split_windows(self) -> None:
        """One column of "08:00-12:00" becomes ready and due."""
        if "ready" in self or "due" in self:
            raise self.header_error("ready or due gives the window too", self.name("window"))
        halves = [
            _RANGE.split(str(cell)) if cell != "" else ["", ""] for cell in self.cells("window")
        ]
        for node, parts in enumerate(halves):
            if len(parts) != 2:
                message = f"{shown(self.cells('window')[node])} is not one window like 08:00-12:00"
                raise self.error(message, node, "window")
        for half, meaning in enumerate(("ready", "due")):
            self._positions[meaning] = self._positions["window"]
            self._cells[meaning] = [parts[half] for parts in halves]
