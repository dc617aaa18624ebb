"""Turns users' numbers into validated arrays, and decimals into integers."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from workbench.core.arrays import Floats, Ints
from workbench.core.errors import InputError
from workbench.core.settings import require_choice

MOST_CUSTOMERS = 1000
LARGEST_INTEGER = 10**15 // (2 * MOST_CUSTOMERS)  # so that no plan's total passes LARGEST_COST
MOST_DECIMALS = 9


def numbers(
    name: str,
    values: ArrayLike,
    shape: tuple[int, ...],
    infinite: bool = False,
    signed: bool = False,
) -> Floats:
    """A read-only copy of `values`. One number stands for a whole vector."""
    try:
        array = np.array(values, float, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold numbers, in lines of equal length: {error}") from None
    if array.ndim == 0 and len(shape) == 1:
        array = np.full(shape, array)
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
    names = (
        [] if isinstance(given, str) else [str(n) for n in (default if given is None else given)]
    )
    if len(names) != 2 or names[0] == names[1]:
        raise InputError(f"objectives must be two different names, not {given!r}")
    return names


def identifiers(
    ids: Sequence[Hashable] | None, places: int, name: str = "ids"
) -> tuple[Hashable, ...]:
    if ids is None:
        return tuple(range(places))
    plain = tuple(each.item() if isinstance(each, np.generic) else each for each in ids)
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
        require_choice("rounding", self.rule, ("nearest", "down", "up", "exact"))
        if not isinstance(self.decimals, int) or not 0 <= self.decimals <= MOST_DECIMALS:
            raise InputError(f"decimals must be from 0 to {MOST_DECIMALS}, not {self.decimals!r}")

    def scale(self, name: str, *arrays: Floats) -> tuple[list[Ints], Fraction, bool]:
        """Integers on one common scale, the value of 1 on it, and whether nothing was rounded.

        Infinite entries become 0. Common factors are divided out, so units do not matter.
        """
        finite = np.concatenate([np.where(np.isinf(a), 0, a).ravel() for a in arrays])
        places = next(
            (p for p in range(self.decimals + 1) if _is_whole(finite * 10**p).all()), None
        )
        if places is None and self.rule == "exact":
            raise InputError(
                f"{name} has more than {self.decimals} decimals, and rounding is 'exact'"
            )
        power = 10 ** (self.decimals if places is None else places)
        whole = self._round(finite * power)
        fits = np.abs(whole).max() < 2**53
        factor = (int(np.gcd.reduce(whole.astype(np.int64))) or 1) if fits else 1
        if np.abs(whole).max() / factor > LARGEST_INTEGER:
            raise InputError(
                f"{name} reaches {np.abs(finite).max():g} in steps of {factor / power:g}; "
                f"the limit is {LARGEST_INTEGER:g} steps. Use fewer decimals, and inf for what "
                "is forbidden or unlimited"
            )
        parts = np.split(whole.astype(np.int64) // factor, np.cumsum([a.size for a in arrays])[:-1])
        scaled = [part.reshape(array.shape) for part, array in zip(parts, arrays, strict=True)]
        return scaled, Fraction(factor, power), places is not None

    def _round(self, values: Floats) -> Floats:
        # Halves go up, also those that binary fractions leave a hair short.
        nearest = np.floor(values + 0.5 + np.minimum(np.abs(values) * 1e-14, 0.01))
        rounded = {"down": np.floor(values), "up": np.ceil(values)}.get(self.rule, nearest)
        return np.where(_is_whole(values), np.rint(values), rounded)


def _is_whole(values: Floats) -> Any:
    """Whole, but for the noise of binary fractions, as in (0.1 + 0.2) * 10."""
    return np.abs(values - np.rint(values)) <= np.minimum(np.abs(values) * 1e-14, 0.01)
