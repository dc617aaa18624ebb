"""The restricted master LP: one row per item, two for the number of columns, one per cap."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from workbench.colgen.backends import open_program
from workbench.colgen.backends.program import SparseColumns
from workbench.colgen.bound import NO_CAPS, Goal
from workbench.colgen.subset_rows import visits
from workbench.core.arrays import Floats, Indices, Mask
from workbench.core.columns import Columns
from workbench.core.cuts import NO_CUTS, Cuts
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Prices, Rows, reduced_costs
from workbench.core.sums import cut_coefficients

# The LP is scaled so that a typical column costs about this, whatever the user's units.
_TYPICAL_COST = 100.0
_TOLERANCE = 1e-6  # in scaled units: ten times the solvers' own
_COLUMNS_PER_ROW = 8
FORCED_AMOUNT = 0.8  # below 1, so that every row stays to be covered


class Answer(NamedTuple):
    """An optimum of the restricted master, in the problem's integer units."""

    value: float
    prices: Prices
    amounts: Floats  # of each column
    shortfall: float  # the sum of the artificial variables
    slack: float  # the sum of the slacks of `Master.anchor`


def row_bounds(rows: Rows) -> tuple[Floats, Floats]:
    """Bounds of the item rows, then of the count, of minus the count, and of two caps left free."""
    most = rows.most_columns if rows.is_limited else np.inf
    others = [most, -rows._min_columns or np.inf, np.inf, np.inf]
    lower = np.append(np.where(rows.required, rows._right_sides, -np.inf), [-np.inf] * len(others))
    return lower, np.append(np.where(rows.exclusive, rows._right_sides, np.inf), others)


def coefficients(columns: Columns, items: int, cap_scale: Floats) -> Floats:
    """A line for each column, in the rows of `row_bounds`."""
    counts = np.broadcast_to([1, -1], (len(columns), 2))
    return np.hstack([visits(columns, items), counts, columns.costs * cap_scale])


def _typical(values: Floats) -> float:
    sizes = np.abs(values[values != 0])
    return float(np.median(sizes)) if sizes.size else 1.0


class Master:
    """The LP over the columns at hand. Artificial variables keep it feasible.

    Each item row also has two slacks, through which `anchor` holds the duals back.
    """

    def __init__(self, rows: Rows, columns: Columns, solver: str, deadline: Deadline) -> None:
        self.rows, self._solver, self._deadline = rows, solver, deadline
        self.columns = columns
        self._cap_scale = np.array([1 / _typical(costs) for costs in columns.costs.T.astype(float)])
        self._goal, self._scale, self._severity, self._penalty = Goal((0, 0)), 1.0, 1.0, 1.0
        self._trimmed_at, self._patience = np.inf, 3.0
        self.set_cuts(NO_CUTS)

    def set_cuts(self, cuts: Cuts, forced: Columns | None = None) -> None:
        """Build the LP anew, with a row for each of these cuts after all the others.

        `FORCED_AMOUNT` of the average of the `forced` columns is then part of every solution.
        """
        self.cuts, (lower, upper), items = cuts, row_bounds(self.rows), len(self.rows)
        bounds = np.append(lower, np.full(len(cuts), -np.inf)), np.append(upper, cuts.right_sides)
        self.forced, self._used_up = forced, np.zeros(len(bounds[0]))
        if forced is not None:
            self._used_up = FORCED_AMOUNT * self._lines(forced).mean(axis=0)
        least, most = np.array(bounds) - self._used_up
        self._program = open_program(self._solver, least, most, self._deadline)
        every = np.arange(len(lower) + len(cuts), dtype=np.int32)
        others = np.append(every[items : len(lower)], every[len(lower) + len(cuts.memories) :])
        helpers = [every[:items][self.rows.required], others, every[:items], every[:items]]
        signs = np.repeat([1.0, -1.0, 1.0, -1.0], [len(rows) for rows in helpers])
        self._first = sum(map(len, helpers))  # the position of the first real column
        self._artificials = np.arange(self._first - 2 * items, dtype=np.int32)
        self._slacks = np.arange(len(self._artificials), self._first, dtype=np.int32)
        starts = np.arange(self._first + 1, dtype=np.int32)
        units = SparseColumns(starts, np.concatenate(helpers), signs)
        self._program.add_columns(np.zeros(self._first), units)
        self._slack: float | Floats = np.inf
        self.anchor(None)
        columns, self.columns = self.columns, Columns.of([])
        self.add(columns)
        self.aim(self._goal, self._severity)

    def aim(self, goal: Goal, penalty: float = 1.0) -> None:
        """Set the objective and caps. With zero weights, only the artificials cost anything."""
        self._goal, self._severity, self._trimmed_at = goal, penalty, np.inf
        costs = self.columns.costs @ np.array(goal.weights, float)
        self._scale = _TYPICAL_COST / (_typical(costs) if costs.any() else max(goal.weights) or 1)
        self._penalty = penalty * max(np.abs(costs).max(initial=0) * self._scale, _TYPICAL_COST)
        self._program.set_costs(self._artificials, np.full(len(self._artificials), self._penalty))
        self._program.set_costs(self._positions(np.ones(len(costs), bool)), costs * self._scale)
        for axis, cap in enumerate(goal.caps):
            upper = cap * self._cap_scale[axis] if cap < NO_CAPS[axis] else np.inf
            row = len(self.rows) + 2 + axis
            self._program.set_row_upper(row, upper - self._used_up[row])

    def anchor(
        self, duals: Floats | None, slack: float | Floats = 0.0, box: float | Floats = 0.0
    ) -> None:
        """Charge `slack` for each unit that a dual strays beyond `box` from these, if any."""
        if np.any((slack := 0.0 if duals is None else slack) != self._slack):
            self._slack, each = slack + 0, np.tile(np.broadcast_to(slack, len(self.rows)), 2)
            for upper in np.unique(each).tolist():
                self._program.set_upper(self._slacks[each == upper], upper)
        if duals is not None:
            self._program.set_costs(self._slacks, np.append(box + duals, box - duals) * self._scale)

    def add(self, columns: Columns) -> None:
        if len(columns):
            costs = columns.costs @ np.array(self._goal.weights, float) * self._scale
            self._program.add_columns(costs, SparseColumns.of(self._lines(columns)))
            self.columns = Columns.join([self.columns, columns])

    def keep(self, kept: Mask) -> None:
        if not kept.all():
            self._program.delete_columns(self._positions(~kept))
            self.columns, self._trimmed_at = self.columns.take(kept), np.inf

    def trim(self, answer: Answer) -> None:
        """Once the LP is large, drop the unused columns of greatest reduced cost."""
        wanted = _COLUMNS_PER_ROW * len(self.rows) // 2 + len(self.cuts) + 20
        # Dropping columns only after real progress rules out going round in circles.
        is_better = answer.value < self._trimmed_at - answer.prices.tolerance
        if len(self.columns) > 2 * wanted and (
            is_better or len(self.columns) > 2 * wanted * self._patience
        ):
            self._patience *= 1.0 if is_better else 1.1
            reduced = reduced_costs(self.columns, answer.prices)
            kept = answer.amounts > 1e-9
            kept[np.argsort(reduced, kind="stable")[:wanted]] = True
            self.keep(kept)
            self._trimmed_at = answer.value

    def solve(self) -> Answer:
        return self._answer(*self._program.solve())

    def _answer(self, values: Floats, duals: Floats) -> Answer:
        prices = self._prices(duals / self._scale)
        amounts, shortfall = values[self._first :], float(values[self._artificials].sum())
        value = amounts @ self.columns.costs @ np.array(self._goal.weights, float)
        value += shortfall * self._penalty / self._scale
        return Answer(float(value), prices, amounts, shortfall, float(values[self._slacks].sum()))

    def _prices(self, duals: Floats) -> Prices:
        """Duals with the signs that theory demands, and a tolerance that no column here breaks."""
        items = len(self.rows)
        of_items = np.where(self.rows.required, duals[:items], np.minimum(duals[:items], 0))
        of_items = np.where(self.rows.exclusive, of_items, np.maximum(of_items, 0))
        binds = np.array(
            [self.rows.is_limited, self.rows._min_columns > 0, *np.less(self._goal.caps, NO_CAPS)]
        )
        of_most, of_least, *of_caps = np.minimum(duals[items : items + 4], 0) * binds
        first, second = (np.array(self._goal.weights, float) - of_caps * self._cap_scale).tolist()
        of_cuts = np.minimum(duals[items + 4 :], 0)
        prices = Prices(
            (first, second), of_items, float(of_most - of_least), 0.0, self.cuts, of_cuts
        )
        worst = -float(reduced_costs(self._usable(), prices).min(initial=0))
        tolerance = max(_TOLERANCE / self._scale, 2 * worst)
        return replace(prices, tolerance=tolerance)

    def _lines(self, columns: Columns) -> Floats:
        lines = coefficients(columns, len(self.rows), self._cap_scale)
        if len(self.cuts):
            return np.hstack([lines, cut_coefficients(columns.rows, self.cuts)])
        return lines

    def _usable(self) -> Columns:
        return self.columns

    def _positions(self, which: Mask) -> Indices:
        return (self._first + np.flatnonzero(which)).astype(np.int32)
