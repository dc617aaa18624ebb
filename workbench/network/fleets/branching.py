"""Splits the plans of a fleet so that no part keeps a fractional solution of the LP."""

import math
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Indices, Ints, Mask
from workbench.network.branching import split

_LEAST_FRACTION = 1e-3


class Share(NamedTuple):
    """Some of the plans."""

    allowed: Mask  # [kind, from, to]
    required: Mask  # [node]
    counts: Ints  # [kind, then all kinds together; fewest and most]


def split_fleet(
    whole: Share, kinds: Ints, paths: Indices, amounts: Floats, costs: Floats
) -> list[Share]:
    """The likeliest first: on the number of a kind, as for one kind, or on who serves whom.

    `costs` holds a typical arc's cost for each pair of nodes.
    """
    used = np.bincount(kinds, amounts, len(whole.allowed)).astype(float)
    # The kind with the fewest routes has the longest, and moves the bound most.
    score = _fraction(used) * (_fraction(used) > _LEAST_FRACTION) / (1 + used)
    if len(used) > 1 and score.any():
        kind = int(score.argmax())
        parts = [
            _counted(whole, kind, math.ceil(used[kind]), 2**31),
            _counted(whole, kind, 0, math.floor(used[kind])),
        ]
        return parts[:: 1 if used[kind] % 1 >= 0.5 else -1]
    served = np.zeros(whole.allowed.shape[:2])
    np.add.at(served, (kinds[:, None], np.maximum(paths, 0)), amounts[:, None])
    served[:, 0] = 0
    is_whole = _fraction(served.sum(axis=0)) <= _LEAST_FRACTION
    score = _fraction(served) * is_whole
    if score.max() < 0.2 and (
        plain := split(paths, amounts, np.asarray(whole.allowed.any(axis=0)), costs, True)
    ):
        nodes = np.arange(len(whole.required))
        return [
            _counted(whole, -1, part.fewest, part.most)._replace(
                allowed=whole.allowed & part.allowed,
                required=whole.required | ((nodes == part.visit) & (nodes > 0)),
            )
            for part in plain
        ]
    if score.max() <= _LEAST_FRACTION:
        return []
    kind, node = map(int, np.unravel_index(score.argmax(), score.shape))
    is_own = np.arange(len(used)) == kind
    parts = [_barred(whole, ~is_own, node), _barred(whole, is_own, node)]
    return parts[:: 1 if served[kind, node] >= 0.5 else -1]


def _counted(whole: Share, line: int, fewest: int, most: int) -> Share:
    counts = whole.counts.copy()
    counts[line] = max(counts[line, 0], fewest), min(counts[line, 1], most)
    return whole._replace(counts=counts)


def _barred(whole: Share, kinds: Mask, node: int) -> Share:
    allowed = whole.allowed.copy()
    allowed[kinds, node] = allowed[kinds, :, node] = False
    return whole._replace(allowed=allowed)


def _fraction(values: Floats) -> Floats:
    return np.asarray(np.abs(values - values.round()))
