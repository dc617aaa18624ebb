"""Plots in objective space."""

from collections.abc import Iterable, Mapping
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D

from workbench.core.arrays import Floats
from workbench.plots import style
from workbench.plots.wording import front_summary
from workbench.results.front import Front

_ZONE_COLOUR = "#FAE3B4"
_BESIDE = (style.GREEN, "s"), (style.PURPLE, "D"), (style.SKY, "p")


def plot_front(
    front: Front,
    ax: Axes | None = None,
    *,
    bounds: bool = True,
    highlight: Iterable[int] | Mapping[int, str] = (),
    beside: Mapping[str, Front] | None = None,
) -> Axes:
    """Draw the points, the lower bound set, and the band between that may hide a better plan.

    Parameters
    ----------
    front
        A result of `solve`.
    ax
        The axes to draw on; by default, new ones.
    bounds
        Whether to draw the lower bound set.
    highlight
        The positions in `front.solutions` of points to ring, or a mapping from them to labels.
    beside
        Other fronts with the same objectives, by their labels, to draw for comparison.

    Returns
    -------
    Axes
        Those drawn on.
    """
    ax = style.prepared(ax)
    style.label_objectives(ax, front.objectives)
    style.set_title(ax, front_summary(front))
    if not len(front):
        is_final = front.reason.startswith("infeasible")
        return style.say(ax, front.reason if is_final else f"No plan yet: {front.reason}")

    points, proven, supported = front.points, front.proven, front.supported
    size = 34 if len(front) < 60 else 16 if len(front) < 150 else 5
    # Hollow marks would run into a black line.
    unproved = {"facecolor": "white", "edgecolor": style.INK} if size > 5 else {"color": style.INK}
    ax.step(*points.T, where="post", color=style.GREY, linewidth=0.6)
    kinds = {
        "supported": (proven & supported, {"marker": "o", "color": style.BLUE}),
        "unsupported": (proven & ~supported, {"marker": "^", "color": style.RED}),
        "found by search" if front._is_heuristic else "not proved": (~proven, unproved),
    }
    for label, (which, look) in kinds.items():
        if which.any():
            x, y = points[which].T
            ax.scatter(x, y, s=size, label=label, zorder=3, linewidth=size / 34, **look)  # type: ignore[arg-type]
    for (label, other), (colour, marker) in zip((beside or {}).items(), cycle(_BESIDE)):
        ax.step(
            *other.points.T, where="post", color=colour, linewidth=1, label=style.literal(label),
            marker=marker if len(other) < 60 else "", markersize=8, fillstyle="none",
        )  # fmt: skip
    # Beside a complete front, a lone ideal point would only stretch the view.
    if bounds and len(line := front.lower_bound_set) > (front.complete and len(front) > 1):
        _draw_bound(ax, line, points)
    if zones := front.open_zones:
        # Without a bound, a zone reaches down to a crude floor: it must not set the view.
        shapes = PolyCollection(zones, color=_ZONE_COLOUR, label="still open", zorder=0)
        ax.add_collection(shapes, autolim=False)

    labels = highlight if isinstance(highlight, Mapping) else dict.fromkeys(highlight, "")
    for at, label in labels.items():
        ring(ax, points[at], label)
    ax.margins(0.06)
    style.add_legend(ax, loc=_empty_corner(front))
    return ax


def plot_gaps(front: Front, ax: Axes | None = None) -> Axes:
    """Draw how far each point's first objective lies from the run's lower bound set.

    The bound is read at the point's second objective, and the gap is a share of its first.

    Parameters
    ----------
    front
        A result of `solve`.
    ax
        The axes to draw on; by default, new ones.

    Returns
    -------
    Axes
        Those drawn on.
    """
    ax = style.prepared(ax, (6.4, 3.2))
    first, second = (style.literal(objective.name) for objective in front.objectives)
    ax.set(xlabel=second, ylabel=f"gap in {first} (%)")
    style.set_title(ax, "Gap to the lower bound along the front")
    signs = np.array([-1 if objective.maximise else 1 for objective in front.objectives])
    line, points = front.lower_bound_set * signs, front.points * signs
    if not len(line) or not len(points):
        return style.say(ax, "This needs a point and a lower bound.")
    bound = np.interp(points[:, 1], line[::-1, 1], line[::-1, 0])
    size = np.abs(points[:, 0])
    gaps = 100 * np.divide(points[:, 0] - bound, size, out=np.zeros(len(size)), where=size > 0)
    along = front.points[:, 1]
    ax.vlines(along, 0, gaps, color=style.SKY, linewidth=1)
    ax.plot(along, gaps, "o", color=style.BLUE, markersize=4, clip_on=False, label="point")
    ax.axhline(gaps.mean(), color=style.INK, linestyle=":", label=f"mean {gaps.mean():.1f}%")
    ax.set_ylim(bottom=0)
    style.add_legend(ax)
    return ax


def ring(ax: Axes, point: Floats | tuple[float, float], label: str = "") -> None:
    x, y = point
    ax.scatter(x, y, s=190, facecolor="none", edgecolor=style.INK, linewidth=1.5, zorder=4)
    if label:
        ax.annotate(style.literal(label), (x, y), (8, 8), textcoords="offset points", weight="bold")


def _draw_bound(ax: Axes, line: Floats, points: Floats) -> None:
    """An early bound can be crude and far away, so only what is near the points sets the view."""
    look = {"linestyle": "--", "marker": "+" if len(line) == 1 else "", "linewidth": 1}
    ax.add_artist(Line2D(*line.T, color=style.INK, label="lower bound set", **look))  # type: ignore[arg-type]
    near = np.maximum(np.ptp(points, axis=0), np.abs(points).max(axis=0)) / 4
    ax.update_datalim(line.clip(points.min(axis=0) - near, points.max(axis=0) + near))


def _empty_corner(front: Front) -> str:
    """The corner that the points dominate."""
    first, second = front.objectives
    return f"{'lower' if second.maximise else 'upper'} {'left' if first.maximise else 'right'}"
