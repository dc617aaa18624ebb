"""Instances and plans on a map, for the problems that have a depot and places."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Ellipse

from workbench.core.arrays import Floats
from workbench.plots import style
from workbench.plots.geography import Geography, geography_of
from workbench.plots.names import name_places
from workbench.plots.wording import solution_summary
from workbench.problems.sites import Places
from workbench.results.solution import Solution

SIZE = 5.6, 5.2
_CROWD = 60  # more places get finer marks
_MOST_NUMBERED = 16  # routes
_SHORTEST_ARROWED = 0.08  # as a share of the map
_KM_PER_DEGREE = 111.2
# A head without a shaft, a ninth of an inch long.
_ARROW: dict[str, Any] = {
    "angles": "xy", "pivot": "mid", "units": "inches", "scale_units": "inches", "scale": 9,
    "width": 0.011, "headwidth": 7, "headlength": 10, "headaxislength": 9, "zorder": 2,
}  # fmt: skip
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
    paths = (places.nodes[tour] for tour in problem._tours(solution))
    width = 1.6 if len(visited) <= _CROWD else 1.1
    lines = [
        draw_route(ax, path, linewidth=width, **look)
        for path, look in zip(paths, route_styles(solution), strict=True)
    ]
    _number_routes(ax, lines, solution.vehicles if _has_kinds(problem) else [])
    if places.customers is not None:
        centres = places.nodes[[node for node in visited if node not in places.mandatory]]
        across = (
            2 * (solution.costs or (0, 0))[1] / (_KM_PER_DEGREE if problem._is_geographic else 1)
        )
        discs = [Ellipse((x, y), across * places.aspect, across) for x, y in centres]
        shapes = PatchCollection(discs, color=_COVERED_COLOUR, zorder=0)
        ax.add_collection(shapes, autolim=False)
    style.legend_below(ax)
    return ax


def route_styles(solution: Solution) -> list[dict[str, Any]]:
    """A colour for each route; or for each kind of vehicle, the same in every plan."""
    if not _has_kinds(solution.problem) or not solution.vehicles:
        return [style.route_style(number) for number in range(len(solution.routes))]
    names, kinds = [kind.name for kind in solution.problem.fleet], solution.vehicles
    return [
        style.route_style(names.index(kind), lap=kinds[:at].count(kind))
        for at, kind in enumerate(kinds)
    ]


def _has_kinds(problem: Places) -> bool:
    return len(getattr(problem, "fleet", None) or ()) > 1


def nodes_of(problem: Places, route: Sequence[Hashable]) -> list[int]:
    """The node numbers of stops that are given by the user's ids."""
    node = {label: at for at, label in enumerate(problem.ids)}
    return [node[stop] for stop in route]


def draw_route(ax: Axes, path: Floats, **look: Any) -> Line2D:
    """A line through the positions of `path`, with an arrow on each arc that has room for one."""
    look = {"linewidth": 1.6, "zorder": 2} | look
    (line,) = ax.plot(*np.transpose(path), **look)
    steps = np.diff(path, axis=0)
    lengths = np.linalg.norm(steps, axis=1)
    if lengths.any():
        is_long = lengths >= min(_SHORTEST_ARROWED * max(ax.dataLim.size), lengths.max())
        is_long &= lengths > 0
        # Off the middle, so that the arrows there and back do not meet.
        tails, heads = (path[:-1] + 0.58 * steps)[is_long], steps[is_long] / lengths[is_long, None]
        ax.quiver(*tails.T, *heads.T, color=line.get_color(), alpha=line.get_alpha(), **_ARROW)
    return line


def _number_routes(ax: Axes, lines: list[Line2D], kinds: Sequence[str]) -> None:
    """A second legend, with the numbers that the timetable gives the routes, or their kinds."""
    numbers = [str(number) for number in range(1, len(lines) + 1)]
    kinds = [style.literal(kind if len(kind) <= 20 else f"{kind[:19]}…") for kind in kinds]
    if kinds and len(lines) > _MOST_NUMBERED:
        numbers = list(dict.fromkeys(kinds))
        lines = [lines[kinds.index(kind)] for kind in numbers]
    elif kinds:
        numbers = [f"{number} {kind}" for number, kind in zip(numbers, kinds, strict=True)]
    if (not kinds) < len(lines) <= _MOST_NUMBERED:
        key = Legend(
            ax, lines, numbers, loc="upper left", bbox_to_anchor=(1, 1), title="route",
            fontsize="x-small", title_fontsize=7, frameon=False, borderaxespad=0,
        )  # fmt: skip
        ax.add_artist(key).set_clip_on(False)


def draw_places(
    ax: Axes, problem: Places, visited: Sequence[int] | None = None, font: str = "x-small"
) -> Geography:
    """The depot and the other places. Those that are not among `visited` are hollow."""
    places = geography_of(problem)
    nodes = places.nodes
    suffix = " (estimated from the costs)" * places.is_estimated
    east, north = ("longitude", "latitude") if problem._is_geographic else (f"x{suffix}", "y")
    ax.set(xlabel=east, ylabel=north)
    ax.ticklabel_format(useOffset=False)
    ax.locator_params(nbins=6)
    ax.set_aspect(places.aspect, adjustable="datalim")
    # With an equal aspect, matplotlib gives up margins but never data limits.
    room = 0.05 * np.ptp(nodes, axis=0).max()
    ax.update_datalim([nodes.min(axis=0) - room, nodes.max(axis=0) + room])
    ax.margins(0.02)
    depots, customers = list(problem._depots), list(problem._customers)
    ax.scatter(
        nodes[depots, 0],
        nodes[depots, 1],
        marker="s",
        s=70,
        color=style.INK,
        zorder=4,
        label="depot",
    )

    sizes, measure = np.full(len(nodes), 24.0), ""
    name, amounts = problem._amounts()
    if len(amounts) > 1 and np.ptp(amounts[customers]) > 0:
        sizes, measure = (
            12 + 58 * np.abs(amounts) / np.abs(amounts[customers]).max(),
            f" (area: {name})",
        )
    sizes *= 1 if len(nodes) <= _CROWD else 3.5 / len(nodes) ** 0.5
    stops = np.isin(np.arange(len(nodes)), customers)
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
    font = font if len(nodes) <= _CROWD else "xx-small"
    named = customers + depots * (len(depots) > 1)
    ids, radius = [problem.ids[node] for node in named], sizes[customers].max() ** 0.5 / 2
    name_places(ax, ids, nodes[named], font, radius, keep_clear=nodes[depots])
    return places
