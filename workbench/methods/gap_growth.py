"""How fast to widen a gap when no good upper bound says how far to go."""

_FIRST_DEPTH = 0.1
_CHEAP_WORK = 3e5
_FAST, _SLOW = 1.8, 1.3
_OVERSHOOT = 1.1  # go all the way if that is only this much further than a step
_STEEPNESS = 5  # work grows about as this power of the gap
_FIRST_CAP, _FIRST_BUDGET = 20_000, 3e7


class GapGrowth:
    """Effort grows steeply with the gap, so the steps before the last one cost little in all.

    `depth` is the gap searched so far, above `floor`, in multiples of `scale`: the typical
    difference between two arcs' costs.
    """

    def __init__(self, scale: float, floor: float) -> None:
        self._scale, self._floor = scale, floor
        self.depth = 0.0
        #: Of the last step.
        self.work = 0.0
        #: The most columns to list, and the most work to search them, before a step gives up.
        self.cap, self.budget = _FIRST_CAP, _FIRST_BUDGET
        self._is_saturated = False
        self._stride = 1.0

    @property
    def level(self) -> float:
        return self._floor + self.depth * self._scale

    def next_level(self, needed: float) -> float:
        """The next level to search up to, and never beyond `needed`."""
        factor = _FAST if self.work < _CHEAP_WORK or self._is_saturated else _SLOW
        further = max(self.depth * factor, self.depth + _FIRST_DEPTH / 4, _FIRST_DEPTH)
        gap = (self.depth + (further - self.depth) * self._stride) * self._scale
        return needed if self._floor + gap * _OVERSHOOT >= needed else self._floor + gap

    def forecast(self, needed: float) -> float:
        """The work of a step to `needed`, or of one two steps from here if that is nearer."""
        if not self.depth:
            return self.work
        ratio = (needed - self._floor) / (self.depth * self._scale)
        return float(self.work * min(max(ratio, 1), _SLOW**2) ** _STEEPNESS)

    def record(self, level: float, columns: int, work: float) -> None:
        self.depth = max(self.depth, (level - self._floor) / self._scale)
        self.cap, self.budget = max(self.cap, 5 * columns), max(self.budget, 10 * work)
        self._is_saturated = self.work <= work <= 1.05 * self.work
        self.work, self._stride = work, min(1.5 * self._stride, 1)

    def overflow(self, work: float) -> None:
        """The step was given up. The next is shorter, and may list more."""
        self.work, self._stride = work, max(self._stride / 2, 0.1)
        self.cap, self.budget = 2 * self.cap, 2 * self.budget

    def raise_floor(self, floor: float) -> None:
        """With a better bound, the same level takes less gap and less work."""
        depth = max(self.depth - (floor - self._floor) / self._scale, 0)
        self.work *= min(depth / self.depth, 1) ** 4 if self.depth else 0.5
        self.depth, self._floor = depth, floor

    def save(self, work: float) -> None:
        """The last step would now take this much less."""
        self.work = max(self.work - work, min(self.work, _CHEAP_WORK))

    def skip_to(self, level: float) -> None:
        """Start beyond a level that has been searched already."""
        self.depth = max((level - self._floor) / self._scale, 0)
        self.work = _CHEAP_WORK if self.depth > _FIRST_DEPTH else 0

    def follow(self, neighbour: "GapGrowth") -> None:
        """Start a little short of where a similar zone has got to."""
        self.depth, self.work = neighbour.depth / _SLOW**2, neighbour.work / 4
        self.cap, self.budget = neighbour.cap, neighbour.budget
