"""What the compact models share: a binary x_ij for each arc, and resources that limit a route.

A resource (time, load, length or stops) starts at 0 at the depot, grows by t_ij along an arc, and
must lie in a window [a_i, b_i] at each node. The two formulations differ in how they track it.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
import pyomo.environ as pyo

from workbench.colgen.exact_mip import TRUSTED
from workbench.colgen.formulation import Expression, Model
from workbench.core.arrays import Ints, Mask
from workbench.core.decomposition import LARGEST_COST
from workbench.core.errors import CheckError
from workbench.labeling.network import network_of, stops_as_clock, tightened

_INTEGRALITY = 1e-5  # how far from 0 or 1 a solver may leave a binary


class Resource(NamedTuple):
    """In integer steps, each worth `unit`."""

    use: Ints
    earliest: Ints
    latest: Ints
    unit: float = 1

    def coarse(self) -> "Resource":
        """In few enough steps for a solver to tell apart. Rounding down loses no route."""
        step = int(self.latest.max()) // TRUSTED + 1
        return Resource(self.use // step, self.earliest // step, self.latest // step)


class Variant(NamedTuple):
    """Which of a problem's compact models to build."""

    formulation: str
    #: The cap on a second cost that is a bottleneck.
    radius: int = LARGEST_COST
    #: Whether to make the resources coarse. The model may then admit infeasible routes.
    is_coarse: bool = False


def arc_model(
    name: str,
    ids: Sequence[Hashable],
    allowed: Mask,
    resources: dict[str, Resource],
    variant: Variant,
) -> Model:
    """Any number of feasible routes from the depot, with no node visited twice.

    Each resource becomes a block of its name. The caller adds the costs and who must be visited.
    """
    allowed, resources = _usable(allowed, resources, variant.is_coarse)
    arcs = [(i, j) for i, j in np.argwhere(allowed).tolist()]

    m = pyo.ConcreteModel(f"{name}, {variant.formulation}")
    m.NODES = pyo.Set(initialize=range(len(ids)))
    m.STOPS = pyo.Set(initialize=range(1, len(ids)))
    m.ARCS = pyo.Set(initialize=arcs, dimen=2)
    m.BEFORE = pyo.Set(m.NODES, initialize=lambda m, j: np.flatnonzero(allowed[:, j]).tolist())
    m.AFTER = pyo.Set(m.NODES, initialize=lambda m, i: np.flatnonzero(allowed[i]).tolist())
    m.id = pyo.Param(m.NODES, initialize=dict(enumerate(ids)), domain=pyo.Any)
    m.x = pyo.Var(m.ARCS, domain=pyo.Binary)

    @m.Expression(m.NODES)
    def visits(m: Model, j: int) -> Expression:
        return sum(m.x[i, j] for i in m.BEFORE[j])

    @m.Constraint(m.STOPS)
    def leave_again(m: Model, i: int) -> Expression:
        return m.visits[i] == sum(m.x[i, j] for j in m.AFTER[i])

    track = _on_nodes if variant.formulation == "two-index" else _on_arcs
    for title, resource in resources.items():
        m.add_component(title, pyo.Block())
        track(m, m.component(title), resource)
    return m


def _on_nodes(m: Model, block: pyo.Block, resource: Resource) -> None:
    """A level s_i at each node, linked by big-M constraints (Miller, Tucker and Zemlin 1960).

    The term in x_ji is the lifting of Desrochers and Laporte (1991).
    """
    t, a, b, unit = resource.use.tolist(), *(each.tolist() for each in resource[1:3]), resource.unit
    block.level = s = pyo.Var(m.STOPS, bounds=lambda _, i: (unit * a[i], unit * b[i]))

    @block.Constraint(m.ARCS)
    def grows(_: pyo.Block, i: int, j: int) -> Expression:
        big_m = (b[i] if i else 0) + t[i][j] - (a[j] if j else b[0])
        if big_m <= 0:  # the windows say as much already
            return pyo.Constraint.Skip
        start, end = s[i] if i else 0, s[j] if j else unit * b[0]
        slack = unit * big_m * (1 - m.x[i, j])
        if i and j and (j, i) in m.ARCS:
            slack -= unit * max(big_m - t[i][j] - max(t[j][i], a[i] - a[j]), 0) * m.x[j, i]
        return start + unit * t[i][j] <= end + slack


def _on_arcs(m: Model, block: pyo.Block, resource: Resource) -> None:
    """A flow f_ij: the level at i if the arc is used, and otherwise 0 (Gavish and Graves 1978)."""
    t, a, b, unit = resource.use.tolist(), *(each.tolist() for each in resource[1:3]), resource.unit
    most = {(i, j): unit * min(b[i], b[j] - t[i][j]) for i, j in m.ARCS if i}
    may_wait = any(a[i] + t[i][j] < a[j] for i, j in m.ARCS)
    block.ARCS = pyo.Set(initialize=list(most), dimen=2)
    block.flow = f = pyo.Var(block.ARCS, bounds=lambda _, i, j: (0, most[i, j]))

    @block.Constraint(block.ARCS)
    def at_least(_: pyo.Block, i: int, j: int) -> Expression:
        return f[i, j] >= unit * a[i] * m.x[i, j] if a[i] else pyo.Constraint.Skip

    @block.Constraint(block.ARCS)
    def at_most(_: pyo.Block, i: int, j: int) -> Expression:
        return f[i, j] <= most[i, j] * m.x[i, j]

    @block.Constraint(m.STOPS)
    def grows(_: pyo.Block, j: int) -> Expression:
        if not m.AFTER[j]:
            return pyo.Constraint.Skip
        arriving = sum((f[i, j] if i else 0) + unit * t[i][j] * m.x[i, j] for i in m.BEFORE[j])
        leaving = sum(f[j, k] for k in m.AFTER[j])
        return arriving <= leaving if may_wait else arriving == leaving


def _usable(
    allowed: Mask, resources: dict[str, Resource], is_coarse: bool
) -> tuple[Mask, dict[str, Resource]]:
    """Drop the arcs that no route can use, narrow the windows, and rule out subtours.

    A resource forbids only the subtours along which it grows by more than a solver's tolerance.
    If some arc uses next to nothing of any, the stops are counted too.
    """
    nodes, narrowed = len(allowed), {}
    is_free = ~np.eye(nodes, dtype=bool)
    allowed = allowed & is_free
    for title, resource in resources.items():
        network, allowed = tightened(network_of(nodes, resource[:3], None), allowed)
        narrow = resource._replace(earliest=network.ready, latest=network.due)
        narrow = narrowed[title] = narrow.coarse() if is_coarse else narrow
        is_free &= narrow.use <= 2 * _INTEGRALITY * nodes * narrow.latest.max()
    if (allowed & is_free)[1:, 1:].any():
        network, allowed = tightened(
            network_of(nodes, stops_as_clock(nodes, nodes - 1), None), allowed
        )
        narrowed["order"] = Resource(network.travel, network.ready, network.due)
    return allowed, narrowed


def routes_along(arcs: Sequence[tuple[int, int]]) -> list[list[int]]:
    """The routes that these arcs form, without the depot."""
    following = {i: j for i, j in arcs if i}
    routes = []
    for node in sorted(j for i, j in arcs if not i):
        route = []
        while node in following:
            route.append(node)
            node = following.pop(node)
        if node:
            raise CheckError(f"a route ends at node {node}, not at the depot")
        routes.append(route)
    if sum(len(route) + 1 for route in routes) < len(arcs):
        raise CheckError("the arcs hold a subtour, which misses the depot")
    return routes
