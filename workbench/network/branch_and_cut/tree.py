"""One tree for several targets. A node lives while its LP can reach any of them."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats
from workbench.core.decomposition import Rows
from workbench.core.ledger import Plan
from workbench.core.oracle import Targets
from workbench.network.branch_and_cut.arcs import Arcs
from workbench.network.branch_and_cut.lp import NodeLp
from workbench.network.branch_and_cut.separation import Separator
from workbench.network.graph import Graph

_ROOT_ROUNDS, _ROUNDS = 200, 6  # of cuts
_ANCHOR, _MOST_TARGETS = 2, 12
_ROOM_OF_A_NEIGHBOUR = 2  # over that of the anchor. More would leave too many arcs in the tree
_ARCS_PROBED, _PROBE_PIVOTS = 2, 15
_WHOLE = 1e-5
_WORK_OF_A_COPY = 2  # for each number of the root's LP, which outgrows the processor's cache
_WORK_OF_A_SOLVE, _WORK_OF_A_ROUND, _WORK_OF_A_BRANCHING = 10_000, 30_000, 80_000


class _Node(NamedTuple):
    lp: Callable[[], NodeLp]
    targets: Floats
    share: float  # of the tree's work: a guess


class BranchAndCut:
    """For a network whose customers are all visited once. It keeps its root from tree to tree."""

    def __init__(self, graph: Graph, rows: Rows, measures: Floats) -> None:
        self._arcs = arcs = Arcs(graph)
        self._separator, self._costs = Separator(graph, arcs.has_windows), measures @ arcs.costs
        self._scales = np.array([_typical(each) for each in self._costs])
        self._root = NodeLp(self._costs / self._scales[:, None], arcs.most)
        degrees, everyone = arcs.degrees(), np.arange(arcs.nodes).clip(0, 1)
        self._root.add_rows(
            arcs.lines(np.vstack([degrees, everyone]), self._root.arcs),
            np.append(np.ones(len(degrees)), rows._min_columns),
            np.append(np.ones(len(degrees)), rows.most_columns),
        )
        self._work = self.size = 0
        self.progress = 0.0
        self.chosen: Floats = np.zeros((0, len(measures)))

    @property
    def work(self) -> int:
        return self._root.work + self._work

    def choose(self, targets: Floats) -> Iterator[None]:
        targets, self.progress = targets[:_MOST_TARGETS], 0.0
        anchor = min(_ANCHOR, len(targets) - 1)
        for rounds in range(_ROOT_ROUNDS):
            self._root.solve(targets[anchor] / self._scales)
            self._work += _WORK_OF_A_COPY * self._root.size
            yield
            if rounds % 4 == 3:
                self._root = self._root.trimmed()
            if self._root.excess > 0 or not self._cut(self._root):
                break
        floor = self._root.floor()
        room = floor.room(targets / self._scales)
        is_near = room <= _ROOM_OF_A_NEIGHBOUR * max(room[anchor], 0)
        self.chosen = targets[: max(int(np.argmin(np.append(is_near, False))), 1)]
        self._top = self._root.trimmed()
        self._top.fix(floor, max(room[: len(self.chosen)].max(), 0))
        self.size = self._top.trimmed().size

    def search(self, still_open: Targets) -> Iterator[Plan | None]:
        waiting = [_Node(self._top.trimmed, self.chosen, 1.0)]
        while waiting:
            node = waiting.pop()
            lp, targets, rounds = node.lp(), node.targets, _ROUNDS * (1 + 3 * (node.share == 1))
            while len(targets := self._relax(lp, still_open(targets))):
                yield None
                is_whole = np.abs(lp.x - lp.x.round()).max(initial=0) < _WHOLE
                if lp.excess < np.inf and (rounds > 0 or is_whole) and self._cut(lp):
                    rounds -= 1
                    continue
                if is_whole or lp.excess == np.inf:
                    yield self._arcs.plan_of(lp.arcs, lp.x.round().clip(*lp.bounds).astype(int))
                    if still_open(targets) is not targets:
                        continue
                    parts = _split_on_an_arc(lp.trimmed())
                else:
                    parts = self._branch(lp.trimmed())
                waiting += [_Node(part, targets, node.share * share) for part, share in parts]
                break
            self.progress = 1 - sum(each.share for each in waiting)

    def _relax(self, lp: NodeLp, targets: Floats) -> Floats:
        """Drop targets until the LP reaches one, and fix the arcs that none of the rest can use."""
        while len(targets):
            points, middle = targets / self._scales, len(targets) // 2
            lp.solve(points[middle])
            room = (floor := lp.floor()).room(points)
            self._work += _WORK_OF_A_SOLVE
            targets = targets[room >= 0]
            if room[middle] >= 0:
                lp.fix(floor, room.max())
                break
        return targets

    def _cut(self, lp: NodeLp) -> bool:
        self._work += _WORK_OF_A_ROUND + 3 * self._arcs.nodes**2
        ranks, needed = self._separator.cuts(self._arcs.flow(lp.arcs, lp.x))
        if len(ranks):
            lp.add_rows(self._arcs.lines(ranks, lp.arcs), needed, needed + np.inf, is_cut=True)
        return len(ranks) > 0

    def _branch(self, lp: NodeLp) -> list[tuple[Callable[[], NodeLp], float]]:
        """On the set or arc whose two roundings raise the LP most. The dearer child comes first."""
        self._work += _WORK_OF_A_BRANCHING + 6 * self._arcs.nodes**2
        x, costs = lp.x, (lp.floor().weights / self._scales) @ self._costs[:, lp.arcs]
        fraction = np.abs(x - x.round())
        dear = np.argsort(-fraction * (fraction > _WHOLE) * (1e-3 + costs - costs.min()))[
            :_ARCS_PROBED
        ]
        sets = self._separator.sets(self._arcs.flow(lp.arcs, x))
        lines = np.vstack([self._arcs.lines(sets, lp.arcs), dear[:, None] == np.arange(len(x))])
        values = lines @ x
        lines = lines[np.abs(values - values.round()) > _WHOLE / 2]
        if not len(lines):
            return _split_on_an_arc(lp)
        room = max(-lp.excess, 1e-6)
        gains = (lp.probe(lines, _PROBE_PIVOTS, 0.3 * room) - lp.excess).clip(0) / room + 0.01
        best = int(gains.prod(axis=1).argmax())
        line, below = lines[best], lines[best] @ x // 1

        def child(lower: float, upper: float) -> NodeLp:
            part = lp.copy()
            part.add_rows(line[None], np.array([lower]), np.array([upper]))
            return part

        sizes = (1 - gains[best]).clip(0.1) ** 4
        shares = (sizes / sizes.sum()).tolist()
        parts = [
            (lambda: child(-np.inf, below), shares[0]),
            (lambda: child(below + 1, np.inf), shares[1]),
        ]
        return sorted(parts, key=lambda part: part[1])


def _split_on_an_arc(lp: NodeLp) -> list[tuple[Callable[[], NodeLp], float]]:
    """Where the LP is no help. This ends, however imprecise it is, once all arcs are fixed."""
    lower, upper = lp.bounds
    if not (lower < upper).any():
        return []
    at = np.argmax(np.where(lower < upper, lp.x - lower, -np.inf))

    def child(least: float, most: float) -> NodeLp:
        part = lp.copy()
        part.bounds[0][at], part.bounds[1][at] = least, most
        return part

    return [
        (lambda: child(lower[at], lower[at]), 0.5),
        (lambda: child(lower[at] + 1, upper[at]), 0.5),
    ]


def _typical(costs: Floats) -> float:
    sizes = np.abs(costs[costs != 0])
    return float(np.median(sizes)) if len(sizes) else 1.0
