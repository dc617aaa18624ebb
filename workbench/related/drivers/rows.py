"""The master's rows, in a sparse form of Bodart's.

Each task is done once. Only a trip's first task has that row; each later one has its row minus
the row before, so a driver who stays on the bus has no entry in it. Then come the rows of the lot.
"""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Indices, Ints
from workbench.core.columns import PAD
from workbench.core.decomposition import Rows
from workbench.core.jit import kernel
from workbench.related.drivers.network import TASKS, Network


class Entries(NamedTuple):
    """The coefficients of each move."""

    own: Ints  # the row of its task, or -1
    next: Ints  # the row with a -1, or -1
    lot_from: Ints  # it has `lot_sign` in the rows from this one
    lot_to: Ints  # to the one before this
    lot_sign: Ints
    leaves: Ints  # its entry in the last row of the lot


class Shadow(NamedTuple):
    """Duals in a form that holds for any open tasks: those of the rows before subtraction."""

    tasks: Floats
    lot: Floats
    of_count: float = 0.0  # the price of a least number of duties


class Layout:
    """The rows for the tasks that these fixed moves leave open."""

    def __init__(self, network: Network, fixed: Ints) -> None:
        self.is_open = np.ones(network.tasks, bool)
        self.is_open[network.task[fixed]] = False
        self.tasks = np.flatnonzero(self.is_open)
        count = len(self.tasks)
        self._leads = np.diff(self.tasks // TASKS, prepend=-1) > 0
        own, following = np.full((2, network.tasks), -1)
        own[self.tasks] = np.arange(count)
        following[self.tasks[:-1]] = np.where(self._leads[1:], -1, np.arange(1, count))
        (low, high, sign, leaves), checks = _lot_entries(network)
        self._entries = Entries(
            own[network.task], following[network.task], count + low, count + high, sign, leaves
        )
        self.lot = slice(count, count + checks)

        row = np.arange(checks)[:, None]
        spare = -((low[fixed] <= row) & (row < high[fixed])).astype(int) @ sign[fixed]
        spare[-1:] = -leaves[fixed].sum()
        #: Whether the fixed moves leave the lot in order by themselves.
        self.is_balanced = bool(spare.min(initial=0) == 0 and not spare[-1:].any())
        # A master takes no negative right-hand side, so such a row is negated.
        self._signs = np.append(np.ones(count, np.int64), np.where(spare < 0, -1, 1))
        of_lot = ["<=" if each >= 0 else ">=" for each in spare[:-1]] + ["="] * min(checks, 1)
        self._senses = ["="] * count + of_lot
        self._sides = tuple(np.append(self._leads, np.abs(spare)).tolist())

    def rows(self, least: int, most: int) -> Rows:
        """With these limits on the number of duties."""
        return Rows(self._senses, most, least, self._sides)

    def entries(self, routes: Indices) -> Indices:
        """`Columns.rows` for these duties."""
        width = routes.shape[1] + 4 * (self.lot.stop - self.lot.start + 1)
        rows = np.full((len(routes), width), PAD, np.int32)
        sums = np.zeros(self.lot.stop + 1, np.int64)
        used = _fill_entries(self._entries, self._signs, routes, sums, rows)
        return np.ascontiguousarray(rows[:, :used])

    def prices_of_moves(self, duals: Floats) -> Floats:
        entries, padded = self._entries, np.append(duals * self._signs, 0.0)
        running = np.append(0.0, np.cumsum(padded))
        of_lot = entries.lot_sign * (running[entries.lot_to] - running[entries.lot_from])
        of_lot += entries.leaves * padded[self.lot.stop - 1]
        return np.asarray(padded[entries.own] - padded[entries.next] + of_lot)

    def shadow(self, duals: Floats) -> Shadow:
        prices, own = np.zeros(len(self.is_open)), duals[: len(self.tasks)]
        prices[self.tasks] = own - np.append(own[1:] * ~self._leads[1:], 0)
        return Shadow(prices, (duals * self._signs)[self.lot])

    def duals(self, shadow: Shadow) -> Floats:
        """The reverse of `shadow`. An empty `shadow.lot` stands for zeros."""
        backwards = (shadow.tasks * self.is_open).reshape(-1, TASKS)[:, ::-1]
        of_tasks = np.cumsum(backwards, axis=1)[:, ::-1].ravel()[self.tasks]
        of_lot = shadow.lot if len(shadow.lot) else np.zeros(self.lot.stop - self.lot.start)
        return np.append(of_tasks, of_lot) * self._signs


def _lot_entries(network: Network) -> tuple[list[Ints], int]:
    """The lot's fields of `Entries`, and the number of its rows.

    The stock is lowest just before an arrival and at night, so only then is it checked. The last
    row says that departures and arrivals are equal. It is subtracted from the later half of the
    others, so that a move has entries only between its time and the middle of the day.
    """
    leaves, parks = network.lot_runs()
    departures, arrivals = np.unique(network.begin[leaves]), np.unique(network.end[parks])
    if not len(departures):
        return list(np.zeros((4, len(leaves)), np.int64)), 0
    arrived = np.searchsorted(arrivals, departures, "right")
    checks = departures[np.diff(arrived, append=len(arrivals) + 1) > 0]
    first = np.searchsorted(checks, np.where(leaves, network.begin, network.end))
    middle, net = len(checks) // 2, leaves.astype(np.int64) - parks
    sign = np.where(first < middle, net, -net)
    return [np.minimum(first, middle), np.maximum(first, middle), sign, net], len(checks)


@kernel
def _fill_entries(entries: Entries, signs: Ints, routes: Indices, sums: Ints, rows: Indices) -> int:
    """Return the most entries in a line. `sums` is zero, with a last place that is no row's."""
    widest = 0
    for duty in range(len(routes)):
        for move in routes[duty]:
            if move >= 0:
                sums[entries.own[move]] += 1
                sums[entries.next[move]] -= 1
                sums[len(sums) - 2] += entries.leaves[move]
                for row in range(entries.lot_from[move], entries.lot_to[move]):
                    sums[row] += entries.lot_sign[move]
        size = 0
        for row in range(len(sums) - 1):
            if sums[row]:
                entry = row if sums[row] * signs[row] > 0 else PAD - 1 - row
                for _ in range(abs(sums[row])):
                    rows[duty, size], size = entry, size + 1
                sums[row] = 0
        widest = max(widest, size)
    return widest
