"""The local search as the methods use it: alone, before a proof, or beside one."""

import math

import numpy as np

from workbench.colgen.bound import Goal
from workbench.core.arrays import Ints
from workbench.core.errors import InputError
from workbench.core.oracle import Heuristic
from workbench.methods.run import Run

_FIRST_TURNS = 6
_ROUNDS_PER_ROW, _MOST_ROUNDS = 2000, 500_000  # of a search that has no other limit


def heuristic(run: Run, goal: Goal | None = None) -> None:
    """The search alone: for `iterations`, or until the time limit, or else for a fixed while."""
    if (search := run.oracle.heuristic(run.settings.seed)) is None:
        raise InputError(
            "the method 'heuristic' needs routes in a network: use 'auto' for this problem"
        )
    usual = min(_ROUNDS_PER_ROW * len(run.oracle.rows), _MOST_ROUNDS)
    rounds = run.settings.iterations or (usual if run.deadline.remaining == math.inf else math.inf)
    while search.rounds < rounds:
        search_for(run, search, goal, min(search.work // 4, 10**8), rounds)


def keep_in_reserve(run: Run) -> None:
    """A few plans that the method does not see, so that a stopped run has something to show."""
    if search := run.oracle.heuristic(run.settings.seed):
        for _ in range(_FIRST_TURNS):
            search.advance()
            run.reserve = (*run.reserve, *search.new_plans())
            run.deadline.check()


def open_with(run: Run, search: Heuristic, goal: Goal | None) -> None:
    for _ in range(_FIRST_TURNS):
        search_for(run, search, goal, 0)


def search_for(
    run: Run, search: Heuristic, goal: Goal | None, work: float, rounds: float = math.inf
) -> None:
    """One step of at least this work. The search learns the ledger's plans, and adds its own."""
    with run.step("upper_bound", goal or Goal((0, 0)), "heuristic"):
        search.enter(run.ledger.plans)
        work += search.work
        while True:
            search.advance(*goal or ())
            if search.work >= work or search.rounds >= rounds or run.deadline.flag[0]:
                break
        run.offer_many(search.new_plans(), "heuristic")


def progress(before: Ints, after: Ints) -> float:
    """By what share the earlier points miss the later ones, on average."""
    if not len(before) or not len(after):
        return math.inf
    sizes = np.abs(after)[:, None] + 1.0
    return float(((before - after[:, None]) / sizes).max(axis=2).min(axis=1).clip(0).mean())
