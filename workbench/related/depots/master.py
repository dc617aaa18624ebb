"""One master for a whole search, and the box that steadies its duals at the root."""

import numpy as np

from workbench.colgen.bound import Goal
from workbench.colgen.master import Answer, Master
from workbench.colgen.steering import Steering
from workbench.core.arrays import Floats, Mask
from workbench.core.columns import Columns
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Prices, Rows, reduced_costs

_COLUMNS_PER_ROW = 4  # after trimming, which waits for twice as many
_BARRED_HANDICAP = 1e5  # in tolerances
_ROUNDS_PER_CENTRE = 5
_PATIENCE = 6  # the centres whose box holds the duals back, before it starts to grow


class SharedMaster(Master):
    """A node bars columns by their bounds, so that the dual simplex goes on from the last basis.

    Deleting them would lose that basis, and with it most of the speed.
    """

    def __init__(self, rows: Rows, columns: Columns, solver: str, deadline: Deadline) -> None:
        self._is_allowed = np.ones(0, bool)
        self._has_moved = False
        self._last: Prices | None = None
        super().__init__(rows, columns, solver, deadline)

    def allow(self, is_allowed: Mask) -> None:
        """Let the LP use these of its columns, and no others."""
        was = self._is_allowed
        self._program.set_upper(self._positions(was & ~is_allowed), 0.0)
        self._program.set_upper(self._positions(is_allowed & ~was), np.inf)
        self._is_allowed, self._has_moved = is_allowed, True
        wanted = _COLUMNS_PER_ROW * len(self.rows)
        if self._last and len(self.columns) > 2 * wanted:
            distance = np.abs(reduced_costs(self.columns, self._last)) / self._last.tolerance
            kept = distance < 10  # the basis is among these
            kept[np.argsort(distance + _BARRED_HANDICAP * ~is_allowed)[:wanted]] = True
            self.keep(kept)

    def aim(self, goal: Goal, penalty: float = 1.0) -> None:
        if self._last is None or (goal, penalty) != (self._goal, self._severity):
            super().aim(goal, penalty)

    def add(self, columns: Columns) -> None:
        super().add(columns)
        self._is_allowed = np.append(self._is_allowed, np.ones(len(columns), bool))

    def keep(self, kept: Mask) -> None:
        super().keep(kept)
        self._is_allowed = self._is_allowed[kept]

    def trim(self, answer: Answer) -> None:
        if self._is_allowed.all():
            super().trim(answer)

    def solve(self) -> Answer:
        answer = self._answer(*self._program.solve(dual=self._has_moved))
        self._has_moved, self._last = False, answer.prices
        return answer

    def _usable(self) -> Columns:
        return self.columns.take(self._is_allowed)


class Box(Steering):
    """Holds each dual within `width` of a centre that follows them (du Merle et al. 1999)."""

    def __init__(self, centre: Floats, width: float) -> None:
        self._centre, self._width = centre, width
        self._rounds = self._held = 0

    def start(self, master: Master) -> None:
        master.anchor(self._centre, 1.0, self._width)

    def goes_on(self, master: Master, answer: Answer, entering: Columns) -> bool:
        self._rounds += 1
        if not len(entering):
            if answer.slack < 1e-7:
                return False
            self._held += 1
            self._width *= 4 if self._held > _PATIENCE else 1
        if not len(entering) or self._rounds % _ROUNDS_PER_CENTRE == 0:
            self._centre = answer.prices.duals
            self.start(master)
        return True
