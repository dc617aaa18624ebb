"""Plots of many runs, and of the steps of one ε-constraint run."""

from typing import Protocol

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from workbench.core.errors import InputError
from workbench.inputs.options import require_choice
from workbench.plots import style
from workbench.results.changes import changes
from workbench.results.front import Front
from workbench.results.steps import epsilon_steps

_MEASURES = {"seconds": "time", "routes": "routes enumerated"}
_MARKERS = "os^Dv<>P"
_DASHES = ("-", "--", "-.", ":")
_PLAIN = FuncFormatter(lambda value, _: f"{value:,.10g}")


class Comparison(Protocol):
    """What is read of a table of `workbench.experiments.thesis`."""

    @property
    def title(self) -> str: ...
    @property
    def frame(self) -> pd.DataFrame: ...
    @property
    def verdicts(self) -> pd.Series: ...


def plot_profile(runs: pd.DataFrame, ax: Axes | None = None, *, measure: str = "seconds") -> Axes:
    """Draw a performance profile (Dolan and Moré, 2002) of the `runs` of `run_grid`.

    A setting's curve is the share of instances that it proved within a factor of the best setting.
    The `measure` is "seconds", or "routes" for the number enumerated; any other raises
    `InputError`. Returns `ax`, or new axes.
    """
    require_choice("measure", measure, tuple(_MEASURES))
    ax = style.prepared(ax, (6.4, 4.2))
    ax.set(xlabel="factor from the best setting", ylabel="instances proved (%)")
    style.set_title(ax, f"Performance profile: {_MEASURES[measure]}")
    proved = runs[runs.status == "proved"]
    if proved.empty:
        return style.say(ax, "No run is proved.")
    costs = proved.pivot_table(measure, "instance", "setting").reindex(
        index=runs.instance.unique(), columns=runs.setting.unique()
    )
    costs = costs.clip(lower=1 if measure == "routes" else 1e-6)
    factors = costs.div(costs.min(axis=1), axis=0)
    end = max(factors.max().max() ** 1.08, 1.1)
    for number, setting in enumerate(factors):
        reached = np.sort(factors[setting].dropna())
        x = np.array([1, *reached, end])
        ax.step(
            x, 100 * np.searchsorted(reached, x, side="right") / len(factors), where="post",
            label=style.literal(setting), color=style.COLOURS[number % len(style.COLOURS)],
            linestyle=_DASHES[number % len(_DASHES)], marker=_MARKERS[number % len(_MARKERS)],
            markevery=slice(1, -1, len(reached) // 10 + 1), markersize=4, clip_on=False,
        )  # fmt: skip
    ax.set(xscale="log" if end > 4 else "linear", xlim=(1, end), ylim=(-2, 102))
    if end > 4:
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if end < 300 else (1,)))
        ax.xaxis.set(major_formatter=_PLAIN, minor_formatter=NullFormatter())
    style.legend_below(ax)
    return ax


def plot_changes(runs: pd.DataFrame, ax: Axes | None = None, *, measure: str = "seconds") -> Axes:
    """Draw each setting's mean change over all instances, the improved and the degraded ones.

    The `runs` are those of `ablation_settings`, and `measure` is as for `plot_profile`. Returns
    `ax`, or new axes. Compare Glize (2019), Figures 4.4 to 4.11.
    """
    require_choice("measure", measure, tuple(_MEASURES))
    found = changes(runs).dropna(subset=measure)
    labels = [label for label in runs.setting.unique() if (found.setting == label).any()]
    ax = style.prepared(ax, (6.4, 1.8 + 0.5 * len(labels)))
    ax.set(xlabel="mean change (%), with the number of instances", ylabel="setting")
    against = " or ".join(f'"{name}"' for name in found.baseline.unique())
    style.set_title(ax, _MEASURES[measure].capitalize() + f", against {against}" * bool(against))
    if not labels:
        return style.say(ax, "This needs an instance that two settings proved.")
    groups = {
        "all": (found, style.GREY, ""),
        "improved": (found[found[measure] < 0], style.BLUE, "//"),
        "degraded": (found[found[measure] > 0], style.RED, ".."),
    }
    for at, (name, (group, colour, hatch)) in enumerate(groups.items()):
        values = group.groupby("setting")[measure]
        bars = ax.barh(
            np.arange(len(labels)) + 0.27 * (at - 1), values.mean().reindex(labels, fill_value=0),
            0.27, color=colour, hatch=hatch, edgecolor="white", label=name,
        )  # fmt: skip
        counts = values.size().reindex(labels, fill_value=0)
        ax.bar_label(bars, [str(n or "") for n in counts], padding=3, fontsize="x-small")
    ax.axvline(0, color=style.INK, linewidth=0.8)
    ax.set_yticks(range(len(labels)), [style.literal(label) for label in labels])
    ax.use_sticky_edges = False
    ax.margins(x=0.08)
    ax.set_ylim(len(labels) - 0.5, -0.5)
    style.legend_below(ax, columns=3)
    return ax


def plot_step_bounds(front: Front, ax: Axes | None = None) -> Axes:
    """Draw a `front` of SEM or ISEM between the lower and the upper bound of each of its ε steps.

    Returns `ax`, or new axes. This is the view of Glize (2019), Figures 4.2 and 4.3.
    """
    ax = style.prepared(ax)
    style.label_objectives(ax, front.objectives)
    name = getattr(front.problem, "name", "")
    style.set_title(ax, f"{name}{': ' * bool(name)}the bounds at each ε")
    steps = epsilon_steps(front)
    steps = steps[(steps.weight == 1) & steps.epsilon1.isna()]
    lower = steps[steps.gap_pct.notna()].groupby("epsilon2").lb.last()
    if lower.empty:
        return style.say(ax, "This run has no ε step. Solve with method sem or isem.")
    upper = steps[steps.step.isin(["enumeration", "filter"])].groupby("epsilon2").ub.last()
    upper = upper.reindex(lower.index)
    ax.hlines(lower.index, lower, upper, color="#CCCCCC", linewidth=1, label="gap enumerated")
    ax.plot(lower, lower.index, ">", color=style.BLUE, markersize=4, label="lower bound")
    ax.plot(upper, upper.index, "<", color=style.ORANGE, markersize=4, label="upper bound")
    ax.plot(*front.points.T, "o", color=style.INK, markersize=3, label="point of the front")
    style.legend_below(ax)
    return ax


def plot_agreement(table: Comparison, heading: str, ax: Axes | None = None) -> Axes:
    """Draw our values against the printed ones, in a `table` of `workbench.experiments.thesis`.

    Returns `ax`, or new axes. Raises `InputError` unless the column `heading` has both sides.
    """
    sides = table.frame.get(heading)
    if sides is None or sides.ndim != 2 or sides.shape[1] != 2:
        raise InputError(f"{table.title} has no column {heading!r} with two sides")
    pairs = sides[np.isfinite(sides.astype(float)).all(axis=1) & (table.verdicts != "not run")]
    pairs = pairs[~pairs.index.str.startswith("mean")]
    is_time = "†" in sides.columns[0]
    ax = style.prepared(ax, (4.6, 4.4))
    ax.set(xlabel="in the thesis" + ", on other hardware" * is_time, ylabel="here")
    style.set_title(ax, f"{table.title.partition(':')[0]}: {heading}")
    if pairs.empty:
        return style.say(ax, "No row has both values.")
    printed, ours = pairs.to_numpy(float).T
    ax.plot(
        printed, ours, "o", color=style.BLUE, markersize=4, alpha=0.7, label=table.frame.index.name
    )
    if is_time:
        ax.set(xscale="log", yscale="log")
        for axis in (ax.xaxis, ax.yaxis):
            axis.set(major_formatter=_PLAIN, minor_formatter=NullFormatter())
        powers = np.log10(np.maximum([printed, ours], 1e-3))
        low, high = 10 ** np.floor(powers.min() - 0.05), 10 ** np.ceil(powers.max() + 0.05)
    else:
        low, high = 0, 1.08 * max(printed.max(), ours.max(), 1)
    ax.plot([low, high], [low, high], color=style.INK, linewidth=0.8, label="equal", zorder=1)
    if is_time:
        ax.plot([low, high], [low / 10, high / 10], ":", color=style.INK, label="a tenth")
    ax.set(xlim=(low, high), ylim=(low, high))
    style.add_legend(ax, loc="upper left")
    return ax
