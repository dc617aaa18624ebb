"""A routing problem as a network to label."""

import numpy as np

from workbench.core.deadline import Deadline
from workbench.core.decomposition import Rows
from workbench.inputs.settings import Settings
from workbench.labeling.network import Network, network_of
from workbench.network.graph import Graph
from workbench.network.oracle import NetworkOracle
from workbench.problems.routing.data import RoutingData


class RoutingOracle(NetworkOracle):
    def __init__(self, problem: RoutingData, settings: Settings, deadline: Deadline) -> None:
        rows = Rows(["="] * problem.customers, problem.vehicles)
        graph = Graph(_network(problem), problem._allowed, problem._integer_costs)
        super().__init__(graph, rows, settings, deadline)


def _network(problem: RoutingData) -> Network:
    demand, capacity = problem._loads
    demand = np.append(0, demand[1:])
    binds = problem.capacity is not None and demand.sum() > capacity
    return network_of(
        len(demand),
        clock=problem._clock() if problem._has_windows else None,
        load=(np.tile(demand, (len(demand), 1)), int(capacity)) if binds else None,
    )
