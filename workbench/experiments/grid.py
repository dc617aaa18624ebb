"""Instances times settings, into a table."""

import json
import threading
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError
from contextlib import closing, suppress
from os import PathLike
from queue import Empty, SimpleQueue
from typing import Any

import pandas as pd
from distributed import Client, Future, KilledWorker

from workbench.experiments.jobs import Instances, Job, Store, cells_of, jobs_of
from workbench.experiments.measures import measure
from workbench.experiments.tasks import Setting, result_from_json, status_of
from workbench.experiments.worker import execute
from workbench.parallel.cluster import connected
from workbench.parallel.version import code_version

Row = dict[str, Any]

_FIRST = ["instance", "setting", "status", "seconds", "points", "value", "bound", "gap", "peak_gb"]
_LAST = ["reason", "stored", "cpu_seconds", "date", "code", "libraries", "machine", "result"]
_POLL_SECONDS = 0.2


def run_grid(
    instances: Instances,
    settings: Mapping[str, Setting] | Iterable[str] = ("auto",),
    *,
    results: str | PathLike[str] | None = None,
    client: Client | str | None = None,
    workers: int = 1,
    progress: Callable[[Row], object] | None = None,
    stop: threading.Event | None = None,
) -> pd.DataFrame:
    """Run every instance with every setting, and return a row for each run.

    `status` is "proved", "stopped" (at a limit), "ended" (a heuristic by itself, or at a
    tolerance), "failed" or "not run", and `reason` says why.
    `result` holds the `Front` or `Solution`. The other columns give its time and memory, the
    counts of its steps, and the code and the machine that made it.

    Parameters
    ----------
    instances
        Catalogue names, paths or problems; or a dict of them, by label.
    settings
        Keyword arguments of `solve` by label, such as `{"small ng": {"ng_size": 4}}`; or method
        names. With `"task": "optimize"`, they are those of `optimize`.
    results
        A folder where each run is saved as it ends. A run of the same data, setting and code
        that is already there is read instead of being made again, and is marked `stored`.
    client, workers
        A Dask client or a scheduler's address. By default, a local cluster of `workers` processes.
    progress
        Called with each row as its run ends.
    stop
        Set this event, or press Ctrl-C, to get the rows that have ended.

    Returns
    -------
    pandas.DataFrame
        The rows, by instance and then by setting.

    Raises
    ------
    InputError
        If a setting is wrong. An instance that does not load only fails its own rows.

    Notes
    -----
    A column that does not apply to a run is empty, and one that applies to none is absent.

    - `seconds`, `cpu_seconds`, `peak_gb`: wall time, CPU time, and the worker's peak resident
      memory.
    - `points` and `supported` of a front, `value` and `bound` of an optimum, and the proved `gap`.
    - `stored`, `date`, `code`, `libraries`, `machine`: whether the row was read from disk, and what
      made it.
    - `bounds`, `enumerations`, `integer_masters`: how many steps of each kind.
    - `routes`, `mean_pool`, `largest_pool`: routes enumerated in all, per enumeration, and at most.
    - `bound_seconds`, `enumeration_seconds`, `pricing_labels`: time in those steps, and labels made
      for the bounds.
    - `lp_bound`, `gap_pct`, for proved minima of the first objective: the first lower bound, which
      may stop short of the LP's value, and 100 × (1 − bound / optimum).
    - `mean_gap_pct`, `valid_use_pct` and the like, for complete "sem" and "isem": that gap averaged
      over the ε steps, and the share of the points on whose step a technique fired.
    - `q1_time_pct`, `q1_gap_pct`, `q1_points`, `q1_supported`, up to `q4_*`, for complete "sem"
      without techniques: by quarter of the second objective's range, loosest ε first.
    - `phase1_*`, `phase2_*`, for complete "m1", "sem", "m3" and "m4": steps, routes and seconds
      before the triangles, and in them. Of the steps that find the extremes, only bounds are
      counted.
    """
    jobs = jobs_of(cells_of(instances, settings))
    return run_jobs(jobs, results, client, workers, progress, stop)


def run_jobs(
    jobs: Sequence[Job],
    results: str | PathLike[str] | None = None,
    client: Client | str | None = None,
    workers: int = 1,
    progress: Callable[[Row], object] | None = None,
    stop: threading.Event | None = None,
) -> pd.DataFrame:
    store = None if results is None else Store(results)
    rows: dict[int, Row] = {}

    def report(number: int, outcome: Row) -> None:
        rows[number] = jobs[number].row(outcome)
        if progress:
            progress(rows[number])

    waiting: dict[str, list[int]] = {}
    for number, job in enumerate(jobs):
        if outcome := _failure(job.error) if job.error else store and _stored(store, job):
            report(number, outcome)
        else:
            waiting.setdefault(job.key, []).append(number)

    if waiting:
        distinct = [jobs[numbers[0]] for numbers in waiting.values()]
        with (
            suppress(KeyboardInterrupt),
            connected(client, workers) as running,
            closing(_records(running, distinct, stop or threading.Event())) as records,  # type: ignore[type-var]
        ):
            for job, record in records:
                outcome = _failure(record) if isinstance(record, str) else _outcome(job, record)
                if store and not isinstance(record, str) and outcome["status"] != "failed":
                    store.write(job, record)
                for number in waiting[job.key]:
                    report(number, outcome)

    skipped = _failure("the grid was stopped first") | {"status": "not run"}
    return frame_of(rows.get(number) or job.row(skipped) for number, job in enumerate(jobs))


def frame_of(rows: Iterable[Row]) -> pd.DataFrame:
    frame = pd.DataFrame(list(rows))
    measures = [name for name in frame if name not in _FIRST + _LAST]
    return frame.reindex(columns=_FIRST + measures + _LAST)


def _records(
    client: Client, jobs: Sequence[Job], stop: threading.Event
) -> Iterator[tuple[Job, dict[str, Any] | str]]:
    """Each job's record as it ends, or the reason why it has none.

    Dask moves the runs of a lost worker to another, and gives up on those that were near several
    losses. That can include a run that was only waiting there, so each gets one more try alone.
    """
    suspects = []
    for job, answer in _answers(client, jobs, stop):
        if isinstance(answer, KilledWorker) and len(jobs) > 1:
            suspects.append(job)
        elif isinstance(answer, KilledWorker):
            yield job, "its worker was lost at every try: a crash, or too little memory"
        elif isinstance(answer, BaseException):
            yield job, f"{type(answer).__name__}: {answer}"
        else:
            yield job, json.loads(answer)
    for job in suspects:
        yield from _records(client, [job], stop)


def _answers(
    client: Client, jobs: Sequence[Job], stop: threading.Event
) -> Iterator[tuple[Job, str | BaseException]]:
    ended: SimpleQueue[Future] = SimpleQueue()
    pending: dict[Future, Job] = {}
    try:
        for order, job in enumerate(jobs):
            if stop.is_set():
                return
            arguments = job.problem, job.options, code_version()
            future = client.submit(
                execute, *arguments, key=f"run-{uuid.uuid4().hex}", priority=-order
            )
            pending[future] = job
            future.add_done_callback(ended.put)
        while pending and not stop.is_set():
            try:
                future = ended.get(timeout=_POLL_SECONDS)
            except Empty:
                continue
            try:
                answer: str | BaseException = future.result()
            except (Exception, CancelledError) as error:
                answer = error
            yield pending.pop(future), answer
    finally:
        if pending and client.status == "running":
            client.cancel(list(pending))


def _stored(store: Store, job: Job) -> Row | None:
    if record := store.read(job):
        with suppress(LookupError, TypeError, ValueError):  # a damaged file's run is made again
            return _outcome(job, record) | {"stored": True}
    return None


def _outcome(job: Job, record: dict[str, Any]) -> Row:
    result = result_from_json(record["result"], job.problem)
    return {
        "status": status_of(result),
        "seconds": result.seconds,
        **measure(result),
        "reason": result.reason,
        "stored": False,
        **record["facts"],
        "result": result,
    }


def _failure(reason: str) -> Row:
    return {"status": "failed", "reason": reason, "stored": False, "result": None}
