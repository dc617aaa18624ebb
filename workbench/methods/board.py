"""How a method agrees with other workers on who does what. Nothing here bears on a proof."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from workbench.core.arrays import Point

#: A kind of work, and which piece of it.
Key = tuple[str, float]


@dataclass
class Board:
    """That of a run that works alone: every claim is granted, and nobody reads its notes."""

    #: Whether this corner is the run's to close. It may close others too.
    owns: Callable[[Point], bool] = lambda _: True
    is_shared = False

    def take_more(self) -> bool:
        """Ask for other corners, once its own are closed. Return whether it got any."""
        return False

    def claim(self, keys: Sequence[Key]) -> Key | None:
        """The first that no other worker holds, in place of any earlier claim.

        The ledger is then up to date, and the latest note on that key is ready to `take`.
        """
        return keys[0]

    def release(self, key: Key | None = None, note: object = None, is_news: bool = False) -> None:
        """End the claim. If it was on `key`, its next holder gets the note; all do if `is_news`."""

    def take(self, kind: str) -> list[Any]:
        """The notes of this kind that have come since the last call. Each is the run's own copy."""
        return []

    def wait(self) -> int:
        """Leave a short while to the companion. Return about the work that fits in it."""
        return 0
