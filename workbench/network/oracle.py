"""Pricing and enumeration for any problem whose columns are routes in a network."""

from collections.abc import Hashable, Iterable, Sequence
from copy import copy
from weakref import WeakKeyDictionary

import numpy as np

from workbench.core.arrays import Bits, Floats, Indices, Ints, Mask, Weights
from workbench.core.columns import PAD, Columns, padded
from workbench.core.cuts import NO_CUTS, Cuts
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Gap, Prices, Rows, reduced_costs
from workbench.core.jit import pack
from workbench.core.ledger import Plan, weighted
from workbench.core.oracle import Oracle
from workbench.inputs.settings import Settings
from workbench.labeling.completion import Completion, Tails, arrange, no_completion
from workbench.labeling.elementary_labeling import Target
from workbench.labeling.enumerator import WORK_PER_LABEL, Enumerator
from workbench.labeling.halves import Halves
from workbench.labeling.labeler import EXACT, Effort, Labeler, pass_over
from workbench.labeling.network import NEVER, Network, tightened
from workbench.labeling.paths import mark_ng_routes, sum_arcs
from workbench.labeling.workspace import Pass
from workbench.network.arc_lp import ArcLp
from workbench.network.branch_and_cut.tree import BranchAndCut
from workbench.network.branching import Part, arcs_of, flow_of, split
from workbench.network.clusters import Separation, violated_clusters
from workbench.network.cuts import cut_prices, cuts_by_node, entry_rewards
from workbench.network.graph import Graph, cost_ranges, short_routes
from workbench.network.local_search.search import LocalSearch
from workbench.network.memories import Memories

_KEPT_TABLES = 64
_SEPARATION = Separation(most=12, least_violation=0.2, longest_path=14)
_LABELS_WORTH_HALVING, _WORK_WORTH_HALVING = 5000, 10**7
_SLACK_BELOW = 0.9  # of the capacity. While the LP's routes stay below, exact passes ignore loads
# A table serves twice its gap, but within these margins, in typical differences between two arcs.
_MARGINS = np.array([0.2, 0.5])
_Relaxation = tuple[Bits, bool]  # the memories, and whether loads count


class NetworkOracle(Oracle):
    """Prices ng-routes and enumerates elementary ones."""

    prices_best = has_quick_pricing = takes_cuts = True
    #: The heuristic passes, in the order they are tried, and whether each goes backward.
    quick_passes: Sequence[tuple[Effort, bool]] = (((4, 10), False), ((16, 12), True))

    def __init__(self, graph: Graph, rows: Rows, settings: Settings, deadline: Deadline) -> None:
        self._deadline, self._nodes = deadline, len(graph.allowed)
        self._set_graph(graph.network, graph.allowed, rows)
        self._costs = np.ascontiguousarray(graph.costs * self._allowed)
        self._labeling = settings.labeling if self._network.due[0] > 1 else "one-way"
        self._halves, self._is_heavy = Halves(), self._labeling == "two-way"
        self._cuts_clusters = (
            settings.cuts != "never" and rows.required.all() and rows.exclusive.all()
        )
        self._carried = Columns.of([]).routes
        self.floors, self.ceilings, self.spread = cost_ranges(self._allowed, self._costs, rows)
        self._memories = Memories(self._allowed, self._costs, self.spread, settings.ng_size)
        self._neighbours = self._memories.shared()
        # The relaxation under which prices were found to be a bound. Another may cost far more.
        self._proved_under: WeakKeyDictionary[Prices, _Relaxation] = WeakKeyDictionary()
        self._counts_load, self._slack_below = True, _SLACK_BELOW

    def _set_graph(self, network: Network, allowed: Mask, rows: Rows) -> None:
        self.rows, (self._network, self._allowed) = rows, tightened(network, allowed)
        self._forward = Labeler(self._network, self._deadline)
        self._backward = Labeler(self._network.reversed().uncovered(), self._deadline)
        self._tables: dict[Prices, tuple[Tails, float]] = {}  # and the widest gap that each serves
        self._last: Enumerator | None = None
        self._enumerated, self._table_work, self._can_resume = 0, 0, False

    @property
    def labels(self) -> int:  # type: ignore[override]
        return self._forward.labels_settled + self._backward.labels_settled + self._enumerated

    @property
    def work(self) -> int:  # type: ignore[override]
        # A table is made once. Charged to its first step, it would call for a bound, and a table.
        pricing = self._forward.work + self._backward.work - self._table_work
        return pricing + WORK_PER_LABEL * self._enumerated

    def first_columns(self) -> Columns:
        first = self.columns(short_routes(self._network, self._allowed, self._closeness()))
        if not len(self._carried):
            return first
        return Columns.join([first, self.columns(self._carried)]).distinct()

    def heuristic(self, seed: int) -> LocalSearch:
        return LocalSearch(self._graph(), self.rows, self._deadline, seed)

    def cheap_bound(self) -> ArcLp | None:
        is_partition = self.rows.required.all() and self.rows.exclusive.all()
        return ArcLp(self._graph(), self.rows, self._deadline) if is_partition else None

    def direct_search(self, measures: Floats) -> BranchAndCut | None:
        is_partition = self.rows.required.all() and self.rows.exclusive.all()
        return BranchAndCut(self._graph(), self.rows, measures) if is_partition else None

    def columns_in(self, plans: Iterable[Plan]) -> Columns:
        routes = padded(list(dict.fromkeys(route for plan in plans for route in plan.routes)))
        return self.columns(self._allowed_of(routes)) if len(routes) else Columns.of([])

    def _allowed_of(self, routes: Indices) -> Indices:
        tails, heads = arcs_of(routes)
        return routes[(self._allowed[tails, heads] | (tails == heads)).all(axis=1)]

    def _graph(self) -> Graph:
        return Graph(self._network, self._allowed, self._costs)

    def cluster_cuts(self, columns: Columns, amounts: Floats) -> Cuts:
        if not self._cuts_clusters:
            return NO_CUTS
        flow = flow_of(columns.routes, amounts, self._nodes)
        found = violated_clusters(self._network, self._allowed, flow, _SEPARATION)
        return Cuts({}, len(self.rows), found)

    def branches(self, columns: Columns, amounts: Floats) -> list[Part]:
        # Leaving a needless visit out relies on every shortcut being allowed.
        on_arcs = not self._network.needless.any()
        return split(columns.routes, amounts, self._allowed, self._closeness(), on_arcs)

    def restricted(self, part: Part, columns: Columns) -> Oracle:
        senses, needless = list(self.rows.senses), self._network.needless.copy()
        if part.visit:
            senses[part.visit - 1], needless[:, part.visit] = "=", False
        fewest = max(part.fewest, self.rows._min_columns)
        child, rows = copy(self), Rows(senses, min(part.most, self.rows.most_columns), fewest)
        child._set_graph(self._network._replace(needless=needless), part.allowed, rows)
        child._carried = child._allowed_of(columns.routes)
        return child

    def memory(self, key: Hashable) -> _Relaxation | None:
        own = self._memories.own.get(key)
        return None if own is None else (own, self._counts_load)

    def recall(self, key: Hashable, memory: _Relaxation | None, bounds: Sequence[Prices]) -> None:
        if memory is not None:
            self._memories.own[key] = memory[0] | self._memories.own.get(key, memory[0])
            self._proved_under.update(dict.fromkeys(bounds, memory))

    def safe_prices(self, weights: Weights) -> Prices:
        """Each node is priced at its cheapest way in."""
        duals = np.zeros(len(self.rows))
        way_in = self._arc_costs(Prices(weights, duals)).min(axis=0)
        duals[: self._nodes - 1] = np.where(way_in < np.inf, way_in, 0)[1:]
        duals = np.where(self.rows.required, duals, np.minimum(duals, 0))
        return Prices(weights, duals, min(float(way_in[0]), 0.0))

    def price_quickly(self, prices: Prices) -> Columns:
        for effort, backward in self.quick_passes:
            labeler = self._backward if backward else self._forward
            labeler.run(self._pass(prices, effort, backward))
            if len(routes := labeler.routes(-prices.tolerance)):
                return self.columns(_reversed(routes) if backward else routes)
        return Columns.of([])

    def price(self, prices: Prices) -> Columns:
        while True:
            work = self.work
            if (columns := self._price_exactly(prices)) is not None:
                self._memories.note_pass(self._neighbours, self.work - work)
                return columns

    def _price_exactly(self, prices: Prices) -> Columns | None:
        """None if the pass must start again, under the relaxation that it has changed."""
        self._proved_under[prices] = self._neighbours.copy(), self._counts_load
        ahead, back = self._passes_within(prices, -prices.tolerance)
        if is_whole := self._labeling == "one-way" or not self._is_heavy:
            patience = NEVER if self._labeling == "one-way" else _WORK_WORTH_HALVING
            is_done = self._backward.run(back, None, patience)
            self._is_heavy = not is_done or len(self._backward.settled) > _LABELS_WORTH_HALVING
        else:
            patience = self._memories.patience(self._neighbours)
            if not (
                is_done := self._halves.run(self._forward, ahead, self._backward, back, patience)
            ):
                self._memories.shrink(self._neighbours, prices.weights)
        if not is_done:
            return None
        columns = self.columns(_reversed(self._backward.routes(-prices.tolerance)))
        if is_whole and not len(columns):  # it has left the bounds that enumeration will need
            self._remember(prices, np.inf)
        fits = self._loads(columns) <= self._network.capacity
        if fits.all() or fits[reduced_costs(columns, prices).argmin()]:
            return columns.take(fits)
        self._counts_load, self._slack_below = True, 0.9 * self._slack_below
        return None

    def _passes_within(self, prices: Prices, limit: float) -> list[Pass]:
        """Forward and backward, for the routes up to this reduced cost."""
        memory, counts_load = self._proved_under.get(prices, (self._neighbours, True))
        exact = [self._pass(prices, backward=each) for each in (False, True)]
        return [
            each._replace(neighbours=memory, counts_load=counts_load, threshold=float(limit))
            for each in exact
        ]

    def _loads(self, columns: Columns) -> Ints:
        tails, heads = arcs_of(columns.routes)
        return np.asarray((self._network.use[tails, heads] * (tails != heads)).sum(axis=1))

    def limit_work(self, more: int | None) -> None:
        for labeler in (self._forward, self._backward):
            labeler.work_limit = NEVER if more is None else labeler.work + more

    def aim(self, weights: Weights | None, key: Hashable = None) -> None:
        memories = self._memories
        self._neighbours = memories.shared() if weights is None else memories.of(weights, key)

    def tighten(self, columns: Columns) -> None:
        self._memories.bar_cycles(columns.routes, self._neighbours)
        heaviest = self._loads(columns).max(initial=0)
        self._counts_load = bool(heaviest >= self._slack_below * self._network.capacity)

    def admits(self, columns: Columns) -> Mask:
        is_ng = np.empty(len(columns), bool)
        mark_ng_routes(columns.routes, self._neighbours, is_ng)
        return is_ng

    def enumerate(self, gaps: Sequence[Gap], cap: int | None = None, keep: bool = False) -> Columns:
        self._can_resume = keep
        partners, penalties = cuts_by_node([gap.prices for gap in gaps], self._nodes)
        target = Target(
            arc_costs=self._costs,
            successors=pack(self._allowed),
            arc_reduced=np.array([self._arc_costs(gap.prices) for gap in gaps]),
            rewards=np.array([self._rewards(gap.prices) for gap in gaps]),
            partners=partners,
            penalties=penalties,
            limits=np.array([gap.limit for gap in gaps], float),
            covering_tails=no_completion(0) if keep else self._covering_tails(gaps[0]),
            turn=NEVER,
            cap=2**50 if cap is None else cap,
        )
        bounds = self._completion([gap._replace(limit=np.inf) for gap in gaps] if keep else gaps)
        if self._labeling == "two-way" and not keep and not penalties.size:
            return self._enumerate_both_ways(gaps, target, bounds)
        enumerator = Enumerator(self._network, target, bounds, self._deadline, self._last)
        self._last = enumerator
        return self.columns(self._extend(enumerator).routes())

    def resume(self, gap: Gap, cap: int | None = None) -> Columns:
        assert self._last is not None and self._can_resume, "resume follows enumerate(keep=True)"
        limits = np.array([gap.limit], float)
        self._last.target = self._last.target._replace(
            limits=limits, cap=2**50 if cap is None else cap
        )
        return self.columns(self._extend(self._last).routes())

    def columns(self, routes: Indices) -> Columns:
        """The master columns of these routes."""
        costs = np.zeros((len(routes), 2), np.int64)
        sum_arcs(routes, self._costs, costs)
        return Columns(costs, np.maximum(routes - 1, PAD), routes)

    def _enumerate_both_ways(
        self, gaps: Sequence[Gap], target: Target, bounds: Completion
    ) -> Columns:
        horizon = int(self._network.due[0])
        heads = []
        for gap in gaps:
            self._forward.run(self._pass(gap.prices))
            heads.append(self._forward.tails())
        mirrored = target._replace(
            arc_costs=target.arc_costs.transpose(0, 2, 1).copy(),
            successors=pack(self._allowed.T),
            arc_reduced=target.arc_reduced.transpose(0, 2, 1).copy(),
            turn=horizon - horizon // 2 - 1,
        )
        backward = Enumerator(
            self._backward.network, mirrored, self._arrange(heads), self._deadline
        )
        forward = Enumerator(
            self._network, target._replace(turn=horizon // 2), bounds, self._deadline
        )
        self._extend(forward).join(self._extend(backward))
        return self.columns(forward.routes())

    def _extend(self, enumerator: Enumerator) -> Enumerator:
        before = len(enumerator)
        try:
            enumerator.extend()
        finally:
            self._enumerated += len(enumerator) - before
        return enumerator

    def _completion(self, gaps: Sequence[Gap]) -> Completion:
        return self._arrange([self._tails(*gap) for gap in gaps])

    def _covering_tails(self, gap: Gap) -> Completion:
        return no_completion(0)

    def _tails(self, prices: Prices, limit: float) -> Tails:
        """The completion table for one gap. Those of smaller memories stay valid."""
        tails, reach = self._tables.get(prices, (None, -np.inf))
        if tails is None or reach < limit:
            least, most = _MARGINS * weighted(prices.weights, self.spread or (0, 0))
            work, reach = self.work, limit + min(max(limit, least), most)
            ahead, back = self._passes_within(prices, reach)
            if is_whole := self._labeling == "one-way" or not self._is_heavy or reach == np.inf:
                self._backward.run(back)
            else:
                copy(self._halves).run(self._forward, ahead, self._backward, back, NEVER)
            self._table_work += self.work - work
            return self._remember(prices, np.inf if is_whole else reach)
        return tails

    def _remember(self, prices: Prices, reach: float) -> Tails:
        self._tables[prices] = (tails := self._backward.tails()), reach
        for old in list(self._tables)[:-_KEPT_TABLES]:
            self._tables.pop(old, None)
        return tails

    def _arrange(self, tables: Sequence[Tails], pivots: Sequence[int] = ()) -> Completion:
        return arrange(tables, self._nodes, int(self._network.due[0]), pivots)

    def _arc_costs(self, prices: Prices) -> Floats:
        """Reduced costs on arcs: each pays the dual of the node that it enters."""
        duals = np.append(prices.count_dual, prices.duals[: self._nodes - 1])
        costs = (
            float(prices.weights[0]) * self._costs[0] + float(prices.weights[1]) * self._costs[1]
        )
        return np.where(self._allowed, costs - duals - entry_rewards(prices), np.inf)

    def _rewards(self, prices: Prices) -> Floats:
        return np.array(prices.duals[self._nodes - 1 :], float)

    def _pass(self, prices: Prices, effort: Effort = EXACT, backward: bool = False) -> Pass:
        arc_cost, threshold = self._arc_costs(prices), -float(prices.tolerance)
        arc_cost = arc_cost.T if backward else arc_cost
        return pass_over(
            arc_cost,
            self._rewards(prices),
            self._neighbours,
            threshold,
            effort,
            cut_prices(prices, self._nodes),
        )

    def _closeness(self) -> Floats:
        return self._costs[0].astype(float)


def _reversed(routes: Indices) -> Indices:
    source = (routes != PAD).sum(axis=1)[:, None] - 1 - np.arange(routes.shape[1])
    return np.take_along_axis(routes, source, axis=1)  # negative positions land on the padding
