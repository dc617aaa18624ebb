"""Model solutions to lesson 8."""

from itertools import combinations, pairwise


def may_stay(route, i, j):
    return all((a == i) == (b == j) for a, b in pairwise([0, *route, 0]))


def fractional_pairs(mix):
    together = {}
    for route, amount in mix.items():
        for pair in combinations(sorted(route), 2):
            together[pair] = together.get(pair, 0) + amount
    return [pair for pair, amount in together.items() if 1e-6 < amount < 1 - 1e-6]


def can_prune(bound, best):
    return bound > best - 1 + 1e-6
