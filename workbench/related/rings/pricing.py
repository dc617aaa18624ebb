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

import numpy as np

from workbench.colgen.backends import open_program
from workbench.colgen.backends.program import SparseColumns
from workbench.core.arrays import Floats, Mask
from workbench.core.columns import Column
from workbench.core.deadline import Deadline
from workbench.core.errors import SolverError
from workbench.related.rings.branching import Decisions
from workbench.related.rings.connectivity import Connectivity, Variables
from workbench.related.rings.network import Network
from workbench.related.rings.tariff import Tariff

Block = tuple[Floats, float | Floats, float | Floats]  # rows, with their lower and upper bounds

# Costs are scaled so that the master's tolerance is ten times the solvers' own, within reason.
_TOLERANCE, _LARGEST_COST = 1e-5, 1e7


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
        blocks = [*self._blocks, *self._branch_blocks(decisions), *self._cut_blocks(tariff)]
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

    def _branch_blocks(self, decisions: Decisions) -> list[Block]:
        x, served = self._variables.x, self._variables.served
        return [
            *((served[[i]] - served[j], 0, 0) for i, j in decisions.together),
            *((served[[i]] + served[j], -np.inf, 1) for i, j in decisions.apart),
            *((served[[i]] - x[e], -np.inf, 0) for i, e in decisions.using),
            *((served[[i]] + x[e], -np.inf, 1) for i, e in decisions.avoiding),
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
