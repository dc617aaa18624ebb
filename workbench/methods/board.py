"""Where the runs that share one problem leave each other warm starts."""

import pickle
from collections.abc import Mapping
from typing import Any

#: The kind of note, and which one.
Key = tuple[str, float]


class Board:
    """A note must be true of the whole problem, whichever corners its writer had to search.

    Notes travel as bytes, so each reader has a copy of its own.
    """

    def __init__(self, received: Mapping[Key, bytes]) -> None:
        self.received, self.posted = dict(received), dict[Key, bytes]()
        self._known: set[Key] = set()

    def post(self, key: Key, note: object) -> None:
        """It replaces an earlier note with this key, for those who have not taken that."""
        self._known.add(key)
        self.posted[key] = pickle.dumps(note)

    def take(self, kind: str) -> list[Any]:
        """The notes of this kind, but for those taken or posted before."""
        keys = [key for key in self.received.keys() - self._known if key[0] == kind]
        self._known.update(keys)
        return [pickle.loads(self.received[key]) for key in keys]
