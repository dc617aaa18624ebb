"""What passes between the caller and its workers."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from queue import SimpleQueue
from typing import Any, NamedTuple, Protocol

from workbench.colgen.bound import Goal
from workbench.core.arrays import Point
from workbench.core.ledger import Ledger, Plan, Region
from workbench.inputs.settings import Settings
from workbench.methods.board import Key
from workbench.methods.run import Run
from workbench.problems.decomposed import Decomposed

#: How long a stopped worker gets to hand in what it has.
PARTING_SECONDS = 0.4


def pause_after(seconds: float) -> float:
    """Between two messages. News matters most at the start, and a long run must not drown in it."""
    return min(seconds / 20, 1.0)


class Job(NamedTuple):
    """What all the tasks of a run have in common."""

    problem: Decomposed
    settings: Settings
    #: None for the whole front.
    goal: Goal | None
    tolerance: float
    memory_limit: float | None


class Span(NamedTuple):
    """The corners whose first cost is above `left`, and at most `right`."""

    left: float = -math.inf
    right: float = math.inf

    def owns(self, corner: Point) -> bool:
        return self.left < corner[0] <= self.right


class Task(Protocol):
    @property
    def span(self) -> Span: ...

    def perform(self, run: Run, job: Job) -> object:
        """On a worker. Return whatever the division needs that the ledger does not hold."""


@dataclass
class News:
    """All of it is true of the whole problem."""

    plans: list[Plan] = field(default_factory=list)
    regions: list[Region] = field(default_factory=list)
    bounds: list[Any] = field(default_factory=list)
    notes: dict[Key, bytes] = field(default_factory=dict)

    @staticmethod
    def of(ledger: Ledger, notes: dict[Key, bytes]) -> "News":
        return News([*ledger.plans], [*ledger.explored], [*ledger.bounds], dict(notes))

    def __bool__(self) -> bool:
        return bool(self.plans or self.regions or self.bounds or self.notes)

    def add(self, later: "News") -> None:
        self.plans += later.plans
        self.regions += later.regions
        self.bounds += later.bounds
        self.notes |= later.notes

    def enter(self, ledger: Ledger) -> None:
        for plan in self.plans:  # before the regions that rely on them
            ledger.offer(plan)
        ledger.bounds += tuple(self.bounds)
        ledger.explored += tuple(self.regions)


class Order(NamedTuple):
    """To a worker. None in its place dismisses the worker."""

    news: News
    #: The caller's clock.
    elapsed: float
    #: Of its task. It shrinks when another worker takes half.
    span: Span
    #: One to start, and the seed of its local search.
    task: Task | None = None
    seed: int = 0
    #: To its request, if this order answers one: the key granted, or whether it has a new strip.
    answer: Key | bool | None = None


class Report(NamedTuple):
    worker: str
    news: News
    #: Rows of the trace, on the caller's clock.
    steps: Sequence[dict[str, Any]] = ()
    #: The costs of those plans that the local search found.
    guessed: frozenset[Point] = frozenset()
    #: What else it has to say.
    request: "Claim | Release | TakeMore | Ended | None" = None


class Claim(NamedTuple):
    keys: Sequence[Key]


class Release(NamedTuple):
    #: For the next holder only.
    notes: dict[Key, bytes]


class TakeMore:
    pass


class Ended(NamedTuple):
    outcome: object
    #: Why the task was cut short, if it was.
    reason: str


class Joined(NamedTuple):
    worker: str
    send: Callable[[Order | None], object]
    #: It works only until another joins.
    is_stand_in: bool = False


class Left(NamedTuple):
    worker: str


#: What the caller hears. An exception is raised there.
Event = Report | Joined | Left | BaseException
Events = SimpleQueue[Event]
