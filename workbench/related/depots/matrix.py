"""The cost matrix over the depots and then the trips, and the order of travel that it allows."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from workbench.core.arrays import Floats, Ints, Mask
from workbench.core.errors import InputError
from workbench.inputs.checked import numbers
from workbench.inputs.fields import FieldError, Id
from workbench.related.depots.day import MOST_TRIPS

NO_ARC = -1


def validated(costs: Any, depots: int) -> Floats:
    """A copy that is infinite where there is no arc."""
    if not hasattr(costs, "__len__") or not depots < len(costs) <= depots + MOST_TRIPS:
        fault = f"a line is needed for each of the {depots} depots, and for 1 to {MOST_TRIPS} trips"
        raise FieldError(("costs",), fault)
    matrix = numbers("costs", costs, (len(costs),) * 2, infinite=True, signed=True).copy()
    matrix[matrix == NO_ARC] = np.inf
    if (matrix < 0).any():
        at = np.argwhere(matrix < 0)[0].tolist()
        raise InputError(f"costs{at} is negative; only {NO_ARC} or inf stands for no arc")
    return matrix


def order_of_travel(costs: Floats, depots: int, ids: Sequence[Id]) -> Ints:
    """The trips' nodes, each after all those that it can follow."""
    follows = np.isfinite(costs[depots:, depots:])
    waiting, order = follows.sum(axis=0), []
    while len(ready := np.flatnonzero(waiting == 0)):
        order += ready.tolist()
        waiting -= follows[ready].sum(axis=0)
        waiting[ready] = -1
    if len(order) < len(follows):
        names = " > ".join(repr(ids[depots + trip]) for trip in _cycle(follows, waiting > 0))
        raise InputError(
            f"trips can follow one another in a circle, as no timetable allows: {names}"
        )
    return np.array(order, np.int64) + depots


def _cycle(follows: Mask, is_left: Mask) -> list[int]:
    """Each trip that is left can follow another such, so walking backwards must close."""
    walk = [int(is_left.argmax())]
    while walk[0] not in walk[1:]:
        walk.insert(0, int((follows[:, walk[0]] & is_left).argmax()))
    return walk[: walk.index(walk[0], 1) + 1]
