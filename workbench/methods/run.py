"""The state of one solve, and the steps that every method is made of."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from workbench.colgen.bound import Bound, Goal
from workbench.colgen.generation import Effort, Generator, LinearOptimum
from workbench.colgen.record import Record
from workbench.core.arrays import Point, Weights
from workbench.core.columns import Columns
from workbench.core.decomposition import Gap
from workbench.core.ledger import Ledger, Plan, Region, weighted
from workbench.core.oracle import Oracle, PricingTooLong
from workbench.inputs.settings import Settings
from workbench.methods.board import Board

if TYPE_CHECKING:
    from workbench.colgen.exact_mip import Formulation

_CUT_WHEN = 0.5  # the work of a step, over that of the last LP
_CUT_BUDGET, _SIEVE_BUDGET = 8, 3  # times the work of the last LP
_SEEDING_PLANS = 4


@dataclass
class Run(Record):
    """Each step writes a row of the trace, and enters what it proves in the ledger."""

    oracle: Oracle
    settings: Settings
    #: The problem's own compact model at each ε, if it has one.
    formulate: "Callable[[int], Formulation] | None" = None
    #: Plans that only a stopped run shows, for methods that must not profit from them.
    reserve: Sequence[Plan] = ()
    parent: "Run | None" = None
    #: Of all the steps so far, those of descendants too, in the units of `Oracle.work`.
    work: int = 0
    #: How many it has solved.
    lps: int = 0
    board: Board = field(default_factory=Board)
    #: Whether other workers solve the children, if the search for an optimum branches.
    hands_on_branches: bool = False

    @cached_property
    def generator(self) -> Generator:
        settings = self.settings
        generator = Generator(self.oracle, settings.solver, self.deadline, settings.stabilisation)
        generator.on_bound = partial(_enter, self.ledger, self.oracle)
        return generator

    def uses(self, technique: str) -> bool:
        return technique in self.settings.techniques

    def open_corners(self) -> list[Point]:
        """Those left to this run: all of them, unless workers share the front."""
        while True:
            own = [corner for corner in self.ledger.open_corners() if self.board.owns(corner)]
            if own or not self.board.take_more():
                return own

    def focus(self, goal: Goal) -> None:
        """A cap on a bottleneck changes the columns themselves, and so needs a new master."""
        if self.oracle.is_bottleneck and self.oracle.scope[1] != goal.caps[1]:
            old = self.__dict__.pop("generator", None)
            self.oracle = self.oracle.within(
                goal.caps, old.master.columns if old else Columns.of([])
            )

    def descend(self, oracle: Oracle) -> "Run":
        """A run on part of the solutions. Its plans count here too, and its proofs do not."""
        ledger, board = self.ledger.snapshot(self.ledger.tolerance), Board(self.board.owns)
        return replace(
            self, oracle=oracle, ledger=ledger, parent=self, board=board, hands_on_branches=False
        )

    def first_branches(self, is_open: Callable[[Point], bool]) -> Sequence[tuple[Point, object]]:
        if self.settings.branching == "never":
            return []
        return self.oracle.first_branches(is_open, self.ledger.plans)

    def branch(self, part: object) -> "Run":
        """A run on one of the oracle's `branches`."""
        return self.descend(self.oracle.restricted(part, self.generator.master.columns))

    def relax(self, goal: Goal, effort: Effort | None = None, technique: str = "") -> LinearOptimum:
        self.focus(goal)
        with self.step("bound", goal, technique) as row:
            work = self.oracle.work
            optimum = self.generator.solve(goal, effort)
            row["work"] = optimum.work - (self.oracle.work - work)
            bound = optimum.bound
            row["lb"] = bound.value - bound.offset(goal) if optimum.feasible else math.inf
            row["routes"] = len(self.generator.master.columns)
        self.lps += 1
        if not optimum.feasible:
            self.ledger.rule_out(Region(goal.caps))
        else:
            _enter(self.ledger, self.oracle, bound)
        return optimum

    def relax_node(self, goal: Goal, parent: LinearOptimum | None) -> LinearOptimum:
        """A strong bound, which need go no further than the best plan."""
        start = parent and Bound(self.oracle.inherited(parent.bound.prices), self.oracle.rows)
        effort = Effort(start, enough=self.cutoff(goal))
        return self.relax(goal, effort, "branching" if self.parent else "")

    def cut(self, goal: Goal, optimum: LinearOptimum, enough: float = math.inf) -> LinearOptimum:
        """A few rounds of cuts. If pricing under them blows up, keep the old bound at that cost."""
        work = self.work
        try:
            with self.oracle.limited(_CUT_BUDGET * optimum.work):
                return self.relax(goal, Effort(optimum.bound, True, enough), "cuts")
        except PricingTooLong:
            return optimum._replace(work=optimum.work + 2 * (self.work - work))

    def sieve(self, goal: Goal, optimum: LinearOptimum, sample: Columns) -> Bound:
        with (
            self.step("bound", goal, "sieve") as row,
            self.oracle.limited(_SIEVE_BUDGET * optimum.work),
        ):
            own_work = self.generator.work - self.oracle.work
            self.generator.add(optimum.columns)
            bound = self.generator.sieve(goal, optimum.bound, sample)
            row["work"] = self.generator.work - self.oracle.work - own_work
            row |= {
                "lb": bound.value - bound.offset(goal),
                "routes": len(self.generator.master.columns),
            }
        return bound

    def should_cut(self, optimum: LinearOptimum, work: float) -> bool:
        """Whether more cuts are likely to cost less than they save, if a step took this work."""
        if self.settings.cuts == "never" or not self.oracle.takes_cuts or not optimum.can_be_cut:
            return False
        return self.settings.cuts == "always" or bool(work > _CUT_WHEN * optimum.work)

    def enumerate(
        self, goal: Goal, gaps: Sequence[Gap], cap: int | None = None, **row: Any
    ) -> Columns:
        with self.step("enumeration", goal, **row) as filled:
            pool = self.oracle.enumerate(gaps, cap)
            filled["routes"] = len(pool)
        return pool

    def result(self) -> Ledger:
        """The ledger with the reserve, unless that would credit the method with a proof."""
        own = self.ledger.snapshot()
        aided = own.snapshot()
        for plan in self.reserve:
            aided.offer(plan)
        return own if self.reserve and aided.complete else aided

    def seed(self, weights: Weights) -> None:
        """Give the master the routes of the best plans for these weights."""
        plans = sorted(self.ledger.plans, key=lambda plan: weighted(weights, plan.costs))
        self.generator.add(self.oracle.columns_in(plans[:_SEEDING_PLANS]))

    def offer(self, solution: Columns | Plan, technique: str = "") -> Plan:
        plan = self.oracle.completed(solution if isinstance(solution, Plan) else Plan.of(solution))
        if self.parent is None:
            return super().offer(plan, technique)
        self.ledger.offer(plan)
        self.parent.offer(plan, technique)
        return plan

    @contextmanager
    def step(
        self, kind: str, goal: Goal, technique: str = "", bound: Bound | None = None, **known: Any
    ) -> Iterator[dict[str, Any]]:
        """Also count labels and work. The caller fills in any `work` that is not the oracle's."""
        self._learn_plans()
        with super().step(kind, goal, technique, bound, **known) as row:
            labels, work = self.oracle.labels, self.oracle.work
            try:
                yield row
            finally:
                self._spend(self.oracle.work - work + row.pop("work", 0))
                row["labels"] = self.oracle.labels - labels

    def _learn_plans(self) -> None:
        if self.parent:
            self.parent._learn_plans()
            self.ledger.plans = self.parent.ledger.plans

    def _spend(self, work: int) -> None:
        self.work += work
        if self.parent:
            self.parent._spend(work)


def _enter(ledger: Ledger, oracle: Oracle, bound: Bound) -> None:
    if oracle.is_bottleneck:
        ledger.rule_out(Region(oracle.scope, bound.weights, bound.floor))
    elif any(bound.weights):
        ledger.add_bound(bound.weights, bound.floor)
