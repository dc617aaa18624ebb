"""Turns users' numbers into validated arrays."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from workbench.core.arrays import Floats
from workbench.core.errors import InputError

MOST_CUSTOMERS = 1000


def numbers(
    name: str,
    values: ArrayLike,
    shape: tuple[int, ...],
    infinite: bool = False,
    signed: bool = False,
) -> Floats:
    """A read-only copy of `values`. One number stands for a whole vector."""
    try:
        given = np.asanyarray(values)
        if given.dtype.kind in "mMc":  # numpy would turn these into floats that mean something else
            raise TypeError(f"it holds {given.dtype}")
        array = np.array(np.ma.filled(given.astype(float, copy=False), np.nan), order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold numbers, in lines of equal length: {error}") from None
    if array.ndim == 0 and len(shape) == 1:
        array = np.full(shape, array)
    if array.ndim and not shape:
        raise InputError(f"{name} must be one number, not {array.size}")
    if array.shape != shape:
        raise InputError(f"{name} has the shape {array.shape}, where {shape} is needed")
    faults = {
        "is missing or not a number": np.isnan(array),
        "is negative": (array < 0) & (not signed),
        "is infinite": np.isinf(array) & ((array < 0) | (not infinite)),
    }
    for fault, where in faults.items():
        if where.any():
            at = np.argwhere(where)[0].tolist() if shape else ""
            raise InputError(f"{name}{at} {fault}")
    array.flags.writeable = False
    return array


def node_count(name: str, matrix: Any) -> int:
    """The side of a matrix over the depot and the customers, refused if beyond our limit."""
    try:
        nodes = len(matrix)
    except TypeError:
        raise InputError(f"{name} must be a square matrix, not {matrix!r}") from None
    if nodes < 2:
        raise InputError(f"{name} must cover the depot and at least one customer")
    if nodes > MOST_CUSTOMERS + 1:
        raise InputError(f"{name} has {nodes - 1} customers; the limit is {MOST_CUSTOMERS}")
    return nodes


def count(name: str, value: Any, least: int = 1) -> int | None:
    """A whole number, or None for no limit."""
    if value is None:
        return None
    is_number = isinstance(value, int | float | np.integer | np.floating)
    if is_number and not isinstance(value, bool) and least <= value < np.inf and value % 1 == 0:
        return int(value)
    raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")


def limit(name: str, value: float | None) -> float | None:
    """A number, 0 or more, or None for no limit."""
    number = float(numbers(name, np.inf if value is None else value, (), infinite=True))
    return None if number == np.inf else number


def positions(name: str, coordinates: ArrayLike | None, places: int) -> Floats | None:
    return None if coordinates is None else numbers(name, coordinates, (places, 2), signed=True)


def objective_names(given: Sequence[str] | None, default: Sequence[str]) -> list[str]:
    names = [str(name) for name in _entries("objectives", default if given is None else given)]
    if len(names) != 2 or names[0] == names[1]:
        raise InputError(f"objectives must be two different names, not {given!r}")
    return names


def identifiers(
    ids: Sequence[Hashable] | None, places: int, name: str = "ids"
) -> tuple[Hashable, ...]:
    if ids is None:
        return tuple(range(places))
    plain = _entries(name, ids)
    if len(plain) != places:
        raise InputError(f"{name} has {len(plain)} entries, where {places} are needed")
    seen = set()
    for each in plain:
        if not isinstance(each, str | int):
            raise InputError(f"the id {each!r} is neither text nor a whole number")
        if each in seen:
            raise InputError(f"the id {each!r} appears twice")
        seen.add(each)
    return plain


def indices(name: str, values: object) -> tuple[int, ...]:
    plain = _entries(name, values)
    for each in plain:
        if type(each) is not int or each < 0:
            raise InputError(f"{name} holds {each!r}, where whole numbers from 0 are needed")
    return plain


def _entries(name: str, values: Any) -> tuple[Any, ...]:
    if isinstance(values, str) or not np.iterable(values):
        raise InputError(f"{name} must be a list, not {values!r}")
    return tuple(each.item() if isinstance(each, np.generic) else each for each in values)


def listed(array: Floats | None) -> Any:
    """An array as JSON can hold it; `numbers` reads it back, "inf" included."""
    return (
        None if array is None else np.where(np.isinf(array), "inf", array.astype(object)).tolist()
    )
