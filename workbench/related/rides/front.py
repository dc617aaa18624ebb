"""The front of distance against robustness: the thesis's NSGA-II, after our annealing or alone."""

import math

import moocore
import numpy as np

from workbench.colgen.bound import Goal
from workbench.core.arrays import Floats, Ints
from workbench.related.rides import evolution
from workbench.related.rides.memory import Tour
from workbench.related.rides.search import Search

_POPULATION = 100
_DISTANCE = Goal((1, 0))
# Each cycle of annealing: the price of risk, in mean distances between stops, and its last moment.
_CYCLES = ((0, 0.2), (0.7, 0.3), (2, 0.4), (5, 0.5), (15, 0.6), (60, 0.72), (2000, 0.85))
_REHEATED = 0.3
_STEPS_PER_GENERATION = 1000  # the steps of annealing that a generation counts for


class FrontSearch(Search):
    """A point is a line of cost and risk."""

    def solve(self) -> None:
        self.engine.set(robust=True)
        known = [self.engine.tour_of(plan.routes) for plan in self.record.ledger.plans]
        for tour in known:
            self.take_up(tour)
        with self.record.step("search", _DISTANCE, "construction"):
            if not self.start():
                return
        if self.options.method == "annealing":
            with self.record.step("search", _DISTANCE, "annealing"):
                self._sweep_prices()
            founders, effort = self._shelved(), _STEPS_PER_GENERATION
        else:
            with self.record.step("search", _DISTANCE, "construction"):
                founders, effort = self._constructed(), 1
        with self.record.step("search", _DISTANCE, "nsga2"):
            self._breed([*founders, *known], effort)

    def _sweep_prices(self) -> None:
        """Anneal at ever higher prices of risk, each cycle going on from the one before."""
        entered = np.full(len(self.space["shelf_cost"]), math.inf)

        def enter_shelf(_: float) -> None:
            for band in np.flatnonzero(self.space["shelf_cost"] < entered):
                entered[band] = self.space["shelf_cost"][band]
                if entered[band] <= self.space["shelf_cost"][band:].min():
                    self.record.offer(self.engine.plan(self.space["shelf"][band]))

        for price, until in _CYCLES:
            if price:
                self.engine.set(price=price * self.scale)
                self.cool(until, _REHEATED, before_slice=enter_shelf)
            else:  # levels are slow to compute, and of no use at this price
                with self.engine.changed(robust=False):
                    self.cool(until)
                self.take_up(self.space["best"].copy())
        enter_shelf(1)

    def _shelved(self) -> list[Tour]:
        shelf = self.space["shelf"][:, : len(self.engine.blank())]
        return list(shelf[self.space["shelf_cost"] < math.inf])

    def _constructed(self) -> list[Tour]:
        self.record.phase, tours = "construction", [self.engine.tour()]
        for _ in range(3 * _POPULATION):
            self.deadline.check()
            built = self.engine.construct(self.deadline.flag)
            if built and evolution.is_new(self.space, self.routes):
                tours.append(self.engine.tour())
                if len(tours) == _POPULATION:
                    break
        return tours

    def _breed(self, founders: list[Tour], effort: int) -> None:
        """NSGA-II without crossover."""
        self.record.phase = "nsga2"
        self.engine.set(pareto=True, price=0.0)
        tours, points = np.array(founders), np.array([self._point(tour) for tour in founders])
        entered: set[bytes] = set()
        while True:
            kept = survivors(points, _POPULATION)
            tours, points = tours[kept], points[kept]
            ranks = moocore.pareto_rank(points)
            for at in np.flatnonzero(ranks == ranks.min()):
                if points[at].tobytes() not in entered:
                    entered.add(points[at].tobytes())
                    self.record.offer(self.engine.plan(tours[at]))
            self.deadline.check()
            if self.progress >= 1:
                return
            children, places = self._children(tours, points, ranks)
            tours, points = np.vstack([tours, children]), np.vstack([points, places])
            self.done += effort

    def _point(self, tour: Tour) -> tuple[float, float]:
        self.engine.restore(tour)
        return self.space["cost"], self.space["risk"]

    def _children(self, tours: Tour, points: Floats, ranks: Ints) -> tuple[Tour, Floats]:
        """A small instance runs out of new plans, so the number of parents is limited too."""
        children, places = self.engine.blank(_POPULATION), np.zeros((_POPULATION, 2))
        zones, count, flag = zones_of(points, ranks), 0, self.deadline.flag
        for one, other in self.engine.random.integers(len(tours), size=(_POPULATION, 2)):
            parent = one if ranks[one] <= ranks[other] else other
            room = children[count:], places[count:]
            count += evolution.breed(
                self.space, self.routes, tours[parent], zones[parent], *room, flag
            )
            if count == _POPULATION or flag[0]:
                break
        return children[:count], places[:count]


def zones_of(points: Floats, ranks: Ints) -> Floats:
    """Each point, then the cost of its costlier neighbour in its rank and the risk of the other."""
    zones = np.c_[points, np.full_like(points, math.inf)]
    for line in _lines(points, ranks):
        zones[line[:-1], 2], zones[line[1:], 3] = points[line[1:], 0], points[line[:-1], 1]
    return zones


def survivors(points: Floats, count: int) -> Ints:
    """The best distinct points by rank, and within a rank the least crowded."""
    _, distinct = np.unique(points.round(7), axis=0, return_index=True)
    plane = np.c_[points[distinct, 0], -np.exp(-points[distinct, 1])]
    ranks, room = moocore.pareto_rank(points[distinct]), np.full(len(plane), math.inf)
    for line in _lines(plane, ranks):
        sides = np.abs(plane[line[2:]] - plane[line[:-2]])
        room[line[1:-1]] = (sides / np.maximum(np.ptp(plane[line], axis=0), 1e-12)).sum(axis=1)
    return distinct[np.lexsort((-room, ranks))[:count]]


def _lines(points: Floats, ranks: Ints) -> list[Ints]:
    """The members of each rank, by cost."""
    order = np.lexsort((points[:, 0], ranks))
    return np.split(order, np.flatnonzero(np.diff(ranks[order])) + 1)
