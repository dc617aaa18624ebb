"""From the LP to a plan: the root, dives, and exact branching."""

import math
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from workbench.colgen.bound import Goal
from workbench.colgen.generation import LinearOptimum
from workbench.colgen.record import Record
from workbench.colgen.tree import WHOLE, Node, Part, Tree, bound_root, dive
from workbench.core.arrays import Floats, Indices
from workbench.core.columns import PAD
from workbench.core.decomposition import LARGEST_COST
from workbench.core.errors import InputError
from workbench.core.ledger import Plan
from workbench.problems.base import Watch
from workbench.related.drivers.data import DriverOptions
from workbench.related.drivers.network import FROM_GARAGE, FROM_LOT, MOVES, TO_LOT, Network
from workbench.related.drivers.oracle import Decisions, Duty
from workbench.related.drivers.problem import DriverScheduling
from workbench.related.drivers.relaxation import NOTHING, Outcome, Relaxer, compile_kernels

_FEWEST_FREED = 6  # duties, by a dive that starts again
_LIKELY, _CERTAIN = 0.7, 0.99
_MOST_SUCCESSIONS, _MOST_TRIES = 10, 4


def optimize(problem: DriverScheduling, record: Record, goal: Goal, options: DriverOptions) -> None:
    _require_drivers_alone(goal)
    relaxer = Relaxer(problem._network, options, record)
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


def relax(
    problem: DriverScheduling, record: Record, goal: Goal, options: DriverOptions, watch: Watch
) -> LinearOptimum:
    _require_drivers_alone(goal)
    if goal.caps[0] < LARGEST_COST:
        raise InputError("the LP of a DriverScheduling takes no limit on the drivers")
    return Relaxer(problem._network, options, record).optimum(watch)


def warm_up(kind: type[DriverScheduling]) -> None:
    problem = kind.generate(1)
    compile_kernels(problem._network, problem._record())


def _require_drivers_alone(goal: Goal) -> None:
    if goal.weights != (1, 0) or goal.caps[1] < LARGEST_COST:
        fault = "blocks take no weight or limit"
        raise InputError(f"DriverScheduling minimises the drivers alone: {fault}")


class _DutyNode(Node):
    def __init__(self, relaxer: Relaxer, decisions: Decisions, start: Outcome) -> None:
        self._relaxer, self._decisions, self.outcome = relaxer, decisions, start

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
        parts = _branches(self._relaxer.network, self._decisions, *self.outcome.in_use())
        return [partial(_TreeNode, self._relaxer, each, self.outcome) for each in parts]

    def _steps(self) -> list[Decisions]:
        routes, amounts = self.outcome.in_use()
        if not len(routes) or self.plans():
            return []
        network, is_vertex = self._relaxer.network, self.outcome.is_vertex
        return _roundings(network, self._decisions, routes, amounts, is_vertex)


class _TreeNode(_DutyNode):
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
        super().__init__(relaxer, Decisions(), NOTHING)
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
        super().__init__(relaxer, steps[0], start)
        self._choices, self._root = steps, root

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


def duty_of(route: Indices) -> Duty:
    return tuple(route[route != PAD].tolist())


def _branches(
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


def _roundings(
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
