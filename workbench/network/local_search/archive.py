"""The non-dominated plans of the local search, by increasing first cost."""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Indices, Ints, Mask, Weights
from workbench.core.jit import helper, kernel

#: Beyond this many, a plan that dominates none must also keep its distance from the others.
_CROWD = 500
END = -(2**31)


class Archive(NamedTuple):
    costs: Floats  # [rank, objective]
    line: Ints  # [rank]: where its stops are. The free lines come after the last rank
    stops: Indices  # [line]: each route and after it minus its kind; then END
    is_new: Mask  # [line]: the ledger has not seen it
    size: Ints


def empty_archive(nodes: int) -> Archive:
    lines = 4 * _CROWD
    stops, is_new = np.zeros((lines, 2 * nodes), np.int32), np.zeros(lines, bool)
    return Archive(np.zeros((lines, 2)), np.arange(lines), stops, is_new, np.zeros(1, np.int64))


@helper
def count_up_to(archive: Archive, first: float) -> int:
    """How many plans have at most this first cost."""
    low, high = 0, archive.size[0]
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if archive.costs[middle, 0] <= first else (low, middle)
    return low


@helper
def depth_behind(archive: Archive, weights: Weights, first: float, second: float) -> float:
    """By how much both costs must fall, in equal weighted parts, for no plan to beat them."""
    costs, low, high, depth = archive.costs, 0, archive.size[0], -np.inf
    while low < high:
        middle = (low + high) // 2
        ahead = weights[0] * (first - costs[middle, 0]), weights[1] * (second - costs[middle, 1])
        depth = max(depth, 2 * min(ahead[0], ahead[1]))
        low, high = (middle + 1, high) if ahead[0] > ahead[1] else (low, middle)
    return depth


@helper
def _is_crowded(archive: Archive, at: int, first: float, second: float) -> bool:
    costs, size = archive.costs, archive.size[0]
    if size < _CROWD or at in (0, size):
        return bool(size == len(costs))
    width, height = costs[size - 1, 0] - costs[0, 0], costs[0, 1] - costs[size - 1, 1]
    left = (first - costs[at - 1, 0]) / width + (costs[at - 1, 1] - second) / height
    right = (costs[at, 0] - first) / width + (second - costs[at, 1]) / height
    return bool(size == len(costs) or min(left, right) < 1 / _CROWD)


@helper
def _swap(archive: Archive, one: int, other: int) -> None:
    line, costs = archive.line, archive.costs
    line[one], line[other] = line[other], line[one]
    for k in range(2):
        costs[one, k], costs[other, k] = costs[other, k], costs[one, k]


@helper
def make_room(archive: Archive, first: float, second: float) -> int:
    """Enter these costs in place of those they dominate. Return the line to fill, or -1."""
    costs, size, at = archive.costs, archive.size[0], count_up_to(archive, first)
    if at and costs[at - 1, 1] <= second:
        return -1
    end = at = at - int(at > 0 and costs[at - 1, 0] == first)
    while end < size and costs[end, 1] >= second:
        end += 1
    if end == at:
        if _is_crowded(archive, at, first, second):
            return -1
        for rank in range(size, at, -1):
            _swap(archive, rank, rank - 1)
    for rank in range(end, size if end > at + 1 else end):
        _swap(archive, rank, rank - (end - at - 1))
    archive.size[0] += at + 1 - end
    costs[at, 0], costs[at, 1] = first, second
    return int(archive.line[at])


@kernel
def line_for(archive: Archive, first: float, second: float) -> int:
    """`make_room`, for a plan from elsewhere."""
    return make_room(archive, first, second)
