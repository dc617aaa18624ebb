"""Explains a pass of the real labeling: what became of each extension of each label, and why."""

from typing import Literal, NamedTuple

import numpy as np

from workbench.core.arrays import Floats
from workbench.core.decomposition import Gap, Prices
from workbench.labeling.labeler import EXACT
from workbench.network.oracle import NetworkOracle
from workbench.problems.routing.problem import Routing

Fate = Literal["kept", "dominated", "pruned", "remembered", "late", "overloaded", "home"]
_TOLERANCE = 1e-9


class Label(NamedTuple):
    path: tuple[int, ...]
    cost: float
    time: float
    load: float
    memory: frozenset[int]

    @property
    def node(self) -> int:
        return self.path[-1] if self.path else 0

    @property
    def has_cycle(self) -> bool:
        return len(set(self.path)) < len(self.path)

    def dominates(self, other: "Label") -> bool:
        return (
            self.node == other.node
            and self.cost <= other.cost + _TOLERANCE
            and self.time <= other.time + _TOLERANCE
            and self.load <= other.load + _TOLERANCE
            and self.memory <= other.memory
        )


class Extension(NamedTuple):
    label: Label
    fate: Fate
    winner: Label | None = None  # the label that dominates it


class Step(NamedTuple):
    label: Label
    extensions: list[Extension]


class LabelStory:
    """The kernel says which labels it extended; their resources are recomputed from the data."""

    def __init__(self, problem: Routing, duals: Floats, ng_size: int, completion: bool) -> None:
        self._problem, self._prices = problem, np.append(0, duals)
        paths, self._neighbours = _settled(problem, duals, ng_size, completion)
        # A capacity that holds all the demand at once is no resource.
        self._capacity = np.inf if problem.capacity is None else problem.capacity
        self._demand = np.append(0, problem.demand[1:])
        self._demand *= self._demand.sum() > self._capacity
        self._latest = _latest_starts(problem)
        depot = Label((), 0.0, float(problem.ready[0]), 0.0, frozenset())
        self._labels = {depot.path: depot}
        for path in paths[1:]:
            self._labels[path] = self._extended(self._labels[path[:-1]], path[-1])
        self.steps = [self._step(label) for label in self._labels.values()]

    def best_route(self, steps: int | None = None) -> Label | None:
        """The cheapest label that came home within that many steps."""
        home = [e.label for step in self.steps[:steps] for e in step.extensions if e.fate == "home"]
        return min(home, key=lambda label: label.cost, default=None)

    def _step(self, label: Label) -> Step:
        others = [*range(1, len(self._prices)), 0]
        arcs = np.isfinite(self._problem.costs[0][label.node])
        return Step(
            label, [self._judged(label, to) for to in others if to != label.node and arcs[to]]
        )

    def _extended(self, label: Label, to: int) -> Label:
        problem, node = self._problem, label.node
        arrival = label.time + problem.service[node] + problem.travel[node, to]
        return Label(
            (*label.path, to),
            label.cost + float(problem.costs[0][node, to] - self._prices[to]),
            float(max(arrival, problem.ready[to])),
            label.load + float(self._demand[to]),
            label.memory & self._neighbours[to] | {to},
        )

    def _judged(self, label: Label, to: int) -> Extension:
        new = self._extended(label, to)
        if new.path in self._labels:
            return Extension(new, "kept")
        if to in label.memory:
            return Extension(new, "remembered")
        if new.time > self._latest[to] + _TOLERANCE:
            return Extension(new, "late")
        if new.load > self._capacity + _TOLERANCE:
            return Extension(new, "overloaded")
        if to == 0:
            return Extension(new, "home")
        winner = next((other for other in self._labels.values() if other.dominates(new)), None)
        return Extension(new, "pruned" if winner is None else "dominated", winner)


def _latest_starts(problem: Routing) -> Floats:
    """Later than this, a vehicle misses the window or cannot be back before the depot closes."""
    travel, latest = problem.travel + problem.service[:, None], problem.due.copy()
    np.fill_diagonal(travel, np.inf)
    homeward = np.where(np.arange(len(latest)) == 0, latest, -np.inf)
    for _ in latest:
        reachable = np.where(np.isfinite(travel), homeward - np.nan_to_num(travel), -np.inf)
        homeward[1:] = np.minimum(latest, reachable.max(axis=1))[1:]
    return homeward


def _settled(
    problem: Routing, duals: Floats, ng_size: int, completion: bool
) -> tuple[list[tuple[int, ...]], list[frozenset[int]]]:
    """Run one exact forward pass on the first cost, looking for negative reduced costs.

    Return the customers of each label that was extended, in order, and the ng-neighbourhoods.
    """
    oracle = problem.decomposition(ng_size=ng_size)
    assert isinstance(oracle, NetworkOracle)
    prices = Prices((float(problem.objectives[0].unit), 0.0), duals)
    labeler = oracle._forward
    tails = oracle._completion([Gap(prices, np.inf)]) if completion else None
    labeler.run(oracle._pass(prices, EXACT), tails)

    paths: dict[int, tuple[int, ...]] = {0: ()}
    for at in labeler.settled[1:].tolist():
        label = labeler.labels[at]
        paths[at] = (*paths[int(label["parent"])], int(label["node"]))
    bits = np.unpackbits(oracle._neighbours.view(np.uint8), axis=1, bitorder="little")
    return list(paths.values()), [frozenset(np.flatnonzero(b).tolist()) for b in bits]
