"""The cuts of a master, each a row of the form "at most".

Limited-memory subset-row cuts (Jepsen et al. 2008; Pecin et al. 2017): of the columns that cover
two of three exclusive rows, a solution uses at most one. A cut counts a pair of visits only if each
step between them is in its memory. That weakens it a little, and lets labels forget it, which
keeps pricing fast.

Cluster cuts: routes must enter a set of rows so many times. Each entry counts -1.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress

import numpy as np

from workbench.core.arrays import Bits, Floats, Ints, Mask

Triple = tuple[int, int, int]
Cluster = frozenset[int]
#: The pairs of rows between which a column may step, either way, and be remembered.
Memory = frozenset[tuple[int, int]]


@dataclass(frozen=True, eq=False)
class Cuts:
    """The subset-row cuts come first."""

    memories: Mapping[Triple, Memory]
    rows: int
    entries: Mapping[Cluster, int] = field(default_factory=dict)
    is_limited: bool = True  # if not, every step is remembered

    def __len__(self) -> int:
        return len(self.memories) + len(self.entries)

    @cached_property
    def right_sides(self) -> Floats:
        return np.array([1] * len(self.memories) + [-k for k in self.entries.values()], float)

    @cached_property
    def triples(self) -> Ints:
        return np.array(list(self.memories), np.int64).reshape(-1, 3)

    @cached_property
    def members(self) -> Mask:
        """[row, triple]"""
        return self._table(self.memories)

    @cached_property
    def remembered(self) -> Bits:
        """[1 + row, 1 + next row]: the triples that remember the step. Unlimited, one entry."""
        size, words = 1 + self.rows * self.is_limited, (len(self.memories) + 63) // 64
        table = np.zeros((size, size, words), np.uint64)
        for cut, memory in enumerate(self.memories.values() if self.is_limited else ()):
            one, other = 1 + np.array(list(memory), np.int64).reshape(-1, 2).T
            table[[one, other], [other, one], cut // 64] |= np.uint64(1 << cut % 64)
        return table if self.is_limited else ~table

    @cached_property
    def clustered(self) -> Mask:
        """[row, cluster]"""
        return self._table(self.entries)

    @cached_property
    def unlimited(self) -> "Cuts":
        """The same cuts, with each triple remembering every step."""
        return replace(self, is_limited=False)

    def by_kind(self, values: Floats) -> tuple[Floats, Floats]:
        """The values of the triples, and those of the clusters."""
        return values[: len(self.memories)], values[len(self.memories) :]

    def take(self, kept: Mask) -> "Cuts":
        memories = dict(compress(self.memories.items(), kept))
        entries = dict(compress(self.entries.items(), kept[len(self.memories) :]))
        return Cuts(memories, self.rows, entries)

    def joined(self, other: "Cuts") -> "Cuts":
        """Both sets. A cut that is in both is no weaker than in either."""
        united = {t: own | self.memories.get(t, own) for t, own in other.memories.items()}
        most = {c: max(k, self.entries.get(c, k)) for c, k in other.entries.items()}
        rows = max(self.rows, other.rows)
        return Cuts({**self.memories, **united}, rows, {**self.entries, **most})

    def carried(self, duals: Floats, old: "Cuts") -> Floats:
        """The duals of the cuts `old`, in the order of these; 0 for a cut that is new."""
        if old is self:
            return duals
        by_cut = dict(zip([*old.memories, *old.entries], duals.tolist(), strict=True))
        return np.array([by_cut.get(cut, 0.0) for cut in [*self.memories, *self.entries]])

    def _table(self, sets: Collection[Iterable[int]]) -> Mask:
        table = np.zeros((self.rows, len(sets)), bool)
        for cut, rows in enumerate(sets):
            table[list(rows), cut] = True
        return table


NO_CUTS = Cuts({}, 0)
