"""Multi-depot vehicle scheduling: the empty runs on the map, and the blocks through the day."""

from collections import Counter
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from workbench.core.wording import counted
from workbench.plots import style
from workbench.plots.timetables import label_as_clock
from workbench.plots.wording import solution_summary
from workbench.related.depots.checker import tours_of
from workbench.related.depots.day import Day
from workbench.related.depots.problem import DepotScheduling
from workbench.results.solution import Solution

_TRIP_COLOUR = "#D4D4D4"


def plot_problem(problem: DepotScheduling, ax: Axes | None = None) -> Axes:
    """The map, or for a problem without places its connections."""
    ax = style.prepared(ax, (6.2, 6))
    style.set_title(ax, problem.name or type(problem).__name__)
    if problem._day:
        _draw_places(ax, problem._day)
        style.legend_below(ax)
        return ax
    costs = np.ma.masked_invalid(problem.costs[np.ix_(problem._order, problem._order)])
    image = ax.imshow(costs, interpolation="nearest")
    ax.figure.colorbar(image, ax=ax, label="cost of the connection", shrink=0.7)
    ax.set(xlabel="next trip, in order of travel", ylabel="trip, in order of travel")
    return ax


def plot_solution(solution: Solution, ax: Axes | None = None) -> Axes:
    """The empty runs in their depot's colour, thicker where many vehicles make them."""
    problem = solution.problem
    if not (day := problem._day):
        return plot_timetable(solution, ax)
    ax = style.prepared(ax, (6.2, 6))
    style.set_title(ax, solution_summary(solution))
    _draw_places(ax, day)
    runs: Counter[tuple[int, frozenset[tuple[float, float]]]] = Counter()
    for home, *nodes, _ in tours_of(problem, solution.routes):
        ends = [end for node in nodes for end in day.trips[node - len(day.depots)][1:3]]
        stops = [day.positions[at] for at in (problem.ids[home], *ends, problem.ids[home])]
        runs.update((home, frozenset(stops[at : at + 2])) for at in range(0, len(stops), 2))
    for (home, pair), count in runs.most_common():
        ax.plot(*np.transpose(list(pair)), color=_colour(home), linewidth=0.8 * count**0.5)
    key = Line2D([], [], color=style.INK, label="empty runs, in their depot's colour")
    style.legend_below(ax, handles=[*ax.get_legend_handles_labels()[0], key])
    return ax


def plot_timetable(solution: Solution, ax: Axes | None = None) -> Axes:
    """A line for each block, depot by depot. Without times, trips stand in an order of travel."""
    problem, day = solution.problem, solution.problem._day
    tours = tours_of(problem, solution.routes)
    ax = style.prepared(ax, (8, min(2.2 + 0.12 * len(tours), 11)))
    style.set_title(ax, solution_summary(solution))
    rank = {node: at for at, node in enumerate(problem._order.tolist())}
    for line, tour in enumerate(tours, 1):
        if day:
            _draw_block(ax, day, tour, line)
        else:
            ranks = [rank[node] + 1 for node in tour[1:-1]]
            ax.plot(ranks, [line] * len(ranks), "s-", color=_colour(tour[0]), lw=0.6, markersize=4)
    ax.set(xlabel="time of day" if day else "trip, in order of travel")
    ax.set(ylabel="block", ylim=(len(tours) + 0.8, 0.2))
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    keys: list[Patch | Line2D] = [
        Patch(color=_colour(k), label=f"{style.literal(problem.ids[k])}: {counted(n, 'vehicle')}")
        for k, n in sorted(Counter(tour[0] for tour in tours).items())
    ]
    if day:
        label_as_clock(ax, 1)
        keys.append(Line2D([], [], color=style.INK, linewidth=1, label="empty running"))
    style.legend_below(ax, handles=keys)
    return ax


def _colour(depot: int) -> str:
    return str(style.route_style(depot)["color"])


def _draw_places(ax: Axes, day: Day) -> None:
    ways = dict.fromkeys(trip[1:3] for trip in day.trips)
    lines = [[day.positions[end] for end in way] for way in ways]
    ax.add_collection(LineCollection(lines, color=_TRIP_COLOUR, lw=1, zorder=1, label="trip"))
    x, y = np.concatenate(lines).T
    ax.scatter(x, y, s=10, color="#555555", zorder=3, label="terminus")
    for k, depot in enumerate(day.depots):
        ax.scatter(
            *day.positions[depot.id], marker="s", s=80, color=_colour(k), edgecolor=style.INK,
            zorder=4, label=f"depot {style.literal(depot.id)}",
        )  # fmt: skip
    ax.set(xlabel="x", ylabel="y")
    ax.set_aspect("equal", adjustable="datalim")


def _draw_block(ax: Axes, day: Day, tour: list[int], line: int) -> None:
    def driving(origin: int | str, destination: int | str) -> float:
        way = np.subtract(day.positions[origin], day.positions[destination])
        return float(60 * np.hypot(*way) / day.rules.speed)

    home, trips = day.depots[tour[0]].id, [day.trips[k - len(day.depots)] for k in tour[1:-1]]
    out = driving(home, trips[0].origin)
    empty = [(trips[0].departure - out, out)]
    empty += [(a.arrival, driving(a.destination, b.origin)) for a, b in pairwise(trips)]
    empty += [(trips[-1].arrival, driving(trips[-1].destination, home))]
    ax.broken_barh(empty, (line - 0.1, 0.2), color=style.INK, linewidth=0)
    spans = [(trip.departure, trip.arrival - trip.departure) for trip in trips]
    look = {"facecolor": _colour(tour[0]), "edgecolor": "white"}
    ax.broken_barh(spans, (line - 0.38, 0.76), linewidth=0.3, **look)  # type: ignore[arg-type]
