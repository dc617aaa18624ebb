"""Ring-stars: the public class. Kernels and Pyomo load only when they are needed."""

import re
from collections.abc import Hashable
from typing import Self

from workbench.core.arrays import Point
from workbench.core.decomposition import LARGEST_COST
from workbench.problems.base import Planned, Routes, Timetable
from workbench.related.rings.checker import recompute, rings_of
from workbench.related.rings.data import RingStarData
from workbench.related.rings.infeasibility import plain_reason


class RingStar(RingStarData):
    """Serve every customer from rings of fibre through the depots, at the least cost.

    A ring is a cycle of three nodes or more through a depot, with customers attached to its
    nodes. In `Solution.routes` it is the cycle from the depot back to it, and then the text
    "customer@node" for each customer that it serves. The second objective counts the rings.

    Edges have no direction, at most one joins two nodes, and a node's name has no "@". A list of
    attachments is complete: to let a customer be served in place, list it with its own node. Costs
    are 0 or more, and demands and the capacity from 1 to 100,000. The limits are 100 nodes, 2,000
    edges and 2,000 attachments.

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
    name
        A title for results and plots.
    rounding, decimals
        Costs with more than `decimals` places are rounded "nearest", "down" or "up", or refused
        with "exact".

    Raises
    ------
    InputError
        If an entry is wrong. The message names its place.

    Notes
    -----
    `optimize` and `relax` take these options, shown with their defaults.

    capacity_cuts=True, clique_cuts=True
        Each family of cuts.
    annealing=True
        Price by annealing first. False takes every column from the MIP, and skips the dive.
    root_only=False
        Stop after the root and its cuts, with that bound.
    solver="highs"
        The back end of the master and of pricing; also "gurobi" or "pyomo:<solver>".

    Examples
    --------
    >>> import workbench as wb
    >>> triangle = [("hub", "a", 3, 1), ("a", "b", 4, 1), ("b", "hub", 5, 1)]
    >>> wb.optimize(RingStar(triangle, ["hub"], {"a": 2, "b": 1}, capacity=3)).costs
    (12, 1)
    """

    _examples = "ours-12-0", "ours-20-1"

    @classmethod
    def generate(cls, nodes: int = 20, seed: int = 0) -> Self:
        """A random network of our own design that has a plan; the source has no instances.

        Parameters
        ----------
        nodes
            How many, from 6 to 100.
        seed
            The same seed gives the same network.

        Raises
        ------
        InputError
            If an argument is out of range.

        Notes
        -----
        An infeasible draw is replaced by the next. Deciding that runs the solver, with no time
        limit.

        - Nodes: random points in a square of side 100. Two or three are depots, and 60% are
          customers.
        - Edges: those of the Delaunay triangulation. Each costs its rounded length and has 1 to 3
          fibres.
        - Demand: 1 to 10 for each customer. The capacity is a third of the total, rounded up, and
          at least 10.
        - Attachments: to the customer's own node for nothing, and to the three nearest other nodes
          that are no depots for the rounded distance.
        """
        from workbench.related.rings.generator import generate

        return generate(cls, nodes, seed)

    def _recompute(self, routes: Routes) -> tuple[float, float]:
        return recompute(self, routes)

    def _timetable(self, solution: Planned) -> Timetable:
        demand = dict(self.demand)
        rows: list[list[Hashable]] = []
        for number, (cycle, homes) in enumerate(rings_of(self, solution.routes), 1):
            for stop, node in enumerate(cycle, 1):
                attached = [customer for customer, home in homes if home == node]
                load = sum(demand[customer] for customer in attached)
                rows.append([number, stop, node, ", ".join(map(str, attached)), load])
        return ["ring", "stop", "id", "attached", "demand"], rows

    def _infeasibility(self, caps: Point = (LARGEST_COST, LARGEST_COST)) -> str:
        return plain_reason(self._network, self.ids)

    def _why_infeasible(self) -> str:
        return "each customer can be reached, but the edges have too few fibres for all the rings"

    @classmethod
    def _named(cls, name: str) -> Self | None:
        found = re.fullmatch(r"ours-(\d{1,9})-(\d{1,18})", name)
        return cls.generate(int(found[1]), int(found[2])) if found else None
