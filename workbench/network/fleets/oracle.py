"""Pricing and enumeration for a fleet: each kind has an oracle, and rows that count its routes.

A route is coded as `nodes + kind`, and then its customers.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from workbench.core.arrays import Floats, Indices, Ints, Mask, Point, Weights
from workbench.core.columns import PAD, Columns, padded
from workbench.core.cuts import NO_CUTS, Cuts
from workbench.core.deadline import Deadline
from workbench.core.decomposition import LARGEST_COST, Gap, Prices, Rows
from workbench.core.ledger import Plan
from workbench.core.oracle import CheapBound, Estimate, Oracle, PoolTooLarge
from workbench.inputs.settings import Settings
from workbench.network.arc_lp import ArcLp
from workbench.network.branching import Part, arcs_of, flow_of
from workbench.network.clusters import Separation, violated_clusters
from workbench.network.fleets.branching import Share, split_fleet
from workbench.network.fleets.compositions import by_composition
from workbench.network.fleets.fleet import Fleet
from workbench.network.fleets.limited import LimitedOracle
from workbench.network.fleets.networks import kind_graph, relaxed_graph
from workbench.network.fleets.ranges import fewest_routes, filled, fleet_ranges, least_onward
from workbench.network.local_search.search import LocalSearch
from workbench.network.oracle import NetworkOracle

_SEPARATION = Separation(most=12, least_violation=0.2, longest_path=14)
_ENOUGH, _NONE = 10, Columns.of([])
_CARRIED = 400  # routes handed on to the next limit on the longest


class _OfRelaxedFleet(ArcLp):
    def improve(self, weights: Weights, plans: Iterable[Plan]) -> Estimate:
        paths = (plan._replace(routes=tuple(route[1:] for route in plan.routes)) for plan in plans)
        return super().improve(weights, paths)


class FleetOracle(Oracle):
    """Under a bottleneck a column's second cost is 0, and `completed` supplies the plan's."""

    prices_best = has_quick_pricing = takes_cuts = True

    _parents_count_rows: Indices | None = None

    def __init__(
        self, fleet: Fleet, required: Mask, settings: Settings, deadline: Deadline
    ) -> None:
        """`required` says for each node whether a plan must visit it."""
        self._whole, self._settings, self._deadline = fleet, settings, deadline
        self._nodes, self._required = len(required), required
        self.is_bottleneck, self._relaxed = fleet.is_bottleneck, relaxed_graph(fleet)
        self.floors, self.ceilings, self.spread = fleet_ranges(fleet, self._relaxed, required)
        self._carried = padded([])
        self._set_fleet(fleet)

    def _set_fleet(self, fleet: Fleet) -> None:
        self._fleet, customers = fleet, self._nodes - 1
        rows, settings = (
            Rows(["=" if each else "<=" for each in self._required[1:]]),
            self._settings,
        )
        graphs = (kind_graph(fleet, kind) for kind in range(len(fleet.kinds)))
        parts = [
            NetworkOracle(graph, rows, settings, self._deadline)
            if limits is None
            else LimitedOracle(
                graph, limits, partial(_drives, fleet, kind), rows, settings, self._deadline
            )
            for kind, (graph, limits) in enumerate(graphs)
        ]
        counts = np.zeros((len(parts) + 1, 2), np.int64)
        counts[:-1, 1] = np.minimum(fleet.kinds["count"], customers)
        counts[-1, 1] = min(counts[:-1, 1].sum(), customers)
        counts[-1, 0] = min(fewest_routes(fleet, self._required), counts[-1, 1])
        allowed = np.array([part._allowed for part in parts])
        self._set_share(Share(allowed, self._required, counts), parts)

    def _set_share(self, share: Share, parts: list[NetworkOracle]) -> None:
        self._share, self._parts = share, parts
        (fewest, most), customers = share.counts[-1].tolist(), self._nodes - 1
        self._in_use = np.flatnonzero(share.allowed[:, 0].any(axis=1) & (share.counts[:-1, 1] > 0))
        senses, sides = ["=" if each else "<=" for each in share.required[1:]], [1] * customers
        self._count_rows = np.full((len(parts), 2), PAD, np.int32)
        for kind, (least, count) in enumerate(share.counts[:-1].tolist()):
            limits = [(">=", least)] * (least > 0) + [("<=", count)] * (0 < count < most)
            for at, (sense, side) in enumerate([("=", count)] if 0 < least == count else limits):
                self._count_rows[kind, at] = len(senses)
                senses, sides = [*senses, sense], [*sides, side]
        counted = len(senses) - customers
        limit = most if most < customers else None
        self.rows = Rows(senses, limit, fewest, tuple(sides) if counted else (), counted)
        self._own_prices: WeakKeyDictionary[Prices, list[Prices]] = WeakKeyDictionary()
        self._own_cuts, self._quick_work = (NO_CUTS, NO_CUTS), [0] * len(parts)

    @property
    def labels(self) -> int:  # type: ignore[override]
        return sum(part.labels for part in self._parts)

    @property
    def work(self) -> int:  # type: ignore[override]
        return sum(part.work for part in self._parts)

    def columns(self, routes: Indices) -> Columns:
        """The master columns of those coded routes that their kinds can drive here, or that cycle.

        A cycle can pass a limit that pricing leaves out as never binding. Such a route may have
        hidden others by its reduced cost, so dropping it would end the pricing too soon.
        """
        if not len(routes):
            return Columns.of([])
        kinds, paths = routes[:, 0] - self._nodes, routes[:, 1:]
        costs, is_feasible = self._fleet.driven(kinds, paths)
        costs[:, 1] *= not self.is_bottleneck
        counted = self._count_rows[:, : (self._count_rows != PAD).sum(axis=1).max()]
        rows = np.hstack([np.maximum(paths - 1, PAD), counted[kinds]])
        columns = Columns(costs, rows, routes)
        return columns if is_feasible.all() else columns.take(is_feasible | ~columns.elementary())

    def first_columns(self) -> Columns:
        first = self._of_each(lambda kind: self._parts[kind].first_columns())
        return Columns.join([first, self._usable(self._carried)]).distinct()

    def columns_in(self, plans: Iterable[Plan]) -> Columns:
        return self._usable(padded(list(dict.fromkeys(r for plan in plans for r in plan.routes))))

    def price(self, prices: Prices) -> Columns:
        return self._of_each(lambda kind: self._parts[kind].price(self._own(prices, kind)))

    def price_quickly(self, prices: Prices) -> Columns:
        """The kinds take turns by the work that they have had, until enough columns are found."""
        found, count = {}, 0
        for kind in sorted(self._in_use.tolist(), key=self._quick_work.__getitem__):
            part, before = self._parts[kind], self._parts[kind].work
            found[kind] = part.price_quickly(self._own(prices, kind))
            self._quick_work[kind] += part.work - before
            if (count := count + len(found[kind])) >= _ENOUGH:
                break
        return self._of_each(lambda kind: found.get(kind, _NONE))

    def enumerate(self, gaps: Sequence[Gap], cap: int | None = None, keep: bool = False) -> Columns:
        def of_kind(kind: int) -> Columns:
            own = [Gap(self._own(gap.prices, kind), gap.limit) for gap in gaps]
            return self._parts[kind].enumerate(own, cap, keep)

        return self._pool(of_kind, cap)

    def resume(self, gap: Gap, cap: int | None = None) -> Columns:
        def of_kind(kind: int) -> Columns:
            return self._parts[kind].resume(Gap(self._own(gap.prices, kind), gap.limit), cap)

        return self._pool(of_kind, cap)

    def safe_prices(self, weights: Weights) -> Prices:
        """The least that a route pays for leaving goes to the rows that ask for so many routes."""
        duals, share, in_use = np.zeros(len(self.rows)), self._share, self._in_use
        onward = least_onward(self._fleet, share.allowed, weights)[in_use]
        starts, of_count = onward[:, 0].copy(), 0.0
        if len(in_use) and share.counts[-1, 0] > share.counts[:-1, 0].sum():
            starts -= (of_count := float(starts.min()))
        for at, kind in enumerate(in_use.tolist()):
            if share.counts[kind, 0]:
                duals[self._count_rows[kind, 0]], starts[at] = starts[at], 0
        shares = (onward + starts[:, None] * filled(self._fleet)[in_use]).min(
            axis=0, initial=np.inf
        )
        shares[shares == np.inf] = 0
        duals[: self._nodes - 1] = np.where(share.required, shares, np.minimum(shares, 0))[1:]
        return Prices(weights, duals, of_count)

    def heuristic(self, seed: int) -> LocalSearch | None:
        rows = self._customer_rows()
        if not self._whole.allowed.any():
            return None
        return LocalSearch(self._relaxed, rows, self._deadline, seed, fleet=self._whole)

    def cheap_bound(self) -> CheapBound | None:
        if not self._required[1:].all():
            return None
        return _OfRelaxedFleet(self._relaxed, self._customer_rows(), self._deadline)

    def _customer_rows(self) -> Rows:
        return Rows(self.rows.senses[: self._nodes - 1], self.rows.max_columns)

    def cluster_cuts(self, columns: Columns, amounts: Floats) -> Cuts:
        if self._settings.cuts == "never" or not self._share.required[1:].all():
            return NO_CUTS
        flow, graph = flow_of(columns.routes[:, 1:], amounts, self._nodes), self._relaxed
        found = violated_clusters(graph.network, graph.allowed, flow, _SEPARATION)
        return Cuts({}, len(self.rows), found)

    def branches(self, columns: Columns, amounts: Floats) -> list[Share]:
        if not len(columns):
            return []
        kinds, paths = columns.routes[:, 0].astype(np.int64) - self._nodes, columns.routes[:, 1:]
        costs = self._relaxed.costs[0].astype(float)
        return split_fleet(self._share, kinds, paths, amounts, costs)

    def first_branches(
        self, is_open: Callable[[Point], bool], plans: Sequence[Plan]
    ) -> list[tuple[Point, Share]]:
        if self._parents_count_rows is not None or not plans or not self._required[1:].all():
            return []
        routes = max(len(plan.routes) for plan in plans)
        return by_composition(self._fleet, self._share, self.floors, is_open, routes)

    def restricted(self, part: Share, columns: Columns) -> Oracle:
        child, none = copy(self), Columns.of([])
        pairs = zip(self._parts, part.allowed, strict=True)
        child._set_share(part, [each.restricted(Part(own), none) for each, own in pairs])  # type: ignore[misc]
        child._carried, child._parents_count_rows = columns.routes, self._count_rows
        return child

    def memory(self, key: Hashable) -> list[Any]:
        return [part.memory(key) for part in self._parts]

    def recall(self, key: Hashable, memory: list[Any], bounds: Sequence[Prices]) -> None:
        for kind, (part, own) in enumerate(zip(self._parts, memory, strict=True)):
            part.recall(key, own, [self._own(prices, kind) for prices in bounds])

    def inherited(self, prices: Prices) -> Prices:
        duals, rows = np.zeros(len(self.rows)), self.rows
        duals[rows._items] = prices.duals[: self._nodes - 1]
        paid = np.append(prices.duals, 0)[self._parents_count_rows].sum(axis=1)
        for dual, own in zip(paid, self._count_rows, strict=True):
            may_be = rows.required if dual > 0 else rows.exclusive
            duals[[row for row in own if row != PAD and may_be[row]]] = dual
        return replace(prices, duals=duals, _cuts=replace(prices._cuts, rows=len(rows)))

    def within(self, caps: Point, columns: Columns) -> Oracle:
        oracle = copy(self)
        oracle._set_fleet(self._whole.within(caps[1]))
        oracle.scope = LARGEST_COST, caps[1]
        oracle._carried = columns.take(columns.elementary()).routes[-_CARRIED:].copy()
        return oracle

    def least_scope(self, columns: Columns, amounts: Floats) -> int:
        return min(self._longest(columns.routes), self.scope[1])

    def completed(self, plan: Plan) -> Plan:
        if not self.is_bottleneck:
            return plan
        return plan._replace(costs=(plan.costs[0], self._longest(padded(plan.routes))))

    def limit_work(self, more: int | None) -> None:
        for part in self._parts:
            part.limit_work(more)

    def aim(self, weights: Weights | None, key: Hashable = None) -> None:
        for part in self._parts:
            part.aim(weights, key)

    def tighten(self, columns: Columns) -> None:
        """Every kind learns of every cycle, which would else come back in the next."""
        paths = replace(columns, routes=np.ascontiguousarray(columns.routes[:, 1:]))
        for part in self._parts:
            part.tighten(paths)

    def admits(self, columns: Columns) -> Mask:
        paths = replace(columns, routes=np.ascontiguousarray(columns.routes[:, 1:]))
        by_kind = np.array([part.admits(paths) for part in self._parts])
        kinds = columns.routes[:, :1].ravel() - self._nodes
        return np.asarray(by_kind[kinds, np.arange(len(columns))])

    def _usable(self, routes: Indices) -> Columns:
        if not len(routes):
            return Columns.of([])
        kinds, (tails, heads) = routes[:, 0] - self._nodes, arcs_of(routes[:, 1:])
        is_allowed = self._share.allowed[kinds[:, None], tails, heads] | (tails == heads)
        return self.columns(routes[is_allowed.all(axis=1) & np.isin(kinds, self._in_use)])

    def _of_each(self, find: Callable[[int], Columns]) -> Columns:
        """The columns that each kind's oracle finds, as columns of the whole."""
        found = [(kind, find(kind).routes) for kind in self._in_use.tolist()]
        width = 1 + max((paths.shape[1] for _, paths in found), default=0)
        routes, line = np.full((sum(len(paths) for _, paths in found), width), PAD, np.int32), 0
        for kind, paths in found:
            block, line = routes[line : line + len(paths)], line + len(paths)
            block[:, 0], block[:, 1 : 1 + paths.shape[1]] = self._nodes + kind, paths
        return self.columns(routes)

    def _pool(self, find: Callable[[int], Columns], cap: int | None) -> Columns:
        pool = self._of_each(find)
        if cap is not None and len(pool) > cap:
            raise PoolTooLarge
        return pool

    def _own(self, prices: Prices, kind: int) -> Prices:
        """The prices without the count rows. The same prices always give the same object."""
        if (own := self._own_prices.get(prices)) is None:
            customers, (known, cuts) = self._nodes - 1, self._own_cuts
            if known is not prices._cuts:
                cuts = replace(prices._cuts, rows=customers)
                self._own_cuts = prices._cuts, cuts
            paid: Ints = (
                np.append(prices.duals, 0)[self._count_rows].sum(axis=1) + prices.count_dual
            )
            own = self._own_prices[prices] = [
                replace(prices, duals=prices.duals[:customers], count_dual=dual, _cuts=cuts)
                for dual in paid.tolist()
            ]
        return own[kind]

    def _longest(self, routes: Indices) -> int:
        if not len(routes):
            return 0
        return int(self._whole.driven(routes[:, 0] - self._nodes, routes[:, 1:])[0][:, 1].max())


def _drives(fleet: Fleet, kind: int, paths: Indices) -> Mask:
    return fleet.driven(np.full(len(paths), kind), paths)[1]
