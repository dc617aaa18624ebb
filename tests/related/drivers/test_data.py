"""What a line accepts, and what is said of one that is malformed or has no plan."""

import datetime
import json
import re

import pandas as pd
import pytest

import workbench as wb
from workbench.cli import main
from workbench.related import DriverScheduling

FIELDS = ["id", "origin", "destination", "departure", "relief", "arrival"]
OUT, BACK = ("x", "A", "B", "08:00", "08:15", "08:30"), ("y", "B", "A", 520, 535, 550)
SHORT = {"name": "short", "pieces": 1, "work": (20, 100)}


def line(trips=(OUT, BACK), rules=(), **changes):
    return DriverScheduling(trips, **{"duty_types": [SHORT | dict(rules)]} | changes)


def test_trips_come_as_tuples_dicts_or_a_table():
    records = [dict(zip(FIELDS, trip, strict=True)) for trip in (BACK, OUT)]
    assert line(records).trips == line(pd.DataFrame(records)).trips == line().trips
    assert line([(*OUT[:3], datetime.time(8), "8:15:00", 510.0), BACK]).trips == line().trips


def test_a_day_may_run_past_midnight():
    assert wb.optimize(line([(1, "A", "B", "23:50", "24:05", "24:20")])).value == 1


def test_the_relaxed_rules_are_those_of_the_thesis():
    am, _, split = wb.load("drivers/ours-3-1").duty_types
    assert (am.work, split.work, split.piece) == ((370, 538), (385, 538), (103, 385))
    assert wb.load("drivers/ours-3-1-strict").duty_types[2].work == (425, 448)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"trips": []}, "trips: there must be 1 to 1,000 entries, not 0"),
        ({"trips": [OUT, OUT]}, "trips[1].id: the id 'x' is already trips[0]"),
        ({"trips": [OUT[:5]]}, "does not give id, origin"),
        ({"trips": [{"id": 7, "origin": "A"}]}, "trips[0].destination: this field is missing"),
        ({"trips": [(*OUT[:5], "08:10")]}, "trip x must depart, pass its relief point and arrive"),
        ({"trips": [(*OUT[:5], "8h30")]}, "trips[0].arrival: '8h30' is not a time"),
        ({"trips": [(*OUT[:5], float("nan"))]}, "nan is not between 0 and 2880 (trip x)"),
        ({"trips": [("lot", *OUT[1:])]}, "'lot' cannot name a trip"),
        ({"trips": [(None, *OUT[1:])]}, "neither text nor a whole number"),
        ({"trips": [("x", "garage", *OUT[2:])]}, "not the name of a terminal (trip x)"),
        ({"rules": {"pieces": 3}}, "duty_types[0].pieces: 3 is not between 1 and 2"),
        ({"rules": {"work": (90, 30)}}, "duty_types[0].work: it runs from 90 down to 30"),
        ({"rules": {"spread": 10}}, "spread: it leaves short no room"),
        ({"rules": {"piece": (101, 200)}}, "the shortest pieces of short exceed 100"),
        ({"rules": {"break_window": (600, 700)}}, "short has one piece, so no break"),
        ({"rules": {"sprad": 10}}, "did you mean spread?"),
        ({"duty_types": [{"name": "a", "pieces": 1}]}, "duty_types[0].work: this field is missing"),
        ({"duty_types": [SHORT, SHORT]}, "the name 'short' is already"),
        ({"empty_runs": {"A": {"B": 5}}}, "empty_runs.A.B: an empty run must join"),
        ({"empty_runs": {"A": {"lot": [5, 6]}}}, "one or 24 are needed"),
        ({"max_layover": -1}, "max_layover: -1 is not"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(wb.InputError, match=re.escape(message)):
        line(**changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"trips": [OUT, ("z", "C", *BACK[2:])]}, "no bus can reach C for trip z"),
        ({"trips": [("z", "A", "C", *OUT[3:])]}, "no bus can leave C after trip z"),
        ({"rules": {"window": ("06:00", "09:00")}}, "window lets a driver drive the second half"),
        ({"rules": {"work": (400, 450)}}, "at least 400 minutes of work"),
        ({"rules": {"work": (31, 34)}}, "no duty within the limits .* trip x \\(08:00 to 08:30\\)"),
        ({"rules": {"work": (70, 85)}}, "no set of them does everything once"),
    ],
)
def test_a_line_without_a_plan_says_why(changes, message):
    best = wb.optimize(line(**changes))
    assert best.costs is None and re.match(f"infeasible: .*{message}", best.reason)


def test_a_saved_line_is_solved_on_the_command_line(tmp_path, capsys):
    problem, path = line(empty_runs={"garage": {"A": [9] * 24}, "A": {"garage": 9}}), tmp_path / "l"
    problem.save(path)
    assert wb.load(path)._fingerprint() == problem._fingerprint()
    assert main(["optimize", str(path), "--json", "--time-limit", "60"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["optimal"], result["routes"]) == (True, [["garage", "x", "y", "garage"]])


def test_a_fault_in_a_file_is_given_its_line(tmp_path):
    line().save(path := tmp_path / "line.json")
    path.write_text(text := path.read_text().replace("08:55", "08:65"))
    number = text[: text.index("08:65")].count("\n") + 1
    with pytest.raises(wb.InputError, match=f"line {number}.*relief.*trip y"):
        wb.load(path)
