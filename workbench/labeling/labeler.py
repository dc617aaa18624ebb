"""Runs the ng labeling: owns its arrays, and turns labels into routes and tails."""

import numpy as np

from workbench.core.arrays import Bits, Indices, Ints, Records
from workbench.core.deadline import Deadline
from workbench.core.jit import DONE, FULL, word_count
from workbench.labeling import ng_labeling
from workbench.labeling.completion import Completion, Tails, no_completion
from workbench.labeling.network import Network
from workbench.labeling.ng_labeling import MADE, RUNAWAY, SETTLED, Pass, Workspace
from workbench.labeling.paths import forbid_cycles, trace_routes

EXACT = 2**31  # a width that drops no label
_MOST_RIVALS = 4096
_ROUTES_PER_NODE = 2


class Labeler:
    """Labels one network in one direction."""

    def __init__(self, network: Network, deadline: Deadline) -> None:
        self.network = network
        self.labels_settled = 0
        self._deadline = deadline
        self._words = word_count(len(network.due))
        self._no_completion = no_completion(self._words)
        self._space = self._allocate(2**14)

    @property
    def labels(self) -> Records:
        return self._space.labels[: self._space.counts[MADE]]

    @property
    def settled(self) -> Ints:
        return self._space.settled[: self._space.counts[SETTLED]].astype(np.int64)

    @property
    def memory(self) -> Bits:
        return self._space.memory

    def run(self, goal: Pass, completion: Completion | None = None) -> None:
        """Label the network. A cycle that would never end is added to `goal.neighbours`."""
        completion = completion or self._no_completion
        while True:
            status = ng_labeling.settle_labels(
                self.network, goal, completion, self._space, self._deadline.flag
            )
            self._deadline.check()
            if status == DONE:
                self.labels_settled += int(self._space.counts[SETTLED])
                return
            if status == FULL:
                self._space = self._allocate(4 * len(self._space.labels))
            elif status == RUNAWAY:
                path = trace_routes(self.labels, self.settled[-1:])
                forbid_cycles(path, goal.neighbours, path.shape[1])

    def routes(
        self, threshold: float, joined: tuple["Labeler", Completion] | None = None
    ) -> Indices:
        """The routes of the last run that are cheaper than its threshold."""
        finishes = self._space.finishes[self._space.finishes["cost"] < threshold]
        heads = finishes["label"].copy()
        if joined is None:
            return trace_routes(self.labels, heads)
        backward, completion = joined
        tails = np.where(finishes["tail"] < 0, 0, completion.tails.label[finishes["tail"]])
        return trace_routes(self.labels, heads, backward.labels, tails)

    def tails(self) -> Tails:
        """The settled labels, as tails for the opposite direction."""
        settled = self.settled
        labels = self.labels[settled]
        latest = self.network.due[0] - labels["time"]
        node = labels["node"].astype(np.int64)
        return Tails(settled, node, labels["cost"], latest, labels["load"], self.memory[settled])

    def _allocate(self, size: int) -> Workspace:
        nodes = len(self.network.due)
        return Workspace(
            labels=np.empty(size, ng_labeling.LABEL),
            memory=np.empty((size, self._words), np.uint64),
            covered=np.empty((size, self.network.cover.shape[1]), np.uint64),
            heap=np.empty(size, np.int32),
            settled=np.empty(size, np.int32),
            counts=np.zeros(3, np.int64),
            rivals=np.empty((nodes, _MOST_RIVALS), ng_labeling.RIVAL),
            rival_memory=np.empty((nodes, _MOST_RIVALS, self._words), np.uint64),
            rival_count=np.zeros(nodes, np.int64),
            finishes=np.empty((nodes, _ROUTES_PER_NODE), ng_labeling.FINISH),
        )
