"""Timetables, workbooks and GeoJSON: what a driver or a map is given."""

import json
from datetime import timedelta
from itertools import pairwise

import numpy as np
import openpyxl
import pandas as pd
import pytest

import workbench as wb
from workbench.cli import main

TOWN = """id,lat,lon,demand,ready,due,service,capacity,speed
Depot,48.85,2.35,0,07:00,18:00,0,5,30
=Bakery,48.86,2.35,3,09:00,10:00,10,,
007,48.84,2.36,4,13:30,14:00,5,,
"""


@pytest.fixture
def town(tmp_path):
    (tmp_path / "town.csv").write_text(TOWN)
    return tmp_path / "town.csv"


def sheets_of(result, tmp_path):
    result.to_excel(tmp_path / "out.xlsx")
    return {page.title: list(page.values) for page in openpyxl.load_workbook(tmp_path / "out.xlsx")}


def home_after(problem, tour, leaving):
    """When a vehicle that leaves then is back, or infinity if it misses a window."""
    time = leaving
    for tail, head in pairwise(tour):
        time = max(time + problem.service[tail] + problem.travel[tail, head], problem.ready[head])
        if time > problem.due[head]:
            return np.inf
    return time


@pytest.mark.parametrize("name", ["R101_C1_12", "C201_R1_10", "RC205_C1_10", "r101_2_12"])
def test_a_vehicle_leaves_as_late_as_it_can_without_harm(name):
    problem = wb.load(name)
    for plan in wb.solve(problem).solutions:
        for _, day in plan.timetable().groupby("route"):
            tour, leaving = [problem.ids.index(each) for each in day["id"]], day["start"].iloc[0]
            soonest = home_after(problem, tour, problem.ready[0])
            assert day["arrival"].iloc[-1] == pytest.approx(soonest)
            assert home_after(problem, tour, leaving + 0.01) > soonest + 1e-6
            assert day["start"].between(day["ready"], day["due"]).all()
            assert np.allclose(day["wait"], day["start"] - day["arrival"])
            assert day["wait"].iloc[1] == 0


def test_clock_times_come_beside_the_numbers(town):
    bakery = wb.optimize(wb.load(town)).timetable().set_index("id").loc["=Bakery"]
    assert (bakery["start"], bakery["departure"]) == (540, 550)
    assert (bakery["start_clock"], bakery["departure_clock"]) == ("09:00", "09:10")


def test_a_plans_workbook_has_a_summary_and_a_sheet_for_each_vehicle(town, tmp_path):
    sheets = sheets_of(wb.optimize(wb.load(town)), tmp_path)
    assert list(sheets) == ["Summary", "Vehicle 1", "Vehicle 2"]
    assert sheets["Summary"][-3] == (
        "vehicle",
        "stops",
        "leaves",
        "returns",
        "waits",
        "load",
        "route",
    )
    assert [row[-2:] for row in sheets["Summary"][-2:]] == [(3, "=Bakery"), (4, "007")]
    header, depot, stop, _ = sheets["Vehicle 2"]
    stop = dict(zip(header, stop, strict=True))
    assert (stop["id"], stop["load"], stop["wait"]) == ("007", 4, timedelta(0))
    assert stop["departure"] == timedelta(hours=13, minutes=35)
    assert timedelta(hours=13, minutes=25) < depot[header.index("departure")] < stop["arrival"]


def test_a_fronts_workbook_has_a_sheet_for_each_plan(tmp_path):
    front = wb.solve(wb.load("r101_2_6"))  # its first plan visits nobody
    sheets = sheets_of(front, tmp_path)
    assert list(sheets) == ["Summary", *(f"Plan {at}" for at in range(len(front)))]
    assert [list(row[1:3]) for row in sheets["Summary"][-len(front) :]] == front.points.tolist()
    assert list(sheets_of(front.solutions[0], tmp_path)) == ["Summary"]


@pytest.mark.parametrize(
    ("label", "stored"),
    [
        *((text, text) for text in ("=1+1", "#N/A", "1e5", " a ", "<b>&")),
        ("a\x01", "a_x0001_"),  # Excel's code for the character
        (10**17 + 1, "100000000000000001"),
    ],
)
def test_users_text_stays_text(tmp_path, label, stored):
    problem = wb.Routing([[0, 1], [1, 0]], ids=[0, label], name="=A1", objectives=["=B1", "b"])
    for result in wb.solve(problem), wb.optimize(problem):
        result.to_excel(tmp_path / "out.xlsx")
        book = openpyxl.load_workbook(tmp_path / "out.xlsx")
        cells = [cell for page in book for row in page for cell in row]
        assert {cell.data_type for cell in cells} <= {"s", "n", "b", "inlineStr"}
        assert stored in [cell.value for row in book.worksheets[1] for cell in row]


def test_a_plan_without_places_has_a_sheet_for_each_route(tmp_path):
    best = wb.optimize(wb.Partitioning([[9, 9], [1, 2]], [[0], [0]]))
    assert list(sheets_of(best, tmp_path)) == ["Summary", "Route 1"]


def test_geojson_has_longitude_first_and_the_times_of_each_stop(town, tmp_path):
    wb.optimize(wb.load(town)).to_geojson(tmp_path / "plan.geojson")
    line, _, depot, bakery, _ = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    assert line["geometry"]["coordinates"] == [[2.35, 48.85], [2.35, 48.86], [2.35, 48.85]]
    assert depot["properties"] == {"id": "Depot", "depot": True}
    assert bakery["properties"].items() >= {"route": 1, "start_clock": "09:00"}.items()


def test_plain_coordinates_are_not_taken_for_degrees(tmp_path):
    plan = wb.optimize(wb.load(pd.DataFrame({"id": ["depot", "a"], "x": [0, 3], "y": [0, 4]})))
    with pytest.raises(wb.InputError, match="latitude and longitude"):
        plan.to_geojson(tmp_path / "plan.geojson")
    assert not list(tmp_path.iterdir())


def test_a_saved_front_keeps_its_clock_and_its_degrees(town, tmp_path):
    front, file = wb.solve(wb.load(town)), tmp_path / "front.json"
    front.save(file)
    opened = wb.load_front(file)
    assert opened.solutions[0].timetable().equals(front.solutions[0].timetable())
    assert opened.problem._is_geographic
    document = json.loads(file.read_text())
    file.write_text(json.dumps(document | {"display": {"seconds_per_unit": "60"}}))
    with pytest.raises(wb.InputError, match="seconds_per_unit"):
        wb.load_front(file)
    del document["display"]
    file.write_text(json.dumps(document))
    assert wb.load_front(file).problem._fingerprint() == front.problem._fingerprint()


@pytest.mark.parametrize(("command", "sheet"), [("front", "Plan 0"), ("optimize", "Vehicle 1")])
def test_the_command_line_writes_both(town, tmp_path, capsys, command, sheet):
    book, shapes = tmp_path / "out.xlsx", tmp_path / "out.geojson"
    assert main([command, str(town), "--excel", str(book), "--geojson", str(shapes)]) == 0
    assert sheet in openpyxl.load_workbook(book).sheetnames
    assert len(json.loads(shapes.read_text())["features"]) == 5
    capsys.readouterr()
    assert main([command, "R101_C1_5", "--geojson", str(shapes)]) == 2
    said = capsys.readouterr()
    assert "latitude" in said.err and not said.out  # before any solving
