"""What each customer remembers in ng-pricing. Any memory gives a true bound.

Which customers are close depends on the weights, so each LP grows memories of its own. One set for
all would end up several times as large, and labels multiply with its size.
"""

from collections.abc import Hashable

import numpy as np

from workbench.core.arrays import Bits, Indices, Ints, Mask, Weights
from workbench.core.jit import pack
from workbench.labeling.paths import forbid_cycles
from workbench.network.graph import nearest

_ROOMY = 14  # the mean size up to which long cycles are barred too
_LONG, _SHORT = 12, 6  # arcs in a cycle


class Memories:
    def __init__(self, allowed: Mask, costs: Ints, spread: Weights, size: int) -> None:
        self._allowed, self._costs, self._size = allowed, costs, size
        self._tell_apart = np.array(spread) > 0  # a profit says nothing about who is close
        self._plain = pack(nearest(allowed, costs[0].astype(float), size))
        self._own: dict[Hashable, Bits] = {}

    def of(self, weights: Weights, key: Hashable) -> Bits:
        if key not in self._own:
            first, second = np.array(weights, float) * self._tell_apart
            closeness = first * self._costs[0] + second * self._costs[1]
            near = pack(nearest(self._allowed, closeness, self._size)) if second else self._plain
            self._own[key] = near.copy()
        return self._own[key]

    def shared(self) -> Bits:
        """For the LPs that grow none: the first cost's, and all that the others have learnt."""
        return np.asarray(np.bitwise_or.reduce([self._plain, *self._own.values()]))


def bar_cycles(routes: Indices, memory: Bits) -> None:
    """Grow the memory against these routes' cycles: the short ones, and more if there is room."""
    for longest in (len(memory), _LONG):
        grown = memory.copy()
        forbid_cycles(routes, grown, longest)
        if np.bitwise_count(grown).sum() <= _ROOMY * len(memory):
            memory |= grown
            return
    forbid_cycles(routes, memory, _SHORT)
