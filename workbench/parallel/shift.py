"""One run of a worker, and its line to the caller."""

import pickle
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import Any

from workbench.core.arrays import Point
from workbench.core.deadline import Deadline
from workbench.methods.board import Board, Key
from workbench.parallel.messages import (
    Claim,
    Ended,
    Job,
    News,
    Order,
    Release,
    Report,
    Span,
    TakeMore,
    Task,
    pause_after,
)

_DONE = "nothing is left to prove"
_POLL_SECONDS = 0.02
_WORK_PER_SECOND = 3e8
_LEAST_LOAN, _MOST_LOAN = 10**6, 4 * 10**9  # work
_SHORTEST_TURN = 1e-3  # seconds


class _Listening(Deadline):
    """Lets news in at the moments when the local search may add plans too."""

    listen: Callable[[], None] | None = None

    def spend(self, work: int) -> None:
        if self.listen and not self._lending.locked():
            self.listen()
        super().spend(work)


class Shift(Board):
    """Only the method's thread writes the ledger. The worker's own watches it, and reports."""

    is_shared = True

    def __init__(
        self,
        name: str,
        job: Job,
        seed: int,
        inbox: SimpleQueue[Order | None],
        send: Callable[[Report], object],
    ) -> None:
        super().__init__(self._owns)
        self._name, self._job, self._inbox, self._send = name, job, inbox, send
        self._deadline = _Listening(None, job.memory_limit)
        self.run = job.problem._record(self._deadline, replace(job.settings, seed=seed))
        self.run.board, self._deadline.listen = self, self._listen
        setattr(self.run, "goal_tolerance" if job.goal else "tolerance", job.tolerance)
        self._lock, self._unsent, self._seen = threading.RLock(), News(), self.run.ledger.snapshot()
        self._notes, self._untaken = dict[Key, bytes](), set[Key]()
        self._span = Span()
        self._held: Key | None = None
        self._companion: Callable[[], None] | None = None
        self._steps_sent, self._due, self._offset, self._is_closed = 0, 0.0, 0.0, False

    def perform(self, task: Task, order: Order, is_dismissed: Callable[[], bool]) -> Ended:
        deadline, outcomes = self._deadline, []
        self._enter(order)

        def work() -> None:
            deadline.companion = self._companion
            outcomes.append(task.perform(self.run, self._job))
            self._companion = deadline.companion

        def tick() -> None:
            if is_dismissed():
                deadline.expire("stopped on request")
            elif self._now() >= self._due and self._collect():
                self._report()

        deadline.supervise(work, tick)
        self._report()
        return Ended(next(iter(outcomes), None), deadline.reason * (deadline.reason != _DONE))

    def close(self) -> News:
        """All that it knows. A method that is still winding down can no longer speak or listen."""
        with self._lock:
            self._is_closed, self._deadline.listen, self._companion = True, None, None
            self.run.board = Board()  # cycles would keep its labels in memory
            self.owns = self._span.owns
            return News.of(self._seen, self._notes)

    def take_more(self) -> bool:
        return bool(self._ask(TakeMore()))

    def claim(self, keys: Sequence[Key]) -> Key | None:
        answer = self._ask(Claim(keys))
        self._held = answer if isinstance(answer, tuple) else None
        return self._held

    def release(self, key: Key | None = None, note: object = None, is_news: bool = False) -> None:
        held, self._held = self._held, None
        if held:
            notes = {held: pickle.dumps(note)} if key == held else {}
            with self._lock:
                self._notes |= notes
                self._unsent.notes |= notes if is_news else {}
                self._report(Release({} if is_news else notes))

    def take(self, kind: str) -> list[Any]:
        keys = sorted(key for key in self._untaken if key[0] == kind)
        self._untaken.difference_update(keys)
        return [pickle.loads(self._notes[key]) for key in keys]

    def wait(self) -> int:
        """The companion's turns are paid for in work, so it is lent more until it takes one."""
        began, loan, untaken = self._now(), _LEAST_LOAN, len(self._untaken)
        until = began + max(pause_after(began) / 4, _POLL_SECONDS)
        while (now := self._now()) < until and len(self._untaken) == untaken:
            if loan > _MOST_LOAN:
                time.sleep(_POLL_SECONDS / 4)
            self._deadline.spend(loan * (loan <= _MOST_LOAN))
            loan *= 2 if self._now() - now < _SHORTEST_TURN else 1
        return int((now - began) * _WORK_PER_SECOND)

    def _owns(self, corner: Point) -> bool:
        return self._span.owns(corner)

    def _now(self) -> float:
        return self._offset + self._deadline.elapsed

    def _ask(self, request: Claim | TakeMore) -> Key | bool:
        self._report(request)
        while True:
            if (order := self._read(_POLL_SECONDS)) and order.answer is not None:
                return order.answer

    def _listen(self) -> None:
        while not self._inbox.empty() and self._read(0):
            if self._job.goal and self.run.is_settled(self._job.goal):
                self._deadline.expire(_DONE)

    def _read(self, timeout: float) -> Order | None:
        self._deadline.check()  # once it has stopped, the orders are for the next run
        with suppress(Empty):
            if order := self._inbox.get(timeout=timeout):
                self._enter(order)
                return order
        return None

    def _enter(self, order: Order) -> None:
        with self._lock:
            self._collect()
            order.news.enter(self.run.ledger)
            self._seen, self._span = self.run.ledger.snapshot(), order.span
            self._notes |= order.news.notes
            self._untaken |= order.news.notes.keys()
            if order.task:
                self._offset, self._due = order.elapsed - self._deadline.elapsed, 0.0

    def _collect(self) -> bool:
        """Note what the ledger has gained. Return whether the caller has anything to hear."""
        with self._lock:
            seen, now = self._seen, self.run.ledger.snapshot()
            if now.plans is not seen.plans:
                old = {plan.costs for plan in seen.plans}
                self._unsent.plans += [plan for plan in now.plans if plan.costs not in old]
            self._unsent.regions += now.explored[len(seen.explored) :]
            self._unsent.bounds += now.bounds[len(seen.bounds) :]
            self._seen = now
            return bool(self._unsent)

    def _report(self, request: Claim | Release | TakeMore | None = None) -> None:
        with self._lock:
            if self._is_closed:
                return
            self._collect()
            news, self._unsent, trace = self._unsent, News(), self.run.trace
            rows = trace._steps[self._steps_sent :]
            self._steps_sent += len(rows)
            steps = [r | {"start": r["start"] + self._offset} for r in rows if r["step"] != "point"]
            guessed = frozenset(plan.costs for plan in news.plans if plan.costs in trace._fleeting)
            self._send(Report(self._name, news, steps, guessed, request))
            self._due = self._now() + pause_after(self._now())
