"""The weighted LPs that outline a front from below, found by dichotomy."""

from collections.abc import Sequence

import numpy as np

from workbench.colgen.bound import Goal
from workbench.colgen.generation import Effort, LinearOptimum
from workbench.core.arrays import Weights
from workbench.core.ledger import weighted
from workbench.methods.run import Run


class Outline:
    """Facets from one end's weights to the other's; none if the LP is infeasible.

    Their lines bound the LP's front from below, and the chords between their points from above.
    """

    def __init__(self, run: Run, strong: bool, ends: Sequence[Weights] = ((1, 0), (0, 1))) -> None:
        self._run, self._strong = run, strong
        self.facets: list[LinearOptimum] = []
        for weights in ends:
            if facet := self._solve(weights):
                self.facets.append(facet)
            else:
                self.facets.clear()
                break

    def chord(self, left: int) -> Weights | None:
        """The weights that level a facet's point with the next, or None if that adds nothing."""
        one, other = self.facets[left : left + 2]
        normal = one.point[1] - other.point[1], other.point[0] - one.point[0]
        if min(normal) <= 0:
            return None
        weights = normal[0] / sum(normal), normal[1] / sum(normal)
        # Unless it lies strictly between its neighbours, one of their lines is the chord already.
        slopes = [np.arctan2(w[1], w[0]) for w in (one.bound.weights, weights, other.bound.weights)]
        is_new = all(
            weighted(facet.bound.weights, far.point) - weighted(facet.bound.weights, facet.point)
            > 10 * (facet.bound.value - facet.bound.floor)
            for facet, far in ((one, other), (other, one))
        )
        return weights if is_new and slopes[0] < slopes[1] < slopes[2] else None

    def split(self, left: int) -> bool:
        """Add the facet of the chord after facet `left`. Return whether there was one to add."""
        weights = self.chord(left)
        facet = weights and self._solve(weights)
        if facet:
            self.facets.insert(left + 1, facet)
        return bool(facet)

    def split_all(self) -> bool:
        return any([self.split(left) for left in reversed(range(len(self.facets) - 1))])  # noqa: C419

    def _solve(self, weights: Weights) -> LinearOptimum | None:
        if self._strong:
            self._run.guess(weights)
        optimum = self._run.relax(Goal(weights), Effort() if self._strong else None)
        return optimum if optimum.feasible else None
