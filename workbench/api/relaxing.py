"""The LP relaxation of a problem, with the story of its column generation."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from workbench.api.launch import (
    USUAL_WEIGHTS,
    goal_of,
    objectives_of,
    start_record,
    start_run,
    weights_of,
    why_infeasible,
)
from workbench.api.optimizing import Limits, value_unit
from workbench.core.arrays import Floats, Point
from workbench.core.columns import Columns
from workbench.core.decomposition import LARGEST_COST, Decomposition, Prices, reduced_costs
from workbench.core.errors import InputError
from workbench.core.oracle import Oracle
from workbench.inputs.settings import Settings
from workbench.problems.base import Problem
from workbench.related.base import Relative, Watch

if TYPE_CHECKING:
    import pandas as pd

    from workbench.colgen.bound import Goal
    from workbench.colgen.generation import LinearOptimum
    from workbench.colgen.master import Answer
    from workbench.colgen.record import Record

Route = list[Hashable]


class Iteration(NamedTuple):
    """One round of column generation: an answer of the master, and what pricing made of it."""

    value: float  # of the restricted master
    bound: float  # the best Lagrangian bound so far; NaN until pricing has been exact
    duals: Floats
    routes: list[Route]  # in use
    amounts: Floats
    entering: list[Route]  # by increasing reduced cost
    reduced_costs: Floats  # of the entering routes
    columns: int  # in the master


@dataclass(frozen=True, repr=False)
class Relaxation:
    """The result of `relax`. Values and duals are in the units of the weighted objective.

    Attributes
    ----------
    value
        The LP's optimum: infinite if it is infeasible, NaN if the run was stopped.
    duals, count_dual, limit_duals
        Of each row (customer k is row k - 1), of the fleet limit, and of the two objective limits.
    routes, amounts
        The LP's solution. An ng-route may visit a customer twice.
    iterations
        Each round; `history` is their summary as a table.
    prices
        The final duals on the integer costs, as `problem.decomposition()` takes them.
    columns
        Every elementary column generated, for `master_model`.
    """

    value: float
    optimal: bool = False
    reason: str = ""
    duals: Floats = field(default_factory=lambda: np.zeros(0))
    count_dual: float = 0.0
    limit_duals: tuple[float, float] = (0.0, 0.0)
    routes: list[Route] = field(default_factory=list)
    amounts: Floats = field(default_factory=lambda: np.zeros(0))
    iterations: list[Iteration] = field(default_factory=list)
    prices: Prices | None = None
    columns: Columns = field(default_factory=lambda: Columns.of([]))
    _caps: Point = (LARGEST_COST, LARGEST_COST)
    _unit: float = 1.0  # the size of one integer step of the weighted objective

    @property
    def history(self) -> "pd.DataFrame":
        import pandas as pd

        rows = [
            (
                each.value,
                each.bound,
                each.columns,
                len(each.entering),
                each.reduced_costs.min(initial=0),
            )
            for each in self.iterations
        ]
        names = ["value", "bound", "columns", "entering", "reduced_cost"]
        return pd.DataFrame(rows, columns=names).rename_axis("iteration")

    def __repr__(self) -> str:
        outcome = self.reason or f"value {self.value:.6g}"
        return f"<Relaxation: {outcome}, {len(self.iterations)} iterations>"


def relax(
    problem: Problem | Decomposition,
    weights: Sequence[float] = USUAL_WEIGHTS,
    at_most: Limits = (None, None),
    time_limit: float | None = None,
    *,
    at_least: Limits = (None, None),
    textbook: bool = False,
    **options: Any,
) -> Relaxation:
    """Solve the LP over ng-routes by column generation. The arguments are those of `optimize`.

    The memories stay at `ng_size`. With `textbook`, every round prices exactly, without
    stabilisation, and adds only the best route: slow, and easy to follow.
    """
    objectives, weights = objectives_of(problem), weights_of(problem, weights)
    goal = goal_of(problem, weights, at_most, at_least)
    unit, label = (
        float(value_unit(weights, goal.weights, objectives)),
        getattr(problem, "_label", list),
    )
    iterations: list[Iteration] = []
    bounds: list[float] = []
    optima: list[tuple[LinearOptimum, Columns]] = []

    def routes_of(columns: Columns) -> list[Route]:
        return [label(column.route or ()) for column in columns]

    def observe(
        oracle: Oracle, answer: "Answer", columns: Columns, entering: Columns, is_exact: bool
    ) -> None:
        reduced, used = reduced_costs(entering, answer.prices), answer.amounts > 1e-7
        order = np.argsort(reduced, kind="stable")
        if is_exact and (oracle.prices_best or not len(entering)):
            bounds.append(answer.value + oracle.rows.most_columns * reduced.min(initial=0))
        iterations.append(
            Iteration(
                value=answer.value * unit,
                bound=max(bounds, default=math.nan) * unit,
                duals=answer.prices.duals * abs(unit),
                routes=routes_of(columns.take(used)),
                amounts=answer.amounts[used],
                entering=routes_of(entering.take(order)),
                reduced_costs=reduced[order] * abs(unit),
                columns=len(columns),
            )
        )

    if isinstance(problem, Relative) and problem._obstacle():
        return Relaxation(math.inf * unit, reason=why_infeasible(problem))
    run, method = _prepared(
        problem, goal, options, time_limit, textbook, lambda oracle: partial(observe, oracle)
    )
    run.deadline.supervise(lambda: optima.append(method()))
    if not optima:
        return Relaxation(math.nan, reason=run.deadline.reason, iterations=iterations[:])
    optimum, generated = optima[0]
    feasible, bound, columns, amounts = optimum[:4]
    if not feasible:
        return Relaxation(math.inf * unit, reason="the LP is infeasible", iterations=iterations)
    first, second = (
        (aimed - priced) * unit / float(objective.step)
        for aimed, priced, objective in zip(goal.weights, bound.weights, objectives, strict=True)
    )
    return Relaxation(
        value=(bound.value - bound.offset(goal)) * unit,
        optimal=True,
        duals=bound.prices.duals * abs(unit),
        count_dual=bound.prices.count_dual * abs(unit),
        limit_duals=(first, second),
        routes=routes_of(columns),
        amounts=amounts,
        iterations=iterations,
        prices=bound.prices,
        columns=generated,
        _caps=goal.caps,
        _unit=abs(unit),
    )


def _prepared(
    problem: Problem | Decomposition,
    goal: "Goal",
    options: dict[str, Any],
    time_limit: float | None,
    textbook: bool,
    watch: Watch,
) -> tuple["Record", Callable[[], tuple["LinearOptimum", Columns]]]:
    """A record whose clock has started, and what gives the optimum and the columns to show."""
    from workbench.colgen.generation import Generator

    if isinstance(problem, Relative):
        if textbook:
            raise InputError(f"textbook does not apply to {type(problem).__name__}")
        own = problem._options.of(options)
        record = start_record(problem, own, time_limit)
        return record, lambda: (found := problem._relax(record, goal, own, watch), found.columns)
    run = start_run(problem, Settings.of(options), time_limit)

    def method() -> tuple["LinearOptimum", Columns]:
        pace = "textbook" if textbook else run.settings.stabilisation
        run.focus(goal)
        observe = watch(run.oracle)
        run.generator = Generator(run.oracle, run.settings.solver, run.deadline, pace, observe)
        return run.relax(goal), run.generator.generated()

    return run, method
