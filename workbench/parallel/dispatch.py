"""The caller's side: it gives out tasks, enters the reports in its ledger, and passes them on."""

from collections.abc import Collection, Sequence
from contextlib import AbstractContextManager, ExitStack, suppress
from dataclasses import dataclass, field, replace
from itertools import count
from queue import Empty
from typing import Any, NamedTuple, Protocol

from workbench.core.arrays import Point
from workbench.core.errors import Stopped
from workbench.methods.board import Key
from workbench.methods.run import Run
from workbench.parallel.messages import (
    Event,
    Events,
    Job,
    Joined,
    Left,
    News,
    Order,
    Report,
    Task,
    pause_after,
)
from workbench.parallel.nodes import Nodes
from workbench.parallel.strips import Strips

_POLL_SECONDS = 0.02
_MOST_FAILURES = 3
_LOST = "a part lost its worker at every try: a crash, or too little memory"


class Division(Protocol):
    whole: Any

    def review(self) -> bool:
        """Look at the ledger again. Return whether all is proved."""

    def take(self, running: Collection[Any]) -> Task | None:
        """A new task for an idle worker. It may make one of those running smaller."""

    def part(self, task: Any) -> Point | None:
        """For the worker's `Ledger.part`."""

    def end(self, task: Any, outcome: object) -> None: ...

    def is_open(self, task: Any) -> bool: ...

    def halves(self, task: Any) -> Sequence[Task]:
        """Or the task alone, if it cannot be divided."""


class _Attempt(NamedTuple):
    task: Task
    failed_on: tuple[str, ...] = ()


@dataclass
class _Member:
    joined: Joined
    unsent: News
    #: Later versions of notes that it has. Only a new task reads them.
    revised: dict[Key, bytes] = field(default_factory=dict)
    task: Task | None = None
    failed_on: tuple[str, ...] = ()
    part: Point | None = None
    was_fruitful: bool = False
    due: float = 0.0


def dispatch(run: Run, job: Job, events: Events, *crews: AbstractContextManager[object]) -> None:
    """Fill the run's ledger. Each crew sends `events` for as long as it is entered."""
    dispatcher = _Dispatcher(run, Nodes(run, job.goal) if job.goal else Strips(run), events)
    try:
        with ExitStack() as stack:
            for crew in crews:
                stack.enter_context(crew)
            dispatcher.work()
    finally:
        dispatcher.take_last_reports()


class _Dispatcher:
    def __init__(self, run: Run, division: Division, events: Events) -> None:
        self._run, self._division, self._events = run, division, events
        self._members: dict[str, _Member] = {}
        self._waiting = [_Attempt(division.whole)]
        self._notes: dict[Key, bytes] = {}
        self._seeds, self._failure = count(run.settings.seed), ""

    def work(self) -> None:
        while True:
            self._run.deadline.check()
            if events := self._heard(_POLL_SECONDS):
                for event in events:
                    self._handle(event)
                if self._division.review():
                    return
                self._assign()
                if self._members and not self._running():
                    self._run.deadline.expire(self._failure or "the method ended without a proof")
            for member in self._members.values():
                if member.task and member.unsent and self._run.deadline.elapsed >= member.due:
                    self._send(member)

    def take_last_reports(self) -> None:
        self._members.clear()
        for event in self._heard(0):
            if isinstance(event, Report):
                self._enter(event)

    def _heard(self, timeout: float) -> list[Event]:
        events: list[Event] = []
        with suppress(Empty):
            while True:
                events.append(self._events.get(timeout=0 if events else timeout))
        return events

    def _handle(self, event: Event) -> None:
        if isinstance(event, Stopped):
            self._run.deadline.expire(str(event))
        elif isinstance(event, BaseException):
            raise event
        elif isinstance(event, Joined):
            self._welcome(event)
        elif isinstance(event, Left):
            if member := self._members.pop(event.worker, None):
                self._end_task(member, None, _LOST)
        else:
            self._enter(event)
            if member := self._members.get(event.worker):
                member.was_fruitful |= bool(event.news.regions)
                if event.is_last:
                    self._end_task(member, event.outcome, event.reason)

    def _welcome(self, joined: Joined) -> None:
        self._members[joined.worker] = _Member(joined, News.of(self._run.ledger, self._notes))
        for name, member in list(self._members.items()):
            if member.joined.is_stand_in and len(self._members) > 1:
                self._members.pop(name).joined.send(None)
                if member.task:
                    self._waiting.append(_Attempt(member.task))

    def _end_task(self, member: _Member, outcome: object, reason: str) -> None:
        """What is left of it goes on in halves, so that only what no worker survives is lost."""
        task, member.task = member.task, None
        if task is None:
            return
        self._division.end(task, outcome)
        if self._division.is_open(task):
            self._failure, halves = reason or self._failure, self._division.halves(task)
            is_getting_on = member.was_fruitful and len(halves) > 1
            failed_on = () if is_getting_on else (*member.failed_on, member.joined.worker)
            if len(failed_on) < _MOST_FAILURES:
                self._waiting += [_Attempt(half, failed_on) for half in halves]

    def _enter(self, report: Report) -> None:
        run, news = self._run, report.news
        for step in report.steps:
            run.trace.add(**step)
        if guessed := [plan for plan in news.plans if plan.costs in report.guessed]:
            run.offer_many(guessed, "heuristic")
        for plan in news.plans:
            if plan.costs not in report.guessed:
                run.offer(plan)
        replace(news, plans=[]).enter(run.ledger)
        fresh = {key: note for key, note in news.notes.items() if key not in self._notes}
        self._notes |= news.notes
        for name, member in self._members.items():
            if name != report.worker:
                member.unsent.add(replace(news, notes=fresh))
                member.revised |= {key: news.notes[key] for key in news.notes.keys() - fresh.keys()}

    def _running(self) -> list[Task]:
        return [member.task for member in self._members.values() if member.task]

    def _next_for(self, worker: str) -> _Attempt | None:
        """A task that failed on this worker is left to the others, which may have more memory."""
        self._waiting = [each for each in self._waiting if self._division.is_open(each.task)]
        for at, (_, failed_on) in enumerate(self._waiting):
            if worker not in failed_on or self._members.keys() <= set(failed_on):
                return self._waiting.pop(at)
        task = None if self._waiting else self._division.take(self._running())
        return _Attempt(task) if task else None

    def _assign(self) -> None:
        started = []
        for name, member in self._members.items():
            if not member.task and (attempt := self._next_for(name)):
                (member.task, member.failed_on), member.was_fruitful = attempt, False
                started.append(name)
        for name, member in self._members.items() if started else ():
            if name in started:
                self._send(member, is_new=True)
            elif member.task and self._division.part(member.task) != member.part:
                self._send(member)

    def _send(self, member: _Member, is_new: bool = False) -> None:
        news, now = member.unsent, self._run.deadline.elapsed
        member.unsent, member.due = News(), now + pause_after(now)
        member.part = self._division.part(member.task)
        order = Order(news, now, member.part)
        if is_new:
            news.notes, member.revised = news.notes | member.revised, {}
            order = order._replace(task=member.task, seed=next(self._seeds))
        member.joined.send(order)
