"""Owns the arrays of the local search, and trades plans with the ledger."""

from collections.abc import Iterable

import numpy as np

from workbench.core.arrays import Floats, Ints, Point, Records, Weights
from workbench.core.deadline import Deadline
from workbench.core.decomposition import LARGEST_COST, Rows
from workbench.core.ledger import Plan
from workbench.labeling.network import NEVER, Network
from workbench.network.fleets.fleet import Fleet
from workbench.network.graph import Graph
from workbench.network.local_search import episodes
from workbench.network.local_search.annealing import run_episodes
from workbench.network.local_search.archive import END, empty_archive, line_for
from workbench.network.local_search.draft import WORK, Day, empty_draft

_NO_CAPS = LARGEST_COST, LARGEST_COST
_WORK_PER_TURN = 30_000  # of the Python around the kernel
_NODES_IN_CACHE = 1000
_DROPS = 0.25  # the share of the long episodes that start by removing a route


class LocalSearch:
    """A `Heuristic` for routes in a network. With a `reach`, the second cost is a radius.

    With a `fleet` the graph relaxes it, and each route starts with the code of its kind.
    """

    def __init__(
        self,
        graph: Graph,
        rows: Rows,
        deadline: Deadline,
        seed: int,
        reach: Ints | None = None,
        fleet: Fleet | None = None,
    ) -> None:
        nodes = len(graph.allowed)
        graph = _typical_of(fleet, graph) if fleet else graph
        self._day, self._deadline = _day_of(graph, rows, reach, fleet), deadline
        self._draft = empty_draft(self._day, min(rows.most_columns, nodes - 1), seed)
        self._archive, self._random = empty_archive(nodes), np.random.default_rng(seed)
        self._turn = self.rounds = 0
        self._entered: set[Point] = set()
        reach = self._day.reach
        self._radii = (
            int(reach.min(axis=0).max(initial=0)),
            int(reach[reach <= LARGEST_COST].max(initial=0)),
        )
        # Where a route has a cost of its own, removing one is worth a try now and then.
        between = np.where(graph.allowed, graph.costs, 0)[:, 1:].max(axis=(1, 2))
        self._counts_routes = bool((self._day.onward[0, 1:].min(axis=0) > between / 2).any())

    @property
    def work(self) -> int:
        slowing = 1 + len(self._draft.route_of) / _NODES_IN_CACHE
        return int(self._draft.counts[WORK] * slowing / 2) + _WORK_PER_TURN * self._turn

    def advance(self, weights: Weights | None = None, caps: Point = _NO_CAPS) -> None:
        """One long episode and many short ones: all along the front, or towards one goal."""
        points, random, around = self._points(), self._random, None
        rounds = episodes.rounds_after(self.rounds, len(self._draft.route_of) - 1, bool(weights))
        aim = weights or episodes.weights_at(episodes.share_at(self._turn), points)
        if weights and caps != _NO_CAPS and len(points):
            aim, around = episodes.within_caps(weights, caps, points, random)
        drops = self._counts_routes and bool(random.random() < _DROPS)
        # Only once the episodes are long, and the front has points all along.
        may_wander = weights is None and len(points) > 9 and self._turn > 40
        radius = None if weights is None else caps[1]
        self._run(episodes.long_episode(aim, points, rounds, drops, may_wander, random), radius)
        if weights is None or around is not None:
            self._run(episodes.short_episodes(self._points(), rounds, random, around), radius)
        self._turn, self.rounds = self._turn + 1, self.rounds + rounds * (2 - bool(weights))

    def enter(self, plans: Iterable[Plan]) -> None:
        for plan in plans:
            if plan.costs not in self._entered:
                self._entered.add(plan.costs)
                if (line := line_for(self._archive, *map(float, plan.costs))) >= 0:
                    stops = [stop for route in plan.routes for stop in self._archived(route)]
                    self._archive.stops[line, : len(stops) + 1] = [*stops, END]
                    self._archive.is_new[line] = False

    def new_plans(self) -> list[Plan]:
        archive, plans = self._archive, []
        lines = archive.line[: archive.size[0]]
        for rank in np.flatnonzero(archive.is_new[lines]).tolist():
            line, routes, begin = archive.stops[lines[rank]], [], 0
            stops = line.tolist()
            for end in np.flatnonzero(line[: stops.index(END)] <= 0).tolist():
                code = [len(self._day.required) - stops[end]] if self._day.fleet else []
                routes.append((*code, *stops[begin:end]))
                begin = end + 1
            first, second = map(int, archive.costs[rank].tolist())
            plans.append(Plan((first, second), tuple(sorted(routes))))
        archive.is_new[:] = False
        self._entered.update(plan.costs for plan in plans)
        return plans

    def _archived(self, route: tuple[int, ...]) -> tuple[int, ...]:
        return (*route[1:], len(self._day.required) - route[0]) if self._day.fleet else (*route, 0)

    def _points(self) -> Floats:
        return self._archive.costs[: self._archive.size[0]].copy()

    def _run(self, chosen: Records, radius: int | None) -> None:
        fleet, points = self._day.fleet, self._points()
        if len(self._draft.near):
            radii = self._radii if radius is None else (min(radius, self._radii[1]),) * 2
            episodes.limit_radius(chosen, points, radii, self._turn, self._random)
        elif fleet and fleet.is_bottleneck:
            episodes.limit_longest(chosen, points, radius, self._turn, self._random)
        run_episodes(self._day, self._draft, self._archive, chosen, self._deadline.flag)


def _typical_of(fleet: Fleet, relaxed: Graph) -> Graph:
    """The mean costs of the kinds, and the fleet's own clock: a guide to which moves to try."""
    allowed = fleet.allowed
    costs = np.where(allowed[..., None], fleet.costs, 0).sum(axis=0).transpose(2, 0, 1)
    network = relaxed.network._replace(
        travel=fleet.travel.min(axis=0),
        ready=fleet.ready,
        due=fleet.due,
        use=np.tile(fleet.amounts[:, 0], (len(fleet.due), 1)),
    )
    return Graph(network, relaxed.allowed, costs / np.maximum(allowed.sum(axis=0), 1))


def _day_of(graph: Graph, rows: Rows, reach: Ints | None, fleet: Fleet | None) -> Day:
    network = graph.network if fleet else _with_load_as_load(graph.network)
    allowed, nodes, typical = graph.allowed, len(graph.allowed), np.zeros(0)
    if fleet:
        arcs = [
            np.sort(each.min(axis=0))[:, : nodes // 8 + 2].mean()
            for each in (fleet.length, fleet.travel)
        ]
        typical = np.maximum([*fleet.amounts.mean(axis=0), *arcs], 1)
    costs = np.where(allowed, graph.costs, np.inf)
    cheapest = np.where(allowed.any(axis=1), costs.min(axis=2), 0)
    costs[:, 0, 0] = 0  # so an empty route needs no case of its own
    travel, use = network.travel.copy(), network.use.copy()
    travel[0, 0] = use[0, 0] = 0
    # Closeness leaves out what a visit costs whichever way it is left, such as a profit.
    apart = np.where(allowed, graph.costs - cheapest[:, :, None], np.nan)[:, :, 1:]
    apart = np.concatenate(
        [apart[:, :1], np.fmin(apart[:, 1:], apart[:, 1:].transpose(0, 2, 1))], 1
    )
    by_cost = [each / mean for each in apart if (mean := np.nansum(each[1:]) / nodes**2) > 0]
    by_cost = [*by_cost, *[sum(by_cost)] * (len(by_cost) == 2)] or [apart[0]]
    closeness = np.array(by_cost, np.float32)
    closeness[:, np.arange(1, nodes), np.arange(nodes - 1)] = -1
    is_demand = (network.use == network.use[0]).all()
    away = np.nan_to_num(costs[0, 0], posinf=0)
    reach = np.zeros((nodes, 0), np.int64) if reach is None else reach
    return Day(
        network=network._replace(travel=travel, use=use),
        onward=np.ascontiguousarray(costs.transpose(1, 2, 0)),
        inward=np.ascontiguousarray(costs.transpose(2, 1, 0)),
        cheapest=np.ascontiguousarray(cheapest.T),
        least_use=network.use[0].copy() if is_demand else np.full(nodes, -NEVER),
        typical_use=1.0 if fleet else max(float(network.use.mean()), 1.0),
        required=np.append(False, rows.required[: nodes - 1]),
        nearest=1 + np.argsort(closeness, kind="stable").astype(np.int32),
        urgency=np.array(
            [network.use[0], away, -away, network.ready - network.due, -network.due], float
        ),
        reach=np.ascontiguousarray(reach),
        coverers=np.argsort(reach.T, kind="stable").copy(),
        fleet=fleet,
        typical=typical,
    )


def _with_load_as_load(network: Network) -> Network:
    """Where the labels' clock is only a sum with a cap, the search may exceed it for a fine."""
    travel, limit = network.travel, int(network.due[0])
    is_a_sum = (travel == travel[0]).all() and (network.ready <= travel[0]).all()
    if network.use.any() or not is_a_sum or (network.due < limit).any():
        return network
    never = np.zeros_like(network.due)
    return network._replace(travel=0 * travel, ready=never, due=never, use=travel, capacity=limit)
