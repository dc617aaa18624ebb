"""A first plan, built one ring at a time."""

from dataclasses import replace

import numpy as np

from workbench.core.arrays import Floats, Mask
from workbench.core.columns import Column, Columns
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Prices, reduced_costs
from workbench.related.rings.annealing import Start, anneal
from workbench.related.rings.branching import Decisions
from workbench.related.rings.network import Network
from workbench.related.rings.tariff import Tariff

_ATTEMPTS = 20
_PRIZE = 3  # for serving a customer, in mean costs of an edge and an attachment
_MOVES = 300  # from each start, per node of the network


def greedy_rings(network: Network, deadline: Deadline) -> Columns:
    """The rings of a plan; or none, which proves nothing.

    When the fibres run out it starts again, with twice the prize for the customers left over.
    """
    prize = _PRIZE * (1 + network.lengths.mean() + network.link_costs.mean())
    prizes = np.full(network.customers, prize)
    for attempt in range(_ATTEMPTS):
        rings, left = _attempt(network, prizes, attempt, deadline)
        if not left.any():
            return Columns.of(rings)
        prizes[left] *= 2
    return Columns.of([])


def _attempt(
    network: Network, prizes: Floats, seed: int, deadline: Deadline
) -> tuple[list[Column], Mask]:
    """Rings that fit together, and the customers that they leave out."""
    prices = Prices((1, 0), np.append(prizes, np.zeros(network.edges)))
    rings: list[Column] = []
    left = np.ones(network.customers, bool)
    while left.any() and (cycles := network.depot_cycles()):
        starts: list[Start] = [(cycle, []) for cycle in [*cycles.values()] * 3]
        tariff = Tariff.of(network, [], prices)._replace(fixed=-np.inf)  # a ring need not pay
        moves = _MOVES * network.nodes
        found = anneal(network, Decisions(), tariff, starts, moves, seed, deadline.flag)
        deadline.check()
        if not found:
            break
        rings.append(found[reduced_costs(Columns.of(found), prices).argmin()])
        (serves,), (uses,) = network.incidence(Columns.of(rings[-1:]))
        left &= ~serves
        is_open = left[network.links[:, 0]]
        links, costs = network.links[is_open], network.link_costs[is_open]
        network = replace(network, fibres=network.fibres - uses, links=links, link_costs=costs)
    return rings, left
