"""The tree and the dive, on set partitioning over a list of columns."""

import math
from itertools import combinations

import numpy as np
import pytest

from workbench.colgen.bound import Goal
from workbench.colgen.generation import Generator
from workbench.colgen.record import Record
from workbench.colgen.tree import Node, Tree, bound_root, dive, whole_columns
from workbench.core.columns import Column, Columns
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Rows
from workbench.core.errors import SolverError, Stopped
from workbench.core.ledger import Ledger, Plan
from workbench.core.objective import Objective
from workbench.core.oracle import Oracle

GOAL = Goal((1, 0))


class Listed(Oracle):
    """Branches on taking or dropping a column."""

    def __init__(self, items, columns):
        self.rows, self.columns = Rows("=" * items), columns

    def price(self, prices):
        return Columns.of(self.columns)

    def enumerate(self, gaps, cap=None, keep=False):
        raise NotImplementedError

    def branches(self, columns, amounts):
        chosen = list(columns)[np.abs(amounts - 0.5).argmin()]
        others = [c for c in self.columns if c.rows != chosen.rows]
        apart = [c for c in others if not set(c.rows) & set(chosen.rows)]
        return [[chosen, *apart], others] if amounts.min() < 0.999 else []

    def restricted(self, part, columns):
        return Listed(len(self.rows), part)


class OracleNode(Node):
    """The solutions of an oracle, split by its branches. `generate` makes each node's loop."""

    def __init__(self, oracle, goal, generate):
        self.goal, self.generate = goal, generate
        self.move_to(oracle)

    def move_to(self, oracle):
        self.oracle, self.generator = oracle, self.generate(oracle)

    def relax(self, enough):
        self.optimum = self.generator.solve(self.goal)
        return self.optimum.bound.least(self.goal) if self.optimum.feasible else math.inf

    def plans(self):
        chosen = whole_columns(self.optimum.columns, self.optimum.amounts)
        return [] if chosen is None else [Plan.of(chosen)]

    def children(self):
        oracle, columns = self.oracle, self.generator.master.columns
        return [
            lambda part=part: type(self)(oracle.restricted(part, columns), self.goal, self.generate)
            for part in oracle.branches(self.optimum.columns, self.optimum.amounts)
        ]


def sample(seed, items=9, sizes=(2, 3)):
    rng = np.random.default_rng(seed)
    subsets = [list(rows) for size in sizes for rows in combinations(range(items), size)]
    return Listed(items, [Column((int(rng.integers(10, 20)) * len(s) ** 2, 1), s) for s in subsets])


def cheapest(oracle):
    best = [0] + [math.inf] * (2 ** len(oracle.rows) - 1)
    for column in oracle.columns:
        mask = sum(1 << row for row in column.rows)
        for covered in range(len(best)):
            if covered & mask == mask:
                best[covered] = min(best[covered], best[covered ^ mask] + column.costs[0])
    return best[-1]


def start(oracle, kind=OracleNode):
    objectives = Objective("cost"), Objective("columns")
    record = Record(objectives, Deadline(), Ledger((0, 0), (10**4, 99)))
    return record, kind(oracle, GOAL, lambda each: Generator(each, "highs", record.deadline))


@pytest.mark.parametrize("depth_first", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_the_tree_proves_the_optimum(seed, depth_first):
    record, root = start(sample(seed))
    Tree(record, GOAL, depth_first).search(root)
    assert record.is_settled(GOAL)
    assert record.best(GOAL).costs[0] == cheapest(root.oracle)
    assert any(row["technique"] == "branching" for row in record.trace)


def test_an_odd_set_has_no_partition_into_pairs():
    record, root = start(sample(0, items=5, sizes=(2,)))
    Tree(record, GOAL).search(root)
    assert record.is_settled(GOAL)
    assert record.best(GOAL) is None


@pytest.mark.parametrize("nodes", [1, 2, 4, 8])
def test_a_stopped_tree_leaves_a_true_bound(nodes):
    budget = iter(range(nodes))

    class Tiring(OracleNode):
        def relax(self, enough):
            if next(budget, None) is None:
                raise Stopped
            return super().relax(enough)

    record, root = start(sample(1), Tiring)
    with pytest.raises(Stopped):
        Tree(record, GOAL).search(root)
    assert not record.is_settled(GOAL)
    assert 0 < record.searched_up_to(GOAL) < cheapest(root.oracle)


def test_a_dive_finds_a_plan_and_proves_nothing():
    record, root = start(sample(2, sizes=(3,)))
    least = bound_root(record, GOAL, root)
    assert record.best(GOAL) is None
    dive(record, GOAL, root)
    assert record.best(GOAL).costs[0] >= cheapest(root.oracle)
    assert record.searched_up_to(GOAL) == math.floor(least)


def test_a_node_is_relaxed_again_after_a_cut():
    class WithoutPairs(OracleNode):
        def cut(self):
            triples = [column for column in self.oracle.columns if len(column.rows) == 3]
            is_new = len(triples) < len(self.oracle.columns)
            if is_new:
                self.move_to(Listed(9, triples))
            return is_new

    record, root = start(sample(1), WithoutPairs)
    bound_root(record, GOAL, root)
    plain, cut = (row for row in record.trace if row["step"] == "bound")
    assert cut["technique"] == "cuts"
    assert cut["lb"] > plain["lb"]


def test_a_node_that_neither_closes_nor_splits_proves_nothing():
    class Unsplittable(OracleNode):
        def children(self):
            return []

    record, root = start(sample(1), Unsplittable)
    with pytest.raises(SolverError):
        Tree(record, GOAL).search(root)
    assert not record.is_settled(GOAL)
