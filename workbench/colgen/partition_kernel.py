"""Depth-first search for the partitions of a pool that could be missing points.

A node has chosen some columns, and `spent` their reduced costs under each set of prices. No
reduced cost is negative, so a node is worth a visit only while some open corner still has room
under every set of prices at once. It branches on the row with the fewest columns left.
"""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Bits, Flag, Floats, Indices, Ints, Mask, Records
from workbench.core.jit import (
    DONE,
    FULL,
    ONE,
    STOPPED,
    add,
    are_disjoint,
    are_equal,
    copy,
    fill,
    has,
    helper,
    is_raised,
    is_subset,
    kernel,
    lowest_bit,
    slot_of,
    unite,
)

FOUND, TIRED = 3, 4
SKIP = -1  # the branch that leaves an optional row uncovered
DEPTH, WORK, REMEMBERED, STARTED = 0, 1, 2, 3

FRAME = np.dtype(
    [(name, "i8") for name in ("cost1", "cost2", "used", "choice", "row", "begin", "cursor", "end")]
)
VISIT = np.dtype([("cost1", "i8"), ("cost2", "i8"), ("used", "i4"), ("chain", "i4")])


class Pool(NamedTuple):
    """The columns, by increasing reduced cost under the first prices, and their rows."""

    rows: Bits
    clash: Bits  # the rows that a column shares with no other
    uses: Bits  # a column is pointless once all these rows are taken
    costs: Ints
    reduced: Floats  # [column, prices]
    share: Floats  # the first reduced cost, divided among the column's rows
    slack: Floats  # [row, prices]: the cost of leaving a row out, or of covering it again
    required: Mask
    most: int  # columns in a solution
    counted: int  # 1 if `most` can bind, else 0


class Corners(NamedTuple):
    points: Ints
    gaps: Floats  # [corner, prices]


class Stack(NamedTuple):
    frames: Records
    taken: Bits  # rows covered or skipped
    spent: Floats
    room: Floats
    lists: Indices  # each frame's usable columns, end to end
    marks: Bits  # beside each, the first word of its `clash`: most columns fail on that alone
    counts: Ints
    row_columns: Ints  # scratch: usable columns in each row
    row_share: Floats  # scratch: their least share


class Memo(NamedTuple):
    """The costs at which each set of taken rows has been reached."""

    visits: Records
    taken: Bits
    slots: Indices
    can_grow: bool


@helper
def _fits(amounts: Floats, limits: Floats) -> bool:
    for prices in range(len(limits)):
        if amounts[prices] > limits[prices]:
            return False
    return True


@helper
def _measure_room(corners: Corners, spent: Floats, room: Floats) -> bool:
    """What is left to spend towards the corners still in reach. False if there are none."""
    fill(room, -1.0)
    for corner in range(len(corners.gaps)):
        if _fits(spent, corners.gaps[corner]):
            for prices in range(len(room)):
                room[prices] = max(room[prices], corners.gaps[corner, prices] - spent[prices])
    return bool(room[0] >= 0)


@helper
def _seen_better(memo: Memo, stack: Stack, depth: int) -> bool:
    """Whether these rows were taken before at no greater costs. If not, note this visit."""
    frame, taken = stack.frames[depth], stack.taken[depth]
    slot = slot_of(taken, 0, len(memo.slots))
    at, spare = memo.slots[slot], -1
    while at >= 0:
        visit = memo.visits[at]
        if are_equal(memo.taken[at], taken):
            first, second = frame["cost1"] - visit["cost1"], frame["cost2"] - visit["cost2"]
            if min(first, second, frame["used"] - visit["used"]) >= 0:
                return True
            if max(first, second, frame["used"] - visit["used"]) <= 0:
                spare = at
        at = visit["chain"]
    if spare < 0:
        if stack.counts[REMEMBERED] == len(memo.visits):
            return False
        spare = stack.counts[REMEMBERED]
        stack.counts[REMEMBERED] += 1
        copy(memo.taken[spare], taken)
        memo.visits[spare]["chain"] = memo.slots[slot]
        memo.slots[slot] = spare
    visit = memo.visits[spare]
    visit["cost1"], visit["cost2"], visit["used"] = frame["cost1"], frame["cost2"], frame["used"]
    return False


@helper
def _filter(pool: Pool, stack: Stack, depth: int, begin: int, end: int) -> None:
    """List, right after the parent's, those of its columns that are still usable."""
    frame, taken, room = stack.frames[depth], stack.taken[depth], stack.room[depth]
    low, high, kept = begin, end if frame["used"] < pool.most else begin, end
    while low < high:
        middle = (low + high) // 2
        is_within = pool.reduced[stack.lists[middle], 0] <= room[0]
        low, high = (middle + 1, high) if is_within else (low, middle)
    columns, marks, first_word = stack.lists[begin:high], stack.marks[begin:high], taken[0]
    for at in range(len(marks)):
        if marks[at] & first_word:
            continue
        column = columns[at]
        if (
            are_disjoint(pool.clash[column], taken)
            and _fits(pool.reduced[column], room)
            and not is_subset(pool.uses[column], taken)
        ):
            stack.lists[kept], stack.marks[kept] = column, marks[at]
            kept += 1
    stack.counts[WORK] += 30 + len(marks) // 3 + 8 * (kept - end)
    frame["begin"], frame["cursor"], frame["end"] = end, end, kept


@helper
def _tally(pool: Pool, stack: Stack, depth: int) -> None:
    fill(stack.row_columns, 0)
    fill(stack.row_share, np.inf)
    for at in range(stack.frames[depth]["begin"], stack.frames[depth]["end"]):
        column = stack.lists[at]
        share = pool.share[column]
        for word in range(pool.rows.shape[1]):
            rest = pool.rows[column, word]
            while rest:
                row = 64 * word + lowest_bit(rest)
                rest &= rest - ONE
                stack.row_columns[row] += 1
                stack.row_share[row] = min(stack.row_share[row], share)


@helper
def _pay_slack(pool: Pool, spent: Floats, row: int) -> None:
    for prices in range(len(spent)):
        spent[prices] += pool.slack[row, prices]


@helper
def _choose_row(pool: Pool, stack: Stack, depth: int) -> bool:
    """Pick the row to branch on, or -1 if all are settled. False if the rest costs too much."""
    _tally(pool, stack, depth)
    best, fewest, least = -1, 2**62, 0.0
    for row in range(len(pool.required)):
        if has(stack.taken[depth], row):
            continue
        columns, share = stack.row_columns[row], stack.row_share[row]
        least += share if pool.required[row] else min(share, pool.slack[row, 0])
        if least > stack.room[depth, 0]:
            return False
        if columns == 0:
            add(stack.taken[depth], row)
            _pay_slack(pool, stack.spent[depth], row)
            continue
        # Skipping a row that costs little to skip settles next to nothing, so such rows wait.
        if not pool.required[row] and pool.slack[row, 0] <= stack.room[depth, 0]:
            columns += 2**32 * (
                1 + int(64 * (1 - pool.slack[row, 0] / (stack.room[depth, 0] + 1e-300)))
            )
        if columns < fewest:
            best, fewest = row, columns
    stack.frames[depth]["row"] = best
    return True


@helper
def _next_choice(pool: Pool, stack: Stack, depth: int) -> int:
    """The frame's next column, then SKIP if its row is optional, then -2."""
    frame = stack.frames[depth]
    while frame["cursor"] < frame["end"]:
        column = stack.lists[frame["cursor"]]
        frame["cursor"] += 1
        if has(pool.rows[column], frame["row"]):
            return column  # type: ignore[no-any-return]
    frame["cursor"] += 1
    return SKIP if frame["cursor"] == frame["end"] + 1 and not pool.required[frame["row"]] else -2


@helper
def _apply(pool: Pool, stack: Stack, depth: int, choice: int) -> None:
    """Fill the next frame with the state after `choice`."""
    parent, child, spent = stack.frames[depth], stack.frames[depth + 1], stack.spent[depth + 1]
    child["cost1"], child["cost2"], child["used"] = parent["cost1"], parent["cost2"], parent["used"]
    child["choice"] = choice
    copy(spent, stack.spent[depth])
    if choice == SKIP:
        copy(stack.taken[depth + 1], stack.taken[depth])
        add(stack.taken[depth + 1], parent["row"])
        _pay_slack(pool, spent, parent["row"])
        return
    child["cost1"] += pool.costs[choice, 0]
    child["cost2"] += pool.costs[choice, 1]
    child["used"] += pool.counted
    unite(stack.taken[depth + 1], stack.taken[depth], pool.rows[choice])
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


@kernel
def next_partition(
    pool: Pool, corners: Corners, stack: Stack, memo: Memo, most_work: int, stop: Flag
) -> int:
    """Search on until a partition lies at or below a corner.

    Its columns are then the choices of frames 1 to DEPTH + 1. Corners may shrink between calls.
    """
    while stack.counts[DEPTH] >= 0 or not stack.counts[STARTED]:
        if is_raised(stop):
            return STOPPED
        if stack.counts[WORK] > most_work:
            return TIRED
        if memo.can_grow and stack.counts[REMEMBERED] == len(memo.visits):
            return FULL
        depth, begin, end = stack.counts[DEPTH], 0, len(pool.costs)
        if depth >= 0:
            choice = _next_choice(pool, stack, depth)
            if choice < SKIP:
                stack.counts[DEPTH] -= 1
                continue
            _apply(pool, stack, depth, choice)
            begin, end = stack.frames[depth]["begin"], stack.frames[depth]["end"]
        stack.counts[STARTED] = 1
        child = depth + 1
        if not _measure_room(corners, stack.spent[child], stack.room[child]):
            continue
        if _seen_better(memo, stack, child):
            continue
        _filter(pool, stack, child, begin, end)
        if not _choose_row(pool, stack, child):
            continue
        if stack.frames[child]["row"] >= 0:
            stack.counts[DEPTH] = child
        elif _is_wanted(corners, stack, child):
            return FOUND
    return DONE


@kernel
def rechain(memo: Memo, count: int) -> None:
    """Hash the first `count` visits into the empty slots of a larger memo."""
    for at in range(count):
        slot = slot_of(memo.taken[at], 0, len(memo.slots))
        memo.visits[at]["chain"] = memo.slots[slot]
        memo.slots[slot] = at
