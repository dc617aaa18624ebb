"""What a node has decided, and how a fractional solution leads to further decisions."""

from typing import NamedTuple

import numpy as np

from workbench.colgen.tree import WHOLE
from workbench.core.arrays import Floats, Indices, Ints
from workbench.core.columns import PAD
from workbench.related.drivers.network import FROM_LOT, TO_LOT, Network, Successions

_LIKELY, _CERTAIN = 0.7, 0.99
_MOST_SUCCESSIONS, _MOST_TRIES = 10, 4

Duty = tuple[int, ...]


class Decisions(NamedTuple):
    forced: Successions = ()
    barred: Successions = ()
    barred_moves: tuple[int, ...] = ()
    least_duties: int = 0  # the fixed ones included
    #: Only a dive fixes duties. Their tasks leave the master.
    fixed: tuple[Duty, ...] = ()

    def fixed_moves(self) -> Ints:
        return np.array([move for duty in self.fixed for move in duty], np.int64)


def duty_of(route: Indices) -> Duty:
    return tuple(route[route != PAD].tolist())


def branches(
    network: Network, decisions: Decisions, routes: Indices, amounts: Floats
) -> list[Decisions]:
    """Force or bar the fractional succession nearest 1.

    With every succession whole, duties may still differ in where they fetch or park a bus.
    """
    if fractional := _fractional_successions(network, routes, amounts):
        pair = fractional[0][1]
        return [
            decisions._replace(forced=(*decisions.forced, pair)),
            decisions._replace(barred=(*decisions.barred, pair)),
        ]
    shares = np.broadcast_to(amounts[:, None], routes.shape)
    flows = np.bincount(routes[routes != PAD], shares[routes != PAD], len(network.kind))
    flows *= np.isin(network.kind, (FROM_LOT, TO_LOT)) & (flows < 1 - WHOLE)
    if flows[move := int(flows.argmax())] <= WHOLE:
        return []
    others = set(np.flatnonzero(network.task == network.task[move]).tolist()) - {move}
    return [
        decisions._replace(barred_moves=(*decisions.barred_moves, *moves))
        for moves in (sorted(others), [move])
    ]


def roundings(
    network: Network, decisions: Decisions, routes: Indices, amounts: Floats, is_vertex: bool
) -> list[Decisions]:
    """The next step of a dive, then a few to try in its place.

    Successions are fixed only at a vertex of the LP. Elsewhere hundreds are likely at once, and
    ten of them would be little progress.
    """
    likeliest = map(duty_of, routes[np.argsort(-amounts, kind="stable")[:_MOST_TRIES]])
    steps = [decisions._replace(fixed=(*decisions.fixed, duty)) for duty in likeliest]
    certain = [duty_of(route) for route in routes[amounts >= _CERTAIN]]
    tasks = network.task[[move for duty in certain for move in duty]]
    if len(certain) > 1 and len(np.unique(tasks)) == len(tasks):
        return [decisions._replace(fixed=(*decisions.fixed, *certain)), *steps]
    if is_vertex and amounts.max() < _LIKELY:
        fractional = _fractional_successions(network, routes, amounts)[:_MOST_SUCCESSIONS]
        if pairs := [pair for flow, pair in fractional if flow > _LIKELY]:
            return [decisions._replace(forced=(*decisions.forced, *pairs)), *steps]
    return steps


def _fractional_successions(
    network: Network, routes: Indices, amounts: Floats
) -> list[tuple[float, tuple[int, int]]]:
    """Each with its flow, the greatest first."""
    tasks, is_step = network.task[routes], routes[:, 1:] != PAD
    codes = (tasks[:, :-1] * network.tasks + tasks[:, 1:])[is_step]
    distinct, which = np.unique(codes, return_inverse=True)
    flows = np.bincount(which, np.broadcast_to(amounts[:, None], is_step.shape)[is_step])
    order = np.argsort(-flows, kind="stable")
    return [
        (flow, divmod(code, network.tasks))
        for flow, code in zip(flows[order].tolist(), distinct[order].tolist(), strict=True)
        if WHOLE < flow < 1 - WHOLE
    ]
