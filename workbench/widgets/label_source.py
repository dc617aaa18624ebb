"""The one place where a widget looks inside the labeling kernels."""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats
from workbench.core.decomposition import Prices
from workbench.labeling.labeler import EXACT
from workbench.network.oracle import NetworkOracle
from workbench.problems.routing.problem import Routing


class Settled(NamedTuple):
    paths: list[tuple[int, ...]]  # the customers of each label that was extended, in that order
    neighbours: list[frozenset[int]]  # the ng-neighbourhood of each node


def settled_labels(problem: Routing, duals: Floats, ng_size: int, completion: bool) -> Settled:
    """Run one exact forward pass on the first cost, looking for negative reduced costs."""
    oracle = problem.decomposition(ng_size=ng_size)
    assert isinstance(oracle, NetworkOracle)
    prices = Prices((float(problem.objectives[0].unit), 0.0), duals)
    labeler = oracle._forward
    labeler.run(oracle._pass(prices, EXACT), oracle._completion([prices]) if completion else None)

    paths: dict[int, tuple[int, ...]] = {0: ()}
    for at in labeler.settled[1:].tolist():
        label = labeler.labels[at]
        paths[at] = (*paths[int(label["parent"])], int(label["node"]))
    bits = np.unpackbits(oracle._neighbours.view(np.uint8), axis=1, bitorder="little")
    return Settled(list(paths.values()), [frozenset(np.flatnonzero(b).tolist()) for b in bits])
