"""Threads that work on one ledger, each with an oracle and a master of its own.

The kernels and HiGHS release the GIL, so threads run side by side for most of the time.
"""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from workbench.methods.run import Run

Task = Callable[[Run], object]


class Threads:
    def __init__(self, run: Run) -> None:
        count = run.settings.threads if run.oracle.has_twins else 1
        self._runs = [run, *(run.twin() for _ in range(count - 1))]
        #: Held while a task is chosen.
        self.lock = threading.Condition()
        self._busy, self._has_failed = 0, False

    def work(self, choose: Callable[[Run], Task | None]) -> None:
        """Do the tasks that `choose` gives, until it has none and no thread is busy."""
        with ThreadPoolExecutor(len(self._runs), "workbench-solve") as pool:
            others = [pool.submit(self._serve, run, choose) for run in self._runs[1:]]
            self._serve(self._runs[0], choose)
            for other in others:
                other.result()

    def _serve(self, run: Run, choose: Callable[[Run], Task | None]) -> None:
        try:
            while task := self._next(run, choose):
                task(run)
                with self.lock:
                    self._busy -= 1
                    self.lock.notify_all()
        except BaseException:
            with self.lock:
                self._has_failed = True
                self.lock.notify_all()
            raise

    def _next(self, run: Run, choose: Callable[[Run], Task | None]) -> Task | None:
        with self.lock:
            while not self._has_failed:
                if task := choose(run):
                    self._busy += 1
                    return task
                if not self._busy:
                    break
                self.lock.wait()
            return None
