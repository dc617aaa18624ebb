"""One optimum of a problem."""

import math
import threading
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from workbench.api.launch import (
    USUAL_WEIGHTS,
    Limits,
    goal_of,
    is_heuristic,
    options_of,
    problem_of,
    start,
    tolerance_of,
    weights_of,
    why_infeasible,
    why_unproved,
    within_tolerance,
)
from workbench.api.sharing import workforce
from workbench.colgen.record import Record
from workbench.core.decomposition import LARGEST_COST, Decomposition
from workbench.core.errors import InputError
from workbench.core.objective import Objectives, as_fraction
from workbench.core.trace import Trace
from workbench.inputs.settings import (
    CompletionBound,
    IntegerMaster,
    Labeling,
    Stabilisation,
    When,
)
from workbench.problems.base import Problem
from workbench.results.solution import Solution

if TYPE_CHECKING:
    from distributed import Client


def optimize(
    problem: Problem | Decomposition,
    weights: Sequence[float] = USUAL_WEIGHTS,
    at_most: Limits = (None, None),
    time_limit: float | None = None,
    *,
    at_least: Limits = (None, None),
    tolerance: float | None = None,
    memory_limit: float | None = None,
    stop: threading.Event | None = None,
    client: "Client | str | None" = None,
    threads: int | None = None,
    method: str = "auto",
    local_search: bool | None = None,
    seed: int | None = None,
    iterations: int | None = None,
    solver: str | None = None,
    ng_size: int | None = None,
    labeling: Labeling | None = None,
    stabilisation: Stabilisation | None = None,
    completion: CompletionBound | None = None,
    cuts: When | None = None,
    branching: When | None = None,
    integer_master: IntegerMaster | None = None,
    **options: object,
) -> Solution:
    """Find the plan with the best weighted sum of the two objectives, and prove it.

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
    tolerance
        Stop once the proved `gap` is at most this share, such as 0.01. That is far cheaper than a
        proof.
    stop
        Set this event from another thread to end the run.
    client
        A Dask `Client`, or a scheduler's address. Its workers share the nodes once the search
        branches; until then one of them works alone.
    threads
        How many threads of this process share them instead (default 1).
    method
        "auto" runs two engines in turns, and "branch-and-price" or "branch-and-cut" is one alone.
        "heuristic" is the local search alone, which proves nothing. A related problem may have
        others.
    local_search
        Whether the proof shares its time with the local search, and gets its plans. By default
        only "auto" does.
    seed, iterations
        Of the local search, and how many drafts "heuristic" makes. Together they fix its result.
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
    cuts, branching
        When to add subset-row cuts, and to branch: "auto" (default), "always" or "never".
    integer_master
        How a pool's best plan is found: by our own "search" (default), or as a "mip".
    **options
        A related problem's own: `help` on its class lists them.

    Returns
    -------
    Solution
        The best plan found, with `optimal` true if it is proved. If there is no plan, `costs` is
        None and `reason` says why.

    Raises
    ------
    InputError
        For a wrong argument, or an option that the problem or the method does not have.

    Examples
    --------
    >>> import workbench as wb
    >>> best = wb.optimize(wb.load("R101.25"))
    >>> best.value, best.optimal
    (617.1, True)
    """
    given, interface = dict(locals()), problem_of(problem)
    objectives, weights = interface.objectives, weights_of(interface, weights)
    goal, own = goal_of(interface, weights, at_most, at_least), options_of(interface, given)
    share, is_unproved = tolerance_of(interface, own, tolerance), is_heuristic(interface, own)
    signs = {each.maximise for each, weight in zip(objectives, goal.weights, strict=True) if weight}
    if share and len(signs) > 1:
        raise InputError(
            "tolerance is a share of the value, and a cost less a profit can be negative"
        )
    with workforce(interface, own, goal, client, share, memory_limit) as fill:
        run = start(interface, own, time_limit, memory_limit, stop)
        run.goal_tolerance, is_infeasible = share, run.is_settled(goal)  # from the data alone
        if not is_infeasible:
            run.deadline.supervise(lambda: fill(run))
    proof = Record(objectives, run.deadline, run.ledger.snapshot())  # without the tolerance
    settled = is_infeasible or (proof.is_settled(goal) and not is_unproved)
    best, unit = proof.best(goal), value_unit(weights, goal.weights, objectives)
    least = None if is_unproved else proof.searched_up_to(goal) + 1
    result = Solution(
        None, [], seconds=run.deadline.elapsed, problem=problem, _trace=Trace(run.trace)
    )
    if best is None and settled:
        if proof.ledger.complete or min(goal.caps) == LARGEST_COST:
            return replace(result, reason=why_infeasible(interface))
        why = interface._infeasibility(goal.caps) or "no plan is within the limits"
        return replace(result, reason=f"infeasible: {why}")
    reason = "" if settled else why_unproved(run, is_unproved, best is not None)
    if best is None:
        return replace(
            result, bound=None if least is None else _number(least * unit), reason=reason
        )
    value, gap = int(goal.value(best.costs)), math.inf
    if least is not None:
        least = value if settled else min(least, value)
        if interface._has_shares and len(signs) == 1 and (True in signs or least >= 0):
            low, high = sorted(max(abs(each), 1) for each in (value, least))
            gap = max(float(Fraction(high - low, low)), math.ulp(1))
    return replace(
        result,
        costs=(objectives[0].value(best.costs[0]), objectives[1].value(best.costs[1])),
        routes=[interface._label(route) for route in best.routes],
        vehicles=interface._vehicles_of(best.routes),
        optimal=settled,
        value=_number(value * unit),
        bound=None if least is None else _number(least * unit),
        reason=within_tolerance(share) if reason and gap <= share else reason,
        _coded=best.routes,
        _gap=gap,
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
