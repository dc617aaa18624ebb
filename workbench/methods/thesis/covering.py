"""The thesis's method for covering tours (Glize 2019, chapter 6): four steps at each radius."""

import math

from workbench.colgen.bound import Goal
from workbench.methods.optimum import deepen
from workbench.methods.radii import radii
from workbench.methods.run import Run
from workbench.methods.thesis.four_steps import upper_values
from workbench.methods.thesis.integer_master import settle

_FIRST_GAP = 0.04


def thesis_radii(run: Run) -> None:
    radii(run, _four_steps)


def _four_steps(run: Run, goal: Goal) -> None:
    """If the upper bound is more than 4% above the lower one, first enumerate only that far."""
    relaxed = run.relax(goal)
    if not relaxed.feasible:
        return
    bound = relaxed.bound
    for upper in upper_values(run, goal, bound):
        values = {math.floor(bound.value + _FIRST_GAP * abs(bound.value)): "first_gap"}
        last = upper - 1 if run.uses("gap") and upper > run.cutoff(goal) else upper
        values[last] = "gap" if last < upper else ""
        for value in sorted(value for value in values if value <= last):
            gaps = [bound.gap(goal.up_to(value))]
            pool = run.enumerate(goal, gaps, technique=values[value], ub=value, bound=bound)
            settle(run, goal, value, pool, [bound])
            if run.is_settled(goal):
                return
    deepen(run, goal, [bound])
