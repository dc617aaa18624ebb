"""The state of one solve, and the steps that every method is made of."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from workbench.colgen.bound import NO_CAPS, Bound, Goal
from workbench.colgen.generation import Effort, Generator, LinearOptimum
from workbench.core.arrays import Point, Weights
from workbench.core.columns import Columns
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Gap
from workbench.core.ledger import Ledger, Plan, Region, clipped, within
from workbench.core.objective import Objectives
from workbench.core.oracle import Oracle, PricingTooLong
from workbench.core.settings import Settings
from workbench.core.trace import Trace

_CUT_WHEN = 0.5  # the work of a step, over that of the last LP
_CUT_BUDGET = 8  # times the work of the last LP
_SHORT_ROUTE = 10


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
    #: For a run with a single goal: the worst value that is of any use.
    cutoff: float = math.inf
    parent: "Run | None" = None
    #: Of all the steps so far, those of descendants too, in the units of `Oracle.work`.
    work: int = 0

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
        best = self.best(goal)
        worst = best.costs if best else clipped(self.ledger.ceilings, goal.caps)
        return int(min(int(goal.value(worst)) - bool(best), self.cutoff))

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

    def close_up_to(self, goal: Goal, value: int) -> None:
        """Record that no plan but those found reaches this value."""
        self.ledger.close(goal.up_to(min(value, self.still_wanted(goal))))

    def descend(self, oracle: Oracle) -> "Run":
        """A run on part of the solutions. Its plans count here too, and its proofs do not."""
        return replace(self, oracle=oracle, ledger=self.ledger.snapshot(), parent=self)

    def relax(self, goal: Goal, effort: Effort | None = None, technique: str = "") -> LinearOptimum:
        self.focus(goal)
        with self.step("bound", goal, technique) as row:
            work = self.oracle.work
            optimum = self.generator.solve(goal, effort)
            row["work"] = optimum.work - (self.oracle.work - work)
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

    def relax_node(self, goal: Goal, parent: LinearOptimum | None) -> LinearOptimum:
        """A strong bound, which need go no further than the best plan."""
        effort = Effort(parent.bound if parent else None, enough=self.still_wanted(goal))
        return self.relax(goal, effort, "branching" if self.parent else "")

    def cut(self, goal: Goal, optimum: LinearOptimum, enough: float = math.inf) -> LinearOptimum:
        """A few rounds of cuts. If pricing under them blows up, keep the old bound at that cost."""
        work = self.work
        self.oracle.limit_work(_CUT_BUDGET * optimum.work)
        try:
            return self.relax(goal, Effort(optimum.bound, True, enough), "cuts")
        except PricingTooLong:
            return optimum._replace(work=optimum.work + 2 * (self.work - work))
        finally:
            self.oracle.limit_work(None)

    def should_cut(self, optimum: LinearOptimum, work: float) -> bool:
        """Whether more cuts are likely to cost less than they save, if a step took this work."""
        if self.settings.cuts == "never" or not self.oracle.takes_cuts or not optimum.can_be_cut:
            return False
        # Cuts weaken dominance, and long routes feel that most.
        stops = (optimum.columns.routes >= 0).sum(axis=1).mean()
        price = _CUT_WHEN * optimum.work * max(stops / _SHORT_ROUTE, 1) ** 2
        return self.settings.cuts == "always" or bool(work > price)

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

    def result(self) -> Ledger:
        """The ledger with the reserve, unless that would credit the method with a proof."""
        own = self.ledger.snapshot()
        aided = own.snapshot()
        for plan in self.reserve:
            aided.offer(plan)
        return own if self.reserve and aided.complete else aided

    def guess(self, weights: Weights, work: int = 0) -> list[Plan]:
        """Offer the problem's own heuristic plans, and give their columns to the master."""
        plans = []
        with self.step("upper_bound", Goal(weights), "heuristic") as row:
            for columns in self.oracle.guess(weights, work):
                self.generator.add(columns)
                plans.append(self.offer(columns))
                row["ub"] = Goal(weights).value(plans[-1].costs)
        return plans

    def offer(self, solution: Columns | Plan, technique: str = "") -> Plan:
        plan = self.oracle.completed(solution if isinstance(solution, Plan) else Plan.of(solution))
        is_new = self.ledger.offer(plan)
        if self.parent:
            self.parent.offer(plan, technique)
        elif is_new:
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
        """Time a step. Its caller fills in `lb` and `ub` in the goal's integer units, `routes`,
        and any `work` that is not the oracle's.
        """
        self.deadline.check()
        row: dict[str, Any] = {"step": kind, "phase": self.phase, "technique": technique}
        row |= {"start": self.deadline.elapsed, **known}
        if bound is not None:
            row["lb"] = bound.value - bound.offset(goal)
        labels, work = self.oracle.labels, self.oracle.work
        try:
            yield row
        finally:
            self._spend(self.oracle.work - work + row.pop("work", 0))
            row["duration"] = self.deadline.elapsed - row["start"]
            self.trace.add(**self._in_users_units(row, goal), labels=self.oracle.labels - labels)

    def _spend(self, work: int) -> None:
        self.work += work
        if self.parent:
            self.parent._spend(work)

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
