"""The column generation loop."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from workbench.colgen.bound import Bound, Goal
from workbench.colgen.master import Answer, Master
from workbench.core.arrays import Floats
from workbench.core.columns import Columns
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Prices, reduced_costs
from workbench.core.errors import SolverError
from workbench.core.oracle import Oracle

_SMOOTHING = 0.7  # the share of the previous prices in the next ones tried
_NEGLIGIBLE = 1e-7
_PENALTIES = (3.0, 1e2, 1e4, 1e6, 1e8)

Observer = Callable[[Answer, Columns, Columns, bool], None]


class LinearOptimum(NamedTuple):
    """The LP over all columns. If it is infeasible, `bound` proves that."""

    feasible: bool
    bound: Bound
    columns: Columns  # those in use
    amounts: Floats

    @property
    def point(self) -> tuple[float, float]:
        first, second = (self.amounts @ self.columns.costs).tolist()
        return first, second


class Generator:
    """Solves one LP after another on the same master, so each starts from the last one's columns.

    `stabilisation` is "smoothing" (price at a moving average of the duals), "slacks" (see
    `Master`), "none", or "textbook" (none, with exact pricing and one column a round). `observe`
    sees each answer, the columns it is over, those that enter, and whether pricing was exact.
    """

    def __init__(
        self,
        oracle: Oracle,
        solver: str,
        deadline: Deadline,
        stabilisation: str = "smoothing",
        observe: Observer | None = None,
    ) -> None:
        self._oracle, self._deadline = oracle, deadline
        self._stabilisation, self._observe = stabilisation, observe
        first = oracle.first_columns()
        if not len(first):  # the master takes its scale from some real columns
            first = oracle.price(Prices((0.0, 0.0), np.ones(len(oracle.rows))))
        self.master = Master(oracle.rows, first, solver, deadline, stabilisation == "slacks")
        self._generated = [first]
        self._centre: Prices | None = None

    def generated(self) -> Columns:
        """Every elementary column that has been in the master."""
        joined = Columns.join(self._generated)
        self._generated = [joined.take(joined.elementary()).distinct()]
        return self._generated[0]

    def add(self, columns: Columns) -> None:
        self.master.add(columns)
        self._generated.append(columns)

    def solve(self, goal: Goal, tighten: bool = False, interior: bool = False) -> LinearOptimum:
        """The goal's LP. With `tighten`, columns that repeat a row are barred as they come in use."""
        for penalty in _PENALTIES:
            self.master.aim(goal, penalty)
            answer = self._converge(tighten, interior)
            if answer.shortfall <= _NEGLIGIBLE:
                return self._optimum(answer, feasible=True)
            # Either the penalty is too small or nothing is feasible: minimise the shortfall alone.
            feasibility = Goal((0, 0), goal.caps)
            self.master.aim(feasibility)
            proof = self._optimum(self._converge(tighten, False), feasible=False)
            if proof.bound.least(feasibility) > 0:
                return proof
        raise SolverError("the LP is too close to infeasible to decide")

    def _optimum(self, answer: Answer, feasible: bool) -> LinearOptimum:
        used = answer.amounts > _NEGLIGIBLE
        bound = Bound(answer.prices, self._oracle.rows)
        return LinearOptimum(feasible, bound, self.master.columns.take(used), answer.amounts[used])

    def _converge(self, tighten: bool, interior: bool) -> Answer:
        """Iterate until exact pricing finds nothing for the answer that is returned."""
        anchored, centred, best = self._stabilisation == "slacks", False, np.inf
        self._centre = None
        self.master.anchor(None)
        while True:
            self._deadline.check()
            answer = self.master.solve(centred)
            entering = self._price_quickly(answer.prices)
            if is_exact := not len(entering):
                if tighten and self._bar_cycles(answer):
                    best = np.inf
                    continue
                if interior and not centred and not anchored:
                    centred = True
                    continue
                entering = self._price(answer.prices)
            if self._observe:
                self._observe(answer, self.master.columns, entering, is_exact)
            if not len(entering) and not anchored:
                return answer
            anchored = anchored and len(entering) > 0
            self.master.anchor(answer.prices.duals if anchored else None)
            # Dropping columns only after real progress rules out going round in circles.
            if answer.value < best - answer.prices.tolerance and not centred:
                best = answer.value
                self.master.trim(answer)
            self.add(entering)

    def _price(self, prices: Prices) -> Columns:
        entering = _improving(self._oracle.price(prices), prices)
        if self._stabilisation == "textbook":
            return entering.take(np.argsort(reduced_costs(entering, prices), kind="stable")[:1])
        return entering

    def _price_quickly(self, prices: Prices) -> Columns:
        if self._stabilisation == "textbook":
            return Columns.of([])
        if self._stabilisation == "smoothing" and self._centre is not None:
            self._centre = _blend(self._centre, prices)
            if len(entering := _improving(self._oracle.price_quickly(self._centre), prices)):
                return entering
        self._centre = prices
        return _improving(self._oracle.price_quickly(prices), prices)

    def _bar_cycles(self, answer: Answer) -> bool:
        if not self._oracle.tighten(self.master.columns.take(answer.amounts > 1e-4)):
            return False
        self.master.keep(self._oracle.admits(self.master.columns))
        return True


def _improving(columns: Columns, prices: Prices) -> Columns:
    # Three quarters: the pricer's own sums may round differently, and the master's are within half.
    return columns.take(reduced_costs(columns, prices) < -0.75 * prices.tolerance)


def _blend(old: Prices, new: Prices) -> Prices:
    def mix(before: Any, after: Any) -> Any:
        return _SMOOTHING * before + (1 - _SMOOTHING) * after

    weights = mix(old.weights[0], new.weights[0]), mix(old.weights[1], new.weights[1])
    return Prices(
        weights, mix(old.duals, new.duals), mix(old.count_dual, new.count_dual), new.tolerance
    )
