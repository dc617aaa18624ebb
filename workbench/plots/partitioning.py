"""Set partitioning: the two costs of the columns, and the rows that a plan's columns cover."""

from matplotlib.axes import Axes

from workbench.plots import columns, style
from workbench.plots.maps import SIZE
from workbench.problems.partitioning.problem import Partitioning
from workbench.results.solution import Solution


def plot_problem(problem: Partitioning, ax: Axes | None = None) -> Axes:
    ax = style.prepared(ax, SIZE)
    style.set_title(ax, problem.name or type(problem).__name__)
    ax.scatter(problem.costs[:, 0], problem.costs[:, 1], 8, style.BLUE, alpha=0.5, linewidth=0)
    first, second = (f"{style.literal(each.name)} of a column" for each in problem.objectives)
    ax.set(xlabel=first, ylabel=second)
    return ax


def plot_solution(solution: Solution, ax: Axes | None = None) -> Axes:
    rows = [solution.problem.columns[column] for (column,) in solution.routes]
    return columns.plot_solution(solution, ax, rows)
