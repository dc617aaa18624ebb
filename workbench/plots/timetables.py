"""A plan against the clock."""

from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MultipleLocator

from workbench.plots import style
from workbench.plots.maps import nodes_of
from workbench.problems.sites import Sites
from workbench.problems.timetables import schedule
from workbench.results.solution import Solution

_WINDOW_COLOUR = "#E4E4E4"
_MOST_NAMED = 60


def plot_timetable(solution: Solution, ax: Axes | None = None) -> Axes:
    """Draw a line for each stop, route after route: its window, the wait and the service."""
    problem = solution.problem
    stops = [stop for route in solution.routes for stop in route]
    ax = style.prepared(ax, (7, min(1.9 + 0.17 * len(stops), 11)))
    ax.set(xlabel="time", ylabel="stop")
    style.set_title(ax, "Timetable")
    if not stops:
        return style.say(ax, "This plan visits nobody.")

    first = 0
    for number, route in enumerate(solution.routes):
        _draw_day(ax, problem, nodes_of(problem, route), first, style.route_style(number)["color"])
        first += len(route)
    nodes = nodes_of(problem, stops)
    begin, end = ax.get_xlim()
    ready, due = problem.ready[nodes], problem.due[nodes]
    lines = np.flatnonzero(np.isfinite(due) | (ready > problem.ready[0]))
    widths = np.minimum(due, end)[lines] - ready[lines]
    ax.barh(lines, widths, 0.8, ready[lines], color=_WINDOW_COLOUR, zorder=0)
    ax.set(xlim=(begin, end), ylim=(len(stops), -1))
    if len(stops) <= _MOST_NAMED:
        ax.set_yticks(
            range(len(stops)), [style.literal(stop) for stop in stops], fontsize="x-small"
        )
    else:
        sizes = np.array([len(route) for route in solution.routes])
        every = slice(None, None, 1 + len(sizes) // 25)
        numbers = [str(number) for number in range(1, len(sizes) + 1)]
        ax.set_yticks((sizes.cumsum() - (sizes + 1) / 2)[every], numbers[every], fontsize="x-small")
        ax.set_ylabel("route")

    if seconds := problem._seconds_per_unit:
        label_as_clock(ax, 60 / seconds)

    keys = [
        Line2D([], [], color=style.INK, linewidth=1, label="driving"),
        Line2D([], [], color=style.INK, linewidth=1, linestyle=":", label="waiting"),
        Patch(color=style.INK, label="service"),
        *[Patch(color=_WINDOW_COLOUR, label="window")] * bool(len(lines)),
    ]
    style.legend_below(ax, handles=keys)
    return ax


def label_as_clock(ax: Axes, minute: float) -> None:
    """Ticks on round times of day, for a time axis on which a minute is so long."""
    span = np.ptp(ax.get_xlim()) / minute
    steps = (step for step in (5, 15, 30, 60, 120, 240, 720) if span <= 7 * step)
    ax.xaxis.set_major_locator(MultipleLocator(minute * next(steps, 1440 * (span // 7200 + 1))))

    def clock(time: float, _: object) -> str:
        days, minutes = divmod(round(time / minute), 1440)
        return f"{minutes // 60:02}:{minutes % 60:02}" + f"\nday {days + 1}" * (days > 0)

    ax.xaxis.set_major_formatter(clock)


def _draw_day(ax: Axes, problem: Sites, route: list[int], first: int, colour: str) -> None:
    """One vehicle, as the timetable has it. Its stops take the lines from `first` on."""
    lines = [first - 0.4, *range(first, first + len(route)), first + len(route) - 0.6]
    visits, gap = np.array(schedule(problem, [0, *route, 0]), float), (np.nan, np.nan)
    arrivals, starts, departures = visits.T[:3]
    driving, waiting = [], []
    for at, (above, line) in enumerate(pairwise(lines), 1):
        driving += [(departures[at - 1], above), (arrivals[at], line), gap]
        waiting += [(arrivals[at], line), (starts[at], line), gap]
    ax.plot(*np.transpose(driving), color=colour, linewidth=1)
    ax.plot(*np.transpose(waiting), color=colour, linewidth=1, linestyle=":")
    ax.barh(lines[1:-1], problem.service[route], 0.6, starts[1:-1], color=colour, edgecolor=colour)
