"""What one solve has found and proved so far, whatever its method."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from workbench.colgen.bound import NO_CAPS, Bound, Goal
from workbench.core.arrays import Ints, Point
from workbench.core.deadline import Deadline
from workbench.core.errors import InputError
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
    #: The gap at which the caller of `solve` is content.
    tolerance: float = 0.0
    #: For a run with a single goal: the worst value that is of any use.
    given_cutoff: float = math.inf
    #: And the share by which its best value may miss the optimum.
    goal_tolerance: float = 0.0

    def best(self, goal: Goal) -> Plan | None:
        plans = self.ledger.plans
        costs = self.ledger.costs()
        if self.ledger.plans is not plans:  # another thread has offered
            return self.best(goal)
        best = _best_of(costs, goal)
        return best and plans[best[0]]

    def cutoff(self, goal: Goal) -> int:
        """The worst value that would improve on the plans known, by more than any tolerance."""
        ledger = self.ledger
        best = _best_of(ledger.tolerance.reach(ledger.costs()), goal)
        if best is None:
            return int(min(int(goal.value(clipped(ledger.ceilings, goal.caps))), self.given_cutoff))
        value = int(goal.value(best[1]))
        if self.goal_tolerance and value:
            leeway = abs(value) * Fraction(self.goal_tolerance)
            value -= math.floor(
                leeway if value < 0 else leeway / (1 + Fraction(self.goal_tolerance))
            )
        return int(min(value - 1, self.given_cutoff))

    def searched_up_to(self, goal: Goal) -> int:
        """The greatest value up to which the goal is known to have no solution but those found."""
        caps = clipped(self.ledger.ceilings, goal.caps)
        alike = (
            r
            for r in self.ledger.explored
            if r.weights == goal.weights
            and within(caps, r.caps)
            and r.tolerance <= self.ledger.tolerance.share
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
        signs = zip(plan.costs, self.objectives, strict=True)
        if (self.tolerance or self.goal_tolerance) and any(
            c < 0 and not o.maximise for c, o in signs
        ):
            raise InputError("tolerance is a share of the costs, and here they can be negative")
        if self.ledger.offer(plan):
            self.trace.add(**self._row_of(plan, technique))
        return plan

    def offer_many(self, plans: Sequence[Plan], technique: str) -> None:
        """For a search that finds thousands: the trace keeps only those that are not beaten."""
        for plan in plans:
            if self.ledger.offer(plan):
                self.trace._fleeting[plan.costs] = self._row_of(plan, technique)
        kept = {plan.costs for plan in self.ledger.plans}
        self.trace._fleeting = {
            key: row for key, row in self.trace._fleeting.items() if key in kept
        }

    def _row_of(self, plan: Plan, technique: str) -> dict[str, Any]:
        first, second = (o.value(cost) for o, cost in zip(self.objectives, plan.costs, strict=True))
        return {
            "step": "point", "phase": self.phase, "start": self.deadline.elapsed,
            "technique": technique, "routes": len(plan.routes), "cost1": first, "cost2": second,
        }  # fmt: skip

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
        lent = self.deadline.seconds_lent
        if bound is not None:
            row["lb"] = bound.value - bound.offset(goal)
        try:
            yield row
        finally:
            row["duration"] = self.deadline.elapsed - row["start"]
            row["duration"] = max(row["duration"] - (self.deadline.seconds_lent - lent), 0)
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


def _best_of(costs: Ints, goal: Goal) -> tuple[int, Point] | None:
    """The line of least value within the goal's caps, and its point."""
    admitted = np.flatnonzero((costs <= goal.caps).all(axis=1))
    if not len(admitted):
        return None
    terms = costs[admitted] * np.array(goal.weights, float)
    values = terms.sum(axis=1)
    near = admitted[values <= values.min() + 1e-14 * np.abs(terms).max()]  # doubles may not tell
    return min(
        zip(near.tolist(), map(tuple, costs[near].tolist()), strict=True),
        key=lambda each: goal.value(each[1]),
    )
