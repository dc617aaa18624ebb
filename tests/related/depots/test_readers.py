"""The .inp format and GTFS feeds."""

import datetime as dt
import json
import math
import zipfile

import pytest

import workbench as wb
from workbench.cli import main

INP = """2 3 1 2
-1 -1 5010 5020 5030
-1 -1 5040 5050 5060
5001 5002 -1 7 -1
5003 5004 -1 -1 -1
5005 5006 8 9 -1
"""
FEED = {
    "calendar.txt": """\
service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date
week,1,1,1,1,1,0,0,20240301,20240331
rest,0,0,0,0,0,1,1,20240301,20240331
""",
    "calendar_dates.txt": "service_id,date,exception_type\nweek,20240301,2\nrest,20240301,1\n",
    "routes.txt": "route_id,route_short_name,route_type\nr1,10,3\nr2,20,3\n",
    "trips.txt": "route_id,service_id,trip_id\nr1,week,out\nr2,week,late\nr1,rest,slow\n",
    "stops.txt": """\
stop_id,stop_name,stop_lat,stop_lon
1,"Quay, north",60.0,10.0
2,Église,60.0,10.1
300,Hill,60.1,10.0
""",
    "stop_times.txt": """\
trip_id,arrival_time,departure_time,stop_id,stop_sequence
out,6:40:30,6:45:00,2,10
out,,,300,9
out,05:55:00,06:00:00,1,2
late,23:50:00,23:50:00,2,1
late,24:25:00,,300,2
slow,10:00:00,10:00:00,1,1
slow,11:00:00,11:00:00,2,2
""",
}
MONDAY = {"date": "2024-03-04", "depots": ["1"]}


def inp(folder, text, **options):
    (folder / "day.inp").write_text(text, newline="")
    return wb.load(folder / "day.inp", **options)


def feed(folder, change=("", "", ""), encoding="utf-8", **tables):
    for name, text in (FEED | {f"{name}.txt": text for name, text in tables.items()}).items():
        if text is not None:
            text = text.replace(*change[1:]) if name == change[0] else text
            (folder / name).write_text(text, encoding)
    return folder


@pytest.mark.parametrize(
    "text",
    [INP, INP.replace(" ", "\n"), INP.replace("\n", " "), "\ufeff" + INP.replace("\n", "\r\n")],
)
def test_inp_however_its_lines_are_broken(tmp_path, text):
    best = wb.optimize(inp(tmp_path, text))
    assert (best.routes, best.costs, best.value) == ([["D1", 3, 1, 2]], (48, 1), 10_048)


def test_inp_vehicle_cost_moves_cost_between_the_objectives(tmp_path):
    best = wb.optimize(inp(tmp_path, INP, vehicle_cost=1))
    assert (best.costs, best.value) == ((10_047, 1), 10_048)
    assert inp(tmp_path, INP.replace("5010", "10")).vehicle_cost == 0
    with pytest.raises(wb.InputError, match="one costs 5001"):
        inp(tmp_path, INP, vehicle_cost=20_000)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (" 7 ", " x ", "line 4, column 4: 'x' is not a number"),
        (" 7 ", " -7 ", "line 4, column 4: '-7' is negative"),
        (" 7 ", " ", "line 4: there are 4 costs, where 5 are needed"),
        ("5005 5006 8 9 -1\n", "", "line 5: there are 20 costs, .* cut short"),
        ("2 3 1 2", "2 3000 1 2", "line 1, trips: 3000 is not from 1 to 2000"),
        ("2 3 1 2", "2 3 1 2.5", "line 1, vehicles of depot 2: '2.5' is not a whole"),
        (INP, "2 3", "vehicles of depot 1 is missing"),
        ("5004 -1 -1 -1", "5004 -1 -1 4", r"day.inp: trips can follow one another in a circle"),
    ],
)
def test_a_fault_in_an_inp_file_is_located(tmp_path, old, new, message):
    with pytest.raises(wb.InputError, match=message):
        inp(tmp_path, INP.replace(old, new))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_trip_runs_from_its_first_stop_to_its_last(tmp_path, encoding):
    problem = wb.load(feed(tmp_path, encoding=encoding), **MONDAY)
    assert problem.trips == (("out", "1", "2", 360, 400.5), ("late", "2", "300", 1430, 1465))
    quay, church, hill = (place[1:] for place in problem.places)
    assert math.dist(quay, hill) == pytest.approx(11.120, abs=0.002)  # a tenth of a degree
    assert math.dist(quay, church) == pytest.approx(11.120 / 2, abs=0.002)  # at 60° north


def test_an_archive_may_hold_the_feed_in_a_folder(tmp_path):
    with zipfile.ZipFile(tmp_path / "feed.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in FEED.items():
            archive.writestr(f"gtfs/{name}", text.replace("\n", "\r\n"))
    assert len(wb.load(tmp_path / "feed.zip", **MONDAY).trips) == 2


@pytest.mark.parametrize(
    ("options", "trips"),
    [
        ({"date": 20240301}, ["slow"]),  # a Friday, by exception
        ({"date": dt.date(2024, 3, 3)}, ["slow"]),
        ({"routes": 20}, ["late"]),
        ({"routes": ["r1", "20"]}, ["out", "late"]),
    ],
)
def test_the_date_and_the_routes_choose_the_trips(tmp_path, options, trips):
    assert [trip.id for trip in wb.load(feed(tmp_path), **MONDAY | options).trips] == trips


@pytest.mark.parametrize(("missing", "trips"), [("calendar", 1), ("calendar_dates", 2)])
def test_either_calendar_is_enough(tmp_path, missing, trips):
    problem = wb.load(feed(tmp_path, **{missing: None}), date="2024-03-01", depots=1)
    assert len(problem.trips) == trips


def test_assumptions_are_reported(tmp_path):
    with pytest.warns(UserWarning) as notes:
        problem = wb.load(feed(tmp_path, ("routes.txt", "20,3", "20,0")))
    day, modes, depot = (str(note.message) for note in notes)
    assert "Monday 2024-03-04" in day and "types 0, 3" in modes and "at stop 2" in depot
    assert problem.depots == (("2", None),)


def test_a_stop_of_an_unknown_trip_is_reported(tmp_path):
    with pytest.warns(UserWarning, match="line 3: trip 'uot' is not in trips.txt"):
        wb.load(feed(tmp_path, ("stop_times.txt", "out,,,", "uot,,,")), **MONDAY)


def test_depots_are_stops_or_positions(tmp_path):
    options = {"depots": [300, (60.0, 10.0)], "fleet": [1, 0], "speed": 20}
    problem = wb.load(feed(tmp_path), **MONDAY | options)
    assert problem.depots == (("300", 1), ("depot 2", 0))
    assert problem.costs[1, 2] == 0 and wb.optimize(problem).routes == [["300", "out", "late"]]


@pytest.mark.parametrize("fields", ["07:00:00,08:00:00,0", "09:00:00,08:00:00,600", ",,600"])
def test_a_trip_with_a_faulty_headway_is_left_out(tmp_path, fields):
    table = f"trip_id,start_time,end_time,headway_secs\nout,{fields}\n"
    with pytest.warns(UserWarning, match="1 trip left out.*frequencies.txt, line 2"):
        trips = wb.load(feed(tmp_path, frequencies=table), **MONDAY).trips
    assert [trip.id for trip in trips] == ["late"]


def test_frequencies_repeat_a_trip(tmp_path):
    table = "trip_id,start_time,end_time,headway_secs\nout,07:00:00,08:00:00,1800\n"
    trips = wb.load(feed(tmp_path, frequencies=table), **MONDAY).trips
    assert [(trip.id, trip.arrival) for trip in trips[:-1]] == [
        ("out@07:00", 460.5),
        ("out@07:30", 490.5),
    ]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (("stop_times.txt", "24:25", "00:25"), "line 6: trip 'late' arrives at 00:25, before"),
        (("stops.txt", "60.1", "95"), "stops.txt, line 4, stop_lat: '95' is not a number of"),
        (("stop_times.txt", "24:25:00", ""), "line 6, arrival_time: .* missing, for trip 'late'"),
        (("stop_times.txt", "06:00:00", "6h"), "line 4, departure_time: '6h' is not a time"),
        (("stop_times.txt", ",300,2", ",4,2"), "stop_id: '4' of trip 'late' is not in stops.txt"),
        (("stop_times.txt", ",300,9", ",300,10"), "line 3, stop_sequence: '10' is already on"),
        (("stop_times.txt", "late,24:25:00,,300,2\n", ""), "trips.txt, line 3, .* fewer than two"),
    ],
)
def test_a_trip_that_cannot_be_scheduled_is_left_out(tmp_path, change, message):
    with pytest.warns(UserWarning, match=f"1 trip left out .*{message}"):
        (kept,) = wb.load(feed(tmp_path, change), **MONDAY).trips
    with pytest.raises(wb.InputError, match=message):
        wb.load(tmp_path, routes="r2" if kept.id == "out" else "r1", **MONDAY)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (("stop_times.txt", "stop_id", "stop"), "line 1: the column stop_id is missing"),
        (("stops.txt", '"Quay, north"', "Quay, north"), "line 2: there are 5 values"),
        (("stops.txt", 'north"', "north"), "cannot be read as CSV"),
        (("trips.txt", "slow", "out"), "line 4, trip_id: 'out' is already on line 2"),
        (("calendar.txt", "0,0,20240301", "0,0,20240231"), "line 2, start_date: .* not a date"),
        (("calendar_dates.txt", ",2\n", ",3\n"), "exception_type: '3' is not 1 or 2"),
    ],
)
def test_a_fault_in_a_feed_is_located(tmp_path, change, message):
    with pytest.raises(wb.InputError, match=message):
        wb.load(feed(tmp_path, change), **MONDAY)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"date": "2024-04-01"}, "no trip runs on Monday 2024-04-01; .* 2024-03-01 to 2024-03-31"),
        ({"date": "04/03/2024"}, "not a date such as"),
        ({"routes": "30"}, "there is no route '30'"),
        ({"depots": ["7"]}, r"depots\[0\]: there is no stop '7'"),
        ({"depots": 300}, r"give the list \[300\]"),
        ({"depots": [60.5, 10.5]}, "neither a stop_id nor a pair"),
        ({"fleet": [1, 2]}, "fleet: it has 2 entries"),
        ({"day": "monday"}, "unknown option 'day'"),
    ],
)
def test_a_wrong_option_is_refused(tmp_path, options, message):
    with pytest.raises(wb.InputError, match=message):
        wb.load(feed(tmp_path), **MONDAY | options)


def test_a_missing_table_is_named(tmp_path):
    with pytest.raises(wb.InputError, match=r"has no stops\.txt"):
        wb.load(feed(tmp_path, stops=None), **MONDAY)


def test_the_command_line(tmp_path, capsys):
    flags = ["--date", "2024-03-04", "--with", "depots=1,300", "--time-limit", "30", "--json"]
    assert main(["optimize", str(feed(tmp_path)), *flags]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["optimal"] and result["routes"][0][1:] == ["out", "late"]


def test_cairns(data_folder):
    problem = wb.load("gtfs/cairns", date="2014-06-02", depots=1)
    assert len(problem.trips) == 622 and max(trip.arrival for trip in problem.trips) > 24 * 60
    best = wb.optimize(problem)
    assert best.optimal and best.costs[1] == 42 and wb.check(problem, best)
