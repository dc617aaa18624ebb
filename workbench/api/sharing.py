"""Who does the work of `solve` and `optimize`: this thread, several, or a Dask cluster."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from workbench.colgen.bound import Goal
from workbench.colgen.record import Record
from workbench.core.errors import InputError
from workbench.inputs.options import Options
from workbench.inputs.settings import Settings
from workbench.problems.base import Problem
from workbench.problems.decomposed import Decomposed, UsersProblem

if TYPE_CHECKING:
    from distributed import Client


@contextmanager
def workforce(
    problem: Problem,
    options: Options,
    goal: Goal | None,
    client: "Client | str | None",
    tolerance: float,
    memory_limit: float | None,
) -> Iterator[Callable[[Record], None]]:
    """Gives the function that fills a record. Enter it before the clock starts."""
    obstacle = _why_undivided(problem, options)
    # Threads would all call a user's one decomposition, where each worker gets a copy.
    count = 1 if obstacle or isinstance(problem, UsersProblem) else getattr(options, "threads", 1)
    if client is None and count == 1:
        yield (
            lambda run: (
                problem._optimize(run, goal, options) if goal else problem._solve(run, options)
            )
        )
        return
    if obstacle:
        raise InputError(obstacle)
    from workbench.methods.run import Run
    from workbench.parallel.dispatch import dispatch
    from workbench.parallel.messages import Events, Job
    from workbench.parallel.threads import threads

    assert isinstance(problem, Decomposed) and isinstance(options, Settings)
    job, events = Job(problem, replace(options, threads=1), goal, tolerance, memory_limit), Events()
    crews: list[AbstractContextManager[object]] = [threads(job, events, count, client is not None)]

    def fill(run: Record) -> None:
        assert isinstance(run, Run)
        dispatch(run, job, events, *crews)

    if client is None:
        yield fill
        return
    if options.threads > 1:
        raise InputError("give threads or a client, not both: each thread of a worker takes part")
    from workbench.parallel.cluster import connected
    from workbench.parallel.remote import Remote

    with connected(client, 1) as running:
        crews.append(Remote(running, job, events))
        yield fill


def _why_undivided(problem: Problem, options: Options) -> str:
    instead = "; run_grid spreads whole runs over a cluster"
    if not isinstance(problem, Decomposed):
        return f"{type(problem).__name__} has a method of its own, which takes no workers{instead}"
    from workbench.methods.table import METHODS

    if not METHODS[method := getattr(options, "method", "")].is_ours:
        return f"the default method is divided among workers, but not {method!r}{instead}"
    return ""
