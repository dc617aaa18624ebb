"""Small road networks, and slow but plain ways to solve them."""

from functools import cache
from itertools import combinations, pairwise

import numpy as np

from workbench.related import TimeDependentRouting
from workbench.related.breaks.checker import arc_time

LOOP_FRONT = [[120, 240], [123, 228], [126, 216], [128, 188], [135, 180], [142, 172]]


def loop(**changes):
    """One way from the depot over a junction to a customer, with hourly speeds from 08:00."""
    arcs = [
        ("depot", "junction", 25, [50] * 8 + [50, 50, 25, 25, 25] + [25] * 11),
        ("junction", "shop", 25, [25] * 8 + [25, 40, 50, 25, 30] + [30] * 11),
        ("shop", "depot", 40, [30] * 8 + [30, 30, 40, 40, 40] + [40] * 11),
    ]
    arguments = {"arcs": arcs, "customers": [("shop", 2, 30)], "depot": "depot"}
    arguments |= {"max_duration": 300, "shift_starts": ["08:00"]}
    return TimeDependentRouting(**arguments | changes)


def town(seed, customers=5, nodes=10, periods=48, **changes):
    """A ring with chords. One shift runs past midnight."""
    rng = np.random.default_rng(seed)
    pairs = {(node, (node + 1) % nodes) for node in range(nodes)}
    pairs |= {(a, b) for a, b in rng.integers(nodes, size=(2 * nodes, 2)).tolist() if a != b}
    arcs = [(*pair, rng.uniform(2, 14), rng.uniform(15, 90, periods)) for pair in sorted(pairs)]
    sites = rng.choice(range(1, nodes), customers, replace=False)
    arguments = {"customers": [(site, rng.integers(1, 6), 10) for site in sites], "capacity": 11}
    arguments |= {"vehicles": 3, "max_duration": 240, "shift_starts": ["07:10", "23:00"]}
    return TimeDependentRouting(arcs, **arguments | changes)


def pareto(points):
    front = []
    for point in sorted(points):
        if not front or point[1] < front[-1][1]:
            front.append(tuple(point))
    return front


def exact_path_front(problem, origin, target, start):
    """By dynamic programming on the least driving time to each node at each minute."""
    end = start + problem.max_duration
    arrived, rested = {(origin, start): 0}, {}
    for now in range(start, end + 1):
        for arc in problem.arcs:
            ready = arrived.get((arc.tail, now), np.inf)
            earlier = arrived.get((arc.tail, now - 15), np.inf)
            rested[arc.tail] = min(rested.get(arc.tail, np.inf), earlier)
            driven = min(ready, rested[arc.tail]) if now % 15 == 0 else ready
            if driven < np.inf and now + (time := arc_time(problem, arc, now)) <= end:
                state = arc.head, now + time
                arrived[state] = min(arrived.get(state, np.inf), driven + time)
    return pareto((rt, now - start) for (node, now), rt in arrived.items() if node == target)


def durations(problem):
    """The least duration of a sequence of customers, numbered from 1; inf if it breaks a rule."""
    time = cache(lambda arc, now: arc_time(problem, problem.arcs[arc], now))

    @cache
    def arrivals(origin, leave):
        best, changed = {origin: leave}, True
        while changed:
            before = dict(best)
            for at, (tail, head, _, _) in enumerate(problem.arcs):
                if tail in best:
                    best[head] = min(best.get(head, np.inf), best[tail] + time(at, best[tail]))
            changed = best != before
        return best

    @cache
    def duration(route):
        stops, spans = [problem.customers[site - 1] for site in route], []
        for start in problem.shift_starts:
            node, now = problem.depot, start
            for stop in stops:
                node, now = stop.node, arrivals(node, now)[stop.node] + stop.service
            spans.append(arrivals(node, now)[problem.depot] - start)
        fits = sum(stop.demand for stop in stops) <= problem.capacity
        return min(spans) if fits and min(spans) <= problem.max_duration else np.inf

    return duration


def all_cuts(tour, vehicles):
    for count in range(min(vehicles, len(tour))):
        for cuts in combinations(range(1, len(tour)), count):
            yield [tuple(tour[a:b]) for a, b in pairwise((0, *cuts, len(tour)))]
