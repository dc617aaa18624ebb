"""Model solutions to lesson 9."""

from itertools import pairwise
from math import ceil


def coefficients(route, group):
    entries = sum(i not in group and j in group for i, j in pairwise([0, *route]))
    return entries, sum(customer in group for customer in route) // 2


def vehicles_needed(demands, capacity):
    return max(ceil(sum(demands) / capacity), sum(2 * demand > capacity for demand in demands))


def dominates(cost1, odd1, cost2, odd2, penalty):
    return cost1 + sum(penalty[cut] for cut in odd1 - odd2) <= cost2
