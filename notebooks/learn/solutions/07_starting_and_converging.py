"""Model solutions to lesson 7."""

from math import ceil


def lagrangian_bound(prices, least, vehicles):
    return sum(prices) + vehicles * min(0, least)


def may_stop(value, bound):
    return ceil(bound - 1e-6) >= ceil(value - 1e-6)


letter = "c"
