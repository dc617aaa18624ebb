"""Runs each warm-up once, and tells the user if it has to compile."""

import sys
import threading
from collections.abc import Callable

from numba.core import event

_lock = threading.RLock()
_begun: set[Callable[[], None]] = set()
_ended: set[Callable[[], None]] = set()


class _Announcer(event.Listener):
    """Speaks once, and only if numba really compiles."""

    has_spoken = False

    def on_start(self, event: object) -> None:
        if not self.has_spoken:
            self.has_spoken = True
            print(
                "Compiling the solver's kernels. This happens once and takes about a minute.",
                file=sys.stderr,
            )

    def on_end(self, event: object) -> None:
        pass


def once(warm_up: Callable[[], None]) -> None:
    with _lock:
        if warm_up in _begun:
            return
        announcer = _Announcer()
        announcer.has_spoken = _begun != _ended  # inside another, which speaks for both
        _begun.add(warm_up)  # first, since a warm-up may itself call `optimize`
        try:
            with event.install_listener("numba:compile", announcer):
                warm_up()
            _ended.add(warm_up)
        except BaseException:
            _begun.discard(warm_up)
            raise
