import pandas as pd
import pytest
from matplotlib.figure import Figure

import workbench as wb
from workbench.experiments import ablation_settings, ablation_table
from workbench.plots.experiments import plot_changes, plot_profile

ORIGIN = {"stored": False, "date": "", "code": "1", "machine": "m"}
RUNS = pd.DataFrame(
    [
        ("a", "none", "proved", 4.0, 100, None),
        ("a", "only gap", "proved", 2.0, 90, 80),
        ("a", "all", "proved", 1.0, 50, 60),
        ("a", "without gap", "proved", 3.0, 75, None),
        ("b", "none", "proved", 2.0, 10, None),
        ("b", "only gap", "proved", 2.5, 10, 40),
        ("b", "all", "stopped", 0.1, 1, None),
        ("b", "without gap", "proved", 1.0, 10, None),
    ],
    columns=["instance", "setting", "status", "seconds", "routes", "gap_use_pct"],
).assign(**ORIGIN)


def test_each_technique_is_added_alone_and_left_out_of_the_others():
    settings = ablation_settings({"save", "gap", "lb"}, time_limit=5)
    assert {label: setting["techniques"] for label, setting in settings.items()} == {
        "none": [],
        "only gap": ["gap"],
        "only lb": ["lb"],
        "only save": ["save"],
        "all": ["gap", "lb", "save"],
        "without gap": ["lb", "save"],
        "without lb": ["gap", "save"],
        "without save": ["gap", "lb"],
    }
    assert settings["none"] == {"method": "sem", "techniques": [], "time_limit": 5}
    assert list(ablation_settings("gap")) == ["none", "only gap"]
    with pytest.raises(wb.InputError, match="unknown technique 'gpa'"):
        ablation_settings(["gpa"])


def test_the_table_compares_only_proved_runs():
    frame = ablation_table(RUNS).frame
    assert list(frame["proved"]) == ["2 of 2", "2 of 2", "1 of 2", "2 of 2"]
    assert list(frame["time", "seconds"]) == [4, 2, 1, 3]
    assert list(frame["time", "change (%)"][1:]) == [-12.5, -75, 200]
    assert list(frame["routes", "change (%)"][1:]) == [-5, -50, 50]
    assert list(frame["use", "% of points"].dropna()) == [60, 60]


def test_a_profile_never_credits_a_stopped_run():
    ax = plot_profile(RUNS, Figure().subplots())
    curves = {line.get_label(): line.get_xydata() for line in ax.lines}
    assert curves["all"][[0, -1], 1].tolist() == [50, 50]
    assert curves["none"][:3].tolist() == [[1, 0], [2, 50], [4, 100]]


def test_changes_are_split_into_improved_and_degraded():
    ax = plot_changes(RUNS, Figure().subplots())
    assert [bars[0].get_width() for bars in ax.containers] == [-12.5, -50, 25]


def test_runs_that_all_failed_still_give_a_table_and_plots():
    failed = RUNS[["instance", "setting"]].assign(status="failed")
    assert set(ablation_table(failed).frame["proved"]) == {"0 of 2"}
    for plot in (plot_profile, plot_changes):
        ax = plot(failed, Figure().subplots())
        assert ax.get_xlabel()
        assert "proved" in ax.texts[0].get_text()
