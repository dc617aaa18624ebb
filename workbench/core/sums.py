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
    sums, active = np.zeros((len(rows), 1)), duals != 0
    members, remembered = pack(cuts.members[:, active]), pack(cuts.remembered[:, active])
    _add_pairs(np.ascontiguousarray(rows), members, remembered, duals[active], sums)
    return sums[:, 0]


def cut_coefficients(rows: Indices, cuts: Cuts) -> Floats:
    """[column, cut]"""
    table = np.zeros((len(rows), len(cuts)))
    members, remembered = pack(cuts.members), pack(cuts.remembered)
    _add_pairs(np.ascontiguousarray(rows), members, remembered, np.ones(len(cuts)), table)
    return table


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
            odd = ZERO
            for at in range(rows.shape[1]):
                row = rows[column, at]
                if row >= 0:
                    paired = odd & members[row, word]
                    odd = (odd & remembered[row, word]) ^ members[row, word]
                    while paired:
                        cut = 64 * word + lowest_bit(paired)
                        sums[column, min(cut, sums.shape[1] - 1)] += values[cut]
                        paired &= paired - ONE
