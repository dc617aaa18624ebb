"""Chapter 6 and Appendix C: covering tours."""

from collections.abc import Iterator

import pandas as pd

from workbench.experiments.published import footer, published
from workbench.experiments.thesis.layout import Column, Layout, Row, closed, instance_rows, seconds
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
_SOGA = [
    "SOGA is the bound of Artigues et al. (2018). A smaller hypervolume is a tighter bound.",
    "Our hypervolume is a share of the exact front's box. The thesis does not give its box.",
]
_COMPLETION = [
    Column("f labels", "f_n_labels", _F, "pricing_labels", "figure"),
    Column("g labels", "g_n_labels", _G, "pricing_labels", "figure"),
    seconds("f", "f_time_s", *_F),
    seconds("g", "g_time_s", *_G),
]


def _by_class(printed: pd.DataFrame) -> Iterator[Row]:
    appendix = published("table_c1_c3")
    for line in printed.to_dict("records"):
        label, table = _CLASSES.get(line["instance_class"], ("all", "C"))
        members = appendix[appendix.table.str.startswith(table)]
        solved = members.instance[members.time_s.notna()]
        yield Row(label, line, list(members.instance), list(solved))


def _with_means(printed: pd.DataFrame) -> Iterator[Row]:
    yield from instance_rows(printed)
    finished = printed.instance[printed.time_s.notna()]
    for block in "ABCD":
        names = [name for name in finished if name.startswith(block)]
        yield Row(f"mean of {block}", footer("6.5", block), names)


def _ha_columns(prefix: str) -> list[Column]:
    return [
        Column("Hà gap (%)", f"{prefix}_gap_pct", digits=1),
        seconds("Hà", f"{prefix}_time_original_s"),
        seconds("Hà scaled", f"{prefix}_time_scaled_s"),
    ]


TABLES = {
    "6.2": Layout(
        "Table 6.2: covering tour means, by class",
        [
            Column("instances", "n_instances"),
            Column("gap (%)", "mean_gap_pct", _LP, "gap_pct", digits=1),
            seconds("time", "mean_time_s", *_G),
            *_ha_columns("ha_mean"),
        ],
        [_MEANS, _HA],
        _by_class,
    ),
    "6.3": Layout(
        "Table 6.3: covering tours closed, by class",
        [
            Column("instances", "n_instances"),
            closed("Hà", "ha_n_closed"),
            closed("", "n_closed", *_G),
        ],
        rows=_by_class,
    ),
    "6.4": Layout(
        "Table 6.4: completion bounds f and g, by class", _COMPLETION, [_MEANS, _LABELS], _by_class
    ),
    "6.5": Layout(
        "Table 6.5: lower bound sets",
        [
            Column("points", "n_points", _BOUND_SET, "points", "figure"),
            Column("hypervolume (%)", "hypervolume_pct", _BOUND_SET, "hypervolume_pct", digits=1),
            seconds("time", "time_s", *_BOUND_SET),
            Column("SOGA points", "soga_n_points"),
            Column("SOGA hypervolume (%)", "soga_hypervolume_pct", digits=1),
            seconds("SOGA", "soga_time_s"),
        ],
        _SOGA,
        _with_means,
    ),
    "6.6": Layout(
        "Table 6.6: covering tour fronts",
        [
            Column("points", "n_nondominated", ["auto"], "points", "answer"),
            Column("points by SEM", "", ["sem"], "points"),
            seconds("time", "time_s", "auto"),
        ],
        ["The thesis prints B1-1-50-50-4 twice, so it may well have closed B1-1-50-50-5."],
        lambda printed: instance_rows(printed, thesis_names()),
    ),
    "C.1-C.3": Layout(
        "Tables C.1 to C.3: covering tour optima",
        [
            Column("optimum", "optimum", _G, "value", "answer"),
            Column("LP", "lp_bound", _LP, "lp_bound", digits=1),
            Column("gap (%)", "gap_pct", _LP, "gap_pct", digits=1),
            seconds("time", "time_s", *_G),
            Column("Hà bound", "ha_lower_bound", digits=1),
            *_ha_columns("ha"),
        ],
        [_HA],
    ),
    "C.4-C.5": Layout("Tables C.4 and C.5: completion bounds f and g", _COMPLETION, [_LABELS]),
}
