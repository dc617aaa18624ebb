"""Covering tours at one radius, as a network to label (Glize 2019, chapter 6)."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from workbench.core.arrays import Floats, Indices, Mask, Point
from workbench.core.columns import PAD, Columns
from workbench.core.deadline import Deadline
from workbench.core.decomposition import LARGEST_COST, Gap, Prices, Rows
from workbench.core.errors import Stopped
from workbench.core.jit import pack
from workbench.core.ledger import Plan
from workbench.core.oracle import Oracle
from workbench.inputs.settings import Settings
from workbench.labeling.completion import Completion, Tails
from workbench.labeling.labeler import EXACT, Labeler, pass_over
from workbench.labeling.network import network_of, stops_as_clock
from workbench.labeling.paths import list_covered
from workbench.network.graph import Graph
from workbench.network.local_search.search import LocalSearch
from workbench.network.oracle import NetworkOracle
from workbench.problems.covering.data import CoveringData

_PIVOTS = 3  # customers that bound g treats exactly
_LABELS_WORTH_EXACT_TAILS = 1000  # in the last pricing
_CARRIED = 400  # routes handed on to the next radius


class CoveringOracle(NetworkOracle):
    """Rows are the facilities, then the customers that matter at this radius.

    The radius is no sum over routes, so a column's second cost is 0, and `completed` supplies it.
    """

    quick_passes = (((2, 8), False), ((4, EXACT[1]), False))
    stabilisation = "slacks"
    is_bottleneck = True
    _last_heads: tuple[Prices, Completion] | None = None
    _last_completion: tuple[list[Prices], Completion] | None = None

    def __init__(
        self,
        problem: CoveringData,
        settings: Settings,
        deadline: Deadline,
        radius: int,
        needless: Mask | None = None,
    ) -> None:
        self._problem, self._settings = problem, settings
        self._covers = _essential(problem._reaches <= radius)
        nodes, allowed = len(problem.ids), np.isfinite(problem.distance)
        limit = None if problem.max_length is None else (problem._lengths, int(problem._longest))
        network = network_of(
            nodes, stops_as_clock(nodes, min(problem.max_stops or nodes, nodes - 1)), limit
        )
        needless = _needless(problem, deadline) if needless is None else needless
        network = network._replace(cover=pack(self._covers), needless=needless)
        senses = ["<=" if optional else "=" for optional in problem._is_optional[1:]]
        rows = Rows(senses + [">="] * self._covers.shape[1])
        graph = Graph(network, allowed, np.array([problem._lengths, 0 * problem._lengths]))
        # A tail cannot know what its head has covered, so halves cannot be joined.
        super().__init__(graph, rows, replace(settings, labeling="one-way"), deadline)
        reaches = problem._reaches
        self.scope = LARGEST_COST, radius
        self.floors = self.floors[0], min(int(reaches.min(axis=0).max()), LARGEST_COST)
        self.ceilings = self.ceilings[0], int(reaches[reaches <= LARGEST_COST].max(initial=0))

    @property
    def labels(self) -> int:  # type: ignore[override]
        """Without the backward ones, which only make the completion bounds."""
        return super().labels - self._backward.labels_settled

    def within(self, caps: Point, columns: Columns) -> Oracle:
        needless = self._network.needless
        oracle = CoveringOracle(self._problem, self._settings, self._deadline, caps[1], needless)
        oracle._carried = columns.take(columns.elementary()).routes[-_CARRIED:].copy()
        oracle._enumerated = self.labels
        return oracle

    def least_scope(self, columns: Columns, amounts: Floats) -> int:
        nearest = self._problem._reaches[np.maximum(columns.routes, 0)].min(axis=1)
        order = np.argsort(nearest, axis=0, kind="stable")
        enough = (amounts[order].cumsum(axis=0) >= 1 - 1e-6).argmax(axis=0)
        return int(np.sort(nearest, axis=0)[enough, np.arange(len(enough))].max())

    def completed(self, plan: Plan) -> Plan:
        visited = [node for route in plan.routes for node in route]
        return plan._replace(
            costs=(plan.costs[0], int(self._problem._reaches[visited].min(axis=0).max()))
        )

    def heuristic(self, seed: int) -> LocalSearch:
        return LocalSearch(self._graph(), self.rows, self._deadline, seed, self._problem._reaches)

    def _price_exactly(self, prices: Prices) -> Columns:
        """Skipping needless visits can hide a route that only limited memory makes negative.

        The bound still holds for the same cuts with full memory, which is how enumeration counts.
        """
        self._forward.run(self._pass(prices), self._completion([Gap(prices, np.inf)]))
        return self.columns(self._forward.routes(-prices.tolerance))

    def columns(self, routes: Indices) -> Columns:
        stops = super().columns(routes)
        covered = np.full((len(routes), self._covers.shape[1]), PAD, np.int32)
        widest = list_covered(routes, self._network.cover, self._nodes - 1, covered)
        return Columns(stops.costs, np.hstack([stops.rows, covered[:, :widest]]), routes)

    def _completion(self, gaps: Sequence[Gap]) -> Completion:
        prices = [gap.prices for gap in gaps]
        if self._last_completion is None or self._last_completion[0] != prices:
            self._last_completion = prices, self._relaxed_tables(prices, self._backward)
        return self._last_completion[1]

    def _covering_tails(self, gap: Gap) -> Completion:
        """Backward labels that track their cover: a far tighter bound than f or g, and dearer."""
        if len(self._forward.settled) < _LABELS_WORTH_EXACT_TAILS:
            return super()._covering_tails(gap)
        if self._last_heads is None or self._last_heads[0] is not gap.prices:
            heads = Labeler(self._network.uncovered(), self._deadline)
            self._last_heads = gap.prices, self._relaxed_tables([gap.prices], heads)
        mirror = self._network.reversed()._replace(needless=np.zeros_like(self._allowed))
        labeler, goal = Labeler(mirror, self._deadline), self._pass(gap.prices, backward=True)
        labeler.run(goal._replace(threshold=float(gap.limit)), self._last_heads[1])
        self._backward.work += labeler.work
        return self._arrange([labeler.tails()])

    def _relaxed_tables(self, prices: list[Prices], labeler: Labeler) -> Completion:
        """Bound f, or g: f once for each subset of the dearest customers, left out."""
        dearest = np.argsort(-self._rewards(prices[0]), kind="stable")[:_PIVOTS]
        pivots = dearest.tolist() if self._settings.completion == "g" else []
        subsets = [
            [p for bit, p in enumerate(pivots) if k >> bit & 1] for k in range(2 ** len(pivots))
        ]
        tables = [self._tails_without(each, out, labeler) for each in prices for out in subsets]
        return self._arrange(tables, pivots)

    def _tails_without(self, prices: Prices, left_out: list[int], labeler: Labeler) -> Tails:
        """A step earns what the node it leaves covers and the next does not: never too little."""
        rewards, arc_cost = self._rewards(prices), self._arc_costs(prices)
        rewards[left_out] = 0
        earned = (self._covers * rewards) @ ~self._covers.T
        arc_cost = arc_cost.T if labeler is self._backward else arc_cost
        labeler.run(pass_over(arc_cost - earned, rewards, self._neighbours, 0.0))
        return labeler.tails()


def _essential(covers: Mask) -> Mask:
    """The customers, but for those who are covered whenever another is."""
    distinct = np.unique(covers, axis=1)
    implies = distinct.T.astype(np.float32) @ ~distinct == 0  # [a, b]: what covers a covers b
    return np.ascontiguousarray(distinct[:, implies.sum(axis=0) == 1])


def _needless(problem: CoveringData, deadline: Deadline) -> Mask:
    """The arcs (i, j) to an optional j after which going straight from i would never be longer.

    This takes cubic time, and any part of the answer is valid, so it ends with the deadline.
    """
    length = np.where(np.isfinite(problem.distance), problem._lengths, np.inf)
    np.fill_diagonal(length, 0)
    no_shortcut = np.zeros(length.shape, bool)
    with suppress(Stopped):
        for node, line in enumerate(length):
            deadline.check()
            no_shortcut[node] = (line[:, None] + length >= line).all(axis=1)
    return np.asarray(no_shortcut & problem._is_optional)


def why_infeasible(problem: CoveringData) -> str:
    oracle = CoveringOracle(problem, Settings(), Deadline(), LARGEST_COST)
    for node in problem.mandatory:
        if not len(oracle.price(Prices((0, 0), np.eye(len(oracle.rows))[node - 1]))):
            return (
                f"no route within the limits can visit the mandatory facility {problem.ids[node]!r}"
            )
    visitable = np.isin(np.arange(len(problem.ids)), oracle.first_columns().routes)
    for node in np.flatnonzero(problem._is_optional & ~visitable).tolist():
        visitable[node] = len(oracle.price(Prices((0, 0), np.eye(len(oracle.rows))[node - 1]))) > 0
    for customer in np.flatnonzero(
        problem._reaches[visitable].min(axis=0, initial=LARGEST_COST + 1) > LARGEST_COST
    ):
        return f"no route within the limits can cover customer {problem.customer_ids[customer]!r}"
    return "no routes within the limits visit every mandatory facility and cover every customer"
