"""M4, the stepwise two-phase method (Glize 2019, section 3.4).

Supported points come by dichotomy on the weight, in four steps each. Every triangle between two
neighbours is then searched.
"""

from workbench.colgen.bound import Goal
from workbench.methods.run import Run
from workbench.methods.thesis.extremes import extremes
from workbench.methods.thesis.four_steps import four_steps
from workbench.methods.thesis.pool_sweep import levelling, search_triangles


def m4(run: Run) -> None:
    ends = extremes(run)
    if ends is None or run.ledger.complete:
        return
    run.phase = "supported"
    segments = [(ends.first.costs, ends.second.costs)]
    while segments:
        left, right = segments.pop()
        goal = Goal(levelling(left, right))
        best = four_steps(run, goal).best
        if best is not None and goal.value(best.costs) < goal.value(left):
            segments += [(best.costs, right), (left, best.costs)]
    search_triangles(run)
