"""A worker: it runs the serial method on each task that it is given, and reports as it goes."""

import gc
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from queue import Empty, SimpleQueue

from workbench.core.deadline import Deadline
from workbench.core.ledger import Ledger, clipped
from workbench.methods.board import Board, Key
from workbench.parallel.messages import Job, News, Order, Report, Task, pause_after

_IDLE_SECONDS = 0.1
_DONE = "nothing is left to prove"


class Worker:
    def __init__(
        self,
        name: str,
        job: Job,
        send: Callable[[Report | BaseException], object],
        is_wanted: Callable[[], bool] = lambda: True,
    ) -> None:
        self.inbox: SimpleQueue[Order | None] = SimpleQueue()
        self._name, self._job, self._send, self._is_wanted = name, job, send, is_wanted
        self._known, self._notes = Ledger((0, 0), (0, 0)), dict[Key, bytes]()
        self._search: _Search | None = None
        self._next: Order | None = None
        self._is_dismissed, self._due, self._offset = False, 0.0, 0.0

    def serve(self) -> None:
        try:
            while not self._is_dismissed:
                self._read(_IDLE_SECONDS)
                order, self._next = self._next, None
                if order and order.task and not self._is_dismissed:
                    self._perform(order, order.task)
        except Exception as error:
            self._send(error)

    def _perform(self, order: Order, task: Task) -> None:
        last = self._attempt(order, task)
        if self._search is None and "memory" in last.reason:
            gc.collect()
        self._send(last)

    def _attempt(self, order: Order, task: Task) -> Report:
        if self._search is None:
            self._search = _Search(self._job, order, News.of(self._known, self._notes))
        search, deadline = self._search, self._search.run.deadline
        self._offset, self._due = order.elapsed - deadline.elapsed, 0.0
        search.cpu_seconds, search.outcome = 0.0, None
        deadline.supervise(lambda: search.perform(task), self._tick)
        reason = "" if deadline.reason == _DONE else deadline.reason
        last = self._report()._replace(is_last=True, outcome=search.outcome, reason=reason)
        # The nodes of one tree share a run. In a part of a front, a run may have discarded what
        # the next part needs.
        if self._job.goal is None or deadline.reason:
            self._search = None
            search.close()
        return last

    def _tick(self) -> None:
        assert self._search
        self._read(0)
        deadline = self._search.run.deadline
        if self._is_dismissed:
            deadline.expire("stopped on request")
        elif (now := self._offset + deadline.elapsed) >= self._due and self._search.has_news():
            self._send(self._report())
            self._due = now + pause_after(now)

    def _read(self, timeout: float) -> None:
        with suppress(Empty):
            while order := self.inbox.get(timeout=timeout):
                self._note(order.news)
                if self._search:
                    self._search.orders.put(order)
                self._next, timeout = order if order.task else self._next, 0
            self._is_dismissed = True
        self._is_dismissed |= not self._is_wanted()

    def _report(self) -> Report:
        assert self._search
        news, trace = self._search.take_news(), self._search.run.trace
        self._note(news)
        steps = self._search.take_steps()
        steps = [step | {"start": step["start"] + self._offset} for step in steps]
        guessed = frozenset(plan.costs for plan in news.plans if plan.costs in trace._fleeting)
        return Report(self._name, news, steps, guessed, self._search.cpu_seconds)

    def _note(self, news: News) -> None:
        news.enter(self._known)
        self._notes |= news.notes


class _Listening(Deadline):
    """Lets news in at the moments when the local search may add plans too."""

    listen: Callable[[], None] | None = None

    def spend(self, work: int) -> None:
        if self.listen and not self._lending.locked():
            self.listen()
        super().spend(work)


class _Search:
    """A run, and what of its ledger the caller has yet to hear."""

    def __init__(self, job: Job, order: Order, known: News) -> None:
        self._job, self._deadline = job, _Listening(None, job.memory_limit)
        self.run = run = job.problem._record(self._deadline, replace(job.settings, seed=order.seed))
        if job.goal:
            run.goal_tolerance = job.tolerance
        else:
            run.tolerance = job.tolerance
        self._board = Board(known.notes)
        run.board, run.ledger.part = None if job.goal else self._board, order.part
        known.enter(run.ledger)
        self.orders: SimpleQueue[Order] = SimpleQueue()
        self.cpu_seconds, self._began = 0.0, 0.0
        self.outcome: object = None
        self._companion: Callable[[], None] | None = None
        self._lock, self._unsent, self._steps = threading.Lock(), News(), 0
        self._seen = run.ledger.snapshot()
        self._deadline.listen = self._listen

    def perform(self, task: Task) -> None:
        self._began, self._deadline.companion = time.thread_time(), self._companion
        try:
            self._listen()
            self.outcome = task.perform(self.run, self._job)
        finally:
            self._companion = self._deadline.companion
            self.cpu_seconds = time.thread_time() - self._began

    def close(self) -> None:
        """Break the cycles that would keep its labels in memory."""
        self._deadline.listen = self._companion = None

    def has_news(self) -> bool:
        with self._lock:
            self._collect()
            return bool(self._unsent)

    def take_news(self) -> News:
        with self._lock:
            self._collect()
            news, self._unsent = self._unsent, News()
            return news

    def take_steps(self) -> list[dict[str, float]]:
        steps = self.run.trace._steps[self._steps :]
        self._steps += len(steps)
        return [step for step in steps if step["step"] != "point"]

    def _listen(self) -> None:
        """In the method's own thread."""
        self.cpu_seconds = time.thread_time() - self._began
        if self.orders.empty():
            return
        ledger, goal = self.run.ledger, self._job.goal
        with self._lock:
            self._collect()  # while the part is still that which was searched
            while not self.orders.empty():
                order = self.orders.get()
                order.news.enter(ledger)
                self._board.received |= order.news.notes
                if order.part:
                    ledger.part = clipped(order.part, ledger.part or order.part)
            self._seen = ledger.snapshot()
        if self.run.is_settled(goal) if goal else ledger.complete:
            self._deadline.expire(_DONE)

    def _collect(self) -> None:
        """A closed region holds only within the part: nothing else was looked for."""
        seen, now = self._seen, self.run.ledger.snapshot()
        news = News(bounds=[*now.bounds[len(seen.bounds) :]])
        if now.plans is not seen.plans:
            old = {plan.costs for plan in seen.plans}
            news.plans = [plan for plan in now.plans if plan.costs not in old]
        for region in now.explored[len(seen.explored) :]:
            if now.part and (region.weights, region.level) not in now.bounds:
                region = region._replace(caps=clipped(region.caps, now.part))
            news.regions.append(region)
        while self._board.posted:
            news.notes.update([self._board.posted.popitem()])
        self._unsent.add(news)
        self._seen = now
