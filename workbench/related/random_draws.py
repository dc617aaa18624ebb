"""Random numbers for the generators, which must be the same in every version of Python."""

import math
import random


class Draw(random.Random):
    """Uses `random` alone, whose sequence Python keeps from release to release."""

    def whole(self, least: float, most: float) -> int:
        """The ends are rounded inwards; where that leaves nothing, the lower end is rounded up."""
        first = math.ceil(least)
        return first + int(self.random() * max(math.floor(most) - first + 1, 1))
