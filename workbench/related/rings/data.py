"""The data of a multi-depot ring-star problem."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from workbench.core.arrays import Point
from workbench.core.decomposition import LARGEST_COST
from workbench.core.objective import Objective
from workbench.inputs.rounding import Rounding
from workbench.problems.base import Planned, Routes, Timetable, Watch
from workbench.related.base import RelatedProblem
from workbench.related.rings import entries
from workbench.related.rings.checker import recompute, rings_of
from workbench.related.rings.network import Network, parts_of
from workbench.related.rings.options import RingOptions

if TYPE_CHECKING:
    import pyomo.environ as pyo

    from workbench.colgen.bound import Goal
    from workbench.colgen.generation import LinearOptimum
    from workbench.colgen.record import Record

Table = Iterable[Sequence[Any]]


class RingStar(RelatedProblem):
    """Serve every customer from rings of fibre through the depots, at the least cost.

    A ring is a cycle of three nodes or more through a depot, with customers attached to its
    nodes. In `Solution.routes` it is the cycle from the depot back to it, and then the text
    "customer@node" for each customer that it serves. The second objective counts the rings.

    Parameters
    ----------
    edges
        Lines of two nodes, a cost, and the number of fibres: how many rings may share the edge.
        Nodes are text or whole numbers. Those that are neither depots nor customers are Steiner
        nodes, which rings may pass through.
    depots
        Their nodes.
    demand
        For each customer's node, a whole number: a dictionary, or lines of the two.
    capacity
        The most demand on one ring.
    attachments
        Lines of a customer, a node that is no depot, and a cost. By default a customer can attach
        only to its own node, for nothing.
    coordinates
        For plots: a dictionary from each node to (x, y), or lines of the three.

    The other arguments are those of `Routing`.
    """

    _kind, _noun, _options = "rings", "ring", RingOptions

    def __init__(
        self,
        edges: Table,
        depots: Sequence[Hashable],
        demand: Mapping[Any, int] | Table,
        capacity: int,
        *,
        attachments: Table | None = None,
        coordinates: Mapping[Any, Sequence[float]] | Table | None = None,
        name: str = "",
        rounding: str = "nearest",
        decimals: int = 2,
    ) -> None:
        self.name, self._rule = str(name), Rounding(rounding, decimals)
        self.edges = entries.edges(edges)
        self.depots = entries.depots(depots, self.edges)
        self.demand = entries.demand(demand, self.depots)
        self.capacity = entries.load(("capacity",), capacity)
        self.ids = entries.ids(self.depots, self.demand, self.edges)
        self.attachments = entries.attachments(attachments, self.demand, self.depots, self.ids)
        self.coordinates = entries.coordinates(coordinates, self.ids)

        number = {label: node for node, label in enumerate(self.ids)}
        ends, links = (
            np.array([[number[line[0]], number[line[1]]] for line in table], np.int64)
            for table in (self.edges, self.attachments)
        )
        (lengths, link_costs), unit = self._scale(
            "a cost",
            np.array([edge.cost for edge in self.edges], float),
            np.array([link.cost for link in self.attachments], float),
            terms=len(self.demand) * (len(self.ids) + 1),
        )
        self._network = Network(
            nodes=len(self.ids),
            depots=len(self.depots),
            ends=ends,
            lengths=lengths,
            fibres=np.array([min(edge.fibres, len(self.demand)) for edge in self.edges], np.int64),
            demand=np.array([amount for _, amount in self.demand], np.int64),
            capacity=self.capacity,
            links=links - np.array([len(self.depots), 0], np.int64),
            link_costs=link_costs,
        )
        self.objectives = Objective("cost", unit), Objective("rings")

    @classmethod
    def generate(cls, nodes: int = 20, seed: int = 0) -> Self:
        """A feasible random network of our own design; the source has no instances."""
        from workbench.related.rings.generator import generate

        return generate(cls, nodes, seed)

    def _sizes(self) -> dict[str, int]:
        tables = self.ids, self.edges, self.depots, self.demand
        return dict(zip(("nodes", "edges", "depots", "customers"), map(len, tables), strict=True))

    def _facts(self) -> dict[str, str | float]:
        return {"capacity": self.capacity, "total demand": int(self._network.demand.sum())}

    def _extent(self) -> tuple[Point, Point]:
        network = self._network
        longest_ring = np.sort(network.lengths)[-network.nodes :].sum()
        dearest = network.customers * int(longest_ring + network.link_costs.max(initial=0))
        return (0, 1), (dearest, network.customers)

    def _arguments(self) -> dict[str, Any]:
        tables = {name: getattr(self, name) for name in ("edges", "demand", "attachments")}
        places = None
        if self.coordinates is not None:
            lines = zip(self.ids, self.coordinates.tolist(), strict=True)
            places = [[label, *place] for label, place in lines]
        return (
            self._common_arguments()
            | {"depots": list(self.depots), "capacity": self.capacity}
            | {name: [list(line) for line in table] for name, table in tables.items()}
            | {"coordinates": places}
        )

    def _label(self, route: Sequence[int]) -> list[Hashable]:
        cycle, links = parts_of(route)
        nodes = [self.ids[node] for node in [*cycle, cycle[0]]]
        return [*nodes, *(f"{self.ids[customer]}@{self.ids[home]}" for customer, home in links)]

    def _in_words(self, route: Sequence[Hashable], arrow: str) -> str:
        words = list(map(str, route))
        cycle = arrow.join(word for word in words if "@" not in word)
        links = (word.split("@", 1) for word in words if "@" in word)
        served = (who if who == home else f"{who} at {home}" for who, home in links)
        return f"{cycle}; serves {', '.join(served)}"

    def _recompute(self, routes: Routes) -> tuple[float, float]:
        return recompute(self, routes)

    def _timetable(self, solution: Planned) -> Timetable:
        demand = dict(self.demand)
        rows: list[list[Any]] = []
        for number, (cycle, homes) in enumerate(rings_of(self, solution.routes), 1):
            for stop, node in enumerate(cycle, 1):
                attached = [customer for customer, home in homes if home == node]
                load = sum(demand[customer] for customer in attached)
                rows.append([number, stop, node, ", ".join(map(str, attached)), load])
        return ["ring", "stop", "id", "attached", "demand"], rows

    def _infeasibility(self, caps: Point = (LARGEST_COST, LARGEST_COST)) -> str:
        from workbench.related.rings.infeasibility import plain_reason

        return plain_reason(self._network, self.ids)

    def _why_infeasible(self) -> str:
        return "each customer can be reached, but the edges have too few fibres for all the rings"

    @classmethod
    def _warm_up(cls) -> None:
        from workbench.colgen.bound import Goal

        triangle = cls([(0, 1, 1, 1), (1, 2, 1, 1), (2, 0, 1, 1)], [0], {1: 1}, 1)
        for annealing in (True, False):
            triangle._optimize(triangle._record(), Goal((1, 0)), RingOptions(annealing=annealing))

    def _optimize(self, record: "Record", goal: "Goal", options: RingOptions) -> None:
        from workbench.related.rings.search import search

        search(self._network, record, goal, options)

    def _relax(
        self, record: "Record", goal: "Goal", options: RingOptions, watch: Watch
    ) -> "LinearOptimum":
        from workbench.related.rings.search import relaxation

        return relaxation(self._network, record, goal, options, watch)

    def _model(self) -> "pyo.ConcreteModel":
        from workbench.related.rings.model import compact

        return compact(self._network, self.objectives[0])

    def _routes_of(self, model: "pyo.ConcreteModel") -> list[list[Hashable]]:
        from workbench.related.rings.model import routes_in

        return [self._label(route) for route in routes_in(self._network, model)]

    @classmethod
    def _named(cls, name: str) -> Self | None:
        found = re.fullmatch(r"ours-(\d{1,9})-(\d{1,18})", name)
        return cls.generate(int(found[1]), int(found[2])) if found else None

    @classmethod
    def _names(cls) -> list[str]:
        return ["ours-12-0", "ours-20-1"]
