"""Fronts by trying everything, from the raw data and with no code of the package's solvers."""

from functools import cache
from itertools import pairwise, permutations
from math import inf

import workbench as wb


def pareto(points):
    kept = []
    for point in sorted(points):
        if not kept or point[1] < kept[-1][1]:
            kept.append(point)
    return kept


def length(matrix, route):
    return sum(matrix[arc] for arc in pairwise([0, *route, 0]))


def on_time(problem, route):
    time = problem.ready[0]
    for tail, head in pairwise([0, *route, 0]):
        time = max(time + problem.service[tail] + problem.travel[tail, head], problem.ready[head])
        if time > problem.due[head] or time == inf:
            return False
    return True


def route_costs(problem, route):
    """The two costs to minimise, or None if the route is infeasible."""
    if isinstance(problem, wb.Covering):
        long = length(problem.distance, route)
        limit = inf if problem.max_length is None else problem.max_length
        feasible, costs = len(route) <= (problem.max_stops or inf) and long <= limit, (long, 0)
    elif isinstance(problem, wb.Orienteering):
        feasible = on_time(problem, route)
        costs = length(problem.costs, route), -sum(problem.profit[node] for node in route)
    else:
        capacity = inf if problem.capacity is None else problem.capacity
        feasible = sum(problem.demand[node] for node in route) <= capacity and on_time(
            problem, route
        )
        costs = length(problem.costs[0], route), length(problem.costs[1], route)
    return costs if feasible and inf not in costs else None


def feasible_routes(problem):
    """Every feasible elementary route, with its costs."""
    nodes = range(1, len(problem.ids))
    routes = (route for size in nodes for route in permutations(nodes, size))
    return {route: costs for route in routes if (costs := route_costs(problem, route))}


def best_by_set(routes):
    by_set = {}
    for route, costs in routes:
        by_set.setdefault(frozenset(route), []).append(costs)
    return {members: pareto(costs) for members, costs in by_set.items()}


def partitioner(columns):
    """A function from a set of rows and a most number of columns to the front of its partitions."""
    by_set = best_by_set(columns)

    @cache
    def partitions(rows, most):
        if not rows:
            return [(0, 0)]
        return pareto(
            (first + rest[0], second + rest[1])
            for members, options in by_set.items()
            if most and min(rows) in members and members <= rows
            for first, second in options
            for rest in partitions(rows - members, most - 1)
        )

    return partitions


def subsets(items):
    items = list(items)
    return [
        frozenset(x for k, x in enumerate(items) if pick >> k & 1)
        for pick in range(2 ** len(items))
    ]


def front(problem):
    """The front as `Front.points.tolist()` should give it."""
    if isinstance(problem, wb.Partitioning):
        partitions = partitioner(zip(problem.columns, map(tuple, problem.costs), strict=True))
        return [list(point) for point in partitions(frozenset(range(problem.rows)), problem.rows)]
    partitions, nodes = partitioner(feasible_routes(problem).items()), range(1, len(problem.ids))
    fleet = getattr(problem, "vehicles", None) or len(nodes)
    if isinstance(problem, wb.Routing):
        return [list(point) for point in partitions(frozenset(nodes), fleet)]
    if isinstance(problem, wb.Orienteering):
        points = pareto(point for chosen in subsets(nodes) for point in partitions(chosen, fleet))
        return [[cost, -lost] for cost, lost in points]
    points = [
        (long, radius)
        for chosen in subsets(nodes)
        if chosen > set(problem.mandatory)
        and (radius := problem.reach[list(chosen - set(problem.mandatory))].min(axis=0).max()) < inf
        for long, _ in partitions(chosen, fleet)
    ]
    return [list(point) for point in pareto(points)]
