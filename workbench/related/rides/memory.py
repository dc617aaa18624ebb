"""The memory that the kernels share, and their random numbers.

The instance, the goal and all scratch arrays are one record, the `space`, and each route is
another. A record is passed as a pointer, so calls between kernels are cheap. Its arrays have the
largest size that we allow, so that one compilation serves every instance; pages that are never used
cost nothing.

Nodes are numbered as in the public files: 0 is the depot, request i goes from i to n + i, and
2n + 1 is the depot again. A position is a place in a route, from 0 to its `end`. A tour is a whole
plan in one array: the stops of each route, followed by a 0.
"""

from collections.abc import Callable
from typing import Any, cast

import numba
import numpy as np

from workbench.core.jit import Function, helper
from workbench.inputs.checked import MOST_CUSTOMERS

Space = Any
Route = Any
Routes = Any
Tour = Any

TOLERANCE = 1e-9
#: Level k is a robustness of 0.5 + k / 10,000. The top one, 0.9995, counts as 1.
TOP_LEVEL = 4995
NEIGHBOURS = 100
CLONE_KEYS = 999_999
SHELVES = 201
MOST_PLACES = 512

_NODES = MOST_CUSTOMERS + 2
_REQUESTS = MOST_CUSTOMERS // 2 + 1
_TOUR = _NODES + _REQUESTS

#: numba would compile a kernel once more for each constant that it is given; this hides one.
variable: Callable[[int], Any] = np.int64


def pasted(function: Function) -> Function:
    """Paste a function into its callers. A helper would compile each kernel below it once more."""
    return cast(Function, numba.njit(inline="always", _nrt=False)(function))


def _fields(kind: str, names: str, *shape: int) -> list[tuple[Any, ...]]:
    return [(name, kind, shape) for name in names.split()]


ROUTE = np.dtype(
    [
        *_fields("i8", "end"),
        # The risk is -log(robustness), which adds up over routes.
        *_fields("f8", "cost risk"),
        # The mate of a position is the other end of its ride, or of the route.
        *_fields("u2", "node mate", _NODES),
        # On leaving a position: the load, and the service and driving until the next.
        *_fields("f8", "load dwell leg", _NODES),
        # Service and driving before a position, and how much waiting its link to the mate allows.
        *_fields("f8", "path room", _NODES),
        # The extreme schedules, and the least room of the links that span each arc.
        *_fields("f8", "earliest latest slack", _NODES),
    ],
    align=True,
)

SPACE = np.dtype(
    [
        # The instance. A node's span is the longest time from its start to its partner's.
        *_fields("i8", "requests vehicles"),
        *_fields("f8", "capacity"),
        *_fields("f8", "early late service change span", _NODES),
        *_fields("u2", "partner", _NODES),
        *_fields("f8", "travel", _NODES, _NODES),
        *_fields("u2", "near", _NODES, NEIGHBOURS),
        *_fields("u1", "precedes", _REQUESTS, _REQUESTS),
        # Uncertainty. Risks are 0 unless `robust`.
        *_fields("?", "robust"),
        *_fields("f8", "spread early_share variance_sign"),
        *_fields("f8", "quantile", TOP_LEVEL + 1),
        # The goal is cost + reward * (1 - robustness). Insertions weigh cost + price * risk.
        *_fields("f8", "reward most_cost most_risk forbidden price"),
        # The plan: which records hold its routes, and those that a rollback brings back.
        *_fields("i8", "slot shadow", _REQUESTS),
        *_fields("u1", "touched", _REQUESTS),
        *_fields("i8", "spare pooled"),
        *_fields("i8", "pool", _REQUESTS),
        *_fields("f8", "cost risk"),
        # The plan as last committed. An unserved node has the vehicle -1.
        *_fields("f8", "kept_cost kept_risk"),
        *_fields("i8", "unserved"),
        *_fields("i8", "kept_pool", _REQUESTS),
        *_fields("i8", "vehicle position", _NODES),
        # The best plan for the goal, and the cheapest in each band of robustness.
        *_fields("f8", "best_score"),
        *_fields("u2", "best", _TOUR),
        *_fields("f8", "shelf_cost", SHELVES),
        *_fields("u2", "shelf", SHELVES, _TOUR),
        # The evolutionary searches. With `pareto`, a move is kept unless it is dominated.
        *_fields("?", "pareto"),
        *_fields("f8", "chance runs successes", 6),
        *_fields("u1", "clones", CLONE_KEYS),
        # Scratch.
        *_fields("u8", "random"),
        *_fields("u2", "place head stack", _NODES),
        *_fields("f8", "wait sigma link_sigma key", _NODES),
        *_fields("i8", "places"),
        *_fields("f8", "detour", MOST_PLACES),
        *_fields("i8", "where", MOST_PLACES, 3),
    ],
    align=True,
)


@helper
def uniform(space: Space) -> float:
    """From 0 up to, but not including, 1 (SplitMix64)."""
    space.random += np.uint64(0x9E3779B97F4A7C15)
    bits = space.random
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) / 2.0**53


@pasted
def below(space: Space, count: int) -> int:
    return int(uniform(space) * count)


@helper
def other_vehicle(space: Space, vehicle: int) -> int:
    """A random one; the same if the fleet has no other."""
    return int((vehicle + 1 + below(space, space.vehicles - 1)) % space.vehicles)
