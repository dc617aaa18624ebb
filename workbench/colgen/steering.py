"""What the plain column generation loop does between two rounds."""

import math
from typing import NamedTuple

import numpy as np

from workbench.colgen.master import Answer, Master
from workbench.core.arrays import Floats, Mask
from workbench.core.columns import Columns
from workbench.core.decomposition import reduced_costs

_PIGATTI_SLACK = 0.001
_NEGLIGIBLE = 1e-7
_RECENTRINGS = 2  # with no column entering, before the slacks are removed
_ROUNDS_PER_CENTRE = 5
_PATIENCE = 6  # the centres whose box holds the duals back, before it starts to grow


class Steering:
    """Leaves the duals free, and goes on until nothing enters. One object serves one LP."""

    def start(self, master: Master) -> None:
        master.anchor(None)

    def goes_on(self, master: Master, answer: Answer, entering: Columns) -> bool:
        """Anchor the duals for the next round, if there is one.

        With nothing `entering`, exact pricing has found the answer's prices to be a bound.
        """
        return len(entering) > 0


class Slacks(Steering):
    """Charges a little for any change in the duals (Pigatti, Poggi de Aragão and Uchoa 2005)."""

    _is_anchored = True

    def goes_on(self, master: Master, answer: Answer, entering: Columns) -> bool:
        if not len(entering) and not self._is_anchored:
            return False
        self._is_anchored = self._is_anchored and len(entering) > 0
        master.anchor(answer.prices.duals if self._is_anchored else None, _PIGATTI_SLACK)
        return True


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
            if answer.slack < _NEGLIGIBLE:
                return False
            self._held += 1
            self._width *= 4 if self._held > _PATIENCE else 1
        if not len(entering) or self._rounds % _ROUNDS_PER_CENTRE == 0:
            self._centre = answer.prices.duals
            self.start(master)
        return True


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

    As in Bodart (2004), that is the Lagrangian value for `size` columns. It need not be a bound.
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
