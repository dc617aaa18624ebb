"""Sets a printed table beside our runs, and gives each row a verdict."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any, NamedTuple

import pandas as pd

from workbench.experiments.provenance import origin_notes
from workbench.experiments.table import (
    DIFFERS,
    NEWLY_CLOSED,
    NOT_RUN,
    OPEN,
    SAME,
    VERDICT,
    Key,
    Table,
    table_of,
)
from workbench.experiments.thesis.layout import Column, Layout, Row

Run = dict[str, Any]

_OTHER_HARDWARE = (
    "† Measured on other hardware, with other code: the thesis ran C++ and Gurobi 7.1 on a "
    "Xeon E5-2695 at 2.30 GHz."
)
_SAMPLE = "Italics: from a sample of the row's instances, and not judged."
_OPEN = '"open": run here, but stopped at a limit without a proof.'


class _Cell(NamedTuple):
    value: float = math.nan
    runs: Sequence[Run] = ()
    #: If the value is not to be judged: how many instances were run, and of how many.
    sample: tuple[int, int] | None = None
    has_open: bool = False


@dataclass
class _Findings:
    """The headings of one row, by what they show."""

    unequal: list[str] = field(default_factory=list)
    unclosed: list[str] = field(default_factory=list)
    new: list[str] = field(default_factory=list)
    equal: list[str] = field(default_factory=list)
    agreements: list[str] = field(default_factory=list)

    def add(self, column: Column, printed: float, cell: _Cell, is_one_instance: bool) -> None:
        name = column.heading.removesuffix(" (s)")
        if column.role == "shown" or not column.printed or cell.sample or not cell.runs:
            return
        if column.role == "closed":
            more, method = cell.value - printed, name.removesuffix("closed").strip()
            name = f"{abs(more):g}" + f" by {method}" * bool(method)
            (self.new if more > 0 else self.unclosed if more < 0 else self.equal).append(name)
        elif math.isnan(printed):
            if is_one_instance and cell.has_open:
                self.agreements.append("open in both")
            elif is_one_instance and column.role != "figure":
                self.new.append(name)
        elif cell.has_open:
            self.unclosed.append(name)
        elif column.role == "time":
            self.agreements.append("closed in both")
        elif column.role == "answer" or not math.isnan(cell.value):
            is_equal = abs(cell.value - printed) <= 0.5 * 10**-column.digits + 1e-9
            (self.equal if is_equal else self.unequal).append(name)

    @property
    def verdict(self) -> str:
        if self.unequal or self.unclosed:
            return DIFFERS
        return NEWLY_CLOSED if self.new else SAME if self.equal or self.agreements else NOT_RUN

    @property
    def remarks(self) -> list[str]:
        kinds = {"unequal": self.unequal, "open here": self.unclosed, "newly closed": self.new}
        found = [f"{kind}: {_listed(names)}" for kind, names in kinds.items() if names]
        return found if found or self.equal else list(dict.fromkeys(self.agreements))


def compare(layout: Layout, table: pd.DataFrame, runs: pd.DataFrame) -> Table:
    # Of two runs of one setting, a proof beats none, and then a new run beats a stored one.
    ended = [run for run in runs.to_dict("records") if run["status"] in ("proved", "stopped")]
    ended.sort(key=lambda run: (run["status"] == "proved", not run["stored"]))
    by_key = {(run["instance"], run["setting"]): run for run in ended}

    lines: dict[str, dict[Key, Any]] = {}
    digits: dict[Key, int] = {}
    samples: set[tuple[str, Key]] = set()
    used: list[Run] = []
    columns = layout.columns
    for row in layout.rows(table):
        values: dict[Key, Any] = {}
        findings, cells = _Findings(), []
        for column in columns:
            printed = float(row.printed.get(column.printed, math.nan))
            is_time = column.role == "time"
            if column.printed:
                key = column.heading, "thesis" + " †" * is_time
                values[key], digits[key] = printed, column.digits
            if column.settings:
                key, cell = (column.heading, "here"), _cell(column, row, printed, by_key)
                values[key], digits[key] = cell.value, column.digits + is_time
                findings.add(column, printed, cell, len(row.instances) == 1)
                cells.append(cell)
                if cell.sample:
                    samples.add((row.label, key))
        behind = [run for cell in cells for run in cell.runs]
        used += behind
        made = sorted({"stored" if run["stored"] else "now" for run in behind})
        remarks = findings.remarks
        remarks += ["infeasible here"] * any(map(_is_infeasible, behind))
        if sizes := {cell.sample for cell in cells if cell.sample}:
            count, whole = max(sizes, key=lambda size: size[0] / size[1])
            remarks.append(f"sample: {'up to ' * (len(sizes) > 1)}{count} of {whole}")
        if isinstance(note := row.printed.get("note"), str):
            remarks.append(f"note: {note}")
        words = {VERDICT: findings.verdict, ("made", ""): " and ".join(made)}
        lines[row.label] = words | values | {("remark", ""): "; ".join(remarks)}

    has_open = any(value == OPEN for line in lines.values() for value in line.values())
    notes = [
        _what_is_judged(columns),
        *layout.notes,
        *[_OTHER_HARDWARE] * any(column.role == "time" and column.printed for column in columns),
        *[_SAMPLE] * bool(samples),
        *[_OPEN] * has_open,
        *origin_notes(used),
    ]
    subject = table.filter(regex="^instance").columns[0].removeprefix("instance_")
    return table_of(layout.title, subject, lines, digits, notes, samples)


def _cell(column: Column, row: Row, printed: float, by_key: Mapping[Key, Run]) -> _Cell:
    names = row.instances if column.role == "closed" else row.averaged or row.instances
    measure = row.prefix + column.measure
    tried = []
    for name in names:
        if candidates := [by_key[name, s] for s in column.settings if (name, s) in by_key]:
            tried.append(min(candidates, key=lambda run: run["status"] != "proved"))
    if not tried:
        return _Cell()
    proved = [run for run in tried if run["status"] == "proved"]
    sample = (len(tried), len(names)) if len(tried) < len(names) else None
    if column.role == "closed":
        return _Cell(len(proved), tried, sample if len(proved) < printed else None)
    known = [run[measure] for run in proved if pd.notna(run.get(measure))]
    value = fmean(known) if known else math.nan if proved else OPEN
    return _Cell(value, tried, sample, len(proved) < len(tried))


def _is_infeasible(run: Run) -> bool:
    return str(run.get("reason")).startswith("infeasible")


def _what_is_judged(columns: Sequence[Column]) -> str:
    exact = [c.heading for c in columns if c.role in ("answer", "figure") and c.settings]
    rest = " Other columns are shown, not judged."
    if not exact:
        return "The verdict compares only what is closed, that is, solved with a proof." + rest
    return f"The verdict compares {', '.join(exact)}, and what is closed." + rest


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names) if len(names) <= 3 else f"{names[0]} and {len(names) - 1} more"
