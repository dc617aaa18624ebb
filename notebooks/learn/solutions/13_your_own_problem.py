"""Model solutions to lesson 13."""

import workbench as wb


def shifts(hours):
    return [
        wb.Column(costs=(1, length**2), rows=range(start, start + length))
        for length in (2, 3, 4)
        for start in range(hours - length + 1)
    ]


class Rota:
    def __init__(self, hours, staff):
        self.rows = wb.Rows(["="] * hours, max_columns=staff)
        self.shifts = shifts(hours)

    def price(self, prices):
        return [each for each in self.shifts if prices.reduced_cost(each) < -prices.tolerance]

    def enumerate(self, gaps):
        return [each for each in self.shifts if all(gap.admits(each) for gap in gaps)]


letter = "c"
