"""Pick a point of a front, see its plan, compare it with another and download it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as ui
import numpy as np
from matplotlib.axes import Axes

from workbench.core.errors import InputError
from workbench.core.wording import plural
from workbench.plots import plot_front, plot_routes, plot_timetable, style
from workbench.plots.display import solution_html, table
from workbench.plots.kinds import drawing_of
from workbench.plots.wording import column_noun, costs_text, number
from workbench.problems.decomposed import interface_of
from workbench.results.front import Front
from workbench.results.solution import Solution
from workbench.widgets.downloads import download_links
from workbench.widgets.parts import PIXELS_PER_INCH, Picture, prose, wide

_SPOT = 14  # the width in pixels of what can be clicked around a point


def front_picture() -> Picture:
    return Picture(5.6, 4.4, left=0.9, bottom=0.55)


class FrontBrowser(ui.VBox):
    """A front whose points can be clicked.

    Parameters
    ----------
    front
        A result of `solve`.
    draw
        `draw(solution, ax)` pictures a plan: by default, its routes.

    Raises
    ------
    InputError
        If the front has no point.
    """

    def __init__(
        self, front: Front, draw: Callable[[Solution, Axes], object] = plot_routes
    ) -> None:
        if not isinstance(front, Front) or not len(front):
            raise InputError(f"FrontBrowser needs a front with a point, not {front!r}")
        self._front, self._draw = front, draw
        self._name = interface_of(front.problem).name
        self._pinned: int | None = None
        first = 0 if front.solutions[0].routes else len(front) // 2  # not the empty plan
        self.point = ui.IntSlider(first, min=0, max=len(front) - 1, **wide("point"))
        self.point.layout.width = "auto"
        self.pin = ui.ToggleButton(
            description="Keep for comparison", icon="thumb-tack", layout={"width": "200px"},
            tooltip="Keep this plan in view while you pick another",
        )  # fmt: skip
        self.summary, self.downloads, self._routes = ui.HTML(), ui.HTML(), ui.HTML()
        self._picture = front_picture()
        self._picked, self._kept = _plan_pictures(front), _plan_pictures(front)
        self._plans = ui.GridBox(layout={"grid_template_columns": "repeat(2, minmax(0, 470px))"})
        self._front_links = download_links(
            f"{self._name} front", {"csv": front.to_csv, "json": front.save}
        )
        self.point.observe(self._show, "value")
        self.pin.observe(self._toggle_pin, "value")
        self._show()

        self._picture.layout.grid_area = "1 / 1"
        self.spots = self._spots()
        width = f"minmax(0, {self._picture.size[0] * PIXELS_PER_INCH:.0f}px)"
        clickable = ui.GridBox([self._picture, *self.spots.values()])
        clickable.layout.grid_template_columns, clickable.layout.align_self = "100%", "flex-start"
        hint = ui.HTML("Click a point of the front, or move the slider.")
        side = ui.VBox([hint, self.point, self.pin, self.summary, self.downloads])
        top = ui.GridBox(
            [clickable, side], layout={"grid_template_columns": f"{width} minmax(0, 430px)"}
        )
        super().__init__([top, self._plans, self._routes])

    @property
    def plan(self) -> Solution:
        """The solution that is picked."""
        return self._front.solutions[self.point.value]  # type: ignore[no-any-return]

    def close(self) -> None:
        """Remove the view, and free its pictures."""
        for picture in getattr(self, "_kept", ()):  # no children while nothing is compared
            picture.close()
        super().close()

    def _toggle_pin(self, _: object) -> None:
        self._pinned = self.point.value if self.pin.value else None
        for kept, picked in zip(self._kept, self._picked, strict=True):
            kept.value = picked.value
        self._show_choice()

    def _show(self, _: object = None) -> None:
        for picture, draw in zip(self._picked, (self._draw, plot_timetable), strict=False):
            with picture.redrawn() as (ax,):
                draw(self.plan, ax)
                title = ax.get_title() or style.literal(self._costs(self.plan))
                ax.set_title(f"Point {self.point.value}. {title}", fontsize="medium")
        self._routes.value = solution_html(self.plan)
        writers = {"csv": self.plan.to_csv}
        if column_noun(self._front.problem) == "route":
            writers["sol"] = self.plan.to_sol
        links = download_links(f"{self._name} plan {self.point.value}", writers)
        self.downloads.value = prose(f"The front: {self._front_links}<br>This plan: {links}")
        self._show_choice()

    def _show_choice(self) -> None:
        shown = [self.point.value] if self._pinned is None else [self._pinned, self.point.value]
        with self._picture.redrawn() as (ax,):
            plot_front(self._front, ax, highlight={at: str(at) for at in shown})
        self._shares = (ax.transData + ax.figure.transFigure.inverted()).transform(
            self._front.points
        )
        pairs = zip(self._kept, self._picked, strict=True)
        both = [picture for pair in pairs for picture in pair]
        self._plans.children = self._picked if self._pinned is None else both
        self.summary.value = self._comparison(shown)

    def _comparison(self, shown: list[int]) -> str:
        plans, noun = [self._front.solutions[at] for at in shown], column_noun(self._front.problem)
        names = [*(objective.name for objective in self._front.objectives), plural(noun)]
        values = zip(*([*(plan.costs or ()), len(plan.routes)] for plan in plans), strict=True)
        header = ["", *(f"point {at}" for at in shown)]
        lines: list[list[Any]] = [[name, *each] for name, each in zip(names, values, strict=True)]
        proved = ["proved", *("yes" if plan.optimal else "no" for plan in plans)]
        if len(plans) == 1:
            return table(header, [*lines, proved])
        lines = [[*line, _change(line[1], line[2])] for line in lines]
        shared = set(map(tuple, plans[0].routes)) & set(map(tuple, plans[1].routes))
        compared = table([*header, "change"], [*lines, [*proved, ""]])
        return compared + prose(f"{plural(noun).capitalize()} in both plans: {len(shared)}")

    def _costs(self, plan: Solution) -> str:
        return costs_text(plan.problem, plan.costs or ())

    def _spots(self) -> dict[int, ui.Button]:
        """A clear button over each point. Margins in per cent follow the picture as it shrinks."""
        spots, last = {}, np.full(2, np.inf)
        width, height = self._picture.size
        for at, (x, y) in enumerate(self._shares):
            pixels = np.array([x * width, y * height]) * PIXELS_PER_INCH
            if np.hypot(*(pixels - last)) < _SPOT / 3:  # too close to aim at: the slider has it
                continue
            left, top = (f"calc({s:.2%} - {_SPOT / 2}px)" for s in (x, (1 - y) * height / width))
            layout = {"grid_area": "1 / 1", "margin": f"{top} 0 0 {left}", "padding": "0"}
            spots[at] = ui.Button(
                tooltip=f"Point {at}: {self._costs(self._front.solutions[at])}",
                layout=layout | {"width": f"{_SPOT}px", "height": f"{_SPOT}px"},
                style={"button_color": "transparent"},
            )
            spots[at].on_click(partial(self._pick, at))
            last = pixels
        return spots

    def _pick(self, at: int, _: object) -> None:
        self.point.value = at


def _plan_pictures(front: Front) -> list[Picture]:
    """One for the routes and, if there are times, one with room for the names of the stops."""
    routes = Picture(5.2, 4.9, left=0.85)
    if not drawing_of(front.problem, "plot_timetable"):
        return [routes]
    stops = {stop for plan in front.solutions for route in plan.routes for stop in route}
    longest = max((len(str(stop)) for stop in stops), default=0)
    return [routes, Picture(5.2, 4.9, left=float(np.clip(0.55 + 0.065 * longest, 0.85, 2.2)))]


def _change(old: float, new: float) -> str:
    share = f" ({(new - old) / abs(old):+.1%})" if old and new != old else ""
    return f"{'+' * (new > old)}{number(round(new - old, 9))}{share}"
