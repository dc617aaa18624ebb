"""Phase 1, without breaks: many randomised starts, each an evolutionary local search.

Without breaks, working time is driving time plus a constant, so there is one objective.
"""

from bisect import insort
from collections.abc import Callable, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Ints
from workbench.core.deadline import Deadline
from workbench.related.breaks.data import Search
from workbench.related.breaks.local_search import Neighbourhood, Routes, descend
from workbench.related.breaks.reordering import Timing
from workbench.related.breaks.roads import Roads
from workbench.related.breaks.split import Cuts, split

_CANDIDATES = 3  # the construction draws among this many nearest customers
_NEIGHBOURS = 12
_SAMPLES = 24  # departures from which the usual travel times are estimated
_DEVIATIONS = 2  # the margin of the moves, in standard deviations of a short leg's time

Route = tuple[int, ...]


class Found(NamedTuple):
    """A plan without breaks. Of two, the smaller is the better."""

    #: Routes beyond the fleet.
    excess: int
    duration: int
    routes: tuple[Route, ...]


def concatenate(routes: Sequence[Route], rng: np.random.Generator) -> Ints:
    shuffled = (routes[at] for at in rng.permutation(len(routes)).tolist())
    return np.fromiter(chain.from_iterable(shuffled), np.int64)


class Grasp:
    """`elite` holds the best distinct plans that fit the fleet; `report` gets each new best."""

    def __init__(
        self,
        roads: Roads,
        options: Search,
        rng: np.random.Generator,
        deadline: Deadline,
        report: Callable[[Found], object],
    ) -> None:
        self.elite: list[Found] = []
        self._roads, self._options, self._rng = roads, options, rng
        self._deadline, self._report = deadline, report
        fleet = roads.fleet
        self._cuts, self._routes, self._timing = Cuts.of(fleet), Routes.of(fleet), Timing.of(fleet)
        self._by_distance, self._around = self._survey()

    def start(self, spare: float = 0) -> Found:
        """Search from a new tour, until it stalls or `must_yield`."""
        size, rng = len(self._by_distance) - 1, self._rng
        settled = np.full((size + 1, 2), -1)
        best = current = self._improved(self._nearest_neighbour(), settled)
        stalled = 0
        while stalled < self._options.patience and size > 1 and not self.must_yield(spare):
            tour = concatenate(current.routes, rng)
            stops = np.fromiter(chain([0], *((*route, 0) for route in current.routes)), np.int64)
            settled[stops[1:-1], 0], settled[stops[1:-1], 1] = stops[:-2], stops[2:]
            children = []
            for one, step in rng.integers([0, 1], size, (self._options.children, 2)).tolist():
                child, other = tour.copy(), (one + step) % size
                child[one], child[other] = tour[other], tour[one]
                children.append(self._improved(child, settled))
            current = min(children)
            stalled = 0 if current[:2] < best[:2] else stalled + 1
            best = min(best, current)
        return best

    def must_yield(self, spare: float) -> bool:
        """Whether less than `spare` seconds are left, and phase 2 has a plan to spend them on."""
        return bool(self.elite) and self._deadline.remaining < spare

    def _improved(self, tour: Ints, settled: Ints) -> Found:
        """Split the tour, improve its routes, and enter them among the elite if they belong."""
        clock, fleet, flag = self._roads.clock, self._roads.fleet, self._deadline.flag
        bounds = self._cuts.bounds[: split(clock, fleet, tour, self._cuts, flag) + 1]
        self._deadline.check()
        duration = descend(
            clock, fleet, tour, bounds, settled, self._around, self._routes, self._timing, flag
        )
        order = tour.tolist()
        routes = sorted(tuple(order[a:b]) for a, b in pairwise(bounds.tolist()) if a < b)
        found = Found(max(len(routes) - fleet.vehicles, 0), duration, tuple(routes))
        if not found.excess and found not in self.elite:
            if not self.elite or duration < self.elite[0].duration:
                self._report(found)
            insort(self.elite, found)
            del self.elite[self._options.elite :]
        return found

    def _nearest_neighbour(self) -> Ints:
        is_left, tour = np.ones(len(self._by_distance), bool), [0]
        for draw in self._rng.random(len(is_left) - 1).tolist():
            is_left[tour[-1]] = False
            ranked = self._by_distance[tour[-1]]
            nearest = ranked[is_left[ranked]][:_CANDIDATES]
            tour.append(nearest[int(draw * len(nearest))])
        return np.array(tour[1:], np.int64)

    def _survey(self) -> tuple[Ints, Neighbourhood]:
        """Fill in the usual times. Return the sites by distance from each, and the moves."""
        roads, fleet, usual = self._roads, self._roads.fleet, self._roads.clock.usual
        sites, turns = len(usual), np.arange(1 if roads.is_steady else _SAMPLES)
        leaves = fleet.starts[turns % len(fleet.starts)] + turns * fleet.horizon // _SAMPLES
        by_distance, deviation = np.empty_like(usual), np.empty(usual.shape)
        for site in range(sites):
            self._deadline.check()
            by_distance[site] = np.argsort(roads.distances_from(site)[:sites], kind="stable")
            times = np.array([roads.times_from(site, leave)[:sites] for leave in leaves.tolist()])
            usual[site], deviation[site] = np.rint(times.mean(axis=0)), times.std(axis=0)
        apart = (usual + usual.T).astype(float)
        apart[:, 0] = apart[np.diag_indices(sites)] = np.inf
        nearest = np.argsort(apart, kind="stable")[:, : min(_NEIGHBOURS, sites - 2)].copy()
        short = np.take_along_axis(deviation, nearest, axis=1) if nearest.size else deviation
        margin = 0 if roads.is_steady else 1 + round(_DEVIATIONS * short.mean())
        return by_distance, Neighbourhood(nearest, margin, self._options.segments)
