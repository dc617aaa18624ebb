"""One plan, in the user's ids and units."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, Any

from workbench.core.errors import InputError
from workbench.core.files import write_atomically
from workbench.core.trace import Trace
from workbench.core.wording import counted, gap_in_words
from workbench.problems.base import Problem, Timetable
from workbench.problems.decomposed import interface_of
from workbench.problems.timetables import for_drivers
from workbench.results import geojson, workbooks
from workbench.results.export import write_csv

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Solution:
    """A point of a front, or the result of `optimize`.

    Attributes
    ----------
    costs
        The two objectives. None if `optimize` found no plan.
    routes
        The customers of each route, without the depot.
    optimal
        True only when proved: optimal for `optimize`, non-dominated for a point of a front.
    value, bound
        From `optimize`: the weighted objective of this plan, and the best that any plan can reach.
    reason
        Why `optimize` has no plan, or stopped without a proof.
    seconds, problem
        How long `optimize` took, and what was solved.
    vehicles
        The kind that drives each route, by name. It is empty unless the problem has a `fleet`.
    """

    costs: tuple[float, float] | None
    routes: list[list[Hashable]]
    optimal: bool = False
    value: float | None = None
    bound: float | None = None
    reason: str = ""
    seconds: float = field(default=0.0, compare=False)
    problem: Any = field(default=None, compare=False)
    _trace: Trace = field(default_factory=Trace, compare=False)
    #: The routes as the ledger has them, which may say more than their labels.
    _coded: tuple[tuple[int, ...], ...] = field(default=(), compare=False)
    _gap: float | None = field(default=None, compare=False)
    vehicles: list[str] = field(default_factory=list)

    @property
    def gap(self) -> float:
        """Proved: no plan beats this one by more than this share. It is 0 only if `optimal`.

        That is in the weighted objective for `optimize`, and in both at once for a point of a
        front. It is infinite without a plan or a bound, and where values can be negative.
        """
        if self.optimal or self._gap is not None:
            return 0.0 if self.optimal else self._gap or math.inf
        if self.value is None or self.bound is None or not self._interface._has_shares:
            return math.inf
        low, high = sorted((self.value, self.bound))
        return max(high / low - 1, math.ulp(1)) if low > 0 else math.inf

    @property
    def trace(self) -> "pd.DataFrame":
        """What `optimize` did, a row per step."""
        return self._trace.to_frame()

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the routes on `ax`, or on new axes, and return them."""
        from workbench.plots import plot_routes

        return plot_routes(self, ax=ax)

    def timetable(self) -> "pd.DataFrame":
        """Return a row per stop, with its route and, where the problem has them, times and load.

        Each vehicle leaves as late as it can without missing a window or coming home later. Times
        are numbers; if the input had clock times, three more columns give them as text.
        """
        import pandas as pd

        if self.costs is None:
            return pd.DataFrame(columns=["route", "stop", "id"])
        header, rows = self._interface._timetable(self)
        return pd.DataFrame(rows, columns=header)

    def to_csv(self, path: str | PathLike[str]) -> None:
        """Write the timetable to `path`, for a spreadsheet.

        Raises
        ------
        InputError
            If there is no plan, or the file cannot be written.
        """
        self._costs_to_write()
        header, rows = self._interface._timetable(self)
        write_csv(path, [header, *rows])

    def to_excel(self, path: str | PathLike[str]) -> None:
        """Write a summary and a sheet for each vehicle to `path`. It raises as `to_csv` does."""
        self._costs_to_write()
        workbooks.write_workbook(
            path, workbooks.plan_sheets(self._facts(), self._for_drivers(), self.routes)
        )

    def to_geojson(self, path: str | PathLike[str]) -> None:
        """Write a line for each route, and a point for each place with its times, to `path`.

        Raises
        ------
        InputError
            As `to_csv` does, and if the problem was not read with latitude and longitude.
        """
        self._costs_to_write()
        places = geojson.on_earth(self._interface)
        stops = geojson.place_features(places, places._timetable(self))
        geojson.write_geojson(path, [*geojson.route_features(places, self), *stops])

    def to_sol(self, path: str | PathLike[str]) -> None:
        """Write the routes to `path` in the VRPLIB solution format. It raises as `to_csv` does."""
        first, second = self._costs_to_write()
        routes = enumerate(self._interface._numbered(self.routes), 1)
        lines = [f"Route #{k}: {' '.join(map(str, route))}" for k, route in routes]
        lines += [
            f"Vehicle #{k}: {' '.join(each.split())}" for k, each in enumerate(self.vehicles, 1)
        ]
        write_atomically(path, "\n".join([*lines, f"Cost {first}", f"Cost2 {second}", ""]))

    def _costs_to_write(self) -> tuple[float, float]:
        if self.costs is None:
            raise InputError(f"there is no plan to write: {self.reason}")
        return self.costs

    def _facts(self) -> list[tuple[str, object]]:
        problem, status = self._interface, "proved" if self.optimal else "not proved"
        costs = zip((each.name for each in problem.objectives), self.costs or (), strict=False)
        status += f"; {gap_in_words(self.gap, 'this')}" if 0 < self.gap < 1 else ""
        return [*[("problem", problem.name)] * bool(problem.name), *costs, ("status", status)]

    def _for_drivers(self) -> Timetable:
        return for_drivers(self._interface, self._interface._timetable(self))

    def _in_words(self, arrow: str = " > ") -> list[str]:
        """Each route as people read it."""
        routes = [self._interface._in_words(route, arrow) for route in self.routes]
        kinds = zip(self.vehicles, routes, strict=False)
        return [f"{route} ({kind})" for kind, route in kinds] or routes

    @property
    def _interface(self) -> Problem:
        return interface_of(self.problem)

    def _repr_html_(self) -> str:
        from workbench.plots.display import solution_html

        return solution_html(self)

    def __repr__(self) -> str:
        if self.costs is None:
            return f"<Solution: none, {self.reason}>"
        status = "proved" if self.optimal else "not proved"
        status += f", {gap_in_words(self.gap, 'this')}" if 0 < self.gap < 1 else ""
        routes = counted(len(self.routes), self._interface._noun)
        return f"<Solution: costs {self.costs}, {routes}, {status}>"
