"""The weighted LPs that outline a front from below, found by dichotomy.

Their lines bound the LP's front from below, and the chords between their points from above.
"""

import numpy as np

from workbench.colgen.generation import LinearOptimum
from workbench.core.arrays import Weights
from workbench.core.ledger import weighted


def chord(one: LinearOptimum, other: LinearOptimum) -> Weights | None:
    """The weights that level a lp's point with the next, or None if that adds nothing."""
    normal = one.point[1] - other.point[1], other.point[0] - one.point[0]
    if min(normal) <= 0:
        return None
    weights = normal[0] / sum(normal), normal[1] / sum(normal)
    # Unless it lies strictly between its neighbours, one of their lines is the chord already.
    slopes = [np.arctan2(w[1], w[0]) for w in (one.bound.weights, weights, other.bound.weights)]
    is_new = all(
        weighted(lp.bound.weights, far.point) - weighted(lp.bound.weights, lp.point)
        > 10 * (lp.bound.value - lp.bound.floor)
        for lp, far in ((one, other), (other, one))
    )
    return weights if is_new and slopes[0] < slopes[1] < slopes[2] else None
