"""The `workbench` command."""

import json

import pytest

import workbench as wb
from tests.reading import samples
from workbench import cli
from workbench.experiments.published import reference_front

SMALL = "R101_C1_8"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs a command in a folder with some input files, and gives its status and both streams."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("WORKBENCH_DEBUG", raising=False)
    samples.write(tmp_path, samples.STOPS, "stops.csv")
    samples.write(tmp_path, samples.TOLLS, "tolls.csv")
    samples.write(tmp_path, samples.STOPS.replace(",20,", ",lots,"), "bad.csv")
    return lambda command: (cli.main(command.split()), *capsys.readouterr())


def test_a_front_as_json(run):
    status, out, _ = run(f"front {SMALL} --json")
    result, front = json.loads(out), wb.solve(wb.load(SMALL))
    assert (status, list(result)) == (0, ["complete", "gap", "points", "routes", "seconds"])
    assert result["complete"] is True
    assert result["points"] == front.points.tolist()
    assert result["routes"] == [solution.routes for solution in front.solutions]


def test_a_run_on_threads_is_saved_and_resumed_on_another_number(run):
    assert run("front R107_C1_25 --threads 3 --time-limit 0.05 --save run.json")[0] == 0
    assert wb.load_front("run.json").settings["threads"] == 3
    assert run("front R107_C1_25 --threads 2 --resume run.json --save run.json")[0] == 0
    front = wb.load_front("run.json")
    assert (front.complete, front.settings["threads"]) == (True, 2)
    assert front.points == pytest.approx(reference_front("R107_C1_25"))


def test_an_optimum_as_json(run):
    status, out, _ = run("optimize R101.25 --json")
    result = json.loads(out)
    assert (status, list(result)) == (0, ["optimal", "cost", "bound", "gap", "routes", "seconds"])
    assert (result["optimal"], result["cost"], result["bound"]) == (True, 617.1, 617.1)


@pytest.mark.parametrize(("command", "proof"), [("front", "complete"), ("optimize", "optimal")])
def test_a_stopped_run_is_a_result_in_strict_json(run, command, proof):
    status, out, err = run(f"{command} R208_C1_100 --time-limit 0.01 --json")
    assert (status, json.loads(out, parse_constant=pytest.fail)[proof]) == (0, False)
    assert "time" in err


def test_an_infeasible_problem_names_the_customer(run):
    status, out, _ = run("front stops.csv --capacity 18")
    assert status == 0
    assert "0 points, complete" in out
    assert "customer 2" in out
    status, out, err = run("optimize stops.csv --capacity 18 --json --sol plan.sol")
    assert (status, json.loads(out, parse_constant=pytest.fail)["cost"]) == (0, None)
    assert "customer 2" in err


def test_flags_reach_the_problem_and_the_files_are_written(run, tmp_path):
    status, out, _ = run(
        "front stops.csv --capacity 30 --vehicles 2 --matrix tolls.csv --objectives tolls,time "
        "--speed 30 --rounding up --decimals 0 --csv f.csv --sol plans --save f.json --plot f.svg"
    )
    assert status == 0
    assert "tolls against time, time windows, capacity 30, at most 2 vehicles" in out
    assert "Rounding: up, 0 decimals" in out
    front = wb.load_front(tmp_path / "f.json")
    assert len(list((tmp_path / "plans").iterdir())) == len(front) > 0
    assert len((tmp_path / "f.csv").read_text().splitlines()) == len(front) + 1
    assert "<svg" in (tmp_path / "f.svg").read_text()


def test_limits_on_an_optimum_and_profit_as_its_goal(run):
    points = wb.solve(wb.load("r101_1_15")).points
    assert json.loads(run("optimize r101_1_15 --json")[1])["cost"] == points[-1, 1]
    limited = run(f"optimize r101_1_15 --json --at-most cost={points[1, 0]}")
    assert json.loads(limited[1])["cost"] == points[1, 1]


def test_assumptions_go_to_standard_error(run):
    _, out, err = run("front stops.csv --json --quiet")
    assert json.loads(out)["complete"]
    assert "workbench: note: stops.csv: there is demand but no capacity" in err


def test_check_shows_what_was_understood_and_solves_nothing(run, tmp_path, monkeypatch):
    monkeypatch.delattr(wb, "solve")
    text = "Shop,x,y,Load (kg),Promised,Notes\nMill,30,0,900,8:15am,\nYard,0,0,0,,gate\n"
    samples.write(tmp_path, text, "day.csv")
    status, out, err = run("check day.csv")
    assert (status, "Not used: 'Shop', 'Promised', 'Notes'" in out) == (0, True)
    assert '--column "Promised=due"' in out
    assert '--column "Shop=id"' in out
    status, out, err = run("check day.csv --column Notes=demand")
    assert (status, "'Notes' as demand" in out, "column 'Notes'" in err) == (2, True, True)
    flags = "day.csv --column Shop=id --column Promised=due --depot Yard --capacity 1t --speed"
    status, out, err = run(f"check {flags} 3")
    assert (status, err) == (0, "")
    assert "'Promised' as due [clock]" in out
    assert "Depot: 'Yard' (line 3), as given" in out
    assert "the capacity is 1 t, or 1000 kg" in out
    assert "Infeasible: no vehicle can serve customer 'Mill'" in out
    assert "at 10:00, after its due time 08:15" in out
    assert "Infeasible" not in run(f"check {flags} 60")[1] + run(f"check {SMALL}")[1]


def test_a_run_first_says_what_was_understood(run):
    assert "workbench: depot: 0 (line 2)" in run("optimize stops.csv --json")[2]
    assert "depot:" not in run("optimize stops.csv --json --quiet")[2]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("front R17_C1_25", "nearest names are R107_C1_25"),
        ("front bad.csv", "bad.csv, line 4, column 'demand'"),
        ("front stops.csv --matrix tolls=none.csv", "cannot read none.csv"),
        ("front stops.csv --csv stops.csv", "is an input of this run"),
        (f"front {SMALL} --plot nowhere/front.png", "cannot write"),
        (f"front {SMALL} --plot front.doc", "cannot draw"),
        (f"front {SMALL} --time-limit -1", "time_limit"),
        (f"front {SMALL} --method fastest", "unknown method"),
        (f"front {SMALL} --threads 0", "threads must be a whole number, 1 or more"),
        (f"front {SMALL} --workers 0", "workers must be a whole number, 1 or more"),
        (f"optimize {SMALL} --workers 2 --threads 2", "only one of --threads and --workers"),
        ("front stops.csv --checkpoint stops.csv", "is an input of this run"),
        (f"front {SMALL} --resume stops.csv", "stops.csv"),
        (f"optimize {SMALL} --at-most price=3", "a limit looks like cost1=100"),
        ("frnt", "invalid choice"),
    ],
)
def test_bad_input_has_status_2_and_a_message(run, command, message):
    status, out, err = run(command)
    assert (status, out) == (2, "")
    assert message in err


def test_a_fault_of_ours_is_no_traceback(run, monkeypatch):
    monkeypatch.setattr(wb, "solve", lambda *_, **__: 1 / 0)
    status, _, err = run(f"front {SMALL}")
    assert status == 1
    assert err.startswith("workbench: failed: ZeroDivisionError")


@pytest.mark.parametrize("tolerance", ["0.03", "3%"])
def test_a_tolerance_ends_a_run_with_its_gap(run, tolerance):
    result = json.loads(run(f"front R107_C1_25 --tolerance {tolerance} --json")[1])
    assert not result["complete"] and 0 < result["gap"] <= 0.03
    assert "no plan is more than" in run(f"front R107_C1_25 --tolerance {tolerance}")[1]
