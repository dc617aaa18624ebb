"""Other solvers, to be run beside ours.

The setting `{"task": "optimize", "rival": NAME, ...}` calls `rival(problem, time_limit=..., ...)`.
A rival times itself, and returns a `Solution`, which is checked as ours are.
"""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from workbench.api.launch import USUAL_WEIGHTS, weights_of
from workbench.experiments.peer import vrpsolvereasy
from workbench.experiments.pyvrp_sweep import pyvrp_sweep
from workbench.problems.base import Problem
from workbench.related.table import CLASS_NAMES, part_of
from workbench.results.front import Front
from workbench.results.solution import Solution

Rival = Callable[..., Front | Solution]


def rivals_of(problem: Problem) -> dict[str, Rival]:
    if problem._kind not in CLASS_NAMES:
        others: dict[str, Rival] = {"pyvrp": pyvrp_sweep, "vrpsolvereasy": vrpsolvereasy}
        return others if problem._kind == "routing" else {}
    own: dict[str, Rival] = getattr(part_of("experiments.related", problem._kind), "RIVALS", {})
    return {"compact": compact} | own


def compact(problem: Problem, time_limit: float | None = None, solver: str = "highs") -> Solution:
    """The problem's Pyomo model with a zero gap, solved serially. Building it is not timed."""
    import highspy
    import pyomo.environ as pyo
    from pyomo.contrib.solver.common.factory import SolverFactory
    from pyomo.contrib.solver.common.results import TerminationCondition as Ending

    from workbench.models import compact_model, routes_of

    model, start = compact_model(problem), time.perf_counter()
    # HiGHS refuses a number of threads other than that of the last solve on this thread.
    highspy.Highs.resetGlobalScheduler(True)
    results = SolverFactory({"gurobi": "gurobi_direct"}.get(solver, solver)).solve(
        model, time_limit=time_limit, rel_gap=0, load_solutions=False,
        raise_exception_on_nonoptimal_result=False, threads=1,
    )  # fmt: skip
    ending, bound = results.termination_condition, results.objective_bound
    reasons = {
        Ending.convergenceCriteriaSatisfied: "",
        Ending.maxTimeLimit: "the time limit was reached",
        Ending.provenInfeasible: "infeasible: the model has no solution",
    }
    result = Solution(
        None,
        [],
        bound=bound if bound is not None and math.isfinite(bound) else None,
        reason=reasons.get(ending, f"the solver failed: {ending.name}"),
        seconds=time.perf_counter() - start,
        problem=problem,
    )
    if results.incumbent_objective is None or not math.isfinite(results.incumbent_objective):
        return result
    results.solution_loader.load_vars()
    first, second = (
        each.value(round(pyo.value(model.cost[k]) / each.step))
        for k, each in enumerate(problem.objectives, 1)
    )
    weights = weights_of(problem, USUAL_WEIGHTS)
    value, optimal = weights[0] * first + weights[1] * second, not result.reason
    return replace(
        result, costs=(first, second), routes=routes_of(model), optimal=optimal, value=value,
        bound=value if optimal else result.bound,
    )  # fmt: skip
