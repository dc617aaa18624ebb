"""Two-way pricing (after Righini and Salani 2006), without a join.

Labels multiply with their length. So the forward pass stops at a turn, and from there on the
backward pass keeps only the labels that one of those heads can make negative: next to none.
"""

import math

from workbench.labeling.completion import arrange
from workbench.labeling.labeler import Labeler
from workbench.labeling.workspace import Pass

_STEP = 0.025  # of the horizon, for each doubling between the work of the two halves


class Halves:
    """Moves the turn from one call to the next, so that the halves take equal work."""

    def __init__(self) -> None:
        self._share = 0.5

    def run(
        self, forward: Labeler, ahead: Pass, backward: Labeler, back: Pass, patience: int
    ) -> bool:
        """Leave in `backward` the cheapest routes, unless a half outlasts the patience."""
        due, before = forward.network.due, (forward.work, backward.work)
        turn = self.turn(int(due[0]))
        if is_done := forward.run(ahead._replace(turn=turn), None, patience):
            heads = arrange([forward.tails()], len(due), int(due[0]))
            is_done = backward.run(back._replace(bounded_from=int(due[0]) - turn), heads, patience)
        self.balance(forward.work - before[0], backward.work - before[1])
        return is_done

    def turn(self, horizon: int) -> int:
        """Where the first half stops."""
        return int(self._share * horizon)

    def balance(self, first_work: int, second_work: int) -> None:
        ratio = (second_work + 1) / (first_work + 1)
        self._share += _STEP * min(max(math.log2(ratio), -3), 3)
        self._share = min(max(self._share, 0.05), 0.95)
