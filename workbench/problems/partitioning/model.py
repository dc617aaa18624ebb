"""Set partitioning in Pyomo. Its columns are all listed, so its model is the master itself.

cost[k]      Σ_r c_kr x_r       k = 1, 2
cover[i]     Σ_r a_ir x_r = 1   each row i
"""

import pyomo.environ as pyo

from workbench.colgen.formulation import set_partitioning
from workbench.core.decomposition import Rows
from workbench.network.arc_model import Variant
from workbench.problems.partitioning.data import Partitioning


def compact(problem: Partitioning, variant: Variant) -> pyo.ConcreteModel:
    """Without arcs, the variants are all alike."""
    columns = list(problem._columns)
    routes = [[r] for r in range(len(columns))]
    return set_partitioning(Rows(["="] * problem.rows), columns, routes, problem.objectives)
