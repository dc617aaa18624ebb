"""Chapters 3 and 4, and Appendix A: routing with two costs, by four methods and by ISEM."""

import re
from collections.abc import Iterator

import pandas as pd

from workbench.experiments.published import by_instance, closed_by_all, footer, published
from workbench.experiments.thesis.layout import Column, Layout, Row, closed, instance_rows, seconds
from workbench.problems.routing.solomon import thesis_names

_METHODS = {"m1": "m1", "m2": "sem", "m3": "m3", "m4": "m4"}  # as printed, and our settings
_ANY_METHOD = ("auto", "zones", "isem", "sem", "m4", "m3", "m1")  # each gives a front's size
_STEPWISE = ("sem", "isem")  # they solve the same LPs
_SEM, _CUTS = ["sem"], ["subset rows"]
_HARD_SECONDS = 1000
_UPPER_BOUNDS = "The thesis gave these runs the optimal points as upper bounds. Ours get none."
_STEPS = {
    "n_lower_bounds": ("bounds", "bounds"),
    "n_triangles": ("triangles", "bounds"),
    "n_columns": ("routes", "routes"),
    "mean_columns": ("mean pool", "mean_pool"),
    "n_integer_masters": ("masters", "integer_masters"),
    "time_s": ("", "seconds"),
}


def of_class(instance_class: str, customers: int = 25) -> list[str]:
    """The instances whose first file is of class "R", "RC" or "C"; or "all"."""
    names = thesis_names(customers)
    return [n for n in names if instance_class in ("all", re.split(r"\d", n)[0])]


def _type_of(instance: str) -> str:
    """As Table 3.2 writes it: R107_RC1_25 is of type R1_RC_25."""
    first, second, size = instance.split("_")
    return f"{first[:-2]}_{second if second[0] == 'C' else second[:-1]}_{size}"


def _by_type(printed: pd.DataFrame) -> Iterator[Row]:
    solved = set(by_instance("table_a1_a4").index)
    for line in [*printed.to_dict("records"), footer("3.2") | {"instance_type": "all"}]:
        label = line["instance_type"]
        names = [name for name in of_class("all") if label in ("all", _type_of(name))]
        yield Row(label, line, names, [name for name in names if name in solved])


def _with_mean(printed: pd.DataFrame) -> list[Row]:
    return [*instance_rows(printed), Row("mean", footer("3.3"), list(printed.instance))]


def _by_class_and_size(printed: pd.DataFrame) -> Iterator[Row]:
    for line in printed.to_dict("records"):
        names = of_class(line["instance_class"], line["n_nodes"])
        label = f"{line['instance_class']}, {line['n_nodes']}"
        yield Row(label, line, names, closed_by_all("table_a1_a4", names, *_METHODS))


def _all_instances(printed: pd.DataFrame) -> list[Row]:
    printed["best_time_s"] = printed.filter(like="_time_s").min(axis=1)
    return instance_rows(printed, of_class("all"))


def _by_difficulty(printed: pd.DataFrame) -> Iterator[Row]:
    times = by_instance("table_a1_a4").m2_time_s.dropna()
    for line in printed.to_dict("records"):
        alike = times[(times >= _HARD_SECONDS) == (line["difficulty"] == "hard")]
        names = [name for name in of_class(line["instance_class"]) if name in alike]
        yield Row(f"{line['difficulty']} {line['instance_class']}", line, names)


def _by_quarter(printed: pd.DataFrame) -> Iterator[Row]:
    for line in printed.to_dict("records"):
        group, quarter = line["instance_class"], line["quarter"]
        names = closed_by_all("table_a1_a4", of_class(group), "m2")
        yield Row(f"{group}, quarter {quarter}", line, names, prefix=f"q{quarter}_")


def _by_class(printed: pd.DataFrame) -> Iterator[Row]:
    for line in printed.to_dict("records"):
        names = of_class(label := line["instance_class"])
        yield Row(label, line, names, closed_by_all("table_a5_a7", names, *_STEPWISE))


def subset_row_cases(printed: pd.DataFrame) -> pd.DataFrame:
    # The figures printed for C201_R1 are those of C102_R1, which the text around the table studies.
    names = printed.instance.str.removeprefix("25_").replace("C201_R1", "C102_R1") + "_25"
    printed["note"] = printed.note.mask(printed.note.notna(), "printed as C201_R1")
    return printed.assign(name=names, instance=names + ", ε = " + printed.epsilon.astype(str))


def use_of(technique: str) -> Column:
    printed, measure = f"isem_t_{technique}_pct", f"{technique}_use_pct"
    return Column(f"{technique} used (%)", printed, ["isem"], measure)


def _front_columns(prefix: str) -> list[Column]:
    return [
        Column("points", f"{prefix}n_nondominated", _ANY_METHOD, "points", "answer"),
        Column("supported", f"{prefix}n_supported", _ANY_METHOD, "supported", "answer"),
        Column("mean gap (%)", "mean_gap_pct", _STEPWISE, "mean_gap_pct", digits=1),
    ]


def _steps_table(file: str, title: str) -> Layout:
    """The printed names say it all: `m3_phase2_n_columns` is M3's `phase2_routes`."""
    columns = []
    for name in published(file).filter(regex=r"^m\d_"):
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
    return Layout(title, columns, [note])


_USES = [use_of(technique) for technique in ("valid", "save", "mult_dual")]
CHAPTER_3 = {
    "3.2": Layout(
        "Table 3.2: fronts of 25 customers, by type",
        [
            Column("instances", "n_instances"),
            closed("", "n_closed", *_ANY_METHOD),
            *_front_columns("mean_"),
        ],
        ["Means cover the instances that the thesis closes; where it closes none, ours."],
        _by_type,
    ),
    "3.3": Layout("Table 3.3: fronts of 50 customers", _front_columns(""), rows=_with_mean),
    "3.4": Layout(
        "Table 3.4: the four methods, by class",
        [closed(m.upper(), f"{m}_n_closed", ours) for m, ours in _METHODS.items()]
        + [seconds(m.upper(), f"{m}_mean_time_s", ours) for m, ours in _METHODS.items()],
        ["Mean times cover the instances that all four methods close in the thesis."],
        _by_class_and_size,
    ),
    "3.5": _steps_table("table_3_5", "Table 3.5: the steps of M1 and M3"),
    "3.6": _steps_table("table_3_6", "Table 3.6: the steps of M2 and M4"),
    "A.1-A.4": Layout(
        "Tables A.1 to A.4: the four methods",
        [seconds(m.upper(), f"{m}_time_s", ours) for m, ours in _METHODS.items()]
        + [seconds("best", "best_time_s", "auto", "zones")],
        ['"best" is the fastest of the four in the thesis, and the zones method here.'],
        _all_instances,
    ),
}
CHAPTER_4 = {
    "4.1": Layout(
        "Table 4.1: where SEM's time goes",
        [
            Column("bounds (%)", "lower_bound_time_pct", _SEM, "in_bounds", "figure"),
            Column("enumeration (%)", "enumeration_time_pct", _SEM, "in_pools", "figure"),
            Column("other (%)", "other_time_pct", _SEM, "in_rest", "figure"),
            seconds("mean", "mean_time_s", "sem"),
            Column("largest pool", "mean_largest_enumeration", _SEM, "largest_pool", "figure"),
        ],
        [f"An instance is hard if SEM took {_HARD_SECONDS:,} s or more in the thesis."],
        _by_difficulty,
    ),
    "4.2": Layout(
        "Table 4.2: SEM along the front",
        [
            Column("time (%)", "time_pct", _SEM, "time_pct"),
            Column("mean gap (%)", "mean_gap_pct", _SEM, "gap_pct", digits=1),
            Column("points", "mean_n_nondominated", _SEM, "points", "figure"),
            Column("supported", "mean_n_supported", _SEM, "supported", "figure"),
        ],
        ["Quarter 1 has the loosest ε. Our shares of time leave out the two extreme points."],
        _by_quarter,
    ),
    "4.3": Layout(
        "Table 4.3: subset-row cuts",
        [
            Column("LP", "lp_bound", _CUTS, "lp_bound", "figure", 3),
            Column("optimum", "optimum", _CUTS, "value", "answer"),
            Column("gap (%)", "gap_pct", _CUTS, "gap_pct", digits=1),
            Column("LP with cuts", "lp_value_with_cuts", _CUTS, "with_cuts", digits=3),
            Column("gap with cuts (%)", "gap_with_cuts_pct", _CUTS, "gap_with_cuts_pct", digits=1),
        ],
        [
            "No route is priced after the cuts, so that value is no bound and may exceed the "
            "optimum. It is blank if the routes at hand cannot meet every cut."
        ],
        lambda printed: instance_rows(subset_row_cases(printed)),
    ),
    "4.4": Layout(
        "Table 4.4: SEM and ISEM, by class",
        [closed(m.upper(), f"{m}_n_closed", m) for m in _STEPWISE]
        + [seconds(m.upper(), f"{m}_mean_time_s", m) for m in _STEPWISE]
        + _USES,
        ["Means cover the instances that both methods close in the thesis.", _UPPER_BOUNDS],
        _by_class,
    ),
    "A.5-A.7": Layout(
        "Tables A.5 to A.7: SEM and ISEM",
        [seconds(m.upper(), f"{m}_time_s", m) for m in _STEPWISE] + _USES,
        [_UPPER_BOUNDS],
        _all_instances,
    ),
}
