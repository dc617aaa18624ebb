"""Subset-row cuts on three rows (Jepsen, Petersen, Spoorendonk and Pisinger 2008).

Of the columns that cover two or more of three exclusive rows, a solution uses at most one.
"""

import numpy as np

from workbench.core.arrays import Floats, Ints, Mask
from workbench.core.columns import Columns


def visits(columns: Columns, items: int) -> Ints:
    """[column, row]: how often the column covers the row."""
    cells = np.arange(len(columns))[:, None] * items + columns.rows
    counts = np.bincount(cells[columns.rows >= 0], minlength=len(columns) * items)
    return counts.reshape(-1, items)


def coefficients(counts: Ints, triples: Ints) -> Ints:
    """[column, cut], from the columns' `visits`."""
    return np.asarray(counts[:, triples].sum(axis=2) // 2)


def violated(counts: Ints, amounts: Floats, exclusive: Mask, margin: float) -> Ints:
    """The triples whose cut an LP solution exceeds by more than `margin`, the worst first."""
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
