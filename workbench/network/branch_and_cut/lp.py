"""The LP of one node: how near can its arcs come to a target?

    min t   such that   measures @ x - t <= target,   lower <= rows @ x <= upper,   0 <= x <= most

A target is out of reach if t > 0. Another target changes only bounds, so the basis carries over,
and the duals of one often rule out its neighbours too.
"""

from copy import copy
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Mask
from workbench.network.branch_and_cut.simplex import (
    OPTIMAL,
    UNFINISHED,
    Tableau,
    optimise,
    pivot,
    probe,
)

_DRIFT = 2e-7
_PERTURBATION = 1e-7  # of the costs, against ties
_ROUNDING = 1e-13  # far above the relative error of our sums of doubles


class Floor(NamedTuple):
    """`weights @ measures @ x` exceeds `level`, plus |reduced| for each step off a cheap bound."""

    weights: Floats
    level: float
    reduced: Floats

    def room(self, targets: Floats) -> Floats:
        """How far each lies above the level. One below it is out of reach."""
        return np.asarray(
            targets @ self.weights + _ROUNDING * np.abs(targets) @ self.weights - self.level
        )


class NodeLp:
    """The variables are numbered: t, the arcs, then the value of each line of `lines`."""

    _lp: Tableau
    _is_cut: Mask
    _sizes: Floats  # the most that each line's terms can add up to

    def __init__(self, measures: Floats, most: Floats) -> None:
        #: The numbers that the first LP gave to the arcs that are left.
        self.arcs = np.arange(len(most))
        self._measures, self._lines = len(measures), measures
        self._counts, self._status = np.zeros(1, np.int64), OPTIMAL
        lower = np.concatenate([[-np.inf], 0 * most, np.full(len(measures), -np.inf)])
        self._start_afresh(lower, np.concatenate([[np.inf], most, np.zeros(len(measures))]))

    @property
    def work(self) -> int:
        """Of this LP and all its copies."""
        return int(self._counts[0]) // 18

    @property
    def excess(self) -> float:
        return float(self._lp.values[0]) if self._status == OPTIMAL else np.inf

    @property
    def x(self) -> Floats:
        return self._lp.values[1 : self._first_row]

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        """Of the arcs. The caller may narrow them."""
        return self._lp.lower[1 : self._first_row], self._lp.upper[1 : self._first_row]

    @property
    def _first_row(self) -> int:
        return 1 + len(self.arcs)

    @property
    def size(self) -> int:
        return self._lp.table.size

    def solve(self, target: Floats) -> None:
        first = self._first_row
        self._lp.upper[first : first + self._measures] = target
        for is_last in (False, True):
            self._status = optimise(self._lp, 50 * len(self._lines), np.inf, True)
            drift = np.abs(self._lines @ self.x - self._lp.values[first:])[self._measures :]
            if is_last or (self._status != UNFINISHED and drift.max(initial=0) < _DRIFT):
                return
            self._start_afresh(self._lp.lower, self._lp.upper)

    def floor(self) -> Floor:
        """What the duals prove. It is computed from the data, and true whatever they are."""
        lp, first, count = self._lp, self._first_row, self._measures
        duals, line = np.zeros(len(lp.values)), max(self._status, OPTIMAL)
        duals[lp.nonbasic] = lp.table[line]
        if line != OPTIMAL:  # a ray
            duals[variable := lp.basic[line]] = -1
            duals *= 1 if lp.values[variable] > lp.upper[variable] else -1
        duals = duals[first:]
        sides = np.where(duals > 0, lp.lower[first:], lp.upper[first:])
        is_open = np.isinf(sides)
        duals[is_open] = sides[is_open] = 0
        reduced = -duals @ self._lines
        lower, upper = self.bounds
        level = duals[count:] @ sides[count:] + reduced @ np.where(reduced > 0, lower, upper)
        size = np.abs(duals) @ (np.abs(sides) + self._sizes)
        return Floor(-duals[:count], float(level - _ROUNDING * size), reduced)

    def fix(self, floor: Floor, room: float) -> None:
        """Narrow the arcs to the solutions that are at most `room` above the floor."""
        lower, upper = self.bounds
        steps = np.floor(room / (np.abs(floor.reduced) + 1e-100))
        np.minimum(upper, lower + steps, out=upper, where=floor.reduced > 0)
        np.maximum(lower, upper - steps, out=lower, where=floor.reduced < 0)

    def add_rows(self, lines: Floats, lower: Floats, upper: Floats, is_cut: bool = False) -> None:
        """A cut is dropped once it does not bind."""
        lp, count = self._lp, len(lines)
        self._lp = Tableau(
            np.concatenate([lp.table, self._in_basis(lines)]),
            np.concatenate([lp.basic, len(lp.values) + np.arange(count)]),
            lp.nonbasic,
            np.concatenate([lp.values, lines @ self.x]),
            np.concatenate([lp.lower, lower]),
            np.concatenate([lp.upper, upper]),
            np.empty(len(lp.basic) + count),
            lp.counts,
        )
        self._lines = np.concatenate([self._lines, lines])
        self._is_cut = np.concatenate([self._is_cut, np.full(count, is_cut)])
        self._sizes = np.concatenate([self._sizes, lines @ self.bounds[1]])

    def copy(self) -> "NodeLp":
        twin = copy(self)
        twin._lp = Tableau._make([*map(np.ndarray.copy, self._lp[:-1]), self._counts])
        return twin

    def trimmed(self) -> "NodeLp":
        """A copy without the arcs that are ruled out, and the cuts that do not bind."""
        lp, first, child = self._lp, self._first_row, copy(self)
        kept = np.ones(len(lp.values), bool)
        kept[lp.nonbasic] = (lp.upper[lp.nonbasic] > 0) | (lp.nonbasic >= first)
        is_slack = self._is_cut & (lp.values[first:] > lp.lower[first:] + 1e-4)
        kept[first:] = ~is_slack
        number, lines, columns = np.cumsum(kept) - 1, kept[lp.basic], kept[lp.nonbasic]
        child._lp = Tableau(
            _part(lp.table, lines, columns),
            number[lp.basic[lines]],
            number[lp.nonbasic[columns]],
            lp.values[kept],
            lp.lower[kept],
            lp.upper[kept],
            lp.norms[lines],
            lp.counts,
        )
        arcs, rows = kept[1:first], kept[first:]
        child.arcs, child._lines = self.arcs[arcs], _part(self._lines, rows, arcs)
        child._is_cut, child._sizes = self._is_cut[rows], self._sizes[rows]
        return child

    def probe(self, lines: Floats, most_pivots: int, enough: float) -> Floats:
        """[line, way]: about the excess if the line's value is rounded down, or up.

        Only the variables of least reduced cost may enter.
        """
        lp, excesses = self._lp, np.empty((len(lines), 2))
        is_fixed = (lp.lower == lp.upper)[lp.nonbasic]
        columns = np.argsort(np.abs(lp.table[0]) + 1e100 * is_fixed)[: 3 * len(lp.basic) // 2]
        table = np.concatenate([lp.table.take(columns, 1), self._in_basis(lines).take(columns, 1)])
        size = len(lp.basic) + 1
        start = Tableau(
            table,
            np.append(lp.basic, len(lp.values)),
            lp.nonbasic[columns],
            np.concatenate([lp.values, lines @ self.x]),
            np.append(lp.lower, 0),
            np.append(lp.upper, 0),
            1 + np.einsum("ij,ij->i", table, table),
            lp.counts,
        )
        trial = Tableau(
            np.empty((size, len(columns))), start.basic.copy(), start.nonbasic.copy(),
            np.empty(len(start.lower)), start.lower, start.upper, np.empty(size), lp.counts,
        )  # fmt: skip
        probe(start, trial, most_pivots, enough, excesses)
        return excesses

    def _in_basis(self, lines: Floats) -> Floats:
        lp = self._lp
        padded = np.zeros((len(lines), len(lp.values)))
        padded[:, 1 : self._first_row] = lines
        return np.asarray(padded[:, lp.nonbasic] + padded[:, lp.basic] @ lp.table)

    def _start_afresh(self, lower: Floats, upper: Floats) -> None:
        """The basis of t and all rows but the first measure."""
        first, rows = self._first_row, len(self._lines)
        table = np.hstack([-1.0 * (np.arange(rows) < self._measures)[:, None], self._lines])
        basic, values = first + np.arange(rows), np.zeros(len(lower))
        self._lp = Tableau(
            table, basic, np.arange(first), values, lower, upper, np.empty(rows), self._counts
        )
        pivot(self._lp, 0, 0, 0.0)
        table[0, 1:] += _PERTURBATION * (1 + np.random.default_rng(0).random(first - 1))
        if rows == self._measures:
            self._is_cut, self._sizes = np.zeros(rows, bool), np.abs(self._lines) @ self.bounds[1]


def _part(table: Floats, lines: Mask, columns: Mask) -> Floats:
    return table.compress(lines, axis=0).compress(columns, axis=1)
