"""The set-partitioning master in Pyomo, to be read beside the mathematics.

With a binary x_r for each column r of a pool, and a_ir = 1 if r covers row i:

    cost[k]     c_k(x) = Σ_r c_kr x_r                 k = 1, 2
    cover[i]    Σ_r a_ir x_r = 1   (or ≤ 1, or ≥ 1)   each row i
    fleet       Σ_r x_r ≤ K

A mixed fleet has a further row of `cover` for each kind, whose right side is its count.

Its four forms differ only in what is asked of the two costs:

    bi-objective    min (c_1(x), c_2(x))
    weighted        min w_1 c_1(x) + w_2 c_2(x)
    ε-constraint    min c_1(x)                     with c_2(x) ≤ ε_2
    boxed           min w_1 c_1(x) + w_2 c_2(x)    with c_1(x) ≤ ε_1 and c_2(x) ≤ ε_2
"""

from collections.abc import Hashable, Sequence
from typing import TypeAlias

import pyomo.environ as pyo
from pyomo.core.expr.base import ExpressionBase

from workbench.core.columns import Column
from workbench.core.decomposition import Rows
from workbench.core.objective import Objectives

Model: TypeAlias = pyo.ConcreteModel
#: What a rule of a model returns: a sum over variables, or a comparison of two.
Expression: TypeAlias = ExpressionBase


def set_partitioning(
    rows: Rows,
    columns: Sequence[Column],
    routes: Sequence[Sequence[Hashable]],
    objectives: Objectives,
    relaxed: bool = False,
    sums: Sequence[int] = (1, 2),
) -> Model:
    """What all four forms share. `sums` lists the costs that add up over the columns."""
    covering: list[list[int]] = [[] for _ in rows.senses]
    for r, column in enumerate(columns):
        for i in column.rows:
            covering[i].append(r)

    m = pyo.ConcreteModel("set partitioning")
    m.OBJECTIVES = pyo.Set(initialize=sums)
    m.ROWS = pyo.Set(initialize=range(len(rows)))
    m.COLUMNS = pyo.Set(initialize=range(len(columns)))
    m.route = pyo.Param(m.COLUMNS, initialize=dict(enumerate(routes)), domain=pyo.Any)

    @m.Param(m.OBJECTIVES, m.COLUMNS)
    def c(m: Model, k: int, r: int) -> float:
        return objectives[k - 1].value(columns[r].costs[k - 1])

    # The LP needs no x ≤ 1, and such a bound would take a share of the duals.
    m.x = pyo.Var(m.COLUMNS, domain=pyo.NonNegativeReals if relaxed else pyo.Binary)

    @m.Expression(m.OBJECTIVES)
    def cost(m: Model, k: int) -> Expression:
        return sum(m.c[k, r] * m.x[r] for r in m.COLUMNS)

    @m.Expression(m.ROWS)
    def covered(m: Model, i: int) -> Expression:
        return sum(m.x[r] for r in covering[i])

    @m.Constraint(m.ROWS)
    def cover(m: Model, i: int) -> Expression:
        side = int(rows._right_sides[i])
        if rows.senses[i] == "<=":
            return m.covered[i] <= side
        if rows.senses[i] == ">=":
            return m.covered[i] >= side
        return m.covered[i] == side

    if rows.max_columns is not None:
        m.fleet = pyo.Constraint(expr=sum(m.x[r] for r in m.COLUMNS) <= rows.max_columns)
    if relaxed:
        m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return m


def add_both_objectives(m: Model, objectives: Objectives) -> None:
    """The bi-objective form. Solvers take one objective at a time: the second starts inactive."""
    m.objective = pyo.Objective(
        m.OBJECTIVES,
        rule=lambda m, k: m.cost[k],
        sense=lambda m, k: pyo.maximize if objectives[k - 1].maximise else pyo.minimize,
    )
    m.objective[2].deactivate()


def add_weighted_sum(m: Model, objectives: Objectives, weights: Sequence[float]) -> None:
    """The weighted form. A maximised cost is subtracted, unless it alone has weight."""
    maximise = all(o.maximise for o, weight in zip(objectives, weights, strict=True) if weight)
    sign = {k: 1 if objectives[k - 1].maximise == maximise else -1 for k in m.OBJECTIVES}
    m.weight = pyo.Param(m.OBJECTIVES, initialize=lambda m, k: weights[k - 1], mutable=True)

    @m.Objective(sense=pyo.maximize if maximise else pyo.minimize)
    def objective(m: Model) -> Expression:
        return sum(sign[k] * m.weight[k] * m.cost[k] for k in m.OBJECTIVES)


def add_limits(m: Model, objectives: Objectives, limits: dict[int, float]) -> None:
    """With one limit, the ε-constraint form; with two, the boxed form."""
    m.LIMITED = pyo.Set(initialize=list(limits))
    m.epsilon = pyo.Param(m.LIMITED, initialize=limits, mutable=True)

    @m.Constraint(m.LIMITED)
    def limit(m: Model, k: int) -> Expression:
        if objectives[k - 1].maximise:
            return m.cost[k] >= m.epsilon[k]
        return m.cost[k] <= m.epsilon[k]
