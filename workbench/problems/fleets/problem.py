"""What routing and orienteering do alike. Kernels and Pyomo load only when they are needed."""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.core.arrays import Floats, Mask
from workbench.core.columns import Column, padded
from workbench.core.deadline import Deadline
from workbench.core.errors import CheckError, InputError
from workbench.core.objective import Objective
from workbench.core.oracle import Oracle
from workbench.inputs.settings import Settings
from workbench.problems.base import Planned, Routes, Summary, Timetable
from workbench.problems.checking import tours_of
from workbench.problems.decomposed import Route
from workbench.problems.fleets import checker
from workbench.problems.fleets.data import LATENESS, FleetData, described
from workbench.problems.fleets.scaled import Scaled
from workbench.problems.fleets.schedules import schedule, tour_of
from workbench.problems.fleets.vehicle import Vehicle
from workbench.problems.on_arcs import OnArcs
from workbench.problems.timetables import Visit, timetable

if TYPE_CHECKING:
    import pyomo.environ as pyo

    from workbench.colgen.exact_mip import Formulation
    from workbench.network.arc_model import Variant
    from workbench.network.fleets.fleet import Fleet


class WithFleet(FleetData, OnArcs):
    """Unless the problem is plain, the ledger's routes are coded as `FleetOracle` says."""

    @abstractmethod
    def _plain_oracle(self, settings: Settings, deadline: Deadline) -> Oracle: ...

    @abstractmethod
    def _plain_model(self, variant: "Variant") -> "pyo.ConcreteModel": ...

    # Its data

    @cached_property
    def _scaled(self) -> Scaled:
        return Scaled(self)

    def _scale_fleet(self, names: Sequence[str], maximise: bool = False) -> None:
        """All of it at once, so that a fault shows when the problem is built."""
        scaled = self._scaled
        (first, one), (second, other) = (scaled.costs(k, name) for k, name in enumerate(names))
        self._fleet_costs = np.stack([first, second], axis=3)
        self.objectives = Objective(names[0], one), Objective(names[1], other, maximise)
        _ = scaled.times, scaled.loads, scaled.lengths

    @cached_property
    def _fleet(self) -> "Fleet":
        from workbench.problems.fleets.pricer import fleet_of

        return fleet_of(self, self._scaled, self._fleet_costs)

    @property
    def _is_required(self) -> Mask:
        return np.append(False, np.isin(self._customers, self._required))

    def _summary(self) -> Summary:
        depots = len(self._depots) if len(self._depots) > 1 else None
        capacity = self.capacity
        return {
            "customers": self.customers,
            "depots": depots,
            "vehicles, at most": self.vehicles,
            "capacity": str(capacity) if isinstance(capacity, tuple) else capacity,
            **{f"vehicle {each.name}": described(self, each) for each in self.fleet or ()},
            "time windows": "yes" * self._has_windows,
        }

    def _matrices(self) -> Sequence[Floats]:
        return self._summed

    # Its plans

    def _label(self, route: Sequence[int]) -> list[Hashable]:
        if self._is_plain:
            return super()._label(route)
        return [self.ids[self._customers[inner - 1]] for inner in route[1:]]

    def _vehicles_of(self, routes: Sequence[Sequence[int]]) -> list[str]:
        fleet = self.fleet
        return [fleet[route[0] - self.customers - 1].name for route in routes] if fleet else []

    def _recompute(self, routes: Routes) -> tuple[float, float]:
        return checker.recompute(self, routes)

    def _recompute_solution(self, solution: Planned) -> tuple[float, float]:
        return checker.recompute(self, solution.routes, solution.vehicles)

    def _check_route(self, tour: Sequence[int]) -> None:
        checker.able_kinds(self, tour[1:-1])

    def _drives(self, solution: Planned) -> list[tuple[Vehicle, list[int]]]:
        routes = [tour[1:-1] for tour in super()._tours(solution)]
        return list(zip(checker.kinds_of(self, routes, solution.vehicles), routes, strict=True))

    def _tours(self, solution: Planned) -> list[list[int]]:
        return [tour_of(*each) for each in self._drives(solution)]

    def _visits(self, solution: Planned) -> list[list[Visit]]:
        return [schedule(self, *each) for each in self._drives(solution)]

    def _timetable(self, solution: Planned) -> Timetable:
        return timetable(
            self,
            self._tours(solution),
            self._visits(solution) if self._has_times else None,
            self._amounts_by_load,
            [kind.name for kind, _ in self._drives(solution)] if self.fleet else None,
            self._second == LATENESS,
        )

    def _infeasibility(self, caps: object = None) -> str:
        from workbench.problems.fleets.infeasibility import plain_reason

        return plain_reason(self, self._scaled) if self._required else ""

    def _why_infeasible(self) -> str:
        from workbench.problems.fleets.infeasibility import why_infeasible

        return why_infeasible(self)

    # How it is solved

    def _options_of(self, given: Mapping[str, object]) -> Settings:
        settings = super()._options_of(given)
        if settings.method == "compact" and self._second == LATENESS:
            raise InputError(
                "'compact' needs costs that are sums over arcs, unlike lateness: use 'auto'"
            )
        if settings.method == "branch-and-cut" and not self._is_plain:
            raise InputError(
                "'branch-and-cut' needs two matrices, one load and no fleet: use 'auto'"
            )
        return settings

    def _compile(self) -> None:
        super()._compile()
        if not self._is_plain:
            from workbench.network.fleets.warm_up import warm_up_for

            warm_up_for(self._fleet)

    def _oracle(self, settings: Settings, deadline: Deadline) -> Oracle:
        if self._is_plain:
            return self._plain_oracle(settings, deadline)
        from workbench.network.fleets.oracle import FleetOracle

        return FleetOracle(self._fleet, self._is_required, settings, deadline)

    # Its models

    def _arc_model(self, variant: "Variant") -> "pyo.ConcreteModel":
        if self._is_plain:
            return self._plain_model(variant)
        from workbench.problems.fleets.model import compact

        unit = float(self._scaled.times.unit)
        return compact(self, self._fleet, self._is_required, unit, variant)

    def _formulator(self, settings: Settings) -> "Callable[[int], Formulation]":
        formulate = super()._formulator(settings)

        def of_fleet(epsilon: int) -> "Formulation":
            def driven(arcs: list[Any]) -> list[list[int]]:
                return self._driven_by_kinds(self._fleet.within(epsilon), arcs)

            return formulate(epsilon)._replace(routes=driven)

        return formulate if self._is_plain else of_fleet

    def _driven_by_kinds(self, fleet: "Fleet", arcs: list[tuple[int, int, int]]) -> list[list[int]]:
        from workbench.colgen.exact_mip import Violation
        from workbench.problems.fleets.model import routes_by_kind

        try:
            routes = routes_by_kind(arcs)
        except CheckError:
            raise Violation(arcs) from None
        for kind, route in routes:
            if not fleet.driven(np.array([kind]), padded([route]))[1][0]:
                raise Violation([(kind, *arc) for arc in pairwise([0, *route, 0])])
        return [[self.customers + 1 + kind, *route] for kind, route in routes]

    def _columns_of(self, oracle: Oracle, routes: set[Route]) -> dict[Route, list[Column]]:
        """With a fleet, a route stands for a column of each kind that can drive it."""
        if self._is_plain:
            return super()._columns_of(oracle, routes)
        return {route: self._columns_by_kind(oracle, route) for route in routes}

    def _columns_by_kind(self, oracle: Any, route: Route) -> list[Column]:
        try:
            ((_, *nodes, _),) = tours_of(self, [route], None)
            checker.able_kinds(self, nodes)
        except CheckError as error:
            raise InputError(f"the route {list(route)} is not feasible: {error}") from None
        inner = [1 + self._customers.index(node) for node in nodes]
        codes = range(self.customers + 1, self.customers + 1 + len(self._kinds))
        return list(oracle.columns(padded([[code, *inner] for code in codes])))

    def _rows_of(self, oracle: Oracle, column: Column) -> Sequence[int]:
        if self._is_plain:
            return super()._rows_of(oracle, column)
        code, *stops = column.route if column.route is not None and len(column.route) else [0]
        is_coded = 0 < code - self.customers <= len(self._kinds)
        if not (is_coded and stops and all(0 < stop <= self.customers for stop in stops)):
            raise InputError(f"{column!r} is no column of this fleet: give its route as a list")
        return column.rows
