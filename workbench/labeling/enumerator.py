"""Runs the elementary labeling: owns its arrays, grows them, and reads the routes off."""

from collections.abc import Callable

import numpy as np

from workbench.core.arrays import Indices
from workbench.core.deadline import Deadline
from workbench.core.jit import DONE, FULL
from workbench.core.oracle import PoolTooLarge
from workbench.labeling import elementary_labeling as kernels
from workbench.labeling.arc_fixing import unfilled
from workbench.labeling.completion import Completion, Tails, arrange, in_order
from workbench.labeling.elementary_labeling import CURSOR, LONGEST, MADE, ROUTES, Store, Target
from workbench.labeling.network import Network
from workbench.labeling.paths import trace_routes

# Long routes finish late, so a capped enumeration must also give up on labels alone.
_LABELS_PER_CAPPED_ROUTE = 60
WORK_PER_LABEL = 150
_BYTES_PER_STOP = 24  # of a route, in all its copies on the way to a search
_FIRST_SIZE, _MOST_LABELS_KEPT = 2**12, 2**21


class Enumerator:
    """The labels of one enumeration. Calling `extend` again with wider limits resumes it."""

    def __init__(
        self,
        network: Network,
        target: Target,
        bounds: Completion,
        deadline: Deadline,
        spent: "Enumerator | None" = None,
    ) -> None:
        """It takes over the arrays of `spent`, since fresh pages cost as much as the labels."""
        self._network, self.target, self._bounds = network, target, bounds
        self._deadline = deadline
        rewards = np.maximum(target.rewards[0], 0)
        covers = np.unpackbits(network.cover.view(np.uint8), 1, len(rewards), "little")
        self._onward = unfilled(target.arc_reduced[0] - covers @ rewards, bounds)
        self._backward: Enumerator | None = None
        self._room: Store = self._reused(spent._room) if spent else self._allocate(_FIRST_SIZE)
        self._store = _front_of(self._room, _FIRST_SIZE)
        self._store.counts[MADE] = 1
        self._store.pending[0] = target.successors[0]

    def __len__(self) -> int:
        """How many labels have been made."""
        return int(self._store.counts[MADE])

    def extend(self) -> None:
        network, flag = self._network, self._deadline.flag
        self._sweep(
            lambda: kernels.extend_labels(
                network, self.target, self._bounds, self._onward, self._store, flag
            )
        )

    def join(self, backward: "Enumerator") -> None:
        """Finish the labels that passed the turn with those of the opposite direction."""
        self._backward, network = backward, self._network
        halves = arrange([backward._tails()], len(network.due), int(network.due[0]))
        self._sweep(
            lambda: kernels.join_labels(
                network.capacity,
                self.target,
                halves,
                self._store,
                backward._store,
                self._deadline.flag,
            )
        )

    def routes(self) -> Indices:
        labels = self._store.labels[: len(self)]
        finished = labels.take(np.flatnonzero((labels["node"] == 0) & ~labels["dominated"])[1:])
        self._deadline.make_room(
            len(finished) * _BYTES_PER_STOP * (8 + int(finished["stops"].max(initial=0)))
        )
        tail_labels = (self if self._backward is None else self._backward)._store.labels
        heads, tails = finished["parent"].astype(np.int64), finished["tail"].astype(np.int64)
        return trace_routes(labels, heads, tail_labels, tails)

    def _tails(self) -> Tails:
        store = self._store
        labels = store.labels[: len(self)]
        live = np.flatnonzero((labels["node"] != 0) & ~labels["dominated"])
        node, latest = (
            labels["node"][live].astype(np.int64),
            self._network.due[0] - labels["time"][live],
        )
        cost, sets = store.reduced[live, 0], (store.visited[live], store.covered[live])
        return in_order(Tails(live, node, cost, latest, labels["load"][live], *sets))

    def _sweep(self, step: Callable[[], int]) -> None:
        counts = self._store.counts
        counts[CURSOR], counts[LONGEST] = 0, counts[MADE] == 1
        while True:
            made, status = len(self), step()
            self._deadline.spend(WORK_PER_LABEL * (len(self) - made))
            if status == DONE and self._store.counts[ROUTES] <= self.target.cap:
                return
            if status != FULL or len(self) > _LABELS_PER_CAPPED_ROUTE * self.target.cap:
                raise PoolTooLarge
            self._grow()

    def _grow(self) -> None:
        old, made = self._store, len(self)
        size, width = 2 * len(old.labels), old.reduced.shape[1]
        self._deadline.make_room(sum(field.nbytes for field in old))
        if size > len(self._room.labels):
            self._room = self._allocate(2 * size if size < _MOST_LABELS_KEPT else size, width)
            for field in ("labels", "reduced", "visited", "covered", "pending"):
                getattr(self._room, field)[:made] = getattr(old, field)[:made]
            self._room.counts[:] = old.counts
        self._store = _front_of(self._room, size)
        kernels.rehash(self._store)

    def _reused(self, old: Store) -> Store:
        size, prices = len(old.labels), len(self.target.limits)
        if size > _MOST_LABELS_KEPT:
            return self._allocate(_FIRST_SIZE)
        old.counts[:] = 0  # label 0, the depot, never changes
        is_wide_enough = old.reduced.shape[1] >= prices
        return old if is_wide_enough else old._replace(reduced=np.zeros((size, prices)))

    def _allocate(self, size: int, width: int = 0) -> Store:
        words, cover_words = self.target.successors.shape[1], self._network.cover.shape[1]
        return empty_store(size, width or len(self.target.limits), words, cover_words)


def _front_of(room: Store, size: int) -> Store:
    """The first lines, with empty slots. A small table stays in the processor's cache."""
    room.slots[:size] = -1
    return Store._make(field[:size] for field in room)


def empty_store(size: int, prices: int, words: int, cover_words: int) -> Store:
    return Store(
        labels=np.zeros(size, kernels.LABEL),
        reduced=np.zeros((size, prices)),
        visited=np.zeros((size, words), np.uint64),
        covered=np.zeros((size, cover_words), np.uint64),
        pending=np.zeros((size, words), np.uint64),
        slots=np.empty(size, np.int32),
        counts=np.zeros(5, np.int64),
    )
