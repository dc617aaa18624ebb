"""Validates the fields of a road network. An error names its place, such as `arcs[3].km`."""

import re
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any, NamedTuple, TypeVar

import numpy as np

from workbench.core.errors import InputError
from workbench.problems.breaks.network import DAY

Id = int | str
Place = tuple[str | int, ...]
Entry = TypeVar("Entry")

_LARGEST = 1e9
_CLOCK_TIME = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(:00)?")


class Node(NamedTuple):
    id: Id
    x: float
    y: float


class Arc(NamedTuple):
    tail: Id
    head: Id
    km: float
    #: In km/h: one for each of the day's equal periods, or one for the whole day.
    speeds: tuple[float, ...]


class Customer(NamedTuple):
    node: Id
    demand: float = 0
    service: float = 0


class FieldError(InputError):
    def __init__(self, place: Place, fault: str) -> None:
        super().__init__(place, fault)
        self.place, self.fault = place, fault
        self.field = "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in place)[1:]

    def __str__(self) -> str:
        return f"{self.field}: {self.fault}"


def quoted(value: Any) -> str:
    text = repr(value.item() if isinstance(value, np.generic) else value)
    return text if len(text) <= 40 else f"{text[:40]}..."


def number(place: Place, value: Any, least: float = 0, most: float = _LARGEST) -> float:
    if type(value) not in (int, float):
        if isinstance(value, bool) or not isinstance(value, Real):
            raise FieldError(place, f"{quoted(value)} is not a number")
        value = int(value) if isinstance(value, Integral) else float(value)
    if not least <= value <= most:
        raise FieldError(place, f"{quoted(value)} is not between {least:g} and {most:g}")
    return int(value) if value % 1 == 0 else value  # type: ignore[no-any-return]


def rounded(
    place: Place, value: Any, decimals: int, least: float = 0, most: float = _LARGEST
) -> Any:
    """A number that has at most so many decimals."""
    given = number(place, value, least, most)
    if abs(given - round(given, decimals)) > 1e-12 * max(given, 1):
        fault = f"has more than {decimals} decimals" if decimals else "is not a whole number"
        raise FieldError(place, f"{given!r} {fault}")
    return number(place, round(given, decimals))


def limit(name: str, value: Any, decimals: int, least: float = 0, most: float = _LARGEST) -> Any:
    """Such a number, or None for no limit."""
    is_open = value is None or (isinstance(value, float) and value == np.inf)
    return None if is_open else rounded((name,), value, decimals, least, most)


def time_of_day(place: Place, value: Any) -> int:
    """Minutes after midnight, from a number or from text such as "06:30"."""
    if not isinstance(value, str):
        return int(rounded(place, value, 0, most=DAY - 1))
    if not (match := _CLOCK_TIME.fullmatch(value.strip())):
        raise FieldError(place, f'{quoted(value)} is not a time from "00:00" to "23:59"')
    return 60 * int(match[1]) + int(match[2])


def identifier(place: Place, value: Any) -> Id:
    if isinstance(value, str):
        return str(value)
    if isinstance(value, bool) or not isinstance(value, Real) or value % 1 != 0:
        raise FieldError(place, f"the id {quoted(value)} is neither text nor a whole number")
    return int(value)  # type: ignore[call-overload,no-any-return]


def entries(
    place: Place, values: Any, read: Callable[[Place, Any], Entry], most: int
) -> tuple[Entry, ...]:
    """Each entry of a list, or each row of a data frame."""
    if hasattr(values, "columns"):
        values = values.to_dict("records")
    if isinstance(values, str | Mapping) or not np.iterable(values):
        raise FieldError(place, f"a list is needed, not {quoted(values)}")
    values = list(values)
    if not 0 < len(values) <= most:
        raise FieldError(place, f"there must be 1 to {most:,} entries, not {len(values):,}")
    return tuple(read((*place, at), value) for at, value in enumerate(values))


def refuse_unknown(place: Place, given: Mapping[Any, Any], known: tuple[str, ...]) -> None:
    for name in given:
        if name not in known:
            near = get_close_matches(str(name).lower(), known, 1)
            hint = f"did you mean {near[0]}?" if near else f"the fields are {', '.join(known)}"
            raise FieldError((*place, str(name)), f"this field is unknown; {hint}")


def _record(place: Place, value: Any, kind: Any) -> Any:
    """Fields by name, or in order."""
    names, needed = kind._fields, len(kind._fields) - len(kind._field_defaults)
    if isinstance(value, Mapping):
        refuse_unknown(place, value, names)
        for name in names[:needed]:
            if name not in value:
                raise FieldError((*place, name), "this field is missing")
        return kind(**value)
    if not isinstance(value, list | tuple | np.ndarray) or not needed <= len(value) <= len(names):
        raise FieldError(place, f"{quoted(value)} does not give {', '.join(names)}")
    return kind(*value)


def node(place: Place, value: Any) -> Node:
    label, x, y = _record(place, value, Node)
    x, y = number((*place, "x"), x, -_LARGEST), number((*place, "y"), y, -_LARGEST)
    return Node(identifier((*place, "id"), label), x, y)


def arc(place: Place, value: Any) -> Arc:
    tail, head, km, speeds = _record(place, value, Arc)
    tail, head = identifier((*place, "tail"), tail), identifier((*place, "head"), head)
    if tail == head:
        raise FieldError((*place, "head"), f"the arc leads from {tail!r} back to it")
    if isinstance(speeds, list | tuple | np.ndarray):
        speeds = entries((*place, "speeds"), speeds, _speed, DAY)
    else:
        speeds = (_speed((*place, "speeds"), speeds),)
    return Arc(tail, head, number((*place, "km"), km, most=1e6), speeds)


def _speed(place: Place, value: Any) -> float:
    return number(place, value, 0.01, 1e6)


def customer(place: Place, value: Any, decimals: int) -> Customer:
    given = Customer(value) if isinstance(value, str | Real) else _record(place, value, Customer)  # type: ignore[arg-type]
    return Customer(
        identifier((*place, "node"), given.node),
        rounded((*place, "demand"), given.demand, 6),
        rounded((*place, "service"), given.service, decimals, most=7 * DAY),
    )


def require_distinct(name: str, keys: list[Any], field: str, what: str) -> None:
    first: dict[Any, int] = {}
    for at, key in enumerate(keys):
        if first.setdefault(key, at) != at:
            fault = f"the {what} {key!r} is already {name}[{first[key]}]"
            raise FieldError((name, at, field), fault)
