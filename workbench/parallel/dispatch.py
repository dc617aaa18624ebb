"""The caller's side: it gives out tasks, enters the reports in its ledger, and passes them on."""

from collections.abc import Collection, Sequence
from contextlib import AbstractContextManager, ExitStack, suppress
from dataclasses import dataclass, field, replace
from itertools import count
from queue import Empty
from typing import Any, NamedTuple, Protocol

from workbench.core.errors import Stopped
from workbench.methods.board import Key
from workbench.methods.run import Run
from workbench.parallel.messages import (
    Claim,
    Ended,
    Event,
    Events,
    Job,
    Joined,
    Left,
    News,
    Order,
    Release,
    Report,
    Span,
    TakeMore,
    Task,
    pause_after,
)
from workbench.parallel.nodes import Nodes
from workbench.parallel.strips import Strips

_POLL_SECONDS = 0.02
_MOST_FAILURES = 3
_LOST = Ended(None, "a part lost its worker at every try: a crash, or too little memory")


class Division(Protocol):
    def review(self) -> bool:
        """Look at the ledger again. Return whether all is proved."""

    def take(self, running: Collection[Any], barred: Collection[Any]) -> Task | None:
        """A new task for an idle worker. It may take from those running, not those barred."""

    def end(self, task: Any, ended: Ended) -> bool:
        """Return whether the task has failed."""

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
    #: Later versions of its notes, which it gets with a claim or a new task.
    revised: dict[Key, bytes] = field(default_factory=dict)
    task: Task | None = None
    #: The span of its task, as the worker knows it.
    told: Span | None = None
    claim: Key | None = None
    failed_on: tuple[str, ...] = ()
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
        self._waiting, self._lost = list[_Attempt](), list[Task]()
        self._failed_steps: dict[Key, set[str]] = {}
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
                if self._members and not any(each.task for each in self._members.values()):
                    self._run.deadline.expire(self._failure or "the method ended without a proof")
            for member in self._members.values():
                is_due = member.unsent and self._run.deadline.elapsed >= member.due
                if member.task and (
                    is_due or member.unsent.notes or member.task.span != member.told
                ):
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
                self._end_task(member, _LOST)
        else:
            self._enter(event)
            if member := self._members.get(event.worker):
                member.was_fruitful |= len(event.news.regions) > len(event.news.bounds)
                self._answer(member, event.request)

    def _welcome(self, joined: Joined) -> None:
        self._members[joined.worker] = _Member(joined, News.of(self._run.ledger, self._notes))
        for name, member in list(self._members.items()):
            if member.joined.is_stand_in and len(self._members) > 1:
                self._members.pop(name).joined.send(None)
                if member.task:
                    self._waiting.append(_Attempt(member.task))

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
        revised = report.request.notes if isinstance(report.request, Release) else {}
        self._notes |= news.notes | revised
        for name, member in self._members.items():
            if name != report.worker:
                member.unsent.add(news)
                member.revised |= news.notes | revised

    def _answer(self, member: _Member, request: object) -> None:
        if isinstance(request, Ended):
            self._end_task(member, request)
        elif isinstance(request, Release):
            member.claim = None
        elif isinstance(request, Claim):
            member.claim = None
            member.claim = key = next((k for k in request.keys if self._is_free(k, member)), None)
            if key in member.revised:
                member.unsent.notes[key] = member.revised[key]
            self._send(member, answer=key or False)
        elif isinstance(request, TakeMore):
            finished, member.task = member.task, None
            has_more = self._give_task(member)
            member.task = member.task or finished
            self._send(member, answer=has_more)

    def _is_free(self, key: Key, member: _Member) -> bool:
        failed_on = self._failed_steps.get(key, ())
        is_fatal = member.joined.worker in failed_on or len(failed_on) >= _MOST_FAILURES
        return not is_fatal and all(each.claim != key for each in self._members.values())

    def _end_task(self, member: _Member, ended: Ended) -> None:
        """What is left of it goes on in halves, so that only what no worker survives is lost."""
        task, key, member.task, member.claim = member.task, member.claim, None, None
        if ended.reason and key in self._notes:  # a zone: its corners can be closed in other ways
            self._failed_steps.setdefault(key, set()).add(member.joined.worker)
        if task and self._division.end(task, ended):
            self._failure, halves = ended.reason or self._failure, self._division.halves(task)
            is_getting_on = member.was_fruitful and len(halves) > 1
            failed_on = () if is_getting_on else (*member.failed_on, member.joined.worker)
            if len(failed_on) < _MOST_FAILURES:
                self._waiting += [_Attempt(half, failed_on) for half in halves]
            else:
                self._lost += halves

    def _assign(self) -> None:
        started = [m for m in self._members.values() if not m.task and self._give_task(m)]
        for member in started:
            member.unsent.notes |= member.revised
            self._send(member, is_new=True)

    def _give_task(self, member: _Member) -> bool:
        if attempt := self._next_for(member.joined.worker):
            (member.task, member.failed_on), member.was_fruitful = attempt, False
        return attempt is not None

    def _next_for(self, worker: str) -> _Attempt | None:
        """A task that failed on this worker is left to the others, which may have more memory."""
        self._division.review()
        self._waiting = [each for each in self._waiting if self._division.is_open(each.task)]
        for at, (_, failed_on) in enumerate(self._waiting):
            if worker not in failed_on or self._members.keys() <= set(failed_on):
                return self._waiting.pop(at)
        running, barred = list[Task](), [*self._lost]
        for each in self._members.values():
            if each.task:  # or its pieces would get a fresh count of failures
                (barred if each.failed_on and not each.was_fruitful else running).append(each.task)
        task = None if self._waiting else self._division.take(running, barred)
        return _Attempt(task) if task else None

    def _send(
        self, member: _Member, is_new: bool = False, answer: Key | bool | None = None
    ) -> None:
        assert member.task
        news, now = member.unsent, self._run.deadline.elapsed
        member.unsent, member.due, member.told = News(), now + pause_after(now), member.task.span
        for key in news.notes.keys() & member.revised.keys():
            news.notes[key] = member.revised.pop(key)
        task, seed = (member.task, next(self._seeds)) if is_new else (None, 0)
        member.joined.send(Order(news, now, member.told, task, seed, answer))
