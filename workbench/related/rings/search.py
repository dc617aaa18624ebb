"""Branch-and-price-and-cut: a greedy plan and a dive, then the tree."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from workbench.colgen.bound import Goal
from workbench.colgen.generation import Generator, LinearOptimum
from workbench.colgen.record import Record
from workbench.colgen.steering import Steering
from workbench.colgen.tree import WHOLE, Node, Part, Tree, bound_root, dive, whole_columns
from workbench.core.arrays import Floats, Mask
from workbench.core.columns import Column, Columns
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Prices, reduced_costs
from workbench.core.ledger import Plan
from workbench.problems.base import Watch
from workbench.related.rings.annealing import Start, anneal
from workbench.related.rings.branching import Decisions
from workbench.related.rings.cuts import Cut, Tariff, capacity_cuts, clique_cuts
from workbench.related.rings.data import RingOptions, RingStarData
from workbench.related.rings.network import Network
from workbench.related.rings.oracle import Pricers, RingOracle

_ROOT_ROUNDS, _BRANCH_ROUNDS = 30, 5  # of cuts
_ATTEMPTS = 20
_PRIZE = 3  # for serving a customer, in mean costs of an edge and an attachment
_MOVES = 300  # from each start, per node of the network


def optimize(problem: RingStarData, record: Record, goal: Goal, options: RingOptions) -> None:
    pricers = Pricers(problem._network, options, record.deadline)
    columns = _dive(pricers, record, goal) if options.annealing else Columns.of([])
    root = RingNode(pricers, goal, columns)
    least = bound_root(record, goal, root)
    if not options.root_only:
        Tree(record, goal).search(root, least)
    elif not record.is_settled(goal):
        record.deadline.expire("stopped after the root, as asked")


def is_feasible(network: Network, record: Record) -> bool:
    if len(greedy_rings(network, record.deadline)):
        return True
    pricers, anything = Pricers(network, RingOptions(), record.deadline), Goal((0, 0))
    Tree(record, anything).search(RingNode(pricers, anything, Columns.of([])))
    return bool(record.ledger.plans)


def relax(
    problem: RingStarData, record: Record, goal: Goal, options: RingOptions, watch: Watch
) -> LinearOptimum:
    """The LP without cuts."""
    pricers = Pricers(problem._network, options, record.deadline)
    oracle = RingOracle(pricers, Decisions(), [], Columns.of([]))
    return Generator(oracle, options.solver, record.deadline, observe=watch(oracle)).solve(goal)


def warm_up(kind: type[RingStarData]) -> None:
    triangle = kind([(0, 1, 1, 1), (1, 2, 1, 1), (2, 0, 1, 1)], [0], {1: 1}, 1)
    for annealing in (True, False):
        optimize(triangle, triangle._record(), Goal((1, 0)), RingOptions(annealing=annealing))


def _dive(pricers: Pricers, record: Record, goal: Goal) -> Columns:
    """Look for a plan with no MIP. Return columns with which to start the root."""
    if len(rings := greedy_rings(pricers.network, record.deadline)):
        record.offer(Plan.of(rings), "greedy")
    node = RingNode(pricers, goal, rings, rounds=0, proves=False)
    bound_root(record, goal, node)
    dive(record, goal, node)
    return node.columns


@dataclass(eq=False)
class RingNode(Node):
    """The MIP is slow, so it runs only once annealing finds no ring and separation no cut.

    A node that never `proves` serves a dive.
    """

    pricers: Pricers
    goal: Goal
    start: Columns
    decisions: Decisions = field(default_factory=Decisions)
    cuts: Sequence[Cut] = ()
    rounds: int = _ROOT_ROUNDS  # of cuts, still to come
    proves: bool = True

    def __post_init__(self) -> None:
        self._build(self.start)

    @property
    def columns(self) -> Columns:
        return self._generator.master.columns

    def relax(self, enough: int) -> float:
        if self.pricers.options.annealing:
            self._oracle.proves = False
            answer = self._generator.approximate(self.goal, Steering())
            self._is_promising = answer.shortfall < WHOLE and answer.value <= enough
            self._take(self.columns, answer.amounts, answer.prices)
            if not self.proves or (self._is_promising and self._violated):
                return -math.inf
        self._oracle.proves = True
        optimum = self._generator.solve(self.goal)
        self._take(optimum.columns, optimum.amounts, optimum.bound.prices)
        if not optimum.feasible:
            return math.inf
        if (plans := self.plans()) and not self._parts():  # the node holds no other solution
            return self.goal.value(plans[0].costs) - 1
        return optimum.bound.least(self.goal)

    def plans(self) -> list[Plan]:
        chosen, network = whole_columns(self._used, self._amounts), self.pricers.network
        if chosen is None:
            return []
        serves, uses = network.incidence(chosen)
        is_plan = np.all(serves.sum(axis=0) == 1) and np.all(uses.sum(axis=0) <= network.fibres)
        return [Plan.of(chosen)] if is_plan else []

    def cut(self) -> bool:
        if not self._violated:
            return False
        self.rounds, self.cuts = self.rounds - 1, [*self.cuts, *self._violated]
        self._build(self.columns)
        return True

    def children(self) -> Sequence[Part]:
        rounds = _BRANCH_ROUNDS if self.proves else 0
        node = partial(RingNode, self.pricers, self.goal, self.columns)
        return [partial(node, part, self._binding, rounds, self.proves) for part in self._parts()]

    def rounded(self) -> Node | None:
        return super().rounded() if self._is_promising and not self.plans() else None

    def _parts(self) -> list[Decisions]:
        rings = self.pricers.network.incidence(self._used)
        if self.plans():
            return self.decisions.without(*(table[self._amounts > 0.5] for table in rings))
        return self.decisions.split(*rings, self._amounts)

    def _build(self, columns: Columns) -> None:
        pricers = self.pricers
        self._oracle = RingOracle(pricers, self.decisions, self.cuts, columns)
        self._oracle.proves = self.proves
        self._generator = Generator(self._oracle, pricers.options.solver, pricers.deadline)

    def _take(self, columns: Columns, amounts: Floats, prices: Prices) -> None:
        """Keep an LP's solution, the cuts that bind it, and those that it violates."""
        network, options, cuts = self.pricers.network, self.pricers.options, self.cuts
        is_used = amounts > WHOLE / 10
        self._used, self._amounts = columns.take(is_used), amounts[is_used]
        self.size = len(self.columns)
        duals = prices.duals[network.customers + network.edges :]
        self._binding = [cut for cut, dual in zip(cuts, duals, strict=True) if dual]
        self._violated: list[Cut] = []
        solution = network, network.incidence(self._used)[0], self._amounts
        if self.rounds and options.capacity_cuts:
            self._violated += capacity_cuts(*solution)
        if self.rounds and options.clique_cuts:
            self._violated += clique_cuts(*solution)


def greedy_rings(network: Network, deadline: Deadline) -> Columns:
    """The rings of a plan, built one at a time; or none, which proves nothing.

    When the fibres run out it starts again, with twice the prize for the customers left over.
    """
    prize = _PRIZE * (1 + network.lengths.mean() + network.link_costs.mean())
    prizes = np.full(network.customers, prize)
    for attempt in range(_ATTEMPTS):
        rings, left = _attempt(network, prizes, attempt, deadline)
        if not left.any():
            return Columns.of(rings)
        prizes[left] *= 2
    return Columns.of([])


def _attempt(
    network: Network, prizes: Floats, seed: int, deadline: Deadline
) -> tuple[list[Column], Mask]:
    """Rings that fit together, and the customers that they leave out."""
    prices = Prices((1, 0), np.append(prizes, np.zeros(network.edges)))
    rings: list[Column] = []
    left = np.ones(network.customers, bool)
    while left.any() and (cycles := network.depot_cycles()):
        starts: list[Start] = [(cycle, []) for cycle in [*cycles.values()] * 3]
        tariff = Tariff.of(network, [], prices)._replace(fixed=-np.inf)  # a ring need not pay
        moves = _MOVES * network.nodes
        found = anneal(network, Decisions(), tariff, starts, moves, seed, deadline.flag)
        deadline.check()
        if not found:
            break
        rings.append(found[reduced_costs(Columns.of(found), prices).argmin()])
        (serves,), (uses,) = network.incidence(Columns.of(rings[-1:]))
        left &= ~serves
        is_open = left[network.links[:, 0]]
        links, costs = network.links[is_open], network.link_costs[is_open]
        network = replace(network, fibres=network.fibres - uses, links=links, link_costs=costs)
    return rings, left
