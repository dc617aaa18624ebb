"""What one solve has found and proved so far, whatever its method."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from workbench.colgen.bound import NO_CAPS, Bound, Goal
from workbench.core.arrays import Point
from workbench.core.deadline import Deadline
from workbench.core.ledger import Ledger, Plan, clipped, within
from workbench.core.objective import Objectives
from workbench.core.trace import Trace


@dataclass
class Record:
    """A method offers its plans here, closes what it has searched in full, and times its steps."""

    objectives: Objectives
    deadline: Deadline
    ledger: Ledger
    _: KW_ONLY
    trace: Trace = field(default_factory=Trace)
    phase: str = ""
    #: Points said to be feasible. They only size gaps, so a wrong one costs time and no exactness.
    hints: Sequence[Point] = ()
    #: For a run with a single goal: the worst value that is of any use.
    given_cutoff: float = math.inf

    def best(self, goal: Goal) -> Plan | None:
        admitted = (plan for plan in self.ledger.plans if goal.admits(plan.costs))
        return min(admitted, key=lambda plan: goal.value(plan.costs), default=None)

    def cutoff(self, goal: Goal) -> int:
        """The worst value that would improve on the plans known."""
        best = self.best(goal)
        worst = best.costs if best else clipped(self.ledger.ceilings, goal.caps)
        return int(min(int(goal.value(worst)) - bool(best), self.given_cutoff))

    def searched_up_to(self, goal: Goal) -> int:
        """The greatest value up to which the goal is known to have no solution but those found."""
        caps = clipped(self.ledger.ceilings, goal.caps)
        alike = (
            r for r in self.ledger.explored if r.weights == goal.weights and within(caps, r.caps)
        )
        return max([int(goal.value(self.ledger.floors)) - 1, *(math.floor(r.level) for r in alike)])

    def is_settled(self, goal: Goal) -> bool:
        """Whether `best` is proved optimal, or the goal proved infeasible."""
        wanted = self.cutoff(goal)
        corner = clipped(self.ledger.ceilings, goal.up_to(wanted).box())
        return self.ledger.is_closed(corner) or self.searched_up_to(goal) >= wanted

    def close_up_to(self, goal: Goal, value: int) -> None:
        """Record that no plan but those found reaches this value."""
        self.ledger.close(goal.up_to(min(value, self.cutoff(goal))))

    def result(self) -> Ledger:
        """A copy of the ledger as the user gets it. Any thread may ask."""
        return self.ledger.snapshot()

    def offer(self, plan: Plan, technique: str = "") -> Plan:
        """Enter a feasible plan. It is kept unless another is as good in both costs."""
        if self.ledger.offer(plan):
            first, second = (
                o.value(cost) for o, cost in zip(self.objectives, plan.costs, strict=True)
            )
            self.trace.add(
                step="point", phase=self.phase, start=self.deadline.elapsed, technique=technique,
                routes=len(plan.routes), cost1=first, cost2=second,
            )  # fmt: skip
        return plan

    @contextmanager
    def step(
        self, kind: str, goal: Goal, technique: str = "", bound: Bound | None = None, **known: Any
    ) -> Iterator[dict[str, Any]]:
        """Time a step. Its caller fills in `lb` and `ub` in the goal's integer units, `routes` and
        `labels`.
        """
        self.deadline.check()
        row: dict[str, Any] = {"step": kind, "phase": self.phase, "technique": technique}
        row |= {"start": self.deadline.elapsed, **known}
        if bound is not None:
            row["lb"] = bound.value - bound.offset(goal)
        try:
            yield row
        finally:
            row["duration"] = self.deadline.elapsed - row["start"]
            self.trace.add(**self._in_users_units(row, goal))

    def _in_users_units(self, row: dict[str, Any], goal: Goal) -> dict[str, Any]:
        first, second = (
            w / float(o.unit) for w, o in zip(goal.weights, self.objectives, strict=True)
        )
        total = first + second or 1.0
        row = row | {name: row[name] / total for name in ("lb", "ub") if row.get(name) is not None}
        for axis, (objective, cap) in enumerate(zip(self.objectives, goal.caps, strict=True)):
            if cap < NO_CAPS[axis]:
                row[f"epsilon{axis + 1}"] = objective.value(cap)
        return row | {"weight": first / total}
