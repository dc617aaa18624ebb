"""Depth-first search for the partitions of a pool that could be missing points.

A node has chosen some columns, and `spent` their reduced costs under each set of prices. No
reduced cost is negative, so a node is worth a visit only while some open corner still has room
under every set of prices at once. Its own LP then bounds what the rest must spend under the first
prices. It branches on the row with the fewest columns left.
"""

from typing import Any, NamedTuple

import numpy as np

from workbench.colgen.node_lp import (
    BARRED,
    Lists,
    Tableaux,
    has_row,
    inherit,
    raise_bound,
    retire_rows,
)
from workbench.colgen.partition_memo import Memo, must_grow, seen_better
from workbench.core.arrays import Bits, Flag, Floats, Indices, Ints, Mask, Records, Words
from workbench.core.jit import (
    DONE,
    FULL,
    ONE,
    STOPPED,
    add,
    copy,
    discard,
    fill,
    has,
    helper,
    is_raised,
    is_subset,
    kernel,
    lowest_bit,
    unite,
)

FOUND, TIRED = 3, 4
SKIP = -1  # the branch that leaves an optional row uncovered
DEPTH, WORK = 0, 1
_PIVOTS = 30  # in a node; the root has as many for every ten rows

# Frame 0 lists the whole pool, and the root is its only child.
FRAME = np.dtype(
    [(name, "i8") for name in ("cost1", "cost2", "used", "choice", "row", "begin", "cursor", "end")]
    + [("bound", "f8")]
)


class Pool(NamedTuple):
    """The columns, by increasing reduced cost under the first prices, and their rows."""

    rows: Bits
    uses: Bits  # a column is pointless once all these rows are taken; no lines if none can be
    costs: Ints
    reduced: Floats  # [column, prices]
    slack: Floats  # [row, prices]: the cost of leaving a row out, or of covering it again
    required: Mask
    exclusive: Bits
    most: int  # columns in a solution
    counted: int  # 1 if `most` can bind, else 0
    # A row of side k is taken by its k-th column. The others each set a spare bit after the rows.
    quotas: Ints  # [any row of a side above 1: the row, its first spare bit, their end]


class Corners(NamedTuple):
    points: Ints
    gaps: Floats  # [corner, prices]


class Stack(NamedTuple):
    frames: Records
    taken: Bits  # rows covered or skipped
    spent: Floats
    counts: Ints
    # Scratch, for the deepest frame.
    room: Floats
    ranks: Words
    clashes: Words
    covered: Words


@helper
def _fits(amounts: Floats, limits: Floats) -> bool:
    fits = True
    for prices in range(len(limits)):
        fits &= amounts[prices] <= limits[prices]
    return fits


@helper
def _measure_room(corners: Corners, stack: Stack, depth: int) -> float:
    """Set what is left to spend towards the corners in reach. Return their widest first gap."""
    room, spent, widest = stack.room, stack.spent[depth], -np.inf
    fill(room, -1.0)
    for corner in range(len(corners.gaps)):
        gaps = corners.gaps[corner]
        if stack.frames[depth]["bound"] <= gaps[0] and _fits(spent, gaps):
            widest = max(widest, gaps[0])
            for prices in range(len(room)):
                room[prices] = max(room[prices], gaps[prices] - spent[prices])
    return widest


@helper
def _is_of_use(pool: Pool, stack: Stack, depth: int, column: int) -> bool:
    is_pointless = len(pool.uses) > 0 and is_subset(pool.uses[column], stack.taken[depth])
    return _fits(pool.reduced[column], stack.room) and not is_pointless


@helper
def _gather(target: Any, source: Any, ranks: Words) -> None:
    for at in range(len(ranks)):
        target[at] = source[ranks[at]]


@helper
def _relist(lists: Lists, target: int, source: int, ranks: Words) -> int:
    """Copy the columns of these ranks from one list to another. Return its end."""
    _gather(lists.column[target:], lists.column[source:], ranks)
    _gather(lists.reduced[target:], lists.reduced[source:], ranks)
    for word in range(len(lists.bits)):
        _gather(lists.bits[word, target:], lists.bits[word, source:], ranks)
    return target + len(ranks)


@helper
def _rank_compatible(pool: Pool, stack: Stack, lists: Lists, depth: int, room: float) -> int:
    """Rank the parent's columns that clash with no taken row and fit the LP's room; how many."""
    begin, high = stack.frames[depth - 1]["begin"], stack.frames[depth - 1]["end"]
    low = begin
    while low < high:
        middle = (low + high) // 2
        is_within = pool.reduced[lists.column[middle], 0] <= stack.room[0]
        low, high = (middle + 1, high) if is_within else (low, middle)
    reduced, clashes, count = lists.reduced[begin:high], stack.clashes, np.uint64(0)
    for rank in range(len(reduced)):
        clashes[rank] = reduced[rank] > room
    for word in range((len(pool.required) + 31) // 32):
        both = stack.taken[depth, word >> 1] & pool.exclusive[word >> 1]
        barred, bits = np.uint32(both >> np.uint64(32 * (word & 1))), lists.bits[word, begin:high]
        for rank in range(len(bits)):
            clashes[rank] |= bits[rank] & barred
    for rank in range(len(reduced)):
        stack.ranks[count] = rank
        count += np.uint64(clashes[rank] == 0)
    stack.counts[WORK] += 100 + len(reduced) // 6
    return np.int64(count)  # type: ignore[return-value]


@helper
def _filter(pool: Pool, stack: Stack, lists: Lists, depth: int, room: float) -> None:
    """List, right after the parent's, those of its columns that are still usable."""
    parent, frame = stack.frames[depth - 1], stack.frames[depth]
    count = _rank_compatible(pool, stack, lists, depth, room) if frame["used"] < pool.most else 0
    begin = parent["end"]
    kept = _relist(lists, begin, parent["begin"], stack.ranks[:count])
    for word in range(len(lists.bits)):
        covered, bits = np.uint32(0), lists.bits[word, begin:kept]
        for rank in range(len(bits)):
            covered |= bits[rank]
        stack.covered[word] = covered
    stack.counts[WORK] += 2 * count
    frame["begin"], frame["cursor"], frame["end"] = begin, begin, kept


@helper
def _bar_clashing(pool: Pool, taken: Bits, basic: Indices) -> None:
    for position, column in enumerate(basic):
        for word in range(len(taken) * (column >= 0)):
            if pool.rows[column, word] & taken[word] & pool.exclusive[word]:
                basic[position] = BARRED


@helper
def _thin_out(pool: Pool, stack: Stack, lists: Lists, depth: int, room: float) -> None:
    """Before a node branches, drop the columns that are pointless or too dear under any prices."""
    frame, count = stack.frames[depth], 0
    for at in range(frame["begin"], frame["end"]):
        stack.ranks[count] = at - frame["begin"]
        count += lists.reduced[at] <= room and _is_of_use(pool, stack, depth, lists.column[at])
    stack.counts[WORK] += frame["end"] - frame["begin"]
    frame["end"] = _relist(lists, frame["begin"], frame["begin"], stack.ranks[:count])


@helper
def _solve_lp(
    pool: Pool, stack: Stack, lists: Lists, lp: Tableaux, depth: int, room: float, stop: Flag
) -> float:
    """Return the room that the node's LP leaves."""
    frame = stack.frames[depth]
    inherit(lp, lists, depth, stack.frames[depth - 1]["cursor"] - 1 if frame["choice"] >= 0 else -1)
    room -= retire_rows(lp, depth, stack.covered)
    if room < 0:
        return room
    _bar_clashing(pool, stack.taken[depth], lp.basic[depth])
    pivots = _PIVOTS if depth > 1 else _PIVOTS * (1 + len(lp.sign) // 10)
    room, work = raise_bound(lp, lists, depth, frame["begin"], frame["end"], room, pivots, stop)
    stack.counts[WORK] += work
    return room


@helper
def _pay_slack(pool: Pool, spent: Floats, row: int) -> None:
    for prices in range(len(spent)):
        spent[prices] += pool.slack[row, prices]


@helper
def _count_columns(lists: Lists, begin: int, end: int, row: int) -> int:
    count, bits, bit = np.int32(0), lists.bits[row >> 5, begin:end], np.uint32(1 << (row & 31))
    for rank in range(len(bits)):
        count = np.int32(count + (bits[rank] & bit != 0))
    return np.int64(count)  # type: ignore[return-value]


@helper
def _choose_row(pool: Pool, stack: Stack, lists: Lists, depth: int) -> bool:
    """Pick the row to branch on, or -1 if all are settled. False if one cannot be."""
    frame, best, fewest = stack.frames[depth], -1, 2**62
    for row in range(len(pool.required)):
        if has(stack.taken[depth], row):
            continue
        columns = _count_columns(lists, frame["begin"], frame["end"], row)
        stack.counts[WORK] += 3 + (frame["end"] - frame["begin"]) // 30
        if columns == 0:
            if pool.required[row]:
                return False
            add(stack.taken[depth], row)
            _pay_slack(pool, stack.spent[depth], row)
            continue
        # Skipping a row that costs little to skip settles next to nothing, so such rows wait.
        if not pool.required[row] and pool.slack[row, 0] <= stack.room[0]:
            columns += 2**32 * (1 + int(64 * (1 - pool.slack[row, 0] / (stack.room[0] + 1e-300))))
        for quota in range(len(pool.quotas)):  # their columns would be tried in every order
            columns += 2**48 * (pool.quotas[quota, 0] == row)
        if columns < fewest:
            best, fewest = row, columns
    frame["row"] = best
    return True


@helper
def _next_choice(pool: Pool, stack: Stack, lists: Lists, depth: int) -> int:
    """The frame's next column, then SKIP if its row is optional, then -2."""
    frame = stack.frames[depth]
    while frame["cursor"] < frame["end"]:
        frame["cursor"] += 1
        if has_row(lists, frame["cursor"] - 1, frame["row"]):
            return lists.column[frame["cursor"] - 1]  # type: ignore[no-any-return]
    frame["cursor"] += 1
    is_optional = depth == 0 or not pool.required[frame["row"]]
    return SKIP if frame["cursor"] == frame["end"] + 1 and is_optional else -2


@helper
def _apply(pool: Pool, stack: Stack, lists: Lists, depth: int, choice: int) -> None:
    """Fill the next frame with the state after `choice`."""
    parent, child, spent = stack.frames[depth], stack.frames[depth + 1], stack.spent[depth + 1]
    child["cost1"], child["cost2"], child["used"] = parent["cost1"], parent["cost2"], parent["used"]
    child["choice"], child["bound"] = choice, parent["bound"]
    copy(spent, stack.spent[depth])
    if choice == SKIP:
        copy(stack.taken[depth + 1], stack.taken[depth])
        if depth > 0:
            add(stack.taken[depth + 1], parent["row"])
            _pay_slack(pool, spent, parent["row"])
        return
    child["cost1"] += pool.costs[choice, 0]
    child["cost2"] += pool.costs[choice, 1]
    child["used"] += pool.counted
    child["bound"] += lists.reduced[parent["cursor"] - 1]
    unite(stack.taken[depth + 1], stack.taken[depth], pool.rows[choice])
    for quota in range(len(pool.quotas)):
        row, spare, end = pool.quotas[quota, 0], pool.quotas[quota, 1], pool.quotas[quota, 2]
        while spare < end and has(stack.taken[depth], spare):
            spare += 1
        if spare < end and has(pool.rows[choice], row):
            add(stack.taken[depth + 1], spare)
            discard(stack.taken[depth + 1], row)
    for prices in range(len(spent)):
        spent[prices] += pool.reduced[choice, prices]
    for word in range(pool.rows.shape[1]):
        again = pool.rows[choice, word] & stack.taken[depth, word]
        while again:
            _pay_slack(pool, spent, 64 * word + lowest_bit(again))
            again &= again - ONE


@helper
def _is_wanted(corners: Corners, stack: Stack, depth: int) -> bool:
    frame = stack.frames[depth]
    for corner in range(len(corners.points)):
        if (
            frame["cost1"] <= corners.points[corner, 0]
            and frame["cost2"] <= corners.points[corner, 1]
            and _fits(stack.spent[depth], corners.gaps[corner])
        ):
            return True
    return False


@helper
def _is_cramped(stack: Stack, lists: Lists) -> bool:
    frame = stack.frames[stack.counts[DEPTH]]
    return bool(2 * frame["end"] - frame["begin"] > len(lists.column))


@kernel
def next_partition(
    pool: Pool,
    corners: Corners,
    stack: Stack,
    lists: Lists,
    lp: Tableaux,
    memo: Memo,
    most_work: int,
    stop: Flag,
) -> int:
    """Search on until a partition lies at or below a corner.

    Its columns are then the choices of frames 1 to DEPTH + 1. Corners may shrink between calls.
    """
    while stack.counts[DEPTH] >= 0:
        if is_raised(stop):
            return STOPPED
        if stack.counts[WORK] > most_work:
            return TIRED
        if must_grow(memo) or _is_cramped(stack, lists):
            return FULL
        choice = _next_choice(pool, stack, lists, stack.counts[DEPTH])
        if choice < SKIP:
            stack.counts[DEPTH] -= 1
            continue
        _apply(pool, stack, lists, stack.counts[DEPTH], choice)
        depth = stack.counts[DEPTH] + 1
        frame, widest = stack.frames[depth], _measure_room(corners, stack, depth)
        if widest < 0 or seen_better(memo, stack.taken[depth], frame):
            continue
        room = widest - frame["bound"]
        _filter(pool, stack, lists, depth, room)
        if len(lp.sign):
            room = _solve_lp(pool, stack, lists, lp, depth, room, stop)
            frame["bound"] = widest - room
        if room < 0:
            continue
        _thin_out(pool, stack, lists, depth, room)
        if not _choose_row(pool, stack, lists, depth):
            continue
        if frame["row"] >= 0:
            stack.counts[DEPTH] = depth
        elif _is_wanted(corners, stack, depth):
            return FOUND
    return DONE
