"""Small problems, and their answers by trying every plan."""

import math

import numpy as np

from workbench.related import DepotScheduling

PLACES = [("west", 0, 0), ("mid", 3, 4), ("east", 6, 8)]
TRIPS = [
    ("a", "west", "mid", "06:00", "06:30"),
    ("b", "east", "mid", "06:10", "06:40"),
    ("c", "east", "west", "06:40", "07:20"),
    ("d", "mid", "east", "23:50", "24:20:30"),
]


def town(depots=(("west", 1), ("east", 1)), trips=TRIPS, **rules):
    """Neighbouring places are 5 km apart, which takes 10 minutes."""
    return DepotScheduling(trips, depots, PLACES, **rules)


def tangle(seed, trips=8, depots=3, most=30, sparse=True):
    """Random costs and forbidden moves, which give far larger gaps than a map does."""
    random = np.random.default_rng(seed)
    costs = random.integers(0, most, (depots + trips,) * 2)
    rank = random.permutation(trips)
    is_closed = (rank[:, None] >= rank) | (random.random((trips, trips)) < 0.35)
    costs[depots:, depots:][is_closed] = -1
    for pulls in (costs[:depots, depots:], costs[depots:, :depots]):
        pulls *= 3
        pulls[random.random(pulls.shape) < 0.35 * sparse] = -1
    fleet = random.integers(0 if sparse else 2, 2 + trips // 3, depots)
    return DepotScheduling.from_matrix(costs, fleet, vehicle_cost=int(random.integers(0, most)))


def blocks_of(problem):
    """Every block, as its depot, its trips' nodes and its cost."""
    costs, depots = problem.costs.tolist(), len(problem.fleet)

    def extended(path, cost):
        if path[1:] and costs[path[-1]][path[0]] < math.inf:
            yield path[0], frozenset(path[1:]), cost + costs[path[-1]][path[0]]
        for node in range(depots, len(costs)):
            if costs[path[-1]][node] < math.inf:
                yield from extended([*path, node], cost + costs[path[-1]][node])

    return [block for depot in range(depots) for block in extended([depot], 0)]


def true_front(problem):
    """By increasing empty running."""
    blocks, least = blocks_of(problem), {}

    def cover(left, fleet, cost, used):
        if not left:
            least[used] = min(least.get(used, math.inf), cost)
            return
        first = min(left)
        for depot, trips, own in blocks:
            if first in trips and trips <= left and fleet[depot]:
                rest = [held - (k == depot) for k, held in enumerate(fleet)]
                cover(left - trips, rest, cost + own, used + 1)

    cover(frozenset(range(len(problem.fleet), len(problem.costs))), problem.fleet, 0, 0)
    points = [[cost, used] for used, cost in least.items()]
    return sorted(p for p in points if not any(q[0] <= p[0] and q[1] < p[1] for q in points))
