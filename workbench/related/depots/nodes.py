"""The nodes of the search: a part of the network each, on one shared master."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import cast

import numpy as np

from workbench.colgen.bound import Bound, Goal
from workbench.colgen.generation import Generator
from workbench.colgen.record import Record
from workbench.colgen.steering import Steering
from workbench.colgen.tree import WHOLE, Node, Part, dive
from workbench.core.arrays import Floats, Mask
from workbench.core.ledger import Plan
from workbench.related.depots.branching import Usage
from workbench.related.depots.data import DepotOptions
from workbench.related.depots.flows import housed, rescheduled
from workbench.related.depots.network import Network
from workbench.related.depots.pricer import BlockPricer, SharedMaster

_MOST_PROBES, _LOOKAHEAD = 16, 6  # in a node, and since the best so far
_SHALLOW, _LEVELS_TO_DOUBLE = 2, 1.5  # of the tree below a node, which decide its probes
_LEAST_SHARE = 0.2  # of a depot split that is worth a probe
_DIVE_SHARE = 0.2  # of the LPs, for the dives from nodes of the tree
_OPTIMISM = 1.3  # about a trip that was never probed, over the mean of the others


@dataclass
class Search:
    """What the nodes of one goal share."""

    record: Record
    goal: Goal
    options: DepotOptions
    pricer: BlockPricer
    generator: Generator
    #: The arcs that elimination has left at the root.
    base: Network
    #: For each trip probed so far, by how much an even split of its depots raises the bound.
    gains: dict[int, float] = field(default_factory=dict)
    #: The LPs solved; those of them in the dives from nodes of the tree; and those dives.
    lps: int = 0
    dive_lps: int = 0
    dives: int = 0


class DepotNode(Node):
    def __init__(self, search: Search, network: Network, steering: Steering | None = None) -> None:
        self._search, self.network, self._steering = search, network, steering or Steering()
        self._least, self._is_root = -math.inf, steering is not None
        self._reduced: Floats = np.zeros(0)

    def relax(self, enough: int) -> float:
        goal, pricer, generator = self._search.goal, self._search.pricer, self._search.generator
        self._search.lps += 1
        if pricer.network is not self.network:
            pricer.network, master = self.network, cast(SharedMaster, generator.master)
            master.allow(self.network.admits(master.columns))
        answer = generator.approximate(goal, self._steering)
        used = answer.amounts > 1e-9
        columns, amounts = generator.master.columns.take(used), answer.amounts[used]
        self.size, self._usage = len(used), Usage(self.network, columns, amounts)
        self._certify(Bound(answer.prices, pricer.rows))
        self._is_feasible = answer.shortfall < WHOLE / 10
        if self._least < enough and not self._is_feasible:
            optimum = generator.solve(goal)
            if not optimum.feasible:
                return math.inf
            self._is_feasible = True
            self._usage = Usage(self.network, optimum.columns, optimum.amounts)
            self._certify(optimum.bound)
        return self._least

    def _certify(self, bound: Bound) -> None:
        """Take the bound from the reduced costs themselves, whatever the LP's tolerance was."""
        prices, network = self._search.pricer.block_prices(bound.prices), self.network
        self._reduced = network.reduced_costs(prices)
        tolerance = -float(self._reduced.min(initial=0))
        tolerance += 1e-15 * network.home * np.abs(prices.duals).max()
        rows = replace(network.rows(network.home), max_columns=sum(network.fleet))
        self._least = Bound(replace(prices, tolerance=tolerance), rows).least(self._search.goal)

    def plans(self) -> Iterator[Plan]:
        """With whole connections or whole depots, an assignment problem settles the rest."""
        network, deadline, blocks = self.network, self._search.record.deadline, None
        if not self._is_feasible:
            return
        if (chains := self._usage.chains()) is not None:
            blocks = housed(network, chains, deadline)
        elif (depots := self._usage.depots()) is not None:
            blocks = rescheduled(network, depots, self._search.goal.weights, deadline)
        if blocks is not None:
            yield network.plan(blocks)

    def rounded(self) -> Node | None:
        # Later dives take the two rules in turn.
        by_depots = (self._search.options.dive == "depots") != self._search.dives % 2
        kept = self._usage.round_depots() if by_depots else None
        kept = self._usage.round_connections() if kept is None else kept
        return None if kept is None else self._child(kept & self._useful())

    def children(self) -> Sequence[Part]:
        self._dive_if_due()
        if self._least >= self._search.record.cutoff(self._search.goal):
            return []
        useful = self._useful()
        if self._is_root and self._search.options.elimination:
            with self._search.record.step("elimination", self._search.goal) as row:
                row["routes"] = int(useful.sum())
        is_even = (self._usage.splits.shares >= _LEAST_SHARE).any()
        probes = is_even and self._search.options.branching == "probing"
        decisions = self._probe(useful) if probes else self._usage.branches()
        # A waiting node is a bit for each arc of a network that it shares with many others.
        if self._is_root:
            self._search.base = self.network.take(useful)
        base = self._search.base
        at = np.searchsorted(base.keys, self.network.keys[useful])
        parts = []
        for kept in decisions:
            mask = np.zeros(len(base), bool)
            mask[at] = kept[useful]
            parts.append(partial(_unpacked, self._search, np.packbits(mask)))
        return parts

    def _dive_if_due(self) -> None:
        """A better plan eliminates more arcs, and makes the tree seem less in need of probes."""
        search, before = self._search, self._search.lps
        is_wanted = search.options.repeat_dives and search.options.dive != "none"
        if is_wanted and not self._is_root and search.dive_lps < _DIVE_SHARE * before:
            search.dives += 1
            dive(search.record, search.goal, self)
            search.dive_lps += search.lps - before

    def _child(self, kept: Mask) -> "DepotNode":
        return DepotNode(self._search, self.network.take(kept))

    def _useful(self) -> Mask:
        """The arcs that a better plan could use."""
        search = self._search
        gap = search.record.cutoff(search.goal) - self._least
        return self._reduced <= (gap if search.options.elimination else math.inf)

    def _probe(self, useful: Mask) -> list[Mask]:
        """Try the depot splits that promise most, and take the one that raises both bounds most."""
        record, goal, gains = self._search.record, self._search.goal, self._search.gains
        trips, _, shares = self._usage.splits
        evenness = 2 * np.sqrt(shares * (1 - shares)) * (shares >= _LEAST_SHARE)
        usual = float(np.mean(list(gains.values()))) if gains else 0.0
        promise = np.array([gains.get(trip, _OPTIMISM * usual) for trip in trips.tolist()])
        order = np.argsort(-(promise + WHOLE) * evenness, kind="stable")[: (evenness > 0).sum()]
        # The more levels the tree below is likely to have, the more a good choice saves.
        levels = (record.cutoff(goal) - self._least) / max(usual, WHOLE)
        probes = min(int(2 ** min((levels - _SHALLOW) / _LEVELS_TO_DOUBLE, 10)), _MOST_PROBES)
        best, best_rank, most = self._usage.split_depots(order[0]), 0, 0.0
        for rank, at in enumerate(order[: probes * (probes > 1)].tolist()):
            if rank > best_rank + _LOOKAHEAD:
                break
            decisions = self._usage.split_depots(at)
            rises = [self._rise(kept & useful) for kept in decisions]
            gain = math.sqrt(math.prod(max(rise, WHOLE) for rise in rises))
            trip, even = int(trips[at]), gain / evenness[at]
            gains[trip] = (gains.get(trip, even) + even) / 2
            if gain > most:
                best, best_rank, most = decisions[:: 1 if rises[0] <= rises[1] else -1], rank, gain
            if min(rises) >= record.cutoff(goal) - self._least:
                break
        return best

    def _rise(self, kept: Mask) -> float:
        """By how much a decision raises the bound, up to what would close the node."""
        record, goal, child = self._search.record, self._search.goal, self._child(kept)
        with record.step("bound", goal, "probe"):
            least = child.relax(record.cutoff(goal))
        for plan in child.plans():
            record.offer(plan, "probe")
        return min(least, record.cutoff(goal)) - self._least


def _unpacked(search: Search, bits: np.ndarray) -> DepotNode:
    return DepotNode(search, search.base.take(np.unpackbits(bits, count=len(search.base)) > 0))
