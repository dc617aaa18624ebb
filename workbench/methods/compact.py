"""The baseline: one MIP for the whole problem, solved again for each ε (Haimes et al. 1971).

Minimise the first cost, cap the second just below that plan's own, and repeat until no plan is
left. A problem without a model of its own gets the set-partitioning MIP over all its columns.
"""

import numpy as np

from workbench.colgen.bound import NO_CAPS, Goal
from workbench.colgen.exact_mip import ExactMip, Formulation
from workbench.colgen.formulation import set_partitioning
from workbench.core.arrays import Point
from workbench.core.decomposition import Gap, Prices
from workbench.core.ledger import Plan, Region
from workbench.methods.run import Run


def compact(run: Run) -> None:
    """`run.formulate` is given ε, which shapes the model only for a bottleneck."""
    run.phase = "epsilon"
    mip, last = None, None
    while corners := run.ledger.open_corners():
        epsilon = corners[0][1]
        if mip is None or run.oracle.is_bottleneck:
            formulation = run.formulate(epsilon) if run.formulate else _over_all_columns(run)
            mip = ExactMip(formulation, run.objectives, run.settings.solver, run.deadline)
        cap = epsilon if epsilon < run.ledger.ceilings[1] else NO_CAPS[1]
        best = _minimise(run, mip, 0, (NO_CAPS[0], cap))
        if best and last and best.costs[0] == last.costs[0] and not run.oracle.is_bottleneck:
            # Ties are broken only once they show, which is cheaper than at every point.
            _minimise(run, mip, 1, (best.costs[0], best.costs[1] - 1))
        last = best


def _minimise(run: Run, mip: ExactMip, axis: int, caps: Point) -> Plan | None:
    """Where the solver's optimum is no proof, ask for a better plan until there is none."""
    best, is_proved = None, False
    while not is_proved:
        with run.step("integer_master", Goal((1 - axis, axis), caps)) as row:
            answer = mip.minimise(axis, caps, run.offer)
            if answer is None:
                row["lb"] = np.inf
                break
            best, is_proved = answer
            value = best.costs[axis]
            row |= {"lb": value if is_proved else None, "ub": value}
        caps = (caps[0], value - 1) if axis else (value - 1, caps[1])
    run.ledger.close(Region(caps))
    return best


def _over_all_columns(run: Run) -> Formulation:
    rows = run.oracle.rows
    pool = list(run.enumerate(Goal((0, 0)), [Gap(Prices((0, 0), np.zeros(len(rows))), 0)]))
    routes = [column.route or () for column in pool]
    model = set_partitioning(rows, pool, routes, run.objectives)
    return Formulation(model, lambda chosen: [routes[r] for r in chosen])
