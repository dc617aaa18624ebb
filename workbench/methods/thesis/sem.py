"""SEM, or M2: the stepwise ε-constraint method (Glize 2019, section 3.4).

find the extremes E1 and E2, and start at E1
until E2 is reached:
    ε = the last point's second cost - 1
    1. LB: the LP of "min c1 with c2 ≤ ε", by column generation
    2. UB: the integer master over the columns generated
    3. enumerate the routes of reduced cost at most UB - LB
    4. the integer master over those routes gives the next point
"""

from workbench.colgen.bound import Goal, along
from workbench.core.ledger import Plan, Region
from workbench.methods.run import Run
from workbench.methods.thesis.extremes import extremes
from workbench.methods.thesis.four_steps import upper_values
from workbench.methods.thesis.integer_master import settle
from workbench.methods.thesis.pool_sweep import sweep


def sem(run: Run) -> None:
    if (ends := extremes(run)) is None:
        return
    run.phase, point = "epsilon", ends.first
    while point.costs[1] > ends.second.costs[1]:
        goal = along(0, limit=point.costs[1] - 1)
        if not run.is_settled(goal):
            _step(run, goal, ends.second)
        point = run.best(goal) or ends.second


def _step(run: Run, goal: Goal, end: Plan) -> None:
    bound = run.relax(goal).bound  # 1
    for upper in upper_values(run, goal, bound):  # 2
        pool = run.enumerate(goal, [bound.gap(goal.up_to(upper))], ub=upper, bound=bound)  # 3
        if upper > run.cutoff(goal) and run.best(goal) == end:  # this pool holds all that is left
            sweep(run, Region(goal.up_to(upper).box()), pool, [bound])
        else:
            settle(run, goal, upper, pool, [bound])  # 4
        if run.is_settled(goal):
            return
