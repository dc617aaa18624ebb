"""What a related problem offers, so that the shared entry points can reach it.

A related problem brings its own method. Its class is in `problems/<kind>/data.py`, which imports
kernels and Pyomo only inside the hooks, and is listed in `family.py`. Two more files are found by
that name:

    plots/<kind>.py                 plot_problem(problem, ax), plot_solution(solution, ax) and,
                                    if it has one, plot_timetable(solution, ax). `ax` may be None,
                                    and the solution always has a plan.
    experiments/related/<kind>.py   see that package.
"""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, Self

from workbench.core.arrays import Point
from workbench.core.deadline import Deadline
from workbench.core.errors import InputError
from workbench.core.ledger import Ledger
from workbench.core.oracle import Oracle
from workbench.inputs.checked import Rounding
from workbench.inputs.options import Options
from workbench.inputs.settings import Settings
from workbench.problems.base import Problem
from workbench.results.solution import Solution

if TYPE_CHECKING:
    import pyomo.environ as pyo

    from workbench.colgen.bound import Goal
    from workbench.colgen.generation import LinearOptimum, Observer
    from workbench.colgen.record import Record

#: The header of a table, and its rows.
Timetable = tuple[list[str], list[list[Any]]]
#: Gives the `observe` for a `Generator` on this oracle.
Watch = Callable[[Oracle], "Observer"]


class Relative(Problem):
    """A subclass sets `name` and `objectives` in its constructor, and fills in the hooks.

    Of `Problem`'s hooks it needs `_kind` (its folder), `_arguments` and `_recompute`, and may use
    `_label`, `_obstacle`, `_why_infeasible`, `_default_weights`, `_default_caps` and `_leeway`.

    A plan in the ledger has two integer costs, both minimised, and routes that are tuples of
    Python integers. `_label` turns one into a list of text or whole numbers, and `_recompute`
    gets those lists. If a label leaves something out, `Solution._coded` has the integers, for
    `_recompute_solution`, `_timetable` and the plots. Whatever the costs depend on is data of the
    problem, never an option.
    `_obstacle` names the trip, rule, node or request that cannot be served; if it does, no method
    runs.
    """

    _options: ClassVar[type[Options]] = Options
    #: What a list in `Solution.routes` is.
    _noun: ClassVar[str] = "route"
    #: No result of a heuristic is optimal, complete or bounded, whatever its ledger holds.
    #: Its options have a `seed`, and without a time limit its search ends by itself.
    _is_heuristic: ClassVar[bool] = False
    _rule = Rounding()

    def save(self, path: str | PathLike[str]) -> None:
        """Write the problem as JSON, which `load` reads back."""
        from workbench.related.documents import write_problem

        write_problem(self, path)

    def __repr__(self) -> str:
        sizes = self._sizes().items()
        words = (f"{size} {name.removesuffix('s') if size == 1 else name}" for name, size in sizes)
        return self._titled(", ".join(words))

    # What it is

    @abstractmethod
    def _sizes(self) -> dict[str, int]:
        """Such as `{"trips": 50, "depots": 2}`, for `repr` and the HTML summary."""

    def _facts(self) -> dict[str, str | float]:
        """Further lines of the HTML summary."""
        return {}

    @abstractmethod
    def _extent(self) -> tuple[Point, Point]:
        """Floors and ceilings: the integer costs of every solution lie between them."""

    def _in_words(self, route: Sequence[Hashable], arrow: str) -> str:
        """A list of `Solution.routes` as people read it."""
        return arrow.join(map(str, route))

    def _timetable(self, solution: Solution) -> Timetable:
        """The table of `Solution.timetable` and `to_csv`. Cells are text and plain numbers."""
        routes = enumerate(solution.routes, 1)
        rows = [[k, *stop] for k, route in routes for stop in enumerate(route, 1)]
        return [self._noun, "stop", "id"], rows

    # How it is solved

    @classmethod
    def _warm_up(cls) -> None:
        """Call every kernel, as by `_optimize` on a tiny instance with a new `_record()`.

        It runs once in a process, before the first clock starts.
        """

    @abstractmethod
    def _optimize(self, record: "Record", goal: "Goal", options: Any) -> None:
        """Offer each better plan as it is found, and `close_up_to` each bound as it is proved.

        It runs in a thread of its own, and must notice `record.deadline` within half a second:
        `deadline.check()` unwinds it, and nothing need be caught. It raises `InputError` for a
        goal that it cannot serve. If it leaves a gap on purpose, as a dive does, it may say so
        last of all, with `record.deadline.expire(reason)`.
        """

    def _solve(self, record: "Record", options: Any) -> None:
        """The front, if it has one. After `resume`, the ledger starts with plans and proofs."""
        raise NotImplementedError

    def _relax(self, record: "Record", goal: "Goal", options: Any, watch: Watch) -> "LinearOptimum":
        """The LP, for `relax`: `Generator(oracle, ..., observe=watch(oracle)).solve(goal)`."""
        raise InputError(f"{type(self).__name__} has no LP relaxation: use optimize")

    def _model(self) -> "pyo.ConcreteModel":
        """For `models.compact_model`, which adds the objective and the limits.

        It has the set `OBJECTIVES` of 1 and 2, and the expressions `cost[k]` in the user's units.
        """
        raise InputError(f"{type(self).__name__} has no Pyomo model")

    def _routes_of(self, model: "pyo.ConcreteModel") -> list[list[Hashable]]:
        """The plan in a solved `_model`, as `_recompute` takes it. It is known to be integer."""
        raise NotImplementedError

    def _record(self, deadline: Deadline | None = None) -> "Record":
        from workbench.colgen.record import Record

        return Record(self.objectives, deadline or Deadline(), Ledger(*self._extent()))

    def _oracle(self, settings: Settings, deadline: Deadline) -> NoReturn:
        raise InputError(
            f"this needs a routing problem or a decomposition, not a {type(self).__name__}"
        )

    # Where it comes from. The keywords of `load` go to `_read` and `_named`, whose signatures
    # say which they take. On the command line they are numbers, text, True, False or lists.

    @classmethod
    def _read(cls, path: Path) -> Self:
        """A file or folder in a public format that `reading/relatives.py` has recognised."""
        raise NotImplementedError

    @classmethod
    def _named(cls, name: str) -> Self | None:
        """The instance called `<kind>/<name>`, or None. The name comes in lower case."""
        return None

    @classmethod
    def _names(cls) -> list[str]:
        """A few names that `_named` knows, as examples."""
        return []

    @classmethod
    def _rebuilt(cls, arguments: dict[str, Any]) -> Self:
        """The inverse of `_arguments`, for saved fronts and for JSON files.

        A file holds these arguments beside `"kind": "<kind>"`. An `InputError` that starts with a
        place, such as `arcs[37].speeds`, is given the line of that place.
        """
        from workbench.related.documents import called_with

        return called_with(cls, "field", arguments)
