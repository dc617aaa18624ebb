"""Results as CSV and VRPLIB solution files."""

import csv

import pytest
import vrplib

import workbench as wb

COSTS = [[0, 1.5, 9], [9, 0, 0.1], [0.2, 9, 0]]


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1"])
def test_text_never_becomes_a_formula(tmp_path, text):
    front = wb.solve(wb.Routing(COSTS, ids=["Dépôt", text, 'a, "b"'], objectives=[text, "vans"]))
    front.to_csv(tmp_path / "front.csv")
    assert rows_of(tmp_path / "front.csv") == [
        [f"'{text}", "vans", "proven", "supported", "routes"],
        ["1.8", "1", "True", "True", f'\'{text} > a, "b"'],
    ]
    front.solutions[0].to_csv(tmp_path / "plan.csv")
    stops = [row[2] for row in rows_of(tmp_path / "plan.csv")]
    assert stops == ["id", "Dépôt", f"'{text}", 'a, "b"', "Dépôt"]


def test_the_timetable_is_in_the_users_units(tmp_path):
    times = {"ready": [0.1, 2, 0], "due": 9, "service": [0.2, 0.1, 0]}
    best = wb.optimize(wb.Routing(COSTS, demand=[0, 0.1, 0.2], capacity=0.3, **times))
    best.to_csv(tmp_path / "plan.csv")
    assert [",".join(row) for row in rows_of(tmp_path / "plan.csv")] == [
        "route,stop,id,arrival,start,departure,ready,due,load,wait",
        "1,0,0,0.3,0.3,0.5,0.1,9,0,0",
        "1,1,1,2,2,2.1,2,9,0.1,0",
        "1,2,2,2.2,2.2,2.2,0,9,0.3,0",
        "1,3,0,2.4,2.4,2.4,0.1,9,0.3,0",
    ]


@pytest.mark.parametrize(
    ("ids", "route"),
    [(None, [1, 2]), ([1, 2, 3], [1, 2]), (["d", "a", "b"], [1, 2]), ([0, 70, 50], [70, 50])],
)
def test_the_vrplib_package_reads_our_solution_files(tmp_path, ids, route):
    wb.optimize(wb.Routing(COSTS, ids=ids)).to_sol(tmp_path / "plan.sol")
    written = vrplib.read_solution(tmp_path / "plan.sol")
    assert (written["routes"], written["cost"]) == ([route], 1.8)


def test_a_problem_without_ids_lists_its_columns(tmp_path):
    wb.optimize(wb.Partitioning([[9, 9], [1, 2]], [[0], [0]])).to_sol(tmp_path / "plan.sol")
    assert vrplib.read_solution(tmp_path / "plan.sol")["routes"] == [[1]]


def test_without_a_plan_nothing_is_written(tmp_path):
    with pytest.raises(wb.InputError, match="no plan to write"):
        wb.optimize(wb.Routing(COSTS, demand=[0, 5, 5], capacity=1)).to_sol(tmp_path / "plan.sol")
    assert not list(tmp_path.iterdir())
