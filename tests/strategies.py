"""Small problems of every awkward kind, for Hypothesis. All their numbers are whole."""

import numpy as np
from hypothesis import strategies as st

import workbench as wb

# Hypothesis picks the structure, and a seeded generator fills the matrices: drawn entry by entry,
# they would mostly be zero.
generators = st.integers(0, 2**32 - 1).map(np.random.default_rng)
sizes = st.sampled_from([6, 5, 7, 4, 6, 3, 5, 2, 1])
KINDS = ["non-metric", "metric", "ties", "million", "co-located", "non-metric", "zero"]


def matrix(random, nodes, kind):
    if kind in ("metric", "co-located"):
        points = random.integers(0, 30, (nodes, 2))
        if kind == "co-located":
            points = points[random.integers(0, max(nodes // 2, 1), nodes)]
        return np.abs(points[:, None] - points).sum(axis=2).astype(float)
    least, most = {
        "non-metric": (0, 40),
        "ties": (0, 2),
        "zero": (0, 0),
        "million": (10**6, 10**6 + 2),
    }[kind]
    return random.integers(least, most + 1, (nodes, nodes)).astype(float)


def with_forbidden_arcs(draw, random, costs):
    return np.where(
        random.random(costs.shape) < draw(st.sampled_from([0, 0, 0.15, 0.4])), np.inf, costs
    )


def times(draw, random, nodes):
    """No windows, or windows around one random plan, some of which it meets exactly."""
    slack = draw(st.sampled_from([25, None, 60, 0, 5]))
    if slack is None:
        return {}
    travel = matrix(
        random, nodes, draw(st.sampled_from(["metric", "non-metric", "co-located", "zero"]))
    )
    service = random.integers(0, 4, nodes) * draw(st.sampled_from([1, 0]))
    opening = draw(st.sampled_from([0, 7]))
    start, node, back = np.full(nodes, float(opening)), 0, opening
    for to in random.permutation(np.arange(1, nodes)):
        node = node if random.random() < 0.7 else 0
        start[to] = start[node] + service[node] + travel[node, to]
        node, back = to, max(back, start[to] + service[to] + travel[to, 0])
    ready = np.maximum(
        start - random.integers(0, slack + 1, nodes) + random.integers(0, 2, nodes) * slack // 5, 0
    )
    due = np.maximum(start + random.integers(0, slack + 1, nodes), ready)
    ready[0], due[0] = opening, draw(st.sampled_from([back + slack, back, np.inf]))
    return {"travel": travel, "ready": ready, "due": due, "service": service}


@st.composite
def routings(draw, sizes=sizes, kinds=KINDS, symmetric=False):
    random, nodes = draw(generators), draw(sizes) + 1
    first = matrix(random, nodes, draw(st.sampled_from(kinds)))
    kind = draw(st.sampled_from([*kinds, "identical", "vehicles"]))
    second = (
        first
        if kind == "identical"
        else kind
        if kind == "vehicles"
        else matrix(random, nodes, kind)
    )
    options = {} if symmetric else times(draw, random, nodes)
    if capacity := draw(st.sampled_from([None, 9, 14, 5])):
        options |= {
            "demand": random.integers(0, 6, nodes) * random.integers(0, 4, nodes).clip(0, 1)
        }
        options |= {"capacity": capacity}
    fleet = draw(st.sampled_from([None, 2, 3, None, 1]))
    costs = [with_forbidden_arcs(draw, random, first), second]
    if symmetric:
        costs = [each if isinstance(each, str) else np.maximum(each, each.T) for each in costs]
    return wb.Routing(tuple(costs), vehicles=fleet, **options)


@st.composite
def orienteerings(draw, sizes=sizes, kinds=KINDS):
    random, nodes = draw(generators), draw(sizes) + 1
    costs = with_forbidden_arcs(draw, random, matrix(random, nodes, draw(st.sampled_from(kinds))))
    profit = random.integers(0, draw(st.sampled_from([20, 2, 1])), nodes)
    return wb.Orienteering(
        costs, profit, vehicles=draw(st.sampled_from([2, 1, 3, None])), **times(draw, random, nodes)
    )


@st.composite
def coverings(draw, sizes=sizes, kinds=KINDS):
    random, nodes = draw(generators), draw(sizes) + 1
    distance = with_forbidden_arcs(
        draw, random, matrix(random, nodes, draw(st.sampled_from(kinds)))
    )
    reach = random.integers(
        0, draw(st.sampled_from([50, 4])), (nodes, draw(st.sampled_from([8, 3, 70, 1])))
    )
    return wb.Covering(
        distance,
        with_forbidden_arcs(draw, random, reach),
        mandatory=range(1, min(draw(st.sampled_from([1, 2, 3])), nodes)),
        max_stops=draw(st.sampled_from([3, 2, None, 1])),
        max_length=draw(st.sampled_from([None, 70, 45, None])),
    )


@st.composite
def partitionings(draw):
    random, rows = draw(generators), draw(st.integers(1, 8))
    count = draw(st.sampled_from([40, 15, 80, 4]))
    columns = [random.permutation(rows)[: random.integers(1, 4)].tolist() for _ in range(count)]
    least, most = draw(st.sampled_from([(0, 50), (-20, 20), (0, 1), (10**6, 10**6 + 2)]))
    return wb.Partitioning(random.integers(least, most + 1, (count, 2)), columns, rows=rows)


@st.composite
def prices_for(draw, rows):
    """Random duals with the signs that the rows allow."""
    random = draw(generators)
    duals = random.uniform(-10, draw(st.sampled_from([30, 80, 5])), len(rows))
    duals = np.where(rows.required, duals, -np.abs(duals) / 4)
    duals = np.where(rows.exclusive, duals, np.abs(duals))
    weights = draw(st.sampled_from([(0.3, 0.7), (1.0, 0.0), (0.0, 1.0), (0.0, 0.0), (1.0, 3.5)]))
    return wb.Prices(weights, duals, -draw(st.sampled_from([0.0, 12.5])), tolerance=1e-6)


problems = st.one_of(routings(), orienteerings(), coverings(), partitionings())
