"""What `solve`, `optimize` and `relax` do before a method starts."""

import math
import threading
from collections.abc import Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any

from workbench.core.arrays import Point
from workbench.core.deadline import Deadline
from workbench.core.decomposition import LARGEST_COST, Decomposition
from workbench.core.errors import InputError
from workbench.core.ledger import Ledger, Region
from workbench.core.objective import Objective, Objectives, as_fraction
from workbench.core.oracle import PlainOracle
from workbench.inputs.options import Options
from workbench.inputs.settings import Settings
from workbench.problems.base import Problem
from workbench.problems.covering.data import Covering
from workbench.related.base import Relative

if TYPE_CHECKING:
    from workbench.colgen.bound import Goal
    from workbench.colgen.record import Record
    from workbench.methods.run import Run


class _Usual(tuple[float, float]):
    """Stands for the problem's own weights, which for most are the (1, 0) that it shows."""


USUAL_WEIGHTS = _Usual((1, 0))


def start_run(
    problem: Problem | Decomposition,
    settings: Settings,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    stop: threading.Event | None = None,
) -> "Run":
    """A run whose clock starts now, after any compilation. It is closed if plainly infeasible."""
    from workbench.colgen.backends import require_solver
    from workbench.methods.run import Run
    from workbench.problems.warm_up import warm_up

    objectives = objectives_of(problem)
    _require_limits(time_limit, memory_limit, stop)
    require_solver(settings.solver)
    warm_up()
    deadline = Deadline(time_limit, memory_limit, stop)
    oracle = (
        problem._oracle(settings, deadline)
        if isinstance(problem, Problem)
        else PlainOracle(problem, deadline)
    )
    ledger = Ledger(oracle.floors, oracle.ceilings)
    if isinstance(problem, Problem) and problem._obstacle():
        ledger.close(Region((LARGEST_COST, LARGEST_COST)))
    return Run(objectives, deadline, ledger, oracle, settings)


def start_record(
    problem: Relative,
    options: Options,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    stop: threading.Event | None = None,
) -> "Record":
    """What `start_run` is to the routing problems."""
    from workbench.colgen.backends import require_solver
    from workbench.core.compiling import once

    _require_limits(time_limit, memory_limit, stop)
    if solver := getattr(options, "solver", None):
        require_solver(solver)
    if problem._obstacle():
        record = problem._record()
        record.ledger.close(Region((LARGEST_COST, LARGEST_COST)))
        return record
    once(problem._warm_up)
    return problem._record(Deadline(time_limit, memory_limit, stop))


def _require_limits(time_limit: float | None, memory_limit: float | None, stop: object) -> None:
    for name, limit in (("time_limit", time_limit), ("memory_limit", memory_limit)):
        if limit is not None and not (isinstance(limit, Real) and limit > 0):
            raise InputError(f"{name} must be a positive number or None, not {limit!r}")
    if stop is not None and not hasattr(stop, "is_set"):
        raise InputError(f"stop must be a threading.Event or None, not {stop!r}")


def is_heuristic(problem: object) -> bool:
    return isinstance(problem, Relative) and problem._is_heuristic


def why_unproved(problem: object, record: "Record", has_plan: bool) -> str:
    if record.deadline.reason or not is_heuristic(problem):
        return record.deadline.reason or "the method ended without a proof"
    if has_plan:
        return "found by a heuristic search, which proves nothing"
    return "the search found no plan, which does not prove that there is none"


def weights_of(problem: object, weights: Sequence[float]) -> Sequence[float]:
    if isinstance(weights, _Usual) and isinstance(problem, Problem):
        return problem._default_weights()
    return weights


def objectives_of(problem: object) -> Objectives:
    if isinstance(problem, Problem):
        return problem.objectives
    if not isinstance(problem, Decomposition):
        hint = "; read it with workbench.load first" if isinstance(problem, str) else ""
        raise InputError(
            f"a {type(problem).__name__} is neither a problem nor a Decomposition{hint}"
        )
    first, second = getattr(problem, "objectives", ("cost1", "cost2"))
    return Objective(str(first)), Objective(str(second))


def why_infeasible(problem: object) -> str:
    if isinstance(problem, Problem):
        return f"infeasible: {problem._obstacle() or problem._why_infeasible()}"
    return "infeasible: no set of columns meets every row"


def goal_of(problem: object, weights: Sequence[float], at_most: Any, at_least: Any) -> "Goal":
    from workbench.colgen.bound import NO_CAPS, Goal

    objectives = objectives_of(problem)
    caps = problem._default_caps() if isinstance(problem, Problem) else NO_CAPS
    goal = Goal(
        _integer_weights(weights, objectives), _integer_caps(caps, at_most, at_least, objectives)
    )
    if isinstance(problem, Covering) and goal.weights[1]:
        raise InputError(
            "the radius is a maximum and cannot be weighted: limit it with at_most, or use solve"
        )
    return goal


def _integer_weights(weights: Sequence[float], objectives: Objectives) -> Point:
    """The user's weights as the smallest integers of the same ratio, on the integer costs."""
    given = _pair("weights", weights)
    if not all(isinstance(w, Real) and 0 <= float(w) < math.inf for w in given) or not any(given):
        raise InputError(
            f"weights must be two numbers, neither negative and not both zero, not {weights!r}"
        )
    first, second = (as_fraction(w) * o.unit for w, o in zip(given, objectives, strict=True))
    share = first / (first + second)
    return share.numerator, share.denominator - share.numerator


def _integer_caps(default: Point, at_most: Any, at_least: Any, objectives: Objectives) -> Point:
    """`at_most` limits the minimised objectives, and `at_least` the maximised ones."""
    caps = list(default)
    for name, limits in (("at_most", at_most), ("at_least", at_least)):
        for axis, (limit, objective) in enumerate(
            zip(_pair(name, limits), objectives, strict=True)
        ):
            if limit is None:
                continue
            if not isinstance(limit, Real) or math.isnan(limit):
                raise InputError(f"{name} must hold numbers or None, not {limit!r}")
            if objective.maximise != (name == "at_least"):
                way, other = (
                    ("maximised", "at_least") if objective.maximise else ("minimised", "at_most")
                )
                raise InputError(f"{objective.name} is {way}: limit it with {other}, not {name}")
            cap = objective.cap(min(max(float(limit), -1e30), 1e30))
            caps[axis] = min(max(cap, -LARGEST_COST), LARGEST_COST)
    return caps[0], caps[1]


def _pair(name: str, values: Any) -> tuple[Any, Any]:
    try:
        first, second = values
    except (TypeError, ValueError):
        raise InputError(
            f"{name} must have two entries, one for each objective, not {values!r}"
        ) from None
    return first, second
