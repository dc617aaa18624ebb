"""The data of a multi-depot ring-star problem."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.core.arrays import Point
from workbench.core.objective import Objective
from workbench.inputs.fields import Id, Table
from workbench.inputs.options import Arguments, Options
from workbench.inputs.rounding import Rounding
from workbench.problems.base import Summary
from workbench.related.base import BranchAndPriced
from workbench.related.rings import entries
from workbench.related.rings.network import Network, parts_of


@dataclass(frozen=True)
class RingOptions(Options):
    solver: str = "highs"
    capacity_cuts: bool = True
    clique_cuts: bool = True
    annealing: bool = True  # without it, every column comes from the MIP
    root_only: bool = False


class RingStarData(BranchAndPriced):
    _kind, _noun, _options = "rings", "ring", RingOptions

    def __init__(
        self,
        edges: Table,
        depots: Sequence[Hashable],
        demand: Mapping[Id, int] | Table,
        capacity: int,
        *,
        attachments: Table | None = None,
        coordinates: Mapping[Id, Sequence[float]] | Table | None = None,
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

    def _sizes(self) -> dict[str, int]:
        tables = self.ids, self.edges, self.depots, self.demand
        return dict(zip(("nodes", "edges", "depots", "customers"), map(len, tables), strict=True))

    def _facts(self) -> Summary:
        return {"capacity": self.capacity, "total demand": int(self._network.demand.sum())}

    def _extent(self) -> tuple[Point, Point]:
        network = self._network
        longest_ring = np.sort(network.lengths)[-network.nodes :].sum()
        dearest = network.customers * int(longest_ring + network.link_costs.max(initial=0))
        return (0, 1), (dearest, network.customers)

    def _arguments(self) -> Arguments:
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
