"""The arrays that the ng labeling reads and writes."""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Bits, Floats, Indices, Ints, Records

LABEL = np.dtype(
    [
        ("time", "i8"),
        ("cost", "f8"),
        ("load", "i8"),
        ("parent", "i4"),
        ("node", "i2"),
        ("stops", "i2"),
    ]
)
FINISH = np.dtype([("cost", "f8"), ("label", "i8")])
MADE, QUEUED, SETTLED, BUCKET, WORK = range(5)


class Rivals(NamedTuple):
    """[node, rank], in no order. One array a field, so that a scan runs on vector instructions."""

    cost: Floats
    load: Ints
    sign: Bits  # the words of the memory, laid over each other
    label: Indices
    size: Ints  # [node]
    bar: Floats  # [node]: the cost to beat, once a heuristic pass has all the rivals it wants


class Workspace(NamedTuple):
    labels: Records
    memory: Bits
    covered: Bits
    odd: Bits  # the cuts with an unpaired visit, before the label's own node
    heap: Indices  # the labels of the current BUCKET of time
    waiting: Indices  # [bucket]: the last label made for later, or 0
    behind: Indices  # [label]: the one that waited in its bucket before it
    settled: Indices
    counts: Ints  # labels MADE, QUEUED and SETTLED
    rivals: Rivals
    blockers: Indices  # [from, to]: the label that last dominated, or was made, on this arc
    finishes: Records  # [node, rank]: the cheapest routes that end after a node


class CutPrices(NamedTuple):
    """A route pays for a cut when it leaves the second of a pair of its nodes."""

    members: Bits  # [node]: the cuts that it belongs to
    remembered: Bits  # [from, to]: the cuts whose memory the arc is in
    penalties: Floats


class Pass(NamedTuple):
    """What one run of the labeling looks for."""

    arc_cost: Floats  # infinite for a missing arc
    rewards: Floats  # earned once for each element covered
    cuts: CutPrices
    neighbours: Bits  # what each node remembers
    order: Indices  # [node, rank]: the customers that can follow, most promising first; then 0
    fan: int  # the most customers that a label tries
    width: int  # the most labels that a node compares: small for a heuristic pass
    threshold: float  # only routes cheaper than this are wanted
    bounded_from: int  # tails, if given, prune only the labels that are at least this late
    turn: int  # labels later than this are dropped
    counts_load: bool = True  # if not, routes may be overloaded, and far fewer labels are needed
