import math

import pandas as pd
import pytest
from matplotlib.figure import Figure

import workbench as wb
from workbench.core.files import shipped
from workbench.experiments import thesis
from workbench.experiments.published import by_instance, published
from workbench.experiments.summary import write_summary
from workbench.experiments.thesis.routing import of_class
from workbench.plots.experiments import plot_agreement

CHAPTERS = (3, 4, 5, 6)


def run(instance, setting="auto", **facts):
    usual = {"status": "proved", "seconds": 1.0, "stored": False, "date": "2030-01-02"}
    usual |= {"code": "9.9+abc", "libraries": "none", "machine": "an abacus"}
    return {"instance": instance, "setting": setting, **usual, **facts}


def table(number, *runs):
    chapter = int({"A.1": 3, "A.5": 4, "B.1": 5, "C.1": 6, "C.4": 6}.get(number[:3], number[0]))
    return thesis.tables(chapter, pd.DataFrame(runs))[number]


def as_printed(appendix, settings, **measures):
    """Runs that took the printed times. `measures` maps our names to printed columns."""
    return [
        run(name, setting, seconds=row[time], **{k: row[v] for k, v in measures.items()})
        for name, row in by_instance(appendix).iterrows()
        for time, setting in settings.items()
        if pd.notna(row[time])
    ]


def test_every_published_table_is_shown_in_full_without_any_run():
    tables = {k: v for chapter in CHAPTERS for k, v in thesis.tables(chapter).items()}
    files = sorted((shipped("instances") / "published" / "glize").glob("table_*.csv"))
    assert len(tables) == len(files)
    for number, shown in tables.items():
        stem = number.lower().replace(".", "_" if number[0].isdigit() else "").replace("-", "_")
        printed = published(f"table_{stem}").select_dtypes("number")
        printed = printed.drop(columns=["n_nodes", "quarter", "epsilon"], errors="ignore")
        columns = [set(shown.frame[key].dropna()) for key in shown.frame if "thesis" in key[1]]
        for name, values in printed.items():
            assert any(set(values.dropna()) <= column for column in columns), (number, name)
        assert set(shown.verdicts) == {"not run"}


def test_each_verdict_of_an_instance():
    shown = table(
        "6.6",
        run("A1-1-25-75-4", points=30),
        run("A1-1-25-75-5", points=31),
        run("A1-1-25-75-6", points=32, status="stopped"),
        run("A1-1-25-75-8", status="failed"),
        run("B2-20-100-100-8", points=5),
        run("B2-20-100-100-6", points=5, status="stopped"),
    )
    assert list(shown.verdicts[:4]) == ["same", "differs", "differs", "not run"]
    assert list(shown.frame["remark"][1:3]) == ["unequal: points", "open here: points, time"]
    assert shown.frame["points", "here"]["A1-1-25-75-6"] == math.inf
    assert shown.verdicts["B2-20-100-100-8"] == "newly closed"
    assert shown.frame["remark"]["B2-20-100-100-6"] == "open in both"


def test_a_mean_is_judged_only_over_the_instances_that_the_thesis_averages():
    eight = [f"RC10{k}_C1_25" for k in range(1, 9)]
    runs = [run(name, points=18, supported=7) for name in eight]
    assert table("3.2", *runs).verdicts["RC1_C1_25"] == "same"
    sample = table("3.2", *runs[1:]).frame.loc["RC1_C1_25"]
    assert (sample["verdict", ""], sample["remark", ""]) == ("not run", "sample: 7 of 8")
    stopped = runs[0] | {"status": "stopped"}
    assert table("3.2", stopped, *runs[1:]).verdicts["RC1_C1_25"] == "differs"

    more = [run("RC201_C1_25", points=37, supported=7), run("RC202_C1_25", points=99, supported=9)]
    shown = table("3.2", *more)
    assert shown.verdicts["RC2_C1_25"] == "newly closed"
    assert shown.frame["points", "here"]["RC2_C1_25"] == 37


@pytest.mark.parametrize(
    ("number", "runs", "headings", "rows"),
    [
        ("3.4", ("table_a1_a4", {"m1_time_s": "m1", "m4_time_s": "m4"}), ["M1 (s)", "M4 (s)"], 4),
        ("4.1", ("table_a1_a4", {"m2_time_s": "sem"}), ["mean (s)"], 2),
        ("4.4", ("table_a5_a7", {"isem_time_s": "isem"}), ["ISEM (s)", "ISEM closed"], 4),
        ("5.1", ("table_b1_b2", {"sem_valid_time_s": "sem+valid"}), ["SEM + valid closed"], 5),
        ("5.2", ("table_b1_b2", {"sem_time_s": "sem"}), ["SEM (s)"], 1),
        ("6.3", ("table_c1_c3", {"time_s": "optimum"}), ["closed"], 4),
        ("6.4", ("table_c4_c5", {"g_time_s": "optimum"}), ["g (s)"], 3),
    ],
)  # fmt: skip
def test_the_appendices_fed_back_give_the_printed_summaries(number, runs, headings, rows):
    """So our groups are the thesis's. The rows left out do not follow from its own appendices."""
    frame = table(number, *as_printed(*runs)).frame[:rows]
    for heading in headings:
        printed, ours = frame[heading].to_numpy().T
        assert ours == pytest.approx(printed, rel=0.004, abs=0.05)


def test_orienteering_sizes_lose_the_offset():
    shown = table("B.1-B.2", run("c101_1_15", points=20), run("c101_1_20", points=20))
    assert list(shown.verdicts[:2]) == ["same", "differs"]


def test_stored_runs_and_times_of_other_hardware_say_so(tmp_path):
    old = [run(name, points=30, reason="", result=None) for name in thesis.instances("6.6")[:2]]
    write_summary(tmp_path / "any.json", pd.DataFrame(old), {})
    now = pd.DataFrame([run("A1-1-25-75-5", points=32, code="10.0+def")])
    shown = thesis.tables(6, now, thesis.stored(tmp_path))["6.6"]
    assert list(shown.frame["made"][:3]) == ["stored", "now", ""]
    assert list(shown.verdicts[:2]) == ["same", "same"]
    assert "Stored on 2030-01-02: workbench 9.9+abc, on an abacus." in shown.notes
    assert "Run now: workbench 10.0+def, on an abacus." in shown.notes
    assert ("time (s)", "thesis †") in shown.frame
    assert any(note.startswith("† Measured on other hardware") for note in shown.notes)
    assert thesis.stored(tmp_path / "absent").empty


def test_a_missing_data_set_is_explained_and_the_rest_runs(client, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("workbench.datasets.folders", lambda: [tmp_path])
    runs = thesis.run([(["pr01_1_15", "r101_1_15"], ["auto"])], 60, client=client)
    assert "workbench fetch toptw" in capsys.readouterr().out
    verdicts = thesis.tables(5, runs)["B.1-B.2"].verdicts
    assert (verdicts["pr01_1_15"], verdicts["r101_1_15"]) == ("not run", "same")
    assert list(thesis.lower_bound_set_runs(["A1-1-25-75-4"], 60).status) == ["failed"]
    assert "workbench fetch tsplib" in capsys.readouterr().out


def test_table_4_3_is_met_to_the_digit():
    shown = thesis.tables(4, thesis.subset_row_runs(thesis.instances("4.3"), 600))["4.3"]
    assert list(shown.verdicts) == ["same"] * 6
    assert "printed as C201_R1" in shown.frame["remark"]["C102_R1_25, ε = 554"]
    row = shown.frame.loc["RC201_C1_25, ε = 306"]
    assert row["LP", "here"] <= row["LP with cuts", "here"] + 1e-6


def test_the_lp_of_a_covering_tour_is_the_printed_one(data_folder):
    optimum = pd.DataFrame([run("A1-1-25-75-6", "optimum", value=8479)])
    frame = thesis.tables(6, thesis.relaxation_runs(optimum, 600))["C.1-C.3"].frame
    assert frame.loc["A1-1-25-75-6", ["LP", "gap (%)"]].astype(float).round(1).tolist() == [
        8402.3,
        8402.3,
        0.9,
        0.9,
    ]


def test_the_lists_of_instances():
    sizes = {"3.3": 16, "4.3": 3, "A.5-A.7": 168, "B.1-B.2": 80, "6.5": 48, "C.1-C.3": 96}
    assert {number: len(thesis.instances(number)) for number in sizes} == sizes
    assert [len(of_class(name)) for name in ("R", "RC", "C")] == [69, 48, 51]


def test_export_writes_both_formats(tmp_path):
    names = thesis.export(thesis.tables(5), tmp_path / "new")
    assert sorted(path.name for path in (tmp_path / "new").iterdir()) == sorted(names)
    assert len(names) == 6
    assert pd.read_csv(tmp_path / "new" / "table_5_1.csv")["ISEM closed, thesis"].iloc[-1] == 75


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: thesis.tables(7), "unknown chapter '7'"),
        (lambda: thesis.instances("3.2"), "no table of instances"),
        (lambda: thesis.run([(["R101_C1_6"], ["sme"])], 1), "unknown setting 'sme'"),
        (lambda: thesis.export({}, __file__), "cannot write in"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(wb.InputError, match=message):
        call()


def test_the_agreement_plot_draws_only_rows_with_both_values():
    runs = run("R101_C1_50", points=97), run("R101_C2_50", points=3, status="stopped")
    ax = plot_agreement(table("3.3", *runs), "points", Figure().subplots())
    assert ax.lines[0].get_xydata().tolist() == [[119, 97]]
    with pytest.raises(wb.InputError, match="no column 'remark' with two sides"):
        plot_agreement(table("3.3"), "remark")
