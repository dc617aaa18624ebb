"""A worker: it runs the serial method on each task that it is given, and reports as it goes."""

import threading
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue

from workbench.parallel.messages import Ended, Job, News, Order, Report, Task
from workbench.parallel.shift import Shift

_IDLE_SECONDS = 0.1


class Worker:
    def __init__(
        self,
        name: str,
        job: Job,
        send: Callable[[Report | BaseException], object],
        is_wanted: Callable[[], bool] = lambda: True,
    ) -> None:
        self._name, self._job, self._send, self._is_wanted = name, job, send, is_wanted
        self._inbox: SimpleQueue[Order | None] = SimpleQueue()
        self._dismissed, self._known = threading.Event(), News()
        self._shift: Shift | None = None

    def receive(self, order: Order | None) -> None:
        """From any thread."""
        if order is None:
            self._dismissed.set()
        self._inbox.put(order)

    def serve(self) -> None:
        try:
            while not self._is_dismissed():
                with suppress(Empty):
                    if order := self._inbox.get(timeout=_IDLE_SECONDS):
                        self._obey(order)
        except Exception as error:
            self._send(error)

    def _is_dismissed(self) -> bool:
        return self._dismissed.is_set() or not self._is_wanted()

    def _obey(self, order: Order) -> None:
        self._known.add(order.news)
        if order.task is None:
            return
        ended = self._perform(order, order.task)
        self._send(Report(self._name, News(), request=ended))

    def _perform(self, order: Order, task: Task) -> Ended:
        shift = self._shift or Shift(self._name, self._job, order.seed, self._inbox, self._send)
        order, self._known, self._shift = order._replace(news=self._known), News(), None
        ended = shift.perform(task, order, self._is_dismissed)
        if self._job.goal and not shift.run.deadline.reason:  # the nodes of one tree share a run
            self._shift = shift
        else:
            self._known = shift.close()
        return ended
