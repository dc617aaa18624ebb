"""Turns users' numbers into validated arrays, and decimals into integers."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from workbench.core.arrays import Floats, Ints, Mask
from workbench.core.decomposition import LARGEST_COST
from workbench.core.errors import InputError
from workbench.inputs.settings import require_choice

MOST_CUSTOMERS = 1000
MOST_DECIMALS = 9
_NOISE = 2e-15  # the relative error of a decimal after a few operations on doubles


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


def limit(name: str, value: Any) -> float | None:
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


def indices(name: str, values: Any) -> tuple[int, ...]:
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


@dataclass(frozen=True)
class Rounding:
    """The rule for numbers with more than `decimals` places. Shorter ones are kept exactly."""

    rule: str = "nearest"
    decimals: int = 6

    def __post_init__(self) -> None:
        require_choice("rounding", str(self.rule), ("nearest", "down", "up", "exact"))
        if not isinstance(self.decimals, Integral) or not 0 <= self.decimals <= MOST_DECIMALS:
            raise InputError(f"decimals must be from 0 to {MOST_DECIMALS}, not {self.decimals!r}")
        object.__setattr__(self, "decimals", int(self.decimals))

    def scale(
        self, name: str, *arrays: Floats, terms: int = 1
    ) -> tuple[list[Ints], Fraction, bool]:
        """Integers on one common scale, the value of 1 on it, and whether nothing was rounded.

        Infinite entries become 0. Common factors are divided out, so units do not matter. A sum
        of `terms` of the integers is at most LARGEST_COST.
        """
        finite = np.concatenate([np.where(np.isinf(a), 0, a).ravel() for a in arrays])
        largest = np.abs(finite).max()
        if largest > LARGEST_COST:
            raise InputError(
                f"{name} reaches {largest:g}; the limit is {LARGEST_COST:g}. "
                "Use inf for what is forbidden or unlimited"
            )
        finite = self._as_written(finite)
        places = next(
            (p for p in range(self.decimals + 1) if _is_whole(finite * 10**p).all()), None
        )
        if places is None and self.rule == "exact":
            raise InputError(
                f"{name} holds {finite[~_is_whole(finite * 10**self.decimals)][0]:.14g}, which has "
                f"more than {self.decimals} decimals, and rounding is 'exact'"
            )
        places, is_exact = (self.decimals, False) if places is None else (places, True)
        whole = self._round(finite * 10**places)
        fits = np.abs(whole).max() <= LARGEST_COST
        factor = (int(np.gcd.reduce(whole.astype(np.int64))) or 1) if fits else 1
        if np.abs(whole).max() / factor > LARGEST_COST // terms:
            raise InputError(
                f"{name} reaches {largest:g} in steps of {factor / 10**places:g}; the limit is "
                f"{LARGEST_COST // terms:g} steps. Use fewer decimals, and inf for what is "
                "forbidden or unlimited"
            )
        parts = np.split(whole.astype(np.int64) // factor, np.cumsum([a.size for a in arrays])[:-1])
        scaled = [part.reshape(array.shape) for part, array in zip(parts, arrays, strict=True)]
        return scaled, Fraction(factor, 10**places), is_exact

    def rounded(self, values: Floats) -> Floats:
        """The values under this rule, in their own units. Infinite ones stay."""
        finite, power = np.where(np.isinf(values), 0, values), 10**self.decimals
        whole = self._round(self._as_written(finite) * power)
        return np.where(np.isinf(values), values, whole / power)

    def _as_written(self, values: Floats) -> Floats:
        """Decimals cut to 14 significant digits, which turns 0.1 + 0.2 into 0.3.

        Formatting is slow, so it is left to the numbers whose rounding it could change.
        """
        halves = 2 * values * 10**self.decimals
        off, size = np.abs(halves - np.rint(halves)), np.abs(halves)
        matters = (off <= 1e-13 * size) & ((off > _NOISE * size) | (size > 1e13))
        matters &= values != np.rint(values)
        written = values.copy()
        written[matters] = [float(f"{value:.14g}") for value in values[matters].tolist()]
        return written

    def _round(self, scaled: Floats) -> Floats:
        # Halves go away from zero, also those that binary fractions leave a hair short.
        nearest = np.sign(scaled) * np.floor(np.abs(scaled) * (1 + _NOISE) + 0.5)
        rounded = {"down": np.floor(scaled), "up": np.ceil(scaled)}.get(self.rule, nearest)
        return np.where(_is_whole(scaled), np.rint(scaled), rounded)


def _is_whole(scaled: Floats) -> Mask:
    return np.abs(scaled - np.rint(scaled)) <= _NOISE * np.abs(scaled)
