"""Columns of the master problem, one at a time or as a batch of arrays."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from workbench.core.arrays import Indices, Ints, Mask

PAD = -1
Row = TypeVar("Row", int, Indices, Ints)


def minus(row: Row) -> Row:
    """The entry of `Columns.rows` for a coefficient of -1 in this row; and the reverse."""
    return PAD - 1 - row


class Column(NamedTuple):
    """One building block of a solution, such as a route or a filled bin.

    Attributes
    ----------
    costs
        Its two integer costs. A solution's costs are the sums over its columns.
    rows
        The master rows that it covers, numbered from 0.
    route
        The integers that stand for it in `Solution.routes`. By default, its rows.
    """

    costs: tuple[int, int]
    rows: Sequence[int]
    route: Sequence[int] | None = None


def padded(lists: Sequence[Sequence[int]]) -> Indices:
    """Lists of different lengths as one array, filled up with `PAD`."""
    table = np.full((len(lists), max(map(len, lists), default=0)), PAD, np.int32)
    for line, items in zip(table, lists, strict=True):
        line[: len(items)] = items
    return table


def _stacked(tables: Sequence[Indices]) -> Indices:
    shape = sum(map(len, tables)), max(table.shape[1] for table in tables)
    stack, line = np.full(shape, PAD, np.int32), 0
    for table in tables:
        stack[line : line + len(table), : table.shape[1]] = table
        line += len(table)
    return stack


@dataclass(frozen=True, eq=False)
class Columns:
    """Many columns, a line each. A row listed twice has coefficient 2; see also `minus`."""

    costs: Ints
    rows: Indices
    routes: Indices

    @staticmethod
    def of(columns: Iterable[Column]) -> "Columns":
        if isinstance(columns, Columns):
            return columns
        listed = list(columns)
        return Columns(
            np.array([column.costs for column in listed], np.int64).reshape(-1, 2),
            padded([column.rows for column in listed]),
            padded([column.rows if column.route is None else column.route for column in listed]),
        )

    @staticmethod
    def join(batches: Sequence["Columns"]) -> "Columns":
        return Columns(
            np.concatenate([batch.costs for batch in batches]),
            _stacked([batch.rows for batch in batches]),
            _stacked([batch.routes for batch in batches]),
        )

    def __len__(self) -> int:
        return len(self.costs)

    def __iter__(self) -> Iterator[Column]:
        lines = zip(self.costs.tolist(), self.rows.tolist(), self.routes.tolist(), strict=True)
        for (first, second), rows, route in lines:
            yield Column((first, second), _unpadded(rows), _unpadded(route))

    def take(self, which: Mask | Ints | Indices) -> "Columns":
        return Columns(self.costs[which], self.rows[which], self.routes[which])

    def elementary(self) -> Mask:
        """Which columns cover no row twice, and so can be part of an integer solution."""
        rows = np.sort(self.rows, axis=1)
        return ~np.any((rows[:, 1:] == rows[:, :-1]) & (rows[:, 1:] != PAD), axis=1)

    def distinct(self) -> "Columns":
        """One column for each combination of rows and costs, in the order of first appearance."""
        keys = np.column_stack([self.costs, np.sort(self.rows, axis=1)])
        lines = np.ascontiguousarray(keys).view(f"V{keys.shape[1] * keys.itemsize}").ravel()
        return self.take(np.sort(np.unique(lines, return_index=True)[1]))


def _unpadded(line: list[int]) -> list[int]:
    return [item for item in line if item != PAD]
