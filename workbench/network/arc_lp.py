"""A bound that needs no pricing: the LP on arcs, with subtour, capacity and 2-path cuts.

    min  Σ c_ij x_ij
    Σ_i x_ij = Σ_k x_jk = 1         each customer j
    Σ_j x_0j ≤ K
    Σ_{i ∉ S, j ∈ S} x_ij ≥ k(S)    each cluster S

With symmetric costs one variable serves both directions. The LP holds only the arcs that have
been worth having. Its bound comes from the duals over all arcs, so every round gives a true one.
"""

from collections.abc import Iterable

import numpy as np

from workbench.colgen.backends.highs import HighsProgram
from workbench.colgen.backends.program import SparseColumns
from workbench.core.arrays import Floats, Ints, Mask, Weights
from workbench.core.columns import padded
from workbench.core.cuts import Cluster
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Rows
from workbench.core.ledger import Plan
from workbench.core.oracle import Estimate
from workbench.network.branching import flow_of
from workbench.network.clusters import Separation, vehicle_shares, violated_clusters
from workbench.network.graph import Graph, symmetrised

_FIRST_ARCS = 5  # from each node, for each weight
_LEAST_VIOLATION = 0.02
_MOST_CUTS, _RINGS = 200, 10  # in a round; and around the depot, at the start
_IDLE_ROUNDS = 3  # after which a cut is dropped


class ArcLp:
    """For a network whose customers are all visited once. It needs a plan, to start feasible."""

    def __init__(self, graph: Graph, rows: Rows, deadline: Deadline) -> None:
        self._graph, self._rows, self._nodes = graph, rows, len(graph.allowed)
        self._costs = symmetrised(graph)
        self._is_symmetric = self._costs is not graph.costs
        self._per_entry = 1 + self._is_symmetric  # what a route adds to a cut for one entry
        ones = np.full((self._nodes - 1) * (2 - self._is_symmetric), float(self._per_entry))
        most = self._per_entry * rows.most_columns if rows.is_limited else np.inf
        self._program = HighsProgram(np.append(ones, -np.inf), np.append(ones, most), deadline)
        self._first_cut = len(ones) + 1
        self._tails = self._heads = np.zeros(0, np.int64)
        self._is_absent = graph.allowed & (
            np.tri(self._nodes, k=-1, dtype=bool).T | (not self._is_symmetric)
        )
        self._inside, self._needed = np.zeros((0, self._nodes), bool), np.zeros(0, np.int64)
        self._idle = np.zeros(0, np.int64)
        self._weights: Weights | None = None
        self._weighted, self._scale = np.zeros(graph.allowed.shape), 1.0
        self.work = 0
        self._shares = vehicle_shares(graph.network, graph.allowed)

    def improve(self, weights: Weights, plans: Iterable[Plan]) -> Estimate:
        """One round of arcs and cuts. At new weights, the arcs of these plans keep it feasible."""
        if weights != self._weights:
            self._aim(weights, plans)
        values, duals = self._program.solve(dual=True)
        pivots = self._program.iterations * (len(duals) + len(values))
        self.work += 150_000 + 60 * self._nodes**2 + 5 * pivots
        floor, reduced = self._floor(duals / self._scale)
        entering = self._cheapest(np.where(reduced < -1e-6 / self._scale, reduced, np.inf), 2)
        flow = np.zeros(reduced.shape)
        flow[self._tails, self._heads] = values / self._per_entry
        flow += flow.T * self._is_symmetric
        first, second = (self._costs[:, self._tails, self._heads] @ values).tolist()
        network, allowed = self._graph.network, self._graph.allowed
        found = violated_clusters(
            network,
            allowed,
            flow,
            Separation(min(self._nodes, _MOST_CUTS), _LEAST_VIOLATION, 9, True),
        )
        self._drop_cuts(duals[self._first_cut :] <= 1e-9)
        self._add_arcs(entering)
        self._add_cuts(found)
        return Estimate(floor, (first, second), not found and not entering.any())

    def _aim(self, weights: Weights, plans: Iterable[Plan]) -> None:
        self._weights = weights
        self._program.forget_basis()  # under other weights it is worse than none
        self._weighted = np.tensordot(np.array(weights, float), self._costs, 1)
        allowed = self._graph.allowed
        self._scale = 100 / (float(np.median(self._weighted[allowed])) or max(weights))
        positions = np.arange(len(self._tails), dtype=np.int32)
        self._program.set_costs(positions, self._weighted[self._tails, self._heads] * self._scale)
        routes = padded([route for plan in plans for route in plan.routes])
        wanted = flow_of(routes, np.ones(len(routes)), self._nodes) > 0
        wanted[0] = wanted[:, 0] = True
        apart = np.where(allowed, self._weighted, np.inf)
        for line in (apart, apart.T):
            near = np.zeros(apart.shape, bool)
            np.put_along_axis(near, np.argsort(line)[:, :_FIRST_ARCS], True, axis=1)
            wanted |= near if line is apart else near.T
        self._add_arcs((wanted | wanted.T & self._is_symmetric) & self._is_absent)
        # All customers, and those beyond a distance: the cuts that take longest to find.
        far = np.argsort(-(self._weighted[0] + self._weighted[:, 0])[1:], kind="stable")
        needed = np.ceil(self._shares[:, far].cumsum(axis=1).max(axis=0) - 1e-9).clip(1).astype(int)
        steps = 1 + np.flatnonzero(np.diff(needed, prepend=1))
        sizes = {len(far), *steps[:: len(steps) // _RINGS + 1].tolist()}
        self._add_cuts({frozenset(far[:size].tolist()): int(needed[size - 1]) for size in sizes})

    def _cheapest(self, reduced: Floats, count: int) -> Mask:
        reduced = np.where(self._is_absent, reduced, np.inf)
        chosen, count = np.zeros(reduced.shape, bool), min(count, self._nodes - 1)
        np.put_along_axis(chosen, np.argpartition(reduced, count - 1)[:, :count], True, axis=1)
        return chosen & (reduced < np.inf)

    def _crossing(self, inside: Mask, tails: Ints, heads: Ints) -> Mask:
        """[cut, arc]"""
        left, entered = inside[:, tails], inside[:, heads]
        return left ^ entered if self._is_symmetric else entered & ~left

    def _add_arcs(self, wanted: Mask) -> None:
        tails, heads = np.nonzero(wanted)
        customers = np.arange(1, self._nodes)
        leaves, enters = tails[:, None] == customers, heads[:, None] == customers
        degrees = [leaves | enters] if self._is_symmetric else [enters, leaves]
        lines = np.hstack(
            [*degrees, tails[:, None] == 0, self._crossing(self._inside, tails, heads).T]
        )
        self._program.add_columns(
            self._weighted[tails, heads] * self._scale, SparseColumns.of(lines)
        )
        self._tails, self._heads = np.append(self._tails, tails), np.append(self._heads, heads)
        self._is_absent &= ~wanted

    def _add_cuts(self, found: dict[Cluster, int]) -> None:
        inside, needed = np.zeros((len(found), self._nodes), bool), np.array([*found.values()], int)
        for line, cluster in zip(inside, found, strict=True):
            line[1:][list(cluster)] = True
        lines = SparseColumns.of(self._crossing(inside, self._tails, self._heads))
        self._program.add_rows(self._per_entry * needed.astype(float), lines)
        self._inside, self._needed = (
            np.vstack([self._inside, inside]),
            np.append(self._needed, needed),
        )
        self._idle = np.append(self._idle, 0 * needed)

    def _drop_cuts(self, is_idle: Mask) -> None:
        self._idle = (self._idle + 1) * is_idle
        kept = self._idle <= _IDLE_ROUNDS
        self._program.delete_rows((self._first_cut + np.flatnonzero(~kept)).astype(np.int32))
        self._inside, self._needed, self._idle = (
            self._inside[kept],
            self._needed[kept],
            self._idle[kept],
        )

    def _floor(self, duals: Floats) -> tuple[float, Floats]:
        """A level that every plan exceeds, whatever the duals are; and the arcs' reduced costs."""
        customers, most = self._nodes - 1, self._rows.most_columns
        of_count = min(duals[self._first_cut - 1], 0) * self._rows.is_limited
        entering = np.append(of_count * self._is_symmetric, duals[:customers])
        leaving = np.append(of_count, duals[self._first_cut - 1 - customers : self._first_cut - 1])
        active = duals[self._first_cut :] > 0
        of_cuts, inside = duals[self._first_cut :][active], self._inside[active]
        earned = (~inside.T * of_cuts) @ inside
        earned += earned.T * self._is_symmetric
        reduced = self._weighted - entering - leaving[:, None] - earned
        reduced = np.where(self._graph.allowed, reduced, np.inf)
        # A plan enters each customer once, and the depot at most `most` times.
        of_nodes = entering + leaving + reduced.min(axis=0, initial=0)
        of_cuts = self._per_entry * of_cuts * self._needed[active]
        terms = np.concatenate([of_nodes[1:], [most * of_nodes[0]], of_cuts])
        rounding = (
            1e-12 * self._nodes * (np.abs(duals).sum() + np.abs(terms).sum()) + 1e-9 / self._scale
        )
        return float(terms.sum() - rounding), reduced
