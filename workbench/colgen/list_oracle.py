"""Pricing over columns that are all listed."""

from collections.abc import Sequence

import numpy as np

from workbench.core.arrays import Weights
from workbench.core.columns import Columns
from workbench.core.decomposition import Gap, Prices, Rows, admitted, reduced_costs
from workbench.core.oracle import Oracle, PoolTooLarge

_COLUMNS_PER_CALL = 100


class ListOracle(Oracle):
    prices_best = takes_cuts = True

    def __init__(self, columns: Columns, rows: Rows, spread: Weights | None = None) -> None:
        self.rows, self._columns, self.spread = rows, columns, spread
        least, most = columns.costs.min(axis=0, initial=0), columns.costs.max(axis=0, initial=0)
        self.floors = tuple((rows.most_columns * least).tolist())
        self.ceilings = tuple((rows.most_columns * most).tolist())

    def price(self, prices: Prices) -> Columns:
        self.work += (10 + len(prices._cuts) // 4) * len(self._columns)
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
