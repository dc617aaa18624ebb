"""Shares a run's time between the proof, the local search and the cheap bounds.

The proof reports its work as it goes, also from inside a long step, and the others then catch up
with their shares. The search's starts small, so that an easy problem does not pay for it, and
follows what it has lately gained. Work decides, and never the clock.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from workbench.colgen.bound import Goal
from workbench.core.errors import SolverError
from workbench.core.oracle import Heuristic
from workbench.methods.heuristic import open_with, progress, search_for
from workbench.methods.outline import outline
from workbench.methods.run import Run

_LEAST_SHARE, _MOST_SHARE = 0.03, 2.0  # of the proof's work
_LARGE = 50  # rows. Below it the search settles sooner, and the proof is nearer, both steeply so
_NEARLY_PROVED, _SHARE_THEN = 0.04, 0.2
_RAMP, _RAMP_FOR_A_GOAL = 2e7, 2e8  # the proof's work at which the share may equal it
_GAIN_FOR_A_SHARE = 5e-4  # of the points, lately
_FORGETTING = 4  # a gain counts 2 ** -this once the search has done twice the work
_GAP_FOR_A_SHARE = 0.02  # of a single goal
_STALE = 16  # the search's work, over that at its last gain on a goal
_LEAST_STEP, _LONGEST_STEP = 1e6, 5e7
# Cheap bounds are for a proof that has done this much work, and solved fewer LPs than it needs.
_SLOW_START, _LPS_FOR_A_FRONT = 7e7, 4
_BOUND_SHARE = 0.3  # of the proof's work, for each `_LARGE`


class Companion:
    def __init__(self, run: Run, search: Heuristic, goal: Goal | None) -> None:
        self._run, self._search, self._goal = run, search, goal
        size = len(run.oracle.rows) / _LARGE
        self._most = _MOST_SHARE * min(size**5, size, 2)
        self._seen, self._credit, self._share = 0, 0.0, self._most
        open_with(run, search, goal)
        self._gain, self._improved_at = 0.0, search.work
        self._rounds = _bounding(run, goal, _BOUND_SHARE * max(size, 1))

    def __call__(self) -> None:
        run = self._run
        work, self._seen = run.deadline.work - self._seen, run.deadline.work
        ramp = _RAMP_FOR_A_GOAL if self._goal else _RAMP
        self._credit += work * min(self._share, max(self._seen / ramp, _LEAST_SHARE))
        before = run.ledger.plans, run.ledger.bounds
        while self._credit > np.clip(self._search.work / 10, _LEAST_STEP, _LONGEST_STEP):
            self._give_search_a_turn()
        if self._seen > _SLOW_START and run.ledger.plans:
            next(self._rounds, None)
        if (run.ledger.plans, run.ledger.bounds) != before and (
            run.is_settled(self._goal) if self._goal else run.ledger.complete
        ):
            run.deadline.expire("nothing is left to prove")

    def _give_search_a_turn(self) -> None:
        run, search, goal = self._run, self._search, self._goal
        before, points, earlier = search.work, run.ledger.costs(), goal and run.cutoff(goal)
        search_for(run, search, goal, min(self._credit, _LONGEST_STEP))
        self._credit -= search.work - before
        if goal:
            best, least = run.cutoff(goal), run.searched_up_to(goal)
            share = (best - least) / (abs(best) + 1) / _GAP_FOR_A_SHARE
            self._improved_at = self._improved_at if best == earlier else search.work
            if search.work > _STALE * self._improved_at:
                share = min(share, _SHARE_THEN)
        else:
            gain = min(progress(points, run.ledger.costs()), 1)
            self._gain = self._gain * (before / search.work) ** _FORGETTING + gain
            share = self._gain / _GAIN_FOR_A_SHARE
            if run.ledger.snapshot(run.ledger.tolerance._replace(share=_NEARLY_PROVED)).complete:
                share = min(share, _SHARE_THEN)
        self._share = float(np.clip(share, _LEAST_SHARE, max(self._most, _LEAST_SHARE)))


def _bounding(run: Run, goal: Goal | None, share: float) -> Iterator[None]:
    """Yields whenever the cheap bounds have had their share."""
    needed = 1 if goal else _LPS_FOR_A_FRONT
    if len(run.ledger.bounds) >= needed or (bound := run.oracle.cheap_bound()) is None:
        return
    with suppress(SolverError):  # the proof can do without
        for _ in outline(run, bound, goal):
            while bound.work > share * run.deadline.work:
                yield
