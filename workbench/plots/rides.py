"""Dial-a-ride: the requests, the routes, the seats taken through the day, and what fails."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from workbench.plots import style
from workbench.plots.maps import draw_route
from workbench.plots.wording import solution_summary
from workbench.related.rides.problem import DialARide
from workbench.results.solution import Solution

_STOP_COLOUR = "#555555"
_MOST_NAMED = 4  # failures
_RULES = {"late": "late", "ride": "long ride", "duration": "long route"}
_RING: dict[str, Any] = {"facecolor": "none", "edgecolor": style.RED, "linewidth": 2, "zorder": 5}


def plot_problem(problem: DialARide, ax: Axes | None = None) -> Axes:
    """A line from each pickup to its delivery."""
    ax = style.prepared(ax, (6.2, 6))
    style.set_title(ax, problem.name or type(problem).__name__)
    ends = problem.coordinates[1:].reshape(2, -1, 2)
    ax.plot(ends[..., 0], ends[..., 1], color=style.GREY, linewidth=0.6)
    _draw_stops(ax, problem)
    style.legend_below(ax)
    return ax


def plot_solution(solution: Solution, ax: Axes | None = None) -> Axes:
    ax = style.prepared(ax, (6.2, 6))
    style.set_title(ax, solution_summary(solution))
    _draw_routes(ax, solution)
    style.legend_below(ax)
    return ax


def plot_failures(solution: Solution, ax: Axes | None = None, replications: int = 10_000) -> Axes:
    """Simulate the `solution` of a `DialARide` on `replications` days. Returns `ax`, or new axes.

    A ring's area is the share of days on which a rule is broken there.
    """
    problem, ax = solution.problem, style.prepared(ax, (6.2, 6))
    seen = problem.simulate(solution, replications)
    style.set_title(ax, f"Fails on {1 - seen.success:.1%} of {seen.replications:,} days")
    _draw_routes(ax, solution, alpha=0.45)
    notes: dict[int, list[str]] = {}
    worst: dict[int, float] = {}
    for rank, (_, node, rule, share) in enumerate(seen.failures):
        worst.setdefault(node, share)
        if rank < _MOST_NAMED and share >= 0.001:
            notes.setdefault(node, []).append(f"{_RULES[rule]} {share:.1%}")
    for node, share in worst.items():
        x, y = problem.coordinates[node]
        ax.scatter(x, y, s=30 + 1500 * share, **_RING)
    middle = np.mean(ax.get_xlim())
    for node, texts in notes.items():
        side = 1 if problem.coordinates[node, 0] < middle else -1
        ax.annotate(
            f"{node or 'depot'}: {', '.join(texts)}", problem.coordinates[node], (10 * side, 8),
            textcoords="offset points", ha="left" if side > 0 else "right", fontsize="x-small",
            zorder=6, in_layout=False, bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
        )  # fmt: skip
    if worst:
        ax.scatter([], [], s=60, label="fails here", **_RING)
    style.legend_below(ax)
    return ax


def plot_timetable(solution: Solution, ax: Axes | None = None) -> Axes:
    """A line for each route, under the number of passengers on board."""
    table = solution.timetable()
    ax = style.prepared(ax, (8, min(1.9 + 0.5 * len(solution.routes), 11)))
    style.set_title(ax, solution_summary(solution))
    seat = 0.6 / max(table.load.max(), 1)
    for line, (_, day) in enumerate(table.groupby("route")):
        colour = style.route_style(line)["color"]
        ax.hlines(line, day.start.min(), day.start.max(), color=colour, linewidth=1)
        top = line - seat * day.load
        ax.fill_between(day.start, line, top, step="post", color=colour, alpha=0.5, linewidth=0)
        for action, marker in (("pickup", "^"), ("delivery", "v")):
            times = day.start[day.action == action]
            ax.plot(times, [line + 0.08] * len(times), marker, color=colour, markersize=4)
    count = len(solution.routes)
    ax.set(xlabel="time", ylabel="route", ylim=(count - 0.7, -0.8))
    ax.set_yticks(range(count), [str(line + 1) for line in range(count)])
    keys = [
        Line2D([], [], color=style.INK, marker="^", linestyle="", label="pickup"),
        Line2D([], [], color=style.INK, marker="v", linestyle="", label="delivery"),
        Patch(color=style.GREY, label=f"on board (up to {table.load.max()})"),
    ]
    style.legend_below(ax, handles=keys)
    return ax


def _draw_routes(ax: Axes, solution: Solution, **look: Any) -> None:
    for number, route in enumerate(solution.routes):
        places = solution.problem.coordinates[[0, *route, 0]]
        draw_route(ax, places, **style.route_style(number), **look)
    _draw_stops(ax, solution.problem)


def _draw_stops(ax: Axes, problem: DialARide) -> None:
    pickups, deliveries = problem.coordinates[1:].reshape(2, -1, 2)
    x, y = problem.coordinates[0]
    ax.scatter(x, y, marker="s", s=70, color=style.INK, zorder=4, label="depot")
    look: dict[str, Any] = {"s": 24, "edgecolor": _STOP_COLOUR, "zorder": 3}
    ax.scatter(*pickups.T, marker="^", facecolor=_STOP_COLOUR, label="pickup", **look)
    ax.scatter(*deliveries.T, marker="v", facecolor="white", label="delivery", **look)
    ax.set(xlabel="x", ylabel="y")
    ax.set_aspect("equal", adjustable="datalim")
