"""A decomposition with the optional extras that make the methods fast."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, Protocol

import numpy as np

from workbench.core.arrays import Floats, Mask, Point, Weights
from workbench.core.columns import Column, Columns
from workbench.core.cuts import NO_CUTS, Cuts
from workbench.core.deadline import Deadline
from workbench.core.decomposition import (
    LARGEST_COST,
    Decomposition,
    Gap,
    Prices,
    Rows,
    improving,
    reduced_costs,
)
from workbench.core.errors import InputError
from workbench.core.ledger import Plan


class PoolTooLarge(Exception):
    """An enumeration passed the cap that its caller set."""


class PricingTooLong(Exception):
    """Pricing passed the limit of `Oracle.limit_work`."""


class Heuristic(Protocol):
    """A search for good plans, which proves nothing."""

    @property
    def work(self) -> int:
        """So far, in the units of `Oracle.work`."""

    @property
    def rounds(self) -> int:
        """The drafts made so far."""

    def advance(self, weights: Weights | None = None, caps: Point = ...) -> None:
        """Search for a while: all along the front, or for these weights within these caps."""

    def enter(self, plans: Iterable[Plan]) -> None:
        """Take up the plans that it does not know yet."""

    def new_plans(self) -> list[Plan]:
        """Its non-dominated plans that were found since the last call."""


class Estimate(NamedTuple):
    floor: float  # every solution's weighted sum exceeds it
    point: Weights  # the costs of the relaxation's own solution
    is_final: bool  # for these weights


class CheapBound(Protocol):
    """A relaxation that is weaker than the master's LP, and needs no pricing."""

    work: int

    def improve(self, weights: Weights, plans: Iterable[Plan]) -> Estimate:
        """Take one short step. There must be a plan."""


#: Of some targets, the parts that no plan has reached since: the same array if that is all of them.
Targets = Callable[[Floats], Floats]


class DirectSearch(Protocol):
    """An exact search for plans that needs no pricing. A target is a limit on each measure."""

    #: The targets of the next `search`, the numbers in its LP, and the share of it that is done.
    chosen: Floats
    size: int
    progress: float

    @property
    def work(self) -> int: ...

    def choose(self, targets: Floats) -> Iterator[None]:
        """Take the first target, and those after it that one search serves well."""

    def search(self, still_open: Targets) -> Iterator[Plan | None]:
        """Yields plans until no other reaches a chosen target, and None after each short step."""


class Oracle(ABC):
    """What the methods call. Every extra has a default that is correct, only slower."""

    rows: Rows
    #: No solution costs less than `floors` or more than `ceilings`.
    floors: Point = (-LARGEST_COST, -LARGEST_COST)
    ceilings: Point = (LARGEST_COST, LARGEST_COST)
    #: How much each cost varies between columns with the same rows, if known.
    spread: Weights | None = None
    #: The stabilisation of column generation that suits the problem.
    stabilisation = "smoothing"
    has_quick_pricing = False
    #: Whether prices may come with cuts.
    takes_cuts = False
    #: Whether `price` always includes a column of least reduced cost.
    prices_best = False
    #: Whether the second objective is a maximum that restricts the columns, and not a sum.
    is_bottleneck = False
    #: The columns stand for the solutions at or below this point; see `within`.
    scope: Point = (LARGEST_COST, LARGEST_COST)
    #: Labels made so far, for the trace.
    labels = 0
    #: The effort so far, in steps of a few nanoseconds. Methods weigh it, and never the clock, so
    #: that the same input always takes the same path.
    work = 0

    @abstractmethod
    def price(self, prices: Prices) -> Columns:
        """As `Decomposition.price`. Columns may cover a row twice."""

    def enumerate(self, gaps: Sequence[Gap], cap: int | None = None, keep: bool = False) -> Columns:
        """As `Decomposition.enumerate`; raise `PoolTooLarge` beyond `cap` columns.

        With `keep`, store what `resume` needs. An oracle that serves only a tree needs none.
        """
        raise NotImplementedError

    def resume(self, gap: Gap, cap: int | None = None) -> Columns:
        """Widen the last kept enumeration, which had the same prices, to `gap`."""
        return self.enumerate([gap], cap, keep=True)

    def price_quickly(self, prices: Prices) -> Columns:
        """Like `price`, but finding nothing proves nothing."""
        return Columns.of([])

    def safe_prices(self, weights: Weights) -> Prices:
        """Prices with these weights under which no column improves, however poor their bound."""
        prices = Prices(weights, np.zeros(len(self.rows)))
        while len(columns := improving(self.price(prices), prices)):
            lowered = prices.duals.min() + reduced_costs(columns, prices).min()
            prices = Prices(weights, 1.1 * lowered * self.rows.exclusive)
        return prices

    def first_columns(self) -> Columns:
        """Columns to start the master with."""
        return Columns.of([])

    def heuristic(self, seed: int) -> Heuristic | None:
        return None

    def cheap_bound(self) -> CheapBound | None:
        return None

    def direct_search(self, measures: Floats) -> DirectSearch | None:
        """Each line of `measures` holds weights on the two costs."""
        return None

    def columns_in(self, plans: Iterable[Plan]) -> Columns:
        """The routes of these plans that are columns here."""
        return Columns.of([])

    def cluster_cuts(self, columns: Columns, amounts: Floats) -> Cuts:
        """Clusters that this solution of the LP enters too rarely."""
        return NO_CUTS

    def branches(self, columns: Columns, amounts: Floats) -> Sequence[Any]:
        """Parts that hold every solution between them, and none this solution of the LP.

        Each is plain data for `restricted`, which another process may get.
        """
        return []

    def first_branches(
        self, is_open: Callable[[Point], bool], plans: Sequence[Plan]
    ) -> Sequence[tuple[Point, Any]]:
        """Parts that are each easier than the whole, even its LP; with their floors.

        If there are any, they hold every solution whose costs are open. What lies below an open
        point must be open too.
        """
        return []

    def restricted(self, part: Any, columns: Columns) -> "Oracle":
        """The oracle of one of its `branches`, starting from these columns."""
        raise NotImplementedError

    def memory(self, key: Hashable) -> object:
        """What `tighten` has done for the LP of this key, as plain data."""
        return None

    def recall(self, key: Hashable, memory: Any, bounds: Sequence[Prices]) -> None:  # noqa: B027
        """Take over another process's `memory`, under which these prices were a bound."""

    def inherited(self, prices: Prices) -> Prices:
        """For a branch: its parent's prices on its own rows, as a place to start."""
        return prices

    def within(self, caps: Point, columns: Columns) -> "Oracle":
        """For a bottleneck: the oracle whose scope is `caps`, starting from these columns."""
        raise NotImplementedError

    def least_scope(self, columns: Columns, amounts: Floats) -> int:
        """For a bottleneck: the least second cost at which this LP solution is feasible."""
        raise NotImplementedError

    def completed(self, plan: Plan) -> Plan:
        """The plan with its true costs, where those are not just the sums over its columns."""
        return plan

    @contextmanager
    def limited(self, more: int) -> Iterator[None]:
        self.limit_work(more)
        try:
            yield
        finally:
            self.limit_work(None)

    def limit_work(self, more: int | None) -> None:  # noqa: B027
        """Let pricing raise `PricingTooLong` after about this much more work. None lifts that."""

    def aim(self, weights: Weights | None, key: Hashable = None) -> None:  # noqa: B027
        """Let `tighten` work for the LP of these weights and key alone; with None, for none."""

    def tighten(self, columns: Columns) -> None:  # noqa: B027
        """Stop pricing those of `columns` that cover a row twice."""

    def admits(self, columns: Columns) -> Mask:
        """Which of `columns` pricing could still return."""
        return np.ones(len(columns), bool)


class PlainOracle(Oracle):
    """Wraps a user's `Decomposition`, and checks each column that it returns."""

    def __init__(self, decomposition: Decomposition, deadline: Deadline) -> None:
        if not isinstance(decomposition.rows, Rows):
            raise InputError("the `rows` of a decomposition must be a workbench.Rows")
        self.rows = decomposition.rows
        self._decomposition = decomposition
        self._deadline = deadline

    def price(self, prices: Prices) -> Columns:
        return self._collect(self._decomposition.price(prices), None)

    def enumerate(self, gaps: Sequence[Gap], cap: int | None = None, keep: bool = False) -> Columns:
        return self._collect(self._decomposition.enumerate(gaps), cap)

    def _collect(self, columns: Iterable[Column], cap: int | None) -> Columns:
        collected = []
        for column in columns:
            self._deadline.check()
            self.work += 5000
            if fault := self._fault(column):
                raise InputError(f"the decomposition returned {column!r}: {fault}")
            collected.append(column)
            if cap is not None and len(collected) > cap:
                raise PoolTooLarge
        return Columns.of(collected)

    def _fault(self, column: Column) -> str:
        if not isinstance(column, Column):
            return "it is not a workbench.Column"
        largest = LARGEST_COST // len(self.rows)
        if len(column.costs) != 2 or not _whole(column.costs, -largest, largest):
            return f"its costs must be two whole numbers of at most {largest} in size"
        if not _whole(column.rows, 0, len(self.rows) - 1):
            return f"its rows must be whole numbers from 0 to {len(self.rows) - 1}"
        if not 0 < len(column.rows) == len(set(column.rows)):
            return "it must cover at least one row, and none twice"
        if column.route is not None and not _whole(column.route, 0, 2**31 - 1):
            return "its route must hold whole numbers, 0 or more"
        if min(column.costs) < 0 and not self.rows.exclusive[list(column.rows)].any():
            return "it covers only '>=' rows, so a negative cost would make the problem unbounded"
        return ""


def _whole(values: Iterable[object], least: int, most: int) -> bool:
    return all(isinstance(v, int | np.integer) and least <= v <= most for v in values)
