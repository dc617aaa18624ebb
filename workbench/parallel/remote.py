"""Workers on a Dask cluster: a task on each of its threads, which talks through Dask's queues.

A task is given a part only once it has said that it is ready, so none waits for a worker that is
compiling, or busy with something else.
"""

import pickle
import threading
import time
import uuid
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import closing, suppress
from functools import partial
from typing import NamedTuple

import cloudpickle
from distributed import Client, Future, KilledWorker, Queue, Status, get_client, get_worker
from distributed.comm import get_address_host

from workbench.colgen.backends import require_solver
from workbench.core.deadline import usual_memory_limit
from workbench.core.errors import InputError, Stopped
from workbench.parallel.messages import PARTING_SECONDS, Events, Job, Joined, Left
from workbench.parallel.version import code_version
from workbench.parallel.worker import Worker

_ROLL_CALL_SECONDS = 0.3
_SHARE_OF_DASKS_LIMIT = 0.7  # Dask pauses a worker at 0.8, and kills it at 0.95
_CUT_OFF = (OSError, RuntimeError, CancelledError, KeyError)  # what calls raise without a scheduler

#: A worker's address, and one of its threads.
_Slot = tuple[str, int]


class _Ready(NamedTuple):
    key: str
    inbox: str


class Remote:
    """A crew for `dispatch`. Making it checks the problem and the workers that are there."""

    def __init__(self, client: Client, job: Job, events: Events) -> None:
        self._client, self._events = client, events
        try:
            self._job = cloudpickle.dumps(job)
        except Exception as error:  # pickling a user's object can raise anything
            raise InputError(f"the problem cannot be sent to the workers: {error}") from None
        found = client.run(_portable(), on_error="ignore")
        for address, version in found.items():
            if version != code_version():
                raise InputError(_refusal(address, version))
        self._first, self._refused = set(found), set[str]()
        self._futures: dict[_Slot, Future] = {}
        self._inboxes: dict[str, Queue] = {}  # by the key of the task
        self._lock, self._is_over = threading.Lock(), threading.Event()

    def __enter__(self) -> None:
        self._outbox = Queue(client=self._client)
        self._listener = _in_background(partial(self._guarded, self._listen))
        _in_background(partial(self._guarded, self._recruit))

    def __exit__(self, *_: object) -> None:
        until = time.perf_counter() + PARTING_SECONDS
        self._is_over.set()
        with self._lock, suppress(*_CUT_OFF):
            for inbox in self._inboxes.values():
                _put(inbox, None)
            futures = list(self._futures.values())
            serving = [future for future in futures if future.key in self._inboxes]
            while not all(future.done() for future in serving) and time.perf_counter() < until:
                time.sleep(0.005)
            self._client.cancel(futures)
            _put(self._outbox, None)
            self._listener.join(PARTING_SECONDS)
            for queue in (self._outbox, *self._inboxes.values()):
                queue.close()

    def _guarded(self, work: Callable[[], None]) -> None:
        try:
            work()
        except _CUT_OFF:
            self._events.put(Stopped("the Dask scheduler was lost"))
        except Exception as error:
            self._events.put(error)

    def _listen(self) -> None:
        while (message := pickle.loads(self._outbox.get())) is not None:
            if not isinstance(message, _Ready):
                self._events.put(message)
            elif not self._is_over.is_set():
                self._admit(message)

    def _admit(self, ready: _Ready) -> None:
        with self._lock:
            if any(future.key == ready.key for future in self._futures.values()):
                self._forget(ready.key)  # Dask runs a task again if its worker is restarted
                inbox = self._inboxes[ready.key] = Queue(ready.inbox, self._client)
                self._events.put(Joined(inbox.name, partial(self._send, inbox)))

    def _send(self, inbox: Queue, message: object) -> None:
        with suppress(*_CUT_OFF):  # the roll call finds out who is gone
            _put(inbox, message)

    def _forget(self, key: str) -> None:
        if inbox := self._inboxes.pop(key, None):
            self._events.put(Left(inbox.name))
            _put(inbox, None)  # the scheduler may still be waiting on it for the dead worker
            inbox.close()

    def _recruit(self) -> None:
        while True:
            with self._lock:
                if self._is_over.is_set():
                    return
                self._call_roll(self._client.nthreads())
            self._is_over.wait(_ROLL_CALL_SECONDS)

    def _call_roll(self, threads: dict[str, int]) -> None:
        for (address, thread), future in list(self._futures.items()):
            if address not in threads or future.done():
                self._forget(str(self._futures.pop((address, thread)).key))
                if address in threads and (why := _why_unfit(address, future)):
                    self._refuse(address, why)
                future.cancel()
        hosts = [get_address_host(address) for address in threads]
        for address, host in zip(threads, hosts, strict=True):
            for thread in range(threads[address] * (address not in self._refused)):
                if (address, thread) not in self._futures:
                    self._futures[address, thread] = self._hire(address, hosts.count(host))

    def _hire(self, address: str, on_its_host: int) -> Future:
        key = f"workbench-{uuid.uuid4().hex}"
        arguments = code_version(), self._job, self._outbox.name, on_its_host
        task = partial(_portable(), key, *arguments)
        return self._client.submit(task, key=key, workers=[address])

    def _refuse(self, address: str, why: str) -> None:
        """One that joins later must not end a run that is going well."""
        if address in self._first:
            raise InputError(why)
        if address not in self._refused:
            self._refused.add(address)
            warnings.warn(f"{why}; the run goes on without it", stacklevel=1)


def _why_unfit(address: str, future: Future) -> str:
    try:
        version = future.result()
    except (KilledWorker, CancelledError):
        return ""
    except Exception as error:
        return f"the worker at {address} cannot run this problem: {type(error).__name__}: {error}"
    return "" if version == code_version() else _refusal(address, version)


def _refusal(address: str, version: str) -> str:
    return (
        f"the worker at {address} has {version} of routing-workbench, and this process has "
        f"{code_version()}: install the same on both, and restart both"
    )


def _portable() -> Callable[..., str]:
    """A function that travels as code, so that a worker with any version can tell us which."""

    def serve(key: str = "", expected: str = "", *arguments: object) -> str:
        from importlib import import_module

        try:
            version: str = import_module("workbench.parallel.version").code_version()
        except ImportError:
            return "an older version, or none,"
        if version == expected:
            import_module("workbench.parallel.remote")._serve(key, *arguments)
        return version

    return serve


def _serve(key: str, pickled: bytes, outbox_name: str, on_this_host: int) -> None:
    """The task of one thread of a Dask worker, for the whole run."""
    host, client = get_worker(), get_client()
    job: Job = pickle.loads(pickled)
    require_solver(job.settings.solver)
    job.problem._compile()
    limit = usual_memory_limit() / on_this_host
    if dasks := host.memory_manager.memory_limit:
        limit = min(limit, _SHARE_OF_DASKS_LIMIT * dasks / 2**30)

    def is_wanted() -> bool:
        """Dask cancels the tasks of a client that has gone, but cannot stop them."""
        task = host.state.tasks.get(key)
        is_alive = host.status in (Status.running, Status.paused)
        return is_alive and task is not None and task.state != "cancelled"

    if not is_wanted():
        return
    with (
        suppress(*_CUT_OFF),
        closing(Queue(outbox_name, client)) as outbox,
        closing(Queue(client=client)) as inbox,
    ):
        job = job._replace(memory_limit=job.memory_limit or limit)
        worker = Worker(inbox.name, job, partial(_put, outbox), is_wanted)

        def listen() -> None:
            with suppress(*_CUT_OFF):
                while order := pickle.loads(inbox.get()):
                    worker.receive(order)
            worker.receive(None)

        listener = _in_background(listen)
        _put(outbox, _Ready(key, inbox.name))
        worker.serve()
        if listener.is_alive():
            _put(inbox, None)


def _put(queue: Queue, message: object) -> None:
    try:
        data = cloudpickle.dumps(message)
        if isinstance(message, BaseException):
            pickle.loads(data)
    except Exception:  # a user's exception can hold anything
        if not isinstance(message, BaseException):
            raise
        data = pickle.dumps(RuntimeError(f"{type(message).__name__}: {message}"))
    queue.put(data)


def _in_background(work: Callable[[], None]) -> threading.Thread:
    thread = threading.Thread(target=work, name="workbench-dask", daemon=True)
    thread.start()
    return thread
