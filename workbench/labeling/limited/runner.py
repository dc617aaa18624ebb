"""Runs the labeling under `Limits`: owns its arrays, grows them, and reads the routes off."""

from collections.abc import Sequence

import numpy as np

from workbench.core.arrays import Indices, Ints, Mask
from workbench.core.deadline import SLICE, Deadline
from workbench.core.jit import DONE, FULL, word_count
from workbench.core.oracle import PoolTooLarge, PricingTooLong
from workbench.labeling.completion import Tails, arrange, in_order, no_completion
from workbench.labeling.halves import Halves
from workbench.labeling.limited import enumeration, pricing
from workbench.labeling.limited.enumeration import Store, Target
from workbench.labeling.limited.limits import HURRY, SUMS, Half, Limits
from workbench.labeling.limited.pricing import Space
from workbench.labeling.network import NEVER
from workbench.labeling.paths import forbid_cycles, trace_routes
from workbench.labeling.workspace import MADE, QUEUED, SETTLED, WORK, Pass

_FIRST_SIZE, _MOST_RIVALS, _ROUTES_PER_NODE = 2**12, 8200, 3
# Long routes finish late, so a capped enumeration must also give up on tails alone.
_TAILS_PER_CAPPED_ROUTE = 60

#: Labels, and the resources of each.
Settled = tuple[Tails, Ints]


class LimitedLabeler:
    def __init__(self, limits: Limits, allowed: Mask, deadline: Deadline) -> None:
        self._limits, self._mirror = limits.narrowed(allowed), limits.reversed().narrowed(allowed.T)
        self._deadline = deadline
        self.labels = self.work = 0
        #: `price` raises `PricingTooLong` once `work` passes this.
        self.work_limit = NEVER
        self._nodes, self._words = len(limits.due), word_count(len(limits.due))
        self._space, self._halves = self._empty_space(0), Halves()
        self._no_half = Half(no_completion(self._words), self._space.resources[:0])

    def price(self, goal: Pass, weight: float) -> Indices:
        """The cheapest routes below the threshold. A unit of lateness costs `weight`."""
        return self._run(self._limits, goal, weight, self._no_half)

    def price_in_halves(self, goal: Pass, back: Pass) -> Indices:
        """The same without lateness, as in `halves.py`, but with the backward half first."""
        horizon, before = int(self._limits.due[0]), self.work
        turn = self._halves.turn(horizon)
        self._run(self._mirror, back._replace(turn=turn), 0.0, self._no_half)
        half, between = self._arranged([self.settled()]), self.work
        routes = self._run(self._limits, goal._replace(bounded_from=horizon - turn), 0.0, half)
        self._halves.balance(between - before, self.work - between)
        return routes

    def settled(self) -> Settled:
        """The labels of the last pass, as the opposite direction sees them."""
        space = self._space
        settled = space.settled[: space.counts[SETTLED]].astype(np.int64)
        labels, memory = space.labels[settled], space.memory[settled]
        load = space.resources[settled, SUMS : SUMS + 1].sum(axis=1)
        node, latest = labels["node"].astype(np.int64), self._limits.due[0] - labels["time"]
        tails = in_order(Tails(settled, node, labels["cost"], latest, load, memory, memory[:, :0]))
        return tails, space.resources[tails.label]

    def _arranged(self, tables: Sequence[Settled]) -> Half:
        tails, resources = zip(*tables, strict=True)
        return Half(
            arrange(tails, self._nodes, int(self._limits.due[0])), np.concatenate(resources)
        )

    def _run(self, limits: Limits, goal: Pass, weight: float, half: Half) -> Indices:
        if goal.cuts.members.shape[1] > self._space.odd.shape[1]:
            self._space = self._empty_space(goal.cuts.members.shape[1])
        self._start(limits, goal.threshold)
        while True:
            space = self._space
            space.counts[WORK], most_work = 0, min(self.work_limit - self.work, SLICE)
            status = pricing.settle_limited(
                limits, goal, weight, half, space, most_work, self._deadline.flag
            )
            self._spend(int(space.counts[WORK]))
            labels, settled = space.labels, int(space.counts[SETTLED])
            if status == DONE:
                self.labels += settled
                ends = space.finishes[space.finish_costs < goal.threshold]
                return trace_routes(labels, ends.astype(np.int64))
            if status == pricing.TIRED and self.work > self.work_limit:
                raise PricingTooLong
            if status == FULL:
                self._space = Space._make([*map(_doubled, space[:6]), *space[6:]])
            if status == pricing.RUNAWAY:
                path = trace_routes(labels, space.settled[settled - 1 : settled].astype(np.int64))
                forbid_cycles(path, goal.neighbours, path.shape[1])
                self._start(limits, goal.threshold)

    def enumerate(self, target: Target, tables: Sequence[Settled]) -> Indices:
        """Every route within the target's gaps. There is a table of heads for each."""
        heads = self._arranged(tables)
        store, status = self._empty_store(len(tables)), FULL
        counts = store.counts
        while status != DONE:
            made, counts[enumeration.WORK] = int(counts[enumeration.MADE]), 0
            status = enumeration.extend_tails(
                self._limits, self._mirror, target, heads, store, SLICE, self._deadline.flag
            )
            self.labels += int(counts[enumeration.MADE]) - made
            self._spend(int(counts[enumeration.WORK]))
            if (
                counts[enumeration.ROUTES] > target.cap
                or made > _TAILS_PER_CAPPED_ROUTE * target.cap
            ):
                raise PoolTooLarge
            if status == FULL:
                slots, counts[enumeration.CHAINED] = np.full(2 * len(store.slots), -1, np.int32), 0
                store = Store._make([*map(_doubled, store[:4]), slots, *store[5:]])
        tails = store.tails[: counts[enumeration.MADE]]
        finished = np.flatnonzero((tails["node"] == 0) & ~tails["dominated"])[1:]
        ends = tails["parent"][finished].astype(np.int64)
        return trace_routes(store.tails, 0 * ends, store.tails, ends)

    def _spend(self, work: int) -> None:
        self.work += work
        self._deadline.spend(work)

    def _start(self, limits: Limits, threshold: float) -> None:
        space = self._space
        for each in (space.counts, space.rival_count, space.blockers):
            each[:] = 0
        space.resources[0] = space.memory[0] = space.odd[0] = space.heap[0] = 0
        space.labels[0], space.resources[0, HURRY] = (0, 0, 0, -1, 0, 0), limits.first_hurry
        space.bar[:], space.finish_costs[:] = np.inf, threshold
        space.counts[MADE] = space.counts[QUEUED] = 1

    def _empty_space(self, cut_words: int) -> Space:
        nodes, size = self._nodes, _FIRST_SIZE
        return Space(
            labels=np.empty(size, pricing.LABEL),
            resources=np.empty((size, len(self._limits.caps)), np.int64),
            memory=np.empty((size, self._words), np.uint64),
            odd=np.empty((size, cut_words), np.uint64),
            heap=np.empty(size, np.int32),
            settled=np.empty(size, np.int32),
            rival_costs=np.empty((nodes, _MOST_RIVALS)),
            rival_keys=np.empty((nodes, _MOST_RIVALS), np.uint64),
            rival_memories=np.empty((nodes, _MOST_RIVALS), np.uint64),
            rivals=np.empty((nodes, _MOST_RIVALS), np.int32),
            rival_count=np.empty(nodes, np.int64),
            bar=np.empty(nodes),
            blockers=np.empty((nodes, nodes), np.int32),
            finish_costs=np.empty((nodes, _ROUTES_PER_NODE)),
            finishes=np.empty((nodes, _ROUTES_PER_NODE), np.int32),
            counts=np.zeros(WORK + 1, np.int64),
        )

    def _empty_store(self, prices: int) -> Store:
        size, resources = _FIRST_SIZE, len(self._limits.caps)
        store = Store(
            tails=np.zeros(size, enumeration.TAIL),
            resources=np.zeros((size, resources), np.int64),
            reduced=np.zeros((size, prices)),
            visited=np.zeros((size, self._words), np.uint64),
            slots=np.full(size, -1, np.int32),
            counts=np.zeros(5, np.int64),
        )
        store.counts[enumeration.MADE] = 1
        return store


def _doubled(old: np.ndarray) -> np.ndarray:
    new = np.empty((2 * len(old), *old.shape[1:]), old.dtype)
    new[: len(old)] = old
    return new
