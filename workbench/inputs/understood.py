"""What `load` made of a table. `workbench.reading.sources.preview` tells it of one it refuses."""

from collections.abc import Hashable
from dataclasses import dataclass


@dataclass(frozen=True)
class Understood:
    #: Each header, its role or None if the column is not used, and its unit or "".
    columns: tuple[tuple[str, str | None, str], ...]
    #: Which row is the depot, and why.
    depot: str
    #: For each row, a value of `depot=` that picks it.
    depot_choices: tuple[Hashable, ...]
    #: Matrices, limits, conversions and assumptions.
    notes: tuple[str, ...] = ()

    def facts(self) -> list[tuple[str, str]]:
        """Labelled lines, for a display."""
        used = [
            (header if header.casefold() == role else f"{header!r} as {role}")
            + f" [{unit}]" * bool(unit)
            for header, role, unit in self.columns
            if role
        ]
        unused = [repr(header) for header, role, _ in self.columns if not role]
        facts = [("columns", ", ".join(used)), ("not used", ", ".join(unused))]
        facts += [("depot", self.depot), *(("note", note) for note in self.notes)]
        return [(label, text) for label, text in facts if text]

    def lines(self) -> list[str]:
        return [f"{label.capitalize()}: {text}" for label, text in self.facts()]
