"""The integer master as a MIP with zero gap."""

import numpy as np

from workbench.colgen.backends import open_program
from workbench.colgen.backends.program import SparseColumns
from workbench.colgen.bound import NO_CAPS, Goal
from workbench.colgen.master import coefficients, row_bounds
from workbench.colgen.subset_rows import visits
from workbench.core.columns import Columns
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Rows
from workbench.core.errors import SolverError

# Solvers let a variable be 1e-6 off an integer. Beyond this, that could hide a whole unit of cost.
_LARGEST_COEFFICIENT = 200_000


def suits_a_mip(pool: Columns, goal: Goal) -> bool:
    """Whether floating point is precise enough for a MIP solver to prove this optimum."""
    if not len(pool):
        return False
    largest = np.abs(pool.costs).max(axis=0)
    in_rows = largest * np.less(goal.caps, NO_CAPS)
    return bool(max(largest @ np.array(goal.weights, float), *in_rows) <= _LARGEST_COEFFICIENT)


def solve_mip(
    pool: Columns, rows: Rows, goal: Goal, solver: str, deadline: Deadline
) -> Columns | None:
    """The columns of an optimum, or None if the pool is proved to hold no solution."""
    lower, upper = row_bounds(rows)
    is_capped = np.less(goal.caps, NO_CAPS)
    upper[-2:] = np.where(is_capped, goal.caps, np.inf)
    program = open_program(solver, lower, upper, deadline)
    costs = pool.costs @ np.array(goal.weights, float)
    for begin in range(0, len(pool), 2**14):
        part = np.arange(begin, min(begin + 2**14, len(pool)))
        lines = coefficients(pool.take(part), len(rows), is_capped * 1.0)
        program.add_columns(costs[part], SparseColumns.of(lines))
        deadline.check()
    every = np.arange(len(pool), dtype=np.int32)
    program.set_upper(every, 1.0)
    values = program.solve_integer(every)
    if values is None:
        return None
    chosen = pool.take(values > 0.5)
    covered = visits(chosen, len(rows)).sum(axis=0)
    totals = np.array([*covered, len(chosen), -len(chosen), *chosen.costs.sum(axis=0)])
    if np.any((totals < lower) | (totals > upper)):
        raise SolverError("the MIP's solution breaks a constraint once rounded to integers")
    return chosen
