"""What every built-in problem offers."""

import hashlib
import json
from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar

from workbench.core.arrays import Floats, Ints, Point
from workbench.core.deadline import Deadline
from workbench.core.decomposition import LARGEST_COST, Decomposition
from workbench.core.objective import Objectives
from workbench.core.oracle import Oracle
from workbench.inputs.checked import Rounding
from workbench.inputs.settings import Settings
from workbench.results.solution import Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Routes = Sequence[Sequence[Hashable]]


class Problem(ABC):
    """Validated, read-only data. Only the members without an underscore are for users."""

    #: The name of the class in saved files.
    _kind: ClassVar[str]
    name: str
    objectives: Objectives
    #: How decimals became integers.
    rounding: str = "exact"
    _rule: Rounding
    #: By how many steps each cost may be off, where it is a real number rounded to its unit.
    _leeway: ClassVar[tuple[float, float]] = (0, 0)

    def __setattr__(self, name: str, value: Any) -> None:
        # The solvers read integer copies of the data, and would silently ignore a change.
        if name in vars(self) and name not in ("name", "rounding") and not name.startswith("_"):
            raise AttributeError(f"{name} is read-only: build a new {type(self).__name__}")
        super().__setattr__(name, value)

    def decomposition(self, **options: Any) -> Decomposition:
        """The master's rows, a pricer and an enumerator, to call by hand."""
        return self._oracle(Settings.of(options), Deadline())

    @abstractmethod
    def _oracle(self, settings: Settings, deadline: Deadline) -> Oracle: ...

    @abstractmethod
    def _arguments(self) -> dict[str, Any]:
        """What the constructor needs to rebuild this problem, as JSON can hold it."""

    @abstractmethod
    def _recompute(self, routes: Routes) -> tuple[float, float]:
        """The costs of a plan, from the raw data. Raise `CheckError` if it breaks a rule."""

    def _recompute_solution(self, solution: Solution) -> tuple[float, float]:
        """The same, where a plan is more than its `routes`."""
        return self._recompute(solution.routes)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the instance."""
        from workbench.plots import plot_problem

        return plot_problem(self, ax=ax)

    def _repr_html_(self) -> str:
        from workbench.plots.display import problem_html

        return problem_html(self)

    def _scale(self, name: str, *arrays: Floats, terms: int = 1) -> tuple[list[Ints], Fraction]:
        """The arrays as integers on one scale, and the value of 1 on it; see `Rounding.scale`."""
        scaled, unit, is_exact = self._rule.scale(name, *arrays, terms=terms)
        if not is_exact:
            self.rounding = f"{self._rule.rule}, {self._rule.decimals} decimals"
        return scaled, unit

    def _common_arguments(self) -> dict[str, Any]:
        return {"name": self.name, "rounding": self._rule.rule, "decimals": self._rule.decimals}

    def _titled(self, facts: str) -> str:
        return f"<{type(self).__name__}{' ' * bool(self.name)}{self.name}: {facts}>"

    def _fingerprint(self) -> str:
        """Equal for problems with the same data, whatever they are called."""
        data = {key: value for key, value in self._arguments().items() if key != "name"}
        return hashlib.sha256(json.dumps([self._kind, data], sort_keys=True).encode()).hexdigest()

    def _label(self, route: Sequence[int]) -> list[Hashable]:
        """A column's route as the user knows it."""
        return list(route)

    def _default_weights(self) -> tuple[float, float]:
        """In the user's units: what `optimize` minimises where the caller gives no weights."""
        return 1, 0

    def _default_caps(self) -> Point:
        """The limits that `optimize` and `relax` apply where the caller gives none."""
        return LARGEST_COST, LARGEST_COST

    def _obstacle(self, caps: Point = (LARGEST_COST, LARGEST_COST)) -> str:
        """Why there is no solution within the caps, if that is plain from the data alone."""
        return ""

    def _why_infeasible(self) -> str:
        """The reason to give once a method has proved that there is no solution."""
        return "no set of columns meets every row"
