"""Files written at version 1 of each format must stay readable. Never write them anew."""

import json
from pathlib import Path

import workbench as wb
from workbench.experiments import read_summary, run_grid, thesis
from workbench.experiments.jobs import cells_of, jobs_of
from workbench.experiments.summary import write_summary

STORED = Path(__file__).with_name("version_1")
PROBLEM = wb.Routing(
    (
        [[0, 2, 9, 4], [2, 0, 3, 8], [9, 3, 0, 1], [4, 8, 1, 0]],
        [[0, 7, 1, 6], [7, 0, 5, 2], [1, 5, 0, 9], [6, 2, 9, 0]],
    )
)
SETTINGS = {"front": {"method": "isem"}, "best": {"task": "optimize"}}


def test_stored_runs_are_resumed(tmp_path):
    for job in jobs_of(cells_of([PROBLEM], SETTINGS)):  # a key holds the version of today's code
        record = json.loads((STORED / "runs" / f"{job.setting}.json").read_text())
        (tmp_path / f"{job.key}.json").write_text(json.dumps(record | {"key": job.key}))
    runs = run_grid([PROBLEM], SETTINGS, results=tmp_path)
    assert list(runs.stored) == [True, True]
    assert runs.result[0].points.tolist() == wb.solve(PROBLEM).points.tolist()
    assert (runs.value[1], runs.code[1]) == (10, "0.1.0+2a62f4e980")
    assert runs.bounds[0] > 0


def test_a_summary_is_read_and_fills_a_table():
    (run,) = read_summary(STORED / "summary.json").itertuples()
    assert (run.instance, run.status, run.points, run.stored) == ("c101_1_15", "proved", 20, True)
    assert thesis.tables(5, thesis.stored(STORED))["B.1-B.2"].verdicts["c101_1_15"] == "same"


def test_a_run_with_the_second_files_depot_never_counts_for_the_thesis(tmp_path):
    """In a summary of version 1, R101_C1_50 is that other problem. C101_C2_50 is the same."""
    document = json.loads((STORED / "summary.json").read_text())
    (row,) = document["rows"]
    document["rows"] = [[name, *row[1:]] for name in ("R101_C1_50", "C101_C2_50")]
    (tmp_path / "old.json").write_text(json.dumps(document))
    runs = thesis.stored(tmp_path)
    assert list(runs.instance) == ["R101_C1_50_own_depot", "C101_C2_50"]
    assert thesis.tables(3, runs)["3.3"].verdicts["R101_C1_50"] == "not run"
    write_summary(tmp_path / "new.json", runs.assign(instance="R101_C1_50"), {})
    assert set(read_summary(tmp_path / "new.json").instance) == {"R101_C1_50"}


def test_the_two_depots_have_different_keys():
    own = {"R101_C1_5": wb.load("R101_C1_5", second_depot="own")}
    (one,), (other,) = (jobs_of(cells_of(each, "auto")) for each in (own, "R101_C1_5"))
    assert one.key != other.key
