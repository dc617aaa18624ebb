"""The multi-commodity flow model: each depot has its own copy of every arc."""

from collections import defaultdict
from collections.abc import Hashable

import numpy as np
import pyomo.environ as pyo

from workbench.colgen.formulation import Expression, Model
from workbench.related.depots.data import DepotSchedulingData


def compact(problem: DepotSchedulingData) -> Model:
    """Nodes are numbered as in the cost matrix: the depots, then the trips."""
    depots, costs = len(problem.fleet), problem._rule.rounded(problem.costs)
    arcs = [
        (i, j, k)
        for i, j in np.argwhere(np.isfinite(costs)).tolist()
        for k in (range(depots) if min(i, j) >= depots else [min(i, j)])
    ]
    leaving, entering = defaultdict(list), defaultdict(list)
    for i, j, k in arcs:
        leaving[i, k].append(j)
        entering[j, k].append(i)

    m = pyo.ConcreteModel(problem.name or "depots")
    m.OBJECTIVES = pyo.Set(initialize=[1, 2])
    m.DEPOTS = pyo.Set(initialize=range(depots))
    m.TRIPS = pyo.Set(initialize=range(depots, len(costs)))
    m.ARCS = pyo.Set(initialize=arcs, dimen=3)
    m.x = pyo.Var(m.ARCS, domain=pyo.Binary)

    def out_of(i: int, k: int) -> Expression:
        return pyo.quicksum(m.x[i, j, k] for j in leaving[i, k])

    @m.Constraint(m.TRIPS)
    def run_once(m: Model, i: int) -> Expression:
        if not any(leaving[i, k] for k in m.DEPOTS):
            return pyo.Constraint.Infeasible
        return sum(out_of(i, k) for k in m.DEPOTS) == 1

    @m.Constraint(m.TRIPS, m.DEPOTS)
    def keep_depot(m: Model, i: int, k: int) -> Expression:
        if not leaving[i, k] and not entering[i, k]:
            return pyo.Constraint.Skip
        return pyo.quicksum(m.x[j, i, k] for j in entering[i, k]) == out_of(i, k)

    @m.Constraint(m.DEPOTS)
    def fleet(m: Model, k: int) -> Expression:
        if problem.fleet[k] is None or not leaving[k, k]:
            return pyo.Constraint.Skip
        return out_of(k, k) <= problem.fleet[k]

    running = pyo.quicksum(float(costs[i, j]) * m.x[i, j, k] for i, j, k in m.ARCS)
    vehicles = sum(out_of(k, k) for k in m.DEPOTS)
    m.cost = pyo.Expression(m.OBJECTIVES, initialize={1: running, 2: vehicles})
    return m


def routes_of(problem: DepotSchedulingData, model: Model) -> list[list[Hashable]]:
    chosen = [(i, j) for (i, j, _), x in model.x.items() if (x.value or 0) > 0.5]
    following, blocks = dict(chosen), [list(arc) for arc in chosen if arc[0] in model.DEPOTS]
    for block in blocks:
        while following[block[-1]] in model.TRIPS:
            block.append(following[block[-1]])
    return [problem._label(block) for block in blocks]
