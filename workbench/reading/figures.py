"""The values of a matrix, whatever its layout."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from workbench.core.arrays import Floats
from workbench.core.errors import InputError
from workbench.reading import units
from workbench.reading.clock import duration_of
from workbench.reading.grid import Grid
from workbench.reading.numbers import Numbers, is_number
from workbench.reading.text import shown
from workbench.reading.units import Unit

#: Unless a matrix is known to hold times, its m is a metre.
KINDS = units.LENGTH + units.TIME


class Matrix(NamedTuple):
    values: Floats
    #: The one that its cells or its file state.
    unit: Unit | None = None
    #: Whether its file calls it a matrix of durations.
    is_time: bool = False


def is_cost(cell: object) -> bool:
    return is_number(units.split(cell, KINDS)[0]) or duration_of(cell) is not None or cell == "inf"


class Figures:
    """Reads cells such as 12.5, 12.5 km or 0:12:30, all in one unit."""

    def __init__(
        self, grid: Grid, cells: Iterable[Any], mark: str | None, unit: Unit | None, is_time: bool
    ) -> None:
        self.unit, self._origin, self._is_stated = unit, grid.origin, bool(unit)
        self._kinds = units.TIME if is_time else KINDS
        texts = {cell for cell in cells if isinstance(cell, str)}
        bare = (text if text[-1:].isdigit() else units.split(text)[0] for text in texts)
        self.reader = Numbers(grid.origin, bare, mark, grid.usual_mark)
        self._plain: tuple[Any, int, str] | None = None

    def read(self, cell: Any, line: int, field: str) -> float:
        number, unit = units.split(cell, self._kinds)
        if not unit and not is_number(cell) and (minutes := duration_of(cell)) is not None:
            number, unit = minutes, units.MINUTE
        value = self.reader.read(number, line, field, infinite=True)
        if not unit:
            self._plain = (cell, line, field) if 0 < value < float("inf") else self._plain
            return value
        self.unit = self.unit or unit
        try:
            return units.converted(value, unit, self.unit)
        except InputError as fault:
            raise self._origin.error(str(fault), line, field) from None

    def require_one_unit(self) -> None:
        """Beside durations, a plain number is minutes. Beside anything else it is a riddle."""
        if self._plain and self.unit not in (None, units.MINUTE) and not self._is_stated:
            cell, line, field = self._plain
            raise self._origin.error(f"{shown(cell)} needs a unit, as others have", line, field)
