"""Replays the trace of a run in objective space."""

import math
from collections.abc import Mapping
from typing import Any

import ipywidgets as ui
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from workbench.core.arrays import Floats
from workbench.core.errors import InputError
from workbench.core.wording import counted
from workbench.plots import style
from workbench.plots.display import escaped
from workbench.results.front import Front
from workbench.results.geometry import cut
from workbench.widgets.drawing import PALE_BLUE, PALE_ORANGE, frame_front
from workbench.widgets.parts import Picture, Stepper, caption, prose, require_routing

_KINDS = {
    "bound": ("Lower bound", "LPs", style.BLUE),
    "upper_bound": ("Upper bound", "upper bounds", style.SKY),
    "enumeration": ("Enumeration", "enumerations", style.ORANGE),
    "filter": ("Reuse", "pools reused", style.PURPLE),
    "integer_master": ("Integer master", "integer masters", style.GREEN),
}
_POOLS = ("enumeration", "filter")


class MethodReplay(ui.VBox):
    """Steps through the runs that made `fronts`, a dict of fronts of one `Routing` by label.

    Raises `InputError` if there is none, or one has no point.
    """

    def __init__(self, fronts: Mapping[str, Front]) -> None:
        for front in fronts.values():
            require_routing(front.problem, "MethodReplay")
        if not fronts or not all(map(len, fronts.values())):
            raise InputError("MethodReplay needs at least one front, and a point in each")
        self._fronts = dict(fronts)
        counts = (front.trace["step"].value_counts().drop("point") for front in fronts.values())
        self._most = max(each.max() for each in counts)
        self.method = ui.ToggleButtons(options=list(fronts))
        self._picture, self.caption = Picture(10.2, 5.2), caption()
        self.stepper = Stepper(self._show, seconds=0.8)
        self.method.observe(self._load, "value")
        self._load()
        choice = [self.method] if len(fronts) > 1 else []
        super().__init__([*choice, self.stepper, self.caption, self._picture])

    @property
    def points_shown(self) -> Floats:
        """The best points that the run knows at this step."""
        return self._known(self.stepper.slider.value - 1)[:, 1:]

    def _known(self, frame: int) -> Floats:
        found = self._found[self._found[:, 0] <= frame]
        found = found[np.lexsort((found[:, 2], found[:, 1]))]
        return found[found[:, 2] < np.minimum.accumulate(np.append(np.inf, found[:, 2]))[:-1]]

    def _load(self, _: object = None) -> None:
        self._front = self._fronts[self.method.value]
        trace = self._front.trace.sort_values("start", kind="stable")
        is_step = trace["step"].isin(list(_KINDS))
        self._steps = list(trace[is_step].itertuples())
        # A point belongs to the last step that began before it.
        found = trace.assign(frame=is_step.cumsum() - 1)[trace["step"] == "point"]
        self._found = found[["frame", "cost1", "cost2"]].to_numpy(float)
        self.stepper.start(len(self._steps))

    def _show(self, frame: int) -> None:
        with self._picture.redrawn(2) as (left, right):
            box, side = left.get_position(), right.get_position()
            left.set_position((box.x0, box.y0, 1.4 * box.width, box.height))
            right.set_position((side.x1 - 0.5 * side.width, side.y0, 0.5 * side.width, side.height))
            self._draw_plane(left, frame)
            self._draw_tally(right, frame)
        step, new = self._steps[frame], int((self._found[:, 0] == frame).sum())
        found = f" It finds <b>{counted(new, 'point')}</b>." * bool(new)
        is_last = frame == len(self._steps) - 1 and self._front.complete
        end = f" <b>The front is complete: {counted(len(self._front), 'point')}.</b>" * is_last
        used = f" [{escaped(step.technique)}]" * bool(step.technique)
        self.caption.value = prose(
            f"<b>{_KINDS[step.step][0]}</b>{used}. {self._story(step)}{found}{end}"
        )

    def _story(self, step: Any) -> str:
        first, second = (escaped(objective.name) for objective in self._front.objectives)
        aim = f"{step.weight:.2f} × {first} + {1 - step.weight:.2f} × {second}"
        aim = {1: first, 0: second}.get(step.weight, aim)
        limits = [(first, step.epsilon1), (second, step.epsilon2)]
        within = "".join(f", with {name} ≤ {cap:g}" for name, cap in limits if math.isfinite(cap))
        routes = counted(step.routes, "route")
        reach = f"the plans whose {aim} is at most {step.ub:.6g}{within}"
        if step.step == "bound" and math.isinf(step.lb):
            return f"The LP is infeasible{within}."
        return {
            "bound": f"The LP shows that {aim} is at least {step.lb:.2f}{within}.",
            "upper_bound": f"A quick search for a plan of low {aim}{within}.",
            "enumeration": f"A pool of {routes} is listed, for {reach}.",
            "filter": f"The last pool already has the routes for {reach}.",
            "integer_master": f"The pool of {routes} is searched for plans{within}.",
        }[step.step]

    def _draw_plane(self, ax: Axes, frame: int) -> None:
        low, high = frame_front(ax, self._front)
        style.set_title(ax, f"{self.method.value}: step {frame + 1} of {len(self._steps)}")
        done, now = self._steps[: frame + 1], self._steps[frame]
        pools = [_below(step, step.ub, low, high) for step in done if step.step in _POOLS]
        bounds = [_below(step, step.lb, low, high) for step in done if step.step == "bound"]
        is_open = now.step in (*_POOLS, "integer_master")
        for label, colour, shapes in (
            ("searched earlier", PALE_BLUE, pools),
            ("this pool", PALE_ORANGE, pools[-1:] * is_open),
            ("empty, by an LP", "#D9D9D9", bounds),
        ):
            ax.add_collection(PolyCollection(shapes, color=colour, label=label), autolim=False)
        if now.step == "bound" and len(bounds[-1]):
            ax.fill(*bounds[-1].T, facecolor="none", edgecolor=style.BLUE, linewidth=1.5)
        for draw, cap in ((ax.axvline, now.epsilon1), (ax.axhline, now.epsilon2)):
            if math.isfinite(cap):
                draw(cap, color=style.INK, linestyle="--", linewidth=0.8, label="ε")

        ax.plot(*self._front.points.T, ".", color=style.GREY, markersize=3, label="still to find")
        known = self._known(frame)
        ax.step(*known[:, 1:].T, "o-", where="post", color=style.BLUE, lw=0.6, ms=5, label="found")
        units = [float(objective.unit) for objective in self._front.objectives]
        corners = np.column_stack([known[1:, 1], known[:-1, 2]]) - units
        ax.plot(*corners.T, "+", color=style.INK, markersize=5, label="corner")
        new = known[known[:, 0] == frame, 1:]
        ax.plot(*new.T, "D", color=style.RED, markersize=7, label="new")
        style.legend_below(ax)

    def _draw_tally(self, ax: Axes, frame: int) -> None:
        kinds = [step.step for step in self._steps[: frame + 1]]
        _, names, colours = zip(*_KINDS.values(), strict=True)
        bars = style.prepared(ax).barh(names, [kinds.count(k) for k in _KINDS], 0.6, color=colours)
        ax.bar_label(bars, padding=3)
        ax.set(xlabel="steps", xlim=(0, 1.15 * self._most), ylim=(len(names) - 0.5, -0.5))
        ax.tick_params(axis="y", labelsize="small")
        style.set_title(ax, "Work so far")


def _below(step: Any, level: float, low: Floats, high: Floats) -> Floats:
    """The part of the view within a step's limits whose weighted sum is at most `level`."""
    right, top = np.fmin(high, (step.epsilon1, step.epsilon2))
    box = [(low[0], low[1]), (right, low[1]), (right, top), (low[0], top)]
    return np.reshape(cut(box, (-step.weight, step.weight - 1), -level), (-1, 2))
