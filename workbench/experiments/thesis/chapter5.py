"""Chapter 5 and Appendix B: team orienteering."""

from collections.abc import Iterator

import pandas as pd

from workbench.experiments.published import closed_by_all
from workbench.experiments.suites import ORIENTEERING_OFFSET
from workbench.experiments.thesis.layout import Column, Layout, Row, closed, seconds
from workbench.experiments.thesis.routing import use_of
from workbench.problems.orienteering.benchmark import thesis_names

_METHODS = {"sem": "SEM", "sem_valid": "SEM + valid", "isem": "ISEM"}
_STEPWISE = ("sem", "sem+valid", "isem")
_ANY = ("auto", *_STEPWISE)
_NOTES = [
    f"Our points are those of the full front, empty plan included, less {ORIENTEERING_OFFSET}. "
    "The thesis's column |NS| stands beside our supported points, of the full front.",
    "B&B is the method of Parragh and Tricoire (2019), on a Xeon E5-2650v2 at 2.6 GHz.",
]
_COLUMNS = [
    Column("points", "n_nondominated", _ANY, "offset_points", "answer"),
    Column("supported", "n_ns", _ANY, "supported"),
    Column("mean gap (%)", "mean_gap_pct", _STEPWISE, "mean_gap_pct", digits=1),
    seconds("B&B", "bb_time_s"),
    *(seconds(name, f"{m}_time_s", m.replace("_", "+")) for m, name in _METHODS.items()),
    seconds("zones", "", "auto"),
    Column("valid alone (%)", "sem_valid_t_valid_pct", ["sem+valid"], "valid_use_pct"),
    *(use_of(technique) for technique in ("lb", "valid", "save", "mult_dual")),
]


def _by_class(printed: pd.DataFrame) -> Iterator[Row]:
    printed["best_n_closed"] = printed.filter(like="_n_closed").max(axis=1)
    for line in printed.to_dict("records"):
        label = line["instance_class"]
        names = [name for name in thesis_names() if label in ("all", name.split("_")[0])]
        yield Row(label, line, names, closed_by_all("table_b1_b2", names, "bb", *_METHODS))


TABLES = {
    "5.1": Layout(
        "Table 5.1: orienteering fronts closed, by class",
        [
            Column("instances", "n_instances"),
            closed("B&B", "bb_n_closed"),
            *(closed(name, f"{m}_n_closed", m.replace("_", "+")) for m, name in _METHODS.items()),
            closed("any method", "best_n_closed", *_ANY),
        ],
        rows=_by_class,
    ),
    "5.2": Layout(
        "Table 5.2: orienteering means, by class",
        _COLUMNS,
        ["Means cover the instances that all four methods close in the thesis.", *_NOTES],
        _by_class,
    ),
    "B.1-B.2": Layout("Tables B.1 and B.2: orienteering", _COLUMNS, _NOTES),
}
