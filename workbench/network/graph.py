"""A problem as the labeling kernels see it, and what follows from its arcs alone."""

from dataclasses import dataclass

import numpy as np

from workbench.core.arrays import Floats, Indices, Ints, Mask, Point, Weights
from workbench.core.columns import PAD
from workbench.core.decomposition import LARGEST_COST, Rows
from workbench.labeling.network import Network

_MOST_PAIRS = 5  # two-customer routes for each customer


@dataclass(frozen=True, eq=False)
class Graph:
    """Node j is master row j - 1; node 0 is the depot."""

    network: Network
    allowed: Mask
    costs: Ints  # [objective, from, to]


def short_routes(network: Network, allowed: Mask, closeness: Floats) -> Indices:
    """The feasible routes of one customer, and each customer's shortest routes of two."""
    start = np.maximum(network.travel[0], network.ready)
    reached = allowed[0] & (start <= network.due)
    home = allowed[:, 0] & (start + network.travel[:, 0] <= network.due[0])
    single = reached & home & (network.use[0] + network.use[:, 0] <= network.capacity)
    then = np.maximum(start[:, None] + network.travel, network.ready)
    load = network.use[0][:, None] + network.use + network.use[:, 0]
    pair = reached[:, None] & allowed & allowed[:, 0] & (load <= network.capacity)
    pair &= (then <= network.due) & (then + network.travel[:, 0] <= network.due[0])
    rank = np.argsort(np.argsort(np.where(pair, closeness, np.inf), kind="stable"))
    singles = np.column_stack([np.flatnonzero(single), np.full(single.sum(), PAD)])
    pairs = np.argwhere(pair & (rank < _MOST_PAIRS))
    return np.vstack([singles, pairs]).astype(np.int32, order="C")


def nearest(allowed: Mask, closeness: Floats, size: int) -> Mask:
    """Each customer and its `size - 1` nearest others."""
    distance = np.where(allowed, closeness, np.inf)
    distance = np.minimum(distance, distance.T)
    distance[:, 0] = np.inf
    np.fill_diagonal(distance, -np.inf)
    return np.argsort(np.argsort(distance, kind="stable")) < size


def cost_ranges(allowed: Mask, both_costs: Ints, rows: Rows) -> tuple[Point, Point, Weights]:
    """Crude floors and ceilings (each node is left at most once), and `Oracle.spread`."""
    required, fleet = rows.required[: len(allowed) - 1], rows.most_columns
    floors, ceilings, spread = [], [], []
    for costs in both_costs:
        cheapest = np.where(allowed, costs, costs.max()).min(axis=1)
        least = np.where(required, cheapest[1:], np.minimum(cheapest[1:], 0)).sum()
        floors.append(int(least + cheapest[0] * required.any()))
        most = int(costs[1:].max(axis=1).sum() + fleet * costs[0].max())
        ceilings.append(min(most, LARGEST_COST))
        above = (costs - cheapest[:, None])[1:][allowed[1:]]
        # A few huge arcs, or a distant depot, say nothing about the others.
        spread.append(min(above.mean(), 2 * np.median(above) or np.inf) if above.size else 0.0)
    return (floors[0], floors[1]), (ceilings[0], ceilings[1]), (float(spread[0]), float(spread[1]))


def symmetrised(graph: Graph) -> Floats | Ints:
    """Costs that give every route its own in both directions; or, failing that, the graph's.

    What a route pays for leaving the depot, as with "vehicles", is split between its two ends.
    """
    lean = graph.costs - graph.costs.transpose(0, 2, 1)
    at_depot = lean[:, 0, graph.allowed[0]]
    if (
        (graph.allowed != graph.allowed.T).any()
        or lean[:, 1:, 1:].any()
        or (at_depot != at_depot[:, :1]).any()
    ):
        return graph.costs
    return (graph.costs + graph.costs.transpose(0, 2, 1)) / 2
