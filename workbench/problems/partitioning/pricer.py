"""Pricing over columns that are all listed."""

from collections.abc import Sequence

import numpy as np

from workbench.core.columns import Columns
from workbench.core.decomposition import Gap, Prices, Rows, admitted, reduced_costs
from workbench.core.oracle import Oracle, PoolTooLarge

_COLUMNS_PER_CALL = 100


class ListOracle(Oracle):
    prices_best = takes_cuts = True

    def __init__(self, columns: Columns, rows: int) -> None:
        self.rows, self._columns = Rows(["="] * rows), columns
        # A solution has at most one column for each row.
        least, most = (
            rows * columns.costs.min(axis=0, initial=0),
            rows * columns.costs.max(axis=0, initial=0),
        )
        self.floors, self.ceilings = tuple(least.tolist()), tuple(most.tolist())

    def price(self, prices: Prices) -> Columns:
        self.work += 10 * len(self._columns)
        reduced = reduced_costs(self._columns, prices)
        improving = np.flatnonzero(reduced < -prices.tolerance)
        return self._columns.take(
            improving[np.argsort(reduced[improving], kind="stable")[:_COLUMNS_PER_CALL]]
        )

    def enumerate(self, gaps: Sequence[Gap], cap: int | None = None, keep: bool = False) -> Columns:
        pool = admitted(self._columns, gaps)
        if cap is not None and len(pool) > cap:
            raise PoolTooLarge
        return pool
