"""Branch-and-price for one goal: a tree that proves, and a dive that does not."""

import heapq
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, count, repeat
from typing import NamedTuple

import numpy as np

from workbench.colgen.bound import Goal
from workbench.colgen.record import Record
from workbench.core.arrays import Floats
from workbench.core.columns import Columns
from workbench.core.errors import SolverError
from workbench.core.ledger import Plan

WHOLE = 1e-6  # an amount this near an integer counts as one

#: Makes a node when its turn comes. Many wait at once, so it should not hold on to a master.
Part = Callable[[], "Node"]


class Node(ABC):
    """Some of the solutions, and their LP. The other methods are called only after `relax`."""

    #: The columns in its master, for the trace.
    size = 0

    @abstractmethod
    def relax(self, enough: int) -> float:
        """Solve the LP, and return a value that every solution here exceeds.

        That is infinity if there is none, and minus infinity if nothing was proved. A bound of
        `enough` closes the node, and solutions worth more than that may be discarded.
        """

    @abstractmethod
    def plans(self) -> Iterable[Plan]:
        """The LP's solution if it is a plan, and any other plans that it suggests."""

    @abstractmethod
    def children(self) -> Sequence[Part]:
        """Parts that hold every solution between them, the most promising first."""

    def cut(self) -> bool:
        """Add cuts that the LP's solution violates. Return whether to `relax` again."""
        return False

    def rounded(self) -> "Node | None":
        """The next node of a dive. It may lose solutions."""
        return next((part() for part in self.children()), None)


def whole_columns(columns: Columns, amounts: Floats) -> Columns | None:
    """The columns of an LP's solution, or None if it is fractional."""
    times = np.rint(amounts)
    if np.any(np.abs(amounts - times) > WHOLE):
        return None
    return columns.take(np.repeat(np.arange(len(columns)), times.astype(int)))


def bound_root(record: Record, goal: Goal, root: Node) -> float:
    """Relax and cut a node that holds every solution, and enter each bound in the ledger."""
    return _settle(record, goal, root, -math.inf, "", is_root=True)


def dive(record: Record, goal: Goal, node: Node) -> None:
    """Round and re-solve from a relaxed node, until nothing below it can beat the best plan.

    It never backtracks and proves nothing.
    """
    while not record.is_settled(goal) and (deeper := node.rounded()):
        node = deeper
        if _settle(record, goal, node, -math.inf, "dive") >= record.cutoff(goal):
            return


class _Waiting(NamedTuple):
    least: float
    rank: int  # among its siblings
    age: int  # the newest has the least
    part: Part


class Tree:
    """Takes the node of least bound, and plunges from it along first children until one is closed.

    With `depth_first` it backtracks to the newest node instead, for as long as no plan is known.
    The least open bound is always in the ledger, so a stopped run reports a true one.
    """

    def __init__(self, record: Record, goal: Goal, depth_first: bool = False) -> None:
        self._record, self._goal, self._depth_first = record, goal, depth_first
        self._waiting: list[_Waiting] = []
        self._ages = count(0, -1)
        self._undecided = math.inf  # the least bound of the nodes that would not close or split

    def search(self, root: Node, least: float | None = None) -> None:
        """Settle the goal. If the root has been through `bound_root`, pass what that returned."""
        record, goal = self._record, self._goal
        self._branch(root, bound_root(record, goal, root) if least is None else least)
        plunges = True
        while self._waiting and not record.is_settled(goal):
            waiting = self._take(plunges)
            plunges = waiting.least < record.cutoff(goal)
            if plunges:
                node = waiting.part()
                least = _settle(record, goal, node, waiting.least, "branching")
                plunges = self._branch(node, least)
            self._prove_the_least()
        self._prove_the_least()
        if not record.is_settled(goal):
            raise SolverError("an LP is too imprecise to close a node that cannot be split")

    def _branch(self, node: Node, least: float) -> bool:
        if least >= self._record.cutoff(self._goal):
            return False
        if not (parts := node.children()):
            self._undecided = min(self._undecided, least)
        for rank, part in reversed(list(enumerate(parts))):
            heapq.heappush(self._waiting, _Waiting(least, rank, next(self._ages), part))
        return bool(parts)

    def _take(self, plunges: bool) -> _Waiting:
        if not plunges and not (self._depth_first and self._record.best(self._goal) is None):
            return heapq.heappop(self._waiting)
        newest = min(range(len(self._waiting)), key=lambda at: self._waiting[at].age)
        waiting = self._waiting.pop(newest)
        heapq.heapify(self._waiting)
        return waiting

    def _prove_the_least(self) -> None:
        least = self._waiting[0].least if self._waiting else math.inf
        _prove(self._record, self._goal, min(least, self._undecided))


def _settle(
    record: Record, goal: Goal, node: Node, least: float, technique: str, is_root: bool = False
) -> float:
    """The node's bound once it is closed or takes no more cuts; `least` is its parent's."""
    for label in chain([technique], repeat("cuts")):
        with record.step("bound", goal, label) as row:
            own = node.relax(record.cutoff(goal))
            row |= {"lb": own if own > -math.inf else None, "routes": node.size}
        least = max(least, own)
        for plan in node.plans() if own < math.inf else ():
            record.offer(plan, technique)
        if is_root:
            _prove(record, goal, least)
        if least >= record.cutoff(goal) or not node.cut():
            break
    return least


def _prove(record: Record, goal: Goal, least: float) -> None:
    """Enter that no solution but those found is worth `least` or less."""
    if least > -math.inf:
        level = math.floor(min(least, record.cutoff(goal)))
        if level > record.searched_up_to(goal):
            record.close_up_to(goal, level)
