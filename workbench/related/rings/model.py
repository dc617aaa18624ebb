"""Ring-stars as one MIP in Pyomo. Ring k is the one whose first customer is k, if there is one.

Binary x_ke and w_kv put an edge and a node on ring k, y_kij attaches customer i to its node j,
and r_kd makes a depot its root. Y_ki is Σ_j y_kij, so Y_kk says whether the ring exists.

    cost[1]        Σ l_e x_ke + Σ c_ij y_kij
    cost[2]        Σ_k Y_kk
    serve[i]       Σ_{k ≤ i} Y_ki = 1
    fibres[e]      Σ_k x_ke ≤ γ_e
    capacity[k]    Σ_i d_i Y_ki ≤ Q Y_kk
    degree[k, v]   x_k(δ(v)) = 2 w_kv
    attach[k,i,j]  y_kij ≤ w_kj
    root[k]        Σ_d r_kd = Y_kk

The root sends a unit of flow f along the ring's edges to each of its nodes (`balance` and
`carry`), which leaves room for only one cycle.
"""

from collections.abc import Hashable

import numpy as np
import pyomo.environ as pyo

from workbench.colgen.formulation import Expression, Model
from workbench.related.rings.data import RingStarData
from workbench.related.rings.network import route_of


def compact(problem: RingStarData) -> Model:
    network, value = problem._network, problem.objectives[0].value
    n, ends = network.nodes, network.ends.tolist()
    homes = [np.flatnonzero(np.isfinite(line)).tolist() for line in network.attachment]

    m = pyo.ConcreteModel("ring-star")
    m.OBJECTIVES = pyo.Set(initialize=[1, 2])
    m.NODES = pyo.Set(initialize=range(n))
    m.DEPOTS = pyo.Set(initialize=range(network.depots))
    m.CUSTOMERS = pyo.Set(initialize=range(network.customers))
    m.RINGS = pyo.Set(initialize=range(network.customers))
    m.EDGES = pyo.Set(initialize=range(network.edges))
    m.ARCS = pyo.Set(initialize=[(u, v) for u in m.NODES for v in network.around(u)], dimen=2)
    links = [(k, i, j) for k in m.RINGS for i in m.CUSTOMERS if i >= k for j in homes[i]]
    m.LINKS = pyo.Set(initialize=links, dimen=3)
    m.x = pyo.Var(m.RINGS, m.EDGES, domain=pyo.Binary)
    m.w = pyo.Var(m.RINGS, m.NODES, domain=pyo.Binary)
    m.y = pyo.Var(m.LINKS, domain=pyo.Binary)
    m.r = pyo.Var(m.RINGS, m.DEPOTS, domain=pyo.Binary)
    m.f = pyo.Var(m.RINGS, m.ARCS, domain=pyo.NonNegativeReals)

    @m.Expression(m.RINGS, m.CUSTOMERS)
    def Y(m: Model, k: int, i: int) -> Expression:
        return sum(m.y[k, i, j] for j in homes[i] if i >= k)

    @m.Expression(m.OBJECTIVES)
    def cost(m: Model, which: int) -> Expression:
        if which == 2:
            return sum(m.Y[k, k] for k in m.RINGS)
        rings = sum(value(int(network.lengths[e])) * m.x[k, e] for k, e in m.x)
        return rings + sum(value(int(network.attachment[i, j])) * m.y[k, i, j] for k, i, j in m.y)

    @m.Constraint(m.CUSTOMERS)
    def serve(m: Model, i: int) -> Expression:
        return sum(m.Y[k, i] for k in m.RINGS) == 1

    @m.Constraint(m.EDGES)
    def fibres(m: Model, e: int) -> Expression:
        return sum(m.x[k, e] for k in m.RINGS) <= int(network.fibres[e])

    @m.Constraint(m.RINGS)
    def capacity(m: Model, k: int) -> Expression:
        load = sum(int(network.demand[i]) * m.Y[k, i] for i in m.CUSTOMERS)
        return load <= network.capacity * m.Y[k, k]

    @m.Constraint(m.RINGS, m.NODES)
    def degree(m: Model, k: int, v: int) -> Expression:
        return sum(m.x[k, e] for e in m.EDGES if v in ends[e]) == 2 * m.w[k, v]

    @m.Constraint(m.LINKS)
    def attach(m: Model, k: int, i: int, j: int) -> Expression:
        return m.y[k, i, j] <= m.w[k, j]

    @m.Constraint(m.RINGS)
    def root(m: Model, k: int) -> Expression:
        return sum(m.r[k, d] for d in m.DEPOTS) == m.Y[k, k]

    @m.Constraint(m.RINGS, m.NODES)
    def balance(m: Model, k: int, v: int) -> Expression:
        kept = sum(m.f[k, u, v] - m.f[k, v, u] for u in network.around(v))
        return kept >= m.w[k, v] - (n * m.r[k, v] if v in m.DEPOTS else 0)

    @m.Constraint(m.RINGS, m.EDGES)
    def carry(m: Model, k: int, e: int) -> Expression:
        u, v = ends[e]
        arcs = (m.f[k, arc] for arc in [(u, v), (v, u)] if arc in m.ARCS)
        return sum(arcs) <= n // 2 * m.x[k, e]

    return m


def routes_of(problem: RingStarData, m: Model) -> list[list[Hashable]]:
    def chosen(variables: pyo.Var, ring: int) -> list[tuple[int, ...]]:
        return [key[1:] for key, x in variables.items() if key[0] == ring and (x.value or 0) > 0.5]

    network, routes = problem._network, []
    for ring in m.RINGS:
        for (root,) in chosen(m.r, ring):
            cycle = network.cycle_along([edge for (edge,) in chosen(m.x, ring)], root)
            routes.append(route_of(cycle, [(network.depots + i, j) for i, j in chosen(m.y, ring)]))
    return [problem._label(route) for route in routes]
