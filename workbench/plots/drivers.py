"""Bus and driver scheduling: the trips, the duties and the bus blocks against the clock."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import cycle, groupby
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from workbench.core.wording import counted
from workbench.plots import style
from workbench.plots.timetables import label_as_clock
from workbench.related.drivers.checker import LAYOVER, TRIP, Activity
from workbench.related.drivers.problem import DriverScheduling
from workbench.related.drivers.timetables import Schedule
from workbench.results.solution import Solution

_HALF_HEIGHT = 0.36
_PALE, _EMPTY_COLOUR = 0.35, "#555555"

#: A piece of work: its line in the chart, its activities, its duty's type and its label.
_Bar = tuple[int, list[Activity], str, int]
_Span = tuple[int, int, int]  # a line in the chart, a start and an end


def plot_problem(problem: DriverScheduling, ax: Axes | None = None) -> Axes:
    """Each trip on the lowest free line, so that the outline is the load through the day."""
    free_at: list[int] = []
    bars = defaultdict(list)
    for trip in problem.trips:
        line = next((at for at, t in enumerate(free_at) if t <= trip.departure), len(free_at))
        free_at[line : line + 1] = [trip.arrival]
        bars[trip.origin, trip.destination].append((line + 1, trip.departure, trip.arrival))
    ax = style.prepared(ax, (9, min(2.2 + 0.14 * len(free_at), 9)))
    for ((origin, end), own), colour in zip(sorted(bars.items()), cycle(style.COLOURS)):
        _fill(ax, own, facecolor=colour, label=style.literal(f"{origin} to {end}"))
    ax.yaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)  # type: ignore[call-arg]
    ax.set(ylabel="trips under way", ylim=(0.4, len(free_at) + 0.6))
    label_as_clock(ax, 1)
    ax.set_xlabel("time of day")
    style.set_title(ax, f"{problem.name or 'Line'}: {counted(len(problem.trips), 'trip')}")
    style.legend_below(ax)
    return ax


def plot_solution(solution: Solution, ax: Axes | None = None) -> Axes:
    """A line for each duty. A piece carries the number of its bus."""
    schedule = Schedule(solution.problem._line, solution.routes)
    buses = {activity: block.bus for block in schedule.blocks for activity, _ in block.steps}
    duties = list(enumerate(schedule.duties, 1))
    bars = [(n, piece, name, buses[piece[0]]) for n, (name, pieces) in duties for piece in pieces]
    breaks = [
        (n, pieces[0][-1].end, pieces[1][0].start) for n, (_, pieces) in duties if len(pieces) > 1
    ]
    ax = _chart(ax, solution.problem, bars, breaks, "break and walks")
    style.set_title(ax, f"{counted(len(duties), 'duty')}, with the bus of each piece")
    ax.set_ylabel("duty")
    return ax


def plot_timetable(solution: Solution, ax: Axes | None = None) -> Axes:
    """A line for each bus, with its blocks. A piece carries the number of its duty."""
    schedule = Schedule(solution.problem._line, solution.routes)
    bars: list[_Bar] = []
    parked = []
    for bus, steps in schedule.blocks:
        for duty, group in groupby(steps, key=lambda step: step[1]):
            piece = [activity for activity, _ in group]
            if duty is None:
                parked.append((bus, piece[0].start, piece[0].end))
            else:
                bars.append((bus, piece, schedule.duties[duty - 1].type, duty))
    ax = _chart(ax, solution.problem, bars, parked, "at the lot")
    buses = max(block.bus for block in schedule.blocks)
    fleet = f"{counted(len(schedule.blocks), 'block')} on {buses} bus{'es' * (buses > 1)}"
    style.set_title(ax, f"{fleet}, with the duty of each piece")
    ax.set_ylabel("bus")
    return ax


def _chart(
    ax: Axes | None, problem: DriverScheduling, bars: list[_Bar], pauses: list[_Span], pause: str
) -> Axes:
    lines = max(bar[0] for bar in bars)
    ax = style.prepared(ax, (9, min(1.8 + 0.24 * lines, 13)))
    colours = dict(zip((each.name for each in problem.duty_types), cycle(style.COLOURS)))
    steps, faces = [], []
    for line, piece, name, label in bars:
        looks = {TRIP: to_rgba(colours[name]), LAYOVER: to_rgba(colours[name], _PALE)}
        steps += [(line, each.start, each.end) for each in piece]
        faces += [looks.get(each.kind, _EMPTY_COLOUR) for each in piece]
        ax.text(
            (piece[0].start + piece[-1].end) / 2, line, str(label), ha="center", va="center",
            fontsize="xx-small", in_layout=False,
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.8},
        )  # fmt: skip
    _fill(ax, steps, facecolor=faces)
    outlines = [(line, piece[0].start, piece[-1].end) for line, piece, _, _ in bars]
    _fill(ax, outlines, facecolor="none", edgecolor=style.INK, linewidth=0.7)
    dots: dict[str, Any] = {"color": style.INK, "linewidth": 1, "linestyle": ":"}
    for line, start, end in pauses:
        ax.plot([start, end], [line, line], **dots)
    used = {bar[2] for bar in bars}
    keys = [
        *(Patch(color=colours[n], label=style.literal(f"{n} duty")) for n in colours if n in used),
        Patch(color=to_rgba(style.GREY, _PALE), linewidth=0, label="layover (pale)"),
        Patch(color=_EMPTY_COLOUR, label="empty run"),
        *[Line2D([], [], label=pause, **dots)] * bool(pauses),
    ]
    ax.set_ylim(lines + 0.7, 0.3)
    ax.set_yticks(range(1, lines + 1, 1 + lines // 60))
    ax.tick_params(axis="y", labelsize="small")
    label_as_clock(ax, 1)
    ax.set_xlabel("time of day")
    style.legend_below(ax, columns=6, handles=keys)
    return ax


def _fill(ax: Axes, spans: Iterable[_Span], **look: Any) -> None:
    edges = ((y - _HALF_HEIGHT, y + _HALF_HEIGHT, start, end) for y, start, end in spans)
    boxes = [[(a, low), (a, high), (b, high), (b, low)] for low, high, a, b in edges]
    ax.add_collection(bars := PolyCollection(boxes, edgecolor="white", linewidth=0.3))
    bars.set(**look)
    ax.autoscale_view()
