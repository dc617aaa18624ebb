"""Routing in Pyomo, with a binary x_ij for each arc.

    cost[k]      Σ_ij c_kij x_ij            k = 1, 2
    serve[j]     Σ_i x_ij = 1               each customer j
    fleet        Σ_j x_0j ≤ K
    enough       Σ_j x_0j ≥ ⌈Σ_j q_j / Q⌉

`arc_model` adds flow conservation, and the blocks `time` and `cargo` where they can bind.
"""

import numpy as np
import pyomo.environ as pyo

from workbench.colgen.formulation import Expression, Model
from workbench.labeling.network import limit_as_clock
from workbench.network.arc_model import Resource, Variant, arc_model
from workbench.problems.routing.data import RoutingData


def compact(problem: RoutingData, variant: Variant) -> Model:
    demand, capacity = np.append(0, problem._loads[0][1:]), int(problem._loads[1])
    resources = {}
    if problem._has_windows:
        resources["time"] = Resource(*problem._clock(), float(problem._time_unit))
    if problem.capacity is not None and demand.sum() > capacity:
        on_arcs = np.tile(demand, (len(demand), 1))
        unit = problem.capacity / capacity if capacity else 1
        resources["cargo"] = Resource(*limit_as_clock(on_arcs, capacity), unit)
    m = arc_model("routing", problem.ids, np.asarray(problem._allowed), resources, variant)
    m.OBJECTIVES = pyo.Set(initialize=[1, 2])

    @m.Param(m.OBJECTIVES, m.ARCS)
    def c(m: Model, k: int, i: int, j: int) -> float:
        return problem.objectives[k - 1].value(int(problem._integer_costs[k - 1, i, j]))

    @m.Expression(m.OBJECTIVES)
    def cost(m: Model, k: int) -> Expression:
        return sum(m.c[k, i, j] * m.x[i, j] for i, j in m.ARCS)

    @m.Constraint(m.STOPS)
    def serve(m: Model, j: int) -> Expression:
        return m.visits[j] == 1

    if problem.vehicles is not None:
        m.fleet = pyo.Constraint(expr=m.visits[0] <= problem.vehicles)
    if "cargo" in resources and capacity:
        m.enough = pyo.Constraint(expr=m.visits[0] >= -(-int(demand.sum()) // capacity))
    return m
