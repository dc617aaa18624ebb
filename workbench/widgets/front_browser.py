"""Pick a point of a front, see its plan, compare it with another and download it."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

import ipywidgets as ui
import numpy as np

from workbench.core.errors import InputError
from workbench.core.wording import plural
from workbench.plots import plot_front, plot_routes
from workbench.plots.display import escaped, table
from workbench.plots.wording import change, column_noun, costs_text
from workbench.problems.decomposed import interface_of
from workbench.results.front import Front
from workbench.results.geojson import is_on_earth
from workbench.results.solution import Solution
from workbench.widgets.downloads import download_links
from workbench.widgets.parts import (
    PIXELS_PER_INCH,
    Picture,
    discard,
    prose,
    set_shown,
    side_by_side,
)
from workbench.widgets.plan_view import Draw, PlanView

_SPOT, _RING = 14, 18  # the widths in pixels of what can be clicked around a point, and of its ring
_MOST_STOPS_AT_ONCE = 1500  # in all plans: the files of a larger front are written on request


def front_picture() -> Picture:
    return Picture(5.1, 3.8, left=0.8, bottom=0.5, top=0.3)


class FrontBrowser(ui.VBox):
    """A front whose points can be clicked.

    Parameters
    ----------
    front
        A result of `solve`.
    draw
        `draw(solution, ax)` pictures a plan: by default, its routes.
    beside
        Other fronts to draw for comparison, by their labels.

    Raises
    ------
    InputError
        If the front has no point.
    """

    def __init__(
        self, front: Front, draw: Draw = plot_routes, *, beside: Mapping[str, Front] | None = None
    ) -> None:
        if not isinstance(front, Front) or not len(front):
            raise InputError(f"FrontBrowser needs a front with a point, not {front!r}")
        self._front, self._name = front, interface_of(front.problem).name
        self._pinned: int | None = None
        first = 0 if front.solutions[0].routes else len(front) // 2  # not the empty plan
        self.point = ui.IntSlider(
            first, min=0, max=len(front) - 1, description="Plan", continuous_update=False,
            tooltip="Click a point of the front, or move this slider",
            style={"description_width": "initial"}, layout={"flex": "1", "width": "auto"},
        )  # fmt: skip
        self.pin = ui.ToggleButton(
            description="Keep for comparison", icon="thumb-tack", layout={"width": "180px"},
            tooltip="Keep this plan in view while you pick another",
        )  # fmt: skip
        self.prepare = ui.Button(
            description="All plans", icon="download", tooltip="Write the files of the whole front",
            layout={"width": "110px", "flex": "none"},
        )  # fmt: skip
        self.summary, self.downloads = ui.HTML(), ui.HTML()
        self.view, self._kept = PlanView(front, draw), PlanView(front, draw)
        self._picture, self._rings = front_picture(), ui.HTML()
        with self._picture.redrawn() as (ax,):
            plot_front(front, ax, bounds=not front.complete, beside=beside)
        to_shares = ax.transData + ax.figure.transFigure.inverted()
        self._shares = to_shares.transform(front.points)
        self.spots = self._spots()

        self.point.observe(self._show, "value")
        self.pin.observe(self._toggle_pin, "value")
        self.prepare.on_click(self._prepare)
        self.view.observe(self._follow_tab, "selected_index")
        self._show()

        self._picture.layout.grid_area = self._rings.layout.grid_area = "1 / 1"
        self._rings.layout.margin = "0"
        clickable = ui.GridBox([self._picture, self._rings, *self.spots.values()])
        clickable.layout.grid_template_columns = "100%"
        clickable.layout.max_width = self._picture.layout.width
        left = ui.VBox([clickable, ui.HBox([self.point, self.pin]), self.summary])
        right = ui.VBox([self.view, ui.HBox([self.downloads, self.prepare]), self._kept])
        super().__init__([side_by_side(left, right)])

    @property
    def plan(self) -> Solution:
        """The solution that is picked."""
        return self._front.solutions[self.point.value]  # type: ignore[no-any-return]

    def close(self) -> None:
        """Remove the view, and free its pictures."""
        for part in self.children:
            discard(part)
        super().close()

    def _toggle_pin(self, _: object) -> None:
        self._pinned = self.point.value if self.pin.value else None
        if self.pin.value:
            self._kept.show(self.plan, f"Plan {self._pinned}")
        self._show_choice()

    def _follow_tab(self, _: object) -> None:
        self._kept.selected_index = self.view.selected_index

    def _show(self, _: object = None) -> None:
        self._show_choice()
        self.view.show(self.plan, f"Plan {self.point.value}")
        stops = sum(map(len, self.plan.routes))
        self._offer_files(stops * len(self._front) <= _MOST_STOPS_AT_ONCE)

    def _show_choice(self) -> None:
        shown = [self.point.value] if self._pinned is None else [self._pinned, self.point.value]
        set_shown(self._kept, self._pinned is not None)
        self._rings.value = "".join(map(self._ring, shown))
        self.summary.value = self._description() if len(shown) == 1 else self._comparison(shown)

    def _prepare(self, _: object) -> None:
        set_shown(self.prepare, False)
        self.downloads.value = prose("Writing the files of all plans…")
        self._offer_files(True)

    def _offer_files(self, of_the_front: bool) -> None:
        writers = {"xlsx": self.plan.to_excel, "csv": self.plan.to_csv}
        if column_noun(self._front.problem) == "route":
            writers["sol"] = self.plan.to_sol
        if is_on_earth(self._front.problem):
            writers["geojson"] = self.plan.to_geojson
        links = download_links(f"{self._name} plan {self.point.value}", writers)
        set_shown(self.prepare, not of_the_front)
        others = f" All plans: {self._front_links}." if of_the_front else ""
        self.downloads.value = prose(f"This plan: {links}.{others}")

    @cached_property
    def _front_links(self) -> str:
        writers = {
            "xlsx": self._front.to_excel,
            "csv": self._front.to_csv,
            "json": self._front.save,
        }
        return download_links(f"{self._name} front", writers)

    def _description(self) -> str:
        status = "proved: no plan beats it in both" if self.plan.optimal else "not proved"
        return prose(escaped(f"{self._costs(self.plan)} ({status})"))

    def _comparison(self, shown: list[int]) -> str:
        plans, noun = [self._front.solutions[at] for at in shown], column_noun(self._front.problem)
        names = [*(objective.name for objective in self._front.objectives), plural(noun)]
        values = zip(*([*(plan.costs or ()), len(plan.routes)] for plan in plans), strict=True)
        lines: list[list[Any]] = [
            [name, old, new, change(old, new)]
            for name, (old, new) in zip(names, values, strict=True)
        ]
        lines.append(["proved", *("yes" if plan.optimal else "no" for plan in plans), ""])
        shared = set(map(tuple, plans[0].routes)) & set(map(tuple, plans[1].routes))
        compared = table(["", *(f"plan {at}" for at in shown), "change"], lines)
        return compared + prose(f"{plural(noun).capitalize()} in both plans: {len(shared)}")

    def _costs(self, plan: Solution) -> str:
        return costs_text(plan.problem, plan.costs or ())

    def _over(self, at: int, size: int) -> str:
        """The margin that centres a square on a point. Per cents follow a picture that shrinks."""
        (x, y), (width, height) = self._shares[at], self._picture.size
        left, top = (f"calc({s:.2%} - {size / 2}px)" for s in (x, (1 - y) * height / width))
        return f"{top} 0 0 {left}"

    def _ring(self, at: int) -> str:
        """It lies over the picture, so that a click need not draw the front again."""
        shape = f"width:{_RING}px;height:{_RING}px;box-sizing:border-box;border-radius:50%"
        ring = f"margin:{self._over(at, _RING)};{shape};border:2px solid #222;color:#222"
        label = f'<b style="position:relative;left:16px;top:-16px;white-space:pre">{at}</b>'
        whole = "position:absolute;inset:0;line-height:1.2"
        return f'<div style="{whole}"><div style="{ring}">{label}</div></div>'

    def _spots(self) -> dict[int, ui.Button]:
        """A clear button over each point."""
        spots, last = {}, np.full(2, np.inf)
        clear = ui.ButtonStyle(button_color="transparent")
        for at, pixels in enumerate(self._shares * self._picture.size * PIXELS_PER_INCH):
            apart = np.abs(pixels - last).max()
            if apart < _SPOT / 3:  # too close to aim at: the slider has it
                continue
            width = int(min(_SPOT, 2 * apart - 3))  # clear of the point before
            size = {"width": f"{width}px", "height": f"{width}px", "padding": "0"}
            spots[at] = ui.Button(
                tooltip=f"Plan {at}: {self._costs(self._front.solutions[at])}",
                layout=size | {"grid_area": "1 / 1", "margin": self._over(at, width)},
                style=clear,
            )
            spots[at].on_click(partial(self._pick, at))
            last = pixels
        return spots

    def _pick(self, at: int, _: object) -> None:
        self.point.value = at
