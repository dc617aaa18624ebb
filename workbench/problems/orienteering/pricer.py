"""An orienteering problem as a network to label. Its second cost is minus the profit."""

from workbench.core.deadline import Deadline
from workbench.core.decomposition import Rows
from workbench.inputs.settings import Settings
from workbench.labeling.network import network_of
from workbench.network.graph import Graph
from workbench.network.oracle import NetworkOracle
from workbench.problems.orienteering.data import OrienteeringData


class OrienteeringOracle(NetworkOracle):
    def __init__(self, problem: OrienteeringData, settings: Settings, deadline: Deadline) -> None:
        rows = Rows(["<="] * problem.customers, problem.vehicles)
        clock = problem._clock() if problem._has_windows else None
        network = network_of(len(problem.ids), clock, load=None)
        graph = Graph(network, problem._allowed, problem._integer_costs)
        super().__init__(graph, rows, settings, deadline)
