"""How fast to widen a gap when no good upper bound says how far to go."""

_FIRST_DEPTH = 0.1
_CHEAP_WORK = 3e5
_FAST, _SLOW = 1.8, 1.3
_OVERSHOOT = 1.1  # go all the way if that is only this much further than a step


class GapGrowth:
    """Effort grows steeply with the gap, so the steps before the last one cost little in all.

    `depth` is the gap in multiples of `scale`, the typical difference between two arcs' costs.
    Work is counted, not timed, so that the same input always takes the same steps.
    """

    def __init__(self, scale: float) -> None:
        self._scale = scale
        self.depth = 0.0
        self.work = 0.0
        self._is_saturated = False

    def next_level(self, floor: float, needed: float) -> float:
        """The next level above `floor` to search up to, and never beyond `needed`."""
        factor = _FAST if self.work < _CHEAP_WORK or self._is_saturated else _SLOW
        depth = max(self.depth * factor, _FIRST_DEPTH)
        level = floor + depth * self._scale
        if floor + depth * self._scale * _OVERSHOOT >= needed:
            level, depth = needed, max((needed - floor) / self._scale, self.depth)
        self.depth = depth
        return level

    def record(self, work: float) -> None:
        self._is_saturated = self.work <= work <= 1.05 * self.work
        self.work = work

    def skip_to(self, gap: float) -> None:
        """Start beyond a gap that has been searched already."""
        self.depth = max(gap / self._scale, 0)
        self.work = _CHEAP_WORK if self.depth > _FIRST_DEPTH else 0

    def follow(self, neighbour: "GapGrowth") -> None:
        """Start a little short of where a similar zone has got to."""
        self.depth, self.work = neighbour.depth / _SLOW**2, neighbour.work / 4
