"""Backward labels, arranged to answer: how cheaply can this forward label get home?"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from workbench.core.arrays import Bits, Floats, Ints
from workbench.core.jit import ZERO, are_disjoint, discard, has, helper, kernel

_BUCKETS = 64
_BLOCK = 32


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
    marks: Bits  # the first word of each tail's memory
    first: Ints  # [table, node, time bucket]: no earlier tail starts late enough
    end: Ints  # [table, node]
    bucket_scale: float
    pivots: Ints


def in_order(tails: Tails) -> Tails:
    """By node and then by cost, as `arrange` needs them."""
    order = np.lexsort((tails.cost, tails.node))
    return Tails._make(field[order] for field in tails)


def arrange(
    tables: Sequence[Tails], nodes: int, horizon: int, pivots: Sequence[int] = ()
) -> Completion:
    tails = Tails._make(map(np.concatenate, zip(*tables, strict=True)))
    counts = np.array([np.bincount(table.node, minlength=nodes) for table in tables])
    completion = Completion(
        tails,
        np.empty(len(tails.node), np.uint64),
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
    return Completion(
        tails,
        np.zeros(0, np.uint64),
        np.zeros((0, 0, 0), np.int64),
        np.zeros((0, 0), np.int64),
        0.0,
        none,
    )


@kernel
def _index(completion: Completion) -> None:
    """Fill `first`, and drop each tail's own node from its memory: both halves visit it."""
    tails, begin = completion.tails, 0
    for table in range(len(completion.end)):
        for node in range(completion.end.shape[1]):
            first, end, bucket = completion.first[table, node], completion.end[table, node], 0
            for tail in range(begin, end):
                discard(tails.memory[tail], node)
                completion.marks[tail] = tails.memory[tail, 0]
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
def _may_fit(completion: Completion, begin: int, time: int, free: int, first_word: Any) -> bool:
    """Whether a block of tails has a candidate. Having no branch, this gets vectorised."""
    end, tails, found = begin + _BLOCK, completion.tails, False
    latest, load, marks = (
        tails.latest[begin:end],
        tails.load[begin:end],
        completion.marks[begin:end],
    )
    for at in range(_BLOCK):
        found |= (latest[at] >= time) & (load[at] <= free) & (marks[at] & first_word == ZERO)
    return found


@helper
def next_fit(
    completion: Completion, begin: int, end: int, time: int, free: int, memory: Bits, budget: float
) -> int:
    """The first tail in a range that fits the time, free load and memory within budget, or -1."""
    tails = completion.tails
    while begin < end and tails.cost[begin] <= budget:
        if begin + _BLOCK > end or _may_fit(completion, begin, time, free, memory[0]):
            for tail in range(begin, min(begin + _BLOCK, end)):
                if tails.cost[tail] > budget:
                    return -1
                if (
                    tails.latest[tail] >= time
                    and tails.load[tail] <= free
                    and are_disjoint(memory, tails.memory[tail])
                ):
                    return tail
        begin += _BLOCK
    return -1


@helper
def cheapest_fit(
    completion: Completion, table: int, node: int, time: int, free: int, memory: Bits, budget: float
) -> int:
    begin = first_tail(completion, table, node, time)
    return next_fit(completion, begin, completion.end[table, node], time, free, memory, budget)
