"""What the course's widgets share: controls above a caption and a picture."""

import io
from collections.abc import Collection, Mapping
from typing import Any

import ipywidgets as ui
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import workbench as wb

BLUE, ORANGE, GREEN, RED, GREY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#8C8C8C"
PALE_BLUE, PALE_ORANGE = "#DCECF7", "#FAE3B4"


class View(ui.VBox):
    """Redraws whenever a control moves. A subclass has `draw`, which returns the caption."""

    def __init__(self, *controls: ui.Widget, height: float = 4) -> None:
        self._inches = (9.6, height)
        self.caption = ui.HTML(layout={"max_width": "860px", "min_height": "3.6em"})
        self._image = ui.Image(format="svg+xml", layout={"width": "860px", "max_width": "100%"})
        super().__init__([*controls, self.caption, self._image])
        for control in controls:
            for each in getattr(control, "children", [control]):
                each.observe(self.refresh, "value")
        self.refresh()

    def draw(self, figure: Figure) -> str:
        raise NotImplementedError

    def refresh(self, _: object = None) -> None:
        figure, image = Figure(self._inches, layout="constrained"), io.BytesIO()
        self.caption.value = f'<div style="line-height:1.5">{self.draw(figure)}</div>'
        for ax in figure.axes:
            ax.spines[["top", "right"]].set_visible(False)
            ax.title.set_fontsize("medium")
        figure.savefig(image, format="svg")
        self._image.value = image.getvalue()


def labelled(description: str, pixels: int = 420) -> dict[str, Any]:
    """The options of a control whose description is shown in full."""
    layout = {"width": f"{pixels}px", "max_width": "100%"}
    return {"description": description, "style": {"description_width": "initial"}, "layout": layout}


def row(*controls: ui.Widget) -> ui.HBox:
    return ui.HBox(controls, layout={"flex_flow": "row wrap", "max_width": "900px"})


def button(text: str, action: Any, **look: str) -> ui.Button:
    made = ui.Button(description=text, layout={"width": "auto"}, **look)
    made.on_click(lambda _: action())
    return made


def draw_flows(
    ax: Axes,
    problem: wb.Routing,
    flows: Mapping[tuple[int, int], float],
    ringed: Collection[int] = (),
    marked: tuple[int, int] | None = None,
) -> None:
    """A map of an LP's arcs: whole ones solid, and fractional ones dashed."""
    places = problem.coordinates
    for arc, flow in flows.items():
        is_whole = flow > 1 - 1e-6
        look = {
            "arrowstyle": "-|>",
            "color": RED if arc == marked else BLUE if is_whole else GREEN,
            "linestyle": "-" if is_whole else "--",
            "linewidth": 3 if arc == marked else 0.5 + 1.5 * min(flow, 1),
            "connectionstyle": "arc3,rad=0.1",
        }
        ax.annotate("", places[arc[1]], places[arc[0]], arrowprops=look | {"shrinkB": 7})
    for node, (x, y) in enumerate(places):
        fill = ORANGE if node in ringed else "white" if node else "#DDDDDD"
        box = {"boxstyle": f"{'circle' if node else 'square'},pad=0.2", "facecolor": fill}
        ax.text(x, y, f"{node:^2}", ha="center", va="center", fontsize=8, bbox=box, zorder=5)
    ax.update_datalim(places)
    ax.plot([], [], "-", color=BLUE, label="whole arc")
    ax.plot([], [], "--", color=GREEN, label="fraction of an arc")
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False, fontsize="small")
    ax.margins(0.06)
    ax.set_axis_off()
