"""One plan, on tabs: its routes, its timetable, its stops and a street map."""

from collections.abc import Callable
from datetime import timedelta

import ipywidgets as ui
import numpy as np
from matplotlib.axes import Axes

from workbench.plots import plot_routes, plot_timetable, style
from workbench.plots.display import solution_html, table
from workbench.plots.kinds import drawing_of
from workbench.plots.wording import costs_text
from workbench.problems.sites import Places, Sites
from workbench.problems.timetables import clock
from workbench.results.front import Front
from workbench.results.geojson import is_on_earth
from workbench.results.solution import Solution
from workbench.widgets.parts import Picture
from workbench.widgets.street_map import StreetMap

Draw = Callable[[Solution, Axes], object]
_HEIGHT = 342  # pixels: what a laptop's screen has left under the controls


def map_picture() -> Picture:
    """For a map that goes through `without_axes`."""
    return Picture(5.1, 3.8, left=0.05, right=0.65, top=0.3, bottom=0.3)


def without_axes(ax: Axes) -> None:
    """Give a small map the room of its axes."""
    ax.set_axis_off()
    if legend := ax.get_legend():
        legend.set_bbox_to_anchor((0.5, 0.02), ax.transAxes)


class PlanView(ui.Tab):
    """Only the open tab is drawn, so no tile is fetched until the street map is asked for."""

    def __init__(self, front: Front, draw: Draw) -> None:
        problem, self._draw = front.problem, draw
        self._shown: tuple[Solution, str] | None = None
        self._is_map = isinstance(problem, Places) and draw is plot_routes
        self._routes = map_picture() if self._is_map else Picture(5.1, 4.9, left=0.85)
        self._stops = ui.HTML(layout={"max_height": f"{_HEIGHT}px", "overflow": "auto"})
        self._tabs: dict[str, tuple[ui.Widget, Callable[[Solution, str], None]]] = {
            "Routes" if self._is_map else "Plan": (self._routes, self._show_routes),
            "Stops" if self._is_map else "List": (self._stops, self._show_stops),
        }
        is_timeless = isinstance(problem, Sites) and not problem._has_times
        if drawing_of(problem, "plot_timetable") and not is_timeless:
            stops = {stop for plan in front.solutions for route in plan.routes for stop in route}
            longest = max((len(str(stop)) for stop in stops), default=0)
            self._times = Picture(5.1, 4.9, left=float(np.clip(0.55 + 0.065 * longest, 0.85, 2.2)))
            self._tabs["Timetable"] = self._times, self._show_times
        if is_on_earth(problem):
            self._streets = ui.VBox()
            self._tabs["Street map"] = self._streets, self._show_streets
        super().__init__([pane for pane, _ in self._tabs.values()], titles=list(self._tabs))
        for pane in self.children:
            pane.layout.margin, pane.layout.max_width = "-13px", "calc(100% + 26px)"  # the padding
        self.observe(self._refresh, "selected_index")

    def show(self, plan: Solution, title: str) -> None:
        self._shown = plan, title
        self._refresh()

    def _refresh(self, _: object = None) -> None:
        if self._shown and self.selected_index is not None:
            self._tabs[self.titles[self.selected_index]][1](*self._shown)

    def _show_routes(self, plan: Solution, title: str) -> None:
        with self._routes.redrawn() as (ax,):
            self._draw(plan, ax)
            own = ax.get_title() or style.literal(costs_text(plan.problem, plan.costs or ()))
            ax.set_title(f"{title}. {own}", fontsize="medium")
            if self._is_map:
                without_axes(ax)

    def _show_times(self, plan: Solution, title: str) -> None:
        with self._times.redrawn() as (ax,):
            plot_timetable(plan, ax)
            ax.set_title(f"{title}. {ax.get_title()}", fontsize="medium")

    def _show_stops(self, plan: Solution, _: str) -> None:
        self._stops.value = _stops_html(plan) if self._is_map else solution_html(plan)

    def _show_streets(self, plan: Solution, _: str) -> None:
        if self._streets.children:
            self._streets.children[0].show(plan)
        else:
            self._streets.children = [StreetMap(plan, _HEIGHT - 36)]


def _stops_html(plan: Solution) -> str:
    header, rows = plan._for_drivers()
    kept = [at for at, name in enumerate(header) if name not in ("stop", "ready", "due")]

    def shown(name: str, value: object) -> object:
        if isinstance(value, timedelta):
            return clock(value.total_seconds())
        if name == "id":
            return str(value)
        return round(value, 3) if isinstance(value, float) else value

    lines = ([shown(header[at], row[at]) for at in kept] for row in rows)
    return table([header[at] for at in kept], lines, air=5)
