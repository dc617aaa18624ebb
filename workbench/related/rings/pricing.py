"""Exact pricing: for each root depot, a MIP whose connectivity cuts are added when violated.

    min  Σ (l_e − ω_e) x_e + Σ (c_ij − π_i) y_ij − Σ σ_C z_C − Σ μ_W z_W
    x(δ(v)) = 2 w_v,   w_root = 1,   y_ij ≤ w_j,   Y_i ≤ 1,   Σ Y_i ≥ 1,   Σ d_i Y_i ≤ Q
    x(δ(S)) ≥ 2 Σ_{j∈S} y_ij,   x(δ(S)) ≥ 2 w_v       S without the root, v in S
    x(δ(S)) ≥ 2 Σ_i Σ_{j∈S} d_i y_ij / Q              which only tightens the LP
    z_C ≤ Σ_{i∈C} Y_i                                 each capacity cut
    z_W ≥ Σ_{i∈K} Y_i − |K| + 1                       each core K of each clique cut

A ring belongs to its first depot, so the MIP of a root leaves out the depots before it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workbench.colgen.backends import open_program
from workbench.colgen.backends.program import SparseColumns
from workbench.core.arrays import Floats, Ints, Mask
from workbench.core.columns import Column
from workbench.core.deadline import Deadline
from workbench.core.errors import SolverError
from workbench.core.jit import fill, kernel
from workbench.related.rings.branching import Block, Decisions
from workbench.related.rings.cuts import Tariff
from workbench.related.rings.network import Network

# Costs are scaled so that the master's tolerance is ten times the solvers' own, within reason.
_TOLERANCE, _LARGEST_COST = 1e-5, 1e7
_LEAST_VIOLATION, _SLACK, _EMPTY = 0.05, 1e-6, 1e-9
_PATIENCE = 30  # LPs for which a cut may be slack before it is dropped


class Variables(NamedTuple):
    """A ring's variables, each as a line of the identity, so that a row is a sum of lines."""

    x: Floats  # of each edge
    w: Floats  # of each node
    served: Floats  # Y, of each customer
    y: Floats  # of each attachment; it need not be declared whole once the others are

    @staticmethod
    def of(network: Network) -> "Variables":
        ends = np.cumsum([network.edges, network.nodes, network.customers, len(network.links)])
        return Variables(*np.split(np.eye(ends[-1]), ends[:-1]))


class Connectivity:
    """The cuts that tie a ring to one root. They hold for any duals and in every branch."""

    def __init__(self, network: Network, variables: Variables, root: int) -> None:
        self._network, self._variables, self.root = network, variables, root
        #: Each is 0 or more on every ring.
        self.rows = np.zeros((0, variables.x.shape[1]))
        self._idle = np.zeros(0, np.int64)

    def age(self, values: Floats) -> None:
        self._idle = np.where(self.rows @ values > _SLACK, self._idle + 1, 0)
        kept = self._idle <= _PATIENCE
        self.rows, self._idle = self.rows[kept], self._idle[kept]

    def separate(self, values: Floats) -> bool:
        """Add the most violated cut of each customer and of each node. Return whether any is."""
        network, (_, w, _, y) = self._network, self._variables
        claims = [(y[own], network.links[own, 1]) for own in network.owns]
        claims += [(w[[node]], np.array([node])) for node in range(network.nodes)]
        shares = network.demand[network.links[:, 0]] / network.capacity
        claims += [(shares[:, None] * y, network.links[:, 1])]
        cuts = (self._tightest(values, *claim) for claim in claims)
        found = [cut for cut in cuts if cut @ values < -_LEAST_VIOLATION]
        self.rows = np.vstack([self.rows, *found])
        self._idle = np.append(self._idle, np.zeros(len(found), np.int64))
        return bool(found)

    def of_rewards(self, values: Floats, sets: Mask, z: Floats) -> Floats:
        """The violated ones of x(δ(S)) ≥ 2 (z_C − Σ_{i∈C, j∉S} y_ij), with z as the last variables.

        Without them the LP earns the reward of a capacity cut by a sliver of each customer in C.
        """
        network, y = self._network, self._variables.y
        rows = np.hstack([np.zeros((len(sets), len(values))), -2 * np.eye(len(sets))])
        for row, own in zip(rows, sets @ network.owns, strict=True):
            row[: len(values)] = self._tightest(values, y[own], network.links[own, 1]) + 2 * own @ y
        return rows[rows @ np.append(values, z) < -_LEAST_VIOLATION]

    def _tightest(self, values: Floats, lines: Floats, places: Ints) -> Floats:
        """x(δ(S)) less twice the lines whose places are in S, for the S that makes it least."""
        network, x = self._network, self._variables.x
        flow = np.append(x @ values, 0)[network.edge_between]
        pull = np.bincount(places, 2 * lines @ values, network.nodes).astype(float)
        inside = weakest_set(flow, self.root, pull)
        leaves = inside[network.ends[:, 0]] != inside[network.ends[:, 1]]
        return np.asarray(leaves @ x - 2 * (inside[places] @ lines))


class RingProgram:
    """The MIPs of these roots. Each keeps its connectivity cuts from one call to the next."""

    def __init__(
        self, network: Network, roots: Sequence[int], solver: str, deadline: Deadline
    ) -> None:
        self._network, self._solver, self._deadline = network, solver, deadline
        self._variables = Variables.of(network)
        self._roots = [Connectivity(network, self._variables, root) for root in roots]
        self._blocks = self._ring_blocks()

    def improving(self, decisions: Decisions, tariff: Tariff) -> list[Column]:
        """The best ring of some root; nothing only once it is proved that no ring improves."""
        x, _, served, _ = self._variables
        blocks = [*self._blocks, *decisions.rows(served, x), *self._cut_blocks(tariff)]
        for _ in range(len(self._roots)):
            if ring := self._best(self._roots[0], blocks, tariff):
                return [ring]
            self._roots.append(self._roots.pop(0))  # the root that last had a ring comes first
        return []

    def _best(self, cuts: Connectivity, blocks: list[Block], tariff: Tariff) -> Column | None:
        x, w, served, y = self._variables
        is_root = 1.0 * (np.arange(cuts.root + 1) == cuts.root)
        blocks = [*blocks, (w[: cuts.root + 1], is_root, is_root)]
        costs = np.hstack([tariff.edges @ x + tariff.links @ y, -tariff.rewards, tariff.charges])
        scale = min(_TOLERANCE / tariff.tolerance, _LARGEST_COST / (np.abs(costs).max() or 1))
        binaries = len(x) + len(w) + len(served)
        integers = 0  # the LP comes first: it is cheap, finds the cuts, and may be proof enough
        while True:
            values = self._solve([*blocks, (cuts.rows, 0, np.inf)], costs * scale, integers)
            if values is None or tariff.fixed + values @ costs >= -0.9 * tariff.tolerance:
                return None
            own, z, _ = np.split(values, np.cumsum([x.shape[1], len(tariff.sets)]))
            if not integers:
                cuts.age(own)
                blocks.append((of_rewards := cuts.of_rewards(own, tariff.sets, z), 0, np.inf))
                integers = 0 if cuts.separate(own) or len(of_rewards) else binaries
            elif not cuts.separate(own):
                uses, serves = x @ own > 0.5, served @ own > 0.5
                if tariff.of_ring(self._network, uses, serves) < -0.8 * tariff.tolerance:
                    return self._column(cuts.root, uses, serves)
                # It improved only by being a hair off the integers, and may hide one that does.
                whole = own[:binaries].round()
                blocks.append(((2 * whole - 1)[None], -np.inf, whole.sum() - 1))

    def _ring_blocks(self) -> list[Block]:
        network, (x, w, served, y) = self._network, self._variables
        touches = (np.arange(network.nodes)[:, None, None] == network.ends).any(axis=2)
        return [
            (touches @ x - 2 * w, 0, 0),
            (x[network.fibres == 0], 0, 0),
            (y - w[network.links[:, 1]], -np.inf, 0),
            (network.owns @ y - served, 0, 0),
            (served.sum(axis=0)[None], 1, np.inf),
            ((network.demand @ served)[None], -np.inf, network.capacity),
        ]

    def _cut_blocks(self, tariff: Tariff) -> list[Block]:
        """The sign of a dual pushes its z one way, so only the rows that resist it are needed."""
        sets, served = len(tariff.rewards), self._variables.served
        z = np.eye(sets + len(tariff.charges))
        of_cores = np.hstack([tariff.cores @ served, -z[sets + tariff.clique_of]])
        return [
            (np.hstack([tariff.sets @ served, -z[:sets]]), 0, np.inf),
            (of_cores, -np.inf, tariff.cores.sum(axis=1) - 1.0),
        ]

    def _solve(self, blocks: list[Block], costs: Floats, integers: int) -> Floats | None:
        """An optimum whose first variables are whole, or None if proved infeasible.

        A solve that fails or runs out of time raises, and so is never taken for either.
        """
        matrix = np.zeros((sum(len(rows) for rows, _, _ in blocks), len(costs)))
        lower, upper = np.zeros((2, len(matrix)))
        end = 0
        for rows, least, most in blocks:
            span = slice(end, end := end + len(rows))
            matrix[span, : rows.shape[1]], lower[span], upper[span] = rows, least, most
        program = open_program(self._solver, lower, upper, self._deadline)
        program.add_columns(costs, SparseColumns.of(matrix.T))
        every = np.arange(len(costs), dtype=np.int32)
        program.set_upper(every, 1.0)
        return program.solve_integer(every[:integers], lean=True)

    def _column(self, root: int, uses: Mask, serves: Mask) -> Column:
        network = self._network
        if network.demand @ serves > network.capacity:
            raise SolverError("a priced ring exceeds the capacity once rounded to integers")
        cycle = network.cycle_along(np.flatnonzero(uses).tolist(), root)
        return network.column(cycle, np.flatnonzero(serves).tolist())


def weakest_set(flow: Floats, root: int, pull: Floats) -> Mask:
    """The smallest set S without the root that minimises flow(δ(S)) − pull(S).

    `flow` is a symmetric table over the nodes.
    """
    nodes = len(flow)
    room = np.zeros((nodes + 1, nodes + 1))
    room[:nodes, :nodes], room[nodes, :nodes] = flow, pull
    before, queue = np.empty((2, nodes + 1), np.int64)
    _saturate(room, nodes, root, before, queue)
    return before[:nodes] >= 0


@kernel
def _saturate(room: Floats, source: int, sink: int, before: Ints, queue: Ints) -> None:
    """Edmonds and Karp's maximum flow. `before` ends negative beyond the minimum cut."""
    while True:
        fill(before, -1)
        before[source], queue[0] = source, source
        done, queued = 0, 1
        while done < queued and before[sink] < 0:
            tail = queue[done]
            done += 1
            for head in range(len(room)):
                if before[head] < 0 and room[tail, head] > _EMPTY:
                    before[head], queue[queued] = tail, head
                    queued += 1
        if before[sink] < 0:
            return
        amount, head = np.inf, sink
        while head != source:
            amount, head = min(amount, room[before[head], head]), before[head]
        head = sink
        while head != source:
            room[before[head], head] -= amount
            room[head, before[head]] += amount
            head = before[head]
