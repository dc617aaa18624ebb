"""What `solve`, `optimize` and `relax` do before a method starts."""

import math
import threading
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any

from workbench.colgen.bound import Goal
from workbench.colgen.record import Record
from workbench.core.arrays import Point
from workbench.core.deadline import Deadline
from workbench.core.decomposition import LARGEST_COST, Decomposition
from workbench.core.errors import InputError
from workbench.core.ledger import Region
from workbench.core.objective import Objectives, as_fraction
from workbench.inputs.options import Options
from workbench.inputs.settings import Settings
from workbench.problems.base import Problem
from workbench.problems.decomposed import Decomposed, interface_of

if TYPE_CHECKING:
    from workbench.methods.run import Run

Limits = tuple[float | None, float | None]


class _Usual(tuple[float, float]):
    """Stands for the problem's own weights, which for most are the (1, 0) that it shows."""


USUAL_WEIGHTS = _Usual((1, 0))


def problem_of(given: Problem | Decomposition) -> Problem:
    if not isinstance(given, Problem | Decomposition):
        hint = "; read it with workbench.load first" if isinstance(given, str) else ""
        raise InputError(f"a {type(given).__name__} is neither a problem nor a Decomposition{hint}")
    return interface_of(given)


def options_of(problem: Problem, arguments: Mapping[str, Any]) -> Options:
    """From the arguments of a public function: those left at their defaults are not given."""
    named = {name: arguments.get(name) for name in Settings.__dataclass_fields__}
    named["method"] = None if named["method"] == "auto" else named["method"]
    given = {name: value for name, value in named.items() if value is not None}
    return problem._options_of(given | arguments["options"])


def start(
    problem: Problem,
    options: Options,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    stop: threading.Event | None = None,
) -> Record:
    """A record whose clock starts now, after any compilation. Plain infeasibility closes it."""
    from workbench.colgen.backends import require_solver

    _require_limits(time_limit, memory_limit, stop)
    if solver := getattr(options, "solver", None):
        require_solver(solver)
    problem._compile()
    record = problem._record(Deadline(time_limit, memory_limit, stop), options)
    if problem._infeasibility():
        record.ledger.close(Region((LARGEST_COST, LARGEST_COST)))
    return record


def start_run(
    problem: Problem, options: Mapping[str, object], time_limit: float | None = None
) -> "Run":
    """For the tools that take a decomposition's steps themselves."""
    from workbench.methods.run import Run

    settings = Settings.of(options)
    if not isinstance(problem, Decomposed):
        problem._oracle(settings, Deadline())  # which says that it has none
    run = start(problem, settings, time_limit)
    assert isinstance(run, Run)
    return run


def _require_limits(time_limit: float | None, memory_limit: float | None, stop: object) -> None:
    for name, limit in (("time_limit", time_limit), ("memory_limit", memory_limit)):
        if limit is not None and not (isinstance(limit, Real) and limit > 0):
            raise InputError(f"{name} must be a positive number or None, not {limit!r}")
    if stop is not None and not hasattr(stop, "is_set"):
        raise InputError(f"stop must be a threading.Event or None, not {stop!r}")


def tolerance_of(problem: Problem, options: Options, tolerance: float | None) -> float:
    if tolerance is None:
        return 0.0
    if (
        isinstance(tolerance, bool)
        or not isinstance(tolerance, Real)
        or not 0 <= float(tolerance) < math.inf
    ):
        raise InputError(f"tolerance must be a share, such as 0.01 for 1%, not {tolerance!r}")
    if tolerance and is_heuristic(problem, options):
        raise InputError("a heuristic search proves no gap, so it takes no tolerance")
    if tolerance and not problem._has_shares:
        raise InputError("tolerance is a share of the costs, and here they can be negative")
    return float(tolerance)


def is_heuristic(problem: Problem, options: Options) -> bool:
    return problem._is_heuristic or getattr(options, "method", "") == "heuristic"


def within_tolerance(tolerance: float) -> str:
    return f"the tolerance of {100 * tolerance:g}% was reached"


def why_unproved(record: Record, is_heuristic: bool, has_plan: bool) -> str:
    if record.deadline.reason or not is_heuristic:
        return record.deadline.reason or "the method ended without a proof"
    if has_plan:
        return "found by a heuristic search, which proves nothing"
    return "the search found no plan, which does not prove that there is none"


def why_infeasible(problem: Problem) -> str:
    return f"infeasible: {problem._infeasibility() or problem._why_infeasible()}"


def weights_of(problem: Problem, weights: Sequence[float]) -> Sequence[float]:
    return problem._default_weights() if isinstance(weights, _Usual) else weights


def goal_of(problem: Problem, weights: Sequence[float], at_most: Limits, at_least: Limits) -> Goal:
    objectives, caps = problem.objectives, problem._default_caps()
    goal = Goal(
        _integer_weights(weights, objectives), _integer_caps(caps, at_most, at_least, objectives)
    )
    if problem._is_bottleneck and goal.weights[1]:
        raise InputError(
            f"the {objectives[1].name} is a maximum and cannot be weighted: "
            "limit it with at_most, or use solve"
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


def _integer_caps(
    default: Point, at_most: Limits, at_least: Limits, objectives: Objectives
) -> Point:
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
