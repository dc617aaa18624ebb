"""Collect the points of a front with a weight, and with ε."""

import ipywidgets as ui
import numpy as np
from matplotlib.axes import Axes

from workbench.core.errors import InputError
from workbench.plots import style
from workbench.plots.display import escaped
from workbench.plots.fronts import ring
from workbench.plots.wording import number
from workbench.results.front import Front
from workbench.widgets.drawing import PALE_BLUE, frame_front
from workbench.widgets.parts import Picture, caption, prose, require_routing, wide


class TradeOffs(ui.VBox):
    """Two sliders, each of which marks the points of `front` that it has made optimal.

    Parameters
    ----------
    front
        A front of a `Routing`.

    Raises
    ------
    InputError
        If it has no point, or is that of another problem.
    """

    def __init__(self, front: Front) -> None:
        require_routing(front.problem, "TradeOffs")
        if not len(front):
            raise InputError(f"TradeOffs needs a front with a point: {front.reason}")
        self._front, self._points = front, front.points
        self._by_weight: set[int] = set()
        self._by_limit: set[int] = set()
        least, most = self._points[[-1, 0], 1].tolist()
        unit = float(front.objectives[1].unit)
        self.weight = ui.FloatSlider(0.5, min=0, max=1, step=0.01, **wide("weight w"))
        self.epsilon = ui.FloatSlider(
            most,
            min=least,
            max=most,
            step=unit,
            readout_format=".0f" if unit >= 1 else ".3f",
            **wide("limit ε"),
        )
        self._pictures = Picture(5, 4.4), Picture(5, 4.4)
        self.captions = caption(), caption()
        self.weight.observe(self._weigh, "value")
        self.epsilon.observe(self._limit, "value")
        self._weigh()
        self._limit()
        sides = zip((self.weight, self.epsilon), self._pictures, self.captions, strict=True)
        super().__init__([ui.HBox([ui.VBox(side, layout={"width": "460px"}) for side in sides])])

    def _weigh(self, _: object = None) -> None:
        weights = np.array([self.weight.value, 1 - self.weight.value])
        values = self._points @ weights
        best = np.flatnonzero(np.isclose(values, values.min(), rtol=1e-12)).tolist()
        self._by_weight.update(best)
        with self._pictures[0].redrawn() as (ax,):
            point = self._points[best[0]]
            along = point + np.array([weights[1], -weights[0]])
            ax.axline(tuple(point), tuple(along), color=style.RED, label="equal weighted sum")
            self._draw(ax, "Weights", self._by_weight, best[0])
        self.captions[0].value = prose(
            f"The least {weights[0]:.2f} × {self._name(0)} + {weights[1]:.2f} × {self._name(1)} "
            f"is {values.min():.2f}, at {self._at(best[0])}."
        )

    def _limit(self, _: object = None) -> None:
        epsilon = self.epsilon.value
        best = int(np.argmax(self._points[:, 1] <= epsilon + 1e-9))
        self._by_limit.add(best)
        with self._pictures[1].redrawn() as (ax,):
            self._draw(ax, "ε", self._by_limit, best)
            ax.axhspan(ax.get_ylim()[0], epsilon, color=PALE_BLUE, zorder=0, label="allowed")
            ax.axhline(epsilon, color=style.RED)
            style.legend_below(ax, columns=3)
        self.captions[1].value = prose(
            f"The least {self._name(0)} with {self._name(1)} ≤ {number(epsilon)} "
            f"is at {self._at(best)}."
        )

    def _draw(self, ax: Axes, tool: str, found: set[int], best: int) -> None:
        frame_front(ax, self._front)
        style.set_title(ax, f"{tool}: {len(found)} of {len(self._points)} points collected")
        ax.plot(*self._points.T, "o", color=style.GREY, markerfacecolor="white", label="not yet")
        ax.plot(*self._points[sorted(found)].T, "o", color=style.BLUE, label="collected")
        ring(ax, self._points[best])
        style.legend_below(ax, columns=3)

    def _name(self, axis: int) -> str:
        return escaped(self._front.objectives[axis].name)

    def _at(self, position: int) -> str:
        return f"<b>({', '.join(map(number, self._points[position].tolist()))})</b>"
