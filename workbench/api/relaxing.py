"""The LP relaxation of a problem, with the story of its column generation."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from workbench.api.launch import goal_of, objectives_of, start_run
from workbench.api.optimizing import Limits, value_unit
from workbench.core.arrays import Floats, Point
from workbench.core.columns import Columns
from workbench.core.decomposition import LARGEST_COST, Decomposition, Prices, reduced_costs
from workbench.core.settings import Settings
from workbench.problems.base import Problem

if TYPE_CHECKING:
    import pandas as pd

    from workbench.colgen.master import Answer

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
    weights: Sequence[float] = (1, 0),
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
    from workbench.colgen.generation import Generator, LinearOptimum

    objectives = objectives_of(problem)
    goal = goal_of(problem, weights, at_most, at_least)
    run = start_run(problem, Settings.of(options), time_limit)
    unit, label = (
        float(value_unit(weights, goal.weights, objectives)),
        getattr(problem, "_label", list),
    )
    iterations: list[Iteration] = []
    bounds: list[float] = []
    optima: list[LinearOptimum] = []

    def routes_of(columns: Columns) -> list[Route]:
        return [label(column.route or ()) for column in columns]

    def observe(answer: "Answer", columns: Columns, entering: Columns, is_exact: bool) -> None:
        reduced, used = reduced_costs(entering, answer.prices), answer.amounts > 1e-7
        order = np.argsort(reduced, kind="stable")
        if is_exact and (run.oracle.prices_best or not len(entering)):
            bounds.append(answer.value + run.oracle.rows.most_columns * reduced.min(initial=0))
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

    def work() -> None:
        pace = "textbook" if textbook else run.settings.stabilisation
        run.focus(goal)
        run.generator = Generator(run.oracle, run.settings.solver, run.deadline, pace, observe)
        optima.append(run.relax(goal))

    run.deadline.supervise(work)
    if not optima:
        return Relaxation(math.nan, reason=run.deadline.reason, iterations=iterations[:])
    feasible, bound, columns, amounts = optima[0][:4]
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
        columns=run.generator.generated(),
        _caps=goal.caps,
        _unit=abs(unit),
    )
