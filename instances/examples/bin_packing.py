"""Bin packing with two objectives, through the `Decomposition` protocol.

Parcels go into crates of limited weight. We want few crates, and little waiting: a crate leaves
when its last parcel is ready, so the others wait for that one.
"""

import random

import workbench as wb


class BinPacking:
    """A column is one filled crate, and a row is a parcel that must be packed exactly once."""

    objectives = ("crates", "waiting")

    def __init__(self, weights, ready, capacity):
        self.weights, self.ready, self.capacity = weights, ready, capacity
        self.rows = wb.Rows(["="] * len(weights))

    def price(self, prices):
        """The few best crates of negative reduced cost."""
        improving = self.enumerate([wb.Gap(prices, -prices.tolerance)])
        return sorted(improving, key=prices.reduced_cost)[:20]

    def enumerate(self, gaps):
        """Every crate that all the gaps admit."""
        latest_first = sorted(range(len(self.weights)), key=lambda parcel: -self.ready[parcel])
        return self._fill([], latest_first, self.capacity, gaps)

    def _fill(self, crate, candidates, room, gaps):
        for position, parcel in enumerate(candidates):
            if self.weights[parcel] > room:
                continue
            fuller, rest = [*crate, parcel], candidates[position + 1 :]
            waiting = sum(self.ready[fuller[0]] - self.ready[each] for each in fuller)
            column = wb.Column(costs=(1, waiting), rows=fuller)
            if all(gap.admits(column) for gap in gaps):
                yield column
            if all(self._best_case(column, rest, gap.prices) <= gap.limit for gap in gaps):
                yield from self._fill(fuller, rest, room - self.weights[parcel], gaps)

    def _best_case(self, column, candidates, prices):
        """A completion bound: the reduced cost if every parcel that pays could still fit."""
        leaves, weight = self.ready[column.rows[0]], prices.weights[1]
        extras = (weight * (leaves - self.ready[p]) - prices.duals[p] for p in candidates)
        return prices.reduced_cost(column) + sum(min(extra, 0) for extra in extras)


def example(parcels=14, seed=1):
    draw = random.Random(seed)
    weights = [draw.randint(15, 55) for _ in range(parcels)]
    return BinPacking(weights, [draw.randint(0, 120) for _ in range(parcels)], capacity=100)


if __name__ == "__main__":
    print(wb.solve(example()).to_frame().to_string())
