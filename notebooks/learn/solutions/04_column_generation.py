"""Model solutions to lesson 4."""

from itertools import pairwise


def reduced_cost(route, cost, duals):
    return sum(cost[i][j] for i, j in pairwise([0, *route, 0])) - sum(duals[i - 1] for i in route)


def improving(routes, cost, duals):
    return [route for route in routes if reduced_cost(route, cost, duals) < -1e-6]


letter = "c"
