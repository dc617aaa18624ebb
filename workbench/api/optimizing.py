"""One optimum of a problem."""

import threading
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from workbench.api.launch import goal_of, objectives_of, start_run, why_infeasible
from workbench.core.decomposition import LARGEST_COST, Decomposition
from workbench.core.objective import Objectives, as_fraction
from workbench.core.settings import Settings
from workbench.core.solution import Solution
from workbench.core.trace import Trace
from workbench.problems.base import Problem

Limits = tuple[float | None, float | None]


def optimize(
    problem: Problem | Decomposition,
    weights: Sequence[float] = (1, 0),
    at_most: Limits = (None, None),
    time_limit: float | None = None,
    *,
    at_least: Limits = (None, None),
    memory_limit: float | None = None,
    stop: threading.Event | None = None,
    **options: Any,
) -> Solution:
    """Find the plan with the best weighted sum of the two objectives, and prove it.

    A maximised objective is subtracted, so `weights=(0, 1)` maximises an orienteering's profit.
    `at_most` limits minimised objectives and `at_least` maximised ones. The other arguments are
    those of `solve`. If there is no plan, `costs` is None and `reason` says why.
    """
    from workbench.methods.optimum import optimum

    objectives = objectives_of(problem)
    goal = goal_of(problem, weights, at_most, at_least)
    run = start_run(problem, Settings.of(options), time_limit, memory_limit, stop)
    if not run.is_settled(goal):
        run.deadline.supervise(lambda: optimum(run, goal))

    settled, least = run.is_settled(goal), run.searched_up_to(goal) + 1
    best = run.best(goal)
    unit = value_unit(weights, goal.weights, objectives)
    facts: dict[str, Any] = {
        "seconds": run.deadline.elapsed,
        "problem": problem,
        "_trace": Trace(run.trace),
    }
    if best is None and settled:
        if run.ledger.complete or min(goal.caps) == LARGEST_COST:
            return Solution(None, [], reason=why_infeasible(problem), **facts)
        why = isinstance(problem, Problem) and problem._obstacle(goal.caps)
        return Solution(
            None, [], reason=f"infeasible: {why or 'no plan is within the limits'}", **facts
        )
    if best is None:
        return Solution(None, [], bound=_number(least * unit), reason=run.deadline.reason, **facts)
    value = int(goal.value(best.costs))
    return Solution(
        (objectives[0].value(best.costs[0]), objectives[1].value(best.costs[1])),
        [getattr(problem, "_label", list)(route) for route in best.routes],
        optimal=settled,
        value=_number(value * unit),
        bound=_number((value if settled else min(least, value)) * unit),
        reason="" if settled else run.deadline.reason,
        **facts,
    )


def value_unit(
    weights: Sequence[float], integers: Sequence[float], objectives: Objectives
) -> Fraction:
    """The user's value of 1 in the goal: negative if only maximised objectives have weight."""
    unit = sum(
        as_fraction(w) * o.unit for w, o in zip(weights, objectives, strict=True)
    ) / Fraction(sum(integers))
    return -unit if all(o.maximise for w, o in zip(weights, objectives, strict=True) if w) else unit


def _number(value: Fraction) -> float:
    return int(value) if value.denominator == 1 else float(value)
