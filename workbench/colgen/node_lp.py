"""The LP of one node of the partition search, by a few steps of the dual simplex method.

A search has millions of nodes, each a few pivots from its parent, and no call to a solver is that
cheap. No proof rests on the basis: it only suggests a direction for the duals. Whatever the
direction, a step keeps this true of every solution below the node:

    its reduced cost >= the node's bound + `Lists.reduced` of its columns + `slack` of its slacks
"""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Flag, Floats, Indices, Ints, Words
from workbench.core.jit import copy, fill, helper, is_raised

BARRED = -1  # a basic variable that must be 0. Below it, the slack of row `BARRED - 1 - basic`
_INFEASIBLE = 1e-5
_DIRECTION_SIZE = 2.0**30  # its entries are integers, and no sum of them overflows
_NOISE = 32  # a column whose slope is no more than this does not end a step
_LEAST_PIVOT = 1e-6
_BLOCK = 64


class Lists(NamedTuple):
    """The usable columns of each node on the path, end to end."""

    column: Indices
    reduced: Floats  # under the node's own duals; never negative
    bits: Words  # [word, position]: the LP's rows, laid out so that a scan is vectorised


class Tableaux(NamedTuple):
    """The first index is the depth."""

    inverse: Floats  # [depth, row, position in the basis]: kept only for live rows
    values: Floats
    basic: Indices
    sides: Ints
    slack: Floats  # the reduced cost of each row's slack variable
    live: Indices  # the rows that a usable column has, then -1
    sign: Ints  # [row]: the coefficient of its slack variable; 0 for an equation
    most: int  # columns in a solution
    # Scratch.
    norms: Floats
    entering: Floats
    direction: Indices
    slopes: Indices
    masks: Words
    weights: Indices


@helper
def has_row(lists: Lists, at: int, row: int) -> bool:
    return bool(lists.bits[row >> 5, at] >> (row & 31) & 1)


@helper
def _subtract(target: Floats, factor: float, source: Floats) -> None:
    for at in range(len(target)):
        target[at] -= factor * source[at]


@helper
def inherit(lp: Tableaux, lists: Lists, depth: int, at: int) -> None:
    """Start from the parent's basis, with the column listed `at` chosen, unless that is -1."""
    copy(lp.values[depth], lp.values[depth - 1])
    copy(lp.basic[depth], lp.basic[depth - 1])
    copy(lp.sides[depth], lp.sides[depth - 1])
    copy(lp.slack[depth], lp.slack[depth - 1])
    for row in lp.live[depth - 1]:
        if row < 0 or at < 0:
            break
        if has_row(lists, at, row):
            lp.sides[depth, row] -= 1
            _subtract(lp.values[depth], 1.0, lp.inverse[depth - 1, row])


@helper
def retire_rows(lp: Tableaux, depth: int, covered: Words) -> float:
    """Leave each row that no column covers to its slack. Return what that costs."""
    cost, count, live = 0.0, 0, lp.live[depth]
    for row in lp.live[depth - 1]:
        if row < 0:
            break
        side = lp.sides[depth, row]
        if covered[row >> 5] >> (row & 31) & 1:
            live[count] = row
            count += 1
        elif side:
            if side * lp.sign[row] <= 0:
                return np.inf
            cost += abs(side) * lp.slack[depth, row]
            _subtract(lp.values[depth], side, lp.inverse[depth - 1, row])
    live[count] = -1
    for position, basic in enumerate(lp.basic[depth]):
        row = BARRED - 1 - basic
        if basic < BARRED and not covered[row >> 5] >> (row & 31) & 1:
            lp.basic[depth, position] = BARRED
    return cost


@helper
def _copy_inverse(lp: Tableaux, depth: int) -> int:
    """Return the number of live rows."""
    norms, count = lp.norms, 0
    fill(norms, 1e-9)
    while lp.live[depth, count] >= 0:
        row = lp.live[depth, count]
        new, old = lp.inverse[depth, row], lp.inverse[depth - 1, row]
        for position in range(len(norms)):
            new[position] = old[position]
            norms[position] += old[position] * old[position]
        count += 1
    return count


@helper
def _leaving(lp: Tableaux, depth: int) -> int:
    """The infeasible position of steepest edge, or -1."""
    best, steepest = -1, 0.0
    for position, value in enumerate(lp.values[depth]):
        excess = abs(value) if lp.basic[depth, position] == BARRED else -value
        if excess > _INFEASIBLE and excess * excess > steepest * lp.norms[position] > -1e-300:
            best, steepest = position, excess * excess / lp.norms[position]
    return best


@helper
def _aim(lp: Tableaux, depth: int, live: Indices, leaving: int) -> int:
    """Set the direction of the duals. Return the least that the bound gains along it."""
    size, gain = 0.0, -_NOISE * lp.most
    for row in live:
        size += abs(lp.inverse[depth, row, leaving])
    if not 1e-9 < size < 1e9:
        return 0
    scale = np.sign(lp.values[depth, leaving]) * _DIRECTION_SIZE / size
    fill(lp.direction, 0)
    for row in live:
        lp.direction[row] = int(scale * lp.inverse[depth, row, leaving])
        gain += lp.direction[row] * lp.sides[depth, row]
    return gain


@helper
def _add_four_rows(slopes: Indices, bits: Words, masks: Words, weights: Indices) -> None:
    a, b, c, d = masks[0], masks[1], masks[2], masks[3]
    of_a, of_b, of_c, of_d, zero = weights[0], weights[1], weights[2], weights[3], np.int32(0)
    for at in range(len(slopes)):
        word = bits[at]
        slopes[at] += (
            (of_a if word & a else zero)
            + (of_b if word & b else zero)
            + (of_c if word & c else zero)
            + (of_d if word & d else zero)
        )


@helper
def _measure_slopes(lp: Tableaux, lists: Lists, begin: int, end: int) -> int:
    """How fast each reduced cost falls along the direction. Return the number of sweeps."""
    slopes, sweeps = lp.slopes[: end - begin], 0
    fill(slopes, 0)
    for word in range(len(lists.bits)):
        count = 0
        for bit, weight in enumerate(lp.direction[32 * word : 32 * word + 32]):
            lp.masks[count], lp.weights[count] = 1 << bit, weight
            count += weight != 0
        fill(lp.masks[count : count + 3], 0)
        for at in range(0, count, 4):
            _add_four_rows(slopes, lists.bits[word, begin:end], lp.masks[at:], lp.weights[at:])
            sweeps += 1
    return sweeps


@helper
def _may_block(reduced: Floats, slopes: Indices, step: float) -> bool:
    """Whether a block of columns may end this step. Having no branch, this gets vectorised."""
    found = False
    for rank in range(_BLOCK):
        found |= reduced[rank] < step * slopes[rank]
    return found


@helper
def _ratio_test(
    lp: Tableaux, depth: int, live: Indices, reduced: Floats, step: float
) -> tuple[float, int]:
    """The longest step up to this one, and what ends it: a rank in the list, a slack, or BARRED."""
    blocker, slopes = BARRED, lp.slopes
    for row in live:
        slope = lp.sign[row] * lp.direction[row]
        if lp.slack[depth, row] < step * slope:
            step, blocker = lp.slack[depth, row] / slope, BARRED - 1 - row
    for begin in range(0, len(reduced), _BLOCK):
        if begin + _BLOCK > len(reduced) or _may_block(reduced[begin:], slopes[begin:], step):
            for rank in range(begin, min(begin + _BLOCK, len(reduced))):
                if reduced[rank] < step * (slopes[rank] - _NOISE):
                    step, blocker = reduced[rank] / (slopes[rank] - _NOISE), rank
    return step, blocker


@helper
def _take_step(lp: Tableaux, depth: int, live: Indices, reduced: Floats, step: float) -> None:
    slopes, slack = lp.slopes, lp.slack[depth]
    for row in live:
        slack[row] = max(slack[row] - step * lp.sign[row] * lp.direction[row], 0.0)
    for rank in range(len(reduced)):
        reduced[rank] = max(reduced[rank] - step * slopes[rank], 0.0)


@helper
def _pivot(lp: Tableaux, depth: int, live: Indices, leaving: int) -> bool:
    """Put `lp.entering` into the basis, unless that would wreck the inverse."""
    entering, norms, values = lp.entering, lp.norms, lp.values[depth]
    pivot = entering[leaving]
    if not abs(pivot) > _LEAST_PIVOT:
        return False
    entering[leaving] -= 1
    _subtract(values, values[leaving] / pivot, entering)
    for row in live:
        line = lp.inverse[depth, row]
        factor = line[leaving] / pivot
        if abs(factor) > 1e-11:
            for position in range(len(line)):
                old = line[position]
                line[position] = new = old - factor * entering[position]
                norms[position] += new * new - old * old
    return True


@helper
def raise_bound(
    lp: Tableaux,
    lists: Lists,
    depth: int,
    begin: int,
    end: int,
    room: float,
    pivots: int,
    stop: Flag,
) -> tuple[float, int]:
    """Pivot until the bound has used up the room, or can rise no more. Return the room and work."""
    live, reduced = lp.live[depth, : _copy_inverse(lp, depth)], lists.reduced[begin:end]
    work = of_a_pivot = 100 + len(live) * len(lp.sign) // 12
    for _ in range(pivots):
        leaving = _leaving(lp, depth)
        gain = _aim(lp, depth, live, leaving) if leaving >= 0 else 0
        if gain <= 0 or is_raised(stop):
            break
        work += of_a_pivot + (_measure_slopes(lp, lists, begin, end) + 8) * len(reduced) // 40
        step, blocker = _ratio_test(lp, depth, live, reduced, (1.001 * room + 1e-300) / gain)
        if blocker == BARRED:
            return -1.0, work
        room -= step * gain
        _take_step(lp, depth, live, reduced, step)
        fill(lp.entering, 0.0)
        for row in live:
            if (
                has_row(lists, begin + blocker, row)
                if blocker >= 0
                else row == BARRED - 1 - blocker
            ):
                _subtract(
                    lp.entering, -1 if blocker >= 0 else -lp.sign[row], lp.inverse[depth, row]
                )
        if room < 0 or not _pivot(lp, depth, live, leaving):
            break
        lp.basic[depth, leaving] = lists.column[begin + blocker] if blocker >= 0 else blocker
    return room, work
