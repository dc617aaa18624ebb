"""Backward labels, arranged to answer: how cheaply can this forward label get home?"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from workbench.core.arrays import Bits, Floats, Ints
from workbench.core.jit import ONE, ZERO, has, helper, kernel, lowest_bit, word_count

_BUCKETS = 64  # of time, and of load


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
    # A word holds a bit for each tail of a block of 64, so that one OR tests them all.
    remembering: Bits  # [block, node]
    too_early: Bits  # [block, bucket of the label's time]
    too_heavy: Bits  # [block, bucket of the label's free load]
    first: Ints  # [table, node, time bucket]: no earlier tail starts late enough
    end: Ints  # [table, node]
    bucket_scale: float
    load_scale: float
    pivots: Ints


def in_order(tails: Tails) -> Tails:
    """By node and then by cost, as `arrange` needs them."""
    order = np.argsort(tails.cost)
    order = order[np.argsort(tails.node[order].astype(np.int16), kind="stable")]  # a radix sort
    return Tails._make(field.take(order, axis=0) for field in tails)


def arrange(
    tables: Sequence[Tails], nodes: int, horizon: int, pivots: Sequence[int] = ()
) -> Completion:
    tails = Tails._make(map(np.concatenate, zip(*tables, strict=True)))
    counts = np.array([np.bincount(table.node, minlength=nodes) for table in tables])
    blocks = word_count(len(tails.node))
    completion = Completion(
        tails,
        np.zeros((blocks, nodes), np.uint64),
        np.zeros((blocks, _BUCKETS), np.uint64),
        np.zeros((blocks, _BUCKETS), np.uint64),
        np.empty((len(tables), nodes, _BUCKETS), np.int64),
        np.cumsum(counts).reshape(counts.shape),
        (_BUCKETS - 1) / (horizon + 1),
        (_BUCKETS - 1) / (int(tails.load.max(initial=0)) + 1),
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
        no_bits,
        no_bits,
        no_bits,
        np.zeros((0, 0, 0), np.int64),
        np.zeros((0, 0), np.int64),
        0.0,
        0.0,
        none,
    )


@kernel
def _index(completion: Completion) -> None:
    tails, begin = completion.tails, 0
    for table in range(len(completion.end)):
        for node in range(completion.end.shape[1]):
            first, end, bucket = completion.first[table, node], completion.end[table, node], 0
            for tail in range(begin, end):
                _mark(completion, tail)
                while bucket <= int(tails.latest[tail] * completion.bucket_scale):
                    first[bucket] = tail
                    bucket += 1
            for rest in range(bucket, _BUCKETS):
                first[rest] = end
            begin = end
    for block in range(len(completion.too_early)):
        early, heavy = completion.too_early[block], completion.too_heavy[block]
        for bucket in range(1, _BUCKETS):
            early[bucket] |= early[bucket - 1]
            heavy[_BUCKETS - 1 - bucket] |= heavy[_BUCKETS - bucket]


@helper
def _mark(completion: Completion, tail: int) -> None:
    """Set the tail's bit for the nodes it remembers, and for the nearest buckets that it misses."""
    tails, block, bit = completion.tails, tail >> 6, ONE << np.uint64(tail & 63)
    for word in range(tails.memory.shape[1]):
        rest = tails.memory[tail, word]
        while rest:
            node = 64 * word + lowest_bit(rest)
            rest &= rest - ONE
            if node != tails.node[tail]:  # both halves visit that one
                completion.remembering[block, node] |= bit
    later = int(tails.latest[tail] * completion.bucket_scale) + 1
    if later < _BUCKETS:
        completion.too_early[block, later] |= bit
    less = int(tails.load[tail] * completion.load_scale) - 1
    if less >= 0:
        completion.too_heavy[block, less] |= bit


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
def _clashing(completion: Completion, block: int, memory: Bits) -> Any:
    """The tails of a block that remember one of these nodes."""
    clashing, remembering = ZERO, completion.remembering[block]
    for word in range(len(memory)):
        rest = memory[word]
        while rest:
            clashing |= remembering[np.uint64(64 * word + lowest_bit(rest))]
            rest &= rest - ONE
    return clashing


@helper
def next_fit(
    completion: Completion, begin: int, end: int, time: int, free: int, memory: Bits, budget: float
) -> int:
    """The first tail in a range that fits the time, free load and memory within budget, or -1."""
    tails, when = completion.tails, int(time * completion.bucket_scale)
    room = int(min(free * completion.load_scale, _BUCKETS - 1))
    while begin < end and tails.cost[begin] <= budget:
        block = begin >> 6
        unfit = completion.too_early[block, when] | completion.too_heavy[block, room]
        rest = ~(unfit | _clashing(completion, block, memory)) >> np.uint64(begin & 63)
        while rest:
            tail = begin + lowest_bit(rest)
            rest &= rest - ONE
            if tail >= end or tails.cost[tail] > budget:
                return -1
            if tails.latest[tail] >= time and tails.load[tail] <= free:
                return tail
        begin = 64 * (block + 1)
    return -1


@helper
def cheapest_fit(
    completion: Completion, table: int, node: int, time: int, free: int, memory: Bits, budget: float
) -> int:
    begin = first_tail(completion, table, node, time)
    return next_fit(completion, begin, completion.end[table, node], time, free, memory, budget)
