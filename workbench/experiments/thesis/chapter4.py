"""Chapter 4 and Tables A.5 to A.7: where SEM spends its time, and ISEM."""

import math
from collections.abc import Iterable
from typing import Any

import pandas as pd

import workbench as wb
from workbench.analysis import subset_row_bound
from workbench.experiments.published import by_instance, published
from workbench.experiments.table import Table
from workbench.experiments.thesis.collecting import analysed
from workbench.experiments.thesis.comparison import (
    Column,
    Row,
    closed,
    compare,
    instance_rows,
    seconds,
)
from workbench.experiments.thesis.routing import closed_by_all, of_class, use_of

_HARD_SECONDS = 1000
_USES = [use_of(technique) for technique in ("valid", "save", "mult_dual")]
_UPPER_BOUNDS = "The thesis gave these runs the optimal points as upper bounds. Ours get none."


def time_split(runs: pd.DataFrame) -> Table:
    times = by_instance("table_a1_a4").m2_time_s.dropna()
    rows = []
    for line in published("table_4_1").to_dict("records"):
        alike = times[(times >= _HARD_SECONDS) == (line["difficulty"] == "hard")]
        names = [name for name in of_class(line["instance_class"]) if name in alike]
        rows.append(Row(f"{line['difficulty']} {line['instance_class']}", line, names))
    spent = runs.reindex(columns=["bound_seconds", "enumeration_seconds"])
    bounds, enumeration = (100 * spent[name] / runs.seconds for name in spent)
    runs = runs.assign(in_bounds=bounds, in_pools=enumeration, in_rest=100 - bounds - enumeration)
    columns = [
        Column("bounds (%)", "lower_bound_time_pct", ["sem"], "in_bounds", "figure"),
        Column("enumeration (%)", "enumeration_time_pct", ["sem"], "in_pools", "figure"),
        Column("other (%)", "other_time_pct", ["sem"], "in_rest", "figure"),
        seconds("mean", "mean_time_s", "sem"),
        Column("largest pool", "mean_largest_enumeration", ["sem"], "largest_pool", "figure"),
    ]
    note = f"An instance is hard if SEM took {_HARD_SECONDS:,} s or more in the thesis."
    return compare("Table 4.1: where SEM's time goes", "class", rows, columns, runs, [note])


def quarters(runs: pd.DataFrame) -> Table:
    rows = [
        Row(
            f"{line['instance_class']}, quarter {line['quarter']}",
            line,
            closed_by_all("table_a1_a4", of_class(line["instance_class"]), "m2"),
            prefix=f"q{line['quarter']}_",
        )
        for line in published("table_4_2").to_dict("records")
    ]
    columns = [
        Column("time (%)", "time_pct", ["sem"], "time_pct"),
        Column("mean gap (%)", "mean_gap_pct", ["sem"], "gap_pct", digits=1),
        Column("points", "mean_n_nondominated", ["sem"], "points", "figure"),
        Column("supported", "mean_n_supported", ["sem"], "supported", "figure"),
    ]
    note = "Quarter 1 has the loosest ε. Our shares of time leave out the two extreme points."
    return compare("Table 4.2: SEM along the front", "class", rows, columns, runs, [note])


def subset_row_runs(names: Iterable[str], time_limit: float) -> pd.DataFrame:
    """The rows that Table 4.3 needs for these of its instances, at each printed ε."""

    def analyse(name: str, epsilon: int) -> dict[str, Any] | None:
        problem, limits = wb.load(name), (None, epsilon)
        best = wb.optimize(problem, at_most=limits, time_limit=time_limit)
        if best.reason.startswith("infeasible"):
            return {"reason": best.reason}
        bound = subset_row_bound(problem, limits, time_limit)
        if not best.optimal or best.value is None or pd.isna(bound.with_cuts):
            return None
        with_cuts = bound.with_cuts if math.isfinite(bound.with_cuts) else math.nan
        return {
            "value": best.value,
            "lp_bound": bound.lp,
            "with_cuts": with_cuts,
            "gap_pct": 100 * (1 - bound.lp / best.value),
            "gap_with_cuts_pct": 100 * (1 - with_cuts / best.value),
        }

    printed = _subset_row_cases()
    cases = printed[printed.name.isin(list(names))].set_index("instance")[["name", "epsilon"]]
    return analysed("subset rows", {row[0]: row[1:] for row in cases.itertuples()}, analyse)


def subset_rows(runs: pd.DataFrame) -> Table:
    ours = ["subset rows"]
    columns = [
        Column("LP", "lp_bound", ours, "lp_bound", "figure", 3),
        Column("optimum", "optimum", ours, "value", "answer"),
        Column("gap (%)", "gap_pct", ours, "gap_pct", digits=1),
        Column("LP with cuts", "lp_value_with_cuts", ours, "with_cuts", digits=3),
        Column("gap with cuts (%)", "gap_with_cuts_pct", ours, "gap_with_cuts_pct", digits=1),
    ]
    note = (
        "No route is priced after the cuts, so that value is no bound and may exceed the optimum. "
        "It is blank if the routes at hand cannot meet every cut."
    )
    rows = instance_rows(_subset_row_cases())
    return compare("Table 4.3: subset-row cuts", "instance", rows, columns, runs, [note])


def isem_by_class(runs: pd.DataFrame) -> Table:
    rows = []
    for line in published("table_4_4").to_dict("records"):
        names = of_class(line["instance_class"])
        both = closed_by_all("table_a5_a7", names, "sem", "isem")
        rows.append(Row(line["instance_class"], line, names, both))
    columns = [closed(m.upper(), f"{m}_n_closed", m) for m in ("sem", "isem")]
    columns += [seconds(m.upper(), f"{m}_mean_time_s", m) for m in ("sem", "isem")]
    notes = ["Means cover the instances that both methods close in the thesis.", _UPPER_BOUNDS]
    return compare("Table 4.4: SEM and ISEM, by class", "class", rows, columns + _USES, runs, notes)


def isem_by_instance(runs: pd.DataFrame) -> Table:
    rows = instance_rows(published("table_a5_a7"), of_class("all"))
    columns = [*(seconds(m.upper(), f"{m}_time_s", m) for m in ("sem", "isem")), *_USES]
    title = "Tables A.5 to A.7: SEM and ISEM"
    return compare(title, "instance", rows, columns, runs, [_UPPER_BOUNDS])


def _subset_row_cases() -> pd.DataFrame:
    printed = published("table_4_3")
    # The figures printed for C201_R1 are those of C102_R1, which the text around the table studies.
    names = printed.instance.str.removeprefix("25_").replace("C201_R1", "C102_R1") + "_25"
    printed["note"] = printed.note.mask(printed.note.notna(), "printed as C201_R1")
    return printed.assign(name=names, instance=names + ", ε = " + printed.epsilon.astype(str))


TABLES = {
    "4.1": time_split,
    "4.2": quarters,
    "4.3": subset_rows,
    "4.4": isem_by_class,
    "A.5-A.7": isem_by_instance,
}
