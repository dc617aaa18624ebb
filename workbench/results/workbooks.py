"""Plans and fronts as Excel workbooks, to read and to print."""

import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from itertools import groupby
from operator import itemgetter
from os import PathLike
from typing import TYPE_CHECKING, Any, NamedTuple

from workbench.core.files import write_atomically
from workbench.problems.base import Routes, Timetable

if TYPE_CHECKING:
    from openpyxl.cell import Cell
    from openpyxl.worksheet._write_only import WriteOnlyWorksheet

# What XML cannot hold, and an underscore that Excel would take for the start of such a code.
_ESCAPED = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_WIDEST = 70


class Sheet(NamedTuple):
    title: str
    #: Labelled lines above the table.
    facts: Sequence[tuple[str, object]]
    table: Timetable


def plan_sheets(
    facts: Sequence[tuple[str, object]], table: Timetable, routes: Routes
) -> Iterator[Sheet]:
    """A summary, and a sheet for each value of the timetable's first column."""
    (noun, *header), rows = table
    has_depot = bool(rows) and header[0] == "stop" and rows[0][1] == 0
    noun = "vehicle" if has_depot else noun
    days = {number: [row[1:] for row in day] for number, day in groupby(rows, itemgetter(0))}
    totals = [
        {noun: number}
        | (_totals(header, day, routes[number - 1]) if has_depot else {"lines": len(day)})
        for number, day in days.items()
    ]
    names = list(totals[0]) if totals else [noun]
    yield Sheet("Summary", facts, (names, [list(each.values()) for each in totals]))
    for number, day in days.items():
        yield Sheet(f"{noun.capitalize()} {number}", (), (header, day))


def _totals(header: list[str], day: list[list[Any]], stops: Sequence[object]) -> dict[str, object]:
    column = dict(zip(header, zip(*day, strict=True), strict=True))
    totals: dict[str, object] = {"kind": column["vehicle"][0]} if "vehicle" in column else {}
    totals["stops"] = len(stops)
    if "departure" in column:
        totals |= {"leaves": column["departure"][0], "returns": column["departure"][-1]}
        totals["waits"] = sum(column["wait"][1:], column["wait"][0])
    if "late" in column:
        totals["late"] = sum(column["late"][1:], column["late"][0])
    totals |= {name: max(column[name]) for name in header if name.startswith("load")}
    return totals | {"route": " > ".join(map(str, stops))}


def write_workbook(path: str | PathLike[str], sheets: Iterable[Sheet]) -> None:
    from openpyxl import Workbook

    book, content = Workbook(write_only=True), io.BytesIO()
    for sheet in sheets:
        _fill(book.create_sheet(sheet.title), sheet)
    book.save(content)
    write_atomically(path, content.getvalue())


def _fill(page: "WriteOnlyWorksheet", sheet: Sheet) -> None:
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    header, rows = sheet.table
    for at, column in enumerate(zip(header, *rows, strict=True)):
        labels = [label for label, _ in sheet.facts if at == 0]
        longest = max(len(each) if isinstance(each, str) else 0 for each in (*column, *labels))
        page.column_dimensions[get_column_letter(at + 1)].width = min(max(longest, 8) + 3, _WIDEST)
    page.freeze_panes = None if sheet.facts else "A2"
    page.sheet_properties.pageSetUpPr.fitToPage, page.page_setup.fitToHeight = True, 0
    page.oddHeader.center.text = "&A"  # the sheet's name, on paper

    def styled(value: object, side: str, is_bold: bool) -> "Cell":
        cell = _cell(page, value)
        cell.font, cell.alignment = Font(name="Calibri", sz=11, b=is_bold), Alignment(side)
        return cell

    for label, value in sheet.facts:
        page.append([styled(label, "left", True), styled(value, "left", False)])
    if sheet.facts:
        page.append([])
    sides = ["left" if isinstance(each, str) else "right" for each in (rows or [header])[0]]
    page.append([styled(name, side, True) for name, side in zip(header, sides, strict=True)])
    for row in rows:
        page.append([_cell(page, value) for value in row])
    page.close()  # each open sheet holds a file


def _cell(page: "WriteOnlyWorksheet", value: Any) -> "Cell":
    from openpyxl.cell import WriteOnlyCell

    if isinstance(value, int) and abs(value) >= 10**15:  # Excel keeps 15 digits
        value = str(value)
    if not isinstance(value, str):
        cell = WriteOnlyCell(page, None if value == math.inf else value)
        if isinstance(value, timedelta):
            cell.number_format = "[hh]:mm"
        return cell
    cell = WriteOnlyCell(page, _ESCAPED.sub(lambda found: f"_x{ord(found[0]):04X}_", value))
    # Never a formula, an error or a number, even after someone has edited the cell.
    cell.data_type, cell.quotePrefix = "s", True
    return cell
