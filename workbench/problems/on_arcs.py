"""Problems whose columns are routes along arcs: their compact models, and users' own routes."""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from workbench.core.arrays import Point
from workbench.core.columns import Column, padded
from workbench.core.errors import CheckError, InputError
from workbench.core.oracle import Oracle
from workbench.inputs.settings import Settings
from workbench.problems.checking import tours_of
from workbench.problems.decomposed import Route
from workbench.problems.sites import Places

if TYPE_CHECKING:
    import pyomo.environ as pyo

    from workbench.colgen.exact_mip import Formulation
    from workbench.network.arc_model import Variant


class OnArcs(Places):
    @abstractmethod
    def _arc_model(self, variant: "Variant") -> "pyo.ConcreteModel": ...

    @abstractmethod
    def _check_route(self, tour: Sequence[int]) -> None:
        """Raise `CheckError` if no vehicle could drive this tour, given from depot to depot."""

    def _compact_model(self, formulation: str, caps: Point) -> "pyo.ConcreteModel":
        from workbench.network.arc_model import Variant

        checked = Settings.of({"formulation": formulation}).formulation
        return self._arc_model(Variant(checked, radius=caps[1]))

    def _formulator(self, settings: Settings) -> "Callable[[int], Formulation]":
        def formulate(epsilon: int) -> "Formulation":
            from workbench.colgen.exact_mip import Formulation
            from workbench.network.arc_model import Variant

            variant = Variant(settings.formulation, epsilon, is_coarse=True)
            return Formulation(self._arc_model(variant), self._driven)

        return formulate

    def _driven(self, arcs: list[tuple[int, int]]) -> list[list[int]]:
        from workbench.colgen.exact_mip import Violation
        from workbench.network.arc_model import routes_along

        suspects = arcs
        try:
            routes = routes_along(arcs)
            for route in routes:
                suspects = list(pairwise([0, *route, 0]))
                self._check_route([0, *route, 0])
        except CheckError:
            raise Violation(suspects) from None
        return routes

    def _columns_of(self, oracle: Oracle, routes: set[Route]) -> dict[Route, list[Column]]:
        return {route: [self._column_of(oracle, route)] for route in routes}

    def _rows_of(self, oracle: Oracle, column: Column) -> Sequence[int]:
        nodes, route = range(1, len(self.ids)), column.route
        if route is None or not len(route) or any(node not in nodes for node in route):
            raise InputError(f"the route of {column!r} must list nodes from 1 to {len(nodes)}")
        if self._is_bottleneck:  # its rows may be those of another radius
            return self._column_of(oracle, self._label(route)).rows
        return column.rows

    def _column_of(self, oracle: Oracle, route: Sequence[Hashable]) -> Column:
        from workbench.network.oracle import NetworkOracle

        try:
            (tour,) = tours_of(self, [route], None)
            self._check_route(tour)
        except CheckError as error:
            raise InputError(f"the route {list(route)} is not feasible: {error}") from None
        assert isinstance(oracle, NetworkOracle)
        return next(iter(oracle.columns(padded([tour[1:-1]]))))
