"""Compiles the kernels that only a fleet needs, or loads them, before any clock starts."""

import numpy as np

from workbench.core.compiling import once
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Gap, Prices
from workbench.inputs.settings import Settings
from workbench.labeling.limited import enumeration, pricing
from workbench.labeling.network import NEVER
from workbench.labeling.paths import trace_routes
from workbench.network.fleets.fleet import KIND, LATENESS, SUM, Fleet
from workbench.network.fleets.networks import rules_of
from workbench.network.fleets.oracle import FleetOracle


def warm_up_for(fleet: Fleet) -> None:
    once(_kinds)
    is_plain = all(rules_of(fleet, kind).is_plain for kind in range(len(fleet.kinds)))
    if fleet.is_bottleneck or not is_plain:
        once(_limits)


def _kinds() -> None:
    oracle = _tiny(SUM)
    oracle.first_columns()
    if search := oracle.heuristic(0):
        search.advance()


def _limits() -> None:
    oracle, prices = _tiny(LATENESS), Prices((1.0, 1.0), np.full(3, 9.0))
    oracle.price(prices)
    oracle.enumerate([Gap(prices, 0.0)])
    for kind in (pricing.LABEL, enumeration.TAIL):
        trace_routes(np.zeros(2, kind), np.zeros(0, np.int64))


def _tiny(second: int) -> FleetOracle:
    kinds, ones = (
        np.array([(NEVER, 0, NEVER, 0, NEVER, NEVER, NEVER)], KIND),
        np.ones((1, 4, 4), np.int64),
    )
    costs, never = np.where(np.eye(4)[None, :, :, None], np.inf, [1.0, 0.0]), np.full(4, NEVER)
    amounts, capacity = np.array([[0], [1], [1], [1]]), np.full((1, 1), NEVER)
    fleet = Fleet(kinds, costs, ones, ones, 0 * never, never, never, amounts, capacity, second)
    return FleetOracle(fleet, np.arange(4) > 0, Settings(), Deadline())
