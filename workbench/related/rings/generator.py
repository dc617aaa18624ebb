"""Seeded random instances of our own design."""

import math
from itertools import combinations
from typing import TypeVar

import numpy as np

from workbench.core.compiling import once
from workbench.core.errors import InputError
from workbench.inputs import checked
from workbench.inputs.options import Arguments
from workbench.related.base import Draw
from workbench.related.rings.data import RingStarData
from workbench.related.rings.entries import MOST_NODES
from workbench.related.rings.search import is_feasible

Made = TypeVar("Made", bound=RingStarData)

_FEWEST_NODES, _SIDE, _NEAREST = 6, 100, 3


def generate(kind: type[Made], nodes: int | None, seed: int | None) -> Made:
    """The first feasible draw. That is decided exactly, so no solver's whim changes it."""
    nodes, seed = checked.count("nodes", nodes, _FEWEST_NODES), checked.count("seed", seed, 0)
    if nodes is None or nodes > MOST_NODES:
        raise InputError(f"nodes must be from {_FEWEST_NODES} to {MOST_NODES}, not {nodes}")
    if seed is None:
        raise InputError("seed must be a whole number, 0 or more, not None")
    once(kind._warm_up)
    random = Draw(seed)
    while True:
        problem = kind(**_draw(nodes, random), name=f"ours-{nodes}-{seed}")
        if not problem._infeasibility() and is_feasible(problem._network, problem._record()):
            return problem


def _draw(nodes: int, random: Draw) -> Arguments:
    from matplotlib.tri import Triangulation

    whole = random.whole
    places = [(whole(0, 100 * _SIDE) / 100, whole(0, 100 * _SIDE) / 100) for _ in range(nodes)]

    def distance(one: int, other: int) -> float:
        return math.dist(places[one], places[other])

    customers = round(0.6 * nodes)
    depots = whole(2, min(3, nodes - customers))
    triangles = Triangulation(*np.transpose(places)).triangles.tolist()
    ends = sorted({pair for corners in triangles for pair in combinations(sorted(corners), 2)})
    demand = {customer: whole(1, 10) for customer in range(depots, depots + customers)}
    attachments = []
    for customer in demand:
        by_distance = sorted((distance(customer, node), node) for node in range(depots, nodes))
        attachments += [(customer, node, round(far)) for far, node in by_distance[: _NEAREST + 1]]
    return {
        "edges": [(*pair, round(distance(*pair)), whole(1, 3)) for pair in ends],
        "depots": list(range(depots)),
        "demand": demand,
        "capacity": max(10, math.ceil(sum(demand.values()) / 3)),
        "attachments": attachments,
        "coordinates": dict(enumerate(places)),
    }
