"""Bus and driver scheduling: the trips, the duties and the bus blocks against the clock."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import cycle, groupby
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.typing import ColorType

from workbench.core.wording import counted
from workbench.plots import style
from workbench.plots.timetables import label_as_clock
from workbench.related.drivers.activities import LAYOVER, TRIP, Activity
from workbench.related.drivers.problem import DriverScheduling
from workbench.related.drivers.timetables import Schedule
from workbench.results.solution import Solution

_HALF_HEIGHT = 0.36
_PALE, _EMPTY_COLOUR = 0.35, "#555555"

#: A piece of work: its line in the chart, its activities, its duty's type and its label.
_Bar = tuple[int, Sequence[Activity], str, int]


def plot_problem(problem: DriverScheduling, ax: Axes | None = None) -> Axes:
    """Each trip on the lowest free line, so that the outline is the load through the day."""
    free_at: list[int] = []
    boxes = defaultdict(list)
    for trip in problem.trips:
        line = next((at for at, t in enumerate(free_at) if t <= trip.departure), len(free_at))
        free_at[line : line + 1] = [trip.arrival]
        boxes[trip.origin, trip.destination].append(_box(line + 1, trip.departure, trip.arrival))
    ax = style.prepared(ax, (9, min(2.2 + 0.14 * len(free_at), 9)))
    for ((origin, end), own), colour in zip(sorted(boxes.items()), cycle(style.COLOURS)):
        _fill(ax, own, colour, label=style.literal(f"{origin} to {end}"))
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
    ax: Axes | None,
    problem: DriverScheduling,
    bars: Sequence[_Bar],
    pauses: Sequence[tuple[int, int, int]],
    pause_name: str,
) -> Axes:
    lines = max(bar[0] for bar in bars)
    ax = style.prepared(ax, (9, min(1.8 + 0.24 * lines, 13)))
    colours = dict(zip((each.name for each in problem.duty_types), cycle(style.COLOURS)))
    boxes: dict[ColorType, list[list[tuple[float, float]]]] = defaultdict(list)
    for line, piece, name, label in bars:
        looks: dict[str, ColorType] = {TRIP: colours[name], LAYOVER: to_rgba(colours[name], _PALE)}
        for each in piece:
            boxes[looks.get(each.kind, _EMPTY_COLOUR)].append(_box(line, each.start, each.end))
        outline = _box(line, piece[0].start, piece[-1].end)
        ax.fill(*zip(*outline, strict=True), fill=False, edgecolor=style.INK, linewidth=0.7)
        ax.text(
            (piece[0].start + piece[-1].end) / 2, line, str(label), ha="center", va="center",
            fontsize="xx-small", in_layout=False,
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.8},
        )  # fmt: skip
    for colour, own in boxes.items():
        _fill(ax, own, colour)
    dots: dict[str, Any] = {"color": style.INK, "linewidth": 1, "linestyle": ":"}
    for line, start, end in pauses:
        ax.plot([start, end], [line, line], **dots)
    used = {bar[2] for bar in bars}
    keys = [
        *(Patch(color=colours[n], label=style.literal(f"{n} duty")) for n in colours if n in used),
        Patch(color=to_rgba(style.GREY, _PALE), linewidth=0, label="layover (pale)"),
        Patch(color=_EMPTY_COLOUR, label="empty run"),
        *[Line2D([], [], label=pause_name, **dots)] * bool(pauses),
    ]
    ax.set_ylim(lines + 0.7, 0.3)
    ax.set_yticks(range(1, lines + 1, 1 + lines // 60))
    ax.tick_params(axis="y", labelsize="small")
    label_as_clock(ax, 1)
    ax.set_xlabel("time of day")
    style.legend_below(ax, columns=6, handles=keys)
    return ax


def _box(line: int, start: int, end: int) -> list[tuple[float, float]]:
    low, high = line - _HALF_HEIGHT, line + _HALF_HEIGHT
    return [(start, low), (start, high), (end, high), (end, low)]


def _fill(
    ax: Axes, boxes: Iterable[list[tuple[float, float]]], colour: ColorType, label: str = ""
) -> None:
    look: dict[str, Any] = {"facecolors": [colour], "edgecolors": "white", "linewidths": 0.3}
    ax.add_collection(PolyCollection(list(boxes), zorder=0.5, label=label, **look))
    ax.autoscale_view()
