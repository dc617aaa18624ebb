"""Divides a front into strips of the first cost. An idle worker takes half of the fullest."""

import math
from collections.abc import Collection
from dataclasses import dataclass

from workbench.core.arrays import Point
from workbench.methods.run import Run
from workbench.methods.table import find_front, heed_tolerance
from workbench.parallel.messages import Ended, Job, Span


@dataclass(eq=False)
class Strip:
    span: Span

    def perform(self, run: Run, job: Job) -> None:
        find_front(run)
        if any(map(run.board.owns, run.ledger.open_corners())):
            run.deadline.expire("the method ended without a proof")


class Strips:
    def __init__(self, run: Run) -> None:
        heed_tolerance(run)
        self._ledger, self._open = run.ledger, list[Point]()
        self._doubled: set[Span] = set()
        self._seen: object = None

    def review(self) -> bool:
        if (state := (self._ledger.plans, len(self._ledger.explored))) != self._seen:
            self._seen, self._open = state, self._ledger.open_corners()
        return not self._open

    def take(self, running: Collection[Strip], barred: Collection[Strip]) -> Strip | None:
        taken = [strip.span for strip in (*running, *barred)]
        for corner in self._open:  # a new plan can make a corner in a strip that was finished
            if not any(span.owns(corner) for span in taken):
                left = max((s.right for s in taken if s.right < corner[0]), default=-math.inf)
                right = min((s.left for s in taken if s.left >= corner[0]), default=math.inf)
                return Strip(Span(left, right))
        strips = sorted(running, key=lambda each: len(self._corners_in(each)), reverse=True)
        if half := strips and self._split(strips[0]):
            return half
        for strip in strips if self._ledger.plans else ():
            # A last corner gets a second worker, which can try it in another way.
            if self.is_open(strip) and strip.span not in self._doubled:
                self._doubled.add(strip.span)
                return Strip(strip.span)
        return None

    def end(self, strip: Strip, ended: Ended) -> bool:
        return bool(ended.reason) and self.is_open(strip)

    def is_open(self, strip: Strip) -> bool:
        return bool(self._corners_in(strip))

    def halves(self, strip: Strip) -> list[Strip]:
        return [each for each in (strip, self._split(strip)) if each]

    def _corners_in(self, strip: Strip) -> list[Point]:
        self.review()
        return [corner for corner in self._open if strip.span.owns(corner)]

    def _split(self, strip: Strip) -> Strip | None:
        """Cut off the right half. The methods that go corner by corner start from the left."""
        corners = self._corners_in(strip)
        middle = corners[(len(corners) - 1) // 2][0] if corners else 0
        if not corners or middle == corners[-1][0]:
            return None
        left, right = strip.span
        strip.span = Span(left, middle)
        return Strip(Span(middle, right))
