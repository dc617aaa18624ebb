"""The whole front of a problem."""

import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from workbench.api.launch import is_heuristic, start_record, start_run, why_infeasible, why_unproved
from workbench.core.arrays import Point
from workbench.core.decomposition import Decomposition
from workbench.core.errors import InputError
from workbench.core.objective import Objectives
from workbench.core.trace import Trace
from workbench.inputs.settings import Settings, require_choice
from workbench.problems.base import Problem
from workbench.related.base import Relative
from workbench.results.front import Front

if TYPE_CHECKING:
    from workbench.colgen.record import Record

METHOD_NAMES = ("auto", "zones", "m1", "sem", "m2", "m3", "m4", "isem", "compact")
_PROGRESS_SECONDS = 0.2
#: A record whose clock has started, the method that fills it, and the settings to show.
_Prepared = tuple["Record", Callable[[], object], dict[str, Any]]


def solve(
    problem: Problem | Decomposition,
    method: str = "auto",
    time_limit: float | None = None,
    *,
    memory_limit: float | None = None,
    resume: Front | None = None,
    known_points: Front | ArrayLike | None = None,
    progress: Callable[[Front], object] | None = None,
    stop: threading.Event | None = None,
    **options: Any,
) -> Front:
    """Find every best trade-off between the two objectives, and prove that none is missing.

    A run that reaches a limit, is interrupted or meets a solver failure still returns its front,
    with `complete` false and a `reason`.

    Parameters
    ----------
    method
        "auto", "zones", "m1", "sem" (or "m2"), "m3", "m4", "isem" or "compact".
    time_limit, memory_limit
        In seconds, and in GiB for the whole process (by default half the machine's).
    resume
        An earlier front of the same problem to carry on from.
    known_points
        Points believed feasible, which the thesis's methods use as upper bounds.
    progress
        Called a few times a second with the front so far.
    stop
        Set this event from another thread to end the run.
    **options
        `techniques`, `solver`, `ng_size`, `max_col`, `dual_weights`, `labeling`, `integer_master`,
        `stabilisation`, `cuts`, `branching`, `completion`, `formulation` and `threads`: see
        docs/methods.md. With `threads=4`, "zones" uses four cores on a routing or orienteering
        problem. A related problem has its own options: see docs/related/.
    """
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of the front, or None, not {progress!r}")
    limits = time_limit, memory_limit, stop
    if isinstance(problem, Relative):
        run, explore, used = _prepared_relative(problem, method, known_points, options, *limits)
    else:
        run, explore, used = _prepared(problem, method, known_points, options, *limits)
    used |= {"time_limit": time_limit, "memory_limit": memory_limit}
    is_infeasible = run.ledger.complete  # from the data alone
    earlier = 0.0
    if resume is not None:
        _carry_on(run, problem, resume)
        earlier = resume.seconds

    def front_so_far(unfinished: str) -> Front:
        ledger = run.result()
        is_complete = is_infeasible or (ledger.complete and not is_heuristic(problem))
        reason = unfinished if not is_complete else "" if ledger.plans else why_infeasible(problem)
        steps = [step | {"start": step["start"] + earlier} for step in run.trace]
        trace = Trace([*(resume._trace if resume is not None else ()), *steps])
        seconds, rounding = earlier + run.deadline.elapsed, getattr(problem, "rounding", "exact")
        return Front(
            problem, run.objectives, ledger, trace, reason, rounding, seconds, used, versions()
        )

    reported = 0.0

    def report() -> None:
        nonlocal reported
        if progress is not None and run.deadline.elapsed > reported + _PROGRESS_SECONDS:
            progress(front_so_far("still running"))
            reported = run.deadline.elapsed

    if not run.ledger.complete:
        run.deadline.supervise(explore, report)
    return front_so_far(why_unproved(problem, run, bool(run.ledger.plans)))


def _prepared(
    problem: Problem | Decomposition, method: str, known: Any, options: dict[str, Any], *limits: Any
) -> _Prepared:
    from workbench.methods.table import choose

    require_choice("method", method, METHOD_NAMES)
    method, explore, settings = choose(problem, method, Settings.of(options))
    run = start_run(problem, settings, *limits)
    run.hints = () if known is None else _integer_points(known, run.objectives)
    used = asdict(settings) | {
        "techniques": sorted(settings.techniques),
        "dual_weights": list(settings.dual_weights),
    }
    return run, lambda: explore(run), used | {"method": method}


def _prepared_relative(
    problem: Relative, method: str, known: Any, options: dict[str, Any], *limits: Any
) -> _Prepared:
    if type(problem)._solve is Relative._solve:
        raise InputError(f"{type(problem).__name__} has no front to find: use optimize")
    if known is not None:
        raise InputError(f"known_points do not apply to {type(problem).__name__}")
    own = problem._options.of(options if method == "auto" else options | {"method": method})
    record = start_record(problem, own, *limits)
    return record, lambda: problem._solve(record, own), asdict(own)


@cache
def _versions() -> tuple[tuple[str, str], ...]:
    found = [("python", sys.version.split()[0])]
    for package in ("routing-workbench", "numpy", "numba", "highspy", "pyomo", "gurobipy"):
        with suppress(PackageNotFoundError):
            found.append((package, version(package)))
    return tuple(found)


def versions() -> dict[str, str]:
    """The software that a result depends on."""
    return dict(_versions())


def _carry_on(run: "Record", problem: object, front: Front) -> None:
    if not isinstance(front, Front):
        raise InputError(f"resume takes a Front, not a {type(front).__name__}")
    if isinstance(problem, Problem):
        same = (
            isinstance(front.problem, Problem)
            and front.problem._fingerprint() == problem._fingerprint()
        )
    else:
        same = front.problem is problem or (
            front.problem is None and front.objectives == run.objectives
        )
    if not same:
        raise InputError("the front to resume belongs to another problem")
    old = front._ledger
    run.ledger.plans, run.ledger.bounds = old.plans, old.bounds
    run.ledger.explored += old.explored


def _integer_points(known: Any, objectives: Objectives) -> list[Point]:
    try:
        points = np.array(known.points if isinstance(known, Front) else known, float)
    except (TypeError, ValueError):
        points = np.array([np.nan])
    if points.size and (points.ndim != 2 or points.shape[1] != 2 or not np.isfinite(points).all()):
        raise InputError("known_points must be a Front, or pairs of finite numbers")
    return [
        (objectives[0].cap(first), objectives[1].cap(second)) for first, second in points.tolist()
    ]
