"""One day of one bus line, to be covered by the fewest drivers."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from workbench.core.arrays import Point
from workbench.core.objective import Objective
from workbench.inputs.clock_times import clock
from workbench.inputs.fields import Table
from workbench.inputs.options import Arguments, Options
from workbench.problems.base import Summary
from workbench.related.base import BranchAndPriced
from workbench.related.drivers import line as reading
from workbench.related.drivers.line import DutyType, minutes
from workbench.related.drivers.network import Network, spelled


@dataclass(frozen=True)
class DriverOptions(Options):
    pricing: Literal["pieces", "base"] = "pieces"
    stabilisation: Literal["proximal", "none"] = "proximal"
    early_stop: bool = True
    multipliers: bool = True
    dives: int = 20
    branching: bool = True
    solver: str = "highs"
    seed: int = 0


class DriverSchedulingData(BranchAndPriced):
    _kind, _noun, _options = "drivers", "duty", DriverOptions

    def __init__(
        self,
        trips: Table,
        duty_types: Sequence[DutyType | Mapping[str, object]] = reading.STANDARD_TYPES,
        empty_runs: reading.EmptyRuns = reading.STANDARD_RUNS,
        *,
        preparation: int = reading.PREPARATION,
        max_layover: int = 20,
        min_break: int = 10,
        break_walk: int = reading.BREAK_WALK,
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

    @cached_property
    def _network(self) -> Network:
        return Network(self._line)

    def _arguments(self) -> Arguments:
        runs = self._line.empty_runs
        return {"name": self.name, **vars(self._line)} | {
            "trips": [[*trip[:3], *map(clock, trip[3:])] for trip in self.trips],
            "duty_types": [reading.written(each) for each in self.duty_types],
            "empty_runs": {origin: dict(ends) for origin, ends in runs.items()},
        }

    def _sizes(self) -> dict[str, int]:
        return {"trips": len(self.trips)}

    def _facts(self) -> Summary:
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
