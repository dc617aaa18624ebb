"""The tables of Glize (2019), each beside our own runs. notebooks/reproduce shows them all."""

from os import PathLike
from pathlib import Path

import pandas as pd

from workbench.core.errors import InputError
from workbench.experiments.grid import frame_of
from workbench.experiments.table import Table
from workbench.experiments.thesis import chapter3, chapter4, chapter5, chapter6
from workbench.experiments.thesis.chapter4 import subset_row_runs
from workbench.experiments.thesis.chapter6 import lower_bound_set_runs, relaxation_runs
from workbench.experiments.thesis.collecting import run, stored
from workbench.inputs.options import require_choice

__all__ = [
    "export",
    "instances",
    "lower_bound_set_runs",
    "relaxation_runs",
    "run",
    "stored",
    "subset_row_runs",
    "tables",
]

_CHAPTERS = {3: chapter3, 4: chapter4, 5: chapter5, 6: chapter6}


def tables(chapter: int, *runs: pd.DataFrame) -> dict[str, Table]:
    """The tables of a chapter and of its appendix, by number, filled in from all these runs."""
    require_choice("chapter", str(chapter), tuple(map(str, _CHAPTERS)))
    together = frame_of(row for frame in runs for row in frame.to_dict("records"))
    return {number: build(together) for number, build in _CHAPTERS[int(chapter)].TABLES.items()}


def instances(table: str) -> list[str]:
    """The catalogue names that a table of instances has a row for, such as those of "3.3"."""
    for chapter in _CHAPTERS.values():
        if table in chapter.TABLES:
            frame = chapter.TABLES[table](frame_of([])).frame
            if frame.index.name == "instance":
                names = (label.partition(",")[0] for label in frame.index)
                return [name for name in dict.fromkeys(names) if not name.startswith("mean")]
    raise InputError(f"the thesis has no table of instances called {table!r}")


def export(tables: dict[str, Table], folder: str | PathLike[str]) -> list[str]:
    """Write each table as CSV and as LaTeX, replacing earlier ones, and return the files' names."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {error.strerror}") from None
    names = []
    for number, table in tables.items():
        stem = f"table_{number.replace('.', '_')}"
        table.to_csv(Path(folder, f"{stem}.csv"))
        table.to_latex(Path(folder, f"{stem}.tex"))
        names += [f"{stem}.csv", f"{stem}.tex"]
    return names
