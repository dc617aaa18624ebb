"""Divides the search for one optimum where it branches. The node of least bound goes first."""

import heapq
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from workbench.colgen.bound import Goal
from workbench.colgen.generation import LinearOptimum
from workbench.core.columns import Columns
from workbench.methods.optimum import Branched, solve_node
from workbench.methods.run import Run
from workbench.methods.table import METHODS, bring_in_company, find_optimum
from workbench.parallel.messages import Ended, Job, Span


class _Parent(NamedTuple):
    """A warm start for its children."""

    lp: LinearOptimum | None
    columns: Columns
    memory: object


class _Outcome(NamedTuple):
    level: int
    parts: Sequence[object] = ()
    parent: _Parent | None = None


@dataclass(eq=False)
class Node:
    #: None of its solutions is worth this or less, but for those found.
    level: int
    #: The branches that lead to it.
    path: tuple[object, ...] = ()
    parent: _Parent | None = None
    span = Span()

    def perform(self, run: Run, job: Job) -> _Outcome:
        goal = job.goal
        assert goal
        own = self._descend(run, goal, self.parent) if self.parent else run
        own.hands_on_branches = True
        try:
            if self.parent:
                solve_node(own, goal, self.parent.lp)
            else:
                find_optimum(own, goal)
        except Branched as branched:
            parts, lp = branched.args
            parent = _Parent(lp, own.generator.master.columns, own.oracle.memory(goal))
            return _Outcome(own.searched_up_to(goal), parts, parent)
        finally:
            own.hands_on_branches = False
        return _Outcome(own.cutoff(goal) if own.is_settled(goal) else own.searched_up_to(goal))

    def _descend(self, run: Run, goal: Goal, parent: _Parent) -> Run:
        if run.deadline.companion is None:  # the second engine stays with the root's worker
            bring_in_company(run, goal, METHODS["branch-and-price"])
        run.focus(goal)
        oracle = run.oracle
        oracle.recall(goal, parent.memory, [])
        for part in self.path:
            oracle = oracle.restricted(part, parent.columns)
        child = run.descend(oracle)
        child.close_up_to(goal, self.level)
        return child


class Nodes:
    def __init__(self, run: Run, goal: Goal) -> None:
        self._run, self._goal, self._ages = run, goal, count(0, -1)
        root = Node(run.searched_up_to(goal))
        #: Between them they hold every solution that could beat the best plan.
        self._leaves = {root}
        self._waiting = [(root.level, next(self._ages), root)]

    def review(self) -> bool:
        run, goal = self._run, self._goal
        cutoff = run.cutoff(goal)
        self._leaves = {node for node in self._leaves if node.level < cutoff}
        least = min((node.level for node in self._leaves), default=cutoff)
        if least > run.searched_up_to(goal):
            run.close_up_to(goal, least)
        return run.is_settled(goal)

    def take(self, running: Collection[Node], barred: Collection[Node]) -> Node | None:
        while self._waiting:
            if (node := heapq.heappop(self._waiting)[-1]) in self._leaves:
                return node
        return None

    def end(self, node: Node, ended: Ended) -> bool:
        if isinstance(outcome := ended.outcome, _Outcome):
            node.level = max(node.level, outcome.level)
            for part in outcome.parts[::-1]:
                child = Node(node.level, (*node.path, part), outcome.parent)
                self._leaves = self._leaves - {node} | {child}
                heapq.heappush(self._waiting, (child.level, next(self._ages), child))
        self.review()
        return node in self._leaves

    def is_open(self, node: Node) -> bool:
        return node in self._leaves

    def halves(self, node: Node) -> list[Node]:
        return [node]
