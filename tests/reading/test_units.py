"""A unit in a header, a cell or an argument is honoured."""

import openpyxl
import pytest

import workbench as wb
from tests.reading.samples import load
from tests.reading.sheets import IDS, PLACES, heard, rows, table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

KILOS = [0, 700, 600, 50]
GLOBE = {"id": IDS, "lat": [0, 1, 0.5, 0.2], "lon": [0, 0, 0.5, 0.1]}


def once(cell):
    return [cell, "", "", ""]


@pytest.mark.parametrize(
    ("columns", "options", "capacity"),
    [
        ({"Weight (kg)": KILOS, "Capacity (t)": once(1.2)}, {}, 1200),
        ({"weightKg": KILOS, "capacity_tonnes": once(1.2)}, {}, 1200),
        ({"Gewicht in kg": KILOS, "Nutzlast [t]": once("1,2")}, {}, 1200),
        ({"kg": KILOS, "capacity": once("1.2 t")}, {}, 1200),
        ({"Total weight, lbs": KILOS, "Capacity (short tons)": once(1)}, {}, 2000),
        ({"Weight (lb)": KILOS, "Capacity (kg)": once(453.59237)}, {}, 1000),
        ({"Volume (l)": KILOS, "Capacity (m³)": once(1.2)}, {}, 1200),
        ({"volume_ft3": KILOS, "Capacity (cu yd)": once(30)}, {}, 810),
        ({"Weight (kg)": [0, 700, "0.6 t", 50]}, {"capacity": "1 200 kg"}, 1200),
        ({"Load": KILOS}, {"capacity": "1.2 t", "columns": {"load": "demand (kg)"}}, 1200),
        ({"Poids (kg)": KILOS}, {"capacity": 1200}, 1200),
        ({"pickup": KILOS}, {"capacity": 1200}, 1200),
        ({"Waste collected (kg)": KILOS, "Max load (t)": once(1.2)}, {}, 1200),
        ({"Collection weight (kg)": KILOS, "delivery": [0] * 4}, {"capacity": "1.2 t"}, 1200),
        ({"type": ["depot", *["pickup"] * 3], "qty": KILOS}, {"capacity": 1200}, 1200),
    ],
)
def test_loads(tmp_path, columns, options, capacity):
    problem, said = heard(tmp_path, table(columns), **options)
    assert (problem.demand.tolist(), problem.capacity, said) == (KILOS, capacity, "")


@pytest.mark.parametrize("title", ["Capacity: 1.2 t", "Capacity (t):,1.2", "# payload = 1200 kg"])
def test_a_unit_above_the_header(tmp_path, title):
    assert load(tmp_path, f"{title}\n" + table({"Weight (kg)": KILOS})).capacity == 1200


def test_a_row_of_units(tmp_path):
    header, rest = table({"weight": KILOS, "capacity": once(1.2)}).split("\n", 1)
    assert load(tmp_path, f"{header}\n,km,km,kg,t\n{rest}").capacity == 1200


@pytest.mark.parametrize(
    ("places", "columns", "options", "minutes"),
    [
        (GLOBE, {"Speed (mph)": once(30)}, {}, 111.195 / 48.28032 * 60),
        (GLOBE, {"speed_mph": once(30)}, {}, 111.195 / 48.28032 * 60),
        (GLOBE, {}, {"speed": "30 mph"}, 111.195 / 48.28032 * 60),
        (GLOBE, {"speed": once("10 m/s")}, {}, 111.195 / 36 * 60),
        (PLACES, {"Speed (mph)": once(25)}, {}, 120),
        ({"x (m)": [0, 3000], "y (m)": [0, 4000]}, {}, {"speed": "30 km/h"}, 10),
        ({"x_km": [0, 3], "y_m": [0, 4000]}, {}, {"speed": 30}, 10),
        ({"x (mi)": [0, 3], "y (mi)": [0, 4]}, {}, {"speed": "48.28032 kph"}, 10),
        ({"id": [0, 1]}, {}, {"matrices": {"distance_mi": [[0, 5]] * 2}, "speed": "30 mph"}, 10),
        ({"id": [0, 1]}, {}, {"matrices": {"distance (m)": [[0, 5e3]] * 2}, "speed": "30km/h"}, 10),
    ],
)
def test_speeds(tmp_path, places, columns, options, minutes):
    problem = load(tmp_path, table(columns, places), **options)
    assert problem.travel[0, 1] == pytest.approx(minutes, abs=1e-3)


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"Weight (kg)": KILOS, "Capacity (m3)": once(9)}, {}, "m³ cannot be converted to kg"),
        ({"Pallets": KILOS}, {"capacity": "2 t"}, "t cannot be converted to pallets"),
        ({"Weight (lb)": KILOS}, {"capacity": "2 tons"}, "metric or short"),
        ({"demand": [0, 700, "0.6 t", 50]}, {}, "line 3, .*'700' needs a unit"),
        ({"demand": [0, "7 kg", "6 l", "5 kg"]}, {}, "line 4, .*l cannot be converted to kg"),
        ({"demand": KILOS}, {"capacity": "9 stone"}, "capacity: '9 stone' is not a number"),
        ({"demand": KILOS, "pickup": KILOS}, {}, "pickups"),
        ({"type": ["depot", "pickup", "delivery", "pickup"]}, {}, "pickups together with"),
        ({"Gewicht": KILOS, "Volumen": KILOS}, {}, 'a capacity for each.*{"Volumen": "ignore"}'),
    ],
)
def test_what_cannot_be_converted_is_refused(tmp_path, columns, options, message):
    with pytest.raises(wb.InputError, match=message):
        load(tmp_path, table(columns), **options)


@pytest.mark.parametrize(
    ("columns", "options", "warning"),
    [
        ({"demand": KILOS, "Capacity (t)": once(1.2)}, {}, "taken to be in t"),
        ({"Weight (kg)": KILOS, "Capacity (t)": once(1)}, {"capacity": 2}, "taken as 2 kg"),
        ({"Weight (cwt)": KILOS}, {"capacity": 900}, "the unit of 'Weight (cwt)' is unknown"),
        ({"due (h)": [9] * 4, "service": [0, 5, 5, 5]}, {}, "'service' is taken to be in h"),
        ({"x": [11.5, 11.62, 11.4, 11.55], "y": [48.1, 48.13, 48.2, 48]}, {}, '"x": "lon"'),
        ({"x": [37.77, 37.8, 37.7, 37.9], "y": [-122.41, -122.3, -122, -122]}, {}, '"x": "lat"'),
    ],
)
def test_assumptions_about_units_are_reported(tmp_path, columns, options, warning):
    assert warning in heard(tmp_path, table(columns), **options)[1]


def test_a_unit_square_is_not_taken_for_degrees(tmp_path):
    square = {"x": [0.51234, 0.9, 0.12345, 0.3], "y": [0.4, 0.71234, 0.2, 0.95]}
    problem, said = heard(tmp_path, table(square))
    assert (said, problem._is_geographic) == ("", False)
    assert load(tmp_path, table(square), columns={"x": "lon", "y": "lat"})._is_geographic


@pytest.mark.parametrize(
    "columns",
    [
        {"Weight (1000 kg)": [0, 0.7, 0.6, 0.05]},
        {"Tonnage": [0, 0.7, 0.6, 0.05]},
        {"kg delivered": ["-", 700, 600, 50]},
        {"Weight": [0, 700, 0.6, 50], "UoM": ["", "kg", "t", "kg"]},
        {"Volume": [""] * 4, "Weight (kg)": [0, 700, 600, 50]},
        {"Weight to pick up (kg)": [0, 700, 600, 50]},
    ],
)
def test_a_load_keeps_its_share_of_the_capacity(tmp_path, columns):
    problem = load(tmp_path, table(columns), capacity="1 t")
    assert problem.demand / problem.capacity == pytest.approx([0, 0.7, 0.6, 0.05])


def test_mixed_units_tell_which_one_a_plain_capacity_has(tmp_path):
    text = table({"demand": ["", "700 kg", "0.6 t", "50000g"]})
    problem, said = heard(tmp_path, text, capacity="1.2t")
    assert (problem.demand.tolist(), problem.capacity) == (KILOS, 1200)
    assert "mixes units, and is counted in kg" in said


def test_a_unit_in_the_format_of_a_cell(tmp_path):
    book = openpyxl.Workbook()
    for row in rows({"Weight": [0, 0.7, 0.6, 1]}):
        book.active.append(row)
    for cell in book.active["D"][:-1]:
        cell.number_format = '0.0" t"'
    book.save(tmp_path / "day.xlsx")
    problem = wb.load(tmp_path / "day.xlsx", capacity="1200 kg")
    assert (problem.demand.tolist(), problem.capacity) == ([0, 0.7, 0.6, 1], 1.2)


def test_pickups_among_deliveries_under_any_header(tmp_path):
    jobs = {"demand": range(4), "Action": ["", "Pickup", "Delivery", "Pickup"]}
    with pytest.raises(wb.InputError, match="pickups together with deliveries"):
        load(tmp_path, table(jobs))
    remarks = {"demand": range(4), "Notes": ["", "deliver to rear", "collect key", ""]}
    assert load(tmp_path, table(remarks)).customers == 3
