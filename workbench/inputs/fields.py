"""Validates data that comes entry by entry. An error names its place, such as `arcs[3].km`.

A JSON file's reader turns that place into a line. `checked.py` validates whole arrays.
"""

import math
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from numbers import Integral, Real
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from workbench.core.errors import InputError
from workbench.inputs.clock_times import DAY, ClockTime, clock, minutes_of
from workbench.inputs.options import suggestion

Id = int | str
#: The keys and positions that lead to a value.
Place = tuple[str | int, ...]
Entry = TypeVar("Entry")
Line = TypeVar("Line", bound=NamedTuple)
#: Checks the value at a place, and gives it its plain form.
Reader = Callable[[Place, object], Entry]
#: Entries as users give them: a list of tuples or of dicts, or a data frame.
Table = Iterable[object]

LARGEST = 1e9


class Position(NamedTuple):
    id: Id
    x: float
    y: float


class FieldError(InputError):
    def __init__(self, place: Place, fault: str) -> None:
        super().__init__(place, fault)
        self.place, self.fault = place, fault

    def __str__(self) -> str:
        steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in self.place)
        return f"{''.join(steps)[1:]}: {self.fault}"


def quoted(value: object) -> str:
    text = repr(value.item() if isinstance(value, np.generic) else value)
    return text if len(text) <= 40 else f"{text[:40]}..."


def number(place: Place, value: Any, least: float = 0, most: float = LARGEST) -> float:
    """A plain Python number: an int if it is whole."""
    if type(value) not in (int, float):
        if isinstance(value, bool) or not isinstance(value, Real):
            raise FieldError(place, f"{quoted(value)} is not a number")
        value = int(value) if isinstance(value, Integral) else float(value)
    if not least <= value <= most:
        raise FieldError(place, f"{quoted(value)} is not between {least:g} and {most:g}")
    return int(value) if value % 1 == 0 else float(value)


def rounded(
    place: Place, value: object, decimals: int, least: float = 0, most: float = LARGEST
) -> float:
    """A number that has at most so many decimals."""
    given = number(place, value, least, most)
    if abs(given - round(given, decimals)) > 1e-12 * max(abs(given), 1):
        fault = f"has more than {decimals} decimals" if decimals else "is not a whole number"
        raise FieldError(place, f"{given!r} {fault}")
    return number(place, round(given, decimals), least, most)


def whole(place: Place, value: object, least: float = 0, most: float = LARGEST) -> int:
    return int(rounded(place, value, 0, least, most))


def limit(
    place: Place, value: object, decimals: int = 0, least: float = 0, most: float = LARGEST
) -> float | None:
    """A `rounded` number, or None for no limit."""
    is_open = value is None or (isinstance(value, float) and value == math.inf)
    return None if is_open else rounded(place, value, decimals, least, most)


def count(place: Place, value: object, least: int = 0) -> int | None:
    """A whole number, or None for no limit."""
    return cast(int | None, limit(place, value, 0, least))


def time_of_day(place: Place, value: object, latest: int = DAY - 1) -> int:
    """Minutes after midnight, from a number or from a clock time such as "06:30"."""
    if not isinstance(value, ClockTime):
        return whole(place, value, most=latest)
    minutes = minutes_of(value)
    if minutes is None or minutes > latest:
        raise FieldError(place, f'{quoted(value)} is not a time from "00:00" to "{clock(latest)}"')
    if minutes % 1:
        raise FieldError(place, f"{quoted(value)} is not a whole minute")
    return int(minutes)


def identifier(place: Place, value: object) -> Id:
    if isinstance(value, str):
        return str(value)
    if isinstance(value, bool) or not isinstance(value, Real) or value % 1 != 0:
        raise FieldError(place, f"the id {quoted(value)} is neither text nor a whole number")
    return int(value)  # type: ignore[call-overload,no-any-return]


def entries(place: Place, values: Any, read: Reader[Entry], most: int) -> tuple[Entry, ...]:
    """`read` of each entry of a list, or of each row of a data frame, which comes as a dict."""
    if hasattr(values, "columns"):
        values = values.to_dict("records")
    if isinstance(values, str | Mapping) or not np.iterable(values):
        raise FieldError(place, f"a list is needed, not {quoted(values)}")
    values = list(values)
    if not 0 < len(values) <= most:
        raise FieldError(place, f"there must be 1 to {most:,} entries, not {len(values):,}")
    return tuple(read((*place, at), value) for at, value in enumerate(values))


def record(place: Place, value: object, kind: type[Line], *readers: Reader[object]) -> Line:
    """The named tuple `kind`, from its fields by name or in order, or from its one needed field.

    Each of `readers` checks a field, from the first on. Any further fields stay as they are.
    """
    names, needed = kind._fields, len(kind._fields) - len(kind._field_defaults)
    if not isinstance(value, Mapping):
        is_vector = isinstance(value, np.ndarray) and value.ndim == 1
        line = [value] if np.isscalar(value) else cast(Sequence[object], value)
        is_line = is_vector or isinstance(line, list | tuple)
        if not is_line or not needed <= len(line) <= len(names):
            raise FieldError(place, f"{quoted(value)} does not give {', '.join(names)}")
        value = dict(zip(names, line, strict=False))
    for name in value:
        if name not in names:
            hint = suggestion(str(name).lower(), names)
            raise FieldError((*place, str(name)), f"this field is unknown; {hint}")
    for name in names[:needed]:
        if name not in value:
            raise FieldError((*place, name), "this field is missing")
    given = {**kind._field_defaults, **value}
    for name, read in zip(names, readers, strict=False):
        given[name] = read((*place, name), given[name])
    return kind._make(given[name] for name in names)


def positions(name: str, values: Table, most: int, reach: float = LARGEST) -> tuple[Position, ...]:
    """Places with distinct ids, and coordinates of at most `reach` in size."""
    axis = partial(number, least=-reach, most=reach)

    def read(place: Place, value: object) -> Position:
        return record(place, value, Position, identifier, axis, axis)

    found = entries((name,), values, read, most)
    require_distinct(name, (each.id for each in found), "id", "id")
    return found


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Name the subject in each `FieldError` from within."""
    try:
        yield
    except FieldError as error:
        raise FieldError(error.place, f"{error.fault} ({subject})") from None


def require_among(place: Place, label: Id, known: Collection[Id], fault: str) -> None:
    """The error points out an id that differs only by being text or a number, or by spaces."""
    if label not in known:
        alike = [each for each in known if str(each) == str(label).strip()]
        raise FieldError(place, fault + (f", but there is {alike[0]!r}" if alike else ""))


def require_distinct(name: str, keys: Iterable[Hashable], field: str, what: str) -> None:
    """There is a key for each entry of the list `name`. A repeat is blamed on `field`, if any."""
    first: dict[Hashable, int] = {}
    for at, key in enumerate(keys):
        if first.setdefault(key, at) != at:
            place = (name, at, field) if field else (name, at)
            raise FieldError(place, f"the {what} {key!r} is already {name}[{first[key]}]")
