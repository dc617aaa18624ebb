"""Branch-and-price-and-cut: a greedy plan and a dive, then the tree."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from workbench.colgen.bound import Goal
from workbench.colgen.generation import Generator, LinearOptimum
from workbench.colgen.record import Record
from workbench.colgen.steering import Steering
from workbench.colgen.tree import WHOLE, Node, Part, Tree, bound_root, dive, whole_columns
from workbench.core.arrays import Floats
from workbench.core.columns import Columns
from workbench.core.decomposition import Prices
from workbench.core.ledger import Plan
from workbench.problems.base import Watch
from workbench.related.rings.branching import Decisions
from workbench.related.rings.cuts import Cut, capacity_cuts, clique_cuts
from workbench.related.rings.greedy import greedy_rings
from workbench.related.rings.network import Network
from workbench.related.rings.options import RingOptions
from workbench.related.rings.oracle import Pricers, RingOracle

_ROOT_ROUNDS, _BRANCH_ROUNDS = 30, 5  # of cuts


def search(network: Network, record: Record, goal: Goal, options: RingOptions) -> None:
    pricers = Pricers(network, options, record.deadline)
    columns = _dive(pricers, record, goal) if options.annealing else Columns.of([])
    root = RingNode(pricers, goal, Decisions(), [], columns, _ROOT_ROUNDS)
    least = bound_root(record, goal, root)
    if not options.root_only:
        Tree(record, goal).search(root, least)
    elif not record.is_settled(goal):
        record.deadline.expire("stopped after the root, as asked")


def is_feasible(network: Network, record: Record) -> bool:
    if len(greedy_rings(network, record.deadline)):
        return True
    pricers, anything = Pricers(network, RingOptions(), record.deadline), Goal((0, 0))
    root = RingNode(pricers, anything, Decisions(), [], Columns.of([]), _ROOT_ROUNDS)
    Tree(record, anything).search(root)
    return bool(record.ledger.plans)


def relaxation(
    network: Network, record: Record, goal: Goal, options: RingOptions, watch: Watch
) -> LinearOptimum:
    """The LP without cuts."""
    oracle = RingOracle(Pricers(network, options, record.deadline), Decisions(), [], Columns.of([]))
    return Generator(oracle, options.solver, record.deadline, observe=watch(oracle)).solve(goal)


def _dive(pricers: Pricers, record: Record, goal: Goal) -> Columns:
    """Look for a plan with no MIP. Return columns with which to start the root."""
    if len(rings := greedy_rings(pricers.network, record.deadline)):
        record.offer(Plan.of(rings), "greedy")
    node = RingNode(pricers, goal, Decisions(), [], rings, rounds=0, proves=False)
    bound_root(record, goal, node)
    dive(record, goal, node)
    return node.columns


class RingNode(Node):
    """The MIP is slow, so it runs only once annealing finds no ring and separation no cut.

    A node that never `proves` serves a dive.
    """

    def __init__(
        self,
        pricers: Pricers,
        goal: Goal,
        decisions: Decisions,
        cuts: Sequence[Cut],
        columns: Columns,
        rounds: int,
        proves: bool = True,
    ) -> None:
        self._pricers, self._goal, self._decisions = pricers, goal, decisions
        self._rounds, self._proves = rounds, proves
        self._build(cuts, columns)

    @property
    def columns(self) -> Columns:
        return self._generator.master.columns

    def relax(self, enough: int) -> float:
        if self._pricers.options.annealing:
            self._oracle.proves = False
            answer = self._generator.approximate(self._goal, Steering())
            self._is_promising = answer.shortfall < WHOLE and answer.value <= enough
            self._take(self.columns, answer.amounts, answer.prices)
            if not self._proves or (self._is_promising and self._violated):
                return -math.inf
        self._oracle.proves = True
        optimum = self._generator.solve(self._goal)
        self._take(optimum.columns, optimum.amounts, optimum.bound.prices)
        if not optimum.feasible:
            return math.inf
        if (plans := self.plans()) and not self._parts():  # the node holds no other solution
            return self._goal.value(plans[0].costs) - 1
        return optimum.bound.least(self._goal)

    def plans(self) -> list[Plan]:
        chosen, network = whole_columns(self._used, self._amounts), self._pricers.network
        if chosen is None:
            return []
        serves, uses = network.incidence(chosen)
        is_plan = np.all(serves.sum(axis=0) == 1) and np.all(uses.sum(axis=0) <= network.fibres)
        return [Plan.of(chosen)] if is_plan else []

    def cut(self) -> bool:
        if not self._violated:
            return False
        self._rounds -= 1
        self._build([*self._oracle.cuts, *self._violated], self.columns)
        return True

    def children(self) -> Sequence[Part]:
        rounds = _BRANCH_ROUNDS if self._proves else 0
        start = self._binding, self.columns, rounds, self._proves
        node = partial(RingNode, self._pricers, self._goal)
        return [partial(node, part, *start) for part in self._parts()]

    def rounded(self) -> Node | None:
        return super().rounded() if self._is_promising and not self.plans() else None

    def _parts(self) -> list[Decisions]:
        rings = self._pricers.network.incidence(self._used)
        if self.plans():
            return self._decisions.without(*(table[self._amounts > 0.5] for table in rings))
        return self._decisions.split(*rings, self._amounts)

    def _build(self, cuts: Sequence[Cut], columns: Columns) -> None:
        pricers = self._pricers
        self._oracle = RingOracle(pricers, self._decisions, cuts, columns)
        self._oracle.proves = self._proves
        self._generator = Generator(self._oracle, pricers.options.solver, pricers.deadline)

    def _take(self, columns: Columns, amounts: Floats, prices: Prices) -> None:
        """Keep an LP's solution, the cuts that bind it, and those that it violates."""
        network, options, cuts = self._pricers.network, self._pricers.options, self._oracle.cuts
        is_used = amounts > WHOLE / 10
        self._used, self._amounts = columns.take(is_used), amounts[is_used]
        self.size = len(self.columns)
        duals = prices.duals[network.customers + network.edges :]
        self._binding = [cut for cut, dual in zip(cuts, duals, strict=True) if dual]
        self._violated: list[Cut] = []
        solution = network, network.incidence(self._used)[0], self._amounts
        if self._rounds and options.capacity_cuts:
            self._violated += capacity_cuts(*solution)
        if self._rounds and options.clique_cuts:
            self._violated += clique_cuts(*solution)
