"""Shares a run's time between the proof, the local search, the cheap bounds and the second engine.

The proof reports its work as it goes, also from inside a long step, and the others then catch up
with their shares. The search's starts small, so that an easy problem does not pay for it, and
follows what it has lately gained. Work decides, and never the clock.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from weakref import proxy

import numpy as np

from workbench.colgen.bound import Goal
from workbench.core.errors import SolverError
from workbench.core.oracle import Heuristic
from workbench.methods.direct import search_of, turns
from workbench.methods.heuristic import open_with, progress, search_for
from workbench.methods.outline import outline
from workbench.methods.run import Run

_LEAST_SHARE, _MOST_SHARE = 0.03, 2.0  # of the proof's work
_LARGE = 50  # rows. Below it the search settles sooner, and the proof is nearer, both steeply so
_NEARLY_PROVED, _SHARE_THEN = 0.04, 0.1
_RAMP, _RAMP_FOR_A_GOAL = 2e7, 2e8  # the proof's work at which the share may equal it
_GAIN_FOR_A_SHARE = 5e-4  # of the points, lately
_FORGETTING = 4  # a gain counts 2 ** -this once the search has done twice the work
_GAP_FOR_A_SHARE = 0.02  # of a single goal
_STALE, _IDLE = 16, 1e9  # the search's work over, and beyond, that at its last gain on a goal
_LEAST_STEP, _LONGEST_STEP = 1e6, 5e7
# Cheap bounds are for a proof that has done this much work, and solved fewer LPs than it needs.
_SLOW_START, _LPS_FOR_A_FRONT = 7e7, 4
_BOUND_SHARE = 0.3  # of the proof's work, for each `_LARGE`
# The second engine may do the proof's work for every so many stops on a route, as it nears its end.
_STOPS_FOR_A_SHARE = 4
_EASY, _MOST_ARCS, _LARGEST_LP = 1e7, 20_000, 200_000


class Companion:
    def __init__(
        self, run: Run, search: Heuristic | None, goal: Goal | None, has_two_engines: bool
    ) -> None:
        self._run, self._goal = run, goal
        size = len(run.oracle.rows) / _LARGE
        self._most = _MOST_SHARE * min(size**5, size, 2)
        self._share, self._gain, self._improved_at, self._direct_work = self._most, 0.0, 0, 0
        me: Any = proxy(self)  # a cycle through its generators would keep all labels alive
        self._others = [Companion._proving(me)] * has_two_engines
        if search:
            open_with(run, search, goal)
            bounding = _bounding(run, goal, _BOUND_SHARE * max(size, 1))
            self._others[:0] = Companion._searching(me, search), bounding

    def __call__(self) -> None:
        run, ledger = self._run, self._run.ledger
        before = ledger.plans, len(ledger.explored)
        for each in self._others:
            next(each, None)
        if (ledger.plans, len(ledger.explored)) != before and (
            run.is_settled(self._goal) if self._goal else ledger.complete
        ):
            run.deadline.expire("nothing is left to prove")

    def _proving(self) -> Iterator[None]:
        run, deadline = self._run, self._run.deadline
        while deadline.work < _EASY:
            yield
        if len(run.oracle.rows) ** 2 > _MOST_ARCS or not (search := search_of(run, self._goal)):
            return
        for done in turns(run, search, self._goal, _LARGEST_LP):
            self._direct_work = search.work
            due = search.work / self._share_of_arcs(done) if done else 2 * deadline.work
            while deadline.work < due:
                yield

    def _share_of_arcs(self, done: float) -> float:
        """More on long routes and near its end; less if the proof closes corners faster."""
        ledger, stops = self._run.ledger, len(self._run.oracle.rows)
        routes = [len(plan.routes) for plan in ledger.plans[:: len(ledger.plans) // 5 + 1]]
        pace = max(stops / np.mean(routes or stops) / _STOPS_FOR_A_SHARE, 1)
        closed = 0 if self._goal else ledger.are_closed(ledger.corners()).mean()
        return float(min(pace * math.sqrt(done), max(done / max(closed - done, 1e-9), 0.05)))

    def _searching(self, search: Heuristic) -> Iterator[None]:
        ramp = _RAMP_FOR_A_GOAL if self._goal else _RAMP
        seen, credit, self._improved_at = 0, 0.0, search.work
        while True:
            before, seen = seen, self._run.deadline.work + self._direct_work
            credit += (seen - before) * min(self._share, max(seen / ramp, _LEAST_SHARE))
            while credit > np.clip(search.work / 10, _LEAST_STEP, _LONGEST_STEP):
                credit -= self._give_a_turn(search, min(credit, _LONGEST_STEP))
            yield

    def _give_a_turn(self, search: Heuristic, work: float) -> int:
        run, goal = self._run, self._goal
        before, points, earlier = search.work, run.ledger.costs(), goal and run.cutoff(goal)
        search_for(run, search, goal, work)
        if goal:
            best, least = run.cutoff(goal), run.searched_up_to(goal)
            share = (best - least) / (abs(best) + 1) / _GAP_FOR_A_SHARE
            self._improved_at = self._improved_at if best == earlier else search.work
            if search.work > min(_STALE * self._improved_at, self._improved_at + _IDLE):
                share = min(share, _SHARE_THEN)
        else:
            gain = min(progress(points, run.ledger.costs()), 1)
            self._gain = self._gain * (before / search.work) ** _FORGETTING + gain
            share = self._gain / _GAIN_FOR_A_SHARE
            if run.ledger.snapshot(run.ledger.tolerance._replace(share=_NEARLY_PROVED)).complete:
                share = min(share, _SHARE_THEN)
        self._share = float(np.clip(share, _LEAST_SHARE, max(self._most, _LEAST_SHARE)))
        return search.work - before


def _bounding(run: Run, goal: Goal | None, share: float) -> Iterator[None]:
    """Yields whenever the cheap bounds have had their share."""
    while run.deadline.work <= _SLOW_START or not run.ledger.plans:
        yield
    if not all(map(run.board.owns, run.ledger.open_corners()[:1])):
        return  # the outline is of the whole front, so one worker draws it
    needed = 1 if goal else _LPS_FOR_A_FRONT
    if len(run.ledger.bounds) >= needed or (bound := run.oracle.cheap_bound()) is None:
        return
    with suppress(SolverError):  # the proof can do without
        for _ in outline(run, bound, goal):
            while bound.work > share * run.deadline.work:
                yield
            if run.lps > needed - bool(goal):
                return
