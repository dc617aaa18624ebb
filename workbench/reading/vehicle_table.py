"""A table of vehicles: a row for each kind, or for each vehicle."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

from workbench.core.errors import InputError
from workbench.inputs.checked import MOST_CUSTOMERS
from workbench.inputs.options import suggestion
from workbench.reading import clock, headers, units, vocabulary
from workbench.reading.grid import Grid
from workbench.reading.kinds import COST, Amount, Charge, Kind, merged
from workbench.reading.numbers import Numbers, is_number
from workbench.reading.roles import remedy
from workbench.reading.text import Row, Unsaved, label_of, shown

#: Starts a key of `columns=` that is about this table.
PREFIX = "fleet."
_FIELDS = {word: name for name, words in vocabulary.OF_VEHICLES.items() for word in words.split()}
_KINDS = {
    "capacity": units.LOAD,
    "max_length": units.LENGTH,
    "speed": units.SPEED,
    **dict.fromkeys(["earliest", "latest", "shift", "max_duration"], units.TIME),
}
_NO_LIMIT = r"|-|–|any|all|none|no limit|unlimited|n/a|inf|∞"
_NO_RETURN = ("open", "none", "anywhere", "noreturn", "laststop", "lastcustomer")
_MONEY = {"", "eur", "usd", "gbp", "chf", "price", "costs", "variable", "variablecost", "rate"}
_PER = re.compile(r"(.*?)(?: ?/ ?| per )(\d{0,4}) ?([^\W\d]+)\W*", re.IGNORECASE)
_OF_A_ROUTE = ("day", "route", "vehicle", "trip", "tour", "shift")


def score(rows: list[Row]) -> int:
    """Of the row that looks most like the header of such a table."""
    fields = ({_field_of(cell) for cell in row.cells[:100] if not is_number(cell)} for row in rows)
    return max((len(each - {None}) for each in fields), default=0)


def is_titled(grid: Grid) -> bool:
    return headers.key(grid.title) in vocabulary.FLEETS.split()


class VehicleTable:
    def __init__(self, grid: Grid, mark: str | None, given: Mapping[str, str]) -> None:
        self.origin = origin = grid.origin
        if not grid.head or not (score(grid.head) or given):
            raise origin.error(
                "no header was found. Vehicles have columns like name, count, capacity"
            )
        self._header = max(grid.head, key=lambda row: score([row]))
        first = grid.head.index(self._header) + 1
        self._rows = list(islice(grid.rows(), first, first + MOST_CUSTOMERS + 1))
        if self._rows[1:] and vocabulary.TOTALS.intersection(
            map(headers.key, self._rows[-1].cells)
        ):
            origin.note("this row of totals is left out", self._rows.pop().line)
        if not 0 < len(self._rows) <= MOST_CUSTOMERS:
            raise origin.error(f"there must be 1 to {MOST_CUSTOMERS} vehicles", self._header.line)
        self._names = [str(name) for name in self._header.cells]
        for line, cells in self._rows:
            if any(cell != "" for cell in cells[len(self._names) :]):
                raise origin.error("there are more values than the header has columns", line)
            if grid.is_text and len(cells) < len(self._names) and any(self._names[len(cells) :]):
                raise origin.error("the line is cut short; a blank needs its separator too", line)
        figures = [units.split(cell)[0] for row in self._rows for cell in row.cells]
        self._numbers = Numbers(origin, figures, mark, grid.usual_mark)
        self._columns: dict[str, list[int]] = {}
        self._titles = self._take_given(given)
        for at in range(len(self._names)):
            self._assign(at)

    @property
    def loads(self) -> int:
        return len(self._columns.get("capacity", ()))

    def depots(self) -> list[tuple[Any, Callable[[str], InputError]]]:
        """The cells that name a depot, each with the way to blame it."""
        return [
            (cell, lambda message, row=row, at=at: self._error(message, row, at))  # type: ignore[misc]
            for row in self._rows
            for at in (*self._columns.get("start", ()), *self._columns.get("end", ()))
            if (cell := _cell(row, at)) != "" and headers.key(cell) not in _NO_RETURN
        ]

    @property
    def needs_a_depot(self) -> bool:
        """Whether some vehicle does not say where it starts."""
        return any(self._value(row, "start")[0] == "" for row in self._rows)

    def kinds(self, node_of: Callable[[Any], int], depot: int | None) -> list[Kind]:
        """`depot` is for the vehicles that name none, if there is only one."""
        kinds = [self._kind(row, node_of, depot) for row in self._rows]
        for kind in (k for k in kinds if any(each.value == math.inf for each in k.capacity)):
            self.origin.note(f"{kind.name!r} has no capacity where others do, so it has no limit")
        if "count" not in self._columns:
            self.origin.note("there is no column count, so each row is one vehicle")
            kinds = [replace(g[0], name=_joint_name(g), count=len(g)) for g in merged(kinds)]
        for at, kind in enumerate(kinds):
            if any(kind.name == other.name for other in kinds[:at]):
                raise self.origin.error(f"two kinds of vehicle have the name {kind.name!r}")
        return kinds

    def _take_given(self, given: Mapping[str, str]) -> list[str]:
        """The headers, but that the user's word stands for its column's."""
        titles = list(self._names)
        for name, text in given.items():
            found = [k for k, each in enumerate(self._names) if each.lower() == name.lower()]
            if not found:
                hint = suggestion(name, self._names)
                raise self.origin.error(f"there is no column {shown(name)}; {hint}")
            if text != "ignore" and not _field_of(text):
                known = [*vocabulary.OF_VEHICLES, "fixed cost", "cost per km", "ignore"]
                raise InputError(f"unknown role {text!r} of a vehicle; {suggestion(text, known)}")
            for at in found:
                titles[at] = text
        return titles

    def _assign(self, at: int) -> None:
        title, cells = self._titles[at], [_cell(row, at) for row in self._rows]
        filled, field = [cell for cell in cells if cell != ""], _field_of(title)
        if title == "ignore" or (not filled and field != "count"):
            return
        if field in ("start", "end") and any(clock.clock_of(cell) is not None for cell in filled):
            field = "earliest" if field == "start" else "latest"
        if field == "name" and field in self._columns:
            return
        if field in self._columns and field not in ("capacity", "charge"):
            other = self._names[self._columns[field][0]]
            raise self._refusal(f"this and {other!r} both give the {field}", at)
        if field:
            self._columns.setdefault(field, []).append(at)
        elif re.search(vocabulary.UNMODELLED_OF_VEHICLES, headers.key(title) + title.lower()):
            raise self._refusal("the workbench does not model this of a vehicle", at)
        elif any(is_number(units.split(c)[0]) or clock.mentions_time(c) for c in filled):
            fields = ", ".join(vocabulary.OF_VEHICLES)
            raise self._refusal(f"this is none of {fields}, fixed cost, cost per km", at)
        else:
            self.origin.remark(f"the vehicles' column {shown(self._names[at])} is not used")

    def _kind(self, row: Row, node_of: Callable[[Any], int], depot: int | None) -> Kind:
        def node(cell: Any, at: int) -> int:
            try:
                return node_of(cell)
            except InputError as fault:
                raise self._error(str(fault), row, at) from None

        name, at = self._value(row, "name")
        if name == "" and "name" in self._columns:
            raise self._error("the value is missing", row, at)
        start, at = self._value(row, "start")
        if start == "" and depot is None:
            message = "there are several depots, so a column called depot must name this vehicle's"
            raise self.origin.error(message, row.line)
        start = (depot or 0) if start == "" else node(start, at)
        end, at = self._value(row, "end")
        end = None if end == "" else "open" if headers.key(end) in _NO_RETURN else node(end, at)
        returns, at = self._value(row, "returns")
        if str(returns).lower() not in vocabulary.YES | vocabulary.NO:
            raise self._error(f"{shown(returns)} is neither yes nor no", row, at)
        if returns != "" and str(returns).lower() in vocabulary.NO:
            if isinstance(end, int):
                raise self._error("it has a depot to end at, and does not return", row, at)
            end = "open"
        served, at = self._value(row, "serves")
        listed = (each.strip() for each in re.split(r"[,;|]", label_of(served)))
        serves = None if _is_unlimited(served) else tuple(node(each, at) for each in listed if each)
        count, at = self._value(row, "count")
        return Kind(
            name=label_of(name) or f"kind {self._rows.index(row) + 1}",
            count=None if _is_unlimited(count) else self._whole(count, row, at),
            start=start,
            end=end,
            serves=serves,
            capacity=tuple(
                self._amount(_cell(row, at), "capacity", row, at)
                for at in self._columns.get("capacity", ())
            ),
            limits=self._limits(row),
            charges=self._charges(row),
        )

    def _limits(self, row: Row) -> dict[str, Amount]:
        cells = {
            name: self._value(row, name)
            for name in ("earliest", "latest", "max_length", "max_duration", "max_stops", "speed")
        }
        shift, at = self._value(row, "shift")
        if not _is_unlimited(shift):
            if self._columns.keys() & {"earliest", "latest"}:
                raise self._refusal("other columns give the shift too", at)
            if (ends := clock.window_of(shift)) is None:
                raise self._error(f"{shown(shift)} is not a shift like 08:00-16:00", row, at)
            cells |= {"earliest": (ends[0], at), "latest": (ends[1], at)}
        return {
            name: self._amount(cell, name, row, at)
            for name, (cell, at) in cells.items()
            if not _is_unlimited(cell)
        }

    def _amount(self, cell: Any, field: str, row: Row, at: int) -> Amount:
        kinds, title = _KINDS.get(field, ()), self._titles[at]
        stated = (
            units.in_name(title, kinds) if "hours" not in title.lower() or "max" in field else None
        )
        if _is_unlimited(cell):
            return Amount(math.inf, stated, title)
        number, unit = units.split(cell, kinds)
        if kinds == units.TIME and not isinstance(cell, Unsaved):
            is_clock = field != "max_duration"
            minutes = clock.clock_of(cell) if is_clock else clock.duration_of(cell)
            if isinstance(minutes, float | int):
                return Amount(minutes, units.MINUTE, title, is_clock)
        value = self._numbers.read(number, row.line, self._column(at))
        return Amount(value, unit or stated, title)

    def _charges(self, row: Row) -> dict[str, Charge]:
        charges: dict[str, Charge] = {}
        seen = set()
        for at in self._columns.get("charge", ()):
            name, part, per = _charge_of(self._titles[at]) or ("", "", None)
            name = next((each for each in charges if each.lower() == name.lower()), name)
            if (name, part) in seen:
                raise self._refusal(f"another column gives this part of the {name} too", at)
            seen.add((name, part))
            cell = _cell(row, at)
            cell = cell.strip("€$£ ") if isinstance(cell, str) else cell
            value = self._numbers.read(cell, row.line, self._column(at))
            own = charges.get(name, Charge())
            charges[name] = (
                own._replace(fixed=value) if part == "fixed" else own._replace(rate=value, per=per)
            )
        for name in (name for name in charges if (name, "rate") not in seen):
            self.origin.note(f"no column gives the {name} per km, so a unit of distance counts 1")
        return dict(sorted(charges.items(), key=lambda each: each[0] != COST))

    def _value(self, row: Row, field: str) -> tuple[Any, int]:
        """The cell and its position."""
        at = self._columns.get(field, [-1])[0]
        cell = _cell(row, at) if at >= 0 else ""
        if isinstance(cell, Unsaved):
            raise self._error(cell.fault, row, at)
        return cell, at

    def _whole(self, cell: Any, row: Row, at: int) -> int:
        return self._numbers.whole(cell, row.line, self._column(at))

    def _column(self, at: int) -> str:
        return f"column {self._names[at]!r}"

    def _error(self, message: str, row: Row, at: int) -> InputError:
        return self.origin.error(message, row.line, self._column(at))

    def _refusal(self, message: str, at: int) -> InputError:
        without = remedy({PREFIX + self._names[at]: "ignore"})
        line = self._header.line if self._header.line > 0 else None
        return self.origin.error(f"{message}. To do without it: {without}", line, self._column(at))


def _cell(row: Row, at: int) -> Any:
    return row.cells[at] if at < len(row.cells) else ""


def _is_unlimited(cell: Any) -> bool:
    return bool(re.fullmatch(_NO_LIMIT, str(cell).lower()))


def _joint_name(group: list[Kind]) -> str:
    first, *others = dict.fromkeys(kind.name for kind in group)
    return f"{first} and {len(others)} more" if others[1:] else " or ".join([first, *others])


def _field_of(title: Any) -> str | None:
    words = units.humps_of(re.sub(r"[(\[].*", "", str(title)[:100]))
    for key in ("".join(words), headers.key(title), "".join(words[: units.ending(words)[0]])):
        if key in _FIELDS:
            return _FIELDS[key]
    if _charge_of(str(title)[:100]):
        return "charge"
    is_load = {headers.meaning_of(title), headers.likely_meaning(title)} & {"capacity", "demand"}
    is_of_cargo = not re.search("batter|kwh|fuel|tank|gross|empty|kerb|curb", str(title).lower())
    is_named = "capacity" in words or re.match("max(weight|volume|pallets|load)", "".join(words))
    return "capacity" if (is_load or is_named) and is_of_cargo else None


def _charge_of(title: str) -> tuple[str, str, units.Unit | None] | None:
    """The objective, "fixed" or "rate", and the length: from "CO2 (g/km)" or "Fixed cost"."""

    def objective(text: str) -> str:
        name = " ".join(re.findall(r"[^\W_]+", re.sub(r"[(\[].*|(?i:\bfixed\b)", "", text)))
        return COST if headers.key(name) in {*_MONEY, COST} else name

    text = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", title)
    if match := _PER.fullmatch(text):
        if match[3].lower() in _OF_A_ROUTE:
            is_charge = objective(match[1]) == COST or re.match("(?i)co2|emission", match[1])
            return (objective(match[1]), "fixed", None) if is_charge else None
        if unit := units.named(match[3], units.LENGTH):
            return (
                objective(match[1]),
                "rate",
                unit._replace(size=unit.size * (int(match[2] or 1) or 1)),
            )
        return None
    if "fixed" in units.words_of(text):
        return objective(text), "fixed", None
    return (COST, "rate", None) if headers.key(text) in vocabulary.RATES.split() else None
