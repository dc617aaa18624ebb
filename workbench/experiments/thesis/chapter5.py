"""Chapter 5 and Appendix B: team orienteering."""

import pandas as pd

from workbench.experiments.published import published
from workbench.experiments.suites import ORIENTEERING_OFFSET
from workbench.experiments.table import Table
from workbench.experiments.thesis.comparison import (
    Column,
    Row,
    closed,
    compare,
    instance_rows,
    seconds,
)
from workbench.experiments.thesis.routing import closed_by_all, use_of
from workbench.problems.orienteering.benchmark import thesis_names

_METHODS = {"sem": "SEM", "sem_valid": "SEM + valid", "isem": "ISEM"}
_STEPWISE = ("sem", "sem+valid", "isem")
_ANY = ("auto", *_STEPWISE)
_NOTES = [
    f"Our points are those of the full front, empty plan included, less {ORIENTEERING_OFFSET}. "
    "The thesis's column |NS| stands beside our supported points, of the full front.",
    "B&B is the method of Parragh and Tricoire (2019), on a Xeon E5-2650v2 at 2.6 GHz.",
]


def closed_by_class(runs: pd.DataFrame) -> Table:
    printed = published("table_5_1")
    printed["best_n_closed"] = printed.filter(like="_n_closed").max(axis=1)
    columns = [
        Column("instances", "n_instances"),
        closed("B&B", "bb_n_closed"),
        *(closed(name, f"{m}_n_closed", m.replace("_", "+")) for m, name in _METHODS.items()),
        closed("any method", "best_n_closed", *_ANY),
    ]
    title = "Table 5.1: orienteering fronts closed, by class"
    return compare(title, "class", _class_rows(printed), columns, runs)


def means_by_class(runs: pd.DataFrame) -> Table:
    rows, title = _class_rows(published("table_5_2")), "Table 5.2: orienteering means, by class"
    notes = ["Means cover the instances that all four methods close in the thesis.", *_NOTES]
    return compare(title, "class", rows, _columns(), _offset(runs), notes)


def fronts(runs: pd.DataFrame) -> Table:
    rows, title = instance_rows(published("table_b1_b2")), "Tables B.1 and B.2: orienteering"
    return compare(title, "instance", rows, _columns(), _offset(runs), _NOTES)


def _class_rows(printed: pd.DataFrame) -> list[Row]:
    rows = []
    for line in printed.to_dict("records"):
        label = line["instance_class"]
        names = [name for name in thesis_names() if label in ("all", name.split("_")[0])]
        rows.append(Row(label, line, names, closed_by_all("table_b1_b2", names, "bb", *_METHODS)))
    return rows


def _columns() -> list[Column]:
    return [
        Column("points", "n_nondominated", _ANY, "offset_points", "answer"),
        Column("supported", "n_ns", _ANY, "supported"),
        Column("mean gap (%)", "mean_gap_pct", _STEPWISE, "mean_gap_pct", digits=1),
        seconds("B&B", "bb_time_s"),
        *(seconds(name, f"{m}_time_s", m.replace("_", "+")) for m, name in _METHODS.items()),
        seconds("zones", "", "auto"),
        use_of("valid", "sem_valid_t_valid_pct", "sem+valid")._replace(heading="valid alone (%)"),
        *(use_of(technique) for technique in ("lb", "valid", "save", "mult_dual")),
    ]


def _offset(runs: pd.DataFrame) -> pd.DataFrame:
    return runs.assign(offset_points=runs.points - ORIENTEERING_OFFSET)


TABLES = {"5.1": closed_by_class, "5.2": means_by_class, "B.1-B.2": fronts}
