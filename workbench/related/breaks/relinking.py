"""Phase 2, with breaks: path relinking between the giant tours of a front."""

from collections.abc import Iterator
from functools import lru_cache

from numpy.random import Generator

from workbench.colgen.record import Record
from workbench.core.arrays import Ints
from workbench.core.ledger import Ledger, Plan
from workbench.related.breaks.data import Search
from workbench.related.breaks.fronts import Fronts
from workbench.related.breaks.grasp import concatenate
from workbench.related.breaks.network import NEVER
from workbench.related.breaks.roads import Roads
from workbench.related.breaks.split import Cuts, split
from workbench.related.breaks.split_fronts import Piece, combine


def between(tour: Ints, goal: Ints) -> Iterator[Ints]:
    """The tours on a shortest sequence of swaps, `goal` included."""
    tour = tour.copy()
    for at, wanted in enumerate(goal.tolist()):
        if tour[at] != wanted:
            tour[tour == wanted], tour[at] = tour[at], wanted
            yield tour.copy()


class Relinking:
    """Keeps an archive of non-dominated plans, and offers the record each plan that enters it."""

    def __init__(self, roads: Roads, options: Search, rng: Generator, record: Record) -> None:
        self._roads, self._options, self._rng, self._record = roads, options, rng, record
        self._fronts = Fronts(roads, options.labels, record.deadline)
        self._cuts, self._walk = Cuts.of(roads.fleet), lru_cache(maxsize=4096)(roads.walk)
        self._archive = Ledger((0, 0), (NEVER, NEVER))

    def round(self) -> None:
        """Lead the plan that drives least to each of the others."""
        least, *others = self._archive.plans
        for other in others:
            tour, goal = (concatenate(plan.routes, self._rng) for plan in (least, other))
            self.enter(tour)
            for step in between(tour, goal):
                self.enter(step)

    def enter(self, tour: Ints) -> None:
        """Split the tour with breaks, improve its plans, and merge them into the archive."""
        order = tuple(tour.tolist())
        for cover in self.split(tour):
            routes = [self._fronts.schedule(order[p.first : p.end], point) for p, point in cover]
            costs = sum(each.driving for each in routes), sum(each.working for each in routes)
            if self._archive.offer(Plan(costs, tuple(each.customers for each in routes))):
                walks = sorted(self._walk(each.start, each.waypoints) for each in routes)
                self._record.offer(Plan(costs, tuple(walks)))

    def split(self, tour: Ints) -> list[list[tuple[Piece, int]]]:
        """Fronts are costly, so only routes that lie on some cut within the fleet get one."""
        fleet, size, deadline = self._roads.fleet, len(tour), self._record.deadline
        routes = split(self._roads.clock, fleet, tour, self._cuts, deadline.flag)
        deadline.check()
        if routes > fleet.vehicles:
            return []
        before, reach = self._cuts.fewest.tolist(), self._cuts.reach.tolist()
        after = [0] * (size + 1)
        for first in reversed(range(size)):
            after[first] = 1 + after[reach[first]]
        usable = [at for at in range(size) if before[at] + after[at] <= fleet.vehicles]
        order = tuple(tour.tolist())
        pieces = [
            Piece(first, end, self._fronts.front(order[first:end]))
            for first in usable
            for end in range(first + 1, reach[first] + 1)
            if before[first] + 1 + after[end] <= fleet.vehicles
        ]
        is_limited = fleet.vehicles < size
        allowed = [min(fleet.vehicles - left, at) * is_limited for at, left in enumerate(after)]
        pieces.sort(key=lambda piece: piece.end)
        return combine(pieces, allowed, self._options.split_labels)
