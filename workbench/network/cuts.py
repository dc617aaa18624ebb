"""The duals of cuts, as the labeling kernels take them. Node j is row j - 1."""

from collections.abc import Sequence

import numpy as np

from workbench.core.arrays import Floats, Ints
from workbench.core.decomposition import Prices
from workbench.core.jit import pack
from workbench.labeling.workspace import CutPrices


def cut_prices(prices: Prices, nodes: int) -> CutPrices | None:
    duals, _ = prices._cuts.by_kind(prices._cut_duals)
    if not (active := duals < 0).any():
        return None
    members = np.vstack([active & False, prices._cuts.members[: nodes - 1] & active])
    return CutPrices(pack(members), prices._cuts.remembered, -duals)


def entry_rewards(prices: Prices) -> Floats | float:
    """[from, to]: what each arc earns for the clusters that it enters."""
    _, duals = prices._cuts.by_kind(prices._cut_duals)
    if not duals.any():
        return 0.0
    inside = np.vstack([np.zeros(len(duals)), prices._cuts.clustered])
    return np.asarray(((inside - 1) * duals) @ inside.T)


def cuts_by_node(all_prices: Sequence[Prices], nodes: int) -> tuple[Ints, Floats]:
    """`Target.partners` and `Target.penalties`."""
    most = max(prices._cuts.members.sum(axis=1).max(initial=0) for prices in all_prices)
    shape = len(all_prices), nodes, most
    partners, penalties = np.zeros((*shape, 2), np.int64), np.zeros(shape)
    for at, prices in enumerate(all_prices):
        listed = [0] * nodes
        duals, _ = prices._cuts.by_kind(prices._cut_duals)
        for (a, b, c), dual in zip(1 + prices._cuts.triples, duals, strict=True):
            for node, *others in ((a, b, c), (b, a, c), (c, a, b)) if dual else ():
                partners[at, node, listed[node]], penalties[at, node, listed[node]] = others, -dual
                listed[node] += 1
    return partners, penalties
