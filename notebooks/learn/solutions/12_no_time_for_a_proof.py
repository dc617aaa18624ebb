"""Model solutions to lesson 12."""

from itertools import combinations, pairwise


def best_reversal(route, cost):
    stretches = combinations(range(len(route) + 1), 2)  # one of a single stop changes nothing
    drafts = (route[:a] + route[a:b][::-1] + route[b:] for a, b in stretches)
    return min(sum(cost[i][j] for i, j in pairwise([0, *draft, 0])) for draft in drafts)


def true_error(found, front):
    return max(min(max(r[0] / p[0], r[1] / p[1]) for r in found) for p in front) - 1


letter = "b"
