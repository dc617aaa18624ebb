"""Chapter 6 and Appendix C: covering tours."""

from collections.abc import Iterable

import pandas as pd

import workbench as wb
from workbench.analysis import lower_bound_set
from workbench.experiments.published import footer, published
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
from workbench.problems.covering.benchmark import thesis_names

_CLASSES = {
    "v100_no_mandatory": ("100 nodes, none mandatory", "C.1"),
    "v100_mandatory": ("100 nodes, some mandatory", "C.2"),
    "v200": ("200 nodes", "C.3"),
}
_G, _F, _LP, _BOUND_SET = ["optimum"], ["optimum-f"], ["relaxation"], ["lower bound set"]
_HA = "Hà et al. (2013) ran on a Core2 Duo at 2.40 GHz; the scaled time is theirs divided by 1.94."
_MEANS = "Means cover the instances that the thesis closes."
_LABELS = "The thesis counts the labels of the last exact pricing rounds; we count all rounds."
_COMPLETION = [
    Column("f labels", "f_n_labels", _F, "pricing_labels", "figure"),
    Column("g labels", "g_n_labels", _G, "pricing_labels", "figure"),
    seconds("f", "f_time_s", *_F),
    seconds("g", "g_time_s", *_G),
]


def means_by_class(runs: pd.DataFrame) -> Table:
    columns = [
        Column("instances", "n_instances"),
        Column("gap (%)", "mean_gap_pct", _LP, "gap_pct", digits=1),
        seconds("time", "mean_time_s", *_G),
        *_ha_columns("ha_mean"),
    ]
    title = "Table 6.2: covering tour means, by class"
    return compare(title, "class", _class_rows("table_6_2"), columns, runs, [_MEANS, _HA])


def closed_by_class(runs: pd.DataFrame) -> Table:
    columns = [
        Column("instances", "n_instances"),
        closed("Hà", "ha_n_closed"),
        closed("", "n_closed", *_G),
    ]
    title = "Table 6.3: covering tours closed, by class"
    return compare(title, "class", _class_rows("table_6_3"), columns, runs)


def completion_by_class(runs: pd.DataFrame) -> Table:
    title = "Table 6.4: completion bounds f and g, by class"
    return compare(title, "class", _class_rows("table_6_4"), _COMPLETION, runs, [_MEANS, _LABELS])


def relaxation_runs(runs: pd.DataFrame, time_limit: float) -> pd.DataFrame:
    """The LP and its gap for each optimum of these runs, whose own bounds may stop short of it."""

    def analyse(name: str, optimum: float) -> dict[str, float] | None:
        lp = wb.relax(wb.load(name), time_limit=time_limit)
        found = {"lp_bound": lp.value, "gap_pct": 100 * (1 - lp.value / optimum)}
        return found if lp.optimal else None

    proved = runs[runs.setting.isin(_G) & (runs.status == "proved")].itertuples()
    return analysed(_LP[0], {run.instance: (run.instance, run.value) for run in proved}, analyse)


def lower_bound_set_runs(names: Iterable[str], time_limit: float) -> pd.DataFrame:
    """The rows that Table 6.5 needs. The box of each hypervolume is that of the exact front."""

    def analyse(name: str) -> dict[str, float] | None:
        problem = wb.load(name)
        bound = lower_bound_set(problem, time_limit)
        if not bound.complete:
            return None
        found = {"points": len(bound.points), "seconds": bound.seconds}
        front = wb.solve(problem, time_limit=time_limit)
        if front.complete:
            box = front.points.min(axis=0), front.points.max(axis=0)
            found["hypervolume_pct"] = 100 * bound.hypervolume(*box)
        return found

    return analysed(_BOUND_SET[0], {name: (name,) for name in names}, analyse)


def lower_bound_sets(runs: pd.DataFrame) -> Table:
    printed = published("table_6_5")
    rows = instance_rows(printed)
    finished = printed.instance[printed.time_s.notna()]
    for block in "ABCD":
        names = [name for name in finished if name.startswith(block)]
        rows.append(Row(f"mean of {block}", footer("6.5", block), names))
    columns = [
        Column("points", "n_points", _BOUND_SET, "points", "figure"),
        Column("hypervolume (%)", "hypervolume_pct", _BOUND_SET, "hypervolume_pct", digits=1),
        seconds("time", "time_s", *_BOUND_SET),
        Column("SOGA points", "soga_n_points"),
        Column("SOGA hypervolume (%)", "soga_hypervolume_pct", digits=1),
        seconds("SOGA", "soga_time_s"),
    ]
    notes = [
        "SOGA is the bound of Artigues et al. (2018). A smaller hypervolume is a tighter bound.",
        "Our hypervolume is a share of the exact front's box. The thesis does not give its box.",
    ]
    return compare("Table 6.5: lower bound sets", "instance", rows, columns, runs, notes)


def fronts(runs: pd.DataFrame) -> Table:
    columns = [
        Column("points", "n_nondominated", ["auto"], "points", "answer"),
        Column("points by SEM", "", ["sem"], "points"),
        seconds("time", "time_s", "auto"),
    ]
    rows = instance_rows(published("table_6_6"), thesis_names())
    note = "The thesis prints B1-1-50-50-4 twice, so it may well have closed B1-1-50-50-5."
    return compare("Table 6.6: covering tour fronts", "instance", rows, columns, runs, [note])


def optima(runs: pd.DataFrame) -> Table:
    columns = [
        Column("optimum", "optimum", _G, "value", "answer"),
        Column("LP", "lp_bound", _LP, "lp_bound", digits=1),
        Column("gap (%)", "gap_pct", _LP, "gap_pct", digits=1),
        seconds("time", "time_s", *_G),
        Column("Hà bound", "ha_lower_bound", digits=1),
        *_ha_columns("ha"),
    ]
    rows = instance_rows(published("table_c1_c3"))
    return compare(
        "Tables C.1 to C.3: covering tour optima", "instance", rows, columns, runs, [_HA]
    )


def completion_by_instance(runs: pd.DataFrame) -> Table:
    title = "Tables C.4 and C.5: completion bounds f and g"
    rows = instance_rows(published("table_c4_c5"))
    return compare(title, "instance", rows, _COMPLETION, runs, [_LABELS])


def _class_rows(name: str) -> list[Row]:
    appendix, rows = published("table_c1_c3"), []
    for line in published(name).to_dict("records"):
        label, table = _CLASSES.get(line["instance_class"], ("all", "C"))
        members = appendix[appendix.table.str.startswith(table)]
        solved = members.instance[members.time_s.notna()]
        rows.append(Row(label, line, list(members.instance), list(solved)))
    return rows


def _ha_columns(prefix: str) -> list[Column]:
    return [
        Column("Hà gap (%)", f"{prefix}_gap_pct", digits=1),
        seconds("Hà", f"{prefix}_time_original_s"),
        seconds("Hà scaled", f"{prefix}_time_scaled_s"),
    ]


TABLES = {
    "6.2": means_by_class,
    "6.3": closed_by_class,
    "6.4": completion_by_class,
    "6.5": lower_bound_sets,
    "6.6": fronts,
    "C.1-C.3": optima,
    "C.4-C.5": completion_by_instance,
}
