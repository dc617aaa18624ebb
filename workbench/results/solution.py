"""One plan, in the user's ids and units."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, Any

from workbench.core.trace import Trace
from workbench.core.wording import counted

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

    @property
    def trace(self) -> "pd.DataFrame":
        """What `optimize` did, a row per step."""
        return self._trace.to_frame()

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the routes."""
        from workbench.plots import plot_routes

        return plot_routes(self, ax=ax)

    def timetable(self) -> "pd.DataFrame":
        """A row per stop, with its route and, where the problem has them, times and load."""
        from workbench.results.export import timetable

        return timetable(self)

    def to_csv(self, path: str | PathLike[str]) -> None:
        """Write the timetable, for a spreadsheet."""
        from workbench.results.export import solution_to_csv

        solution_to_csv(self, path)

    def to_sol(self, path: str | PathLike[str]) -> None:
        """Write the routes in the VRPLIB solution format."""
        from workbench.results.export import solution_to_sol

        solution_to_sol(self, path)

    def _repr_html_(self) -> str:
        from workbench.plots.display import solution_html

        return solution_html(self)

    def __repr__(self) -> str:
        if self.costs is None:
            return f"<Solution: none, {self.reason}>"
        status = "proved" if self.optimal else "not proved"
        routes = counted(len(self.routes), getattr(self.problem, "_noun", "route"))
        return f"<Solution: costs {self.costs}, {routes}, {status}>"
