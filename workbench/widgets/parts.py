"""What the widgets are built from."""

import io
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import ipywidgets as ui
from matplotlib.figure import Figure

from workbench.core.errors import InputError
from workbench.plots.display import escaped
from workbench.problems.routing.problem import Routing

PIXELS_PER_INCH = 90
_MARGINS = {"left": 0.65, "right": 0.15, "top": 0.35, "bottom": 1.0, "between": 0.7}  # inches
_drawing = threading.RLock()  # matplotlib is not safe to use from two threads at once


class Picture(ui.Image):
    """A figure that is replaced whole. It needs no pyplot, so any thread may draw it."""

    def __init__(self, width: float, height: float, **margins: float) -> None:
        super().__init__(format="svg+xml")
        self.size, self._margins = (width, height), _MARGINS | margins
        self.layout = ui.Layout(width=f"{width * PIXELS_PER_INCH:.0f}px", max_width="100%")
        self.layout.margin, self.layout.align_self = "0", "flex-start"

    @contextmanager
    def redrawn(self, panels: int = 1, *, fitted: bool = False) -> Iterator[list[Any]]:
        """New axes in a row. Fixed margins hold still, and draw twice as fast as `fitted` ones."""
        with _drawing:
            figure = Figure(self.size, layout="constrained" if fitted else None)
            spacing = {} if fitted else self._spacing(panels)
            yield list(figure.subplots(1, panels, squeeze=False, gridspec_kw=spacing)[0])
            image = io.BytesIO()
            figure.savefig(image, format="svg")
        self.value = image.getvalue()

    def _spacing(self, panels: int) -> dict[str, float]:
        (width, height), inches = self.size, self._margins
        inner = width - inches["left"] - inches["right"] - inches["between"] * (panels - 1)
        return {
            "left": inches["left"] / width,
            "right": 1 - inches["right"] / width,
            "bottom": inches["bottom"] / height,
            "top": 1 - inches["top"] / height,
            "wspace": inches["between"] * panels / inner,
        }


class Stepper(ui.HBox):
    """Back, Next, a slider and a player, which all move through the same frames."""

    def __init__(self, show: Callable[[int], None], seconds: float = 2) -> None:
        self._show = show
        self.slider = ui.IntSlider(1, min=1, max=1, description="Step", layout={"flex": "1"})
        self.back, self.next, self.restart = (
            ui.Button(description=text, icon=icon, layout={"width": "auto"})
            for text, icon in (("Back", "arrow-left"), ("Next", "arrow-right"), ("Restart", "undo"))
        )
        self.next.button_style = "primary"
        self._player = ui.Play(1, min=1, max=1, interval=round(1000 * seconds), show_repeat=False)
        self._link = ui.jslink((self._player, "value"), (self.slider, "value"))
        self.back.on_click(lambda _: self._go(self.slider.value - 1))
        self.next.on_click(lambda _: self._go(self.slider.value + 1))
        self.restart.on_click(lambda _: self._go(1))
        self.slider.observe(self._moved, "value")
        controls = [self.back, self.next, self.restart, self._player, self.slider]
        super().__init__(controls, layout={"max_width": "900px"})

    def start(self, frames: int) -> None:
        """Show the first of this many frames."""
        self.slider.unobserve(self._moved, "value")
        self.slider.value = 1
        self.slider.max = self._player.max = frames
        self.slider.observe(self._moved, "value")
        self._moved()

    def _go(self, step: int) -> None:
        self.slider.value = step  # the slider keeps it in range

    def _moved(self, _: object = None) -> None:
        step = self.slider.value
        self.back.disabled, self.next.disabled = step == 1, step == self.slider.max
        self._show(step - 1)


def caption(lines: int = 2) -> ui.HTML:
    """Room for a few lines of prose, so that what is below it does not jump."""
    return ui.HTML(layout={"max_width": "900px", "min_height": f"{1.5 * lines + 0.5}em"})


def prose(html: str) -> str:
    return f'<div style="line-height:1.5">{html}</div>'


def notice(text: str, kind: str) -> str:
    """Plain text beside a bar in JupyterLab's colour for "info", "warn" or "error"."""
    look = f"border-left:4px solid var(--jp-{kind}-color1);padding:4px 8px;margin:4px 0"
    return f'<div style="{look};line-height:1.5;white-space:pre-wrap">{escaped(text)}</div>'


def row(*children: ui.Widget) -> ui.HBox:
    return ui.HBox(children, layout={"flex_flow": "row wrap", "max_width": "960px"})


def side_by_side(*children: ui.Widget) -> ui.GridBox:
    """Two columns, or one in a narrow window."""
    columns = "repeat(auto-fit, minmax(min(380px, 100%), 1fr))"
    return ui.GridBox(children, layout={"grid_template_columns": columns, "max_width": "980px"})


def set_shown(widget: ui.Widget, shown: bool) -> None:
    widget.layout.display = None if shown else "none"


def is_shown(widget: ui.Widget) -> bool:
    return bool(widget.layout.display != "none")


def discard(widget: ui.Widget) -> None:
    """Close a widget and its parts. Otherwise the kernel and the browser keep them for ever."""
    for part in getattr(widget, "children", ()):
        discard(part)
    for name in ("layout", "style"):
        if widget.trait_has_value(name):
            getattr(widget, name).close()
    widget.close()


def wide(description: str) -> dict[str, Any]:
    """The options of a control whose description must not be cut short."""
    style, layout = {"description_width": "initial"}, {"width": "440px", "max_width": "100%"}
    return {"description": description, "style": style, "layout": layout}


def compact(description: str, pixels: int) -> dict[str, Any]:
    """The options of a control that shares its line with many."""
    return wide(description) | {"layout": {"width": f"{pixels}px", "margin": "2px 8px 2px 2px"}}


def require_routing(problem: object, widget: str) -> Routing:
    if not isinstance(problem, Routing):
        raise InputError(f"{widget} shows Routing problems only, not {type(problem).__name__}")
    if not problem._is_plain:
        raise InputError(f"{widget} needs two matrices, one load and no fleet: use Explorer")
    return problem
