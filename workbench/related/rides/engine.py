"""An instance in the kernels' memory, and what the searches do with it."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache, cached_property
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from workbench.core.arrays import Flag, Floats, Ints, Mask
from workbench.core.errors import CheckError
from workbench.core.ledger import Plan
from workbench.related.rides import construction, editing, evaluation
from workbench.related.rides.checker import robustness_of
from workbench.related.rides.data import DialARideData
from workbench.related.rides.memory import NEIGHBOURS, ROUTE, SPACE, TOP_LEVEL, Route, Space, Tour

_TIME_WEIGHT = 0.25  # of a gap in time against a distance, in ranking neighbours


@cache
def _quantiles() -> list[float]:
    return [NormalDist().inv_cdf(0.5 + level / 1e4) for level in range(TOP_LEVEL + 1)]


class Engine:
    """Starts with the empty plan, the least distance as its goal, and no regard for risk."""

    def __init__(self, problem: DialARideData, seed: int = 0) -> None:
        self.problem, self.random = problem, np.random.default_rng(seed)
        self.requests = requests = problem.requests
        self.vehicles = vehicles = min(problem.vehicles or requests, requests)
        self.routes = np.zeros(2 * vehicles + 1, ROUTE)
        self.space: Space = np.zeros(1, SPACE)[0]
        nodes = problem._nodes
        self.set(
            requests=requests, vehicles=vehicles, capacity=problem.capacity or math.inf,
            early=nodes.early, late=nodes.late, service=nodes.service, change=nodes.change,
            span=nodes.span, partner=nodes.partner, travel=nodes.travel,
            spread=problem.spread, early_share=problem.policy != "H1", quantile=_quantiles(),
            variance_sign=1 if problem.ride_variance == "sum" else -1,
            most_cost=math.inf, most_risk=math.inf, best_score=math.inf, chance=[0.25] * 6,
            slot=np.arange(vehicles), shadow=vehicles + np.arange(vehicles), spare=2 * vehicles,
            random=self.random.integers(2**63),
        )  # fmt: skip
        self.space["shelf_cost"][:] = math.inf

    def set(self, **fields: ArrayLike) -> None:
        """Write numbers, or the leading part of arrays."""
        for name, value in fields.items():
            if shape := np.shape(value):
                self.space[name][tuple(map(slice, shape))] = value
            else:
                self.space[name] = value

    @contextmanager
    def changed(self, **fields: ArrayLike) -> Iterator[None]:
        before = {name: self.space[name].copy() for name in fields}
        self.set(**fields)
        try:
            yield
        finally:
            self.set(**before)

    def blank(self, *shape: int) -> Tour:
        """The tour of the empty plan, or an array of them."""
        return np.zeros((*shape, 2 * self.requests + self.vehicles), np.uint16)

    def tour(self) -> Tour:
        tour = self.blank()
        editing.store(self.space, self.routes, tour)
        return tour

    def tour_of(self, routes: Sequence[Sequence[int]]) -> Tour:
        tour, stops = self.blank(), [stop for route in routes for stop in (*route, 0)]
        tour[: len(stops)] = stops
        return tour

    def restore(self, tour: Tour) -> None:
        editing.restore(self.space, self.routes, tour)

    def assess(self, stops: Sequence[int]) -> Route | None:
        """The record of a route, or None if it is infeasible. It lasts until the next call."""
        trial = self.routes[self.space["spare"]]
        trial["end"] = len(stops) + 1
        trial["node"][: len(stops) + 2] = [0, *stops, 2 * self.requests + 1]
        return trial if evaluation.assess(self.space, trial, math.inf) else None

    def schedule(self, stops: Sequence[int], timing: str) -> Floats:
        """The start of service at the depot, each stop and the depot again."""
        with self.changed(robust=timing == "planned"):
            route = self.assess(stops)
        if route is None:
            robustness_of(self.problem, stops)  # it names the rule
            raise CheckError(f"the route that starts at stop {stops[0]} just misses a limit")
        early, late = self.space["early"].copy(), self.space["late"].copy()
        if timing == "shortest":
            late[2 * self.requests + 1] = route["earliest"][len(stops) + 1]
        if timing in ("latest", "shortest"):
            with self.changed(late=late):
                evaluation.mirror(self.space, route)
        if timing == "shortest":
            early[0] = route["latest"][0]
            with self.changed(early=early):
                evaluation.fits(self.space, route, 0.0)
        return np.array(route["latest" if timing == "latest" else "earliest"][: len(stops) + 2])

    def plan(self, tour: Tour) -> Plan:
        """A complete tour with both its costs, as the ledger holds it."""
        ends = np.flatnonzero(tour == 0)[: self.vehicles].tolist()
        parts = zip([-1, *ends], ends, strict=False)
        routes = sorted(tuple(tour[a + 1 : b].tolist()) for a, b in parts if b > a + 1)
        cost = risk = 0.0
        with self.changed(robust=True):
            for stops in routes:
                route = self.assess(stops)
                assert route is not None
                cost, risk = cost + route["cost"], risk + route["risk"]
        return Plan(self.problem._integers(cost, math.exp(-risk)), tuple(routes))

    def rank_neighbours(self) -> None:
        """For each stop, the stops that are nearest in place and time, itself first."""
        nodes = self.problem._nodes
        last = np.max(nodes.early) + np.max(nodes.travel) * self.requests
        times = (nodes.early + np.minimum(nodes.late, last))[1:-1] / 2
        apart = nodes.travel[1:-1, 1:-1] + _TIME_WEIGHT * np.abs(times[:, None] - times)
        np.fill_diagonal(apart, -1)
        near = 1 + np.argsort(apart, axis=1, kind="stable")[:, :NEIGHBOURS]
        self.set(near=np.vstack([near[:1], near]))

    @cached_property
    def openers(self) -> Mask:
        """Whether a route can serve requests i and j (from 0), i first, load and duration aside."""
        opens = np.zeros((self.requests + 1,) * 2, bool)
        span = self.problem._nodes.span.copy()
        span[[0, -1]] = math.inf
        with self.changed(capacity=math.inf, span=span, robust=False):
            construction.find_openers(self.space, self.routes[self.space["spare"]], opens)
        self.set(precedes=opens & ~opens.T)
        return opens[1:, 1:]

    @cached_property
    def levels(self) -> Ints:
        return construction.levels_of(self.openers & ~self.openers.T)

    def construct(self, flag: Flag) -> bool:
        """Replace the plan in hand with a constructed one. After a failure it is unusable."""
        order = 1 + np.argsort(self.levels + self.random.random(self.requests))
        choices = np.zeros((self.requests + construction.MOST_UNDOS + 1, 4), np.int64)
        with self.changed(robust=False):
            self.restore(self.blank())
            if not construction.construct(self.space, self.routes, order, choices, flag):
                return False
        self.restore(self.tour())
        editing.remember(self.space, self.routes)
        return True
