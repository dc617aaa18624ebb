"""The integer master of the thesis's methods: solved to the end, however long that takes."""

from collections.abc import Sequence

from workbench.colgen.bound import Bound, Goal
from workbench.core.columns import Columns
from workbench.core.ledger import Plan
from workbench.methods.optimum import finish_in_pool
from workbench.methods.pool_search import PoolSearch
from workbench.methods.run import Run

# The plain search gets about as long as the pool's own LP would take.
_WORK_FOR_ANY_LP = 5_000_000
_WORK_PER_COLUMN = 500


def settle(run: Run, goal: Goal, value: int, pool: Columns, bounds: Sequence[Bound]) -> Plan | None:
    """`best_in`, for a pool that holds every plan up to `value`: its answer is then a proof."""
    best = best_in(run, goal, value, pool, bounds)
    run.close_up_to(goal, value)
    return best


def best_in(
    run: Run, goal: Goal, value: int, pool: Columns, bounds: Sequence[Bound]
) -> Plan | None:
    """The pool's best plan among those that reach `value`, offered to the run; or None."""
    search = PoolSearch(run, goal, value, pool, bounds)
    with run.step("integer_master", goal, routes=len(pool)) as row:
        if not search.solve(_WORK_FOR_ANY_LP + _WORK_PER_COLUMN * len(pool)):
            finish_in_pool(run, goal, search)
        return search.report(row)
