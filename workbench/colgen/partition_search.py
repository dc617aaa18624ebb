"""Lists the solutions that a pool of columns holds below given corners, without a MIP."""

from collections.abc import Sequence

import numpy as np

from workbench.colgen import partition_kernel as kernels
from workbench.colgen.bound import Bound
from workbench.colgen.partition_kernel import DEPTH, REMEMBERED, WORK, Corners, Memo, Pool, Stack
from workbench.core.arrays import Floats, Point
from workbench.core.columns import Columns
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Prices, Rows, reduced_costs
from workbench.core.jit import DONE, FULL, pack, pack_lists, word_count
from workbench.core.ledger import Region

_LARGEST_MEMO = 2**23


class SearchTooLong(Exception):
    """The search used up the work that its caller allowed."""


class PartitionSearch:
    """One search through a pool, pruned by all the bounds; the first should be the tightest."""

    def __init__(
        self, columns: Columns, bounds: Sequence[Bound], deadline: Deadline, most_work: float
    ) -> None:
        self._most_work, self.is_tired = int(min(most_work, 2**62)), False
        self._bounds, rows, prices = bounds, bounds[0].rows, [bound.prices for bound in bounds]
        reduced = np.maximum(np.column_stack([reduced_costs(columns, each) for each in prices]), 0)
        self._order = np.argsort(reduced[:, 0], kind="stable")
        self._columns, self._deadline = columns, deadline
        self._pool = self._arrange(rows, reduced[self._order], prices)
        depth, words = len(rows) + 2, word_count(len(rows))
        self._stack = Stack(
            frames=np.zeros(depth, kernels.FRAME),
            taken=np.zeros((depth, words), np.uint64),
            spent=np.zeros((depth, len(prices))),
            room=np.zeros((depth, len(prices))),
            lists=np.empty((depth + 1) * len(columns), np.int32),  # pages are used only as needed
            marks=np.empty((depth + 1) * len(columns), np.uint64),
            counts=np.array([-1, 0, 0, 0]),
            row_columns=np.zeros(len(rows), np.int64),
            row_share=np.zeros(len(rows)),
        )
        self._stack.lists[: len(columns)] = np.arange(len(columns))
        self._stack.marks[: len(columns)] = self._pool.clash[:, 0]
        self._memo = empty_memo(2**12, words)

    @property
    def work(self) -> int:
        """Roughly, the columns looked at so far."""
        return int(self._stack.counts[WORK])

    def next(self, region: Region, corners: Sequence[Point]) -> Columns | None:
        """The next solution at or below a corner, or None if the region holds no more.

        A solution may lie a little outside the region. What a call asks for must lie inside what
        the last one did.
        """
        stack = self._stack
        gaps = np.column_stack([bound.limits(region, corners) for bound in self._bounds])
        wanted = Corners(np.array(corners, np.int64).reshape(-1, 2), gaps)
        while corners:
            status = kernels.next_partition(
                self._pool, wanted, stack, self._memo, self._most_work, self._deadline.flag
            )
            self._deadline.check()
            if status == DONE:
                break
            if status == kernels.TIRED:
                self.is_tired = True
                raise SearchTooLong
            if status == FULL:
                self._grow_memo()
            else:
                choices = stack.frames["choice"][1 : stack.counts[DEPTH] + 2]
                return self._columns.take(self._order[choices[choices >= 0]])
        return None

    def _arrange(self, rows: Rows, reduced: Floats, prices: Sequence[Prices]) -> Pool:
        sets = np.zeros((len(reduced), word_count(len(rows))), np.uint64)
        pack_lists(self._columns.rows, sets)
        sets = sets[self._order]
        costs = self._columns.costs[self._order]
        gains = (costs < 0).any(axis=1, keepdims=True)
        return Pool(
            rows=sets,
            clash=sets if rows.exclusive.all() else sets & pack(rows.exclusive[None]),
            uses=sets
            if rows.required.all()
            else np.where(gains, sets, sets & pack(rows.required[None])),
            costs=costs,
            reduced=reduced,
            share=reduced[:, 0] / np.bitwise_count(sets).sum(axis=1),
            slack=np.abs(np.column_stack([each.duals for each in prices])),
            required=rows.required,
            most=rows.most_columns if rows.is_limited else 1,
            counted=int(rows.is_limited),
        )

    def _grow_memo(self) -> None:
        old, count = self._memo, int(self._stack.counts[REMEMBERED])
        self._memo = empty_memo(min(4 * count, _LARGEST_MEMO), old.taken.shape[1])
        self._memo.visits[:count], self._memo.taken[:count] = old.visits, old.taken
        kernels.rechain(self._memo, count)


def empty_memo(size: int, words: int) -> Memo:
    taken, slots = np.empty((size, words), np.uint64), np.full(size, -1, np.int32)
    return Memo(np.empty(size, kernels.VISIT), taken, slots, size < _LARGEST_MEMO)
