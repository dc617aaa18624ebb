"""Divides a front into strips of the first cost. An idle worker takes half of the fullest."""

from collections.abc import Collection
from dataclasses import dataclass

from workbench.core.arrays import Point
from workbench.core.decomposition import LARGEST_COST
from workbench.methods.run import Run
from workbench.methods.table import find_front, heed_tolerance
from workbench.parallel.messages import Job

_FAR = 2 * LARGEST_COST


@dataclass(eq=False)
class Strip:
    """The points whose first cost is above `left`, and at most `right`."""

    left: int = -_FAR
    right: int = _FAR

    def perform(self, run: Run, job: Job) -> None:
        find_front(run)


class Strips:
    def __init__(self, run: Run) -> None:
        heed_tolerance(run)
        self._ledger, self.whole = run.ledger, Strip()
        self._open: dict[tuple[int, int], list[Point]] = {}

    def review(self) -> bool:
        self._open.clear()
        return self._ledger.complete

    def take(self, running: Collection[Strip]) -> Strip | None:
        fullest = max(running, key=lambda each: len(self._corners_in(each)), default=None)
        return fullest and self._split(fullest)

    def part(self, strip: Strip) -> Point | None:
        """It can only shrink, as new plans push the strip's first corner down."""
        if strip.left == -_FAR:
            return None if strip.right == _FAR else (strip.right, _FAR)
        corners = self._ledger.corners()
        beyond = corners[corners[:, 0] > strip.left]
        return strip.right, int((beyond if len(beyond) else corners[-1:])[0, 1])

    def end(self, strip: Strip, outcome: object) -> None:
        self._open.clear()

    def is_open(self, strip: Strip) -> bool:
        return bool(self._corners_in(strip))

    def halves(self, strip: Strip) -> list[Strip]:
        return [each for each in (strip, self._split(strip)) if each]

    def _corners_in(self, strip: Strip) -> list[Point]:
        """With the piece of the next corner that reaches in: a new plan may make it a whole one."""
        if (key := (strip.left, strip.right)) not in self._open:
            self._open[key] = self._ledger.open_corners(self.part(strip))
        return self._open[key]

    def _split(self, strip: Strip) -> Strip | None:
        """Cut off the right half. The methods that go corner by corner start from the left."""
        corners = self._corners_in(strip)
        middle = corners[(len(corners) - 1) // 2][0] if corners else 0
        if not corners or middle == corners[-1][0]:
            return None
        other, strip.right = Strip(middle, strip.right), middle
        return other
