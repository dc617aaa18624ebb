"""Splits the routes of a network so that no part keeps a fractional solution of the LP."""

import math
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Indices, Mask

_LEAST_FRACTION = 1e-3


class Part(NamedTuple):
    allowed: Mask  # the arcs
    visit: int = 0  # an optional node that becomes required
    fewest: int = 0  # routes
    most: int = 2**31


def arcs_of(routes: Indices) -> tuple[Indices, Indices]:
    """The tails and heads along each route. The padding becomes loops at the depot."""
    nodes = np.pad(np.maximum(routes, 0), ((0, 0), (1, 1)))
    return nodes[:, :-1], nodes[:, 1:]


def flow_of(routes: Indices, amounts: Floats, nodes: int) -> Floats:
    flow = np.zeros((nodes, nodes))
    np.add.at(flow, arcs_of(routes), amounts[:, None])
    flow[0, 0] = 0
    return flow


def split(
    routes: Indices, amounts: Floats, allowed: Mask, costs: Floats, on_arcs: bool
) -> list[Part]:
    """The parts, likeliest first: on a node partly visited, the number of routes, or an edge."""
    flow = flow_of(routes, amounts, len(allowed))
    visited = flow.sum(axis=0)
    visited[0] = 0
    if (node := int(_fraction(visited).argmax())) and _fraction(visited)[node] > _LEAST_FRACTION:
        without = allowed.copy()
        without[node] = without[:, node] = False
        return [Part(allowed, node), Part(without)][:: 1 if visited[node] >= 0.5 else -1]
    if abs((count := float(amounts.sum())) - round(count)) > _LEAST_FRACTION:
        parts = [Part(allowed, fewest=math.ceil(count)), Part(allowed, most=math.floor(count))]
        return parts[:: 1 if count % 1 >= 0.5 else -1]
    # Both directions count together where they can: costs are often symmetric.
    for total in (flow + flow.T, flow) if on_arcs else ():
        score = _fraction(total) * (flow > _LEAST_FRACTION / 2) * (_fraction(flow) > 1e-6)
        if score.max() > _LEAST_FRACTION:
            # A dear arc changes the bound more than a cheap one.
            dearness = np.where(allowed, costs - costs[allowed].min(), 0)
            score *= 1 + 4 * dearness / (dearness[flow > 0].max() or 1)
            tail, head = np.unravel_index(score.argmax(), score.shape)
            arcs = [(tail, head)] + [(head, tail)] * bool(tail and head and flow[head, tail] > 1e-6)
            return _on_arcs(allowed, arcs)
    return []


def _on_arcs(allowed: Mask, arcs: list[tuple[np.intp, np.intp]]) -> list[Part]:
    """One part for each arc, in which its ends have no other way; and one without any of them."""
    parts, without = [], allowed.copy()
    for tail, head in arcs:
        forced = without.copy()
        forced[tail] &= tail == 0
        forced[:, head] &= head == 0
        forced[tail, head], without[tail, head] = True, False
        parts.append(Part(forced))
    return [*parts, Part(without)]


def _fraction(values: Floats) -> Floats:
    return np.asarray(np.abs(values - values.round()))
