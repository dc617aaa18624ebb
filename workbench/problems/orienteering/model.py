"""Team orienteering in Pyomo, with a binary x_ij for each arc.

    cost[1]      Σ_ij c_ij x_ij             minimised
    cost[2]      Σ_j p_j Σ_i x_ij           the profit, maximised
    once[j]      Σ_i x_ij ≤ 1               each customer j
    fleet        Σ_j x_0j ≤ K

`arc_model` adds flow conservation, and the block `time` if there are windows.
"""

import pyomo.environ as pyo

from workbench.colgen.formulation import Expression, Model
from workbench.network.arc_model import Resource, Variant, arc_model
from workbench.problems.orienteering.data import OrienteeringData


def compact(problem: OrienteeringData, variant: Variant) -> Model:
    resources = {}
    if problem._has_windows:
        resources["time"] = Resource(*problem._clock(), float(problem._time_unit))
    m = arc_model("orienteering", problem.ids, problem._allowed, resources, variant)
    m.OBJECTIVES = pyo.Set(initialize=[1, 2])

    @m.Param(m.ARCS)
    def c(m: Model, i: int, j: int) -> float:
        return problem.objectives[0].value(int(problem._integer_costs[0, i, j]))

    @m.Param(m.STOPS)
    def p(m: Model, j: int) -> float:
        return problem.objectives[1].value(int(problem._integer_costs[1, j, 0]))

    @m.Expression(m.OBJECTIVES)
    def cost(m: Model, k: int) -> Expression:
        if k == 1:
            return sum(m.c[i, j] * m.x[i, j] for i, j in m.ARCS)
        return sum(m.p[j] * m.visits[j] for j in m.STOPS)

    @m.Constraint(m.STOPS)
    def once(m: Model, j: int) -> Expression:
        return m.visits[j] <= 1

    if problem.vehicles is not None:
        m.fleet = pyo.Constraint(expr=m.visits[0] <= problem.vehicles)
    return m
