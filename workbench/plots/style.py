"""What all plots share: colours, axes and the treatment of users' text."""

import math
import textwrap
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import offset_copy

from workbench.core.objective import Objectives

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, INK, GREY = "#CC79A7", "#56B4E9", "#222222", "#8C8C8C"
COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, INK)
_DASHES = ("-", "--", "-.", ":")


def route_style(number: int, lap: int = 0) -> dict[str, Any]:
    """The colour and dashes of a route, the same on the map and in the timetable."""
    laps, at = divmod(number, len(COLOURS))
    return {"color": COLOURS[at], "linestyle": _DASHES[(laps + lap) % len(_DASHES)]}


def literal(text: object) -> str:
    """A user's text, so that matplotlib does not read it as a formula."""
    return str(text).replace("$", r"\$")


def prepared(ax: Axes | None, size: tuple[float, float] = (6.4, 4.4)) -> Axes:
    """The caller's axes, or new ones."""
    if ax is None:
        import matplotlib.pyplot as plt

        _, ax = plt.subplots(figsize=size, layout="constrained")
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def set_title(ax: Axes, text: str) -> None:
    ax.set_title(literal(text), fontsize="medium")


def say(ax: Axes, message: str) -> Axes:
    """Write why there is nothing to draw."""
    text = literal(textwrap.fill(message, 50))
    ax.text(0.5, 0.5, text, ha="center", va="center", transform=ax.transAxes)
    ax.set(xticks=[], yticks=[])
    return ax


def add_legend(ax: Axes, **options: Any) -> None:
    if options.get("handles") or ax.get_legend_handles_labels()[0]:
        ax.legend(**{"fontsize": "small", "edgecolor": "none", "framealpha": 0.85} | options)


def legend_below(ax: Axes, columns: int = 4, **options: Any) -> None:
    """For plots that have no empty corner."""
    entries = len(options.get("handles") or ax.get_legend_handles_labels()[0]) or 1
    columns = math.ceil(entries / math.ceil(entries / columns))  # lines of even length
    drop = 30 + 12 * any("\n" in label.get_text() for label in ax.get_xticklabels())
    under = offset_copy(ax.transAxes, ax.get_figure(), y=-drop, units="points")  # type: ignore[arg-type]
    add_legend(
        ax, loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=under, ncols=columns,
        columnspacing=1.0, handletextpad=0.5, **options,
    )  # fmt: skip


def label_objectives(ax: Axes, objectives: Objectives) -> None:
    for axis, objective in zip((ax.xaxis, ax.yaxis), objectives, strict=True):
        axis.set_label_text(literal(objective.name) + " (maximised)" * objective.maximise)
        is_whole = objective.unit.denominator == 1
        axis.set_major_locator(
            MaxNLocator("auto", steps=[1, 2, 5, 10], integer=is_whole, min_n_ticks=1)
        )
    ax.ticklabel_format(useOffset=False)
