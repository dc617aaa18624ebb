"""Single-depot schedules, which are assignment problems, and the plans made from them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Indices, Ints, Weights
from workbench.core.columns import Columns
from workbench.core.deadline import Deadline
from workbench.core.jit import FULL
from workbench.related.depots.kernels import assign
from workbench.related.depots.network import Network


class Flow(NamedTuple):
    """The best schedule from one depot. Under its duals no chain has a negative reduced cost."""

    chains: list[list[int]]
    value: float
    duals: Floats  # of the trips
    fleet_dual: float


def merged_flow(network: Network, weights: Weights, most: int, deadline: Deadline) -> Flow | None:
    """The relaxation in which a vehicle may return to any depot, with at most `most` vehicles."""
    running = np.full((network.home + 1,) * 2, np.inf)
    np.minimum.at(running, (network.tail, network.head), network.running)
    return _flow(running, weights, min(most, sum(network.fleet)), deadline)


def least_fleet(network: Network, deadline: Deadline | None = None) -> int | None:
    """The fewest vehicles, were they free to end at any depot. None if no number will do."""
    ample = replace(network, fleet=(network.home,))
    flow = merged_flow(ample, (0, 1), network.home, deadline or Deadline())
    return None if flow is None else len(flow.chains)


def housed(network: Network, chains: Sequence[Sequence[int]], deadline: Deadline) -> Columns | None:
    """These chains, each from the depot that makes the whole cheapest; None if they do not fit."""
    slots = np.repeat(np.arange(len(network.fleet)), np.minimum(network.fleet, len(chains)))
    first, last = (network.order[[chain[end] for chain in chains]] for end in (0, -1))
    costs = network.matrix[np.ix_(slots, first)].T + network.matrix[np.ix_(last, slots)]
    if (matched := _assignment(costs, deadline)) is None:
        return None
    return network.blocks(slots[matched[0]].tolist(), chains)


def rescheduled(
    network: Network, depot_of: Ints, weights: Weights, deadline: Deadline
) -> Columns | None:
    """The best plan that runs each trip from the given depot, if there is one."""
    depots, chains = [], []
    for depot in np.unique(depot_of).tolist():
        trips = np.flatnonzero(depot_of == depot)
        nodes = np.append(network.order[trips], depot)
        flow = _flow(network.matrix[np.ix_(nodes, nodes)], weights, network.fleet[depot], deadline)
        if flow is None:
            return None
        depots += [depot] * len(flow.chains)
        chains += [trips[chain].tolist() for chain in flow.chains]
    return network.blocks(depots, chains)


def _flow(running: Floats, weights: Weights, most: int, deadline: Deadline) -> Flow | None:
    """`running` is over some trips and then their depot."""
    trips = len(running) - 1
    costs = np.full_like(running, np.inf)
    np.multiply(running, float(weights[0]), out=costs, where=np.isfinite(running))
    costs[:, -1] += float(weights[1])
    costs[-1, -1] = 0  # a vehicle that stays at home
    nodes = np.minimum(np.arange(trips + min(max(most, 0), trips)), trips)
    costs = costs[np.ix_(nodes, nodes)]
    if (matched := _assignment(costs, deadline)) is None:
        return None
    following, leaving, entering = matched
    chains = [[first] for first in following[trips:].tolist() if first < trips]
    for chain in chains:
        while following[chain[-1]] < trips:
            chain.append(int(following[chain[-1]]))
    value = float(costs[np.arange(len(costs)), following].sum())
    fleet_dual = min(float(leaving[trips:].max() + entering[trips:].max()), 0.0)
    return Flow(chains, value, (leaving + entering)[:trips], fleet_dual)


def _assignment(costs: Floats, deadline: Deadline) -> tuple[Indices, Floats, Floats] | None:
    """The column of each row, and the duals of the rows and of the columns."""
    rows, columns = costs.shape
    row_duals, column_duals = np.zeros(rows), np.zeros(columns)
    row_of = np.full(columns, -1, np.int32)
    scratch = np.zeros(columns), np.zeros(columns, np.int32), np.zeros(columns, bool)
    costs = np.ascontiguousarray(costs)
    status = assign(costs, row_duals, column_duals, row_of, *scratch, deadline.flag)
    deadline.check()
    if status == FULL:
        return None
    return np.argsort(row_of)[columns - rows :].astype(np.int32), row_duals, column_duals
