"""One stop signal for a whole run: time, memory, Ctrl-C or the caller's own event."""

import ctypes
import gc
import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil

from workbench.core.errors import SolverError, Stopped

_POLL_SECONDS = 0.02
_GRACE_SECONDS = 0.5
#: The work after which a kernel returns, so that `Deadline.spend` is called.
SLICE = 10_000_000
_GIB, _TRIFLE = 2**30, 2**22
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def usual_memory_limit() -> float:
    """Half the machine's, in GiB. A container is killed at its own limit, whatever the host has."""
    sizes = [int(psutil.virtual_memory().total)]
    for file in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):  # there is no such file, or it says "max"
            sizes.append(int(Path(file).read_text()))
    return min(sizes) / 2 / _GIB


def _free_unused_memory() -> None:
    """What earlier runs left behind, in cycles or with the allocator of their threads."""
    gc.collect()
    with suppress(OSError, AttributeError, TypeError):  # only glibc has it
        ctypes.CDLL(None).malloc_trim(0)


class Deadline:
    """Tells Python code (through `check`) and compiled kernels (through `flag`) when to stop."""

    def __init__(
        self,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        stop: threading.Event | None = None,
    ) -> None:
        self.flag = np.zeros(1, np.uint8)
        self.reason = ""
        self._start = time.perf_counter()
        self._time_limit = math.inf if time_limit is None else time_limit
        self._memory_limit = memory_limit or usual_memory_limit()
        self._stop, self._has_tidied = stop, False
        #: What the proof has spent, in the units of `Oracle.work`.
        self.work = 0
        #: Gets a turn whenever work is spent, in the middle of any step.
        self.companion: Callable[[], None] | None = None
        self.seconds_lent, self._lending = 0.0, threading.Lock()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._start

    @property
    def remaining(self) -> float:
        return max(self._time_limit - self.elapsed, 0.0)

    def expire(self, reason: str) -> None:
        self.reason = self.reason or reason
        self.flag[0] = 1

    def check(self) -> None:
        """Raise `Stopped` if the run must end."""
        self._look_at_clock()
        if self.flag[0]:
            raise Stopped(self.reason)

    def make_room(self, size: int) -> None:
        """Stop before, and not after, so many more bytes would pass the memory limit."""
        if size > _TRIFLE:
            self._look_at_memory(psutil.Process(), size)
            self.check()

    def spend(self, work: int) -> None:
        """`check`, after some work of the proof. Long kernels return now and then to call it."""
        if self._lending.acquire(blocking=False):
            start = self.elapsed
            try:
                self.work += work
                if self.companion and not self.flag[0]:
                    self.companion()
            finally:
                self.seconds_lent += self.elapsed - start
                self._lending.release()
        self.check()

    def supervise(self, work: Callable[[], object], tick: Callable[[], None] | None = None) -> None:
        """Run `work` until it ends or must stop; `reason` then says why it stopped, if it did.

        Python delivers Ctrl-C only between bytecodes of the main thread, so the work gets a thread
        of its own and this one watches. Work that cannot notice the flag at once, such as a large
        sort, is left to wind down by itself.
        """
        errors: list[BaseException] = []
        finished, process = threading.Event(), psutil.Process()

        def guarded() -> None:
            try:
                work()
            except Stopped:
                pass
            except SolverError as error:
                self.expire(f"the solver failed: {error}")
            except MemoryError:
                self.expire("the machine ran out of memory")
            except BaseException as error:
                errors.append(error)
            finally:
                self.companion = None  # it holds the run, and so all its labels
                finished.set()

        try:
            threading.Thread(target=guarded, name="workbench-solve").start()
            while not self.flag[0] and not finished.wait(_POLL_SECONDS):
                self._look_at_clock()
                self._look_at_memory(process)
                if tick:
                    tick()
        except KeyboardInterrupt:
            self.expire("interrupted")
        except BaseException:
            self.expire("the progress callback failed")
            raise
        with suppress(KeyboardInterrupt):  # an impatient second Ctrl-C must not lose the result
            finished.wait(_GRACE_SECONDS)
        if errors:
            raise errors[0]

    def _look_at_clock(self) -> None:
        if self.remaining == 0:
            self.expire(f"the time limit of {self._time_limit:g} s was reached")
        elif self._stop is not None and self._stop.is_set():
            self.expire("stopped on request")

    def _look_at_memory(self, process: psutil.Process, more: int = 0) -> None:
        if process.memory_info().rss + more <= self._memory_limit * _GIB:
            return
        if not self._has_tidied:
            self._has_tidied = True
            _free_unused_memory()
            self._look_at_memory(process, more)
        else:
            self.expire(f"the memory limit of {self._memory_limit:.3g} GiB was reached")
