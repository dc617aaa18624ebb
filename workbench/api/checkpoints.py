"""Saves a front as it grows, so that a killed run loses little."""

import os
import time
import warnings
from collections.abc import Callable
from os import PathLike
from pathlib import Path

from workbench.api.opening import load_front
from workbench.core.errors import InputError
from workbench.core.ledger import Ledger
from workbench.problems.base import Problem
from workbench.results.front import Front

_LEAST_PAUSE = 1.0  # seconds
_PAUSE_PER_SAVE = 30  # times as long as the last save took


class Checkpoint:
    """Making it reads the file, and refuses one that must not be written over."""

    def __init__(self, path: str | PathLike[str], problem: Problem) -> None:
        if not isinstance(path, str | PathLike) or not os.fspath(path):
            raise InputError(f"checkpoint must be the path of a file, or None, not {path!r}")
        if not problem._fingerprint():
            raise InputError(
                "a checkpoint must be able to tell which problem it is of: "
                "give the decomposition a `fingerprint`"
            )
        self._path = file = Path(path).expanduser().absolute()
        self._saved: Ledger | None = None
        self._due, self._has_failed = 0.0, False
        self.front: Front | None = None
        try:
            is_other, size = not file.is_file(), file.stat().st_size
        except OSError:  # there is none; or the first save will say what is wrong
            return
        if is_other:
            raise InputError(f"cannot write {os.fspath(path)}: it is not a file")
        if size:
            self.front = front = load_front(path)
            theirs = front.settings.get("fingerprint") or front._interface._fingerprint()
            if theirs != problem._fingerprint() or front.objectives != problem.objectives:
                name = f" ({front._interface.name})" * bool(front._interface.name)
                raise InputError(
                    f"the checkpoint {os.fspath(path)} is of another problem{name}, and is left "
                    "as it is: name another file"
                )

    def begin(self, front: Front) -> None:
        """A file that cannot be written is an error only now, while there is nothing to lose."""
        began = time.perf_counter()
        front.save(self._path)
        now = time.perf_counter()
        self._saved = front._ledger
        self._due = now + max(_LEAST_PAUSE, _PAUSE_PER_SAVE * (now - began))

    def update(self, ledger: Ledger, front: Callable[[], Front]) -> None:
        if time.perf_counter() >= self._due and ledger != self._saved:
            self.save(front())

    def save(self, front: Front) -> None:
        try:
            self.begin(front)
        except InputError as error:
            if not self._has_failed:
                warnings.warn(f"{error}; the checkpoint is out of date", stacklevel=1)
            self._has_failed, self._due = True, time.perf_counter() + _LEAST_PAUSE
        else:
            self._has_failed = False
