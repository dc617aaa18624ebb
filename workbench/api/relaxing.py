"""The LP relaxation of a problem, with the story of its column generation."""

import math
import threading
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from workbench.api.launch import (
    USUAL_WEIGHTS,
    Limits,
    goal_of,
    options_of,
    problem_of,
    start,
    weights_of,
    why_infeasible,
)
from workbench.api.optimizing import value_unit
from workbench.core.columns import Columns
from workbench.core.decomposition import Decomposition, reduced_costs
from workbench.core.oracle import Oracle
from workbench.inputs.settings import (
    CompletionBound,
    Labeling,
    Stabilisation,
)
from workbench.problems.base import Problem
from workbench.results.relaxation import Iteration, Relaxation, Route

if TYPE_CHECKING:
    from workbench.colgen.generation import LinearOptimum
    from workbench.colgen.master import Answer


def relax(
    problem: Problem | Decomposition,
    weights: Sequence[float] = USUAL_WEIGHTS,
    at_most: Limits = (None, None),
    time_limit: float | None = None,
    *,
    at_least: Limits = (None, None),
    memory_limit: float | None = None,
    stop: threading.Event | None = None,
    textbook: bool = False,
    solver: str | None = None,
    ng_size: int | None = None,
    labeling: Labeling | None = None,
    stabilisation: Stabilisation | None = None,
    completion: CompletionBound | None = None,
    **options: object,
) -> Relaxation:
    """Solve the LP over ng-routes by column generation. The memories stay at `ng_size`.

    Parameters
    ----------
    problem
        From `load`, or one that you built, or your own `Decomposition`.
    weights
        Of the two objectives; by default the first alone, or a related problem's usual ones. A
        maximised objective is subtracted, so (0, 1) maximises an orienteering's profit.
    at_most, at_least
        Limits on the minimised objectives, and on the maximised ones. None sets no limit.
    time_limit, memory_limit
        In seconds, and in GiB for the whole process (by default half the machine's).
    stop
        Set this event from another thread to end the run.
    textbook
        Price exactly in every round, without stabilisation, and add only the best route: slow,
        and easy to follow.
    solver
        Holds the LPs: "highs" (default), "gurobi" or "pyomo:<solver>".
    ng_size
        How many neighbours each customer remembers in pricing (default 8). More give a better
        bound and slower pricing.
    labeling
        Whether labels go "one-way" or "two-way". By default, "auto", two-way once pricing is heavy.
    stabilisation
        Of the duals: "auto" (default), "smoothing", "slacks" or "none".
    completion
        The completion bound for covering tours: "g" (default), or the weaker "f".
    **options
        A related problem's own: `help` on its class lists them.

    Returns
    -------
    Relaxation
        The LP's value, duals and routes, and each round that led there.

    Raises
    ------
    InputError
        For a wrong argument, or an option that the problem or the method does not have.

    Examples
    --------
    >>> import workbench as wb
    >>> round(wb.relax(wb.load("R101.25")).value, 1)
    617.1
    """
    given, interface = dict(locals()), problem_of(problem)
    objectives, weights = interface.objectives, weights_of(interface, weights)
    goal, own = goal_of(interface, weights, at_most, at_least), options_of(interface, given)
    unit = float(value_unit(weights, goal.weights, objectives))
    iterations: list[Iteration] = []
    bounds: list[float] = []
    optima: list[LinearOptimum] = []

    def routes_of(columns: Columns) -> list[Route]:
        return [interface._label(column.route or ()) for column in columns]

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

    run = start(interface, own, time_limit, memory_limit, stop)
    if interface._infeasibility():
        return Relaxation(math.inf * unit, reason=why_infeasible(interface))
    method = interface._relax_by_textbook if textbook else interface._relax
    run.deadline.supervise(
        lambda: optima.append(method(run, goal, own, lambda oracle: partial(observe, oracle)))
    )
    if not optima:
        return Relaxation(math.nan, reason=run.deadline.reason, iterations=iterations[:])
    (feasible, bound, columns, amounts), generated = optima[0][:4], optima[0].generated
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
        columns=columns if generated is None else generated,
        _caps=goal.caps,
        _unit=abs(unit),
    )
