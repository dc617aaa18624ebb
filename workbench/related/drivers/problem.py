"""Bus and driver scheduling: the public class. Kernels and Pyomo load only when they are needed."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Self

from workbench.core.arrays import Point
from workbench.core.decomposition import LARGEST_COST
from workbench.core.errors import InputError
from workbench.inputs.fields import whole
from workbench.problems.base import Planned, Routes, Timetable
from workbench.related.drivers import checker, infeasibility
from workbench.related.drivers import line as reading
from workbench.related.drivers.data import DriverSchedulingData
from workbench.related.drivers.generator import planted_duties
from workbench.related.drivers.line import minutes, pair, widened
from workbench.related.drivers.timetables import Schedule
from workbench.results.solution import Solution

if TYPE_CHECKING:
    import pandas as pd


class DriverScheduling(DriverSchedulingData):
    """Duties for the drivers of a line, and with them the blocks of its buses.

    Times are whole minutes after midnight, or text such as "07:35". The number of drivers is
    minimised; the second cost, the number of bus blocks, is only reported.

    A line has at most 1,000 trips and 50 duty types, and ends by "48:00". The default empty runs
    take 10 minutes between the garage and A, 15 between the garage and B, 5 between the lot and A,
    and 15 from the lot to B.

    Parameters
    ----------
    trips
        A table, or a list of dicts or tuples, with `id`, `origin`, `destination`, `departure`,
        `relief` and `arrival`. Drivers may change at each of the three times.
    duty_types
        A dict for each kind of working day, with its `name`, `pieces`, `work` and any of `window`,
        `piece`, `spread` and `break_window`. By default AM, PM and 2PCE of Bodart (2004).
    empty_runs
        Minutes between the terminals and "garage" or "lot", as `{"garage": {"A": 10}, ...}`, or 24
        of them by the hour in which the trip departs or arrives. Any other run is barred.
    preparation
        Work at each entry to and exit from the garage or the lot.
    max_layover
        The longest that a bus may wait, manned, at a terminal.
    min_break, break_walk, sign_walk
        The shortest break; the walk on each side of it; the walk at each end of a duty.
    name
        A title for results and plots.

    Raises
    ------
    InputError
        If an entry is wrong. The message names its place.

    Notes
    -----
    `optimize` and `relax` take these options, shown with their defaults.

    pricing="pieces"
        Pair the best pieces of work. "base" extends labels through whole duties. Both are exact.
    stabilisation="proximal"
        Charge the duals for leaving a box around their last values; or "none". The box narrows from
        0.9 to 0.1 as the charge rises from 0.01 to 1.1, and starts narrower from a parent's duals
        or the multipliers'.
    early_stop=True
        End the LPs of the root and of dives before their optimum: with the simplex method, once the
        value moves by at most 0.001 in 3 rounds.
    multipliers=True
        While more than 120 tasks are open, solve the master roughly, by coordinate descent on an
        augmented Lagrangian. False gives Bodart's method.
    dives=20
        The most dives. Each fixes the likeliest duties, or up to 10 successions of tasks with a
        flow above 0.7. Later dives keep a random part of the best plan, or of the last attempt.
    branching=True
        Close any gap that the dives leave: force or bar a succession of two tasks, and then a run
        to or from the lot. Depth first until there is a plan, then best first.
    solver="highs"
        The back end of the master; also "gurobi" or "pyomo:<solver>".
    seed=0
        Without a time limit, the same seed gives the same result.

    Examples
    --------
    >>> DriverScheduling.generate(3)
    <DriverScheduling ours-3-0: 25 trips>
    """

    _examples = "ours-12-1", "ours-12-1-strict", "ours-53-1"

    @classmethod
    def generate(cls, duties: int, seed: int = 0, relaxed: bool = True) -> Self:
        """A line of our own making: the trips of some random duties, about nine for each.

        Parameters
        ----------
        duties
            How many. They meet the standard rules, so no more drivers are needed.
        seed
            The same seed gives the same line.
        relaxed
            Give it the wider limits of Bodart's experiments.

        Raises
        ------
        InputError
            If an argument is out of range.

        Notes
        -----
        - Duties: AM, PM and 2PCE with chances 0.1, 0.3 and 0.6, starting from 05:00 to 17:00. Each
          is redrawn until it is legal.
        - Pieces: from garage to garage, back and forth between A and B, with layovers of 3 to 12
          minutes. A single piece has 8 to 10 trips; each of two has 2 to 7, and they lie 30 to 240
          minutes apart.
        - Trips: 35 minutes, or 42 if they depart from 07:00 to 09:00 or 16:00 to 19:00. Relief is
          at half time.
        """
        duties = whole(("duties",), duties, 1, reading.MOST_TRIPS // 10)
        plan = planted_duties(duties, seed := whole(("seed",), seed))
        trips = sorted(trip for duty in plan for piece in duty for trip in piece)
        problem = cls(trips, name=f"ours-{duties}-{seed}{'-strict' * (not relaxed)}")
        return problem.relaxed() if relaxed else problem

    def relaxed(self, work: Sequence[int] = (40, 90), piece: Sequence[int] = (15, 15)) -> Self:
        """A copy of the line with wider limits.

        Parameters
        ----------
        work, piece
            The minutes by which to lower each minimum, and to raise each maximum.

        Raises
        ------
        InputError
            If either is not a pair of whole minutes.
        """
        by = pair(("work",), work, minutes), pair(("piece",), piece, minutes)
        arguments = self._arguments()
        arguments["duty_types"] = [widened(each, *by) for each in self.duty_types]
        return type(self)(**arguments)

    def blocks(self, solution: Solution) -> "pd.DataFrame":
        """The buses' timetable: each block from garage to garage, and who drives each step.

        Parameters
        ----------
        solution
            A plan of this line.

        Raises
        ------
        InputError
            If the solution has no plan.
        """
        import pandas as pd

        if solution.costs is None:
            raise InputError(f"there is no plan: {solution.reason}")
        header, rows = Schedule(self._line, solution.routes).block_table()
        return pd.DataFrame(rows, columns=header)

    def _recompute(self, routes: Routes) -> tuple[float, float]:
        return checker.recompute(self._line, routes)

    def _timetable(self, solution: Planned) -> Timetable:
        return Schedule(self._line, solution.routes).duty_table()

    def _infeasibility(self, caps: Point = (LARGEST_COST, LARGEST_COST)) -> str:
        return infeasibility.plain_reason(self._network, caps[0])

    def _why_infeasible(self) -> str:
        return infeasibility.why_infeasible(self._network)

    @classmethod
    def _named(cls, name: str) -> Self | None:
        match = re.fullmatch(r"ours-(\d{1,9})-(\d{1,9})(-strict)?", name)
        return cls.generate(int(match[1]), int(match[2]), not match[3]) if match else None
