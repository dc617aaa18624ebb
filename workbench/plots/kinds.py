"""Hands each problem to the file that draws its kind.

That is `plots/<kind>.py`, or else one that the class names in `_drawn_by`. A file may have
`plot_problem(problem, ax)`, `plot_solution(solution, ax)` and `plot_timetable(solution, ax)`,
where `ax` may be None and the solution always has a plan.
"""

from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec

from matplotlib.axes import Axes

from workbench.core.decomposition import Decomposition
from workbench.core.errors import InputError
from workbench.core.wording import counted
from workbench.plots import columns, style
from workbench.plots.maps import SIZE
from workbench.plots.wording import solution_summary
from workbench.problems.base import Problem
from workbench.problems.decomposed import interface_of
from workbench.results.solution import Solution


def drawing_of(problem: Problem | Decomposition | None, name: str) -> Callable[..., Axes] | None:
    """The function of this name for the problem's kind, if there is one."""
    known = interface_of(problem)
    for file in (known._kind, *known._drawn_by):
        module = f"workbench.plots.{file}"
        if find_spec(module) and (found := vars(import_module(module)).get(name)):
            return found  # type: ignore[no-any-return]
    return None


def plot_problem(problem: Problem | Decomposition, ax: Axes | None = None) -> Axes:
    """Draw an instance: for most, the depot and the customers, sized by profit or demand.

    Without coordinates, positions are estimated from the costs. A set-partitioning problem is
    drawn as the two costs of its columns.

    Parameters
    ----------
    problem
        Any problem.
    ax
        The axes to draw on; by default, new ones.

    Returns
    -------
    Axes
        Those drawn on.

    Raises
    ------
    InputError
        If it is no problem.
    """
    if draw := drawing_of(problem, "plot_problem"):
        return draw(problem, ax)
    if isinstance(problem, Problem):
        note = "This problem has no picture."
    elif hasattr(problem, "rows"):
        rows = counted(len(problem.rows), "row")
        note = f"A decomposition with {rows}. Its columns are generated on demand."
    else:
        raise InputError(f"plot_problem takes a problem, not a {type(problem).__name__}")
    return _noted(ax, interface_of(problem).name or type(problem).__name__, note)


def plot_routes(solution: Solution, ax: Axes | None = None) -> Axes:
    """Draw a plan's routes, with arrows, and the names that there is room for.

    Places that it leaves out are hollow. A plan without places is drawn as a line for each of its
    columns, with a mark on each row that the column covers.

    Parameters
    ----------
    solution
        A result of `optimize`, or one of `front.solutions`.
    ax
        The axes to draw on; by default, new ones.

    Returns
    -------
    Axes
        Those drawn on.
    """
    if solution.costs is None:
        return _noted(ax, "", solution_summary(solution))
    return (drawing_of(solution.problem, "plot_solution") or columns.plot_solution)(solution, ax)


def plot_timetable(solution: Solution, ax: Axes | None = None) -> Axes:
    """Draw a plan against the clock: for most, each stop's window, wait and service.

    Parameters
    ----------
    solution
        A result of `optimize`, or one of `front.solutions`.
    ax
        The axes to draw on; by default, new ones.

    Returns
    -------
    Axes
        Those drawn on.
    """
    draw = drawing_of(solution.problem, "plot_timetable")
    if draw and solution.costs is not None:
        return draw(solution, ax)
    note = solution_summary(solution) if solution.costs is None else "This problem has no times."
    ax = _noted(ax, "Timetable", note, (7, 1.9))
    ax.set(xlabel="time", ylabel="stop")
    return ax


def _noted(ax: Axes | None, title: str, note: str, size: tuple[float, float] = SIZE) -> Axes:
    ax = style.prepared(ax, size)
    style.set_title(ax, title)
    return style.say(ax, note)
