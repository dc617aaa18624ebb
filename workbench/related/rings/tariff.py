"""The master's duals, sorted by what a ring pays them for."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Ints, Mask
from workbench.core.decomposition import Prices
from workbench.related.rings.cuts import CapacityCut, CliqueCut, Cut
from workbench.related.rings.network import Network, marks


class Tariff(NamedTuple):
    """A ring's reduced cost is the sum of these terms. Cuts without a dual are left out."""

    fixed: float
    edges: Floats  # l − ω
    links: Floats  # c − π
    sets: Mask  # [capacity cut, customer]
    rewards: Floats  # σ, for serving anyone in the set
    cores: Mask  # [core, customer]
    clique_of: Ints  # of each core, in increasing order
    charges: Floats  # −μ of each clique, for serving the whole of any of its cores
    tolerance: float

    @staticmethod
    def of(network: Network, cuts: Sequence[Cut], prices: Prices) -> "Tariff":
        customers, weight = network.customers, prices.weights[0]
        of_customers, of_edges, of_cuts = np.split(
            prices.duals, [customers, customers + network.edges]
        )
        duals = dict(zip(cuts, of_cuts.tolist(), strict=True))
        sets = [cut for cut in duals if isinstance(cut, CapacityCut) and duals[cut] > 0]
        cliques = [cut for cut in duals if isinstance(cut, CliqueCut) and duals[cut] < 0]
        return Tariff(
            prices.weights[1] - prices.count_dual,
            weight * network.lengths - of_edges,
            weight * network.link_costs - of_customers[network.links[:, 0]],
            marks((cut.customers for cut in sets), customers),
            np.array([duals[cut] for cut in sets], float),
            marks((core for cut in cliques for core in cut.cores), customers),
            np.array([at for at, cut in enumerate(cliques) for _ in cut.cores], np.int64),
            np.array([-duals[cut] for cut in cliques], float),
            prices.tolerance,
        )

    def of_ring(self, network: Network, uses: Mask, serves: Mask) -> float:
        """The reduced cost of the ring with these edges and customers."""
        is_open = network.owns[serves] & np.isin(network.links[:, 1], network.ends[uses])
        own = self.edges @ uses + np.where(is_open, self.links, np.inf).min(axis=1).sum()
        cliques = np.unique(self.clique_of[~(self.cores @ ~serves)])
        of_cuts = self.charges[cliques].sum() - self.rewards @ (self.sets @ serves)
        return float(self.fixed + own + of_cuts)
