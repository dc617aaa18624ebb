"""Problems whose plans are sets of columns: an `Oracle` is all that the methods need of them."""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from workbench.core.arrays import Point
from workbench.core.columns import Column, Columns
from workbench.core.deadline import Deadline
from workbench.core.decomposition import Decomposition, Gap, Prices
from workbench.core.errors import InputError
from workbench.core.ledger import Ledger
from workbench.core.objective import Objective
from workbench.core.oracle import Oracle, PlainOracle
from workbench.inputs.settings import Settings
from workbench.problems.base import Problem, Routes, Watch

if TYPE_CHECKING:  # numba loads only once something is solved
    from workbench.colgen.bound import Goal
    from workbench.colgen.exact_mip import Formulation
    from workbench.colgen.generation import LinearOptimum
    from workbench.colgen.record import Record
    from workbench.methods.run import Run

Route = tuple[Hashable, ...]


class Decomposed(Problem):
    _options = Settings

    @abstractmethod
    def _oracle(self, settings: Settings, deadline: Deadline) -> Oracle: ...

    def _options_of(self, given: Mapping[str, object]) -> Settings:
        from workbench.methods.table import resolved

        return resolved(Settings.of(given), self._is_bottleneck, self._has_optional_customers)

    @classmethod
    def _warm_up(cls) -> None:
        from workbench.methods.warm_up import warm_up

        warm_up()

    def _record(self, deadline: Deadline | None = None, options: Settings | None = None) -> "Run":
        from workbench.methods.run import Run

        deadline, settings = deadline or Deadline(), options or Settings()
        oracle = self._oracle(settings, deadline)
        ledger = Ledger(oracle.floors, oracle.ceilings)
        return Run(self.objectives, deadline, ledger, oracle, settings, self._formulator(settings))

    def _solve(self, record: "Record", options: Settings) -> None:
        from workbench.methods.table import find_front

        find_front(_as_run(record))

    def _optimize(self, record: "Record", goal: "Goal", options: Settings) -> None:
        from workbench.methods.table import find_optimum

        find_optimum(_as_run(record), goal)

    def _relax(
        self, record: "Record", goal: "Goal", options: Settings, watch: Watch, pace: str = ""
    ) -> "LinearOptimum":
        from workbench.colgen.generation import Generator

        run, pace = _as_run(record), pace or options.stabilisation
        run.focus(goal)
        run.generator = Generator(run.oracle, options.solver, run.deadline, pace, watch(run.oracle))
        return run.relax(goal)._replace(generated=run.generator.generated())

    def _relax_by_textbook(
        self, record: "Record", goal: "Goal", options: Settings, watch: Watch
    ) -> "LinearOptimum":
        return self._relax(record, goal, options, watch, "textbook")

    def _formulator(self, settings: Settings) -> "Callable[[int], Formulation] | None":
        """Gives the method "compact" a model for each ε. Without it, all columns are listed."""
        return None

    def _columns_of(self, oracle: Oracle, routes: set[Route]) -> dict[Route, list[Column]]:
        """The columns of a user's routes. Without arcs to cost them by, all are listed."""
        found: dict[Route, list[Column]] = {route: [] for route in routes}
        everything = Gap(Prices((0, 0), np.zeros(len(oracle.rows))), 0)
        for column in oracle.enumerate([everything]) if routes else Columns.of([]):
            found.get(tuple(column.route or ()), []).append(column)
        for route, columns in found.items():
            if not columns:
                raise InputError(f"no column has the route {list(route)}")
        return found

    def _rows_of(self, oracle: Oracle, column: Column) -> Sequence[int]:
        """The rows of a user's column in this oracle's master."""
        return column.rows


def _as_run(record: "Record") -> "Run":
    from workbench.methods.run import Run

    assert isinstance(record, Run)
    return record


class UsersProblem(Decomposed):
    """A user's own `Decomposition` behind the interface. A loaded front has None in its place."""

    _kind, _drawn_noun = "own", "column"

    def __init__(self, decomposition: Decomposition | None) -> None:
        self._decomposition, self.name = decomposition, getattr(decomposition, "name", "")
        first, second = getattr(decomposition, "objectives", ("cost1", "cost2"))
        self.objectives = Objective(str(first)), Objective(str(second))
        self.rounding = getattr(decomposition, "rounding", "exact")

    def _oracle(self, settings: Settings, deadline: Deadline) -> Oracle:
        assert self._decomposition is not None
        return PlainOracle(self._decomposition, deadline)

    def _arguments(self) -> dict[str, Any]:
        return {}  # it is code, which a saved front never holds

    def _fingerprint(self) -> str:
        return str(getattr(self._decomposition, "fingerprint", None) or "")

    def _recompute(self, routes: Routes) -> NoReturn:
        raise InputError(f"check takes a built-in problem first, not a {self._class}")

    def _compact_model(self, formulation: str, caps: Point) -> NoReturn:
        raise InputError(
            f"only the built-in problems have a compact model, not a {self._class}: "
            "use master_model"
        )

    @property
    def _class(self) -> str:
        return type(self._decomposition).__name__


def interface_of(problem: Problem | Decomposition | None) -> Problem:
    return problem if isinstance(problem, Problem) else UsersProblem(problem)
