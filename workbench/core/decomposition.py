"""The protocol through which a problem meets the methods."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from workbench.core.arrays import Floats, Mask, Weights
from workbench.core.columns import Column, Columns
from workbench.core.cuts import NO_CUTS, Cuts
from workbench.core.errors import InputError

# No solution's cost may exceed this in size, so that every sum is exact in a double.
LARGEST_COST = 10**15


@dataclass(frozen=True)
class Rows:
    """The constraints of the master problem.

    Attributes
    ----------
    senses
        For each row, how often a solution covers it: "=" exactly once, "<=" at most once,
        ">=" at least once.
    max_columns
        The most columns in a solution, such as the size of the fleet. None sets no limit.

    Raises
    ------
    InputError
        If there is no row, or a sense or the limit is wrong.
    """

    senses: Sequence[str]
    max_columns: int | None = None
    # Only the built-in problems set these: the least number of columns, right-hand sides other
    # than 1, and how many of the last rows count the columns of a kind. The partition search, and
    # so every method for a front, needs a side of 1 in all rows but those.
    _min_columns: int = field(default=0, repr=False)
    _sides: tuple[int, ...] = field(default=(), repr=False)
    _counts: int = field(default=0, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "senses", tuple(self.senses))
        if not self.senses:
            raise InputError("a master problem needs at least one row")
        for row, sense in enumerate(self.senses):
            if sense not in ("=", "<=", ">="):
                raise InputError(f"row {row} has the sense {sense!r}; use '=', '<=' or '>='")
        limit = self.max_columns
        if limit is not None and (not isinstance(limit, int | np.integer) or limit < 0):
            raise InputError(f"max_columns must be a whole number, 0 or more, not {limit!r}")

    def __len__(self) -> int:
        return len(self.senses)

    @cached_property
    def _right_sides(self) -> Floats:
        return np.array(self._sides, float) if self._sides else np.ones(len(self))

    @cached_property
    def _items(self) -> Mask:
        """The rows that count no kind."""
        return np.arange(len(self)) < len(self) - self._counts

    @cached_property
    def required(self) -> Mask:
        """The rows that a solution must cover."""
        return np.array([sense != "<=" for sense in self.senses])

    @cached_property
    def exclusive(self) -> Mask:
        """The rows that no two columns of a solution share."""
        return np.array([sense != ">=" for sense in self.senses])

    @property
    def is_limited(self) -> bool:
        """Whether `max_columns` can bind: each column of a solution has a row to itself."""
        return self.max_columns is not None and self.max_columns < len(self)

    @property
    def most_columns(self) -> int:
        """The most columns that a solution needs: `max_columns`, or one for each row."""
        return len(self) if self.max_columns is None else min(int(self.max_columns), len(self))


@dataclass(frozen=True, eq=False)
class Prices:
    """A dual solution of the master, as a pricer needs it.

    Attributes
    ----------
    weights
        What one unit of each cost counts for. Neither is negative; both may be zero.
    duals
        The price of each row.
    count_dual
        The price of `Rows.max_columns`, never positive.
    tolerance
        A column improves the master only if its reduced cost is below minus this.
    """

    weights: Weights
    duals: Floats
    count_dual: float = 0.0
    tolerance: float = 1e-9
    # Only the built-in problems' pricers are ever given cuts. Their duals are never positive.
    _cuts: Cuts = field(default=NO_CUTS, repr=False)
    _cut_duals: Floats = field(default_factory=lambda: np.zeros(0), repr=False)

    def reduced_cost(self, column: Column) -> float:
        """What a column would add to the master's value.

        Parameters
        ----------
        column
            Any column of the problem.

        Returns
        -------
        float
            Its weighted costs, less the duals of its rows and of the count.
        """
        cost = self.weights[0] * column.costs[0] + self.weights[1] * column.costs[1]
        return float(cost - sum(self.duals[row] for row in column.rows) - self.count_dual)


def reduced_costs(columns: Columns, prices: Prices) -> Floats:
    """`Prices.reduced_cost` for a whole batch."""
    from workbench.core import sums  # numba loads only once something is solved

    values = columns.costs @ np.array(prices.weights, float) - prices.count_dual
    values -= sums.dual_sums(columns.rows, prices.duals)
    if prices._cut_duals.any():
        values -= sums.cut_sums(columns.rows, prices._cuts, prices._cut_duals)
    return values


def improving(columns: Columns, prices: Prices) -> Columns:
    # Three quarters: a pricer's own sums may round differently, and the master's are within half.
    return columns.take(reduced_costs(columns, prices) < -0.75 * prices.tolerance)


def with_cuts(prices: Prices, cuts: Cuts) -> Prices:
    return replace(prices, _cuts=cuts, _cut_duals=cuts.carried(prices._cut_duals, prices._cuts))


def combine(one: Prices, x: float, other: Prices, y: float, weights: Weights) -> Prices:
    """x times one and y times the other. `weights` is that sum of theirs, free of rounding."""
    cuts = one._cuts if one._cuts is other._cuts else one._cuts.joined(other._cuts)
    return Prices(
        weights,
        x * one.duals + y * other.duals,
        x * one.count_dual + y * other.count_dual,
        max(one.tolerance, other.tolerance),
        cuts,
        x * cuts.carried(one._cut_duals, one._cuts)
        + y * cuts.carried(other._cut_duals, other._cuts),
    )


def blend(old: Prices, new: Prices, share: float) -> Prices:
    """`share` of the old prices, and the rest of the new."""
    first, second = (
        max(after + share * (before - after), min(before, after))
        for before, after in zip(old.weights, new.weights, strict=True)
    )
    return combine(old, share, new, 1 - share, (first, second))


class Gap(NamedTuple):
    """The columns whose reduced cost is at most a limit.

    Attributes
    ----------
    prices
        The duals that give the reduced costs.
    limit
        The greatest reduced cost admitted.
    """

    prices: Prices
    limit: float

    def admits(self, column: Column) -> bool:
        """Test a column against the limit.

        Parameters
        ----------
        column
            Any column of the problem.

        Returns
        -------
        bool
            Whether its reduced cost is at most `limit`.
        """
        return self.prices.reduced_cost(column) <= self.limit


def admitted(columns: Columns, gaps: Sequence[Gap]) -> Columns:
    """The columns of a batch that every gap admits."""
    return columns.take(
        np.all([reduced_costs(columns, gap.prices) <= gap.limit for gap in gaps], axis=0)
    )


@runtime_checkable
class Decomposition(Protocol):
    """A problem whose solutions are sets of columns. Implement it to get every method and plot."""

    @property
    def rows(self) -> Rows:
        """The constraints of the master."""

    def price(self, prices: Prices) -> Iterable[Column]:
        """Solve the pricing problem.

        Parameters
        ----------
        prices
            The master's duals.

        Returns
        -------
        iterable of Column
            Some columns of reduced cost below `-prices.tolerance`: at least one, if any exists.
        """

    def enumerate(self, gaps: Sequence[Gap]) -> Iterable[Column]:
        """List the columns of small reduced cost.

        Parameters
        ----------
        gaps
            Limits on the reduced cost, each under its own prices.

        Returns
        -------
        iterable of Column
            Every column that all the gaps admit. One may be left out if another with the same rows
            is no worse in both costs.
        """
