"""Lines of numbers, for the formats that separate them by white space."""

from collections.abc import Sequence

import numpy as np

from workbench.core.arrays import Floats
from workbench.reading.numbers import Numbers, is_number
from workbench.reading.text import Origin, Row

_SIGNED, _WHOLE = {"x", "y"}, {"id", "vehicles"}


class Records:
    def __init__(self, origin: Origin, rows: Sequence[Row], decimal_mark: str | None) -> None:
        self.origin = origin
        cells = (cell for row in rows for cell in row.cells)
        self.reader = Numbers(origin, cells, decimal_mark)

    def row(self, row: Row, fields: Sequence[str]) -> list[float]:
        """Exactly these fields."""
        if len(row.cells) > len(fields):
            message = f"there are {len(row.cells)} values, where these belong: {', '.join(fields)}"
            raise self.origin.error(message, row.line)
        if len(row.cells) < len(fields):
            message = f"the line has {len(row.cells)} of its {len(fields)} values; is it cut short?"
            raise self.origin.error(message, row.line, fields[len(row.cells)])
        return [
            self.reader.whole(cell, row.line, field)
            if field in _WHOLE
            else self.reader.read(cell, row.line, field, field in _SIGNED, infinite=field == "due")
            for cell, field in zip(row.cells, fields, strict=True)
        ]

    def table(self, rows: Sequence[Row], fields: Sequence[str]) -> dict[str, Floats]:
        values = np.array([self.row(row, fields) for row in rows], float).reshape(-1, len(fields))
        return dict(zip(fields, values.T, strict=True))

    def require_count(self, rows: Sequence[Row], count: int, what: str, after: int) -> None:
        """As many rows as the line `after` or a header announced."""
        if len(rows) < count:
            message = f"only {len(rows)} of {count} {what} are there; is the file cut short?"
            raise self.origin.error(message, rows[-1].line if rows else after)
        if len(rows) > count:
            raise self.origin.error(f"there are more than {count} {what}", rows[count].line)


def is_figures(row: Row) -> bool:
    """Whether a row is data, perhaps with a faulty value, and not a title or a header."""
    cells = row.cells[:20]
    return sum(map(is_number, cells)) > len(cells) / 2
