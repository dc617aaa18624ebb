"""The pictures of a problem that has none of its own: a plan as its columns and their rows."""

from collections.abc import Hashable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from workbench.plots import style
from workbench.plots.maps import SIZE
from workbench.plots.wording import solution_summary
from workbench.results.solution import Solution


def plot_solution(
    solution: Solution, ax: Axes | None = None, rows: Sequence[Sequence[Hashable]] | None = None
) -> Axes:
    """A line for each column, with a mark on each of its `rows`, or else on what it holds."""
    ax = style.prepared(ax, SIZE)
    style.set_title(ax, solution_summary(solution))
    ax.set(xlabel="row covered" if rows else "what the column holds", ylabel="column of the plan")
    for number, held in enumerate(rows or solution.routes):
        colour = style.route_style(number)["color"]
        ax.plot(np.sort(np.array(held)), [number + 1] * len(held), "s:", color=colour, lw=0.8)
    ax.set_ylim(max(len(solution.routes), 1) + 0.7, 0.3)
    for axis in ax.xaxis, ax.yaxis:
        axis.set_major_locator(MaxNLocator(12, integer=True, min_n_ticks=1))
    return ax
