"""Workers in the caller's process. The kernels and HiGHS release the GIL."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from workbench.parallel.messages import PARTING_SECONDS, Events, Job, Joined
from workbench.parallel.worker import Worker


@contextmanager
def threads(job: Job, events: Events, count: int, is_stand_in: bool = False) -> Iterator[None]:
    started = []
    try:
        for number in range(count):
            worker = Worker(name := f"thread {number}", job, events.put)
            thread = threading.Thread(target=worker.serve, name="workbench-solve")
            thread.start()
            started.append((worker, thread))
            events.put(Joined(name, worker.receive, is_stand_in))
        yield
    finally:
        for worker, _ in started:
            worker.receive(None)
        until = time.perf_counter() + PARTING_SECONDS
        for _, thread in started:
            thread.join(max(until - time.perf_counter(), 0))
