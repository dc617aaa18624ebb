"""What it means for a plan to be within a share of another."""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Ints

_FAR = 4e18


class Tolerance(NamedTuple):
    """A plan r *covers* p if r <= (1 + share) p in both costs. A value below 1 counts as 1.

    A maximised objective is held as its negative, and there r >= p / (1 + share) covers.
    """

    share: float = 0.0
    maximised: tuple[bool, bool] = (False, False)

    def reach(self, costs: Ints) -> Ints:
        """For each pair of costs, the least pair that it covers. Negative costs get no leeway."""
        if not self.share:
            return costs
        lowered = np.ceil(costs / (1 + self.share))
        raised = np.floor(np.minimum(np.maximum(-costs, 1) * (1 + self.share), _FAR))
        reached = np.where(self.maximised, -raised, np.where(lowered > 1, lowered, 0))
        return np.minimum(reached.astype(np.int64), costs)


EXACT = Tolerance()
