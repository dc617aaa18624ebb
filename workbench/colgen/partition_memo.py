"""The costs at which a partition search has reached each set of rows."""

from typing import Any, NamedTuple

import numpy as np

from workbench.core.arrays import Bits, Indices, Ints, Records
from workbench.core.jit import are_equal, copy, helper, kernel, slot_of

_VISIT = np.dtype([("cost1", "i8"), ("cost2", "i8"), ("used", "i4"), ("chain", "i4")])
_LARGEST = 2**23


class Memo(NamedTuple):
    visits: Records
    taken: Bits
    slots: Indices
    size: Ints  # one entry: how many visits there are
    can_grow: bool


def empty_memo(size: int, words: int) -> Memo:
    taken, slots = np.empty((size, words), np.uint64), np.full(size, -1, np.int32)
    return Memo(np.empty(size, _VISIT), taken, slots, np.zeros(1, np.int64), size < _LARGEST)


def grown(old: Memo) -> Memo:
    count = old.size[0]
    memo = empty_memo(min(4 * len(old.visits), _LARGEST), old.taken.shape[1])
    memo.visits[:count], memo.taken[:count] = old.visits[:count], old.taken[:count]
    memo.size[0] = count
    _rechain(memo)
    return memo


@kernel
def _rechain(memo: Memo) -> None:
    for at in range(memo.size[0]):
        slot = slot_of(memo.taken[at], 0, len(memo.slots))
        memo.visits[at]["chain"] = memo.slots[slot]
        memo.slots[slot] = at


@helper
def must_grow(memo: Memo) -> bool:
    return bool(memo.can_grow and memo.size[0] == len(memo.visits))


@helper
def seen_better(memo: Memo, taken: Bits, frame: Any) -> bool:
    """Whether these rows were taken before at no greater costs. If not, note this visit."""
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
        if memo.size[0] == len(memo.visits):
            return False
        spare = memo.size[0]
        memo.size[0] += 1
        copy(memo.taken[spare], taken)
        memo.visits[spare]["chain"] = memo.slots[slot]
        memo.slots[slot] = spare
    visit = memo.visits[spare]
    visit["cost1"], visit["cost2"], visit["used"] = frame["cost1"], frame["cost2"], frame["used"]
    return False
