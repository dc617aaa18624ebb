"""The dual simplex method on a dense tableau.

The LP of a node has a few hundred arcs, and is a dozen pivots from its parent's. That takes less
time than one call to a solver. No proof rests on these numbers: see `NodeLp.floor`.
"""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Ints
from workbench.core.jit import copy, kernel, subroutine

#: What `optimise` returns, unless it is a line of the table that cannot be made feasible.
OPTIMAL, UNFINISHED = 0, -1
_INFEASIBLE, _WRONG_SIGN, _LEAST_PIVOT, _NOISE = 1e-6, 1e-9, 1e-7, 1e-12


class Tableau(NamedTuple):
    """`values[basic] = table @ values[nonbasic]`. Line 0 is the objective, and stays basic."""

    table: Floats
    basic: Ints
    nonbasic: Ints
    values: Floats
    lower: Floats
    upper: Floats
    norms: Floats  # of each line, squared
    counts: Ints  # [0]: the entries that pivots have changed


@subroutine
def _subtract(line: Floats, factor: float, other: Floats) -> float:
    """Return the line's new squared norm."""
    norm = 1.0
    for at in range(len(line)):
        line[at] = new = line[at] - factor * other[at]
        norm += new * new
    return norm


@subroutine
def _rest_on_bounds(lp: Tableau) -> None:
    """Put each nonbasic variable at the bound that its reduced cost asks for."""
    for column in range(len(lp.nonbasic)):
        variable = lp.nonbasic[column]
        lower, upper, old = lp.lower[variable], lp.upper[variable], lp.values[variable]
        cost = lp.table[0, column]
        is_up = cost < 0 if abs(cost) > 1e-6 else upper - old < old - lower
        lp.values[variable] = upper if (is_up and upper < np.inf) or lower == -np.inf else lower
    for line in range(len(lp.basic)):
        value, norm = 0.0, 1.0
        for column in range(len(lp.nonbasic)):
            value += lp.table[line, column] * lp.values[lp.nonbasic[column]]
            norm += lp.table[line, column] * lp.table[line, column]
        lp.values[lp.basic[line]], lp.norms[line] = value, norm


@subroutine
def _leaving(lp: Tableau) -> int:
    """The infeasible line of steepest edge, or 0."""
    best, steepest = 0, 0.0
    for line in range(1, len(lp.basic)):
        variable = lp.basic[line]
        value = lp.values[variable]
        excess = max(lp.lower[variable] - value, value - lp.upper[variable])
        if excess > _INFEASIBLE and excess * excess > steepest * lp.norms[line]:
            best, steepest = line, excess * excess / lp.norms[line]
    return best


@subroutine
def _entering(lp: Tableau, line: int, sign: float) -> int:
    """The ratio test of Harris (1973): the largest pivot of those that nearly tie, or -1."""
    step, best, largest = np.inf, -1, _LEAST_PIVOT
    for sweep in range(2):
        for column in range(len(lp.nonbasic)):
            slope = sign * lp.table[line, column]
            if abs(slope) > largest:
                variable = lp.nonbasic[column]
                if lp.values[variable] != (lp.upper if slope > 0 else lp.lower)[variable]:
                    ratio = max(lp.table[0, column] / slope, 0.0)
                    if sweep == 0:
                        step = min(step, ratio + _WRONG_SIGN / abs(slope))
                    elif ratio <= step:
                        best, largest = column, abs(slope)
    return best


@kernel
def pivot(lp: Tableau, line: int, column: int, bound: float) -> None:
    """Exchange two variables. The one that leaves the basis goes to `bound`."""
    leaving, entering, row = lp.basic[line], lp.nonbasic[column], lp.table[line]
    size = row[column]
    step = (bound - lp.values[leaving]) / size
    row[column] = -1.0
    for at in range(len(row)):
        row[at] *= -1 / size
    lp.norms[line] = _subtract(row, 0.0, row)
    for other in range(len(lp.basic)):
        factor = lp.table[other, column]
        if other != line and abs(factor) > _NOISE:
            lp.table[other, column] = 0.0
            lp.norms[other] = _subtract(lp.table[other], -factor, row)
            lp.values[lp.basic[other]] += factor * step
            lp.counts[0] += len(row)
    lp.values[leaving] = bound
    lp.values[entering] += step
    lp.basic[line], lp.nonbasic[column] = entering, leaving
    lp.counts[0] += 15 * (len(row) + len(lp.basic))


@kernel
def optimise(lp: Tableau, most_pivots: int, enough: float, is_fresh: bool) -> int:
    """Pivot until the objective is least or above `enough`. `is_fresh` if bounds have changed."""
    if is_fresh:
        _rest_on_bounds(lp)
    for _ in range(most_pivots):
        line = _leaving(lp)
        if line == 0 or lp.values[lp.basic[0]] > enough:
            return OPTIMAL
        variable = lp.basic[line]
        is_low = lp.values[variable] < lp.lower[variable]
        column = _entering(lp, line, 1.0 if is_low else -1.0)
        if column < 0:
            return line
        pivot(lp, line, column, (lp.lower if is_low else lp.upper)[variable])
    return UNFINISHED


@kernel
def probe(start: Tableau, trial: Tableau, most_pivots: int, enough: float, found: Floats) -> None:
    """Each line of `start` beyond the last of `trial` is added alone, and rounded down and up."""
    last, variable = len(trial.basic) - 1, len(trial.values) - 1
    for at in range(len(found)):
        for way in range(2):
            for line in range(last + 1):
                source = line + at * (line == last)
                copy(trial.table[line], start.table[source])
                trial.basic[line], trial.norms[line] = start.basic[line], start.norms[source]
            copy(trial.nonbasic, start.nonbasic)
            copy(trial.values, start.values)
            trial.values[variable] = value = start.values[variable + at]
            trial.lower[variable] = np.ceil(value) if way else -np.inf
            trial.upper[variable] = np.inf if way else np.floor(value)
            is_feasible = optimise(trial, most_pivots, enough, False) <= OPTIMAL
            found[at, way] = min(trial.values[0], enough) if is_feasible else enough
            trial.counts[0] += trial.table.size
