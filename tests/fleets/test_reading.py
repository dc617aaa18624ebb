"""Fleets from tables and from the public formats."""

import warnings

import numpy as np
import pandas as pd
import pytest

import workbench as wb
from workbench.cli.commands import main

V = wb.Vehicle
STOPS = """id,role,x (km),y (km),weight (kg),window,service (min)
North,depot,0,0,,07:00-18:00,0
Bakery,customer,3,4,400,08:00-10:00,10
South,depot,0,-10,,06:00-20:00,0
Clinic,customer,6,8,250,09:00-12:00,15
"""
FLEET = """Name,Count,Payload (t),Depot,End,Shift,Range (mi),Max duration (h),Fixed cost,Cost per km,CO2 (g/km),Serves
Diesel,3,1.2,North,,08:00-16:00,,8,80,0.9,270,
Electric,,0.5,South,open,,50,,110,0.5,40,"Bakery, Clinic"
"""  # noqa: E501
DIESEL = V("Diesel", 3, 1200, shift=(480, 960), max_duration=480, fixed=80, rates=(0.9, 270))
ELECTRIC = V(
    "Electric", None, 500, start=1, end="open", max_length=80.4672, fixed=110, rates=(0.5, 40),
    serves=[2, 3],
)  # fmt: skip
CORDEAU = """2 3 2 2
0 80
90 60
1 3 4 5 7 1 2 1 2
2 6 8 5 30 1 2 1 2
3 0 0 0 0 0 0
4 0 -10 0 0 0 0
"""
GOLDEN = "2\n0 0 0 0\n1 3 4 18\n2 6 8 26\n2\n20 20 1.0 0 4\n30 35 1.1 0 2\n"
VRPLIB = """NAME: mixed
TYPE: MDVRPTW
DIMENSION: 4
VEHICLES: 3
VEHICLES_MAX_DURATION: 90
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 0 -10
3 3 4
4 6 8
DEMAND_SECTION
1 0 0
2 0 0
3 5 1
4 7 2
TIME_WINDOW_SECTION
1 0 100
2 0 100
3 0 50
4 10 60
CAPACITY_SECTION
1 10 3
2 20 4
3 10 3
VEHICLES_DEPOT_SECTION
1 1
3 1
2 2
VEHICLES_ALLOWED_CLIENTS_SECTION
1 3 4
2 4
3 4 3
VEHICLES_FIXED_COST_SECTION
1 5
2 9
3 5
DEPOT_SECTION
1
2
-1
EOF
"""


@pytest.fixture
def write(tmp_path):
    def written(text, name="stops.csv"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return written


def loaded(*source, **options):
    with warnings.catch_warnings(action="ignore"):
        return wb.load(*source, **options)


@pytest.mark.filterwarnings("error")
def test_a_file_of_vehicles_beside_the_stops(write):
    problem = wb.load(write(STOPS), fleet=write(FLEET, "fleet.csv"), speed=30)
    assert problem.ids == ("North", "South", "Bakery", "Clinic")
    assert problem.fleet == (DIESEL, ELECTRIC)
    assert [each.name for each in problem.objectives] == ["cost", "CO2"]
    assert wb.check(problem, front := wb.solve(problem)) and len(front) == 3


def test_a_sheet_a_data_frame_and_another_dialect_say_the_same(write, tmp_path):
    stops, fleet = pd.read_csv(write(STOPS)), pd.read_csv(write(FLEET, "fleet.csv"))
    with pd.ExcelWriter(tmp_path / "day.xlsx") as book:
        fleet.to_excel(book, sheet_name="Vehicles", index=False)
        stops.to_excel(book, sheet_name="Orders", index=False)
    german = write(fleet.to_csv(sep=";", decimal=",", index=False), "flotte.csv")
    for source, given in (
        (tmp_path / "day.xlsx", None),
        (stops, fleet),
        (stops, fleet.set_index("Name")),
        (stops, german),
        (stops, tmp_path / "day.xlsx"),
        (stops, [DIESEL, ELECTRIC]),
    ):
        assert wb.load(source, fleet=given, speed=30).fleet == (DIESEL, ELECTRIC)
    with pytest.warns(UserWarning, match="the sheet 'Vehicles' is not used"):
        assert wb.load(tmp_path / "day.xlsx", capacity=900, speed=30).fleet[0].capacity == 900


@pytest.mark.parametrize(
    ("objectives", "names", "rates"),
    [
        ("CO2,cost", ["CO2", "cost"], (270, 0.9)),
        ("longest shift,cost", ["cost", "longest shift"], (0.9, 1)),
        ("distance,lateness", ["distance", "lateness"], (1, 1)),
        ("longest_route", ["cost", "longest route"], (0.9, 1)),
    ],
)
def test_the_charges_follow_their_objective(write, objectives, names, rates):
    fleet = write(FLEET, "fleet.csv")
    problem = wb.load(write(STOPS), fleet=fleet, speed=30, objectives=objectives)
    assert [each.name for each in problem.objectives] == names and problem.fleet[0].rates == rates


@pytest.mark.parametrize(
    ("table", "fields"),
    [
        ("name,count,start,end\nv,1,8:00,5pm", {"shift": (480, 1020)}),
        ("name,count,shift_start\nv,1,08:30", {"shift": (510, None)}),
        ("name,count,max_duration\nv,1,7:30", {"max_duration": 450}),
        ("name,count,working hours\nv,1,08:00-12:00", {"shift": (480, 720)}),
        ("name,count,max stops\nv,1,9", {"max_stops": 9}),
        ("name,count,max hours\nv,1,7.5", {"max_duration": 450}),
        ("name,count,returns\nv,1,no", {"end": "open"}),
        ("name,count,capacity,range\nv,1,1.5 t,120 km", {"capacity": 1500, "max_length": 120}),
        ("name,count,cost_per_mile\nv,1,1.609344", {"rates": 1}),
        ("name,count,Fuel (l/100 km)\nv,1,12", {"rates": 0.12}),
        ("name,count,EUR/km,cost per day\nv,1,0.4,€75", {"rates": 0.4, "fixed": 75}),
        ("NAME,COUNT,COST PER KM\nv,1,0.4\nTotal,1,", {"rates": 0.4}),
        ("name,count,CO2/km,cost/km\nv,1,5,2", {"rates": (2, 5)}),
        ("name,count,colour\nv,1,red", {}),
    ],
)  # fmt: skip
def test_columns_as_people_write_them(write, table, fields):
    problem = loaded(write(STOPS), depot="North", fleet=write(table, "fleet.csv"), speed=30)
    assert problem.fleet == (V("v", 1, **fields),)


def test_a_vehicle_has_a_speed_of_its_own(write):
    fleet = write("name,count,depot,speed\nvan,1,North,30\nbike,1,South,15 km/h", "fleet.csv")
    van, bike = loaded(write(STOPS), fleet=fleet).fleet
    assert (van.travel[0, 2], bike.travel[0, 2]) == (10, 20)


def test_rows_of_single_vehicles_become_kinds(write):
    fleet = write("vehicle,capacity\nA,900\nB,500\nC,900\n", "fleet.csv")
    with pytest.warns(UserWarning) as notes:
        problem = wb.load(write(STOPS), depot="North", fleet=fleet, speed=30)
    assert "each row is one vehicle" in str([each.message for each in notes])
    assert problem.fleet == (V("A or C", 2, 900), V("B", 1, 500))


@pytest.mark.parametrize(
    ("table", "fault"),
    [
        ("name,count,depot\nv,-1,North", "line 2, column 'count': '-1' is negative"),
        ("name,count,depot\nv,1.5,North", "not a whole number"),
        ("name,count,depot\nv,1,Nort", "line 2, column 'depot': no stop is called 'Nort'; did you"),
        ("name,count,depot\nv,1,Bakery", "the depot, 'Bakery', cannot have a demand"),
        ("name,count\nv,1", "several depots, so a column called depot"),
        ("name,count,depot\nv,1,North\nw,1,", "line 3: there are several depots"),
        ("name,count,depot\nv,1,North\nv,2,South", "two kinds of vehicle have the name 'v'"),
        ("name,count,depot,capacity\nv,1,North", "line 2: the line is cut short"),
        ("name,count,depot,capacity\nv,1,North,1,5", "more values than the header"),
        ("name,depot,capacity (m3)\nv,North,9", "vehicle 'v': m³ cannot be converted to kg"),
        ("name,depot,serves\nv,North,Baker", "column 'serves': no stop is called 'Baker'"),
        ("name,depot,shift\nv,North,early", "'early' is not a shift"),
        ("name,depot,shift\nv,North,16:00-08:00", "vehicle 'v': shift ends at 480"),
        ("name,depot,shift start\nv,North,8", "among clock times; write it like 08:30"),
        ("name,depot,max duration\nv,North,8", "write it like '8 h'"),
        ("name,depot,cost per hour\nv,North,30", "'cost per hour': the workbench does not model"),
        ("name,depot,skills\nv,North,fridge", 'does not model.*"fleet.skills": "ignore"'),
        ("name,depot,year\nv,North,2019", "column 'year': this is none of name, count"),
        ("name,depot,battery capacity (kWh)\nv,North,80", "this is none of"),
        ("name,depot,cost per km\nv,North,\nw,North,1", "line 2.*the value is missing"),
        ("name,count\n", "there must be 1 to 1000 vehicles"),
        ("1,2\n3,4", "no header was found"),
    ],
)
def test_a_faulty_table_of_vehicles(write, table, fault):
    with pytest.raises(wb.InputError, match=fault):
        loaded(write(STOPS), fleet=write(table, "fleet.csv"), speed=30)


def test_columns_renames_or_ignores_those_of_the_vehicles(write):
    fleet = write("name,count,depot,year,tank\nv,1,South,2019,700", "fleet.csv")
    columns = {"fleet.year": "ignore", "fleet.tank": "capacity (kg)"}
    problem = loaded(write(STOPS), fleet=fleet, columns=columns)
    assert problem.ids == ("South", "Bakery", "Clinic") and problem.fleet == (V("v", 1, 700),)


def test_several_depot_rows_get_a_kind_each(write):
    problem = wb.load(write(STOPS), capacity=500, max_stops=4, max_duration="8 h", speed=30)
    limits = {"capacity": 500, "max_stops": 4, "max_duration": 480}
    assert problem.fleet == (V("North", **limits), V("South", start=1, **limits))
    with pytest.raises(wb.InputError, match="one number of vehicles for several depots"):
        loaded(write(STOPS), vehicles=3)
    with pytest.raises(wb.InputError, match="must start or end at each depot"):
        loaded(write(STOPS), fleet=[V("van")])


def test_several_loads_go_with_the_capacities_of_their_units(write):
    stops = write("id,x,y,weight (kg),volume (m3)\n0,0,0,0,0\n1,3,4,400,2\n2,6,8,250,3\n")
    fleet = write("name,count,max volume (l),payload (t)\nv,2,4000,1\n", "fleet.csv")
    problem = wb.load(stops, fleet=fleet)
    assert problem.demand.tolist() == [[0, 0], [400, 2], [250, 3]]
    assert problem.fleet[0].capacity == wb.load(stops, capacity=["1 t", 4]).capacity == (1000, 4)
    with pytest.raises(wb.InputError, match="several loads need a capacity for each"):
        wb.load(stops, capacity=1000)


def test_cordeau(write):
    problem = wb.load(write(CORDEAU))
    assert problem.ids == (3, 4, 1, 2) and problem.demand.tolist() == [0, 0, 7, 30]
    assert problem.fleet == (V("depot 3", 3, 80), V("depot 4", 3, 60, start=1, max_duration=90))
    first, *rest = CORDEAU.splitlines()
    timed = ["6" + first[1:], *rest[:2], *(f"{line} 5 {90 + k}" for k, line in enumerate(rest[2:]))]
    assert wb.load(write("\n".join(timed))).due.tolist() == [92, 93, 90, 91]


def test_golden(write):
    problem = wb.load(write(GOLDEN))
    assert problem.fleet == (V("kind 1", 4, 20, fixed=20), V("kind 2", 2, 30, fixed=35, rates=1.1))
    assert wb.optimize(problem).costs == (87, 2)


def test_vrplib_with_a_line_for_each_vehicle(write):
    problem = wb.load(write(VRPLIB))
    assert problem.fleet == (
        V("kind 1", 2, (10, 3), fixed=5, max_duration=90, serves=[2, 3]),
        V("kind 2", 1, (20, 4), start=1, fixed=9, max_duration=90, serves=[3]),
    )
    assert wb.load(write(VRPLIB), customers=1).fleet[1].serves == ()


@pytest.mark.parametrize("text", [CORDEAU, GOLDEN, VRPLIB])
def test_a_file_that_lacks_a_line_of_numbers_is_refused(write, text):
    lines = text.splitlines()
    for at in (k for k, line in enumerate(lines) if line[0].isdigit() and " " in line and k):
        with pytest.raises(wb.InputError):
            loaded(write("\n".join(lines[:at] + lines[at + 1 :])))


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (CORDEAU.replace("2 3 2 2", "1 3 2 2"), "does not model periods"),
        (CORDEAU.replace("7 1 2 1 2", "7 1 1 2"), "line 4.*one visit from any of the 2 depots"),
        (GOLDEN.replace("1.1 0 2", "1.1 1 2"), "line 7.*does not model a least number"),
        (VRPLIB.replace("\n2 2\n", "\n2 3\n"), "node 3 is not a depot"),
        (VRPLIB.replace("\n2 9\n", "\n1 9\n"), "vehicle 2 has no row"),
        (
            VRPLIB.replace("FIXED_COST", "RELOAD_DEPOT"),
            "VEHICLES_RELOAD_DEPOT_SECTION: the workbench",
        ),
    ],
)
def test_what_a_format_says_and_we_lack_is_refused(write, text, fault):
    with pytest.raises(wb.InputError, match=fault):
        wb.load(write(text))


def test_the_catalogue():
    assert wb.optimize(wb.load("mdvrp/p01")).value == pytest.approx(576.87, abs=0.005)
    assert wb.optimize(wb.load("hfvrp/c50_14fsmf")).value == pytest.approx(9119.03, abs=0.005)
    fleet = wb.load("hfvrp/X110-HD").fleet
    assert (len(fleet), fleet[0]) == (9, V("kind 1", 2, 30, rates=0.59))
    assert np.isinf(wb.load("R101.25", objectives="distance,lateness").max_late).all()


def test_the_command_line(write, capsys):
    words = [str(write(STOPS)), "--fleet", str(write(FLEET, "fleet.csv")), "--speed", "30"]
    assert main(["optimize", *words, "--objectives", "cost,lateness", "--max-late", "1h"]) == 0
    assert " (Diesel)\ncost 98.0, lateness 0.0" in capsys.readouterr().out
    assert main(["front", *words, "--json", "--quiet"]) == 0
    assert '"vehicles": [["Diesel"], [' in capsys.readouterr().out
