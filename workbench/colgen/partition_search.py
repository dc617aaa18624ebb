"""Lists the solutions that a pool of columns holds below given corners, without a MIP."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from workbench.colgen import partition_kernel as kernels
from workbench.colgen.bound import Bound
from workbench.colgen.node_lp import BARRED, Lists, Tableaux
from workbench.colgen.partition_kernel import DEPTH, WORK, Corners, Pool, Stack
from workbench.colgen.partition_memo import empty_memo, grown
from workbench.core.arrays import Bits, Floats, Ints, Point
from workbench.core.columns import Columns
from workbench.core.deadline import SLICE, Deadline
from workbench.core.decomposition import Prices, Rows, reduced_costs
from workbench.core.jit import DONE, FULL, pack, pack_lists, word_count
from workbench.core.ledger import Region
from workbench.core.sums import mark_pairs

_MOST_LP_ROWS = 320  # each node copies the inverse of its basis


class SearchTooLong(Exception):
    """The search used up the work that its caller allowed."""


class PartitionSearch:
    """One search through a pool, pruned by all the bounds; the first should be the tightest."""

    def __init__(
        self, columns: Columns, bounds: Sequence[Bound], deadline: Deadline, most_work: float
    ) -> None:
        self._most_work, self.is_tired = int(min(most_work, 2**62)), False
        self._bounds, self._columns, self._deadline = bounds, columns, deadline
        # With nothing left to price, the cuts can remember every row.
        rows = bounds[0].rows
        prices = [replace(b.prices, _cuts=b.prices._cuts.unlimited) for b in bounds]
        reduced = np.maximum(np.column_stack([reduced_costs(columns, each) for each in prices]), 0)
        self._order = np.argsort(reduced[:, 0], kind="stable")
        sets = np.zeros((len(columns), word_count(len(rows))), np.uint64)
        pack_lists(columns.rows, sets)
        self._pool = _pool(
            rows, sets[self._order], columns.costs[self._order], reduced[self._order], prices
        )
        self._lp, lines = _root_lp(rows, columns, sets, prices[0])
        self._lists = _empty_lists(3 * len(columns), 2 * lines.shape[1])
        self._lists.column[: len(columns)] = np.arange(len(columns))
        self._lists.reduced[: len(columns)] = self._pool.reduced[:, 0]
        self._lists.bits[:, : len(columns)] = lines[self._order].view(np.uint32).T
        self._stack = _stack(self._pool, len(self._lists.bits))
        self._memo = empty_memo(2**12, self._pool.rows.shape[1])

    @property
    def work(self) -> int:
        """Roughly, the columns looked at so far."""
        return int(self._stack.counts[WORK])

    def next(self, region: Region, corners: Sequence[Point]) -> Columns | None:
        """The next solution at or below a corner, or None if the region holds no more.

        A solution may lie a little outside the region. What a call asks for must lie inside what
        the last one did.
        """
        stack, points = self._stack, np.array(corners, np.int64).reshape(-1, 2)
        gaps = np.column_stack([bound.limits(region, points) for bound in self._bounds])
        wanted = Corners(points, gaps)
        while corners:
            work = self.work
            status = kernels.next_partition(
                self._pool,
                wanted,
                stack,
                self._lists,
                self._lp,
                self._memo,
                min(self._most_work, work + SLICE),
                self._deadline.flag,
            )
            self._deadline.spend(self.work - work)
            if status == DONE:
                break
            if status == kernels.TIRED:
                if self.work > self._most_work:
                    self.is_tired = True
                    raise SearchTooLong
            elif status == FULL:
                self._make_room()
            else:
                choices = stack.frames["choice"][1 : stack.counts[DEPTH] + 2]
                return self._columns.take(self._order[choices[choices >= 0]])
        return None

    def _make_room(self) -> None:
        old = self._lists
        if self._memo.can_grow and self._memo.size[0] == len(self._memo.visits):
            self._memo = grown(self._memo)
            return
        new, size = _empty_lists(2 * len(old.column), len(old.bits)), len(old.column)
        new.column[:size], new.reduced[:size], new.bits[:, :size] = old
        self._lists = new


def _pool(rows: Rows, sets: Bits, costs: Ints, reduced: Floats, prices: Sequence[Prices]) -> Pool:
    spare = rows._right_sides.astype(np.int64) - 1
    ends = len(rows) + spare.cumsum()
    required, exclusive = (
        pack(np.append(each, np.zeros(spare.sum(), bool))[None])
        for each in (rows.required, rows.exclusive)
    )
    if spare.any():
        sets = np.pad(sets, ((0, 0), (0, required.shape[1] - sets.shape[1])))
    uses = np.where((costs < 0).any(axis=1, keepdims=True), sets, sets & required)
    return Pool(
        rows=sets,
        uses=uses[:0] if (rows.required & rows.exclusive)[rows._items].all() else uses,
        costs=costs,
        reduced=reduced,
        slack=np.abs(np.column_stack([each.duals for each in prices])),
        required=rows.required,
        exclusive=exclusive[0],
        most=rows.most_columns if rows.is_limited else 1,
        counted=int(rows.is_limited),
        quotas=np.column_stack([np.arange(len(rows)), ends - spare, ends])[spare > 0],
    )


def _stack(pool: Pool, words: int) -> Stack:
    depth, (columns, prices) = len(pool.required) + 3, pool.reduced.shape
    frames = np.zeros(depth, kernels.FRAME)
    frames[0]["cursor"] = frames[0]["end"] = columns
    return Stack(
        frames=frames,
        taken=np.zeros((depth, pool.rows.shape[1]), np.uint64),
        spent=np.zeros((depth, prices)),
        counts=np.zeros(2, np.int64),
        room=np.zeros(prices),
        ranks=np.empty(columns + 1, np.uint32),
        clashes=np.empty(columns, np.uint32),
        covered=np.empty(words, np.uint32),
    )


def _empty_lists(size: int, words: int) -> Lists:
    return Lists(np.empty(size, np.int32), np.empty(size), np.empty((words, size), np.uint32))


def _root_lp(rows: Rows, columns: Columns, sets: Bits, prices: Prices) -> tuple[Tableaux, Bits]:
    """The LP on the items, the count and the dearest triples; and each column's rows in it."""
    items, depth = len(rows), len(rows) + 3
    of_triples, _ = prices._cuts.by_kind(prices._cut_duals)
    dearest = np.argsort(of_triples, kind="stable")[: max(_MOST_LP_ROWS - items - 1, 0)]
    dearest = dearest[of_triples[dearest] < 0]
    size = items + 1 + len(dearest)
    members = np.zeros((items, size), bool)
    members[prices._cuts.triples[dearest], items + 1 + np.arange(len(dearest))[:, None]] = True
    lines = np.tile(pack((np.arange(size) == items)[None] & rows.is_limited), (len(columns), 1))
    lines[:, : sets.shape[1]] |= sets
    mark_pairs(columns.rows, pack(members), lines)

    sign = np.append(1 * rows.exclusive - rows.required, np.ones(size - items, np.int64))
    of_count = min(prices.count_dual, 0) * rows.is_limited
    slack = np.abs(np.concatenate([prices.duals, [of_count], of_triples[dearest]]))
    size *= size <= _MOST_LP_ROWS
    lp = Tableaux(
        inverse=np.empty((depth, size, size)),  # pages are used only as needed
        values=np.empty((depth, size)),
        basic=np.empty((depth, size), np.int32),
        sides=np.empty((depth, size), np.int64),
        slack=np.empty((depth, size)),
        live=np.empty((depth, size + 1), np.int32),
        sign=sign[:size],
        most=rows.most_columns,
        norms=np.empty(size),
        entering=np.empty(size),
        direction=np.empty(size, np.int32),
        slopes=np.empty(len(columns), np.int32),
        masks=np.zeros(36, np.uint32),
        weights=np.zeros(36, np.int32),
    )
    every, slack = np.arange(size), slack[:size]
    lp.inverse[0], lp.slack[0], lp.live[0] = np.eye(size), slack, np.append(every, -1)
    sides = np.concatenate([rows._right_sides, [rows.most_columns], np.ones(len(dearest))])
    lp.values[0] = lp.sides[0] = sides[:size]
    lp.basic[0] = np.where((lp.sign > 0) & (slack == 0), BARRED - 1 - every, BARRED)
    return lp, lines
