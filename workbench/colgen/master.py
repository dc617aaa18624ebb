"""The restricted master LP: one row per item, one for the number of columns, one per cap."""

from typing import NamedTuple

import numpy as np

from workbench.colgen.backends import open_program
from workbench.colgen.backends.program import SparseColumns
from workbench.colgen.bound import NO_CAPS, Goal
from workbench.colgen.subset_rows import visits
from workbench.core.arrays import Floats, Indices, Mask
from workbench.core.columns import Columns
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Prices, Rows, reduced_costs

# The LP is scaled so that a typical column costs about this, whatever the user's units.
_TYPICAL_COST = 100.0
_TOLERANCE = 1e-6  # in scaled units: ten times the solvers' own
_SLACK_BOUND = 0.001
_COLUMNS_PER_ROW = 8


class Answer(NamedTuple):
    """An optimum of the restricted master, in the problem's integer units."""

    value: float
    prices: Prices
    amounts: Floats  # of each column
    shortfall: float  # the sum of the artificial variables


def row_bounds(rows: Rows) -> tuple[Floats, Floats]:
    """Lower and upper bounds of the item rows, the count row and two cap rows left free."""
    count = rows.most_columns if rows.is_limited else np.inf
    lower = np.append(np.where(rows.required, 1.0, -np.inf), [-np.inf] * 3)
    return lower, np.append(np.where(rows.exclusive, 1.0, np.inf), [count, np.inf, np.inf])


def coefficients(columns: Columns, items: int, cap_scale: Floats) -> Floats:
    """A line for each column, in the rows of `row_bounds`."""
    return np.hstack(
        [visits(columns, items), np.ones((len(columns), 1)), columns.costs * cap_scale]
    )


def _typical(values: Floats) -> float:
    sizes = np.abs(values[values != 0])
    return float(np.median(sizes)) if sizes.size else 1.0


class Master:
    """The LP over the columns at hand. Artificial variables keep it feasible.

    With `slacks`, each item row also has two small slacks that `anchor` prices at earlier duals
    (Pigatti, Poggi de Aragão and Uchoa 2005).
    """

    def __init__(
        self, rows: Rows, columns: Columns, solver: str, deadline: Deadline, slacks: bool = False
    ) -> None:
        self.rows = rows
        self.columns = Columns.of([])
        self._program = open_program(solver, *row_bounds(rows), deadline)
        unit, items = np.eye(len(rows) + 3), len(rows)
        helpers = [unit[:items][rows.required], -unit[items:]]
        self._artificials = np.arange(sum(map(len, helpers)), dtype=np.int32)
        if slacks:
            helpers += [unit[:items], -unit[:items]]
        self._first = sum(map(len, helpers))  # the position of the first real column
        self._slacks = np.arange(len(self._artificials), self._first, dtype=np.int32)
        self._program.add_columns(np.zeros(self._first), SparseColumns.of(np.vstack(helpers)))
        self.anchor(None)
        self._cap_scale = np.array([1 / _typical(costs) for costs in columns.costs.T.astype(float)])
        self._goal, self._scale, self._penalty = Goal((0, 0)), 1.0, 1.0
        self.add(columns)

    def aim(self, goal: Goal, penalty: float = 1.0) -> None:
        """Set the objective and caps. With zero weights, only the artificials cost anything."""
        self._goal = goal
        costs = self.columns.costs @ np.array(goal.weights, float)
        self._scale = _TYPICAL_COST / (_typical(costs) if costs.any() else max(goal.weights) or 1)
        self._penalty = penalty * max(np.abs(costs).max(initial=0) * self._scale, _TYPICAL_COST)
        self._program.set_costs(self._artificials, np.full(len(self._artificials), self._penalty))
        self._program.set_costs(self._positions(np.ones(len(costs), bool)), costs * self._scale)
        for axis, cap in enumerate(goal.caps):
            upper = cap * self._cap_scale[axis] if cap < NO_CAPS[axis] else np.inf
            self._program.set_row_upper(len(self.rows) + 1 + axis, upper)

    def anchor(self, duals: Floats | None) -> None:
        """Let the slacks pull the duals towards these, or switch the slacks off."""
        if len(self._slacks):
            self._program.set_upper(self._slacks, 0.0 if duals is None else _SLACK_BOUND)
            if duals is not None:
                self._program.set_costs(self._slacks, np.append(duals, -duals) * self._scale)

    def add(self, columns: Columns) -> None:
        if len(columns):
            costs = columns.costs @ np.array(self._goal.weights, float) * self._scale
            lines = coefficients(columns, len(self.rows), self._cap_scale)
            self._program.add_columns(costs, SparseColumns.of(lines))
            self.columns = Columns.join([self.columns, columns])

    def keep(self, kept: Mask) -> None:
        if not kept.all():
            self._program.delete_columns(self._positions(~kept))
            self.columns = self.columns.take(kept)

    def trim(self, answer: Answer) -> None:
        """Once the LP is large, drop the unused columns of greatest reduced cost."""
        wanted = _COLUMNS_PER_ROW * len(self.rows) // 2 + 20
        if len(self.columns) > 2 * wanted:
            reduced = reduced_costs(self.columns, answer.prices)
            kept = answer.amounts > 1e-9
            kept[np.argsort(reduced, kind="stable")[:wanted]] = True
            self.keep(kept)

    def solve(self, interior: bool = False) -> Answer:
        values, duals = self._program.solve(interior)
        prices = self._prices(duals / self._scale)
        amounts, shortfall = values[self._first :], float(values[self._artificials].sum())
        value = amounts @ self.columns.costs @ np.array(self._goal.weights, float)
        return Answer(
            float(value + shortfall * self._penalty / self._scale), prices, amounts, shortfall
        )

    def _prices(self, duals: Floats) -> Prices:
        """Duals with the signs that theory demands, and a tolerance that no column here breaks."""
        items = len(self.rows)
        of_items = np.where(self.rows.required, duals[:items], np.minimum(duals[:items], 0))
        of_items = np.where(self.rows.exclusive, of_items, np.maximum(of_items, 0))
        binds = np.array([self.rows.is_limited, *np.less(self._goal.caps, NO_CAPS)])
        count_dual, *of_caps = np.minimum(duals[items:], 0) * binds
        first, second = (np.array(self._goal.weights, float) - of_caps * self._cap_scale).tolist()
        prices = Prices((first, second), of_items, float(count_dual))
        worst = -float(reduced_costs(self.columns, prices).min(initial=0))
        tolerance = max(_TOLERANCE / self._scale, 2 * worst)
        return Prices(prices.weights, of_items, prices.count_dual, tolerance)

    def _positions(self, which: Mask) -> Indices:
        return (self._first + np.flatnonzero(which)).astype(np.int32)
