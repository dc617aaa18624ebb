"""Model solutions to lesson 2."""

from itertools import pairwise


def column_of(route, cost):
    length = sum(cost[i][j] for i, j in pairwise([0, *route, 0]))
    return length, [int(customer in route) for customer in range(1, len(cost))]


triangle = 3 * 0.5 * 100  # half of each of the three pairs


def apart(routes, a, b):
    return [route for route in routes if not (a in route and b in route)]
