"""The result of `solve`."""

import json
import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from workbench.core.arrays import Floats, Mask
from workbench.core.errors import InputError
from workbench.core.files import write_atomically
from workbench.core.ledger import Ledger
from workbench.core.objective import Objectives
from workbench.core.tolerance import Tolerance
from workbench.core.trace import Trace
from workbench.core.wording import counted, gap_in_words
from workbench.problems.base import Problem, Timetable
from workbench.problems.decomposed import interface_of
from workbench.results import geojson, geometry, storage, workbooks
from workbench.results.export import write_csv
from workbench.results.solution import Solution

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Front:
    """The best trade-offs found, by increasing first objective, and what is proved about them.

    Attributes
    ----------
    problem
        What was solved. None after loading the front of a user's own decomposition.
    objectives
        The name, unit and direction of each axis.
    reason
        Why the front is empty or incomplete; otherwise "".
    rounding
        How the problem's decimals became integers.
    seconds
        How long the run took.
    settings, versions
        The method and options of the run, and the software that made it.
    """

    problem: Any
    objectives: Objectives
    _ledger: Ledger
    _trace: Trace = field(default_factory=Trace)
    reason: str = ""
    rounding: str = "exact"
    seconds: float = 0.0
    settings: dict[str, Any] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self._ledger.plans)

    @cached_property
    def complete(self) -> bool:
        """True only when it is proved that no point is missing or dominated."""
        return self._ledger.complete and not self._is_heuristic

    @cached_property
    def gap(self) -> float:
        """Proved: every plan has a point here that is within this share of it in both objectives.

        It is 0 only if the front is complete. It is infinite while there is no plan or no bound,
        and until the front is complete if costs can be negative.
        """
        if self._is_heuristic or self.complete or not self._interface._has_shares:
            return 0.0 if self.complete else math.inf
        first, second = (objective.maximise for objective in self.objectives)
        if (self._ledger.costs()[:, [not first, not second]] < 0).any():
            return math.inf
        asked = Tolerance(self.settings.get("tolerance") or 0.0, (first, second))
        return self._ledger.snapshot(asked).gap()

    @cached_property
    def solutions(self) -> list[Solution]:
        """One plan for each point."""
        label = self._interface._label
        first, second = self.objectives
        proven = self._ledger.proven() & (not self._is_heuristic) | self.complete
        return [
            Solution(
                (first.value(plan.costs[0]), second.value(plan.costs[1])),
                [label(route) for route in plan.routes],
                optimal=bool(is_proven),
                problem=self.problem,
                vehicles=self._interface._vehicles_of(plan.routes),
                _coded=plan.routes,
                _gap=self.gap,
            )
            for plan, is_proven in zip(self._ledger.plans, proven, strict=True)
        ]

    @property
    def points(self) -> NDArray[Any]:
        """A line of two objectives for each solution, in the user's units."""
        return np.array([solution.costs for solution in self.solutions]).reshape(-1, 2)

    @property
    def proven(self) -> Mask:
        """For each point, whether it is proved that nothing dominates it."""
        return np.array([solution.optimal for solution in self.solutions], bool)

    @property
    def supported(self) -> Mask:
        """Which points minimise some weighted sum of the objectives, among the points found."""
        return geometry.on_hull([plan.costs for plan in self._ledger.plans], strictly=False)

    @property
    def extreme(self) -> Mask:
        """Which supported points are vertices of the convex hull."""
        return geometry.on_hull([plan.costs for plan in self._ledger.plans], strictly=True)

    @property
    def lower_bound_set(self) -> Floats:
        """The vertices of a line that no solution lies beyond, by increasing first objective."""
        if self._is_heuristic:
            return np.zeros((0, 2))
        return geometry.lower_bound_set(self._ledger) * self._steps

    @property
    def open_zones(self) -> list[Floats]:
        """Polygons that hold every missing point, in the user's units; none if complete.

        The zones at the two ends have no far side, and are cut off a little beyond the rest.
        A heuristic search knows of no zones.
        """
        if self._is_heuristic:
            return []
        return [zone * self._steps for zone in geometry.open_zones(self._ledger)]

    @property
    def open_share(self) -> float:
        """The share of the box around the front that the open zones cover: 0 if complete."""
        return 1.0 if self._is_heuristic else geometry.open_share(self._ledger)

    @property
    def trace(self) -> "pd.DataFrame":
        """What the run did, a row per step."""
        return self._trace.to_frame()

    def hypervolume(self, reference: tuple[float, float] | None = None) -> float:
        """The area that the points dominate, up to `reference`: by default, their worst values."""
        import moocore

        if not len(self):
            return 0.0
        worst = self.points[-1, 0], self.points[0, 1]
        if reference is not None and np.shape(reference) != (2,):
            raise InputError(f"reference must be two numbers, not {reference!r}")
        maximise = [objective.maximise for objective in self.objectives]
        return float(
            moocore.hypervolume(
                self.points, ref=worst if reference is None else reference, maximise=maximise
            )
        )

    def to_frame(self) -> "pd.DataFrame":
        """A row per point: its objectives, whether it is proven and supported, and its routes."""
        import pandas as pd

        frame = pd.DataFrame(self.points, columns=[objective.name for objective in self.objectives])
        routes = pd.Series([solution.routes for solution in self.solutions], dtype=object)
        facts = pd.DataFrame({"proven": self.proven, "supported": self.supported, "routes": routes})
        if self._has_fleet:
            facts["vehicles"] = pd.Series([each.vehicles for each in self.solutions], dtype=object)
        return pd.concat([frame, facts], axis=1)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the points in objective space on `ax`, or on new axes, and return them."""
        from workbench.plots import plot_front

        return plot_front(self, ax=ax)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the whole front to `path` as JSON, atomically. `load_front` reads it back.

        Raises
        ------
        InputError
            If the file cannot be written. An earlier one is then left as it was.
        """
        write_atomically(path, json.dumps(self._document(), allow_nan=False) + "\n")

    def to_csv(self, path: str | PathLike[str]) -> None:
        """Write a row per point to `path`, for a spreadsheet. It raises as `save` does."""
        header, rows = self._table()
        write_csv(path, [header, *rows])

    def to_excel(self, path: str | PathLike[str]) -> None:
        """Write a summary and a sheet for each plan to `path`. It raises as `save` does."""
        (header, rows), plans = self._table(), list(enumerate(self.solutions))
        table = ["plan", *header], [[at, *row] for at, row in enumerate(rows)]
        summary = workbooks.Sheet("Summary", [("front", repr(self)[1:-1])], table)
        each = (workbooks.Sheet(f"Plan {at}", p._facts(), p._for_drivers()) for at, p in plans)
        workbooks.write_workbook(path, chain([summary], each))

    def to_geojson(self, path: str | PathLike[str]) -> None:
        """Write the routes of every plan to `path`. It raises as `Solution.to_geojson` does."""
        places = geojson.on_earth(self._interface)
        plans = enumerate(self.solutions)
        lines = (geojson.route_features(places, each, plan=at) for at, each in plans)
        geojson.write_geojson(path, [*chain(*lines), *geojson.place_features(places)])

    def _table(self) -> Timetable:
        header = [*(each.name for each in self.objectives), "proven", "supported", "routes"]
        rows = [
            [*(plan.costs or ()), plan.optimal, supported, " | ".join(plan._in_words())]
            for plan, supported in zip(self.solutions, self.supported.tolist(), strict=True)
        ]
        return header, rows

    def _document(self) -> dict[str, Any]:
        front = replace(self)  # forgets the cached solutions, whose lists a user may have edited
        return storage.to_document(front._stated(), self._interface, vars(front))

    def _stated(self) -> dict[str, object]:
        """What a saved file says for other programs to read. It all follows from the ledger."""
        routes = [solution.routes for solution in self.solutions]
        stated = {"complete": self.complete, "points": self.points.tolist(), "routes": routes}
        vehicles = [solution.vehicles for solution in self.solutions]
        return stated | ({"vehicles": vehicles} if self._has_fleet else {})

    def _repr_html_(self) -> str:
        from workbench.plots.display import front_html

        return front_html(self)

    def __repr__(self) -> str:
        name = self._interface.name
        status = (
            "complete"
            if self.complete
            else f"incomplete, {self.proven.sum()} proven, {self._gap_in_words}"
        )
        status = "heuristic" if self._is_heuristic else status
        summary = f"{counted(len(self), 'point')}, {status}, {self.seconds:.2f} s"
        reason = f" ({self.reason})" if self.reason else ""
        return f"<Front{f' of {name}' if name else ''}: {summary}{reason}>"

    @property
    def _gap_in_words(self) -> str:
        return gap_in_words(self.gap, "these")

    @property
    def _has_fleet(self) -> bool:
        return any(solution.vehicles for solution in self.solutions)

    @property
    def _is_heuristic(self) -> bool:
        return self._interface._is_heuristic or self.settings.get("method") == "heuristic"

    @property
    def _interface(self) -> Problem:
        return interface_of(self.problem)

    @property
    def _steps(self) -> Floats:
        return np.array([float(objective.step) for objective in self.objectives])
