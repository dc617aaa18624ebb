"""Limited-memory subset-row cuts (Jepsen et al. 2008; Pecin et al. 2017).

Of the columns that cover two of three exclusive rows, a solution uses at most one. A cut counts a
pair of visits only if the rows between them are in its memory. That weakens it a little, and lets
labels forget it, which keeps pricing fast.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.core.arrays import Floats, Ints, Mask

Triple = tuple[int, int, int]


@dataclass(frozen=True, eq=False)
class Cuts:
    """The memory of each triple of rows. It holds the triple itself."""

    memories: Mapping[Triple, frozenset[int]]
    rows: int

    def __len__(self) -> int:
        return len(self.memories)

    @cached_property
    def triples(self) -> Ints:
        return np.array(list(self.memories), np.int64).reshape(-1, 3)

    @cached_property
    def members(self) -> Mask:
        """[row, cut]"""
        return self._table(self.memories)

    @cached_property
    def remembered(self) -> Mask:
        """[row, cut]"""
        return self._table(self.memories.values())

    @cached_property
    def unlimited(self) -> "Cuts":
        """The same triples, each remembering every row."""
        return Cuts(dict.fromkeys(self.memories, frozenset(range(self.rows))), self.rows)

    def take(self, kept: Mask) -> "Cuts":
        items = zip(self.memories.items(), kept, strict=True)
        return Cuts(dict(item for item, is_kept in items if is_kept), self.rows)

    def joined(self, other: "Cuts") -> "Cuts":
        """Both sets. A triple that is in both remembers what either did, and so is no weaker."""
        united = {t: rows | self.memories.get(t, rows) for t, rows in other.memories.items()}
        return Cuts({**self.memories, **united}, max(self.rows, other.rows))

    def carried(self, duals: Floats, old: "Cuts") -> Floats:
        """The duals of the cuts `old`, in the order of these; 0 for a cut that is new."""
        if old is self:
            return duals
        by_triple = dict(zip(old.memories, duals.tolist(), strict=True))
        return np.array([by_triple.get(triple, 0.0) for triple in self.memories])

    def _table(self, sets: Iterable[Iterable[int]]) -> Mask:
        table = np.zeros((self.rows, len(self)), bool)
        for cut, rows in enumerate(sets):
            table[list(rows), cut] = True
        return table


NO_CUTS = Cuts({}, 0)
