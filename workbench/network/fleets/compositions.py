"""How many routes each kind may drive, where routes have a high cost of their own.

The LP then pays for fractions of vehicles. Its bound is poor, and its duals reward any route that
fills one, so pricing is slow too. With the numbers fixed that cost is a constant, and few ways to
choose them can pay.
"""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from workbench.core.arrays import Floats, Ints, Mask, Point
from workbench.core.decomposition import LARGEST_COST
from workbench.network.fleets.branching import Share
from workbench.network.fleets.fleet import Fleet

_DEAR = 3  # typical arcs
_MOST_PARTS, _MOST_TRIED = 30, 3000


class _Floors:
    """The least that a plan costs, from the cheapest arc that leaves each node."""

    def __init__(self, fleet: Fleet, whole: Share, floors: Point) -> None:
        costs = np.where(whole.allowed[..., None], fleet.costs, np.inf)
        cheapest, self._floors = costs.min(axis=2), floors
        self.starts, self._onward = np.nan_to_num(cheapest[:, 0], posinf=0), cheapest[:, 1:]
        between = costs[:, 1:, 1:][whole.allowed[:, 1:, 1:]]
        typical = between.sum(axis=0) / max(len(between), 1)
        self.are_routes_dear = (self.starts.max(axis=0) > _DEAR * typical)[typical > 0].any()

    def of(self, starts: Floats, kinds: Mask) -> Point:
        """If its routes pay this much for leaving, and only these kinds drive."""
        onward = self._onward[kinds].min(axis=0, initial=np.inf).sum(axis=0)
        first, second = np.clip(starts + onward, self._floors, LARGEST_COST + 1).tolist()
        return int(first), int(second)


def by_composition(
    fleet: Fleet, whole: Share, floors: Point, is_open: Callable[[Point], bool], routes: int
) -> list[tuple[Point, Share]]:
    """A part for each open way to choose up to so many routes, and one for more; with floors.

    None if routes are cheap, or the ways are many. Every customer must be required.
    """
    least = _Floors(fleet, whole, floors)
    most = np.minimum(whole.counts[:-1, 1], routes) * whole.allowed[:, 0].any(axis=1)
    if not least.are_routes_dear or not most.any():
        return []

    def ways(counts: Ints, first: int) -> Iterator[Ints]:
        yield counts
        for kind in range(first, len(most) if counts.sum() < routes else 0):
            more = counts + (np.arange(len(most)) == kind)
            if more[kind] <= most[kind] and is_open(least.of(more @ least.starts, most > 0)):
                yield from ways(more, kind)

    if len(tried := list(islice(ways(0 * most, 0), _MOST_TRIED))) == _MOST_TRIED:
        return []
    needed, capacity = fleet.amounts.sum(axis=0) * (1 - 1e-12), fleet.capacity.astype(float)
    found = sorted(
        (least.of(counts @ least.starts, counts > 0), [*counts.tolist(), int(counts.sum())])
        for counts in tried
        if (counts @ capacity >= needed).all()
    )
    parts = [(point, whole._replace(counts=np.array([own, own]).T)) for point, own in found]
    if routes < whole.counts[-1, 1]:
        counts = whole.counts.copy()
        counts[-1, 0] = routes + 1
        point = least.of((routes + 1) * least.starts[most > 0].min(axis=0), most > 0)
        parts.append((point, whole._replace(counts=counts)))
    parts = [(point, part) for point, part in parts if is_open(point)]
    return parts if len(parts) <= _MOST_PARTS else []
