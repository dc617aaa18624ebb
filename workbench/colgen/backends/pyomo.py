"""The master on any solver that Pyomo knows.

While it solves, Pyomo takes over the standard output of the whole process and keeps state in
globals, and it has no way to interrupt a solver. So it runs in a child process, which is ended if
the run must stop, and otherwise kept for the next solve.
"""

import atexit
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Any, NamedTuple

import numpy as np
import psutil

from workbench.colgen.backends.program import Found, SparseColumns
from workbench.core.arrays import Floats, Indices
from workbench.core.deadline import Deadline
from workbench.core.errors import SolverError

_POLL_SECONDS = 0.02


class Request(NamedTuple):
    """A whole program. Without `whole` it is an LP."""

    solver: str
    row_lower: Floats
    row_upper: Floats
    columns: list[tuple[list[int], list[float]]]  # the rows and coefficients of each
    costs: Floats
    upper: Floats
    whole: Indices | None


class PyomoProgram:
    def __init__(self, lower: Floats, upper: Floats, deadline: Deadline, solver: str) -> None:
        if solver not in _available:
            _ask(solver, deadline)
            _available.add(solver)
        self._solver, self._deadline = solver, deadline
        self._row_lower, self._row_upper = np.array(lower, float), np.array(upper, float)
        self._columns: list[tuple[list[int], list[float]]] = []
        self._costs: Floats = np.zeros(0)
        self._upper: Floats = np.zeros(0)

    def add_columns(self, costs: Floats, matrix: SparseColumns) -> None:
        start, index, value = (each.tolist() for each in matrix)
        spans = (slice(start[k], start[k + 1]) for k in range(len(costs)))
        self._columns += [(index[span], value[span]) for span in spans]
        self._costs = np.append(self._costs, costs)
        self._upper = np.append(self._upper, np.full(len(costs), np.inf))

    def delete_columns(self, positions: Indices) -> None:
        kept = np.delete(np.arange(len(self._columns)), positions)
        self._columns = [self._columns[position] for position in kept]
        self._costs, self._upper = self._costs[kept], self._upper[kept]

    def set_costs(self, positions: Indices, costs: Floats) -> None:
        self._costs[positions] = costs

    def set_upper(self, positions: Indices, upper: float) -> None:
        self._upper[positions] = upper

    def set_row_upper(self, row: int, upper: float) -> None:
        self._row_upper[row] = upper

    def solve_integer(
        self, whole: Indices, found: Found | None = None, lean: bool = False
    ) -> Floats | None:
        answer = self._answer(whole)
        return None if answer is None else answer[0]

    def solve(self, dual: bool = False) -> tuple[Floats, Floats]:
        if (answer := self._answer(None)) is None:
            raise SolverError(f"Pyomo's {self._solver} called the master LP infeasible")
        return answer

    def _answer(self, whole: Indices | None) -> tuple[Floats, Floats] | None:
        rows, columns = (self._row_lower, self._row_upper), self._columns
        request = Request(self._solver, *rows, columns, self._costs, self._upper, whole)
        answer: tuple[Floats, Floats] | None = _ask(request, self._deadline)
        return answer


class _Child:
    """A process that runs `pyomo_child`, and answers one question at a time."""

    def __init__(self) -> None:
        self._folder = tempfile.mkdtemp(prefix="workbench-pyomo-")
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.pyomo_child", self._folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            start_new_session=True,  # Ctrl-C is for the parent to handle
        )
        self._answers: SimpleQueue[Any] = SimpleQueue()
        threading.Thread(target=self._listen, args=[self._process.stdout], daemon=True).start()

    def ask(self, question: object, deadline: Deadline) -> Any:
        with suppress(OSError):  # `_listen` reports a child that died
            pickle.dump(question, self._process.stdin)
            self._process.stdin.flush()
        while True:
            deadline.check()
            with suppress(Empty):
                return self._answers.get(timeout=_POLL_SECONDS)

    def end(self) -> None:
        if self._process.poll() is None:
            kill_descendants(self._process.pid)
            self._process.kill()
        with suppress(OSError):
            self._process.stdin.close()
        self._process.wait()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _listen(self, stream: IO[bytes]) -> None:
        with stream, suppress(EOFError, pickle.UnpicklingError):
            while True:
                self._answers.put(pickle.load(stream))
        for _ in range(2):  # for the question at hand, and for the next sign of life
            self._answers.put(SolverError("the process that runs Pyomo ended without an answer"))


_available: set[str] = set()
_idle: list[_Child] = []


def _ask(question: str | Request, deadline: Deadline) -> Any:
    child = _idle_child() or _Child()
    try:
        answer = child.ask(question, deadline)
    except BaseException:
        child.end()
        raise
    _idle.append(child)
    if isinstance(answer, Exception):
        raise answer
    return answer


def _idle_child() -> _Child | None:
    """One may have been killed while it waited, and only an answer shows that it was not."""
    with suppress(IndexError):
        while (child := _idle.pop()).ask(None, Deadline()) is not None:
            child.end()
        return child
    return None


def kill_descendants(pid: int) -> None:
    """Solvers such as GLPK and CBC are processes of their own."""
    with suppress(psutil.NoSuchProcess):
        for descendant in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                descendant.kill()


@atexit.register
def _end_idle_children() -> None:
    while _idle:
        _idle.pop().end()


if hasattr(os, "register_at_fork"):  # a forked copy must not talk to its parent's children
    os.register_at_fork(after_in_child=_idle.clear)
