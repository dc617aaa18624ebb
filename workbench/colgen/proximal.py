"""Proximal stabilisation of the duals, and early stopping, as in Bodart (2004)."""

import math
from typing import NamedTuple

import numpy as np

from workbench.colgen.master import Answer, Master
from workbench.colgen.steering import Steering
from workbench.core.arrays import Floats, Mask
from workbench.core.columns import Columns
from workbench.core.decomposition import reduced_costs

_NEGLIGIBLE = 1e-7
_RECENTRINGS = 2  # with no column entering, before the slacks are removed


class Penalty(NamedTuple):
    """A dual is free within `box` of its centre, and charged at `slope` beyond.

    The defaults are Bodart's, for columns that cost 1.
    """

    box: float = 0.9
    slope: float = 0.01
    least_box: float = 0.1
    most_slope: float = 1.1
    largest_centre: float = 1.0

    def tightened(self) -> "Penalty":
        return self._replace(
            box=max(self.box / 1.1, self.least_box), slope=min(1.5 * self.slope, self.most_slope)
        )


class Pins(NamedTuple):
    """Rows whose duals are held near their first centres for a while."""

    rows: Mask
    box: float = 0.01
    rounds: int = 20


class Proximal(Steering):
    """Centres the duals of `rows` on the last ones, more firmly at each record of an estimate.

    The estimate is the Lagrangian value for solutions of `size` columns. It need not be a bound.
    The loop ends only with no column entering and no slack in use, so at the LP's optimum.
    """

    def __init__(
        self, centre: Floats, rows: Mask, size: float, penalty: Penalty, pins: Pins | None = None
    ) -> None:
        self.centre, self.penalty = centre, penalty
        self._rows, self._size, self._pins = rows, size, pins
        self._rounds, self._idle_rounds, self._record = 0, 0, -math.inf

    def start(self, master: Master) -> None:
        self._anchor(master, self.centre)

    def goes_on(self, master: Master, answer: Answer, entering: Columns) -> bool:
        self._rounds += 1
        if not len(entering):
            if answer.slack <= _NEGLIGIBLE:
                return False
            self._idle_rounds += 1
        least = reduced_costs(entering, answer.prices).min(initial=0)
        estimate = float(answer.prices.duals @ master.rows._right_sides + self._size * least)
        if estimate > self._record:
            self._record, self.penalty = estimate, self.penalty.tightened()
        largest = self.penalty.largest_centre
        self._anchor(master, np.clip(answer.prices.duals, -largest, largest))
        return True

    def _anchor(self, master: Master, centre: Floats) -> None:
        box = np.full(len(centre), self.penalty.box)
        slope = np.where(self._rows, self.penalty.slope, 0.0)
        if (pins := self._pins) and self._rounds < pins.rounds:
            centre = np.where(pins.rows, self.centre, centre)
            box[pins.rows], slope[pins.rows] = pins.box, self.penalty.most_slope
        self.centre = centre
        master.anchor(None if self._idle_rounds > _RECENTRINGS else centre, slope, box)


class EarlyStop(Steering):
    """Also ends the loop once the value has moved by at most `change` over `rounds` rounds.

    Only rounds whose solution meets the rows count. That value is not a bound.
    """

    def __init__(self, steering: Steering, change: float = 1e-3, rounds: int = 3) -> None:
        self._steering, self._change, self._rounds = steering, change, rounds
        self._values: list[float] = []

    def start(self, master: Master) -> None:
        self._steering.start(master)

    def goes_on(self, master: Master, answer: Answer, entering: Columns) -> bool:
        is_feasible = answer.slack + answer.shortfall <= _NEGLIGIBLE
        self._values = [*self._values[-self._rounds :], answer.value] if is_feasible else []
        if len(self._values) > self._rounds and np.ptp(self._values) <= self._change:
            return False
        return self._steering.goes_on(master, answer, entering)
