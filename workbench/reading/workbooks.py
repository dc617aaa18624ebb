"""The sheets of an .xlsx workbook, as rows of cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import repeat
from typing import Any

from workbench.core.errors import InputError
from workbench.reading import units
from workbench.reading.grid import MOST_COLUMNS, Grid, filled
from workbench.reading.text import MOST_BYTES, Origin, Padded, Row, Unsaved

_MOST_UNPACKED_BYTES = 4 * MOST_BYTES
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_SUFFIX = re.compile(r"[0#]([^0#;]+)(?:;|$)")
_RESULT = re.compile(rb"(?:</f>|<f [^<>]*/>)<v>(?!0?<)")


def is_workbook(content: bytes, origin: Origin) -> bool:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise origin.error("this is an old or password-protected workbook; save it as .xlsx or CSV")
    return content.startswith(b"PK\x03\x04")


def workbook_grids(content: bytes, origin: Origin) -> list[Grid]:
    """The visible sheets. Formulas give the values that were saved with them."""
    import openpyxl

    def damaged(error: Exception) -> InputError:
        return origin.error(f"this is not an .xlsx workbook, or it is damaged ({error})")

    def opened(data_only: bool) -> Any:
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
            return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)

    def rows(title: str) -> Iterator[Row]:
        try:
            written = _rows(formulas[title]) if formulas else repeat(())
            for number, (row, twin) in enumerate(zip(_rows(book[title]), written, strict=False), 1):
                values = [_value(cell) for cell in row[:MOST_COLUMNS]]
                for k, cell in enumerate(twin[:MOST_COLUMNS]):
                    # A formula that gave empty text keeps the type of text.
                    if cell.data_type == "f" and values[k] in blanks and row[k].data_type != "str":
                        values[k] = Unsaved(str(getattr(cell.value, "text", cell.value)))
                yield Row(number, values)
        except Exception as error:  # openpyxl passes on whatever its parsers raise
            raise damaged(error) from None

    def grid(title: str) -> Grid:
        where = origin.beside(f"{origin.name}, sheet {title!r}", "row")
        return Grid(where, lambda: filled(rows(title)), title=title)

    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(part.file_size for part in archive.infolist()) <= _MOST_UNPACKED_BYTES:
            sheets = [archive.read(name) for name in archive.namelist() if "worksheets/" in name]
            book = opened(data_only=True)
            formulas = opened(data_only=False) if any(map(_FORMULA.search, sheets)) else None
            # Some libraries write 0 for every formula, and ask the spreadsheet to calculate.
            is_due = b"fullCalcOnLoad" in archive.read("xl/workbook.xml") if formulas else False
            blanks = (None, 0) if is_due and not any(map(_RESULT.search, sheets)) else (None,)
            return [grid(each.title) for each in book.worksheets if each.sheet_state == "visible"]
    except Exception as error:
        raise damaged(error) from None
    raise origin.error(f"too large: the limit is {_MOST_UNPACKED_BYTES >> 20} MB once unpacked")


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    return sheet.iter_rows()


def _value(cell: Any) -> Any:
    """As the spreadsheet shows it, where that says more: 830 may be shown as 08:30."""
    value = cell.value
    if type(value) is int and 0 <= value < 4800:
        if re.fullmatch(r'0?0\\?"?:"?00', cell.number_format):
            return f"{value // 100:02}:{value % 100:02}"
        if cell.number_format == "0000":
            return Padded(value)
    suffix = _SUFFIX.search(cell.number_format) if type(value) in (int, float) else None
    if suffix and (unit := units.named(suffix[1], units.MEASURED)):
        value = units.Measured(value)
        value.unit = unit
    return value
