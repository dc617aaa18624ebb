"""Backward labels, arranged to answer: how cheaply can this forward label get home?"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Bits, Floats, Ints
from workbench.core.jit import are_disjoint, discard, has, helper, kernel

_BUCKETS = 64


class Tails(NamedTuple):
    """Paths from a node to the depot, a line each."""

    label: Ints
    node: Ints
    cost: Floats
    latest: Ints  # the latest start at `node` that keeps the path on time
    load: Ints
    memory: Bits
    covered: Bits  # no words, unless the tails track what they cover


class Completion(NamedTuple):
    """One or more tables of tails. Within a table and a node, tails are sorted by cost.

    Each set of prices has `2 ** len(pivots)` tables. Bit k of a table's number says that the
    forward label already covers `pivots[k]`, so that the table's tails do not earn it again.
    """

    tails: Tails
    first: Ints  # [table, node, time bucket]: no earlier tail starts late enough
    end: Ints  # [table, node]
    bucket_scale: float
    pivots: Ints


def arrange(
    tables: Sequence[Tails], nodes: int, horizon: int, pivots: Sequence[int] = ()
) -> Completion:
    orders = [np.lexsort((table.cost, table.node)) for table in tables]
    tails = Tails._make(
        np.concatenate([field[order] for field, order in zip(fields, orders, strict=True)])
        for fields in zip(*tables, strict=True)
    )
    counts = np.array([np.bincount(table.node, minlength=nodes) for table in tables])
    completion = Completion(
        tails,
        np.empty((len(tables), nodes, _BUCKETS), np.int64),
        np.cumsum(counts).reshape(counts.shape),
        (_BUCKETS - 1) / (horizon + 1),
        np.array(pivots, np.int64),
    )
    _index(completion)
    return completion


def no_completion(words: int) -> Completion:
    """A completion with no table, which prunes nothing."""
    none, no_bits = np.zeros(0, np.int64), np.zeros((0, words), np.uint64)
    tails = Tails(none, none, np.zeros(0), none, none, no_bits, no_bits)
    return Completion(tails, np.zeros((0, 0, 0), np.int64), np.zeros((0, 0), np.int64), 0.0, none)


@kernel
def _index(completion: Completion) -> None:
    """Fill `first`, and drop each tail's own node from its memory: both halves visit it."""
    tails, begin = completion.tails, 0
    for table in range(len(completion.end)):
        for node in range(completion.end.shape[1]):
            first, end, bucket = completion.first[table, node], completion.end[table, node], 0
            for tail in range(begin, end):
                discard(tails.memory[tail], node)
                while bucket <= int(tails.latest[tail] * completion.bucket_scale):
                    first[bucket] = tail
                    bucket += 1
            for rest in range(bucket, _BUCKETS):
                first[rest] = end
            begin = end


@helper
def table_for(completion: Completion, prices: int, covered: Bits) -> int:
    table = prices << len(completion.pivots)
    for bit in range(len(completion.pivots)):
        if has(covered, completion.pivots[bit]):
            table += 1 << bit
    return table


@helper
def first_tail(completion: Completion, table: int, node: int, time: int) -> int:
    return completion.first[table, node, int(time * completion.bucket_scale)]  # type: ignore[no-any-return]


@helper
def next_fit(
    tails: Tails, begin: int, end: int, time: int, free: int, memory: Bits, budget: float
) -> int:
    """The first tail in a range that fits the time, free load and memory within budget, or -1."""
    for tail in range(begin, end):
        if tails.cost[tail] > budget:
            break
        if (
            tails.latest[tail] >= time
            and tails.load[tail] <= free
            and are_disjoint(memory, tails.memory[tail])
        ):
            return tail
    return -1


@helper
def cheapest_fit(
    completion: Completion, table: int, node: int, time: int, free: int, memory: Bits, budget: float
) -> int:
    begin = first_tail(completion, table, node, time)
    return next_fit(
        completion.tails, begin, completion.end[table, node], time, free, memory, budget
    )
