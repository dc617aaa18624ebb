"""Finds the subset-row cuts that a solution of the LP violates."""

from itertools import combinations, pairwise

import numpy as np

from workbench.core.arrays import Floats, Ints, Mask
from workbench.core.columns import PAD, Columns, minus
from workbench.core.cuts import Cuts, Memory, Triple

_LEAST_VIOLATION = 0.05
_CUTS_PER_ROW = 3  # in one round
# On short routes a cut can afford to remember all steps between the rows that it passes.
_SHORT_ROUTE = 10


def visits(columns: Columns, items: int) -> Ints:
    """[column, row]: the coefficient, which is how often the column covers the row."""
    rows, size = columns.rows, len(columns) * items
    lines = np.arange(len(columns))[:, None] * items
    counts = np.bincount((lines + rows)[rows > PAD], minlength=size)
    if (is_negative := rows < PAD).any():
        counts -= np.bincount((lines + minus(rows))[is_negative], minlength=size)
    return counts.reshape(-1, items)


def violated(counts: Ints, amounts: Floats, exclusive: Mask, margin: float) -> Ints:
    """The triples whose full-memory cut is exceeded by more than `margin`, the worst first."""
    rows = np.flatnonzero(exclusive & (counts.sum(axis=0) > 0))
    counts = counts[:, rows]
    # A sum's half, rounded down, is half of it less half its parity; parities multiply as signs.
    signs, covered = 1.0 - 2 * (counts % 2), amounts @ counts
    triples, excesses = [np.zeros((0, 3), np.int64)], [np.zeros(0)]
    for first in range(len(rows) - 2):
        later, sums = signs[:, first + 1 :], covered[first + 1 :]
        odd = (amounts.sum() - (later.T * (amounts * signs[:, first])) @ later) / 2
        excess = np.triu((covered[first] + sums[:, None] + sums - odd) / 2 - 1, 1)
        pairs = np.argwhere(excess > margin)
        triples.append(np.column_stack([np.full(len(pairs), first), first + 1 + pairs]))
        excesses.append(excess[pairs[:, 0], pairs[:, 1]])
    order = np.argsort(-np.concatenate(excesses).round(9), kind="stable")
    return np.asarray(rows[np.concatenate(triples)[order]])


def separate(columns: Columns, amounts: Floats, exclusive: Mask, most: int) -> Cuts:
    """The most violated cuts, spread over the rows, with memories just large enough."""
    counts, uses = visits(columns, len(exclusive)), np.zeros(len(exclusive), int)
    lists = [list(column.rows) for column in columns]
    is_short = counts[:, exclusive].sum(axis=1).mean() <= _SHORT_ROUTE
    memories: dict[Triple, Memory] = {}
    for a, b, c in violated(counts, amounts, exclusive, _LEAST_VIOLATION)[: 100 * most].tolist():
        if len(memories) < most and max(uses[a], uses[b], uses[c]) < _CUTS_PER_ROW:
            uses[[a, b, c]] += 1
            counted = np.flatnonzero(counts[:, [a, b, c]].sum(axis=1) > 1)
            steps = [step for at in counted for step in _between_pairs(lists[at], (a, b, c))]
            if is_short:
                steps = [*combinations(sorted({a, b, c}.union(*steps)), 2)]
            memories[a, b, c] = frozenset([*steps, *combinations((a, b, c), 2)])
    return Cuts(memories, len(exclusive))


def _between_pairs(rows: list[int], triple: Triple) -> list[tuple[int, int]]:
    """The fewest steps to remember for this column to keep its full coefficient."""
    at = [position for position, row in enumerate(rows) if row in triple]
    pairings = (
        zip(at[skip::2], at[skip + 1 :: 2], strict=False) for skip in range(1 + len(at) % 2)
    )
    return min(
        ([step for a, b in pairs for step in pairwise(rows[a : b + 1])] for pairs in pairings),
        key=len,
    )
