"""Capacity and clique cuts of the master. Both depend only on whom a ring serves."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Mask
from workbench.related.rings.network import Network, marks

Customers = frozenset[int]

_LEAST_VIOLATION = 0.01
_MOST_ENUMERATED = 15  # customers; with more, the sets of capacity cuts are grown greedily
_MOST_COMPLETED = 8  # customers in the cores of a clique
_PER_ROUND = 10  # of each family


class CapacityCut(NamedTuple):
    """At least `side` rings serve one of these customers."""

    customers: Customers
    side: int

    @property
    def sense(self) -> str:
        return ">="

    def counts(self, serves: Mask) -> Mask:
        return np.asarray(serves[:, list(self.customers)].any(axis=1))


class CliqueCut(NamedTuple):
    """At most one ring serves the whole of a core, since any two cores share a customer.

    The source counts every ring that meets all the clique's members. Two such rings can be
    disjoint, and both in the optimum, so a bound that charges both in pricing is no bound.
    """

    cores: frozenset[Customers]
    side: int = 1

    @property
    def sense(self) -> str:
        return "<="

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
