"""Ryan-Foster branching on pairs of customers, and then on a customer and an edge."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from workbench.colgen.tree import WHOLE
from workbench.core.arrays import Floats, Ints, Mask

Pairs = tuple[tuple[int, int], ...]
Block = tuple[Floats, float | Floats, float | Floats]  # rows, with their lower and upper bounds

_OPPOSITE = {"together": "apart", "apart": "together", "using": "avoiding"}


class Decisions(NamedTuple):
    """What a branch demands of each ring."""

    together: Pairs = ()  # it serves both customers or neither
    apart: Pairs = ()  # it does not serve both
    using: Pairs = ()  # if it serves the customer, it uses the edge
    avoiding: Pairs = ()  # if it serves the customer, it does not

    def rows(self, served: Floats, used: Floats) -> Iterator[Block]:
        """The demands as linear rows, given a line for each customer and for each edge."""
        yield from ((served[[i]] - served[j], 0, 0) for i, j in self.together)
        yield from ((served[[i]] + served[j], -np.inf, 1) for i, j in self.apart)
        yield from ((served[[i]] - used[e], -np.inf, 0) for i, e in self.using)
        yield from ((served[[i]] + used[e], -np.inf, 1) for i, e in self.avoiding)

    def admit(self, serves: Mask, uses: Mask) -> Mask:
        is_kept = np.ones(len(serves), bool)
        for (sums,), least, most in self.rows(serves.T.astype(float), uses.T.astype(float)):
            is_kept &= (least <= sums) & (sums <= most)
        return is_kept

    def groups(self, customers: int) -> Ints:
        """A number for each customer, equal for those that stay together."""
        group = np.arange(customers)
        for one, other in self.together:
            group[group == group[other]] = group[one]
        return group

    def split(self, serves: Mask, uses: Mask, amounts: Floats) -> list["Decisions"]:
        """Two parts, neither of which holds this LP solution; none if it is whole.

        Once every pair is settled, rings with the same customers can still share them by taking
        different cycles, because fibres are scarce. An edge then tells them apart.
        """
        if pair := _nearest_half((serves.T * amounts) @ serves):
            return [self._with("together", pair), self._with("apart", pair)]
        if pair := _nearest_half((serves.T * amounts) @ uses):
            return [self._with("using", pair), self._with("avoiding", pair)]
        return []

    def without(self, serves: Mask, uses: Mask) -> list["Decisions"]:
        """Parts that hold every solution but this whole one: each is the first to differ from it.

        With very large costs an LP's bound is unsure by more than a unit, and cannot close a node.
        """
        groups = sorted(np.flatnonzero(line).tolist() for line in serves)
        facts = [("together", (first, other)) for first, *rest in groups for other in rest]
        facts += [("apart", (one[0], other[0])) for one, other in combinations(groups, 2)]
        facts += [("using", (int(serves[at].argmax()), e)) for at, e in np.argwhere(uses).tolist()]
        parts, alike = [], self
        for rule, pair in facts:
            if pair not in getattr(alike, rule):
                parts.append(alike._with(_OPPOSITE[rule], pair))
                alike = alike._with(rule, pair)
        return parts

    def _with(self, rule: str, pair: tuple[int, int]) -> "Decisions":
        return self._replace(**{rule: (*getattr(self, rule), pair)})


def _nearest_half(shares: Floats) -> tuple[int, int] | None:
    distance = np.abs(shares - 0.5).round(9)
    first, second = divmod(int(distance.argmin()), shares.shape[1])
    return (first, second) if distance[first, second] < 0.5 - WHOLE else None
