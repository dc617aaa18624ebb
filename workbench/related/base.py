"""What the related problems share. Each brings its own method, and is listed in `table.py`.

In its folder, data.py holds the numbers and problem.py the public class, which imports kernels
only inside its hooks. An optional model.py has `compact(problem)` and `routes_of(problem, model)`.
Two more files may have its name: plots/<kind>.py and experiments/related/<kind>.py.
"""

import math
import random
from abc import abstractmethod
from collections.abc import Hashable, Mapping
from dataclasses import fields
from importlib import import_module
from importlib.util import find_spec
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, ClassVar, Self

from workbench.colgen.bound import Goal
from workbench.colgen.record import Record
from workbench.core.arrays import Point
from workbench.core.deadline import Deadline
from workbench.core.errors import InputError
from workbench.core.files import write_atomically
from workbench.core.ledger import Ledger
from workbench.inputs.options import Options
from workbench.inputs.settings import Settings
from workbench.problems.base import Problem, Summary, Watch
from workbench.reading.json_text import to_text

if TYPE_CHECKING:
    import pyomo.environ as pyo

    from workbench.colgen.generation import LinearOptimum

FILE_VERSION = 1


class RelatedProblem(Problem):
    """A subclass sets `name` and `objectives` in its constructor, and fills in the hooks."""

    #: A few names that `_named` knows.
    _examples: ClassVar[tuple[str, ...]] = ()

    def save(self, path: str | PathLike[str]) -> None:
        """Write the problem as JSON, which `load` reads back.

        Parameters
        ----------
        path
            The file. One that exists is replaced only once the new one is whole.

        Raises
        ------
        InputError
            If it cannot be written.
        """
        document = {"kind": self._kind, "version": FILE_VERSION} | self._arguments()
        write_atomically(path, to_text(document))

    def __repr__(self) -> str:
        sizes = self._sizes().items()
        words = (f"{size} {name.removesuffix('s') if size == 1 else name}" for name, size in sizes)
        return self._titled(", ".join(words))

    def _summary(self) -> Summary:
        return {**self._sizes(), **self._facts()}

    @abstractmethod
    def _sizes(self) -> dict[str, int]:
        """Such as `{"trips": 50, "depots": 2}`, for `repr` and the HTML summary."""

    def _facts(self) -> Summary:
        """Further lines of the HTML summary."""
        return {}

    @abstractmethod
    def _extent(self) -> tuple[Point, Point]:
        """Floors and ceilings: the integer costs of every solution lie between them."""

    def _options_of(self, given: Mapping[str, object]) -> Options:
        known = [each.name for each in fields(self._options)]
        for name in given:
            if name in Settings.__dataclass_fields__ and name not in known:
                own = ", ".join(known) or "none"
                raise InputError(
                    f"the option {name!r} does not apply to this problem; known: {own}"
                )
        return self._options.of(given)

    def _record(self, deadline: Deadline | None = None, options: object = None) -> Record:
        return Record(self.objectives, deadline or Deadline(), Ledger(*self._extent()))

    def _compact_model(self, formulation: str, caps: Point) -> "pyo.ConcreteModel":
        if formulation != "two-index":
            raise InputError(f"{type(self).__name__} has one formulation only")
        model = self._model()
        # A bound method would copy the whole problem with each clone of the model.
        model._routes_of = lambda solved: self._routes_of(solved)
        return model

    @classmethod
    def _file(cls, name: str) -> ModuleType:
        """One of its folder that is slow to import."""
        return import_module(f"workbench.related.{cls._kind}.{name}")

    def _model(self) -> "pyo.ConcreteModel":
        if not find_spec(f"workbench.related.{self._kind}.model"):
            raise InputError(f"{type(self).__name__} has no Pyomo model")
        return self._file("model").compact(self)

    def _routes_of(self, model: "pyo.ConcreteModel") -> list[list[Hashable]]:
        """The plan in a solved `_model`, as `_recompute` takes it. It is known to be integer."""
        return list(self._file("model").routes_of(self, model))

    # Where it comes from. The keywords of `load` go to `_read` and `_named`, whose signatures
    # say which they take. On the command line they are numbers, text, True, False or lists.

    @classmethod
    def _read(cls, path: Path) -> Self:
        """A file or folder in a public format that `files.py` has recognised."""
        raise NotImplementedError

    @classmethod
    def _named(cls, name: str) -> Self | None:
        """The instance called `<kind>/<name>`, or None. The name comes in lower case."""
        return None


class BranchAndPriced(RelatedProblem):
    """Its search.py has `warm_up`, `optimize` and `relax`, which take what these hooks take."""

    @classmethod
    def _warm_up(cls) -> None:
        cls._file("search").warm_up(cls)

    def _optimize(self, record: Record, goal: Goal, options: Options) -> None:
        self._file("search").optimize(self, record, goal, options)

    def _relax(self, record: Record, goal: Goal, options: Options, watch: Watch) -> "LinearOptimum":
        return self._file("search").relax(self, record, goal, options, watch)


class Draw(random.Random):
    """For generators. It uses `random` alone, whose sequence every release of Python keeps."""

    def whole(self, least: float, most: float) -> int:
        """The ends are rounded inwards; where that leaves nothing, the lower end is rounded up."""
        first = math.ceil(least)
        return first + int(self.random() * max(math.floor(most) - first + 1, 1))
