"""A plan against the clock."""

from itertools import pairwise

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MultipleLocator

from workbench.plots import style
from workbench.plots.maps import nodes_of, route_styles
from workbench.problems.timetables import Visit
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

    first, days = 0, problem._visits(solution)
    for route, visits, look in zip(solution.routes, days, route_styles(solution), strict=True):
        _draw_day(ax, visits, len(route), first, look["color"])
        first += len(route)
    nodes = nodes_of(problem, stops)
    begin, end = ax.get_xlim()
    ready, due = problem.ready[nodes], problem.due[nodes]
    lines = np.flatnonzero(np.isfinite(due) | (ready > problem.ready[list(problem._depots)].min()))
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

    keys: list[Artist] = [
        Line2D([], [], color=style.INK, linewidth=1, label="driving"),
        Line2D([], [], color=style.INK, linewidth=1, linestyle=":", label="waiting"),
        Patch(color=style.INK, label="service"),
        *[Patch(color=_WINDOW_COLOUR, label="window")] * bool(len(lines)),
    ]
    visits = [
        visit
        for day, route in zip(days, solution.routes, strict=True)
        for visit in day[1 : len(route) + 1]
    ]
    if late := [(at, visit) for at, visit in enumerate(visits) if visit.late]:
        spans = np.array([(at, visit.due, visit.start) for at, visit in late], float).T
        keys.append(ax.hlines(*spans, color=style.RED, linewidth=3, zorder=1, label="late"))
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


def _draw_day(ax: Axes, visits: list[Visit], stops: int, first: int, colour: str) -> None:
    """One vehicle, as the timetable has it. Its stops take the lines from `first` on."""
    lines = [first - 0.4, *range(first, first + stops), first + stops - 0.6][: len(visits)]
    (arrivals, starts, departures), gap = np.array(visits, float).T[:3], (np.nan, np.nan)
    driving, waiting = [], []
    for at, (above, line) in enumerate(pairwise(lines), 1):
        driving += [(departures[at - 1], above), (arrivals[at], line), gap]
        waiting += [(arrivals[at], line), (starts[at], line), gap]
    ax.plot(*np.transpose(driving), color=colour, linewidth=1)
    ax.plot(*np.transpose(waiting), color=colour, linewidth=1, linestyle=":")
    served = slice(1, stops + 1)
    ax.barh(
        lines[served],
        (departures - starts)[served],
        0.6,
        starts[served],
        color=colour,
        edgecolor=colour,
    )
