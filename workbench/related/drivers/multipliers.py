"""Column generation on an augmented Lagrangian, for masters too degenerate for the simplex method.

This is proximal stabilisation with a quadratic penalty. With centre y and stiffness ρ it solves

    min over θ ≥ 0 of   Σ θ + y (b − Aθ) + ρ/2 |b − Aθ|²

and its duals are y + ρ (b − Aθ). Coordinate descent solves it roughly, and the centre follows the
duals. Nothing rests on its accuracy: the oracle turns any duals into a true bound.
"""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Ints
from workbench.core.columns import PAD, Columns, minus
from workbench.core.decomposition import Prices, reduced_costs
from workbench.core.jit import kernel
from workbench.core.sums import dual_sums
from workbench.related.drivers.oracle import DutyOracle
from workbench.related.drivers.rows import Shadow

_FIRST_STIFFNESS, _STIFFNESS, _MOST_STIFFNESS = 0.01, 0.06, 1.0
_LOT_SHARE = 0.05  # of the stiffness: a move has entries in dozens of these rows
_STEPS, _SWEEPS, _PULL = 15, 4, 0.3  # in a round; in a step; of the centre towards the duals
_COLUMNS_PER_ROW = 2


class Matrix(NamedTuple):
    """As `SparseColumns`, with indices that need no test for a sign."""

    start: Ints
    row: Ints
    value: Floats
    cost: Floats
    curvature: Floats


class Multipliers:
    def __init__(
        self, oracle: DutyOracle, centre: Shadow, amounts: Floats | None, seed: int
    ) -> None:
        """`amounts` are those of the oracle's first columns, if a parent has left any."""
        self._oracle, self._random = oracle, np.random.default_rng(seed)
        rows = oracle.rows
        self.columns = oracle.first_columns()
        # A least number of duties is one more row, the last, in which every column has a 1.
        self._count_rows = np.arange(len(rows), len(rows) + (rows._min_columns > 0))
        size = len(rows) + len(self._count_rows)
        self._centre = self._duals = np.append(oracle.layout.duals(centre), centre.of_count)[:size]
        self._sides = np.append(rows._right_sides, rows._min_columns)[:size]
        self.amounts = np.zeros(len(self.columns)) if amounts is None else amounts
        self._stiffness = _FIRST_STIFFNESS if amounts is None else _STIFFNESS
        self._shares = np.ones(size)
        self._shares[oracle.layout.lot] = _LOT_SHARE
        self._loose = np.append(np.flatnonzero(rows.required != rows.exclusive), self._count_rows)
        self._slack_signs = np.where(np.append(rows.exclusive, False)[self._loose], 1.0, -1.0)
        self._slacks = np.zeros(len(self._loose))
        self._salt = self._random.random(len(rows))
        #: By how much the amounts miss the rows of the tasks and the count, in all.
        self.residual = np.inf

    @property
    def value(self) -> float:
        return float(self.amounts.sum())

    @property
    def prices(self) -> Prices:
        duals, of_count = np.split(self._duals, [len(self._oracle.rows)])
        return Prices((1.0, 0.0), duals, float(of_count.sum()))

    def advance(self) -> None:
        """One round: the master, then pricing."""
        self._solve_master()
        prices, kept = self.prices, self.amounts > 0
        cheapest = np.argsort(reduced_costs(self.columns, prices), kind="stable")
        kept[cheapest[: _COLUMNS_PER_ROW * len(prices.duals)]] = True
        columns, entering = self.columns.take(kept), self._oracle.price(prices)
        # The master is never quite optimal, so pricing may find columns that it has.
        known, keys = (dual_sums(each.rows, self._salt) for each in (columns, entering))
        self.columns = Columns.join([columns, entering.take(~np.isin(keys, known))])
        self.amounts = np.pad(self.amounts[kept], (0, len(self.columns) - len(columns)))
        self._adapt()

    def _adapt(self) -> None:
        """Start gently, while columns are few. Stiffen when breaking rows is what pays."""
        if self.value < self._oracle.least:
            self._stiffness = min(1.15 * self._stiffness, _MOST_STIFFNESS)
        elif self._stiffness > _STIFFNESS:
            self._stiffness = max(self._stiffness / 1.3, _STIFFNESS)
        else:
            self._stiffness = min(1.04 * self._stiffness, _STIFFNESS)

    def _solve_master(self) -> None:
        stiffness, sides = self._stiffness * self._shares, self._sides
        matrix, amounts = self._matrix(stiffness), np.append(self._slacks, self.amounts)
        covered = matrix.value * np.repeat(amounts, np.diff(matrix.start).astype(np.int64))
        duals = self._centre + stiffness * (sides - np.bincount(matrix.row, covered, len(sides)))
        for _ in range(_STEPS):
            step = _PULL * (duals - self._centre)
            self._centre, duals = self._centre + step, duals + step
            _descend(matrix, stiffness, self._random.permutation(len(amounts)), amounts, duals)
        self._slacks, self.amounts = np.split(amounts, [len(self._slacks)])
        misses = np.abs(duals - self._centre) / stiffness
        self.residual = float(np.delete(misses, self._oracle.layout.lot).sum())
        signs = self._slack_signs
        duals[self._loose] = signs * np.minimum(signs * duals[self._loose], 0)
        self._duals = duals

    def _matrix(self, stiffness: Floats) -> Matrix:
        """The slacks of the inequalities, then the duties."""
        lines = np.hstack([self.columns.rows, np.tile(self._count_rows, (len(self.columns), 1))])
        is_entry, slacks = lines != PAD, len(self._loose)
        entries, sizes = lines[is_entry], np.append([1] * slacks, is_entry.sum(axis=1))
        row = np.append(self._loose, np.where(entries < PAD, minus(entries), entries))
        column = np.repeat(np.arange(len(sizes)), sizes.astype(np.int64))
        # A coefficient of 2 is two entries in a row, and counts for 4.
        twice = np.append(False, (row[1:] == row[:-1]) & (column[1:] == column[:-1]))
        return Matrix(
            np.append(0, np.cumsum(sizes)).astype(np.uint32),
            row.astype(np.uint32),
            np.append(self._slack_signs, np.where(entries < PAD, -1.0, 1.0)),
            np.append(np.zeros(slacks), np.ones(len(self.columns))),
            np.bincount(column, stiffness[row] * (1 + 2 * twice), len(sizes)).astype(float),
        )


@kernel
def _descend(
    matrix: Matrix, stiffness: Floats, order: Ints, amounts: Floats, duals: Floats
) -> None:
    """Minimise over one amount after another. Later sweeps skip the columns that stay at zero."""
    size = len(order)
    for _ in range(_SWEEPS):
        active = 0
        for column in order[:size]:
            reduced = matrix.cost[column]
            entries = range(matrix.start[column], matrix.start[column + 1])
            for entry in entries:
                reduced -= matrix.value[entry] * duals[matrix.row[entry]]
            step = max(-amounts[column], -reduced / matrix.curvature[column])
            if step != 0:
                amounts[column] += step
                for entry in entries:
                    row = matrix.row[entry]
                    duals[row] -= step * matrix.value[entry] * stiffness[row]
            if step != 0 or amounts[column] > 0:
                order[active], active = column, active + 1
        size = active
