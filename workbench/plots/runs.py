"""Plots of what a run did, and when."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from workbench.plots import style
from workbench.results.front import Front
from workbench.results.solution import Solution

if TYPE_CHECKING:
    from workbench.results.relaxation import Relaxation

Result = Front | Solution

# A step of the trace: its name, colour and hatching.
_STEPS = {
    "bound": ("lower bounds", style.BLUE, ""),
    "upper_bound": ("upper bounds", style.SKY, "//"),
    "enumeration": ("enumeration", style.ORANGE, ".."),
    "integer_master": ("integer master", style.GREEN, "xx"),
}
_HEURISTIC_STEPS = {"search": ("search", style.SKY, "")}


def _steps_of(results: Collection[Result]) -> dict[str, tuple[str, str, str]]:
    unproved = [getattr(result.problem, "_is_heuristic", False) for result in results]
    return ({} if all(unproved) else _STEPS) | (_HEURISTIC_STEPS if any(unproved) else {})


def plot_timing(results: Result | Mapping[str, Result], ax: Axes | None = None) -> Axes:
    """Draw the seconds spent on each kind of step: a bar for a run, or for each named run.

    Parameters
    ----------
    results
        A result of `solve` or `optimize`, or several by their labels.
    ax
        The axes to draw on; by default, new ones.

    Returns
    -------
    Axes
        Those drawn on.
    """
    if not isinstance(results, Mapping):
        results = {getattr(results, "settings", {}).get("method", "run"): results}
    ax = style.prepared(ax, (6.4, 1.7 + 0.45 * len(results)))
    ax.set(xlabel="seconds", ylabel="run")
    style.set_title(ax, "Where the time went")
    if not results:
        return style.say(ax, "There is no run.")
    spent = [result.trace.groupby("step")["duration"].sum() for result in results.values()]
    lines, left = np.arange(len(results)), np.zeros(len(results))
    for step, (label, colour, hatch) in _steps_of(results.values()).items():
        widths = np.array([seconds.get(step, 0.0) for seconds in spent])
        ax.barh(lines, widths, 0.6, left, color=colour, hatch=hatch, edgecolor="white", label=label)
        left += widths
    rest = np.maximum([result.seconds for result in results.values()] - left, 0)
    ax.barh(lines, rest, 0.6, left, color="#CCCCCC", edgecolor="white", label="other")
    ax.set_yticks(lines, [style.literal(name) for name in results])
    ax.set_ylim(len(results) - 0.5, -0.5)
    style.legend_below(ax, columns=3)
    return ax


def plot_timeline(result: Result, ax: Axes | None = None) -> Axes:
    """Draw when each bound, enumeration and integer master ran, and when points were found.

    This is the view of Glize (2019), Figure 4.1.

    Parameters
    ----------
    result
        Of `solve` or `optimize`.
    ax
        The axes to draw on; by default, new ones.

    Returns
    -------
    Axes
        Those drawn on.
    """
    ax = style.prepared(ax, (8, 3.2))
    ax.set(xlabel="seconds", ylabel="step")
    style.set_title(ax, "Timeline of the run")
    trace, steps = result.trace, _steps_of([result])
    if trace.empty:
        return style.say(ax, "The run took no step.")
    for lane, (step, (_, colour, _)) in enumerate(steps.items()):
        spans = trace.loc[trace["step"] == step, ["start", "duration"]].to_numpy().tolist()
        ax.broken_barh(spans, (lane - 0.3, 0.6), facecolor=colour, edgecolor=style.INK, lw=0.25)

    found = trace[trace["step"] == "point"]
    final = result.points.tolist() if isinstance(result, Front) else [list(result.costs or ())]
    kept = np.array([p in final for p in found[["cost1", "cost2"]].to_numpy().tolist()], bool)
    for which, marker, colour, label in (
        (~kept, "x", style.GREY, "point that was bettered later"),
        (kept, "o", style.RED, "point of the result"),
    ):
        if which.any():
            times = found["start"][which]
            ax.plot(times, [len(steps)] * len(times), marker, color=colour, ms=4, label=label)
    ax.set_yticks(range(len(steps) + 1), [*(label for label, _, _ in steps.values()), "points"])
    ax.set(ylim=(len(steps) + 0.6, -0.6), xlim=(0, None))
    style.legend_below(ax)
    return ax


def plot_convergence(
    relaxation: "Relaxation", ax: Axes | None = None, *, upto: int | None = None
) -> Axes:
    """Draw the restricted master's value and the Lagrangian bound closing in on the LP's value.

    Parameters
    ----------
    relaxation
        A result of `relax`.
    ax
        The axes to draw on; by default, new ones.
    upto
        Draw only so many iterations, in the frame of the whole run.

    Returns
    -------
    Axes
        Those drawn on.
    """
    ax = style.prepared(ax, (6.4, 3.8))
    ax.set(xlabel="iteration", ylabel="objective")
    style.set_title(ax, "Column generation")
    if not relaxation.iterations:
        return style.say(ax, relaxation.reason or "There was no iteration.")
    values, bounds = np.array([(each.value, each.bound) for each in relaxation.iterations]).T
    rounds = np.arange(1, len(values) + 1)
    marks: dict[str, Any] = {"markersize": 3.5 if len(rounds) <= 60 else 0}
    ax.plot(
        rounds[:upto], values[:upto], "o-", color=style.BLUE, label="restricted master", **marks
    )
    if np.isfinite(bounds).any():
        ax.plot(
            rounds[:upto], bounds[:upto], "^--", color=style.RED, label="Lagrangian bound", **marks
        )
    if relaxation.optimal and upto is None:
        label = f"LP value {relaxation.value:.6g}"
        ax.axhline(relaxation.value, color=style.INK, linestyle=":", linewidth=1, label=label)
    if np.isfinite(values).any():
        # The first bounds are far too weak to share a scale with the rest.
        known = values[np.isfinite(values)]
        last, reach = known[-1], np.ptp(known) or abs(known[-1]) / 10 or 1
        ax.set_ylim(last - 1.1 * reach, last + 1.1 * reach)
    ax.set_xlim(0.5, len(rounds) + 0.5)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    style.add_legend(ax, loc="upper right")
    return ax
