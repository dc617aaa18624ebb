"""The constructor, the files and the tables."""

import json

import numpy as np
import pytest

import workbench as wb
from tests.related.rides.days import street
from workbench.cli import main
from workbench.plots import plot_problem, plot_routes, plot_timetable
from workbench.related import DialARide

NODES = """\
0 0 0 0 0 0 100
1 1.5 0 2 1 10 20
2 2 0 2 2 0 100
3 3 0 2 -1 0 100
4 4 -1 2 -2 30 40
"""
FILE = "1 4 90 3 25\n" + NODES


def loaded(tmp_path, text, **options):
    (tmp_path / "day.txt").write_text(text)
    return wb.load(tmp_path / "day.txt", **options)


@pytest.mark.parametrize("size", [2, 4])
@pytest.mark.parametrize(("last", "back"), [("", [0, 100]), ("5 0 0 0 0 5 80\n", [5, 80])])
def test_both_headers_with_and_without_an_end_depot(tmp_path, size, last, back):
    problem = loaded(tmp_path, f"1\t{size} 90 3 25\n{NODES}{last}", policy="H3")
    assert repr(problem) == "<DialARide day: 2 requests, 1 vehicle>"
    assert (problem.capacity, problem.max_duration, problem.policy) == (3, 90, "H3")
    assert problem.coordinates[[1, 4]].tolist() == [[1.5, 0], [4, -1]]
    assert (problem.passengers.tolist(), problem.max_ride.tolist()) == ([1, 2], [25, 25])
    assert (problem.ready[4], problem.due[4], problem.service[4]) == (30, 40, 2)
    assert problem.return_window.tolist() == back


@pytest.mark.parametrize(
    ("old", "new", "line", "field", "fault"),
    [
        ("1 4 90 3 25", "1 4 90 3", 1, "max_ride", "the line has 4 values"),
        ("1 4 90", "0 4 90", 1, "vehicles", "1 or more"),
        ("1 4 90", "1 6 90", 1, "size", "cut short"),
        ("4 4 -1 2 -2 30 40\n", "", 1, "size", "cut short"),
        ("3 3 0", "3 x 0", 5, "x", "'x'"),
        ("3 3 0", "7 3 0", 5, "id", "node 3 belongs here"),
        ("30 40", "40 30", 6, "due", "before ready"),
        ("30 40", "30", 6, "due", "the line has 6 values"),
        ("2 -2", "2 -1", 6, "load", "it must be -2, not -1, to match its pickup, node 2$"),
        ("2 -1 0", "2 1 0", 5, "load", "it must be -1, not 1, .* cut short"),
        ("2 2 0 2 2", "2 2 0 -2 2", 4, "service", "negative"),
        ("30 40\n", "30 40\n5 9 0 0 0 0 100\n", 7, "x", "another depot"),
    ],
)
def test_a_fault_has_its_file_line_and_field(tmp_path, old, new, line, field, fault):
    with pytest.raises(wb.InputError, match=rf"day.txt, line {line}, \w* ?'?{field}.*{fault}"):
        loaded(tmp_path, FILE.replace(old, new))


def test_every_public_file_is_read(data_folder):
    for path in (data_folder / "darp").glob("[abp]*.txt"):
        problem = wb.load(path)
        assert not problem._infeasibility()
        assert path.stem[0] == "p" or path.stem[1:] == f"{problem.vehicles}-{problem.requests}"
    named = wb.load("rides/pr11-H2")
    assert (named.name, named.policy) == ("pr11", "H2")


def test_a_generated_day_has_a_name():
    named = wb.load("rides/ours-6-2-h3", vehicles=2)
    assert named._arguments() == DialARide.generate(6, seed=2, policy="H3", vehicles=2)._arguments()
    assert named.name == "ours-6-2"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"coordinates": [(0, 0), (1, 1)]}, "n pickups and their n deliveries"),
        ({"coordinates": [(0, 0)] * 4 + [(1e300, 0)]}, "coordinates"),
        ({"passengers": 1.5}, r"passengers\[0\] is 1.5, not a whole number"),
        ({"max_ride": [1, 2, 3]}, "max_ride"),
        ({"ready": 5, "due": 4}, r"due\[0\] is 4, before ready"),
        ({"service": np.nan}, "service"),
        ({"return_window": (9, 8)}, "return_window is empty"),
        ({"policy": "H4"}, "choose from H1, H2, H3"),
        ({"spread": 10}, "spread must be from 0 to 1"),
        ({"vehicles": 0}, "vehicles"),
        ({"vehicle": 2}, "did you mean vehicles"),
    ],
)
def test_a_wrong_argument_is_named(changes, message):
    with pytest.raises(wb.InputError, match=message):
        street().replace(**changes)


@pytest.mark.parametrize("problem", [street(), DialARide.generate(5, return_window=(9, 900))])
def test_a_problem_is_saved_and_loaded(problem, tmp_path):
    problem.save(tmp_path / "day.json")
    assert wb.load(tmp_path / "day.json")._arguments() | {"name": problem.name} == (
        problem._arguments()
    )


def test_the_timetable_and_the_plots():
    import matplotlib.pyplot as plt

    problem = street(ready=[0, 0, 5, 0, 0], service=[0, 1, 1, 1, 1], max_ride=[9, 3], spread=0)
    plan = wb.optimize(problem.replace(due=[99, 1, 99, 7, 99]), iterations=100)
    table = plan.timetable()
    assert table.id.tolist() == [0, 1, 2, 3, 4, 0]
    assert table.start.tolist() == [0, 1, 5, 7, 9, 14]
    assert table.wait.tolist() == [0, 0, 2, 0, 0, 0]
    assert table.load.tolist() == [0, 1, 2, 1, 0, 0]
    assert table.ride.dropna().tolist() == [5, 3]
    for ax in (plot_problem(problem), plot_routes(plan), plot_timetable(plan)):
        assert {"pickup", "delivery"} <= {text.get_text() for text in ax.get_legend().get_texts()}
        plt.close(ax.figure)


def test_the_command_line(tmp_path, capsys):
    problem = loaded(tmp_path, FILE)
    assert main(["optimize", str(tmp_path / "day.txt"), "--seed", "1", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert not answer["optimal"] and wb.check(problem, answer["routes"])
