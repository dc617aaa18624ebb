"""The labels to settle next: the earliest first, and then the cheapest."""

from typing import Any

import numpy as np

from workbench.core.arrays import Records
from workbench.core.jit import (
    helper,
)
from workbench.labeling.workspace import QUEUED, Workspace


@helper
def _precedes(labels: Records, one: int, other: int) -> bool:
    a, b = labels[one], labels[other]
    return bool(a["time"] < b["time"] or (a["time"] == b["time"] and a["cost"] < b["cost"]))


@helper
def push(space: Workspace, label: int) -> None:
    at = space.counts[QUEUED]
    space.counts[QUEUED] += 1
    while at > 0 and _precedes(space.labels, label, space.heap[(at - 1) >> 1]):
        space.heap[at] = space.heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    space.heap[at] = label


@helper
def pop(space: Workspace) -> Any:
    heap, size = space.heap, space.counts[QUEUED] - 1
    space.counts[QUEUED] = size
    top, last, at = heap[0], heap[size], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and _precedes(space.labels, heap[child + 1], heap[child]):
            child += 1
        if not _precedes(space.labels, heap[child], last):
            break
        heap[at] = heap[child]
        at = child
    heap[at] = last
    return np.int64(top)
