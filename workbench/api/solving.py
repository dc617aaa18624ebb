"""The whole front of a problem."""

import sys
import threading
import warnings
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from workbench.api.checkpoints import Checkpoint
from workbench.api.launch import (
    is_heuristic,
    options_of,
    problem_of,
    start,
    tolerance_of,
    why_infeasible,
    why_unproved,
    within_tolerance,
)
from workbench.api.sharing import workforce
from workbench.colgen.record import Record
from workbench.core.arrays import Point
from workbench.core.decomposition import Decomposition
from workbench.core.errors import InputError
from workbench.core.objective import Objectives
from workbench.core.tolerance import Tolerance
from workbench.core.trace import Trace
from workbench.inputs.settings import (
    ArcFormulation,
    CompletionBound,
    IntegerMaster,
    Labeling,
    Stabilisation,
    Technique,
    When,
)
from workbench.problems.base import Problem
from workbench.results.front import Front

if TYPE_CHECKING:
    from distributed import Client

_PROGRESS_SECONDS = 0.2


def solve(
    problem: Problem | Decomposition,
    method: str = "auto",
    time_limit: float | None = None,
    *,
    tolerance: float | None = None,
    memory_limit: float | None = None,
    stop: threading.Event | None = None,
    resume: Front | None = None,
    progress: Callable[[Front], object] | None = None,
    checkpoint: str | PathLike[str] | None = None,
    client: "Client | str | None" = None,
    threads: int | None = None,
    techniques: Collection[Technique] | None = None,
    known_points: Front | ArrayLike | None = None,
    max_col: int | None = None,
    dual_weights: Sequence[float] | None = None,
    formulation: ArcFormulation | None = None,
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
) -> Front:
    """Find every best trade-off between the two objectives, and prove that none is missing.

    Parameters
    ----------
    problem
        From `load`, or one that you built, or your own `Decomposition`.
    method
        "auto" is "zones", the fastest. It runs two engines in turns, and "branch-and-price" or
        "branch-and-cut" is one alone. "m1", "sem" (or "m2"), "m3", "m4" and "isem" are those of
        Glize (2019). "compact" solves one MIP for each point. "heuristic" is the local search
        alone, which proves nothing.
    time_limit, memory_limit
        In seconds, and in GiB for the whole process (by default half the machine's).
    tolerance
        Stop once the proved `gap` is at most this share, such as 0.01. That is far cheaper than a
        proof.
    stop
        Set this event from another thread to end the run.
    resume
        An earlier front of the same problem to carry on from.
    progress
        Called a few times a second with the front so far.
    checkpoint
        A file in which the front is saved as it grows. If it exists, the run carries on from it.
    client
        A Dask `Client`, or a scheduler's address. Its workers share the front, and any that join
        later take part. For the default method.
    threads
        How many threads of this process share it instead (default 1). Other methods, and a
        decomposition of your own, use one.
    techniques
        For "sem" and "isem": any of "gap", "lb", "valid", "save", "mult_dual" and "bidir".
    known_points
        Points believed feasible, which the thesis's methods use as upper bounds.
    max_col, dual_weights
        For "mult_dual": the most routes in a pool (default 30,000), and the weights on the first
        cost under whose duals the rest is proved (default 0, 0.25, 0.5, 0.75 and 1).
    formulation
        For "compact": "two-index" (default) or "commodity-flow".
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
    Front
        Also when the run reaches a limit, is interrupted or meets a solver failure: `complete` is
        then false, and `reason` says why.

    Raises
    ------
    InputError
        For a wrong argument, or an option that the problem or the method does not have. Also for
        a checkpoint of another problem, and for a worker with another version of the package.

    Examples
    --------
    >>> import workbench as wb
    >>> front = wb.solve(wb.load("C101_C2_25"), time_limit=60)
    >>> front.complete, len(front)
    (True, 5)
    """
    given, interface = dict(locals()), problem_of(problem)
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of the front, or None, not {progress!r}")
    if type(interface)._solve is Problem._solve:
        raise InputError(f"{type(problem).__name__} has no front to find: use optimize")
    own = options_of(interface, given)
    if known_points is not None and not hasattr(own, "techniques"):
        raise InputError(f"known_points do not apply to {type(problem).__name__}")
    share = tolerance_of(interface, own, tolerance)
    hints = () if known_points is None else _integer_points(known_points, interface.objectives)
    saving = None if checkpoint is None else Checkpoint(checkpoint, interface)
    used = own.as_plain() | {
        "time_limit": time_limit,
        "memory_limit": memory_limit,
        "tolerance": share,
    }
    if interface is not problem and interface._fingerprint():
        used["fingerprint"] = interface._fingerprint()

    def front_so_far(unfinished: str = "still running") -> Front:
        ledger = run.result()
        is_complete = is_infeasible or (ledger.complete and not is_unproved)
        reason = (
            unfinished if not is_complete else "" if ledger.plans else why_infeasible(interface)
        )
        steps = [step | {"start": step["start"] + earlier} for step in run.trace]
        trace = Trace([*(resume._trace if resume is not None else ()), *steps])
        seconds, rounding = earlier + run.deadline.elapsed, interface.rounding
        return Front(
            problem, run.objectives, ledger, trace, reason, rounding, seconds, used, versions()
        )

    def is_within_tolerance() -> bool:
        first, second = (objective.maximise for objective in run.objectives)
        return share > 0 and run.result().snapshot(Tolerance(share, (first, second))).complete

    reported = 0.0

    def report() -> None:
        nonlocal reported
        if run.deadline.elapsed > reported + _PROGRESS_SECONDS:
            if saving:
                saving.update(run.result(), front_so_far)
            if is_within_tolerance():  # the methods that do not heed it themselves
                run.deadline.expire(within_tolerance(share))
            elif progress is not None:
                progress(front_so_far())
            reported = run.deadline.elapsed

    with workforce(interface, own, None, client, share, memory_limit) as fill:
        run = start(interface, own, time_limit, memory_limit, stop)
        run.tolerance, run.hints = share, hints
        is_infeasible, is_unproved = run.ledger.complete, is_heuristic(interface, own)
        if resume is not None and not _carry_on(run, problem, interface, resume):
            resume = None
        if saving and saving.front is not None:
            _take_over(run, resume := saving.front)
        earlier = 0.0 if resume is None else resume.seconds
        if saving:
            saving.begin(front_so_far())
        try:
            if not run.ledger.complete and not is_within_tolerance():
                run.deadline.supervise(lambda: fill(run), report)
        finally:
            unproved = why_unproved(run, is_unproved, bool(run.ledger.plans))
            front = front_so_far(within_tolerance(share) if is_within_tolerance() else unproved)
            if saving:
                saving.save(front)
    return front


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


def _carry_on(run: Record, problem: object, interface: Problem, front: Front) -> bool:
    """Take over the front's plans and proofs, if it is known to be of this problem."""
    if not isinstance(front, Front):
        raise InputError(f"resume takes a Front, not a {type(front).__name__}")
    if front.problem is not problem:
        ours = interface._fingerprint()
        theirs = front.settings.get("fingerprint") or front._interface._fingerprint()
        may_be_ours = front.problem is None and interface is not problem
        if may_be_ours and not (ours and theirs) and front.objectives == run.objectives:
            warnings.warn(
                "nothing shows that the saved front is of this decomposition, so the run starts "
                "afresh: give the decomposition a `fingerprint` to keep plans and proofs",
                stacklevel=3,
            )
            return False
        if not ours or ours != theirs or front.objectives != run.objectives:
            raise InputError("the front to resume belongs to another problem")
    _take_over(run, front)
    return True


def _take_over(run: Record, front: Front) -> None:
    ledger, old, known = run.ledger, front._ledger, set(run.ledger.explored)
    for plan in old.plans:
        ledger.offer(plan)
    ledger.bounds = tuple(dict.fromkeys(ledger.bounds + old.bounds))
    ledger.explored += tuple(each for each in old.explored if each not in known)


def _integer_points(known: Front | ArrayLike, objectives: Objectives) -> list[Point]:
    try:
        points = np.array(known.points if isinstance(known, Front) else known, float)
    except (TypeError, ValueError):
        points = np.array([np.nan])
    if points.size and (points.ndim != 2 or points.shape[1] != 2 or not np.isfinite(points).all()):
        raise InputError("known_points must be a Front, or pairs of finite numbers")
    return [
        (objectives[0].cap(first), objectives[1].cap(second)) for first, second in points.tolist()
    ]
