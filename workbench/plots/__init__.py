"""Pictures of problems, plans, fronts and runs. Each function draws on `ax`, and returns it."""

from workbench.plots.fronts import plot_front, plot_gaps
from workbench.plots.kinds import plot_problem, plot_routes, plot_timetable
from workbench.plots.runs import plot_convergence, plot_timeline, plot_timing

__all__ = [
    "plot_convergence",
    "plot_front",
    "plot_gaps",
    "plot_problem",
    "plot_routes",
    "plot_timeline",
    "plot_timetable",
    "plot_timing",
]
