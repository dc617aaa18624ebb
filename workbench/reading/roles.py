"""Which column of a table plays which role: as the user says, else by name, else by content."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from workbench.core.errors import InputError
from workbench.inputs.options import suggestion
from workbench.reading import clock, headers, units, vocabulary
from workbench.reading.numbers import is_number
from workbench.reading.text import Unsaved, shown

_NOTHING = {"", "0", "0.0", "false", "no", "none", "-"}
_DELIVERIES, _PICKUPS = {"delivery", "deliver", "dropoff"}, {"pickup", "collection", "collect"}
_WINDOWS = ("window", "ready", "due")
#: Roles that give the same thing in another form.
_RIVALS = {"window": ("ready", "due"), "ready": ("window",), "due": ("window",)}
_RIVALS |= dict.fromkeys(["lat", "lon"], ("x", "y")) | dict.fromkeys(["x", "y"], ("lat", "lon"))


def remedy(roles: Mapping[Any, str]) -> str:
    """An argument of `load`, ready to paste."""
    return f"columns={json.dumps({str(k): v for k, v in roles.items()}, ensure_ascii=False)}"


def parse_role(text: object) -> tuple[str, units.Unit | None]:
    """A value of `columns=`, such as "demand" or "demand (kg)"."""
    role, _, aside = (part.strip(" )").lower() for part in str(text).partition("("))
    role = role if role in headers.ROLES else headers.meaning_of(role) or role
    if role not in headers.ROLES:
        raise InputError(f"unknown role {text!r} in columns; {suggestion(role, headers.ROLES)}")
    unit = units.named(aside, headers.KINDS[role])
    if aside and not unit:
        raise InputError(f"{aside!r} in columns is not a unit of {role}")
    return role, unit


class Roles:
    """Nothing is raised for a doubtful table, so that it can be shown and corrected."""

    def __init__(
        self, names: Sequence[Any], cells: Sequence[list[Any]], given: Mapping[str, str], loads: int
    ) -> None:
        self.cells, self._given, self._loads = cells, given, headers.LOADS[:loads]
        self.names = [
            f"column {k + 1}" if k and name == "" and any(cells[k]) else str(name)
            for k, name in enumerate(names)
        ]
        self.positions: dict[str, int] = {}
        self.ignored: set[int] = set()
        #: The units that the user gave with a role.
        self.units: dict[str, units.Unit | None] = {}
        #: Why the table cannot be read: the name of a column, a message, and the role that helps.
        self.faults: list[tuple[str, str, str]] = []
        self.assumptions: list[str] = []
        self._take_given(given)
        self._take(self._by_name)
        self._take(self._by_likely_name)
        self._take_collections()
        self._take_further_loads()
        self._take_ends()
        self._take_windows()
        self._take_stand_ins()
        self._take_units()
        for position in self.unused():
            self._judge(position)

    def unused(self) -> list[int]:
        """The columns without a role, but for those that the user ruled out."""
        taken = {*self.positions.values(), *self.ignored}
        return [position for position in range(len(self.names)) if position not in taken]

    def remedy(self, roles: Mapping[str, str]) -> str:
        """With the roles that the user gave before, which the new argument replaces."""
        return remedy({**self._given, **roles})

    def spare(self) -> list[str]:
        """The unused columns of numbers."""
        return [self.names[k] for k in self.unused() if self._mostly(k, _is_value)]

    def guess(self, positions: list[int]) -> dict[str, str]:
        """Free roles that the cells of these columns would fit, as an example."""
        clocks = [k for k in positions if self._mostly(k, clock.may_be_undated_time)]
        ends = [end for end in ("due", "ready") if not self.positions.keys() & {end, "window"}]
        clocks.sort(key=lambda k: str(self.cells[k][-1]).zfill(8), reverse=True)
        found = dict(zip(clocks, ends, strict=False))
        for role in ("demand", "service") if not found else ():
            numbers = [k for k in positions if self._mostly(k, is_number)]
            if numbers and role not in self.positions:
                return {self.names[numbers[0]]: role}
        return {self.names[k]: role for k, role in sorted(found.items())}

    def may_matter(self, position: int) -> bool:
        """Columns of words are taken for remarks. Numbers and times may be meant to count."""
        name, cells = self.names[position], set(map(str, self.cells[position]))
        is_figure = any(map(_is_value, self.cells[position]))
        if is_figure and (headers.key(name) in ("", "index") or headers.is_naming(name)):
            return False
        return (
            is_figure
            or any(map(clock.mentions_time, cells))
            or sum(map(clock.is_date, cells)) > 1
            or self._mostly(position, lambda cell: clock.window_of(cell) or clock.duration_of(cell))
            or (cells != {""} and bool(headers.speaks_of_time(name) or self._likely(name)))
        )

    def _take_given(self, given: Mapping[str, str]) -> None:
        spellings: list[Callable[[Any], str]] = [str, lambda n: str(n).lower(), headers.key]
        for name, text in given.items():
            role, unit = parse_role(text)
            matches = ([k for k, n in enumerate(self.names) if s(n) == s(name)] for s in spellings)
            found = next(filter(None, matches), [])
            if not found:
                hint = suggestion(str(name), [shown(each) for each in self.names if each])
                self.faults.append(("", f"there is no column {shown(name)}; {hint}", ""))
            for position in found:
                if role == "ignore":
                    self.ignored.add(position)
                else:
                    self.units[self._assign(role, position)] = unit

    def _take(self, role_of: Callable[[int], str | None]) -> None:
        """Give out the roles that no better claim has settled."""
        settled = set(self.positions)
        claims = {position: role_of(position) for position in self.unused()}
        if {"x", "y"} & set(claims.values()) and not settled & {"lat", "lon"}:
            claims = {k: role for k, role in claims.items() if role not in ("lat", "lon")}
        loads = [k for k, role in claims.items() if role == "demand"]
        if not all(map(self._is_idle, loads)):  # a template's empty weight beside its volume
            claims = {
                k: role for k, role in claims.items() if not (k in loads and self._is_idle(k))
            }
        for position, role in claims.items():
            if not role or settled & {role, *_RIVALS.get(role, ())}:
                continue
            if role != "id":
                self._assign(role, position)
            elif "id" not in self.positions or headers.key(self.names[position]) == "id":
                self.positions["id"] = position

    def _assign(self, role: str, position: int) -> str:
        """Return the role that it got: a further demand is one of its own."""
        if role == "demand":
            role = next((each for each in self._loads if each not in self.positions), role)
        rivals = _RIVALS[role] if role in _WINDOWS else ()
        other = next((self.positions[r] for r in (role, *rivals) if r in self.positions), None)
        if other is None:
            self.positions[role] = position
            return role
        name, cause = self.names[position], "; several loads need a capacity for each"
        message = f"this and {self.names[other]!r} both give the {role}{cause * (role == 'demand')}"
        self.faults.append((name, message, "ignore"))
        return role

    def _by_name(self, position: int) -> str | None:
        role = headers.meaning_of(self.names[position])
        # As under "Open" or "Delivery hours".
        is_misnamed = role in ("ready", "due", "service", "demand") and self._has_ranges(position)
        return "window" if is_misnamed else role

    def _by_likely_name(self, position: int) -> str | None:
        name = self.names[position]
        role = self._likely(name)
        if not role or headers.is_collected(name):
            return None
        if role in headers.LIMITS and len(set(map(str, self.cells[position])) - {""}) > 1:
            return None
        if role in _WINDOWS and self._mostly(position, clock.is_day):
            return None
        if role in _WINDOWS and self._has_ranges(position):
            return "window"
        if role == "window":
            is_timed = self._mostly(
                position, lambda c: clock.window_of(c) or clock.mentions_time(c)
            )
            return role if is_timed else None
        if role in _WINDOWS and headers.is_vague(name):
            return role if self._mostly(position, clock.may_be_time) else None
        return role if self._mostly(position, _is_value) else None

    @staticmethod
    def _likely(name: str) -> str | None:
        role = headers.likely_meaning(name)
        return None if role in ("id", "role", "depot") else role

    def _take_further_loads(self) -> None:
        """Such as "demand 2", or "kg" beside "pallets", while there are capacities to spare."""
        for position in self.unused() if "demand" in self.positions else ():
            name = self.names[position]
            is_load = headers.unmodelled(name) == vocabulary.LOADS or self._likely(name) == "demand"
            has_room = self._loads[-1] not in self.positions and "capacity" not in headers.key(name)
            if is_load and has_room and self._mostly(position, _is_value):
                self._assign("demand", position)

    def _take_collections(self) -> None:
        """Vehicles that only collect fill up just as those that only deliver empty."""
        found = [
            position
            for position in self.unused()
            if headers.is_collected(self.names[position]) and not self._is_idle(position)
        ]
        delivers = "demand" in self.positions and not self._is_idle(self.positions["demand"])
        if len(found) == 1 and not delivers and self._mostly(found[0], _is_value):
            if "demand" in self.positions:
                self.ignored.add(self.positions["demand"])
            self.positions["demand"] = found[0]

    def _take_ends(self) -> None:
        """Clock times under names that tell their end of the window, if that gives it both."""
        found = {
            side: position
            for position in reversed(self.unused())
            if (side := headers.side_of(self.names[position]))
            and not self.positions.keys() & {side, "window"}
            and _may_limit(self.names[position])
            and self._mostly(position, clock.may_be_undated_time)
        }
        if {"ready", "due"} <= {*found, *self.positions}:
            for side, position in sorted(found.items(), reverse=True):
                self._assume(side, position)

    def _take_windows(self) -> None:
        """A column of ranges under any name, where the table has no other windows."""
        found = [
            position
            for position in self.unused()
            if _may_limit(name := self.names[position])
            and (
                self._has_ranges(position)
                or (headers.speaks_of_time(name) and self._mostly(position, clock.window_of))
            )
        ]
        if len(found) == 1 and not self.positions.keys() & _WINDOWS:
            self._assume("window", found[0])

    def _assume(self, role: str, position: int) -> None:
        name, self.positions[role] = self.names[position], position
        if role != "window" or not headers.speaks_of_time(name):
            what = "time windows" if role == "window" else f"the {role} times"
            instead = self.remedy({name: "ignore"})
            self.assumptions.append(f"{name!r} is taken for {what}; if not: {instead}")

    def _take_stand_ins(self) -> None:
        keys = {headers.key(self.names[k]): k for k in reversed(self.unused())}
        keys = {word: k for word, k in keys.items() if set(map(str, self.cells[k])) != {""}}
        for role, words in vocabulary.STAND_INS.items():
            for word in filter(keys.__contains__, words.split()):
                self.positions.setdefault(role, keys[word])
        if keys.get("") == 0 and "" not in self.cells[0]:
            self.positions.setdefault("id", 0)

    def _take_units(self) -> None:
        """A column that gives the unit of each demand."""
        demand = self.positions.get("demand")
        if (
            demand is None
            or self.units.get("demand")
            or units.in_name(self.names[demand], units.LOAD)
        ):
            return
        for position in self.unused():
            is_named = re.search("unit|uom|einheit|measure", headers.key(self.names[position]))
            if is_named and self._mostly(position, lambda c: units.named(str(c), units.MEASURED)):
                self.positions.setdefault("unit", position)

    def tells_apart(self, position: int) -> bool:
        cells = self.cells[position]
        return len(set(map(str, cells)) - {""}) == len(cells)

    def _judge(self, position: int) -> None:
        """A column that states what we do not model, or may state what we do, is a fault."""
        name = self.names[position]
        if not name or self._is_idle(position):
            return
        jobs = set(map(headers.key, self.cells[position]))
        is_mixed = jobs & _DELIVERIES and jobs & _PICKUPS and "demand" in self.positions
        if what := "pickups together with deliveries" if is_mixed else headers.unmodelled(name):
            message = f"the workbench does not model {what}{vocabulary.ELSEWHERE.get(what, '')}"
            self.faults.append((name, message, "ignore"))
        elif self._is_misspelt(position) and (meant := headers.misspelt(name, self.positions)):
            self.faults.append((name, f"is this {meant}?", meant))

    def _is_misspelt(self, position: int) -> bool:
        """Unlike a known name that lost its role to another column."""
        has_figures = any(re.match(r"\d", str(cell)) for cell in self.cells[position])
        return has_figures and not self._likely(self.names[position])

    def _is_idle(self, position: int) -> bool:
        return all(str(cell).lower() in _NOTHING for cell in self.cells[position])

    def _has_ranges(self, position: int) -> bool:
        def is_range(cell: Any) -> bool:
            ends = clock.window_of(cell) if clock.clock_of(cell) is None else None
            is_phone = any(end.isdecimal() and int(end) > 2400 for end in ends or ())
            return any(map(clock.may_be_time, ends or ())) and not is_phone

        is_one_sided = self._mostly(position, lambda cell: "" in (clock.window_of(cell) or ()))
        name = self.names[position]
        has_side = (headers.meaning_of(name) or self._likely(name)) in ("ready", "due")
        return self._mostly(position, is_range) and not (is_one_sided and has_side)

    def _mostly(self, position: int, test: Callable[[Any], object]) -> bool:
        """Of the first filled cells. A stray one must be reported, not hide its column."""
        cells = [cell for cell in self.cells[position] if not clock.is_open(cell)][:30]
        return bool(cells) and 2 * sum(bool(test(cell)) for cell in cells) >= len(cells)


def _may_limit(name: str) -> bool:
    """Whether times under this name may be a window: "Truck access" may, "Lunch" may not."""
    is_of_access = re.search("pickup|collect|dropoff|access", headers.key(name))
    return not headers.is_record(name) and bool(is_of_access or not headers.unmodelled(name))


def _is_value(cell: Any) -> bool:
    is_time = clock.clock_of(cell) is not None or clock.duration_of(cell) is not None
    return is_time or isinstance(cell, Unsaved) or is_number(units.split(cell)[0])
