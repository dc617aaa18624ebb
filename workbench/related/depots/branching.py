"""What an LP's solution says about trips and connections, and the decisions taken from it.

A decision is a mask of the arcs that it leaves in the network.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from workbench.colgen.tree import WHOLE
from workbench.core.arrays import Floats, Ints, Mask
from workbench.core.columns import PAD, Columns
from workbench.related.depots.network import Network

_BALANCED = 0.1  # how far from a half the flow on each side of a depot split may be
_MOST_ROUNDING = 0.75  # of the connections fixed in one step of a dive
_SHARE, _THRESHOLD = 0.5, 0.7  # the thesis's ρ and τ; its Nmin is 1


class Splits(NamedTuple):
    """For each trip that depots share, a division of the depots in two."""

    trips: Ints
    lighter: Mask  # [depot, one of the trips]: the side with less flow
    shares: Floats  # of that side


class Usage:
    """A solution of the LP on this network, as flows on arcs."""

    def __init__(self, network: Network, columns: Columns, amounts: Floats) -> None:
        self._network = network
        is_arc = columns.routes != PAD
        flow = np.repeat(amounts, is_arc.sum(axis=1))
        depot, tail, head = network.ends(columns.routes[is_arc])
        #: [depot, trip]: the thesis's f.
        self.served = np.zeros(network.shape)
        np.add.at(self.served, (depot, head), flow)
        self.served = self.served[:, :-1]
        joins = (tail != network.home) & (head != network.home)
        pairs, at = np.unique(tail[joins] * network.home + head[joins], return_inverse=True)
        #: For each connection in use, its trips and the thesis's x.
        self.tails, self.heads = np.divmod(pairs, network.home)
        self.joined = np.bincount(at, flow[joins], len(pairs))

    @cached_property
    def _is_split(self) -> Mask:
        return np.asarray(np.abs(self.joined - np.rint(self.joined)) > WHOLE)

    def chains(self) -> list[list[int]] | None:
        """The trips of each vehicle, if no connection is fractional."""
        if self._is_split.any():
            return None
        used = self.joined > 0.5
        following = dict(zip(self.tails[used].tolist(), self.heads[used].tolist(), strict=True))
        firsts = np.setdiff1d(np.arange(self._network.home), self.heads[used])
        chains = [[first] for first in firsts.tolist()]
        for chain in chains:
            while chain[-1] in following:
                chain.append(following[chain[-1]])
        return chains

    def depots(self) -> Ints | None:
        """The depot of each trip, if none is shared."""
        is_whole = self.served.max(axis=0).min() > 1 - WHOLE
        return self.served.argmax(axis=0) if is_whole else None

    @cached_property
    def splits(self) -> Splits:
        """The shared trips in the thesis's order: even splits first, of the most depots first."""
        counts = (self.served > WHOLE).sum(axis=0)
        shared = np.flatnonzero(counts > 1)
        sides, flows = _halves(self.served[:, shared])
        uneven = np.abs(flows - 0.5)
        is_even = uneven <= _BALANCED + WHOLE
        order = np.lexsort((uneven, -counts[shared] * is_even))
        lighter = sides == (flows < 0.5)
        return Splits(shared[order], lighter[:, order], 0.5 - uneven[order])

    def branches(self) -> list[Mask]:
        """Split a trip's depots evenly if that can be done, or else a connection."""
        shares = self.splits.shares
        if self._is_split.any() and not (shares >= 0.5 - _BALANCED - WHOLE).any():
            pair = np.abs(self.joined - 0.5).argmin()
            tail, head = self.tails[pair], self.heads[pair]
            apart = (self._network.tail != tail) | (self._network.head != head)
            return [self._joining(np.array([pair])), apart]
        return self.split_depots(0) if len(shares) else []

    def split_depots(self, at: int) -> list[Mask]:
        """Bar one of the `splits` trips from its lighter side, or from its heavier."""
        trips, lighter = self.splits.trips[at : at + 1], self.splits.lighter[:, at : at + 1]
        return [self._barring(trips, lighter), self._barring(trips, ~lighter)]

    def round_connections(self) -> Mask | None:
        """Fix the strongest connections, and among them at least one that is fractional."""
        if not self._is_split.any():
            return None
        order = np.argsort(-self.joined, kind="stable")
        within = np.searchsorted(np.cumsum(1 - self.joined[order]), _MOST_ROUNDING, "right")
        return self._joining(order[: max(int(within), int(self._is_split[order].argmax()) + 1)])

    def round_depots(self) -> Mask | None:
        """Bind the trips that lean most to one depot, among them at least one that is shared."""
        network, top = self._network, self.served.max(axis=0)
        reaches = np.zeros(network.shape, bool)
        reaches[network.depot, network.head] = True
        free = np.flatnonzero(reaches[:, :-1].sum(axis=0) > 1)
        whole, leaning = ((top[free] >= level - WHOLE).sum() for level in (1, _THRESHOLD))
        if whole == len(free):
            return None
        count = max(whole + 1, min(leaning, math.ceil(_SHARE * len(free))))
        trips = free[np.argsort(-top[free], kind="stable")[:count]]
        others = np.arange(len(network.fleet))[:, None] != self.served[:, trips].argmax(axis=0)
        return self._barring(trips, others)

    def _barring(self, trips: Ints, depots: Mask) -> Mask:
        """`depots` is [depot, one of the trips]."""
        network, is_barred = self._network, np.zeros(self._network.shape, bool)
        is_barred[:, trips] = depots
        return ~(is_barred[network.depot, network.tail] | is_barred[network.depot, network.head])

    def _joining(self, pairs: Ints) -> Mask:
        network = self._network
        following, preceding = np.full((2, network.home + 1), -1)
        following[self.tails[pairs]] = self.heads[pairs]
        preceding[self.heads[pairs]] = self.tails[pairs]
        after, before = following[network.tail], preceding[network.head]
        return np.asarray((after == network.head) | ((after < 0) & (before < 0)))


def _halves(served: Floats) -> tuple[Mask, Floats]:
    """For each trip, the depots on one side and their flow. Those in use are halved in number."""
    sides, trips = np.zeros(served.shape, bool), np.arange(served.shape[1])
    flows, sizes = np.zeros((2, 2, len(trips)))
    most = ((served > WHOLE).sum(axis=0) + 1) // 2
    for depot in np.argsort(-served, axis=0, kind="stable"):
        flow = served[depot, trips]
        lighter = np.where(sizes.max(axis=0) < most, flows.argmin(axis=0), sizes.argmin(axis=0))
        side = np.where(flow > WHOLE, lighter, sizes.argmin(axis=0))
        sides[depot, trips] = side == 0
        flows[side, trips] += flow
        sizes[side, trips] += 1
    return sides, flows[0]
