"""The master LP of lesson 4, kept in HiGHS between solves so that a round takes a millisecond."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

import highspy
import numpy as np

import workbench as wb

Route = Sequence[int]
Arc = tuple[int, int]
_MOST_ROUTES = 200_000


class Answer(NamedTuple):
    value: float  # infinite if the LP is infeasible
    prices: np.ndarray  # of the customers 1, 2, 3...
    fleet_price: float  # of the limit on the number of routes
    mix: dict[Route, float]  # the routes in use, with their amounts
    bought: float  # the total of the artificial variables
    cut_prices: np.ndarray  # in the order in which the cuts came


class Master:
    """Visit each customer once with at most `problem.vehicles` routes, at the least first cost.

    With a `penalty`, each customer also has an artificial variable of that cost.
    """

    def __init__(
        self, problem: wb.Routing, routes: Iterable[Route] = (), penalty: float | None = None
    ) -> None:
        self.problem, self.routes = problem, list[Route]()
        self._cost, size = problem.costs[0].tolist(), problem.customers
        self._cuts: list[Callable[[Route], float]] = []
        self._lp = highspy.Highs()
        self._lp.silent()
        self._lp.setOptionValue("presolve", "off")
        for _ in range(size):
            self._lp.addRow(1, 1, 0, [], [])
        is_limited = problem.vehicles is not None and problem.vehicles < size
        self._lp.addRow(-np.inf, problem.vehicles if is_limited else np.inf, 0, [], [])
        self._artificials = 0 if penalty is None else size
        for row in range(self._artificials):
            self._lp.addCol(penalty, 0, np.inf, 1, [row], [1])
        for route in routes:
            self.add(route)

    def add(self, route: Route) -> None:
        """One more variable."""
        entries = {i - 1: float(route.count(i)) for i in route}
        for row, entry in enumerate([1, *(cut(route) for cut in self._cuts)]):
            entries[self.problem.customers + row] = entry
        cost = sum(self._cost[i][j] for i, j in arcs_of(route))
        self._lp.addCol(cost, 0, np.inf, len(entries), list(entries), list(entries.values()))
        self.routes.append(tuple(route))

    def add_cut(
        self, count: Callable[[Route], float], at_least: float = -np.inf, at_most: float = np.inf
    ) -> None:
        """One more constraint, in which each route has the coefficient `count(route)`."""
        entries = np.array([count(route) for route in self.routes], float)
        (used,) = entries.nonzero()
        self._lp.addRow(at_least, at_most, len(used), used + self._artificials, entries[used])
        self._cuts.append(count)

    def solve(self) -> Answer:
        self._lp.run()
        size, status = self.problem.customers, self._lp.getModelStatus()
        if status in (status.kInfeasible, status.kModelEmpty):
            unknown = np.full(size + len(self._cuts), np.nan)
            return Answer(np.inf, unknown[:size], np.nan, {}, 0, unknown[size:])
        if status != status.kOptimal:
            raise RuntimeError(f"HiGHS ended with {status.name}")
        solution = self._lp.getSolution()
        bought, amounts = np.split(np.array(solution.col_value), [self._artificials])
        mix = {self.routes[r]: round(float(amounts[r]), 9) for r in np.flatnonzero(amounts > 1e-7)}
        duals, value = np.array(solution.row_dual), self._lp.getObjectiveValue()
        total = round(float(bought.sum()), 7) + 0
        return Answer(value, duals[:size], duals[size], mix, total, duals[size + 1 :])


def arcs_of(route: Route) -> list[Arc]:
    return list(pairwise([0, *route, 0]))


def flows_of(mix: dict[Route, float]) -> dict[Arc, float]:
    """How much of a vehicle drives each arc."""
    flows: dict[Arc, float] = {}
    for route, amount in mix.items():
        for arc in arcs_of(route):
            flows[arc] = flows.get(arc, 0) + amount
    return flows


def all_routes(problem: wb.Routing) -> list[Route]:
    """Every feasible route of a small problem, as in lesson 2."""
    ready, due, demand = problem.ready.tolist(), problem.due.tolist(), problem.demand.tolist()
    duration = (problem.service[:, None] + problem.travel).tolist()

    def extend(route: Route, last: int, time: float, room: float) -> Iterator[Route]:
        for j in range(1, problem.customers + 1):
            start = max(time + duration[last][j], ready[j])
            if start <= due[j] and demand[j] <= room and j not in route:
                if start + duration[j][0] <= due[0]:
                    yield (*route, j)
                yield from extend((*route, j), j, start, room - demand[j])

    routes = list(islice(extend((), 0, ready[0], problem.capacity or np.inf), _MOST_ROUTES + 1))
    if len(routes) > _MOST_ROUTES:
        raise wb.InputError(f"there are over {_MOST_ROUTES:,} routes: take fewer customers")
    return routes
