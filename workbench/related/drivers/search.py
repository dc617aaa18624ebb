"""From the LP to a plan: the root, dives, and exact branching."""

import math
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from workbench.colgen.bound import Goal
from workbench.colgen.tree import WHOLE, Node, Part, Tree, bound_root, dive
from workbench.core.ledger import Plan
from workbench.related.drivers.decisions import Decisions, Duty, branches, duty_of, roundings
from workbench.related.drivers.network import FROM_GARAGE, MOVES
from workbench.related.drivers.relaxation import Outcome, Relaxer

_FEWEST_FREED = 6  # duties, by a dive that starts again


def search(relaxer: Relaxer, goal: Goal) -> None:
    record, options = relaxer.record, relaxer.options
    root = _Root(relaxer, goal)
    bound_root(record, goal, root)
    for _ in range(options.dives):
        dive(record, goal, root)
    if record.is_settled(goal):
        return
    if options.branching:
        Tree(record, goal, depth_first=True).search(_TreeNode(relaxer, Decisions(), root.outcome))
    else:
        record.deadline.expire("branching is off, and no dive reached the bound")


class _DutyNode(Node):
    outcome: Outcome

    def __init__(self, relaxer: Relaxer, decisions: Decisions) -> None:
        self._relaxer, self._decisions = relaxer, decisions

    def _enter(self, outcome: Outcome) -> float:
        self.outcome, self.size = outcome, len(outcome.routes)
        return outcome.least

    def plans(self) -> Iterable[Plan]:
        routes, amounts = self.outcome.in_use()
        if not self.outcome.is_vertex or np.any(np.abs(amounts - np.rint(amounts)) > WHOLE):
            return []
        duties = [*self._decisions.fixed, *map(duty_of, routes[amounts > 0.5])]
        blocks = sum(move % MOVES == FROM_GARAGE for duty in duties for move in duty)
        return [Plan((len(duties), blocks), tuple(sorted(duties)))]

    def children(self) -> Sequence[Part]:
        parts = branches(self._relaxer.network, self._decisions, *self.outcome.in_use())
        return [partial(_TreeNode, self._relaxer, each, self.outcome) for each in parts]

    def _steps(self) -> list[Decisions]:
        routes, amounts = self.outcome.in_use()
        if not len(routes) or self.plans():
            return []
        network, is_vertex = self._relaxer.network, self.outcome.is_vertex
        return roundings(network, self._decisions, routes, amounts, is_vertex)


class _TreeNode(_DutyNode):
    def __init__(self, relaxer: Relaxer, decisions: Decisions, start: Outcome) -> None:
        super().__init__(relaxer, decisions)
        self.outcome = start

    def relax(self, enough: int) -> float:
        return self._enter(self._relaxer.relax(self._decisions, self.outcome, enough, False))

    def cut(self) -> bool:
        """The number of duties is whole."""
        whole = math.floor(self.outcome.least) + 1
        if whole <= max(self._decisions.least_duties, self.outcome.amounts.sum() + WHOLE):
            return False
        self._decisions = self._decisions._replace(least_duties=whole)
        return True


class _Root(_DutyNode):
    """Each dive but the first keeps a random part of the best plan, or of the last attempt.

    It also asks for a whole number of duties. Left to minimise, the LP picks the fullest ones, and
    what remains may be too much for one driver fewer but under the least work of the last.
    """

    def __init__(self, relaxer: Relaxer, goal: Goal) -> None:
        super().__init__(relaxer, Decisions())
        self._goal, self._random = goal, np.random.default_rng(relaxer.options.seed)
        self.attempt: tuple[Duty, ...] | None = None

    def relax(self, enough: int) -> float:
        return self._enter(self._relaxer.relax(self._decisions, None, enough, True))

    def rounded(self) -> Node | None:
        steps = self._steps()
        if self.attempt is not None:
            best = self._relaxer.record.best(self._goal)
            duties = best.routes if best else self.attempt
            most = len(duties) - _FEWEST_FREED * bool(best)
            kept = self._random.permutation(len(duties))[: self._random.integers(max(most, 0) + 1)]
            least = self._relaxer.record.searched_up_to(self._goal) + 1
            steps = [Decisions(fixed=tuple(duties[at] for at in kept), least_duties=least)]
        return _DiveNode(self._relaxer, steps, self.outcome, self) if steps else None


class _DiveNode(_DutyNode):
    """Takes the first of its steps that does not cost a driver, or else the least bad."""

    def __init__(
        self, relaxer: Relaxer, steps: Sequence[Decisions], start: Outcome, root: _Root
    ) -> None:
        super().__init__(relaxer, steps[0])
        self._choices, self.outcome, self._root = steps, start, root

    def relax(self, enough: int) -> float:
        start, relax = self.outcome, self._relaxer.relax
        level = min(math.floor(start.expected) + 1, enough)
        tried = []
        for step in self._choices:
            tried.append((step, outcome := relax(step, start, level, True)))
            if outcome.is_settled and outcome.expected < level:
                break
        else:
            step, outcome = min(tried, key=lambda pair: pair[1].expected)
            if level <= outcome.least < enough and not outcome.is_vertex:
                outcome = relax(step, outcome, enough, True)
        self._decisions, self._root.attempt = step, step.fixed
        return self._enter(outcome)

    def rounded(self) -> Node | None:
        """A dive that has started again is not worth following once it cannot meet the rows."""
        is_lost = self._decisions.least_duties and not self.outcome.is_settled
        steps = [] if is_lost else self._steps()
        return _DiveNode(self._relaxer, steps, self.outcome, self._root) if steps else None
