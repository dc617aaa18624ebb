"""The master's capacity and clique cuts, which depend only on whom a ring serves; and its duals."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Ints, Mask
from workbench.core.decomposition import Prices
from workbench.related.rings.network import Network, marks

Customers = frozenset[int]

_LEAST_VIOLATION = 0.01
_MOST_ENUMERATED = 15  # customers; with more, the sets of capacity cuts are grown greedily
_MOST_COMPLETED = 8  # customers in the cores of a clique
_PER_ROUND = 10  # of each family


@dataclass(frozen=True)
class CapacityCut:
    """At least `side` rings serve one of these customers."""

    customers: Customers
    side: int
    sense = ">="

    def counts(self, serves: Mask) -> Mask:
        return np.asarray(serves[:, list(self.customers)].any(axis=1))


@dataclass(frozen=True)
class CliqueCut:
    """At most one ring serves the whole of a core, since any two cores share a customer.

    The source counts every ring that meets all the clique's members. Two such rings can be
    disjoint, and both in the optimum, so a bound that charges both in pricing is no bound.
    """

    cores: frozenset[Customers]
    side, sense = 1, "<="

    def counts(self, serves: Mask) -> Mask:
        missing = ~serves @ marks(self.cores, serves.shape[1]).T
        return np.asarray(~missing.all(axis=1))


Cut = CapacityCut | CliqueCut


def capacity_cuts(network: Network, serves: Mask, amounts: Floats) -> list[Cut]:
    """The most violated ones, given whom each ring of an LP solution serves."""
    customers = network.customers
    if customers <= _MOST_ENUMERATED:
        sets = np.arange(1, 2**customers)[:, None] >> np.arange(customers) & 1 == 1
    else:
        sets = np.unique(np.vstack(list(_grown(network, serves, amounts))), axis=0)
    needed = -(-(sets @ network.demand) // network.capacity)
    violation = (needed - (sets @ serves.T) @ amounts).round(6)
    # Of sets that are violated alike, the smallest give the strongest cuts.
    best = np.lexsort((sets.sum(axis=1), -violation))[:_PER_ROUND]
    return [
        CapacityCut(_members(sets[at]), int(needed[at]))
        for at in best[violation[best] > _LEAST_VIOLATION]
    ]


def _grown(network: Network, serves: Mask, amounts: Floats) -> Iterator[Mask]:
    """From each customer, add the one that brings the most demand for the fewest new rings."""
    sets = np.eye(network.customers, dtype=bool)
    for _ in range(network.customers):
        yield sets.copy()
        new_rings = (~(sets @ serves.T) * amounts) @ serves
        gain = np.where(sets, -np.inf, network.demand / network.capacity - new_rings)
        sets[np.arange(len(sets)), gain.argmax(axis=1)] = True


def clique_cuts(network: Network, serves: Mask, amounts: Floats) -> list[Cut]:
    """Violated ones, each built from one ring by adding the others by decreasing amount."""
    rings = [_members(serves[at]) for at in np.argsort(-amounts.round(6), kind="stable")]
    totals: dict[Cut, float] = {}
    for first in dict.fromkeys(rings):
        clique = [first]
        for ring in rings:
            if ring not in clique and _meets_all(ring, clique):
                clique.append(ring)
        if not frozenset.intersection(*clique):  # or that customer's row says as much
            cut = CliqueCut(_completed(_shrunk(clique), network))
            totals[cut] = round(float(cut.counts(serves) @ amounts), 6)
    violated = [cut for cut, total in totals.items() if total > 1 + _LEAST_VIOLATION]
    return sorted(violated, key=lambda cut: -totals[cut])[:_PER_ROUND]


def _shrunk(clique: Sequence[Customers]) -> list[Customers]:
    """Without the customers that no two members need to meet. Smaller cores count more rings."""
    cores = list(clique)
    everyone = sorted(frozenset.union(*cores))
    rarest_first = sorted(everyone, key=lambda customer: sum(customer in core for core in cores))
    for customer in rarest_first:
        for at, core in enumerate(cores):
            if _meets_all(core - {customer}, cores):
                cores[at] = core - {customer}
    return cores


def _completed(cores: list[Customers], network: Network) -> frozenset[Customers]:
    """With the other sets that meet every core, added one at a time and each tested anew."""
    everyone = sorted(frozenset.union(*cores))
    for size in range(2, len(everyone) if len(everyone) <= _MOST_COMPLETED else 0):
        for members in combinations(everyone, size):
            is_new = not any(core.issubset(members) for core in cores)
            fits = network.demand[list(members)].sum() <= network.capacity
            if is_new and fits and _meets_all(frozenset(members), cores):
                cores.append(frozenset(members))
    return frozenset(core for core in cores if not any(other < core for other in cores))


def _meets_all(customers: Customers, others: Sequence[Customers]) -> bool:
    return not any(map(customers.isdisjoint, others))


def _members(line: Mask) -> Customers:
    return frozenset(np.flatnonzero(line).tolist())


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
