"""Covering tours at a radius η in Pyomo, with a binary x_ij for each arc.

    cost[1]      Σ_ij d_ij x_ij
    visit[j]     Σ_i x_ij = 1                each mandatory facility j; ≤ 1 for an optional one
    cover[c]     Σ_{j ∈ N_c} Σ_i x_ij ≥ 1    each customer c

N_c, the set `NEAR[c]`, holds the optional facilities within η of c. `arc_model` adds flow
conservation, and the blocks `stops` and `length` for the limits on a route.
"""

import numpy as np
import pyomo.environ as pyo

from workbench.colgen.formulation import Expression, Model
from workbench.labeling.network import limit_as_clock, stops_as_clock
from workbench.network.arc_model import Resource, Variant, arc_model
from workbench.problems.covering.data import CoveringData


def compact(problem: CoveringData, variant: Variant) -> Model:
    nodes, objective = len(problem.ids), problem.objectives[0]
    resources = {}
    if problem.max_stops is not None:
        resources["stops"] = Resource(*stops_as_clock(nodes, min(problem.max_stops, nodes - 1)))
    if problem.max_length is not None:
        limit = limit_as_clock(problem._lengths, int(problem._longest))
        resources["length"] = Resource(*limit, float(objective.unit))
    m = arc_model("covering", problem.ids, np.isfinite(problem.distance), resources, variant)
    m.OBJECTIVES = pyo.Set(initialize=[1])
    m.CUSTOMERS = pyo.Set(initialize=range(problem.customers))
    is_near = problem._reaches <= variant.radius
    m.NEAR = pyo.Set(m.CUSTOMERS, initialize=lambda m, c: np.flatnonzero(is_near[:, c]).tolist())

    @m.Param(m.ARCS)
    def d(m: Model, i: int, j: int) -> float:
        return objective.value(int(problem._lengths[i, j]))

    @m.Expression(m.OBJECTIVES)
    def cost(m: Model, k: int) -> Expression:
        return sum(m.d[i, j] * m.x[i, j] for i, j in m.ARCS)

    @m.Constraint(m.STOPS)
    def visit(m: Model, j: int) -> Expression:
        return m.visits[j] == 1 if j in problem.mandatory else m.visits[j] <= 1

    @m.Expression(m.CUSTOMERS)
    def covered(m: Model, c: int) -> Expression:
        return sum(m.visits[j] for j in m.NEAR[c])

    @m.Constraint(m.CUSTOMERS)
    def cover(m: Model, c: int) -> Expression:
        return m.covered[c] >= 1

    return m
