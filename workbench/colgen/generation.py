"""The column generation loop."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from workbench.colgen.bound import Bound, Goal
from workbench.colgen.in_out import InnerPrices
from workbench.colgen.master import Answer, Master
from workbench.colgen.steering import Slacks, Steering
from workbench.colgen.subset_rows import separate
from workbench.core.arrays import Floats
from workbench.core.columns import Columns
from workbench.core.cuts import NO_CUTS, Cuts
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Prices, blend, improving, reduced_costs
from workbench.core.errors import SolverError
from workbench.core.oracle import Oracle, PricingTooLong

_SMOOTHING = 0.7  # the share of the previous prices in the next ones tried
_BOX_SLACK = 0.2
_ROUNDS, _CUTS_PER_ROUND, _MOST_CUTS = 3, 60, 256
_CLUSTER_ROUNDS = 6  # in every strong bound, since they leave pricing as it was
_LEAST_GAIN = 1e-4  # the share of its value by which cuts must raise a bound to get another turn
_NEGLIGIBLE, _TOO_SMALL_TO_PROVE = 1e-7, 1e-4
_LONG_LP, _RETREATS = 10**8, 3
_MOST_ON_THE_WAY = (
    2 * 10**12
)  # work times rows squared: on a large problem it only fills the memory
_PENALTIES = (3.0, 1e2, 1e4, 1e6, 1e8)

Observer = Callable[[Answer, Columns, Columns, bool], None]


class Effort(NamedTuple):
    """How to reach a strong bound, for which columns that repeat a row are barred once in use."""

    start: Bound | None = None  # of the same goal
    cut: bool = False  # add a few rounds of cuts
    enough: float = math.inf  # stop at a bound of this value
    is_tight: bool = True  # the nearer the LP comes to that, the nearer the bound comes to the LP


class LinearOptimum(NamedTuple):
    """The LP over all columns. If it is infeasible, `bound` proves that."""

    feasible: bool
    bound: Bound
    columns: Columns  # those in use
    amounts: Floats
    work: int
    can_be_cut: bool = True  # false once cuts have stopped raising the bound
    generated: Columns | None = None  # every elementary column, where `relax` is to show them
    is_rough: bool = False  # it stopped at a bound that was enough, perhaps far short of its own

    @property
    def point(self) -> tuple[float, float]:
        first, second = (self.amounts @ self.columns.costs).tolist()
        return first, second


class Generator:
    """Solves one LP after another on the same master, so each starts from the last one's columns.

    `stabilisation` is "smoothing" (price at a moving average of the duals), "slacks", "none",
    "textbook" (none, with exact pricing and one column a round), or "auto": in-out separation for
    strong bounds, and else what suits the problem. `steering` makes a problem's own in their place.
    `observe` sees each answer, the columns it is over, those that enter, and whether pricing was
    exact.
    """

    def __init__(
        self,
        oracle: Oracle,
        solver: str,
        deadline: Deadline,
        stabilisation: str = "auto",
        observe: Observer | None = None,
        steering: Callable[[], Steering] | None = None,
        master: type[Master] = Master,
    ) -> None:
        self._oracle, self._deadline = oracle, deadline
        self._stabilisation, self._observe = stabilisation, observe
        self._pace = oracle.stabilisation if stabilisation == "auto" else stabilisation
        self._steering = steering or (Slacks if self._pace == "slacks" else Steering)
        first = oracle.first_columns()
        if not len(first):  # the master takes its scale from some real columns
            first = oracle.price(Prices((0.0, 0.0), np.ones(len(oracle.rows))))
        self.master = master(oracle.rows, first, solver, deadline)
        self._generated = [first]
        self._master_work, self._ever_cut = 0, NO_CUTS
        #: The prices of the strong bounds so far.
        self.known: list[Prices] = []
        self._centre: Prices | None = None
        #: Is told the bounds that a long LP passes on its way.
        self.on_bound: Callable[[Bound], None] | None = None

    def generated(self) -> Columns:
        """Every elementary column that has been in the master."""
        joined = Columns.join(self._generated)
        self._generated = [joined.take(joined.elementary()).distinct()]
        return self._generated[0]

    def add(self, columns: Columns) -> None:
        self.master.add(columns)
        self._generated.append(columns)

    @property
    def work(self) -> int:
        """The effort so far, in the units of `Oracle.work`."""
        return self._master_work + self._oracle.work

    def solve(self, goal: Goal, effort: Effort | None = None) -> LinearOptimum:
        """The goal's LP: exactly, or with an `effort`, a strong bound near its optimum."""
        work, strong = self.work, effort is not None
        self._oracle.aim(goal.weights if strong else None, goal)
        for penalty in _PENALTIES:
            self.master.aim(goal, penalty)
            if effort and (effort.start or self._stabilisation == "auto"):
                answer = self._approach(goal, effort)
                if Bound(answer.prices, self._oracle.rows).least(goal) >= effort.enough:
                    return self._optimum(answer, True, self.work - work)._replace(is_rough=True)
            else:
                self._set_cuts(NO_CUTS)
                answer = self._converge(self._steering(), strong)
            optimum = self._optimum(answer, True, self.work - work)
            if answer.shortfall <= _NEGLIGIBLE:
                before = effort.start if effort and effort.cut else None
                return optimum._replace(can_be_cut=_can_be_cut(optimum, goal, before))
            # With no costs to tell labels apart pricing is slow, so first try to reach `enough`.
            if effort and effort.enough < math.inf and penalty < _PENALTIES[2]:
                continue
            # Either the penalty is too small or nothing is feasible: minimise the shortfall alone.
            feasibility = Goal((0, 0), goal.caps)
            self.master.aim(feasibility)
            proof = self._optimum(self._converge(Steering(), strong), False, self.work - work)
            if proof.bound.least(feasibility) > 0:
                return proof
        if effort and answer.shortfall < _TOO_SMALL_TO_PROVE:
            # The prices are a bound either way, so an enumeration can decide it in integers.
            return optimum._replace(can_be_cut=False)
        raise SolverError("the LP is too close to infeasible to decide")

    def sieve(self, goal: Goal, start: Bound, forced: Columns) -> Bound:
        """A bound that gives up some value to make the `forced` columns dear."""
        self._oracle.aim(goal.weights, goal)
        self.master.aim(goal, _PENALTIES[0])
        return Bound(self._approach(goal, Effort(start), forced).prices, self._oracle.rows)

    def approximate(self, goal: Goal, steering: Steering) -> Answer:
        """The master's answer when `steering` ends the loop. It proves nothing."""
        self.master.aim(goal, _PENALTIES[0])
        return self._converge(steering, tighten=False)

    def _optimum(self, answer: Answer, feasible: bool, work: int) -> LinearOptimum:
        used = answer.amounts > _NEGLIGIBLE
        bound = Bound(answer.prices, self._oracle.rows)
        return LinearOptimum(
            feasible, bound, self.master.columns.take(used), answer.amounts[used], work
        )

    def _approach(self, goal: Goal, effort: Effort, forced: Columns | None = None) -> Answer:
        """A solution of the LP, with prices that are a bound and nearly as good."""
        inner = InnerPrices(self._oracle, goal, self.known, effort.start, forced)
        rounds, cluster_rounds = _ROUNDS * effort.cut, _CLUSTER_ROUNDS * (forced is None)
        self._set_cuts(_strongest(inner.prices, _MOST_CUTS), forced)
        began, wait = (
            self.work,
            _LONG_LP if self.on_bound and not effort.cut and forced is None else math.inf,
        )
        while True:
            inner.set_cuts(self.master.cuts)
            if self.work - began > wait:
                self._bound_on_the_way(inner, (self.work - began) // 3)
                wait = 2 * (self.work - began)
            self.master.anchor(inner.prices.duals, _BOX_SLACK, inner.box)
            answer = self._solve_master()
            if not len(entering := inner.advance(answer.prices, effort.enough, effort.is_tight)):
                is_short = inner.value < effort.enough
                if is_short and answer.slack > _NEGLIGIBLE:
                    inner.box *= 2
                    continue
                # A sieve leaves the memories alone: every later pass would pay for their growth.
                if is_short and forced is None and self._bar_cycles(answer):
                    continue
                if is_short and cluster_rounds and self._add_clusters(answer):
                    cluster_rounds -= 1
                    continue
                if is_short and rounds and self._add_cuts(answer, inner.prices):
                    rounds -= 1
                    continue
                if not len(entering := inner.confirm()):
                    self.known += [inner.prices] * (forced is None)
                    return answer._replace(prices=inner.prices)
            self.master.trim(answer)
            self.add(entering)

    def _bound_on_the_way(self, inner: InnerPrices, most_work: int) -> None:
        """Price exactly at the inner duals, which retreat until they are a bound."""
        most_work = min(most_work, _MOST_ON_THE_WAY // len(self._oracle.rows) ** 2)
        with suppress(PricingTooLong), self._oracle.limited(most_work):
            for _ in range(_RETREATS):
                prices, entering = inner.prices, inner.confirm()
                self._note_lagrangian(prices, entering)
                self.add(entering)
                if not len(entering):
                    break

    def _note_lagrangian(self, prices: Prices, entering: Columns) -> None:
        """Charging each column the least reduced cost makes any prices a bound."""
        if self.on_bound and (self._oracle.prices_best or not len(entering)):
            least = float(reduced_costs(entering, prices).min(initial=0))
            lowered = replace(prices, count_dual=prices.count_dual + least)
            self.on_bound(Bound(lowered, self._oracle.rows))

    def _add_clusters(self, answer: Answer) -> bool:
        if answer.shortfall > _NEGLIGIBLE:
            return False
        used = answer.amounts > 1e-4
        found = self._oracle.cluster_cuts(self.master.columns.take(used), answer.amounts[used])
        if len(found):
            self._set_cuts(self.master.cuts.joined(found))
        return len(found) > 0

    def _add_cuts(self, answer: Answer, inner: Prices) -> bool:
        """Trade the cuts that do not bind for those that the answer violates."""
        used, rows = answer.amounts > 1e-4, self._oracle.rows
        most = min(max(3 * len(rows) // 5, 10), _CUTS_PER_ROUND)
        once = rows.exclusive & rows._items
        found = separate(self.master.columns.take(used), answer.amounts[used], once, most)
        if len(found):
            # A cut that comes back keeps its old memory, or routes would dodge it as before.
            ever = self._ever_cut = self._ever_cut.joined(found)
            found = replace(found, memories={each: ever.memories[each] for each in found.memories})
            kept = _strongest(blend(inner, answer.prices, 0.5), _MOST_CUTS - len(found))
            self._set_cuts(kept.joined(found))
        return len(found) > 0

    def _set_cuts(self, cuts: Cuts, forced: Columns | None = None) -> None:
        if len(cuts) or len(self.master.cuts) or forced is not self.master.forced:
            self.master.set_cuts(cuts, forced)
            self._master_work += 5 * self._work_of_an_lp()

    def _solve_master(self) -> Answer:
        self._deadline.spend(self._work_of_an_lp())
        self._master_work += self._work_of_an_lp()
        return self.master.solve()

    def _work_of_an_lp(self) -> int:
        """Fitted to HiGHS and the Python around it."""
        return 300_000 + 80 * (len(self._oracle.rows) + len(self.master.cuts)) ** 2

    def _converge(self, steering: Steering, tighten: bool) -> Answer:
        """Iterate until `steering` ends it: for a bound, only once exact pricing finds nothing."""
        self._centre, began = None, self.work
        steering.start(self.master)
        while True:
            answer = self._solve_master()
            entering = self._price_quickly(answer.prices)
            if is_exact := not len(entering):
                if tighten and self._bar_cycles(answer):
                    continue
                entering = self._price(answer.prices)
                if len(entering) and self.work - began > _LONG_LP:
                    self._note_lagrangian(answer.prices, entering)
            if self._observe:
                self._observe(answer, self.master.columns, entering, is_exact)
            if not steering.goes_on(self.master, answer, entering):
                return answer
            self.master.trim(answer)
            self.add(entering)

    def _price(self, prices: Prices) -> Columns:
        entering = improving(self._oracle.price(prices), prices)
        if self._pace == "textbook":
            return entering.take(np.argsort(reduced_costs(entering, prices), kind="stable")[:1])
        return entering

    def _price_quickly(self, prices: Prices) -> Columns:
        if self._pace == "textbook":
            return Columns.of([])
        if self._pace == "smoothing" and self._centre is not None:
            self._centre = blend(self._centre, prices, _SMOOTHING)
            if len(entering := improving(self._oracle.price_quickly(self._centre), prices)):
                return entering
        self._centre = prices
        return improving(self._oracle.price_quickly(prices), prices)

    def _bar_cycles(self, answer: Answer) -> bool:
        used = self.master.columns.take(answer.amounts > 1e-4)
        self._oracle.tighten(used)
        if self._oracle.admits(used).all():
            return False
        self.master.keep(self._oracle.admits(self.master.columns))
        return True


def _strongest(prices: Prices, most: int) -> Cuts:
    """The cuts that have a price; at most this many."""
    rank = np.argsort(np.argsort(prices._cut_duals, kind="stable"))
    return prices._cuts.take((prices._cut_duals < -prices.tolerance) & (rank < most))


def _can_be_cut(optimum: LinearOptimum, goal: Goal, earlier: Bound | None) -> bool:
    if not np.any(np.abs(optimum.amounts - 0.5) < 0.499):
        return False
    least = optimum.bound.least(goal)
    return earlier is None or least - earlier.least(goal) > _LEAST_GAIN * abs(least)
