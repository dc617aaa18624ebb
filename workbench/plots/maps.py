"""Instances and plans on a map, for the problems that have a depot and places."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.patches import Circle

from workbench.core.arrays import Floats
from workbench.plots import style
from workbench.plots.geography import Geography, geography_of
from workbench.plots.wording import solution_summary
from workbench.problems.sites import Places
from workbench.results.solution import Solution

SIZE = 5.6, 5.2
MOST_NAMED = 60  # with more places or rows, their names would hide the picture
_COVERED_COLOUR = "#E3F1FA"


def plot_problem(problem: Places, ax: Axes | None = None) -> Axes:
    ax = style.prepared(ax, SIZE)
    style.set_title(ax, problem.name or type(problem).__name__)
    draw_places(ax, problem)
    style.legend_below(ax)
    return ax


def plot_solution(solution: Solution, ax: Axes | None = None) -> Axes:
    ax, problem = style.prepared(ax, SIZE), solution.problem
    style.set_title(ax, solution_summary(solution))
    visited = nodes_of(problem, [stop for route in solution.routes for stop in route])
    places = draw_places(ax, problem, visited)
    for number, route in enumerate(solution.routes):
        draw_route(ax, places.nodes[[0, *nodes_of(problem, route), 0]], **style.route_style(number))
    if places.customers is not None:
        centres = places.nodes[[node for node in visited if node not in places.mandatory]]
        discs = [Circle((x, y), (solution.costs or (0, 0))[1]) for x, y in centres]
        shapes = PatchCollection(discs, color=_COVERED_COLOUR, zorder=0)
        ax.add_collection(shapes, autolim=False)
    style.legend_below(ax)
    return ax


def nodes_of(problem: Places, route: Sequence[Hashable]) -> list[int]:
    """The node numbers of stops that are given by the user's ids."""
    node = {label: at for at, label in enumerate(problem.ids)}
    return [node[stop] for stop in route]


def draw_route(ax: Axes, path: Floats, **look: Any) -> None:
    """A line through the positions of `path`, with an arrow half way along its first arc."""
    (line,) = ax.plot(*np.transpose(path), linewidth=1.6, zorder=2, **look)
    start, step = path[0], path[1] - path[0]
    arrow = {"arrowstyle": "-|>", "color": line.get_color(), "alpha": line.get_alpha(), "lw": 0}
    arrow |= {"shrinkA": 0, "shrinkB": 0, "mutation_scale": 16}
    ax.annotate("", start + 0.6 * step, start + 0.5 * step, arrowprops=arrow, zorder=2)


def draw_places(
    ax: Axes, problem: Places, visited: Sequence[int] | None = None, font: str = "x-small"
) -> Geography:
    """The depot and the other places. Those that are not among `visited` are hollow."""
    places = geography_of(problem)
    nodes = places.nodes
    suffix = " (estimated from the costs)" * places.is_estimated
    ax.set(xlabel=f"x{suffix}", ylabel="y")
    ax.set_aspect("equal", adjustable="datalim")
    # With an equal aspect, matplotlib gives up margins but never data limits.
    room = 0.05 * np.ptp(nodes, axis=0).max()
    ax.update_datalim([nodes.min(axis=0) - room, nodes.max(axis=0) + room])
    ax.margins(0.02)
    ax.scatter(nodes[0, 0], nodes[0, 1], marker="s", s=70, color=style.INK, zorder=4, label="depot")

    sizes, measure = np.full(len(nodes), 24.0), ""
    name, amounts = problem._amounts()
    if len(amounts) > 1 and np.ptp(amounts[1:]) > 0:
        sizes, measure = 12 + 58 * np.abs(amounts) / np.abs(amounts[1:]).max(), f" (area: {name})"
    stops = np.arange(len(nodes)) > 0
    is_visited = stops if visited is None else np.isin(np.arange(len(nodes)), visited)
    is_mandatory = stops & np.isin(np.arange(len(nodes)), list(places.mandatory))
    kinds = {
        f"{problem._stop_noun}{measure}": (is_visited & ~is_mandatory, "o", "#555555"),
        "mandatory": (is_mandatory, "D", "#555555"),
        "left out": (stops & ~is_visited & ~is_mandatory, "o", "white"),
    }
    for label, (which, marker, colour) in kinds.items():
        if which.any():
            ax.scatter(*nodes[which].T, s=sizes[which], marker=marker, facecolor=colour,  # type: ignore[misc]
                       edgecolor="#555555", zorder=3, label=label)  # fmt: skip
    if places.customers is not None:
        x, y = places.customers.T
        ax.scatter(x, y, s=14, marker="+", color=style.GREY, linewidth=0.8, label="customer")
    if len(nodes) <= MOST_NAMED:
        name_places(ax, problem.ids[1:], nodes[1:], font)
    return places


def name_places(ax: Axes, ids: Sequence[Hashable], places: Floats, font: str) -> None:
    """A name stands above its place, or below if another place is just above."""
    near = np.ptp(places, axis=0).max() * np.array([0.06, 0.04])
    for label, place in zip(ids, places, strict=True):
        offsets = places - place
        is_crowded = np.any((np.abs(offsets) < near).all(axis=1) & (offsets[:, 1] > 0))
        shift = 4, -9 if is_crowded else 4
        name = ax.annotate(style.literal(label), tuple(place), shift, textcoords="offset points")
        name.set(fontsize=font, zorder=5, in_layout=False)
