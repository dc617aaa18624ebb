"""Sums over the padded lists of rows that columns hold."""

import numpy as np

from workbench.core.arrays import Bits, Floats, Indices
from workbench.core.columns import PAD
from workbench.core.cuts import Cuts
from workbench.core.jit import ONE, ZERO, kernel, lowest_bit, pack


def dual_sums(rows: Indices, duals: Floats) -> Floats:
    sums = np.zeros(len(rows))
    _add_duals(np.ascontiguousarray(rows), np.array(duals, float), sums)
    return sums


def cut_sums(rows: Indices, cuts: Cuts, duals: Floats) -> Floats:
    """For each column, the cuts' duals times its coefficients in them."""
    sums = np.zeros((len(rows), 1))
    _add_cuts(rows, cuts, duals, sums, sums)
    return sums[:, 0]


def cut_coefficients(rows: Indices, cuts: Cuts) -> Floats:
    """[column, cut]"""
    tables = [np.zeros((len(rows), len(kind))) for kind in (cuts.memories, cuts.entries)]
    _add_cuts(rows, cuts, np.ones(len(cuts)), *tables)
    return np.hstack(tables)


def _add_cuts(
    rows: Indices, cuts: Cuts, values: Floats, of_pairs: Floats, of_entries: Floats
) -> None:
    rows, (triples, clusters) = np.ascontiguousarray(rows), cuts.by_kind(np.array(values, float))
    _add_pairs(rows, pack(cuts.members & (triples != 0)), cuts.remembered, triples, of_pairs)
    _add_entries(rows, pack(cuts.clustered & (clusters != 0)), clusters, of_entries)


@kernel
def mark_pairs(rows: Indices, members: Bits, marks: Bits) -> None:
    """Add to each column's marks the sets of which it covers two members."""
    for column in range(len(rows)):
        for word in range(members.shape[1]):
            met = ZERO
            for row in rows[column]:
                if row >= 0:
                    marks[column, word] |= met & members[row, word]
                    met |= members[row, word]


@kernel
def _add_duals(rows: Indices, duals: Floats, sums: Floats) -> None:
    for column in range(len(rows)):
        total = 0.0
        for at in range(rows.shape[1]):
            row = rows[column, at]
            if row > PAD:
                total += duals[row]
            elif row < PAD:
                total -= duals[PAD - 1 - row]
        sums[column] += total


@kernel
def _add_pairs(
    rows: Indices, members: Bits, remembered: Bits, values: Floats, sums: Floats
) -> None:
    """Add a cut's value for each pair that it counts: to its own entry, or to the only one."""
    for column in range(len(rows)):
        for word in range(members.shape[1]):
            odd, last = ZERO, 0
            for at in range(rows.shape[1]):
                row = rows[column, at]
                if row >= 0:
                    here = min(1 + row, len(remembered) - 1)
                    odd, last = odd & remembered[last, here, word], here
                    paired = odd & members[row, word]
                    odd ^= members[row, word]
                    while paired:
                        cut = 64 * word + lowest_bit(paired)
                        sums[column, min(cut, sums.shape[1] - 1)] += values[cut]
                        paired &= paired - ONE


@kernel
def _add_entries(rows: Indices, clustered: Bits, values: Floats, sums: Floats) -> None:
    """Subtract a cluster's value for each entry into it, as `_add_pairs` adds."""
    for column in range(len(rows)):
        for word in range(clustered.shape[1]):
            inside = ZERO
            for at in range(rows.shape[1]):
                row = rows[column, at]
                if row >= 0:
                    entered, inside = clustered[row, word] & ~inside, clustered[row, word]
                    while entered:
                        cut = 64 * word + lowest_bit(entered)
                        sums[column, min(cut, sums.shape[1] - 1)] -= values[cut]
                        entered &= entered - ONE
