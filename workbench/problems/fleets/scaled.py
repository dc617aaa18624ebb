"""A fleet's numbers in whole steps. They are held as doubles, so that infinity can stay.

In each kind's matrices node 0 is its start as a tail and its end as a head, and the customers
follow in their order.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Mask
from workbench.core.decomposition import LARGEST_COST
from workbench.core.objective import as_fraction
from workbench.inputs.rounding import Rounding
from workbench.problems.fleets.data import LONGEST_ROUTE, PROFIT, FleetData
from workbench.problems.fleets.vehicle import Vehicle

#: The places that a rate or a fixed cost keeps, however coarsely the matrices are rounded.
CHARGE_DECIMALS = 6


class Hours(NamedTuple):
    first_departure: float
    last_departure: float
    opens: float  # a route ends no sooner
    closes: float  # and no later
    max_duration: float


class Times(NamedTuple):
    travel: Floats  # [kind, from, to], with the service at its tail
    ready: Floats
    promised: Floats
    due: Floats  # with the lateness allowed
    hours: list[Hours]
    unit: Fraction


class Scaled:
    """Each part is worked out when it is first needed."""

    def __init__(self, problem: FleetData) -> None:
        self._problem, self._kinds = problem, problem._kinds
        self._customers = list(problem._customers)

    @cached_property
    def allowed(self) -> Mask:
        problem, by_kind = self._problem, []
        for kind in self._kinds:
            costs = (problem._costs_of(kind, k) for k in range(len(problem._summed)))
            allowed = np.isfinite(self._of_kind(sum(costs, problem._travel_of(kind)), kind))
            np.fill_diagonal(allowed, False)
            is_served = np.isin(self._customers, list(kind.serves or ())) | (kind.serves is None)
            is_served = np.append(kind.count != 0, is_served)
            by_kind.append(allowed & is_served & is_served[:, None] & is_served[0])
        return np.array(by_kind)

    @cached_property
    def times(self) -> Times:
        problem, kinds = self._problem, self._kinds
        given = [(*kind._hours, _or_infinity(kind.max_duration)) for kind in kinds]
        (ready, due, service, late, limits, *matrices), unit = self._whole(
            "time",
            problem.ready,
            problem.due,
            problem.service,
            problem._max_late,
            given,
            *map(problem._travel_of, kinds),
        )
        travel, hours = np.array(list(map(self._of_kind, matrices, kinds))), []
        travel[:, 1:] += service[self._customers, None]
        for kind, (first, last, longest) in zip(kinds, limits, strict=True):
            start, end = kind.start, kind._last
            leaves = max(ready[start] + service[start], first), due[start] + service[start]
            ends = (0, last) if end is None else (ready[end], min(due[end], last))
            hours.append(Hours._make([*leaves, *ends, longest]))
        windows = self._inner(ready, 0), self._inner(due, np.inf), self._inner(due + late, np.inf)
        return Times(travel, *windows, hours, unit)

    @cached_property
    def loads(self) -> tuple[Floats, Floats]:
        """[node, load] and [kind, load]. The last load is 1 for each stop."""
        demand, amounts, limits = self._problem._amounts_by_load, [], []
        capacity = np.array([kind._capacities(demand.shape[1]) for kind in self._kinds])
        for own in zip(demand.T, capacity.T, strict=True):
            (amount, limit), _ = self._whole("demand and capacity", *own)
            amounts.append(self._inner(amount, 0))
            limits.append(limit)
        amounts.append(self._inner(np.ones(len(demand)), 0))
        limits.append(np.array([_or_infinity(kind.max_stops) for kind in self._kinds]))
        return np.column_stack(amounts), np.column_stack(limits)

    @cached_property
    def lengths(self) -> tuple[Floats, Floats, Fraction]:
        """[kind, from, to], each kind's limit, and their unit."""
        limits = [_or_infinity(kind.max_length) for kind in self._kinds]
        own = (self._problem._costs_of(kind, 0) for kind in self._kinds)
        (limit, *matrices), unit = self._whole("the length", limits, *own)
        return np.array(list(map(self._of_kind, matrices, self._kinds))), limit, unit

    def costs(self, objective: int, name: str) -> tuple[Floats, Fraction]:
        """[kind, from, to] and its unit. It is all 0 for an objective that is no sum over arcs."""
        problem = self._problem
        if objective < len(problem._summed):
            return self._charged(objective, name)
        if problem._second == PROFIT:
            (earned,), unit = self._whole(name, self._inner(problem.profit, 0))
            return np.broadcast_to(-earned[:, None], self.allowed.shape), unit
        unit = self.lengths[2] if problem._second == LONGEST_ROUTE else self.times.unit
        return np.zeros(self.allowed.shape), unit

    def _charged(self, objective: int, name: str) -> tuple[Floats, Fraction]:
        """The products are exact, in the greatest step that divides them all."""
        problem, kinds = self._problem, self._kinds
        matrices, step = self._whole(name, *(problem._costs_of(kind, objective) for kind in kinds))
        rule = Rounding(problem._rule.rule, max(problem._rule.decimals, CHARGE_DECIMALS))
        charges = rule.rounded(np.array([kind._charges(objective) for kind in kinds], float))
        parts = [(as_fraction(fixed), as_fraction(rate) * step) for fixed, rate in charges]
        unit = _common_step([each for pair in parts for each in pair])

        def of_each_kind() -> Iterator[Floats]:
            for kind, matrix, allowed, pair in zip(
                kinds, matrices, self.allowed, parts, strict=True
            ):
                fixed, rate = (float(each / unit) for each in pair)
                costs = rate * np.where(allowed, self._of_kind(matrix, kind), 0)
                costs[0] += fixed
                if costs.max() > LARGEST_COST // (2 * len(matrix)):
                    raise kind._fault(
                        f"with its rates and fixed costs, {name} needs steps of {float(unit):g} "
                        f"up to {costs.max() * float(unit):g}, which are too many. "
                        "Round the rates, or give fewer decimals"
                    )
                yield costs

        return np.array(list(of_each_kind())), unit

    def _whole(self, name: str, *arrays: Any) -> tuple[list[Floats], Fraction]:
        distinct = {id(each): np.asarray(each, float) for each in arrays}
        terms = 1 if self._problem._is_plain else 2 * len(self._problem.ids)
        scaled, unit = self._problem._scale(name, *distinct.values(), terms=terms)
        whole = {
            key: np.where(np.isinf(given), np.inf, steps)
            for (key, given), steps in zip(distinct.items(), scaled, strict=True)
        }
        return [whole[id(each)] for each in arrays], unit

    def _of_kind(self, matrix: Floats, kind: Vehicle) -> Floats:
        own = matrix[[kind.start, *self._customers]][:, [kind._last or 0, *self._customers]]
        if kind._last is None:
            own[:, 0] = 0
        return own

    def _inner(self, values: Floats, at_depot: float) -> Floats:
        return np.append(at_depot, values[self._customers])


def _or_infinity(limit: float | None) -> float:
    return np.inf if limit is None else limit


def _common_step(values: Sequence[Fraction]) -> Fraction:
    denominator = math.lcm(*(each.denominator for each in values))
    return Fraction(math.gcd(*(int(each * denominator) for each in values)) or 1, denominator)
