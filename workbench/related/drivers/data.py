"""One day of one bus line, to be covered by the fewest drivers."""

import re
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from workbench.core.arrays import Point
from workbench.core.decomposition import LARGEST_COST
from workbench.core.errors import InputError
from workbench.core.objective import Objective
from workbench.inputs.clock_times import clock
from workbench.inputs.fields import whole
from workbench.problems.base import Planned, Routes, Timetable, Watch
from workbench.related.base import RelatedProblem
from workbench.related.drivers import checker, infeasibility
from workbench.related.drivers import line as reading
from workbench.related.drivers.clock import minutes, pair
from workbench.related.drivers.generator import BREAK_WALK, PREPARATION, planted_duties
from workbench.related.drivers.network import Network, spelled
from workbench.related.drivers.options import DriverOptions
from workbench.related.drivers.rules import STANDARD_TYPES, DutyType, widened, written
from workbench.related.drivers.timetables import Schedule
from workbench.results.solution import Solution

if TYPE_CHECKING:
    import pandas as pd
    import pyomo.environ as pyo

    from workbench.colgen.bound import Goal
    from workbench.colgen.generation import LinearOptimum
    from workbench.colgen.record import Record

_MOST_PLANTED = reading.MOST_TRIPS // 10


class DriverScheduling(RelatedProblem):
    """Duties for the drivers of a line, and with them the blocks of its buses.

    Times are whole minutes after midnight, or text such as "07:35". The number of drivers is
    minimised; the second cost, the number of bus blocks, is only reported.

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
    """

    _kind, _noun, _options = "drivers", "duty", DriverOptions

    def __init__(
        self,
        trips: Any,
        duty_types: Sequence[DutyType | Mapping[str, Any]] = STANDARD_TYPES,
        empty_runs: reading.EmptyRuns = reading.STANDARD_RUNS,
        *,
        preparation: int = PREPARATION,
        max_layover: int = 20,
        min_break: int = 10,
        break_walk: int = BREAK_WALK,
        sign_walk: int = 0,
        name: str = "",
    ) -> None:
        self._line = reading.Line(
            reading.read_trips(trips),
            reading.read_duty_types(duty_types),
            reading.read_empty_runs(empty_runs),
            minutes(("preparation",), preparation),
            minutes(("max_layover",), max_layover),
            minutes(("min_break",), min_break, 1),
            minutes(("break_walk",), break_walk),
            minutes(("sign_walk",), sign_walk),
        )
        self.trips, self.duty_types = self._line.trips, self._line.duty_types
        self.name, self.objectives = str(name), (Objective("drivers"), Objective("blocks"))

    @classmethod
    def generate(cls, duties: int, seed: int = 0, relaxed: bool = True) -> Self:
        """A line of our own making: the trips of this many random duties, about nine for each.

        Those duties meet the standard rules, so no more drivers are needed. With `relaxed` the
        line has the wider limits of Bodart's experiments.
        """
        planted, start = whole(("duties",), duties, 1, _MOST_PLANTED), whole(("seed",), seed)
        plan = planted_duties(planted, start)
        trips = sorted(trip for duty in plan for piece in duty for trip in piece)
        name = f"ours-{planted}-{start}{'-strict' * (not relaxed)}"
        return cls(trips, name=name).relaxed() if relaxed else cls(trips, name=name)

    def relaxed(self, work: Sequence[int] = (40, 90), piece: Sequence[int] = (15, 15)) -> Self:
        """The same line, with each minimum lower and each maximum higher by these minutes."""
        by = pair(("work",), work, minutes), pair(("piece",), piece, minutes)
        arguments = self._arguments()
        arguments["duty_types"] = [widened(each, *by) for each in self.duty_types]
        return type(self)(**arguments)

    def blocks(self, solution: Solution) -> "pd.DataFrame":
        """The buses' timetable: each block from garage to garage, and who drives each step."""
        import pandas as pd

        if solution.costs is None:
            raise InputError(f"there is no plan: {solution.reason}")
        header, rows = Schedule(self._line, solution.routes).block_table()
        return pd.DataFrame(rows, columns=header)

    @cached_property
    def _network(self) -> Network:
        return Network(self._line)

    def _arguments(self) -> dict[str, Any]:
        runs = self._line.empty_runs
        return {"name": self.name, **vars(self._line)} | {
            "trips": [[*trip[:3], *map(clock, trip[3:])] for trip in self.trips],
            "duty_types": [written(each) for each in self.duty_types],
            "empty_runs": {origin: dict(ends) for origin, ends in runs.items()},
        }

    def _sizes(self) -> dict[str, int]:
        return {"trips": len(self.trips)}

    def _facts(self) -> dict[str, str | float]:
        last = max(trip.arrival for trip in self.trips)
        return {
            "service": f"{clock(self.trips[0].departure)} to {clock(last)}",
            "most trips at once": len(self._network.under_way()),
            "duty types": ", ".join(
                f"{each.name} ({each.work[0]} to {each.work[1]} minutes)"
                for each in self.duty_types
            ),
        }

    def _extent(self) -> tuple[Point, Point]:
        return (len(self._network.under_way()), 1), (self._network.most_duties(), len(self.trips))

    def _label(self, route: Sequence[int]) -> list[Hashable]:
        return spelled(self._line, route)

    def _recompute(self, routes: Routes) -> tuple[float, float]:
        return checker.recompute(self._line, routes)

    def _timetable(self, solution: Planned) -> Timetable:
        return Schedule(self._line, solution.routes).duty_table()

    def _infeasibility(self, caps: Point = (LARGEST_COST, LARGEST_COST)) -> str:
        return infeasibility.plain_obstacle(self._network, caps[0])

    def _why_infeasible(self) -> str:
        return infeasibility.hidden_obstacle(self._network)

    @classmethod
    def _warm_up(cls) -> None:
        from workbench.related.drivers.relaxation import compile_kernels

        problem = cls.generate(1)
        compile_kernels(problem._network, problem._record())

    def _optimize(self, record: "Record", goal: "Goal", options: DriverOptions) -> None:
        from workbench.related.drivers.relaxation import Relaxer
        from workbench.related.drivers.search import search

        _require_drivers_alone(goal)
        search(Relaxer(self._network, options, record), goal)

    def _relax(
        self, record: "Record", goal: "Goal", options: DriverOptions, watch: Watch
    ) -> "LinearOptimum":
        from workbench.related.drivers.relaxation import Relaxer

        _require_drivers_alone(goal)
        if goal.caps[0] < LARGEST_COST:
            raise InputError("the LP of a DriverScheduling takes no limit on the drivers")
        return Relaxer(self._network, options, record).optimum(watch)

    def _model(self) -> "pyo.ConcreteModel":
        from workbench.related.drivers.model import compact

        return compact(self._network)

    def _routes_of(self, model: "pyo.ConcreteModel") -> list[list[Hashable]]:
        from workbench.related.drivers.model import duties_of

        return duties_of(model, self._network)

    @classmethod
    def _named(cls, name: str) -> Self | None:
        match = re.fullmatch(r"ours-(\d{1,9})-(\d{1,9})(-strict)?", name)
        return cls.generate(int(match[1]), int(match[2]), not match[3]) if match else None

    @classmethod
    def _names(cls) -> list[str]:
        return ["ours-12-1", "ours-12-1-strict", "ours-53-1"]


def _require_drivers_alone(goal: "Goal") -> None:
    if goal.weights != (1, 0) or goal.caps[1] < LARGEST_COST:
        raise InputError(
            "DriverScheduling minimises the drivers alone: blocks take no weight or limit"
        )
