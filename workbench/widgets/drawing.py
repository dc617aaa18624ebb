"""What the lessons draw on top of maps and fronts."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import FancyArrowPatch

from workbench.core.arrays import Floats
from workbench.plots import style
from workbench.plots.display import escaped
from workbench.plots.maps import draw_places, nodes_of
from workbench.results.front import Front

Arc = tuple[int, int]
PALE_ORANGE, PALE_BLUE = "#FAE3B4", "#DCECF7"


def tour_html(route: Iterable[Hashable]) -> str:
    return " → ".join(map(escaped, route))


def arcs_of(problem: Any, route: Sequence[Hashable]) -> list[Arc]:
    return list(pairwise([0, *nodes_of(problem, route), 0]))


def flows_of(
    problem: Any, routes: Iterable[Sequence[Hashable]], amounts: Floats
) -> dict[Arc, float]:
    """How much of a vehicle drives each arc, in a mix of routes."""
    flows: dict[Arc, float] = Counter()  # type: ignore[assignment]
    for route, amount in zip(routes, amounts, strict=True):
        for arc in arcs_of(problem, route):
            flows[arc] += amount
    return flows


def draw_map(ax: Axes, problem: Any, title: str) -> Floats:
    """The places, without axes. Return their positions."""
    nodes = draw_places(ax, problem, font="small").nodes
    style.set_title(ax, title)
    ax.set_axis_off()
    return nodes


def draw_flows(ax: Axes, nodes: Floats, flows: Mapping[Arc, float], faint: bool = False) -> None:
    """Whole arcs are solid, and fractional ones dashed and as thick as their share."""
    used = {arc: flow for arc, flow in flows.items() if flow > 1e-6}
    for label, colour, dashes, is_whole in (
        ("whole arc", style.BLUE, "-", True),
        ("fraction of an arc", style.GREEN, "--", False),
    ):
        if arcs := [arc for arc, flow in used.items() if (flow > 1 - 1e-6) == is_whole]:
            lines = LineCollection(
                list(nodes[arcs]), colors="#CCCCCC" if faint else colour, linestyles=dashes,
                linewidths=[0.6 + 1.8 * min(used[arc], 1) for arc in arcs], zorder=1.5,
                label="" if faint else label,
            )  # fmt: skip
            ax.add_collection(lines, autolim=False)


def draw_prices(ax: Axes, nodes: Floats, prices: Floats, largest: float) -> None:
    """A disc on each customer, whose area is its price."""
    areas = 900 * np.abs(prices) / (largest or 1)
    colours = np.where(prices < 0, PALE_BLUE, PALE_ORANGE)
    ax.scatter(*nodes[1:].T, s=areas, color=colours, zorder=1)  # type: ignore[misc]
    ax.scatter([], [], s=90, color=PALE_ORANGE, label="price")
    for price, (x, y) in zip(prices, nodes[1:], strict=True):
        ax.annotate(
            f"{round(price, 1) + 0:g}", (x, y), (0, -16), textcoords="offset points", ha="center",
            color="#7A4A00", fontsize="small", weight="bold", zorder=6,
            bbox={"color": "white", "alpha": 0.7, "pad": 0, "linewidth": 0},
        )  # fmt: skip


def draw_arrows(ax: Axes, nodes: Floats, arcs: Iterable[Arc], label: str, **look: Any) -> None:
    """Arrows bend a little, so that there and back do not hide each other."""
    look = {"linewidth": 2} | look
    shape: dict[str, Any] = {
        "arrowstyle": "-|>",
        "connectionstyle": "arc3,rad=0.12",
        "shrinkA": 4,
        "shrinkB": 4,
    }
    arrows = [
        ax.add_artist(
            FancyArrowPatch(nodes[tail], nodes[head], mutation_scale=13, zorder=4, **shape, **look)
        )
        for tail, head in arcs
    ]
    if arrows:
        ax.plot([], [], label=label, **look)


def frame_front(ax: Axes, front: Front, room: float = 0.12) -> tuple[Floats, Floats]:
    """Fix the view around a front. Return its lower left and upper right corners."""
    style.prepared(ax)
    style.label_objectives(ax, front.objectives)
    low, high = front.points.min(axis=0), front.points.max(axis=0)
    margin = room * np.where(high > low, high - low, 10)
    low, high = low - margin, high + margin
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    return low, high
