"""Rows of cells, from CSV text or a data frame."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

from workbench.core.errors import InputError
from workbench.inputs.checked import MOST_CUSTOMERS
from workbench.reading.text import Origin, Row, tidy

#: How many rows may stand above a header.
HEAD_ROWS = 40
MOST_COLUMNS = MOST_CUSTOMERS + 50
_DELIMITERS = ("\t", ";", ",", "|", " ")
_DECLARED_DELIMITER = re.compile(r'\s*"?sep=(.)"?[ \t]*$', re.IGNORECASE | re.MULTILINE)


@dataclass(frozen=True)
class Grid:
    """A table read lazily, without blank rows. An empty cell is "", and text is trimmed."""

    origin: Origin
    rows: Callable[[], Iterator[Row]]
    #: The decimal mark that goes with the delimiter.
    usual_mark: str = "."
    #: Whether all cells are text, so that a short row has lost some.
    is_text: bool = False
    title: str = ""
    #: The # lines near the top, which may state a capacity or the like.
    comments: Sequence[Row] = ()

    @cached_property
    def head(self) -> list[Row]:
        return list(islice(self.rows(), HEAD_ROWS))


def text_grid(text: str, origin: Origin, score: Callable[[list[Row]], int]) -> Grid:
    """The table under the delimiter whose first rows get the best score."""
    # A spreadsheet may save a million empty rows below the table.
    end = text.find("\n", len(text.rstrip("\n" + "".join(_DELIMITERS))))
    text = text if end < 0 else text[: end + 1]
    delimiters: Iterable[str] = _DELIMITERS
    if declared := _DECLARED_DELIMITER.match(text[:200]):
        delimiters = declared[1].replace('"', ",")
        text = "\n" * declared[0].count("\n") + text[declared.end() :]

    start = _idle_lines("".join(delimiters)).match(text).end()  # type: ignore[union-attr]
    top = enumerate(text[: 2**14].split("\n")[:HEAD_ROWS], 1)
    comments = [Row(number, [line]) for number, line in top if line.startswith("#")]
    text, first = text[start:], text.count("\n", 0, start) + 1

    def grid(text: str, delimiter: str) -> Grid:
        mark = "," if delimiter == ";" else "."
        return Grid(origin, lambda: filled(_split(text, first, delimiter, origin)), mark, True)

    def merit(delimiter: str) -> int:
        rows: list[Row] = []
        with suppress(InputError):
            for row in islice(grid(text[: 2**18], delimiter).rows(), HEAD_ROWS):
                rows.append(row)
        return score(rows)

    return replace(grid(text, max(delimiters, key=merit)), comments=comments)


def frame_grid(frame: Any, origin: Origin, with_index: bool) -> Grid:
    """A data frame's header and rows, which are numbered from 0 as `iloc` does."""

    def rows() -> Iterator[Row]:
        corner = [frame.index.name or "index"] * with_index
        yield Row(-1, [*corner, *frame.columns])
        part = frame.iloc[: (MOST_CUSTOMERS + 1) ** 2 + 1]
        for start in range(0, len(part), 2000):
            block = part.iloc[start : start + 2000].set_axis(range(part.shape[1]), axis="columns")
            # A float32 must be read as the decimal that it prints as.
            narrow = [name for name, kind in block.dtypes.items() if str(kind).lower() == "float32"]
            block = block.astype(dict.fromkeys(narrow, str)).astype(dict.fromkeys(narrow, float))
            cells = block.astype(object).where(block.notna(), "")
            for number, row in enumerate(cells.itertuples(index=with_index, name=None), start):
                yield Row(number, list(row))

    if frame.shape[1] > MOST_COLUMNS:
        raise origin.error(f"too many columns: the limit is {MOST_CUSTOMERS} customers")
    return Grid(origin, lambda: filled(rows()))


def _idle_lines(delimiters: str) -> re.Pattern[str]:
    """Matches any number of lines without a cell, such as a million from a spreadsheet."""
    marks = re.escape(delimiters)
    return re.compile(rf'(?:[ \t{marks}]*+\n|#[^\n"{marks}]*+\n)*+')


def _split(text: str, first_line: int, delimiter: str, origin: Origin) -> Iterator[Row]:
    start = number = first_line
    has_ended, is_between_rows, idle = False, True, _idle_lines(delimiter)

    def lines() -> Iterator[str]:
        nonlocal start, number, has_ended, is_between_rows
        position = 0
        while True:
            if is_between_rows:
                after = idle.match(text, position).end()  # type: ignore[union-attr]
                start = number = number + text.count("\n", position, after)
                position, is_between_rows = after, False
            if not (line := text[position : text.find("\n", position) + 1 or None]):
                has_ended = True
                return
            if line.count(delimiter) > 20 * MOST_COLUMNS:
                message = f"too many columns: the limit is {MOST_CUSTOMERS} customers"
                raise origin.error(message, number)
            position, number = position + len(line), number + 1
            yield line.replace("\t", " ").strip() + "\n" if delimiter == " " else line

    try:
        for cells in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True):
            if has_ended:
                raise origin.error(
                    "a quotation mark is never closed; is the file cut short?", start
                )
            is_comment = cells and cells[0].startswith("#") and not any(cells[1:])
            if not is_comment:
                yield Row(start, cells)
            is_between_rows = True
    except csv.Error as error:
        raise origin.error(f"this cannot be read as CSV: {error}", start) from None


def filled(rows: Iterable[Row]) -> Iterator[Row]:
    for line, cells in rows:
        cleaned = [_cleaned(cell) for cell in cells]
        if any(cell != "" for cell in cleaned):
            yield Row(line, cleaned)


def _cleaned(cell: Any) -> Any:
    if isinstance(cell, str):
        return (cell if cell.isascii() else tidy(cell)).strip()
    if isinstance(cell, list | tuple):  # such as the two ends of a window
        return f"({', '.join(map(str, cell))})"
    if hasattr(cell, "__len__"):
        return str(cell)
    return "" if cell is None else cell
