"""Instances and plans: on a map if they have places, otherwise as columns and rows."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator

from workbench.core.arrays import Floats
from workbench.core.errors import InputError
from workbench.core.wording import counted
from workbench.plots import style
from workbench.plots.geography import Geography, geography_of
from workbench.plots.wording import objective_names, solution_summary
from workbench.problems.partitioning.problem import Partitioning
from workbench.related.base import RelatedProblem
from workbench.related.table import part_of
from workbench.results.solution import Solution

MOST_NAMED = 60  # with more places or rows, their names would hide the picture
_COVERED_COLOUR = "#E3F1FA"


def plot_problem(problem: Any, ax: Axes | None = None) -> Axes:
    """Draw the depot and the customers, sized by their profit or demand.

    Without coordinates, positions are estimated from the costs. A set-partitioning problem is
    drawn as the two costs of its columns.
    """
    if isinstance(problem, RelatedProblem):
        return part_of("plots", problem._kind).plot_problem(problem, ax)
    if not hasattr(problem, "coordinates") and not hasattr(problem, "rows"):
        raise InputError(f"plot_problem takes a problem, not a {type(problem).__name__}")
    ax = style.prepared(ax, (5.6, 5.2))
    style.set_title(ax, getattr(problem, "name", "") or type(problem).__name__)
    if not hasattr(problem, "coordinates"):
        return _draw_column_costs(ax, problem)
    draw_places(ax, problem)
    style.legend_below(ax)
    return ax


def plot_routes(solution: Solution, ax: Axes | None = None) -> Axes:
    """Draw a plan's routes, with an arrow on the first arc of each.

    Places that it leaves out are hollow. A plan without places is drawn as a line for each of its
    columns, with a mark on each row that the column covers.
    """
    if isinstance(solution.problem, RelatedProblem) and solution.costs is not None:
        return part_of("plots", solution.problem._kind).plot_solution(solution, ax)
    ax = style.prepared(ax, (5.6, 5.2))
    if solution.costs is None:
        return style.say(ax, solution_summary(solution))
    style.set_title(ax, solution_summary(solution))
    problem = solution.problem
    if not hasattr(problem, "coordinates"):
        return _draw_incidence(ax, solution)
    visited = nodes_of(problem, [stop for route in solution.routes for stop in route])
    places = draw_places(ax, problem, visited)
    for number, route in enumerate(solution.routes):
        draw_route(ax, places.nodes[[0, *nodes_of(problem, route), 0]], **style.route_style(number))
    if places.customers is not None:
        centres = places.nodes[[node for node in visited if node not in problem.mandatory]]
        discs = [Circle((x, y), solution.costs[1]) for x, y in centres]
        shapes = PatchCollection(discs, color=_COVERED_COLOUR, zorder=0)
        ax.add_collection(shapes, autolim=False)
    style.legend_below(ax)
    return ax


def nodes_of(problem: Any, route: Sequence[Hashable]) -> list[int]:
    """The node numbers of stops that are given by the user's ids."""
    node = {label: at for at, label in enumerate(problem.ids)}
    return [node[stop] for stop in route]


def draw_route(ax: Axes, path: Any, **look: Any) -> None:
    """A line through the positions of `path`, with an arrow half way along its first arc."""
    (line,) = ax.plot(*np.transpose(path), linewidth=1.6, zorder=2, **look)
    start, step = path[0], path[1] - path[0]
    arrow = {"arrowstyle": "-|>", "color": line.get_color(), "alpha": line.get_alpha(), "lw": 0}
    arrow |= {"shrinkA": 0, "shrinkB": 0, "mutation_scale": 16}
    ax.annotate("", start + 0.6 * step, start + 0.5 * step, arrowprops=arrow, zorder=2)


def draw_places(
    ax: Axes, problem: Any, visited: Sequence[int] | None = None, font: str = "x-small"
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

    sizes, measure = _sizes(problem)
    stops = np.arange(len(nodes)) > 0
    is_visited = stops if visited is None else np.isin(np.arange(len(nodes)), visited)
    is_mandatory = stops & np.isin(np.arange(len(nodes)), list(getattr(problem, "mandatory", ())))
    noun = "facility" if hasattr(problem, "reach") else "customer"
    kinds = {
        f"{noun}{measure}": (is_visited & ~is_mandatory, "o", "#555555"),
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


def _sizes(problem: Any) -> tuple[Any, str]:
    for name in ("profit", "demand"):
        values = np.asarray(getattr(problem, name, [0, 0]), float)
        if len(values) > 1 and np.ptp(values[1:]) > 0:
            return 12 + 58 * np.abs(values) / np.abs(values[1:]).max(), f" (area: {name})"
    return np.full(len(problem.ids), 24), ""


def _draw_column_costs(ax: Axes, problem: Any) -> Axes:
    if not isinstance(problem, Partitioning):
        rows = counted(len(problem.rows), "row")
        return style.say(ax, f"A decomposition with {rows}. Its columns are generated on demand.")
    costs = np.asarray(problem.costs)
    ax.scatter(costs[:, 0], costs[:, 1], s=8, color=style.BLUE, alpha=0.5, linewidth=0)
    first, second = (f"{style.literal(name)} of a column" for name in objective_names(problem))
    ax.set(xlabel=first, ylabel=second)
    return ax


def _draw_incidence(ax: Axes, solution: Solution) -> Axes:
    listed = solution.problem.columns if isinstance(solution.problem, Partitioning) else None
    ax.set(xlabel="row covered" if listed else "what the column holds", ylabel="column of the plan")
    for number, route in enumerate(solution.routes):
        colour = style.route_style(number)["color"]
        held = np.sort(np.array(listed[route[0]] if listed else route))  # type: ignore[call-overload]
        ax.plot(held, [number + 1] * len(held), "s:", color=colour, linewidth=0.8)
    ax.set_ylim(max(len(solution.routes), 1) + 0.7, 0.3)
    for axis in ax.xaxis, ax.yaxis:
        axis.set_major_locator(MaxNLocator(12, integer=True, min_n_ticks=1))
    return ax
