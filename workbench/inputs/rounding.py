"""Turns decimals into integers on a common scale."""

from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral

import numpy as np

from workbench.core.arrays import Floats, Ints, Mask
from workbench.core.decomposition import LARGEST_COST
from workbench.core.errors import InputError
from workbench.inputs.options import require_choice

MOST_DECIMALS = 9
_NOISE = 2e-15  # the relative error of a decimal after a few operations on doubles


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
