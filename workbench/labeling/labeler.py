"""Runs the ng labeling: owns its arrays, and turns labels into routes and tails."""

import numpy as np

from workbench.core.arrays import Bits, Floats, Indices, Ints, Records
from workbench.core.deadline import SLICE, Deadline
from workbench.core.jit import DONE, FULL, word_count
from workbench.core.oracle import PricingTooLong
from workbench.labeling.completion import Completion, Tails, in_order, no_completion
from workbench.labeling.network import NEVER, Network
from workbench.labeling.ng_labeling import RUNAWAY, TIRED, settle_labels
from workbench.labeling.paths import forbid_cycles, trace_routes
from workbench.labeling.workspace import (
    FINISH,
    LABEL,
    MADE,
    SETTLED,
    WORK,
    CutPrices,
    Pass,
    Rivals,
    Workspace,
)

Effort = tuple[int, int]  # the width and the fan of a pass
EXACT = 2**31, 2**31
_MOST_RIVALS = 4104  # no power of two, or the nodes' lines would share their cache sets
_ROUTES_PER_NODE = 3
_BUCKETS = 512
_BYTES_TO_SORT = 200  # for each label that becomes a tail


def pass_over(
    arc_cost: Floats,
    rewards: Floats,
    neighbours: Bits,
    threshold: float,
    effort: Effort = EXACT,
    cuts: CutPrices | None = None,
) -> Pass:
    width, fan = effort
    no_words = np.zeros((len(arc_cost), 0), np.uint64)
    cuts = cuts or CutPrices(no_words, no_words[None], np.zeros(0))
    order = 1 + np.argsort(arc_cost[:, 1:], kind="stable").astype(np.int32)
    order = np.column_stack([order, np.zeros(len(order), np.int32)])
    order[np.arange(len(order)), np.isfinite(arc_cost[:, 1:]).sum(axis=1)] = 0
    return Pass(
        np.ascontiguousarray(arc_cost),
        rewards,
        cuts,
        neighbours,
        order,
        fan,
        width,
        threshold,
        0,
        NEVER,
    )


class Labeler:
    """Labels one network in one direction."""

    def __init__(self, network: Network, deadline: Deadline) -> None:
        self.network = network
        self.labels_settled = self.work = 0
        #: `run` raises `PricingTooLong` once `work` passes this.
        self.work_limit = NEVER
        self._deadline = deadline
        self._words = word_count(len(network.due))
        self._no_completion = no_completion(self._words)
        self._space = self._allocate(2**14, 0)

    @property
    def labels(self) -> Records:
        return self._space.labels[: self._space.counts[MADE]]

    @property
    def settled(self) -> Ints:
        return self._space.settled[: self._space.counts[SETTLED]].astype(np.int64)

    @property
    def memory(self) -> Bits:
        return self._space.memory

    def run(self, goal: Pass, completion: Completion | None = None, patience: int = NEVER) -> bool:
        """Label the network, and return whether that ended within about `patience` work.

        A cycle that would never end is added to `goal.neighbours`.
        """
        completion = completion or self._no_completion
        if (cut_words := goal.cuts.members.shape[1]) > self._space.odd.shape[1]:
            self._space = self._allocate(len(self._space.labels), cut_words)
        is_new, patience = True, self.work + patience
        while True:
            before = 0 if is_new else int(self._space.counts[WORK])
            most_work = before + min(self.work_limit - self.work, SLICE)
            status = settle_labels(
                self.network, goal, completion, self._space, is_new, most_work, self._deadline.flag
            )
            self.work += (spent := int(self._space.counts[WORK]) - before)
            self._deadline.spend(spent)
            if status == DONE:
                self.labels_settled += int(self._space.counts[SETTLED])
                return True
            if status == TIRED and self.work > self.work_limit:
                raise PricingTooLong
            if self.work > patience:
                return False
            if status == FULL:
                self._grow()
            if is_new := status == RUNAWAY:
                path = trace_routes(self.labels, self.settled[-1:])
                forbid_cycles(path, goal.neighbours, path.shape[1])

    def routes(self, threshold: float) -> Indices:
        """The routes of the last run that are cheaper than its threshold."""
        finishes = self._space.finishes[self._space.finishes["cost"] < threshold]
        return trace_routes(self.labels, finishes["label"].copy())

    def tails(self) -> Tails:
        """The settled labels, as tails for the opposite direction."""
        settled = self.settled
        self._deadline.make_room(len(settled) * (_BYTES_TO_SORT + 32 * self._words))
        labels = self.labels.take(settled)
        latest = self.network.due[0] - labels["time"]
        node = labels["node"].astype(np.int64)
        sets = self.memory[settled], self._space.covered[settled]
        return in_order(Tails(settled, node, labels["cost"], latest, labels["load"], *sets))

    def _grow(self) -> None:
        """Twice the room for labels, with the pass kept where it is."""

        def doubled(old: np.ndarray) -> np.ndarray:
            new = np.empty((2 * len(old), *old.shape[1:]), old.dtype)
            new[: len(old)] = old
            return new

        each_label = "labels", "memory", "covered", "odd", "heap", "behind", "settled"
        fields = self._space._asdict().items()
        self._deadline.make_room(sum(a.nbytes for name, a in fields if name in each_label))
        self._space = Workspace._make(doubled(a) if name in each_label else a for name, a in fields)

    def _allocate(self, size: int, cut_words: int) -> Workspace:
        nodes = len(self.network.due)
        each_rival = nodes, _MOST_RIVALS
        return Workspace(
            labels=np.empty(size, LABEL),
            memory=np.empty((size, self._words), np.uint64),
            covered=np.empty((size, self.network.cover.shape[1]), np.uint64),
            odd=np.empty((size, cut_words), np.uint64),
            heap=np.empty(size, np.int32),
            waiting=np.empty(_BUCKETS, np.int32),
            behind=np.empty(size, np.int32),
            settled=np.empty(size, np.int32),
            counts=np.zeros(5, np.int64),
            rivals=Rivals(
                cost=np.empty(each_rival),
                load=np.empty(each_rival, np.int64),
                sign=np.empty(each_rival, np.uint64),
                label=np.empty(each_rival, np.int32),
                size=np.empty(nodes, np.int64),
                bar=np.empty(nodes),
            ),
            blockers=np.empty((nodes, nodes), np.int32),
            finishes=np.empty((nodes, _ROUTES_PER_NODE), FINISH),
        )
