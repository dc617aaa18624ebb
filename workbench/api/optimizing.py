"""One optimum of a problem."""

import threading
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from workbench.api.launch import (
    USUAL_WEIGHTS,
    goal_of,
    is_heuristic,
    objectives_of,
    start_record,
    start_run,
    weights_of,
    why_infeasible,
    why_unproved,
)
from workbench.core.decomposition import LARGEST_COST, Decomposition
from workbench.core.objective import Objectives, as_fraction
from workbench.core.trace import Trace
from workbench.inputs.settings import Settings
from workbench.problems.base import Problem
from workbench.related.base import Relative
from workbench.results.solution import Solution

if TYPE_CHECKING:
    from workbench.colgen.bound import Goal
    from workbench.colgen.record import Record

Limits = tuple[float | None, float | None]


def optimize(
    problem: Problem | Decomposition,
    weights: Sequence[float] = USUAL_WEIGHTS,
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
    those of `solve`. If there is no plan, `costs` is None and `reason` says why. A related problem
    has its own options, and may have other default weights.
    """
    objectives, weights = objectives_of(problem), weights_of(problem, weights)
    goal = goal_of(problem, weights, at_most, at_least)
    run, method = _prepared(problem, goal, options, time_limit, memory_limit, stop)
    settled = run.is_settled(goal)  # from the data alone
    if not settled:
        run.deadline.supervise(method)
        settled = run.is_settled(goal) and not is_heuristic(problem)

    least = None if is_heuristic(problem) else run.searched_up_to(goal) + 1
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
    facts["reason"] = "" if settled else why_unproved(problem, run, best is not None)
    if best is None:
        return Solution(None, [], bound=None if least is None else _number(least * unit), **facts)
    value = int(goal.value(best.costs))
    if least is not None:
        facts["bound"] = _number((value if settled else min(least, value)) * unit)
    return Solution(
        (objectives[0].value(best.costs[0]), objectives[1].value(best.costs[1])),
        [getattr(problem, "_label", list)(route) for route in best.routes],
        optimal=settled,
        value=_number(value * unit),
        _coded=best.routes,
        **facts,
    )


def _prepared(
    problem: Problem | Decomposition, goal: "Goal", options: dict[str, Any], *limits: Any
) -> tuple["Record", Callable[[], object]]:
    """A record whose clock has started, and the method that fills it."""
    if isinstance(problem, Relative):
        own = problem._options.of(options)
        record = start_record(problem, own, *limits)
        return record, lambda: problem._optimize(record, goal, own)
    from workbench.methods.optimum import optimum

    run = start_run(problem, Settings.of(options), *limits)
    return run, lambda: optimum(run, goal)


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
