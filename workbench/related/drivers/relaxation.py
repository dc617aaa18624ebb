"""The LP of a node: roughly by multipliers, or on the shared master."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from workbench.colgen.generation import Generator, LinearOptimum, Observer
from workbench.colgen.record import Record
from workbench.colgen.steering import EarlyStop, Penalty, Pins, Proximal, Steering
from workbench.colgen.tree import WHOLE
from workbench.core.arrays import Floats, Indices
from workbench.core.columns import padded
from workbench.problems.base import Watch
from workbench.related.drivers.data import DriverOptions
from workbench.related.drivers.labeling import LabelPricer
from workbench.related.drivers.multipliers import Multipliers
from workbench.related.drivers.network import FIRST, SECOND, Network
from workbench.related.drivers.oracle import DRIVERS, Decisions, DutyOracle, by_duration
from workbench.related.drivers.pieces import PiecePricer
from workbench.related.drivers.rows import Layout, Shadow

_FEW_TASKS = 120  # on so few, the simplex method is as quick
_NEAR_A_GOOD_CENTRE = Penalty(box=0.01, slope=0.1, least_box=0.005)


class Patience(NamedTuple):
    """Multipliers stop at this gap and residual, or after this many rounds."""

    gap: float
    residual: float
    rounds: int


_AT_THE_ROOT, _BELOW = Patience(2e-3, 0.05, 1500), Patience(0.03, 0.2, 100)


class Outcome(NamedTuple):
    """Where an LP ended, and so where those below it begin."""

    least: float  # every plan has more duties, the fixed ones included
    expected: float  # likewise, but not proved
    routes: Indices = padded([])
    amounts: Floats = np.zeros(0)
    shadow: Shadow | None = None
    is_vertex: bool = False  # the amounts meet the rows exactly
    is_settled: bool = True  # they meet them roughly at least

    def in_use(self) -> tuple[Indices, Floats]:
        used = self.amounts > 1e-9
        return self.routes[used], self.amounts[used]


NOTHING = Outcome(-math.inf, 0.0)


class Relaxer:
    """What all the nodes of a run share."""

    def __init__(self, network: Network, options: DriverOptions, record: Record) -> None:
        self.network, self.options, self.record = network, options, record
        kind = PiecePricer if options.pricing == "pieces" else LabelPricer
        self.pricer = kind(network, record.deadline)

    def relax(
        self, decisions: Decisions, start: Outcome | None, enough: int, may_stop: bool
    ) -> Outcome:
        """The root has no `start`. With `may_stop` the LP need not be optimal, if options allow."""
        layout = Layout(self.network, decisions.fixed_moves())
        if not len(layout.tasks):
            least = len(decisions.fixed) - WHOLE if layout.is_balanced else math.inf
            return Outcome(least, least, is_vertex=True)
        may_stop = may_stop and self.options.early_stop
        is_root, start = start is None, start or NOTHING
        if self.options.multipliers and len(layout.tasks) > _FEW_TASKS:
            patience = _AT_THE_ROOT if is_root else _BELOW
            start = self._estimate(self._oracle(decisions, start, is_root), start, enough, patience)
            if may_stop or start.least >= enough:
                return start
        return self._solve(self._oracle(decisions, start, is_root), start, may_stop)

    def optimum(self, watch: Watch) -> LinearOptimum:
        """The root's LP, exactly."""
        start, tasks = NOTHING, self.network.tasks
        if self.options.multipliers and tasks > _FEW_TASKS:
            start = self._estimate(self._oracle(Decisions(), start), start, tasks, _AT_THE_ROOT)
        oracle = self._oracle(Decisions(), start)
        return self._loop(oracle, start.shadow, watch(oracle)).solve(DRIVERS)

    def _oracle(self, decisions: Decisions, start: Outcome, reports: bool = False) -> DutyOracle:
        oracle = DutyOracle(self.network, self.pricer, decisions, start.routes)
        oracle.record = self.record if reports else None
        return oracle

    def _loop(
        self, oracle: DutyOracle, shadow: Shadow | None, observe: Observer | None = None
    ) -> Generator:
        steering = partial(self._steering, oracle, shadow)
        solver, deadline = self.options.solver, self.record.deadline
        return Generator(oracle, solver, deadline, "none", observe, steering)

    def _estimate(
        self, oracle: DutyOracle, start: Outcome, enough: int, patience: Patience
    ) -> Outcome:
        fixed, amounts = len(oracle.decisions.fixed), start.amounts[oracle.allows(start.routes)]
        centre = start.shadow or by_duration(self.network)
        rough = Multipliers(oracle, centre, amounts if len(amounts) else None, self.options.seed)
        for _ in range(patience.rounds):
            rough.advance()
            is_settled = rough.residual <= patience.residual
            is_near = rough.value - max(oracle.least, oracle.rows._min_columns) <= patience.gap
            if fixed + oracle.least >= enough or (is_settled and is_near):
                break
        least, prices = max(start.least, fixed + oracle.least), rough.prices
        shadow = oracle.layout.shadow(prices.duals)._replace(of_count=prices.count_dual)
        routes = rough.columns.routes
        return Outcome(least, max(least, 0), routes, rough.amounts, shadow, False, is_settled)

    def _solve(self, oracle: DutyOracle, start: Outcome, may_stop: bool) -> Outcome:
        generator, answer, least = self._loop(oracle, start.shadow), None, -math.inf
        if may_stop:
            answer = generator.approximate(DRIVERS, EarlyStop(self._steering(oracle, start.shadow)))
        if answer is None or answer.shortfall > WHOLE:
            optimum = generator.solve(DRIVERS)
            if not optimum.feasible:
                return Outcome(math.inf, math.inf)
            # The optimum lists only the columns in use, and children want the others too.
            answer, least = generator.master.solve(), optimum.bound.least(DRIVERS)
        least = max(start.least, len(oracle.decisions.fixed) + max(least, oracle.least))
        # Where a limit on the count has a price, the rows' duals say little about the tasks.
        is_telling = not answer.prices.count_dual
        shadow = oracle.layout.shadow(answer.prices.duals) if is_telling else start.shadow
        expected = max(least, len(oracle.decisions.fixed) + answer.value - 0.01)
        routes = generator.master.columns.routes
        return Outcome(least, expected, routes, answer.amounts, shadow, is_vertex=True)

    def _steering(self, oracle: DutyOracle, shadow: Shadow | None) -> Steering:
        """Around `shadow` if there is one, and else as Bodart starts."""
        if self.options.stabilisation == "none":
            return Steering()
        network, layout = self.network, oracle.layout
        of_tasks = np.arange(len(oracle.rows)) < layout.lot.start
        is_driving = np.isin(network.kind, (FIRST, SECOND)) & layout.is_open[network.task]
        least_work = max(min(each.least_work for each in network.limits), 1)
        size = (network.end - network.begin)[is_driving].sum() / least_work
        if shadow:
            return Proximal(layout.duals(shadow), of_tasks, size, _NEAR_A_GOOD_CENTRE)
        at_peak = np.zeros(network.tasks)
        at_peak[network.under_way()] = 1.0
        centre = layout.duals(Shadow(at_peak, np.zeros(0)))
        return Proximal(centre, of_tasks, size, Penalty(), Pins(centre > 0))


def compile_kernels(network: Network, record: Record) -> None:
    for kind in (PiecePricer, LabelPricer):
        oracle = DutyOracle(network, kind(network, record.deadline), Decisions(), padded([]))
        Multipliers(oracle, by_duration(network), None, 0).advance()
