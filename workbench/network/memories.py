"""What each customer remembers in ng-pricing. Any memory gives a true bound.

Which customers are close depends on the weights, so each LP grows memories of its own. One set for
all would end up several times as large, and labels multiply with its size.
"""

import math
from collections.abc import Hashable

import numpy as np

from workbench.core.arrays import Bits, Floats, Indices, Ints, Mask, Weights
from workbench.core.jit import pack
from workbench.labeling.network import NEVER
from workbench.labeling.paths import forbid_cycles
from workbench.network.graph import nearest

_GROWTH = 1.7  # of a pass's work, if each customer remembers one more
_WORK_PER_ARC = 12_000  # that an exact pass may take
_PATIENCE = 4  # times that, before a pass is given up
_FIRST_ROOM, _SHRINKING = 5, 3
_CYCLES = (12, 6, 4, 3)  # arcs in the longest that are barred, as room gets short


class Memories:
    def __init__(self, allowed: Mask, costs: Ints, spread: Weights, size: int) -> None:
        self._allowed, self._costs, self._size = allowed, costs, size
        self._tell_apart = np.array(spread) > 0  # a profit says nothing about who is close
        self._plain = pack(nearest(allowed, costs[0].astype(float), size))
        self.own: dict[Hashable, Bits] = {}
        self._affordable = _WORK_PER_ARC * max(len(allowed), 25) ** 2
        self._patience = float(_PATIENCE * self._affordable)
        self._room = float(size + _FIRST_ROOM)  # the mean size that pricing can afford

    def of(self, weights: Weights, key: Hashable) -> Bits:
        if key not in self.own:
            near = self._plain
            if weights[1] and self._tell_apart[1]:
                near = pack(nearest(self._allowed, self._closeness(weights), self._size))
            self.own[key] = near.copy()
        return self.own[key]

    def shared(self) -> Bits:
        """For the LPs that grow none: the first cost's, and all that the others have learnt."""
        return np.asarray(np.bitwise_or.reduce([self._plain, *self.own.values()]))

    def note_pass(self, memory: Bits, work: int) -> None:
        self._room = _mean_size(memory) + math.log(self._affordable / max(work, 1), _GROWTH)

    def patience(self, memory: Bits) -> int:
        """The work after which an exact pass should start again with less memory."""
        can_shrink = _mean_size(memory) > self._size + _SHRINKING / 2
        return int(self._patience) if can_shrink else NEVER

    def shrink(self, memory: Bits, weights: Weights) -> None:
        """Forget the customers that are furthest away."""
        self._room, closeness = _mean_size(memory) - _SHRINKING, self._closeness(weights)
        self._patience *= 1.3  # or a memory could grow and shrink for ever
        size = len(memory)
        while _mean_size(memory) > self._room and (size := size * 9 // 10):
            memory &= pack(nearest(self._allowed, closeness, max(size, self._size)))

    def _closeness(self, weights: Weights) -> Floats:
        first, second = np.array(weights, float) * self._tell_apart
        return np.asarray(first * self._costs[0] + second * self._costs[1])

    def bar_cycles(self, routes: Indices, memory: Bits) -> None:
        """Grow the memory against these routes' cycles: the shortest, and as many as it can."""
        for longest in (len(memory), *_CYCLES):
            grown = memory.copy()
            forbid_cycles(routes, grown, longest)
            if _mean_size(grown) <= self._room:
                break
        memory |= grown


def _mean_size(memory: Bits) -> float:
    return float(np.bitwise_count(memory).sum() / len(memory))
