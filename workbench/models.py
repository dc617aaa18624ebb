"""Pyomo models to read, change and solve yourself."""

import math
from collections.abc import Hashable, Iterable, Sequence
from numbers import Real
from typing import cast

import pyomo.environ as pyo

from workbench.api.launch import USUAL_WEIGHTS, Limits, goal_of, problem_of, start_run, weights_of
from workbench.api.modelling import columns_from, oracle_of
from workbench.colgen import formulation as forms
from workbench.colgen.bound import Bound, Goal
from workbench.core.arrays import Point
from workbench.core.columns import Column, Columns
from workbench.core.decomposition import LARGEST_COST, Decomposition, Gap
from workbench.core.errors import InputError, SolverError
from workbench.core.objective import Objectives
from workbench.network.arc_model import routes_along
from workbench.problems.base import Problem, Routes
from workbench.problems.decomposed import Decomposed
from workbench.results.front import Front
from workbench.results.relaxation import Relaxation

__all__ = ["compact_model", "lp_bound", "master_model", "pool_within", "routes_of"]

_FRACTIONAL = 1e-4


def master_model(
    problem: Problem | Decomposition,
    columns: Iterable[Column] | Front | Routes,
    weights: Sequence[float] | None = (1, 0),
    at_most: Limits = (None, None),
    *,
    at_least: Limits = (None, None),
    relaxed: bool = False,
) -> pyo.ConcreteModel:
    """The set-partitioning model over a pool of columns, in the user's units.

    Parameters
    ----------
    problem
        A routing problem or a decomposition.
    columns
        `relax(...).columns`, `pool_within(...)`, a list of `Column`, a front, or plain routes.
    weights, at_most, at_least
        As in `optimize`. They become `model.weight[k]` and `model.epsilon[k]` for k = 1, 2, which
        can be changed between solves. `weights=None` keeps the two objectives apart.
    relaxed
        Make it the LP. A solver then fills in `model.dual`.

    Returns
    -------
    pyomo.environ.ConcreteModel
        It has a variable `x[r]` and a `route[r]` for each column, the rows `cover`, and the
        expressions `cost[k]`. With a fleet, `vehicle[r]` names the column's kind.

    Raises
    ------
    InputError
        If a route is infeasible, or a weight or a limit is wrong.
    """
    own = problem_of(problem)
    objectives, caps = own.objectives, _caps(own, weights, at_most, at_least)
    oracle = oracle_of(own, caps)
    pool = columns_from(cast(Decomposed, own), oracle, columns)  # or it would have no oracle
    routes = [own._label(column.route or ()) for column in pool]
    sums = (1,) if oracle.is_bottleneck else (1, 2)
    model = forms.set_partitioning(oracle.rows, pool, routes, objectives, relaxed, sums)
    if vehicles := own._vehicles_of([column.route or () for column in pool]):
        model.vehicle = pyo.Param(
            model.COLUMNS, initialize=dict(enumerate(vehicles)), domain=pyo.Any
        )
    return _aimed(model, objectives, weights, caps)


def compact_model(
    problem: Problem,
    formulation: str = "two-index",
    weights: Sequence[float] | None = USUAL_WEIGHTS,
    at_most: Limits = (None, None),
    *,
    at_least: Limits = (None, None),
) -> pyo.ConcreteModel:
    """The whole problem as one MIP.

    Parameters
    ----------
    problem
        A built-in problem.
    formulation
        "two-index" or "commodity-flow". A related problem has one formulation.
    weights, at_most, at_least
        As for `master_model`.

    Returns
    -------
    pyomo.environ.ConcreteModel
        It has the expressions `cost[k]` for k = 1, 2, in the user's units. `routes_of` reads its
        plan.

    Raises
    ------
    InputError
        If the problem has no such model, or a weight or a limit is wrong.

    Examples
    --------
    >>> import workbench as wb
    >>> lp_bound(compact_model(wb.Routing([[0, 2], [3, 0]])))
    5.0
    """
    own = problem_of(problem)
    weights = None if weights is None else weights_of(own, weights)
    caps = _caps(own, weights, at_most, at_least)
    return _aimed(own._compact_model(formulation, caps), own.objectives, weights, caps)


def pool_within(
    problem: Problem | Decomposition,
    relaxation: Relaxation,
    gap: float,
    time_limit: float | None = None,
) -> Columns:
    """The columns whose reduced cost is at most a gap.

    Parameters
    ----------
    problem
        A routing problem or a decomposition.
    relaxation
        What `relax` returned for it. Its duals give the reduced costs.
    gap
        In the units of `relaxation.value`.
    time_limit
        In seconds.

    Returns
    -------
    Columns
        Enough for every plan whose value is within `gap` of `relaxation.value`.

    Raises
    ------
    InputError
        If the relaxation is unsolved or another problem's, or the pool is not finished in time.
    """
    if not isinstance(relaxation, Relaxation) or relaxation.prices is None:
        raise InputError(f"pool_within needs a solved relaxation, not {relaxation!r}")
    if not (isinstance(gap, Real) and 0 <= float(gap) < math.inf):
        raise InputError(f"gap must be a finite number, 0 or more, not {gap!r}")
    run, prices = start_run(problem_of(problem), {}, time_limit), relaxation.prices
    run.focus(Goal((1, 0), relaxation._caps))
    if len(prices.duals) != len(run.oracle.rows):
        raise InputError("the relaxation belongs to another problem")
    bound = Bound(prices, run.oracle.rows)
    within = Gap(prices, gap / relaxation._unit * (1 + 1e-12) + bound.value - bound.floor)
    pools: list[Columns] = []
    run.deadline.supervise(lambda: pools.append(run.oracle.enumerate([within])))
    if not pools:
        raise InputError(f"the pool within {gap:g} was not finished: {run.deadline.reason}")
    return pools[0]


def routes_of(model: pyo.ConcreteModel) -> list[list[Hashable]]:
    """The routes, as `check` takes them, of a solved `master_model` or `compact_model`.

    Raises `InputError` if the `model` holds no solution, or a fractional one.
    """
    if hasattr(model, "_routes_of"):
        _require_plan([x for x in model.component_data_objects(pyo.Var) if x.is_integer()])
        return list(model._routes_of(model))
    if not hasattr(model, "route") and not hasattr(model, "ARCS"):
        raise InputError("routes_of takes a model from master_model or compact_model")
    _require_plan(list(model.x.values()))
    chosen = [index for index, x in model.x.items() if (x.value or 0) > 0.5]
    if hasattr(model, "route"):
        return [list(model.route[r]) for r in chosen]
    return [[model.id[node] for node in route] for route in routes_along(chosen)]


def _require_plan(variables: Sequence[pyo.Var]) -> None:
    amounts = [x.value for x in variables if x.value is not None]
    if variables and not amounts:
        raise InputError("the model holds no solution: solve it first")
    if any(abs(amount - round(amount)) > _FRACTIONAL for amount in amounts):
        raise InputError("the solution is fractional, so it is no plan: read model.x instead")


def lp_bound(model: pyo.ConcreteModel) -> float:
    """The optimum of any linear Pyomo `model` without its integrality. It is left as it is.

    Returns infinity if even the LP is infeasible. Raises `SolverError` if HiGHS ends otherwise.
    """
    relaxed = model.clone()
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(relaxed)
    objective = next(relaxed.component_data_objects(pyo.Objective, active=True))
    # HiGHS gives no status to a model without variables.
    relaxed.add_component("_spare", spare := pyo.Var(bounds=(0, 0)))
    objective.expr += spare
    results = pyo.SolverFactory("highs").solve(relaxed, load_solutions=False)
    ending = results.solver.termination_condition
    if ending == pyo.TerminationCondition.infeasible:
        return math.inf if objective.is_minimizing() else -math.inf
    if ending != pyo.TerminationCondition.optimal:
        raise SolverError(f"HiGHS ended with '{ending}'")
    return float(results.problem.lower_bound)


def _caps(
    problem: Problem, weights: Sequence[float] | None, at_most: Limits, at_least: Limits
) -> Point:
    """The limits in integer costs, once all the arguments have been checked."""
    if weights is None and problem._is_bottleneck:
        raise InputError(
            f"the {problem.objectives[1].name} is a maximum, and no objective of a model: "
            "set it with at_most"
        )
    return goal_of(problem, (1, 0) if weights is None else weights, at_most, at_least).caps


def _aimed(
    model: pyo.ConcreteModel, objectives: Objectives, weights: Sequence[float] | None, caps: Point
) -> pyo.ConcreteModel:
    if weights is None:
        forms.add_both_objectives(model, objectives)
    else:
        forms.add_weighted_sum(model, objectives, [float(weight) for weight in weights])
    limited = [k for k in model.OBJECTIVES if caps[k - 1] < LARGEST_COST]
    forms.add_limits(model, objectives, {k: objectives[k - 1].value(caps[k - 1]) for k in limited})
    return model
