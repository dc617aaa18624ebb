import pandas as pd
import pytest

import workbench as wb
from workbench.experiments import targets, verification
from workbench.experiments.bench import main
from workbench.experiments.published import reference_front
from workbench.experiments.suites import Suite, suites
from workbench.experiments.summary import read_summary


@pytest.fixture
def bench(client, capsys):
    def run(*arguments):
        status = main([*map(str, arguments), "--scheduler", client.scheduler.address])
        printed = capsys.readouterr()
        return status, printed.out, printed.err

    return run


def test_the_suites_have_their_full_sizes(capsys):
    sizes = {
        "fronts-25": 168, "fronts-50-thesis": 16, "fronts-50": 168, "fronts-100": 87, "isem": 124,
        "methods": 18 * 4, "solomon-25-50": 112, "solomon-100": 56, "orienteering": 80,
        "covering-optima": 96, "covering-fronts": 96, "voptlib": 12, "threads": 18 * 2,
    }  # fmt: skip
    assert {name: len({cell[:2] for cell in suites()[name].cells()}) for name in sizes} == sizes
    assert main(["--list"]) == 0
    listed = [line.split()[0] for line in capsys.readouterr().out.splitlines()]
    assert listed == [*suites(), "startup"]


def test_a_partial_run_and_stored_timings_say_so(bench, tmp_path):
    arguments = "--only", "C101_C2_25", "--only", "R101.*", "--results", tmp_path / "runs"
    status, fresh, _ = bench(*arguments)
    assert status == 0
    assert "PARTIAL:  2 of" in fresh
    assert "1 equals reference, 1 equals published, 0 wrong" in fresh
    assert "STORED" not in fresh
    assert "\nmet " not in fresh
    assert "STORED:   2 runs" in bench(*arguments, "--summary", tmp_path / "summary.json")[1]
    summary = read_summary(tmp_path / "summary.json")
    assert (summary.points[0], summary.value[1]) == (5, 617.1)
    assert summary.stored.all()
    assert summary.code[0] in fresh
    assert summary.machine[0] in fresh


def test_the_points_of_proved_fronts_are_written(bench, tmp_path):
    bench("--only", "C101_C2_25", "--only", "R101.*", "--points", tmp_path / "points.csv")
    (row,) = pd.read_csv(tmp_path / "points.csv").itertuples()
    assert (row.instance, row.points) == ("C101_C2_25", 5)
    points = [[float(value) for value in cell.split()] for cell in (row.cost1, row.cost2)]
    assert points == reference_front("C101_C2_25").T.tolist()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda points: points[1:], "beats the reference"),
        (lambda points: points - 1, "is not on the reference"),
        (lambda points: [*points, (10**6, 0)], "5 points, and the reference front has 6"),
    ],
)
def test_a_front_unlike_its_reference_fails_the_bench(bench, monkeypatch, change, message):
    monkeypatch.setattr(verification, "reference_front", lambda n: change(reference_front(n)))
    status, printed, _ = bench("--only", "C101_C2_25")
    assert status == 1
    assert message in printed


@pytest.mark.parametrize(("optimum", "message"), [(617.0, "cuts off"), (617.2, "beats")])
def test_an_optimum_unlike_the_published_one_fails_the_bench(bench, monkeypatch, optimum, message):
    monkeypatch.setattr(verification, "known_optima", lambda: {"R101.25": optimum})
    status, printed, _ = bench("--only", "R101.25")
    assert status == 1
    assert message in printed


def test_methods_are_held_to_each_other_where_there_is_no_reference():
    one, other = (wb.solve(wb.load(name)) for name in ("R101_C1_6", "R101_C2_6"))
    runs = pd.DataFrame({"instance": "x", "setting": list("abc"), "result": [one, one, other]})
    first, second, third = verification.verify(runs)
    assert (first, second) == ("feasible", "equals a")
    assert third.startswith("WRONG")


def test_a_front_unlike_the_printed_one_is_solved_by_a_second_method(bench, monkeypatch):
    sizes = {"R101_C1_6": 99, "R102_C1_6": len(wb.solve(wb.load("R102_C1_6")))}
    suite = Suite("sizes", [(list(sizes), ["auto"])], 60, [targets.proved(2, 60)], sizes)
    monkeypatch.setitem(suites(), "quick", suite)
    status, printed, _ = bench()
    assert status == 0
    assert "sem: 1 of 1 proved" in printed
    assert "1 equals auto" in printed
    assert "2 of 2; slowest" in printed


def test_a_run_without_a_proof_never_meets_a_target():
    runs = pd.DataFrame(
        {"instance": ["a", "b"], "status": ["proved", "stopped"], "seconds": [1.0, 4.0]}
    )
    published = pd.Series({"a": 100, "b": 100})
    aims = targets.proved(2, 10), targets.in_all(10), targets.share_of_published(0.1, published)
    assert [aim.judge(runs)[1] for aim in aims] == [False] * 3
    assert [aim.judge(runs.assign(status="proved"))[1] for aim in aims] == [True] * 3
    assert [aim.judge(runs.assign(status="proved", seconds=11))[1] for aim in aims] == [False] * 3


def test_a_failed_rival_is_not_counted_as_a_slow_one():
    runs = pd.DataFrame(
        {
            "instance": list("aabb"),
            "setting": ["ours", "rival"] * 2,
            "status": ["proved", "stopped", "proved", "proved"],
            "seconds": [1.0, 60, 1, 15],
        }
    )
    aim = targets.faster("ours", "rival", mean=29, least=1)
    assert aim.judge(runs) == (
        "30.0 times on 2 of 2; least 15.0 (b); rival stopped early on 1",
        True,
    )
    runs.loc[3, "status"] = "failed"
    assert not aim.judge(runs)[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["fronts-26"], "unknown suite 'fronts-26'"),
        (["--only", "Z*"], "nothing in the suite matches Z*"),
        (["--time-limit", "0"], "must be a positive number"),
        (["--summary", "no/such/folder/x.json"], "its folder does not exist"),
        (["--points", "no/such/folder/x.csv"], "its folder does not exist"),
        (["startup"], "takes no options"),
    ],
)
def test_bad_input_exits_with_2(bench, arguments, message):
    status, _, errors = bench(*arguments)
    assert status == 2
    assert message in errors


def test_a_file_that_is_no_summary_is_named(tmp_path):
    (tmp_path / "x.json").write_text('{"format": "routing-workbench summary", "version": 3}')
    with pytest.raises(wb.InputError, match=r"x\.json: this release reads"):
        read_summary(tmp_path / "x.json")
