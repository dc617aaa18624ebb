"""Small problems with all the features of a fleet drawn at random together, and their fronts.

The fronts come from every order of every set of customers, for every kind and every departure.
They use the raw data, and no code of the package.
"""

from functools import cache
from itertools import pairwise, permutations
from math import inf

import numpy as np

import workbench as wb
from tests.brute_force import pareto
from tests.strategies import matrix

SECONDS = ["matrix", "lateness", "longest shift", "longest route", "profit", "matrix", "vehicles"]


def drawn(seed, second=None, most=6):
    random = np.random.default_rng(seed)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    def sometimes(chance, value):
        return value if random.random() < chance else None

    def distances():
        values = matrix(random, nodes, pick("metric", "metric", "non-metric", "co-located", "ties"))
        return np.where(random.random(values.shape) < pick(0, 0, 0, 0.1), inf, values)

    second, size = second or pick(*SECONDS), min(pick(6, 5, 6, 4, 5, 3, 2, 1), most)
    nodes, loads, often = size + pick(1, 1, 2, 3), pick(0, 1, 1, 2, 3), pick(0.1, 0.25, 0.45)
    order = random.permutation(nodes).tolist() if random.random() < 0.3 else list(range(nodes))
    depots, kinds = order[: nodes - size], pick(1, 2, 2, 3)
    ends = [(depots[k % len(depots)], pick(None, None, "open", *depots)) for k in range(kinds)]
    used = {node for pair in ends for node in pair}
    unused = [depot for depot in depots if depot not in used]
    ends += [(depot, None) for depot in unused]
    customers = order[nodes - size :]
    fleet = [
        wb.Vehicle(
            f"kind {k}",
            count=pick(None, None, 1, 2, 2, 3, pick(0, 1)),
            capacity=sometimes(0.8 * bool(loads), random.integers(4, 16, loads)),
            start=start,
            end=end,
            fixed=pick((0, 0), random.integers(0, 30, 2), random.integers(0, 300, 2)),
            rates=pick((1, 1), random.integers(0, 7, 2) / 2),
            costs=sometimes(often, (sometimes(0.7, distances()), sometimes(0.5, distances()))),
            travel=sometimes(often, distances()),
            shift=sometimes(often, (pick(0, 10, 25), pick(None, 110, 170))),
            max_length=sometimes(often, random.integers(40, 130)),
            max_duration=sometimes(2 * often, random.integers(35, 130)),
            max_stops=sometimes(often, random.integers(1, 5)),
            serves=sometimes(often, [node for node in customers if random.random() < 0.75]),
        )
        for k, (start, end) in enumerate(ends)
    ]
    given = {"fleet": fleet, "travel": sometimes(0.5, distances())}
    if loads:
        given["demand"] = random.integers(0, 6, (nodes, loads))
    if random.random() < 0.75:
        ready = random.integers(0, pick(1, 60, 110), nodes).astype(float)
        due = ready + random.integers(0, 40, nodes) + pick(15, 40, 70) * (second != "lateness")
        due[random.random(nodes) < 0.15] = inf
        for depot in depots:
            ready[depot], due[depot] = pick((0, inf), (0, 220), (6, 160), (30, 190), (0, 70))
        given |= {"ready": ready, "due": due, "service": random.integers(0, pick(1, 8), nodes)}
    if second == "profit":
        mandatory = [node for node in customers if random.random() < often / 2]
        return wb.Orienteering(
            distances(), random.integers(0, 20, nodes), mandatory=mandatory, **given
        )
    if second == "lateness":
        given["max_late"] = pick(None, None, 40, random.integers(0, 80, nodes))
    return wb.Routing((distances(), distances() if second == "matrix" else second), **given)


def second_of(problem):
    if isinstance(problem, wb.Orienteering):
        return "profit"
    return problem.costs[1] if isinstance(problem.costs[1], str) else "matrix"


def customers_of(problem):
    depots = {node for kind in problem.fleet for node in (kind.start, kind.end)}
    return [node for node in range(len(problem.ids)) if node not in depots]


def timings(problem, kind, tour, is_open):
    """The duration and the lateness of each whole departure that keeps every limit."""
    first, last = kind.shift or (0, inf)
    travel = problem.travel if kind.travel is None else kind.travel
    start, leeway = tour[0], getattr(problem, "max_late", None)
    first = max(first, problem.ready[start] + problem.service[start])
    departures = np.arange(first, max(first, problem.ready.max()) + 1)
    is_kept = departures <= problem.due[start] + problem.service[start]
    time, lateness = departures, 0 * departures
    for at, (tail, head) in enumerate(pairwise(tour), 2):
        if travel[tail, head] == inf:
            return []
        time = np.maximum(time + travel[tail, head], problem.ready[head])
        is_customer = is_open or at < len(tour)
        is_kept &= time <= problem.due[head] + (
            leeway[head] if is_customer and leeway is not None else 0
        )
        lateness = lateness + np.maximum(time - problem.due[head], 0)
        time = time + problem.service[head] * is_customer
    is_kept &= (time <= last) & (time - departures <= _limit(kind.max_duration))
    return list(zip((time - departures)[is_kept], lateness[is_kept], strict=True))


def route_costs(problem, kind, route):
    """The two costs to minimise, or None if this kind cannot drive the route."""
    second, end = second_of(problem), kind.start if kind.end is None else kind.end
    tour = [kind.start, *route, *([] if end == "open" else [end])]
    shared = [problem.costs] if second == "profit" else problem.costs[: 1 + (second == "matrix")]
    matrices = [
        a if b is None else b for a, b in zip(shared, kind.costs or (None, None), strict=False)
    ]
    sums = [sum(each[arc] for arc in pairwise(tour)) for each in matrices]
    if (
        inf in sums
        or sums[0] > _limit(kind.max_length)
        or len(route) > _limit(kind.max_stops)
        or np.any(problem.demand[list(route)].sum(axis=0) > _limit(kind.capacity))
        or (kind.serves is not None and not set(route) <= set(kind.serves))
        or not (timed := timings(problem, kind, tour, end == "open"))
    ):
        return None
    costs = [kind.fixed[k] + kind.rates[k] * total for k, total in enumerate(sums)]
    if second == "profit":
        return costs[0], -problem.profit[list(route)].sum()
    duration, lateness = map(min, zip(*timed, strict=True))
    others = {"longest route": sums[0], "longest shift": duration, "lateness": lateness}
    return costs[0], others.get(second, costs[-1])


def front(problem):
    """As `Front.points.tolist()` should give it."""
    second, customers, options = second_of(problem), customers_of(problem), {}
    for k, kind in enumerate(problem.fleet):
        for size in range(1, len(customers) + 1):
            for route in permutations(customers, size):
                if costs := route_costs(problem, kind, route):
                    options.setdefault((k, frozenset(route)), []).append(costs)
    options = {key: pareto(costs) for key, costs in options.items()}
    join = max if second.startswith("longest") else sum
    required = problem.mandatory if second == "profit" else customers

    @cache
    def plans(left, counts):
        if not left:
            return [(0, 0)]
        points = [] if min(left) in required else list(plans(left - {min(left)}, counts))
        for (k, members), own in options.items():
            if counts[k] and min(left) in members and members <= left:
                rest = plans(left - members, (*counts[:k], counts[k] - 1, *counts[k + 1 :]))
                points += [(a + c, join((b, d))) for a, b in own for c, d in rest]
        return pareto(points)

    points = plans(frozenset(customers), tuple(_limit(kind.count) for kind in problem.fleet))
    return [[first, -other if second == "profit" else other] for first, other in points]


def _limit(value):
    return inf if value is None else value
