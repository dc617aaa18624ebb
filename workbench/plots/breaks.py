"""Time-dependent routing: where the breaks fall on the map, and when in the day."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from workbench.inputs.clock_times import DAY, wall_clock
from workbench.inputs.fields import Id
from workbench.plots import style
from workbench.plots.maps import draw_route
from workbench.plots.timetables import label_as_clock
from workbench.plots.wording import solution_summary
from workbench.related.breaks import checker
from workbench.related.breaks.problem import TimeDependentRouting
from workbench.results.solution import Solution

_ROAD_COLOUR = "#D4D4D4"
_MOST_ARCS_A_NODE = 10  # a denser graph would hide the routes
_MOST_NAMED = 25  # breaks
_NOTICEABLE = 0.1  # the loss of mean speed from which a period is shaded
_NO_POSITIONS = "A map needs the positions of the nodes: give `nodes`."
_BREAK: dict[str, Any] = {"marker": "D", "markersize": 8, "markerfacecolor": "white"}
_BREAK |= {"markeredgewidth": 2, "linestyle": ""}


def plot_problem(problem: TimeDependentRouting, ax: Axes | None = None) -> Axes:
    ax = style.prepared(ax, (6.2, 6))
    style.set_title(ax, problem.name or type(problem).__name__)
    if not _draw_roads(ax, problem):
        return style.say(ax, _NO_POSITIONS)
    style.legend_below(ax)
    return ax


def plot_solution(solution: Solution, ax: Axes | None = None) -> Axes:
    """The walks, with each break and its hours."""
    ax = style.prepared(ax, (6.2, 6))
    style.set_title(ax, solution_summary(solution))
    if not (places := _draw_roads(ax, solution.problem)):
        return style.say(ax, _NO_POSITIONS)
    routes, hours = _visits(solution), {}
    for number, visits in enumerate(routes):
        look = style.route_style(number)
        draw_route(ax, np.array([places[visit.node] for visit in visits]), **look)
        for visit in visits:
            if visit.rest:
                ax.plot(*places[visit.node], color=look["color"], zorder=5, **_BREAK)
                span = f"{wall_clock(visit.departure - visit.rest)}–{wall_clock(visit.departure)}"
                hours[number, visit.departure] = visit.node, span, look["color"]
    named: list[Id] = []
    middle = np.mean(ax.get_xlim())
    for node, span, colour in hours.values() if len(hours) <= _MOST_NAMED else ():
        side = 1 if places[node][0] < middle else -1
        ax.annotate(
            span, places[node], (8 * side, 4 + 11 * named.count(node)), textcoords="offset points",
            ha="left" if side > 0 else "right", fontsize="x-small", zorder=6, in_layout=False,
            bbox={"facecolor": "white", "edgecolor": colour, "pad": 1, "alpha": 0.9},
        )  # fmt: skip
        named.append(node)
    key = [Line2D([], [], color=style.INK, label="break", **_BREAK)] * bool(hours)
    style.legend_below(ax, handles=[*ax.get_legend_handles_labels()[0], *key])
    return ax


def plot_timetable(solution: Solution, ax: Axes | None = None) -> Axes:
    """A line for each route. A break carries the name of its node."""
    routes = _visits(solution)
    ax = style.prepared(ax, (8, min(1.9 + 0.45 * len(routes), 11)))
    style.set_title(ax, solution_summary(solution))
    for line, visits in enumerate(routes):
        colour = style.route_style(line)["color"]
        driving = [(a.departure, b.arrival - a.departure) for a, b in pairwise(visits)]
        ax.broken_barh(driving, (line - 0.06, 0.12), color=colour, linewidth=0)
        serving = [(visit.arrival, visit.service) for visit in visits if visit.serves]
        ax.broken_barh(serving, (line - 0.2, 0.4), color=colour, linewidth=0.3)
        for visit in visits:
            if visit.rest:
                begin, box = visit.departure - visit.rest, (line - 0.2, 0.4)
                ax.broken_barh([(begin, visit.rest)], box, facecolor="white", edgecolor=style.INK)
                name, centre = style.literal(visit.node), begin + visit.rest / 2
                ax.text(centre, line - 0.24, name, ha="center", va="bottom", fontsize="x-small")
    ax.set(ylabel="route", ylim=(len(routes) - 0.5, -0.7))
    ax.set_yticks(range(len(routes)), [str(line + 1) for line in range(len(routes))])
    keys = [
        Line2D([], [], color=style.INK, linewidth=2.5, label="driving"),
        Patch(color=style.INK, label="service"),
        Patch(facecolor="white", edgecolor=style.INK, label="break, under its node"),
    ]
    keys += [Patch(color=_ROAD_COLOUR, label="slow traffic")] * _shade(ax, solution.problem)
    label_as_clock(ax, 1)
    style.legend_below(ax, handles=keys)
    return ax


def _visits(solution: Solution) -> list[list[checker.Visit]]:
    problem = solution.problem
    return [checker.visits(problem, walk) for walk in checker.walks_of(problem, solution)]


def _draw_roads(ax: Axes, problem: TimeDependentRouting) -> dict[Id, tuple[float, float]]:
    """Return the positions by node, if there are any."""
    places = {node.id: (node.x, node.y) for node in problem.nodes or ()}
    if not places:
        return places
    if len(problem.arcs) <= _MOST_ARCS_A_NODE * len(places):
        roads = [(places[arc.tail], places[arc.head]) for arc in problem.arcs]
        ax.add_collection(LineCollection(roads, color=_ROAD_COLOUR, linewidth=1, label="road"))
    ax.scatter(*places[problem.depot], marker="s", s=70, color=style.INK, zorder=4, label="depot")
    x, y = np.transpose([places[each.node] for each in problem.customers])
    ax.scatter(x, y, s=16, color="#555555", zorder=3, label="customer")
    ax.set(xlabel="x", ylabel="y")
    ax.set_aspect("equal", adjustable="datalim")
    return places


def _shade(ax: Axes, problem: TimeDependentRouting) -> bool:
    """Darken the periods in view by their loss of mean speed. Return whether any is slow."""
    speeds, (begin, end) = problem._network[3].mean(axis=0), ax.get_xlim()
    period, losses = DAY / len(speeds), 1 - speeds / speeds.max()
    turns = range(int(begin // period), int(end // period) + 1)
    slow = [turn for turn in turns if losses[turn % len(speeds)] > _NOTICEABLE]
    for turn in slow:
        look = {"color": style.GREY, "alpha": 0.6 * losses[turn % len(speeds)], "linewidth": 0}
        ax.axvspan(turn * period, (turn + 1) * period, zorder=0, **look)
    ax.set_xlim(begin, end)
    return bool(slow)
