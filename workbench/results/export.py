"""Tables as files that a spreadsheet opens safely."""

import csv
import io
import math
from collections.abc import Sequence
from os import PathLike

from workbench.core.files import write_atomically


def write_csv(path: str | PathLike[str], rows: Sequence[Sequence[object]]) -> None:
    text = io.StringIO()
    csv.writer(text).writerows([_cell(value) for value in row] for row in rows)
    # Without a byte-order mark, Excel reads anything beyond ASCII in the local code page.
    mark = "" if text.getvalue().isascii() else "\ufeff"
    write_atomically(path, mark + text.getvalue())


def _cell(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return "" if value == math.inf else value
