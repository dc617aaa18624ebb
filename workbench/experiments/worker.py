"""One run, as a Dask worker performs and measures it."""

import gc
import importlib
import json
import threading
import time

import psutil

from workbench.experiments.provenance import code_version, origin
from workbench.experiments.tasks import Result, Setting, Solvable, perform, result_to_json
from workbench.problems.decomposed import interface_of

_SAMPLE_SECONDS = 0.02
_WIND_DOWN_SECONDS = 60


class _MemoryWatch(threading.Thread):
    """Samples the resident memory. The system's own peak would be that of all earlier runs."""

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self._process, self._ended = psutil.Process(), threading.Event()
        self._peak = self._process.memory_info().rss

    def run(self) -> None:
        while not self._ended.wait(_SAMPLE_SECONDS):
            self._peak = max(self._peak, self._process.memory_info().rss)

    def finish(self) -> float:
        self._ended.set()
        return float(max(self._peak, self._process.memory_info().rss)) / 1e9


def execute(problem: Solvable, options: Setting, expected_code: str) -> str:
    """The run's record, as JSON text."""
    from numba.core import event

    if code_version() != expected_code:
        raise RuntimeError(f"the worker has workbench {code_version()}, not {expected_code}")
    _prepare(problem, options)
    with event.install_recorder("numba:compile") as compilations:
        result, cpu_seconds, peak_gb = _measured(problem, options)
    if compilations.buffer:  # a kernel that the warm-up does not reach, such as a user's own
        result, cpu_seconds, peak_gb = _measured(problem, options)
    facts = {"cpu_seconds": cpu_seconds, "peak_gb": peak_gb} | origin()
    return json.dumps({"facts": facts, "result": result_to_json(result)}, allow_nan=False)


def _measured(problem: Solvable, options: Setting) -> tuple[Result, float, float]:
    """The result, its CPU seconds, and the process's peak memory in GB."""
    gc.collect()
    others = set(threading.enumerate())
    watch, cpu_start = _MemoryWatch(), time.process_time()
    watch.start()
    try:
        result = perform(problem, options)
        cpu_seconds = time.process_time() - cpu_start
    finally:
        peak_gb = watch.finish()
    # A stopped solve may still be winding down, and would slow the next run.
    for thread in set(threading.enumerate()) - others:
        if thread.name == "workbench-solve":
            thread.join(_WIND_DOWN_SECONDS)
    return result, cpu_seconds, peak_gb


def _prepare(problem: Solvable, options: Setting) -> None:
    """Keep compilation and imports out of the timings."""
    from workbench.core.compiling import once

    once(interface_of(problem)._warm_up)
    if "compact" in (options.get("method"), options.get("rival")) or "pyomo" in options.get(
        "solver", ""
    ):
        importlib.import_module("pyomo.environ")
