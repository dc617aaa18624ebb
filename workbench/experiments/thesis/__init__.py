"""The tables of Glize (2019), each beside our own runs. notebooks/reproduce shows them all."""

from os import PathLike
from pathlib import Path

import pandas as pd

from workbench.core.errors import InputError
from workbench.experiments.grid import frame_of
from workbench.experiments.published import published
from workbench.experiments.suites import ORIENTEERING_OFFSET
from workbench.experiments.table import Table
from workbench.experiments.thesis import chapter5, chapter6, routing
from workbench.experiments.thesis.collecting import (
    lower_bound_set_runs,
    relaxation_runs,
    run,
    stored,
    subset_row_runs,
)
from workbench.experiments.thesis.comparison import compare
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

_CHAPTERS = {3: routing.CHAPTER_3, 4: routing.CHAPTER_4, 5: chapter5.TABLES, 6: chapter6.TABLES}


def tables(chapter: int, *runs: pd.DataFrame) -> dict[str, Table]:
    """The tables of a chapter and of its appendix, by number, filled in from all these runs."""
    require_choice("chapter", str(chapter), tuple(map(str, _CHAPTERS)))
    together = frame_of(row for frame in runs for row in frame.to_dict("records"))
    spent = together.reindex(columns=["bound_seconds", "enumeration_seconds"])
    bounds, pools = (100 * spent[name] / together.seconds for name in spent)
    together = together.assign(in_bounds=bounds, in_pools=pools, in_rest=100 - bounds - pools)
    together["offset_points"] = together.points - ORIENTEERING_OFFSET
    layouts = _CHAPTERS[int(chapter)].items()
    return {number: compare(layout, _printed(number), together) for number, layout in layouts}


def _printed(number: str) -> pd.DataFrame:
    """Table "3.2" is in the file table_3_2, and "A.1-A.4" in table_a1_a4."""
    name = number.replace(".", "_" if number[0].isdigit() else "").replace("-", "_")
    return published(f"table_{name.lower()}")


def instances(table: str) -> list[str]:
    """The catalogue names that a table of instances has a row for, such as those of "3.3"."""
    for layouts in _CHAPTERS.values():
        if table in layouts and "instance" in (printed := _printed(table)):
            names = (row.label.partition(",")[0] for row in layouts[table].rows(printed))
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
