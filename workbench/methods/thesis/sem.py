"""SEM, or M2: the stepwise ε-constraint method (Glize 2019, sections 3.4 and 4.3).

Each ε gets all four steps. The techniques `lb`, `valid` and `save` are in recycling.py, and the
second half of `mult_dual` is in mult_dual.py.
"""

from workbench.colgen.bound import Goal
from workbench.core.ledger import Plan, Region
from workbench.methods.run import Run
from workbench.methods.thesis.extremes import along, extremes
from workbench.methods.thesis.four_steps import upper_values
from workbench.methods.thesis.integer_master import best_in, settle
from workbench.methods.thesis.mult_dual import prove_the_rest
from workbench.methods.thesis.pool_sweep import sweep
from workbench.methods.thesis.recycling import Recycler


def sem(run: Run) -> None:
    ends = extremes(run)
    if ends is None:
        return
    run.phase = "epsilon"
    top, bottom = ends.first.costs[1], ends.second.costs[1]
    if run.uses("bidir"):
        met = _walk(run, 0, ends.first, (top + bottom + 1) // 2, ends.second)
        _walk(run, 1, ends.second, met.costs[0], met)
    else:
        _walk(run, 0, ends.first, bottom, ends.second)
    if run.uses("mult_dual"):
        prove_the_rest(run)


def _walk(run: Run, axis: int, start: Plan, last_epsilon: int, end: Plan) -> Plan:
    """Minimise one cost while ε on the other falls from `start`. Return the last point reached."""
    recycler, reached = Recycler(run, "bidir" if axis else ""), start
    while (epsilon := reached.costs[1 - axis] - 1) >= last_epsilon:
        goal = along(axis, epsilon)
        if not run.is_settled(goal):
            _step(run, recycler, goal, end)
        reached = run.best(goal) or end
    return reached


def _step(run: Run, recycler: Recycler, goal: Goal, end: Plan) -> None:
    bound = recycler.lower_bound(goal)
    for upper in upper_values(run, goal, bound):
        # With `gap`, look only for something better: if there is nothing, the plan in hand is best.
        is_reached = upper > run.still_wanted(goal)
        value = upper - 1 if run.uses("gap") and is_reached else upper
        pool, bounds, held = recycler.pool(goal, bound, value, "gap" if value < upper else "")
        if held < value:  # capped by `mult_dual`: the point that follows may be unproven
            best_in(run, goal, value, pool, bounds)
            run.ledger.close(goal.up_to(min(held, run.still_wanted(goal))))
            return
        if is_reached and run.best(goal) == end:  # this pool holds all that is left
            sweep(run, Region(goal.up_to(value).box()), pool, bounds)
            return
        settle(run, goal, value, pool, bounds)
        if run.is_settled(goal):
            return
