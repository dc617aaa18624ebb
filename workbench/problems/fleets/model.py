"""A fleet in Pyomo: a block `kind[v]` for each, with a binary x_vij for each of its arcs.

    cost[k]      Σ_vij c_vkij x_vij         with the fixed cost on the arcs that leave a depot
    serve[j]     Σ_vi x_vij = 1             each customer j; or ≤ 1 if it is optional
    count[v]     Σ_j x_v0j ≤ K_v

Node 0 is each kind's own depot. `arc_model` adds flow conservation, and a block for each limit.
"""

from collections.abc import Hashable, Sequence

import pyomo.environ as pyo

from workbench.colgen.exact_mip import TRUSTED
from workbench.colgen.formulation import Expression, Model
from workbench.core.arrays import Mask
from workbench.labeling.network import limit_as_clock
from workbench.network.arc_model import Resource, Variant, arc_model, routes_along
from workbench.network.fleets.fleet import LATENESS, Fleet
from workbench.network.fleets.networks import Rules, rules_of
from workbench.problems.fleets.data import FleetData

Arc = tuple[int, int, int]  # with its kind first


def compact(
    problem: FleetData, fleet: Fleet, required: Mask, unit: float, variant: Variant
) -> Model:
    """`unit` is that of time."""
    ids = [None, *(problem.ids[node] for node in problem._customers)]
    fleet, m = fleet.within(variant.radius), pyo.ConcreteModel(f"fleet, {variant.formulation}")
    m.KINDS = pyo.Set(initialize=range(len(fleet.kinds)))
    m.STOPS = pyo.Set(initialize=range(1, len(ids)))
    m.OBJECTIVES = pyo.Set(initialize=[1] if fleet.is_bottleneck else [1, 2])
    m.kind = pyo.Block(m.KINDS)
    for v in m.KINDS:
        m.kind[v].transfer_attributes_from(_one_kind(ids, rules_of(fleet, v), unit, variant))
    m.x = pyo.Reference({(v, *arc): x for v in m.KINDS for arc, x in m.kind[v].x.items()}, pyo.Var)

    @m.Expression(m.OBJECTIVES)
    def cost(m: Model, k: int) -> Expression:
        if k == 2 and fleet.second == LATENESS:
            return sum(late for v in m.KINDS for late in m.kind[v].late.values())
        value = problem.objectives[k - 1].value
        return sum(value(int(fleet.costs[(*arc, k - 1)])) * x for arc, x in m.x.items())

    @m.Constraint(m.STOPS)
    def serve(m: Model, j: int) -> Expression:
        visits = sum(m.kind[v].visits[j] for v in m.KINDS)
        return visits == 1 if required[j] else visits <= 1

    @m.Constraint(m.KINDS)
    def count(m: Model, v: int) -> Expression:
        most = problem._kinds[v].count
        return pyo.Constraint.Skip if most is None else m.kind[v].visits[0] <= most

    def routes_of(m: Model) -> list[list[Hashable]]:
        chosen = [arc for arc, x in m.x.items() if (x.value or 0) > 0.5]
        return [[ids[j] for j in route] for _, route in routes_by_kind(chosen)]

    m._routes_of = routes_of
    return m


def routes_by_kind(arcs: Sequence[Arc]) -> list[tuple[int, list[int]]]:
    return [
        (kind, route)
        for kind in sorted({arc[0] for arc in arcs})
        for route in routes_along([(i, j) for v, i, j in arcs if v == kind])
    ]


def _one_kind(ids: Sequence[Hashable], rules: Rules, unit: float, variant: Variant) -> Model:
    resources = {"time": Resource(*rules.clock, unit)} if rules.clock else {}
    resources |= {name: Resource(*limit_as_clock(*each)) for name, each in rules.sums.items()}
    m = arc_model("kind", ids, rules.allowed, resources, variant)
    if rules.clock is None:
        return m

    @m.Expression(m.STOPS)
    def start(m: Model, j: int) -> Expression:
        is_on_nodes = variant.formulation == "two-index"
        return m.time.level[j] if is_on_nodes else sum(m.time.flow[j, k] for k in m.AFTER[j])

    if rules.max_duration is not None:
        _limit_duration(m, rules, resources["time"], variant.is_coarse)
    if (promised := rules.promised) is not None:
        horizon = int(resources["time"].latest[0])
        m.late = pyo.Var(m.STOPS, domain=pyo.NonNegativeReals)

        @m.Constraint(m.STOPS)
        def lateness(m: Model, j: int) -> Expression:
            due = min(int(promised[j]), horizon)
            return m.late[j] >= m.start[j] - unit * (horizon - (horizon - due) * m.visits[j])

    return m


def _limit_duration(m: Model, rules: Rules, time: Resource, is_coarse: bool) -> None:
    """`left[j]` is when the route through j left its depot, or earlier."""
    step = int(time.latest.max()) // TRUSTED + 1 if is_coarse else 1
    time = time.coarse() if is_coarse else time
    travel, horizon = time.use * time.unit, float(time.latest[0] * time.unit)
    longest = ((rules.max_duration or 0) // step + (step > 1)) * time.unit
    last = max(rules.last_departure, 0) // step * time.unit
    m.left = pyo.Var(m.STOPS, bounds=(0, last))

    @m.Constraint(m.ARCS)
    def duration(m: Model, i: int, j: int) -> Expression:
        slack = (horizon + travel[i, j]) * (1 - m.x[i, j])
        if not i:
            return m.left[j] <= m.start[j] - travel[i, j] + slack
        if not j:
            return m.start[i] + travel[i, j] - m.left[i] <= longest + slack
        return m.left[j] <= m.left[i] + slack
