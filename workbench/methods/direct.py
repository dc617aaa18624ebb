"""The second engine as a method: it closes the ledger's corners a few at a time, or one goal."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from workbench.colgen.bound import Goal
from workbench.core.arrays import Floats
from workbench.core.errors import InputError
from workbench.core.ledger import Region, clipped
from workbench.core.oracle import DirectSearch
from workbench.methods.run import Run

_TURN = 2e6  # work
_LEAST_DONE = 3e-4


def branch_and_cut(run: Run, goal: Goal | None = None) -> None:
    if (search := search_of(run, goal)) is None:
        raise InputError(
            "the method 'branch-and-cut' needs a routing problem with one kind of vehicle, in "
            "which every customer is visited: use 'auto' for this one"
        )
    spent = 0
    for _ in turns(run, search, goal):
        work, spent = search.work - spent, search.work
        run.deadline.spend(work)


def search_of(run: Run, goal: Goal | None) -> DirectSearch | None:
    return run.oracle.direct_search(np.array([(1, 0), (0, 1), *(goal or ())[:1]], float))


def turns(
    run: Run, search: DirectSearch, goal: Goal | None, largest: float = np.inf
) -> Iterator[float]:
    """After each short turn, about the share of the proof that is done.

    It is 0 while the next tree's LP would hold more than `largest` numbers.
    """
    steps = _steps(run, search, goal, largest)
    while True:
        with run.step("integer_master", goal or Goal((0, 0)), "arcs"):
            until = search.work + max(_TURN, search.work / 100)
            while (done := next(steps, None)) and search.work < until:
                run.deadline.check()
        if done is None:
            return
        yield done


def _steps(run: Run, search: DirectSearch, goal: Goal | None, largest: float) -> Iterator[float]:
    closed = 0
    while len(targets := _open_targets(run, goal)):
        corners = 1 if goal else max(len(run.ledger.plans) + 1, closed + len(targets))
        before, done = search.work + 1, closed / corners
        for _ in search.choose(targets):
            yield max(done, _LEAST_DONE)
        if search.size > largest:
            yield 0
            continue
        for plan in search.search(partial(_still_open, run, goal)):
            if plan:
                run.offer(plan, "arcs")
            # The longer a tree takes, the less the earlier ones say about those to come.
            own = search.progress * len(search.chosen) / corners
            yield max(own + done * before / search.work, _LEAST_DONE)
        closed += len(search.chosen)
        if goal:
            run.close_up_to(goal, run.cutoff(goal))
        for right, top in () if goal else search.chosen.astype(np.int64).tolist():
            run.ledger.close(Region((right, top)))


def _open_targets(run: Run, goal: Goal | None) -> Floats:
    if goal is None:
        return np.array(run.open_corners(), float)
    limits = (*clipped(run.ledger.ceilings, goal.caps), run.cutoff(goal))
    return np.array([] if run.is_settled(goal) else [limits], float)


def _still_open(run: Run, goal: Goal | None, targets: Floats) -> Floats:
    ledger = run.ledger
    if goal:
        return targets if run.cutoff(goal) >= targets[0, 2] else _open_targets(run, goal)
    reach = ledger.tolerance.reach(ledger.costs())
    if not (reach <= targets[:, None]).all(axis=2).any():
        return targets
    corners = [
        each for caps in targets.astype(np.int64).tolist() for each in ledger.open_corners(caps)
    ]
    return np.array(corners, float).reshape(-1, 2)
