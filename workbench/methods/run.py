"""The state of one solve, and the steps that every method is made of."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from workbench.colgen.bound import NO_CAPS, Bound, Goal
from workbench.colgen.generation import Generator, LinearOptimum
from workbench.core.arrays import Point, Weights
from workbench.core.columns import Columns
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Gap
from workbench.core.ledger import Ledger, Plan, Region, clipped, within
from workbench.core.objective import Objectives
from workbench.core.oracle import Oracle
from workbench.core.settings import Settings
from workbench.core.trace import Trace


_CUT_WHEN = float(__import__('os').environ.get('WHEN', 0.5))


@dataclass
class Run:
    """Each step writes a row of the trace, and enters what it proves in the ledger."""

    oracle: Oracle
    objectives: Objectives
    settings: Settings
    deadline: Deadline
    ledger: Ledger
    trace: Trace = field(default_factory=Trace)
    #: Points said to be feasible. They only size gaps, so a wrong one costs time and no exactness.
    hints: Sequence[Point] = ()
    reserve: Sequence[Plan] = ()
    phase: str = ""
    #: Of the integer masters so far, in the units of `Oracle.work`.
    search_work: int = 0

    @cached_property
    def generator(self) -> Generator:
        settings = self.settings
        return Generator(self.oracle, settings.solver, self.deadline, settings.stabilisation)

    def uses(self, technique: str) -> bool:
        return technique in self.settings.techniques

    def best(self, goal: Goal) -> Plan | None:
        admitted = (plan for plan in self.ledger.plans if goal.admits(plan.costs))
        return min(admitted, key=lambda plan: goal.value(plan.costs), default=None)

    def still_wanted(self, goal: Goal) -> int:
        """The worst value that would improve on the plans known."""
        if best := self.best(goal):
            return int(goal.value(best.costs)) - 1
        return int(goal.value(clipped(self.ledger.ceilings, goal.caps)))

    def searched_up_to(self, goal: Goal) -> int:
        """The greatest value up to which the goal is known to have no solution but those found."""
        caps = clipped(self.ledger.ceilings, goal.caps)
        alike = (
            r for r in self.ledger.explored if r.weights == goal.weights and within(caps, r.caps)
        )
        return max([int(goal.value(self.ledger.floors)) - 1, *(math.floor(r.level) for r in alike)])

    def is_settled(self, goal: Goal) -> bool:
        """Whether `best` is proved optimal, or the goal proved infeasible."""
        wanted = self.still_wanted(goal)
        corner = clipped(self.ledger.ceilings, goal.up_to(wanted).box())
        return self.ledger.is_closed(corner) or self.searched_up_to(goal) >= wanted

    def focus(self, goal: Goal) -> None:
        """A cap on a bottleneck changes the columns themselves, and so needs a new master."""
        if self.oracle.is_bottleneck and self.oracle.scope[1] != goal.caps[1]:
            old = self.__dict__.pop("generator", None)
            self.oracle = self.oracle.within(
                goal.caps, old.master.columns if old else Columns.of([])
            )

    def relax(self, goal: Goal, strong: bool = False, technique: str = "", earlier: Bound | None = None) -> LinearOptimum:
        """Solve the goal's LP. `strong` grows the ng memories, and may stop a little short."""
        self.focus(goal)
        with self.step("bound", goal, technique) as row:
            optimum = self.generator.solve(goal, strong, earlier)
            bound = optimum.bound
            row["lb"] = bound.value - bound.offset(goal) if optimum.feasible else math.inf
            row["routes"] = len(self.generator.master.columns)
        if not optimum.feasible:
            self.ledger.close(Region(goal.caps))
        elif self.oracle.is_bottleneck:
            self.ledger.close(Region(self.oracle.scope, bound.weights, bound.floor))
        elif any(bound.weights):
            self.ledger.add_bound(bound.weights, bound.floor)
        return optimum

    def cut(self, goal: Goal, optimum: LinearOptimum) -> LinearOptimum:
        """A few rounds of cuts on a strong bound."""
        return self.relax(goal, True, "cuts", optimum.bound)

    def should_cut(self, optimum: LinearOptimum, work: float) -> bool:
        """Whether more cuts are likely to cost less than they save, if a step took this work."""
        if self.settings.cuts == "never" or not self.oracle.takes_cuts or not optimum.can_be_cut:
            return False
        return self.settings.cuts == "always" or work > _CUT_WHEN * optimum.work

    def enumerate(
        self, goal: Goal, gaps: Sequence[Gap], cap: int | None = None, **row: Any
    ) -> Columns:
        with self.step("enumeration", goal, **row) as filled:
            pool = self.oracle.enumerate(gaps, cap)
            filled["routes"] = len(pool)
        return pool

    def keep_in_reserve(self, weights: Weights) -> list[Plan]:
        """Guess plans that only a stopped run shows, for methods that must not profit from them."""
        plans = [self.oracle.completed(Plan.of(columns)) for columns in self.oracle.guess(weights)]
        self.reserve = (*self.reserve, *plans)
        return plans

    def guess(self, weights: Weights) -> list[Plan]:
        """Offer the problem's own heuristic plans, and give their columns to the master."""
        plans = []
        with self.step("upper_bound", Goal(weights), "heuristic") as row:
            for columns in self.oracle.guess(weights):
                self.generator.add(columns)
                plans.append(self.offer(columns))
                row["ub"] = Goal(weights).value(plans[-1].costs)
        return plans

    def offer(self, solution: Columns | Plan, technique: str = "") -> Plan:
        plan = self.oracle.completed(solution if isinstance(solution, Plan) else Plan.of(solution))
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
        """Time a step. Its caller fills in `lb`, `ub` and `routes`, in the goal's integer units."""
        self.deadline.check()
        row: dict[str, Any] = {"step": kind, "phase": self.phase, "technique": technique}
        row |= {"start": self.deadline.elapsed, **known}
        if bound is not None:
            row["lb"] = bound.value - bound.offset(goal)
        labels = self.oracle.labels
        try:
            yield row
        finally:
            row["duration"] = self.deadline.elapsed - row["start"]
            self.trace.add(**self._in_users_units(row, goal), labels=self.oracle.labels - labels)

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
