"""The cells of a table of stops, by the role of their column."""

import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from workbench.core.arrays import Floats
from workbench.core.errors import InputError
from workbench.reading import headers, units
from workbench.reading.clock import clock_of, window_of
from workbench.reading.grid import Grid
from workbench.reading.numbers import Numbers
from workbench.reading.roles import Roles
from workbench.reading.text import Row, Unsaved, shown
from workbench.reading.units import Unit


class Columns:
    """A column of windows answers to "ready" and "due" too, with the ends of each."""

    def __init__(
        self,
        grid: Grid,
        header: Row,
        rows: list[Row],
        decimal_mark: str | None,
        given: Mapping[str, str],
        loads: int,
    ) -> None:
        self.origin, self.header, self.rows = grid.origin, header, rows
        self._is_text = grid.is_text
        cells = [
            [row.cells[position] if position < len(row.cells) else "" for row in rows]
            for position in range(len(header.cells))
        ]
        self.roles = Roles(header.cells, cells, given, loads)
        self._positions = dict(self.roles.positions)
        self._cells = {role: cells[position] for role, position in self._positions.items()}
        if "unit" in self and "demand" in self:
            pairs = zip(self._cells["demand"], self._cells["unit"], strict=True)
            self._cells["demand"] = [f"{n} {unit}" if n != "" and unit else n for n, unit in pairs]
        #: By role, as they are shown. Reading the cells may add to them.
        self.symbols = {role: unit.symbol for role in self._cells if (unit := self.unit(role))}
        self._windows = [window_of(cell) for cell in self._cells.get("window", [])]
        for end, role in enumerate(("ready", "due") if "window" in self else ()):
            self._positions[role] = self._positions["window"]
            self._cells[role] = [ends[end] if ends else "" for ends in self._windows]
        figures = [units.split(c)[0] for r, each in self._cells.items() if r != "id" for c in each]
        # Nobody groups the thousands of a position with a point.
        positions = [cell for r in ("x", "y", "lat", "lon") for cell in self._cells.get(r, [])]
        has_points = any("." in str(cell) for cell in positions)
        has_commas = any("," in str(c) for r in ("lat", "lon") for c in self._cells.get(r, []))
        usual = "." if has_points else "," if has_commas else grid.usual_mark
        self.reader = Numbers(self.origin, figures, decimal_mark, usual)

    def __contains__(self, role: object) -> bool:
        return role in self._positions

    def name(self, role: str) -> str:
        return self.roles.names[self._positions[role]] if role in self else role

    def field(self, role: str) -> str:
        return f"column {self.name(role)!r}"

    def cells(self, role: str) -> list[Any]:
        return self._cells[role]

    def written(self, role: str, node: int) -> str:
        """The whole cell, as a message quotes it."""
        return shown(self.roles.cells[self._positions[role]][node])

    def own_role(self, role: str) -> str:
        """That of the column which gives this role."""
        return "window" if role in ("ready", "due") and "window" in self else role

    def unit(self, role: str) -> Unit | None:
        """The one that `columns=` or the header states."""
        stated = self.roles.units.get(self.own_role(role))
        return stated or units.in_name(self.name(role), headers.KINDS[role])

    def read(self, cell: Any, role: str, node: int, **allowed: bool) -> float:
        return self.reader.read(cell, self.rows[node].line, self.field(role), **allowed)

    def amounts(
        self, role: str, blanks: Mapping[int, float] | None = None, **allowed: bool
    ) -> tuple[Floats, Unit | None]:
        """All in the header's unit, or else in the first that a cell states."""
        parts = [units.split(cell, headers.KINDS[role]) for cell in self.cells(role)]
        stated = self.unit(role)
        target = stated or next((unit for _, unit in parts if unit), None)
        is_spelt = any(unit and isinstance(number, str) for number, unit in parts)
        if target and not stated and len({unit.size for _, unit in parts if unit}) > 1:
            self.origin.note(f"{self.name(role)!r} mixes units, and is counted in {target.symbol}")
        values = []
        for node, (cell, unit) in enumerate(parts):
            if cell in ("", "-", "–") and blanks and node in blanks:
                values.append(blanks[node])
                continue
            value = self.read(cell, role, node, **allowed)
            if is_spelt and value and not (unit or stated):
                raise self.error(f"{shown(cell)} needs a unit, as others have", node, role)
            try:
                values.append(units.converted(value, unit, target) if unit and target else value)
            except InputError as fault:
                raise self.error(str(fault), node, role) from None
        if target:
            self.symbols[role] = target.symbol
        return np.array(values, float), target

    def error(self, message: str, node: int, role: str) -> InputError:
        field = self.field(role) if role in self else ""
        return self.origin.error(message, self.rows[node].line, field)

    def header_error(self, message: str, name: str = "") -> InputError:
        line = self.header.line if self.header.line > 0 else None
        return self.origin.error(message, line, f"column {name!r}" if name else "")

    def described(self) -> tuple[tuple[str, str | None, str], ...]:
        roles = {position: role for role, position in self.roles.positions.items()}
        return tuple(
            (name, roles.get(k), self.symbols.get(roles.get(k, ""), ""))
            for k, name in enumerate(self.roles.names)
            if name or k in roles
        )

    def require_clear(self) -> None:
        """Refuse a table whose columns leave a doubt."""
        self._require_no_overflow()
        for name, message, role in self.roles.faults:
            # One line mends all, so that it is pasted once.
            line = self.roles.remedy({each: role for each, _, role in self.roles.faults if role})
            advice = ". To do without it: " if role == "ignore" else " If so: "
            advice += line + ("" if role == "ignore" else '. If not, its role is "ignore"')
            raise self.header_error(message + advice * bool(role), name)
        for role, cells in self._cells.items():
            for node, cell in enumerate(cells):
                if isinstance(cell, Unsaved):
                    raise self.error(cell.fault, node, role)
        for node in (k for k, ends in enumerate(self._windows) if not ends):
            are_deadlines = all(c == "" or clock_of(c) is not None for c in self.cells("window"))
            raise self.error(
                f"{self.written('window', node)} is not one window like 08:00-12:00; the workbench "
                "models one at a stop. "
                + ("If the column holds deadlines: " if are_deadlines else "To do without it: ")
                + self.roles.remedy({self.name("window"): "due" if are_deadlines else "ignore"}),
                node,
                "window",
            )

    def require_whole_rows(self, but: Collection[int]) -> None:
        """A blank window is no limit, so a row that was cut short must not pass for one."""
        for role in ("ready", "due"):
            for node, row in enumerate(self.rows if self._is_text and role in self else []):
                if len(row.cells) <= self._positions[role] and node not in but:
                    raise self.error("the value is missing: the line is cut short", node, role)

    def note_doubts(self) -> None:
        for assumption in self.roles.assumptions:
            self.origin.note(assumption)
        for role in self.roles.positions:
            aside = re.search(r"[(\[]([\w/ ]{1,15})[)\]]", self.name(role))
            is_unknown = aside and not self.unit(role) and not headers.is_unit(aside[1])
            if is_unknown and role in ("demand", "capacity", "service", "speed"):
                self.origin.note(f"the unit of {self.name(role)!r} is unknown, and not converted")
        if unused := list(filter(self.roles.may_matter, self.roles.unused())):
            names = [self.roles.names[position] for position in unused]
            example = self.roles.remedy(self.roles.guess(unused) or {names[0]: "ignore"})
            self.origin.note(
                f"these columns are not used: {', '.join(map(shown, names))}. Give each its role, "
                f"such as demand, ready, due, window, service or ignore, as in {example}"
            )

    def _require_no_overflow(self) -> None:
        width = max(k for k, name in enumerate(self.header.cells, 1) if name != "")
        for line, cells in self.rows if self._is_text else []:
            if any(cell != "" for cell in cells[width:]):
                raise self.origin.error(
                    f"there are more values than the header's {width} columns; "
                    "a decimal comma or a comma in a name needs quotation marks",
                    line,
                )
