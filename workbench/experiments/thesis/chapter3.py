"""Chapter 3 and Tables A.1 to A.4: four methods for routing with two costs."""

import pandas as pd

from workbench.experiments.published import by_instance, footer, published
from workbench.experiments.table import Table
from workbench.experiments.thesis.comparison import (
    Column,
    Row,
    closed,
    compare,
    instance_rows,
    seconds,
)
from workbench.experiments.thesis.routing import (
    ANY_METHOD,
    STEPWISE,
    closed_by_all,
    of_class,
    type_of,
)

_METHODS = {"m1": "m1", "m2": "sem", "m3": "m3", "m4": "m4"}  # as printed, and our settings
_STEPS = {
    "n_lower_bounds": ("bounds", "bounds"),
    "n_triangles": ("triangles", "bounds"),
    "n_columns": ("routes", "routes"),
    "mean_columns": ("mean pool", "mean_pool"),
    "n_integer_masters": ("masters", "integer_masters"),
    "time_s": ("", "seconds"),
}


def fronts_by_type(runs: pd.DataFrame) -> Table:
    solved = set(by_instance("table_a1_a4").index)
    lines = [*published("table_3_2").to_dict("records"), footer("3.2") | {"instance_type": "all"}]
    rows = []
    for line in lines:
        label = line["instance_type"]
        names = [name for name in of_class("all") if label in ("all", type_of(name))]
        rows.append(Row(label, line, names, [name for name in names if name in solved]))
    columns = [
        Column("instances", "n_instances"),
        closed("", "n_closed", *ANY_METHOD),
        *_front_columns("mean_"),
    ]
    note = "Means cover the instances that the thesis closes; where it closes none, ours."
    return compare(
        "Table 3.2: fronts of 25 customers, by type", "type", rows, columns, runs, [note]
    )


def fronts_of_50(runs: pd.DataFrame) -> Table:
    rows = instance_rows(published("table_3_3"))
    rows.append(Row("mean", footer("3.3"), [row.label for row in rows]))
    return compare("Table 3.3: fronts of 50 customers", "instance", rows, _front_columns(""), runs)


def methods_by_class(runs: pd.DataFrame) -> Table:
    rows = []
    for line in published("table_3_4").to_dict("records"):
        names = of_class(line["instance_class"], line["n_nodes"])
        label = f"{line['instance_class']}, {line['n_nodes']}"
        rows.append(Row(label, line, names, closed_by_all("table_a1_a4", names, *_METHODS)))
    columns = [closed(m.upper(), f"{m}_n_closed", setting) for m, setting in _METHODS.items()]
    columns += [seconds(m.upper(), f"{m}_mean_time_s", setting) for m, setting in _METHODS.items()]
    note = "Mean times cover the instances that all four methods close in the thesis."
    return compare("Table 3.4: the four methods, by class", "class", rows, columns, runs, [note])


def global_methods(runs: pd.DataFrame) -> Table:
    return _steps_table("Table 3.5: the steps of M1 and M3", published("table_3_5"), runs)


def stepwise_methods(runs: pd.DataFrame) -> Table:
    return _steps_table("Table 3.6: the steps of M2 and M4", published("table_3_6"), runs)


def methods_by_instance(runs: pd.DataFrame) -> Table:
    printed = published("table_a1_a4")
    printed["best_time_s"] = printed.filter(like="_time_s").min(axis=1)
    columns = [seconds(m.upper(), f"{m}_time_s", setting) for m, setting in _METHODS.items()]
    columns.append(seconds("best", "best_time_s", "auto", "zones"))
    note = '"best" is the fastest of the four in the thesis, and the zones method here.'
    rows = instance_rows(printed, of_class("all"))
    return compare("Tables A.1 to A.4: the four methods", "instance", rows, columns, runs, [note])


def _front_columns(prefix: str) -> list[Column]:
    return [
        Column("points", f"{prefix}n_nondominated", ANY_METHOD, "points", "answer"),
        Column("supported", f"{prefix}n_supported", ANY_METHOD, "supported", "answer"),
        Column("mean gap (%)", "mean_gap_pct", STEPWISE, "mean_gap_pct", digits=1),
    ]


def _steps_table(title: str, printed: pd.DataFrame, runs: pd.DataFrame) -> Table:
    """The printed names say it all: `m3_phase2_n_columns` is M3's `phase2_routes`."""
    columns = []
    for name in printed.filter(regex=r"^m\d_"):
        method, _, step = name.partition("_")
        phase = step[: len("phase1_")] if step.startswith("phase") else ""
        word, measure = _STEPS[step.removeprefix(phase)]
        heading = f"{method.upper()}{phase and f'/{phase[-2]}'}"
        if word:
            measure = (phase or "phase1_") + measure
            columns.append(Column(f"{heading} {word}", name, [_METHODS[method]], measure, "figure"))
        else:
            time = seconds(heading, name, _METHODS[method])
            columns.append(time._replace(measure=phase + measure))
    note = (
        "/1 and /2 are a method's phases. A pool is the routes of one enumeration. "
        "Of the steps that find the two extremes, only the bounds are counted."
    )
    return compare(title, "instance", instance_rows(printed), columns, runs, [note])


TABLES = {
    "3.2": fronts_by_type,
    "3.3": fronts_of_50,
    "3.4": methods_by_class,
    "3.5": global_methods,
    "3.6": stepwise_methods,
    "A.1-A.4": methods_by_instance,
}
