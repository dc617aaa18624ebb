"""The one interface through which every problem is solved, checked, saved and shown."""

import hashlib
import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, Protocol, Self

from workbench.core.arrays import Floats, Ints, Point
from workbench.core.deadline import Deadline
from workbench.core.decomposition import LARGEST_COST, Decomposition
from workbench.core.errors import InputError
from workbench.core.objective import Objectives
from workbench.core.oracle import Oracle
from workbench.inputs.options import Options, called_with
from workbench.inputs.rounding import Rounding
from workbench.inputs.settings import Settings
from workbench.inputs.understood import Understood

if TYPE_CHECKING:
    import pyomo.environ as pyo
    from matplotlib.axes import Axes

    from workbench.colgen.bound import Goal
    from workbench.colgen.generation import LinearOptimum, Observer
    from workbench.colgen.record import Record

Routes = Sequence[Sequence[Hashable]]
#: The header of a table, and its rows.
Timetable = tuple[list[str], list[list[Any]]]
#: Facts about a problem, by their labels.
Summary = Mapping[str, str | float | None]
#: Gives the `observe` for a `Generator` on this oracle.
Watch = Callable[[Oracle], "Observer"]


class Planned(Protocol):
    """What a problem reads of a `Solution` that has a plan."""

    @property
    def routes(self) -> list[list[Hashable]]: ...

    @property
    def vehicles(self) -> list[str]: ...

    @property
    def _coded(self) -> tuple[tuple[int, ...], ...]:
        """The routes as the ledger has them, which may say more than their labels."""


class Problem(ABC):
    """Validated, read-only data. Only the members without an underscore are for users.

    A plan in the ledger has two integer costs, both minimised, and routes that are tuples of
    Python integers. Whatever the costs depend on is data of the problem, never an option.
    """

    name: str
    objectives: Objectives
    #: How decimals became integers.
    rounding: str = "exact"

    #: The name of its folder, and of the class in saved files.
    _kind: ClassVar[str]
    _options: ClassVar[type[Options]] = Options
    #: What a list in `Solution.routes` is.
    _noun: ClassVar[str] = "route"
    #: What pictures and HTML call that list, if they have another word.
    _drawn_noun: ClassVar[str] = ""
    #: Files of `plots` that draw it, where `plots/<kind>.py` does not; see `plots/kinds.py`.
    _drawn_by: ClassVar[tuple[str, ...]] = ()
    #: Whether the plan that visits nobody is a solution.
    _has_optional_customers: ClassVar[bool] = False
    #: No result of a heuristic is optimal, complete or bounded, whatever its ledger holds.
    #: Its options have a `seed`, and without a time limit its search ends by itself.
    _is_heuristic: ClassVar[bool] = False
    #: Whether the second objective is a maximum over the plan, and not a sum.
    _is_bottleneck: bool = False
    #: False if costs can be negative, so that a share of them means nothing.
    _has_shares: bool = True
    #: By how many steps each cost may be off, where it is a real number rounded to its unit.
    _leeway: ClassVar[tuple[float, float]] = (0, 0)
    #: The attributes, with their types, that only change how results look. They are saved.
    _shown_by: ClassVar[Mapping[str, type]] = {}
    _rule = Rounding()
    #: Set by `load`, if the problem came from a table.
    _understood: Understood | None = None

    def __setattr__(self, name: str, value: object) -> None:
        # The solvers read integer copies of the data, and would silently ignore a change.
        if name in vars(self) and name not in ("name", "rounding") and not name.startswith("_"):
            raise AttributeError(f"{name} is read-only: build a new {type(self).__name__}")
        super().__setattr__(name, value)

    def decomposition(self, **options: object) -> Decomposition:
        """The master's rows, a pricer and an enumerator, to call by hand.

        Parameters
        ----------
        **options
            Those of `solve` that concern pricing: `ng_size`, `labeling` and `completion`.

        Raises
        ------
        InputError
            If the problem brings a method of its own, as the related problems do.
        """
        return self._oracle(Settings.of(options), Deadline())

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the instance on `ax`, or on new axes, and return them."""
        from workbench.plots import plot_problem

        return plot_problem(self, ax=ax)

    def _repr_html_(self) -> str:
        from workbench.plots.display import problem_html

        return problem_html(self)

    # Its data

    @abstractmethod
    def _arguments(self) -> dict[str, Any]:
        """What `_rebuilt` needs, as JSON can hold it."""

    @classmethod
    def _rebuilt(cls, arguments: dict[str, Any]) -> Self:
        """An `InputError` that starts with a place, such as `arcs[37].km`, gets a file's line."""
        return called_with(cls, "field", arguments)

    def _fingerprint(self) -> str:
        """Equal for problems with the same data, whatever they are called."""
        data = {key: value for key, value in self._arguments().items() if key != "name"}
        return hashlib.sha256(json.dumps([self._kind, data], sort_keys=True).encode()).hexdigest()

    def _scale(self, name: str, *arrays: Floats, terms: int = 1) -> tuple[list[Ints], Fraction]:
        """The arrays as integers on one scale, and the value of 1 on it; see `Rounding.scale`."""
        scaled, unit, is_exact = self._rule.scale(name, *arrays, terms=terms)
        if not is_exact:
            self.rounding = f"{self._rule.rule}, {self._rule.decimals} decimals"
        return scaled, unit

    def _common_arguments(self) -> dict[str, Any]:
        return {"name": self.name, "rounding": self._rule.rule, "decimals": self._rule.decimals}

    def _summary(self) -> Summary:
        """The lines of its HTML table. Those that are None, empty or infinite are left out."""
        return {}

    def _titled(self, facts: str) -> str:
        return f"<{type(self).__name__}{' ' * bool(self.name)}{self.name}: {facts}>"

    # Its plans

    @abstractmethod
    def _recompute(self, routes: Routes) -> tuple[float, float]:
        """The costs of a plan, from the raw data. Raise `CheckError` if it breaks a rule."""

    def _recompute_solution(self, solution: Planned) -> tuple[float, float]:
        """The same, where a plan is more than its `routes`."""
        return self._recompute(solution.routes)

    def _label(self, route: Sequence[int]) -> list[Hashable]:
        """A route of the ledger as the user knows it: a list of text or whole numbers."""
        return list(route)

    def _vehicles_of(self, routes: Sequence[Sequence[int]]) -> list[str]:
        """`Solution.vehicles`, from the routes of the ledger."""
        return []

    def _in_words(self, route: Sequence[Hashable], arrow: str) -> str:
        """A list of `Solution.routes` as people read it."""
        return arrow.join(map(str, route))

    def _numbered(self, routes: Routes) -> Routes:
        """The routes as a VRPLIB solution file has them."""
        return routes

    def _timetable(self, solution: Planned) -> Timetable:
        """The table of `Solution.timetable` and `to_csv`. Cells are text and plain numbers."""
        routes = enumerate(solution.routes, 1)
        rows = [[k, *stop] for k, route in routes for stop in enumerate(route, 1)]
        return [self._noun, "stop", "id"], rows

    # What is asked of it

    def _default_weights(self) -> tuple[float, float]:
        """In the user's units: what `optimize` minimises where the caller gives no weights."""
        return 1, 0

    def _default_caps(self) -> Point:
        """The limits that `optimize` and `relax` apply where the caller gives none."""
        return LARGEST_COST, LARGEST_COST

    def _infeasibility(self, caps: Point = (LARGEST_COST, LARGEST_COST)) -> str:
        """Why there is no solution within the caps, if the data alone shows it. No method runs."""
        return ""

    def _why_infeasible(self) -> str:
        """The reason to give once a method has proved that there is no solution."""
        return "no set of columns meets every row"

    # How it is solved. A method runs in a thread of its own, and must notice `record.deadline`
    # within half a second: `deadline.check()` unwinds it, and nothing need be caught.

    def _options_of(self, given: Mapping[str, object]) -> Options:
        return self._options.of(given)

    @classmethod  # noqa: B027
    def _warm_up(cls) -> None:
        """Call every kernel. It runs once in a process, before the first clock starts."""

    def _compile(self) -> None:
        """Have all the kernels that this problem needs."""
        from workbench.core.compiling import once

        once(self._warm_up)

    @abstractmethod
    def _record(self, deadline: Deadline | None = None, options: Any = None) -> "Record":
        """An empty record for the methods below to fill."""

    @abstractmethod
    def _optimize(self, record: "Record", goal: "Goal", options: Any) -> None:
        """Offer each better plan as it is found, and `close_up_to` each bound as it is proved.

        It raises `InputError` for a goal that it cannot serve. If it leaves a gap on purpose, as a
        dive does, it may say so last of all, with `record.deadline.expire(reason)`.
        """

    def _solve(self, record: "Record", options: Any) -> None:
        """The front, if it has one. After `resume`, the ledger starts with plans and proofs."""
        raise NotImplementedError

    def _relax(self, record: "Record", goal: "Goal", options: Any, watch: Watch) -> "LinearOptimum":
        """The LP, for `relax`: `Generator(oracle, ..., observe=watch(oracle)).solve(goal)`."""
        raise InputError(f"{type(self).__name__} has no LP relaxation: use optimize")

    def _relax_by_textbook(
        self, record: "Record", goal: "Goal", options: Any, watch: Watch
    ) -> "LinearOptimum":
        raise InputError(f"textbook does not apply to {type(self).__name__}")

    def _oracle(self, settings: Settings, deadline: Deadline) -> Oracle:
        raise InputError(
            f"this needs a routing problem or a decomposition, not a {type(self).__name__}"
        )

    @abstractmethod
    def _compact_model(self, formulation: str, caps: Point) -> "pyo.ConcreteModel":
        """For `models.compact_model`, which adds the objective and the limits.

        It has the set `OBJECTIVES` of 1 and 2, and the expressions `cost[k]` in the user's units.
        """
