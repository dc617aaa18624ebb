"""One run, as a Dask worker performs and measures it."""

import gc
import importlib
import json
import threading
import time

import psutil

from workbench.experiments.provenance import origin
from workbench.experiments.tasks import Result, Setting, Solvable, perform, result_to_json
from workbench.parallel.version import code_version
from workbench.problems.decomposed import interface_of

_SAMPLE_SECONDS = 0.02
_WIND_DOWN_SECONDS = 60


def execute(problem: Solvable, options: Setting, expected_code: str) -> str:
    """The run's record, as JSON text."""
    from numba.core import event

    if code_version() != expected_code:
        raise RuntimeError(f"the worker has workbench {code_version()}, not {expected_code}")
    interface_of(problem)._compile()  # keep compilation and imports out of the timings
    is_compact = "compact" in (options.get("method"), options.get("rival"))
    if is_compact or "pyomo" in options.get("solver", ""):
        importlib.import_module("pyomo.environ")
    with event.install_recorder("numba:compile") as compilations:
        result, cpu_seconds, peak_gb = _measured(problem, options)
    if compilations.buffer:  # a kernel that the warm-up does not reach, such as a user's own
        result, cpu_seconds, peak_gb = _measured(problem, options)
    facts = {"cpu_seconds": cpu_seconds, "peak_gb": peak_gb} | origin()
    return json.dumps({"facts": facts, "result": result_to_json(result)}, allow_nan=False)


def _measured(problem: Solvable, options: Setting) -> tuple[Result, float, float]:
    """The result, its CPU seconds, and the process's peak memory in GB."""
    gc.collect()
    others, process, ended = set(threading.enumerate()), psutil.Process(), threading.Event()
    peak = process.memory_info().rss

    def watch() -> None:  # the system's own peak would be that of all earlier runs
        nonlocal peak
        while not ended.wait(_SAMPLE_SECONDS):
            peak = max(peak, process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    cpu_start = time.process_time()
    try:
        result = perform(problem, options)
    finally:
        ended.set()
    cpu_seconds = time.process_time() - cpu_start
    peak_gb = max(peak, process.memory_info().rss) / 1e9
    # A stopped solve may still be winding down, and would slow the next run.
    for thread in set(threading.enumerate()) - others:
        if thread.name == "workbench-solve":
            thread.join(_WIND_DOWN_SECONDS)
    return result, cpu_seconds, peak_gb
