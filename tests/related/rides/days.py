"""Small instances, and every plan of one."""

from itertools import combinations, permutations

from workbench.related import DialARide
from workbench.related.rides.engine import Engine

#: Routes of pr01 with the best known distance, 190.02.
PR01 = [
    [10, 11, 35, 34],
    [14, 22, 3, 27, 46, 38, 12, 24, 48, 6, 36, 15, 18, 30, 21, 39, 42, 45],
    [9, 17, 33, 8, 20, 1, 41, 7, 31, 32, 44, 2, 25, 5, 13, 29, 26, 16, 4, 28, 37, 19, 23, 40, 47,
     43],
]  # fmt: skip


def street(**changes):
    """Requests from x = 1 to 3 and from 2 to 4. The shortest route is 1, 2, 3, 4."""
    return DialARide([(x, 0) for x in range(5)], **changes)


def orders(problem, requests):
    """Every order of their stops that has each pickup before its delivery."""
    count = problem.requests
    for stops in permutations([*requests, *(request + count for request in requests)]):
        if all(stops.index(request) < stops.index(request + count) for request in requests):
            yield list(stops)


def true_front(problem):
    """For two vehicles: each (distance, robustness) that no plan dominates."""
    engine, everyone = Engine(problem), range(1, problem.requests + 1)
    routes = {
        frozenset(group): [stops for stops in orders(problem, group) if engine.assess(stops)]
        for size in range(problem.requests + 1)
        for group in combinations(everyone, size)
    }
    costs = {
        engine.plan(engine.tour_of([one, other])).costs
        for group in routes
        for one in routes[group]
        for other in routes[frozenset(everyone) - group]
    }
    front = []
    for distance, risk in sorted(costs):
        if not front or risk < front[-1][1]:
            front.append((distance, risk))
    return [[distance / 1e6, -risk / 1e6] for distance, risk in front]
