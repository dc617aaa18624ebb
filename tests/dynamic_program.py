"""Fronts by dynamic programming over sets of customers: exact to a dozen, with no solver code."""

from collections import defaultdict
from functools import cache

import numpy as np

import workbench as wb
from tests.brute_force import subsets


def undominated(labels):
    kept = []
    for time, first, second in sorted(labels):
        if not any(one <= first and other <= second for _, one, other in kept):
            kept.append((time, first, second))
    return kept


def pareto(batches):
    points = np.concatenate([np.zeros((0, 2)), *batches])
    points = points[np.lexsort(points.T[::-1])]
    best_before = np.minimum.accumulate(np.append(np.inf, points[:, 1]))[:-1]
    return points[points[:, 1] < best_before]


def routes_by_set(problem, costs, demand, capacity):
    """For each set of customers, as bits, the best cost pairs of one route through it."""
    steps = np.stack([problem.travel + problem.service[:, None], *costs], axis=2).tolist()
    ready, due, nodes = problem.ready.tolist(), problem.due.tolist(), range(len(problem.ids))
    finished, layer = defaultdict(list), {(0, 0, 0): [(ready[0], 0, 0)]}
    while layer:
        longer = defaultdict(list)
        for (visited, last, load), labels in layer.items():
            for time, first, second in undominated(labels):
                for to, (duration, one, other) in zip(nodes, steps[last], strict=True):
                    start = max(time + duration, ready[to])
                    if to == last or start > due[to] or duration + one + other == np.inf:
                        continue
                    if to == 0:
                        finished[visited].append((first + one, second + other))
                    elif not visited >> to & 1 and load + demand[to] <= capacity:
                        state = visited | 1 << to, to, load + demand[to]
                        longer[state].append((start, first + one, second + other))
        layer = longer
    return {visited: pareto([pairs]) for visited, pairs in finished.items()}


def planner(routes, may_skip=False):
    """A function from a set of customers and a fleet to the front of the plans that serve them."""
    starting_at = defaultdict(list)
    for visited, pairs in routes.items():
        starting_at[visited & -visited].append((visited, pairs))

    @cache
    def best(left, fleet):
        if not left or fleet == 0:
            return np.zeros((int(may_skip or not left), 2))
        options = [best(left & (left - 1), fleet)] if may_skip else []
        for visited, pairs in starting_at[left & -left]:
            if visited & left == visited:
                rest = best(left - visited, fleet and fleet - 1)
                options.append((pairs[:, None] + rest).reshape(-1, 2))
        return pareto(options)

    return best


def front(problem):
    """The front as `Front.points.tolist()` should give it."""
    if isinstance(problem, wb.Covering):
        return covering_front(problem)
    nodes = len(problem.ids)
    if isinstance(problem, wb.Orienteering):
        lost = np.tile(-np.append(0, problem.profit[1:]), (nodes, 1))
        best = planner(routes_by_set(problem, (problem.costs, lost), [0] * nodes, 0), may_skip=True)
        return (best(2**nodes - 2, problem.vehicles) * (1, -1)).tolist()
    capacity = np.inf if problem.capacity is None else problem.capacity
    best = planner(routes_by_set(problem, problem.costs, problem.demand.tolist(), capacity))
    return best(2**nodes - 2, problem.vehicles).tolist()


def covering_front(problem):
    """Length serves as time, and stops as load."""
    nodes, costs = len(problem.ids), (problem.distance, np.zeros_like(problem.distance))
    tours = wb.Routing(costs, due=problem.max_length)
    best = planner(routes_by_set(tours, costs, [1] * nodes, problem.max_stops or nodes))
    points = []
    for chosen in subsets(set(range(1, nodes)) - set(problem.mandatory)):
        visited = sum(1 << node for node in (*chosen, *problem.mandatory))
        radius = problem.reach[list(chosen)].min(axis=0, initial=np.inf).max()
        points.append(best(visited, None) + np.array([0, radius]))
    return pareto(points).tolist()
