"""A file as people really save it gives the same problem as a clean one."""

import cProfile
import datetime as dt
import io
import pstats
import re

import pandas as pd
import pytest

import workbench as wb
from tests.reading import samples
from tests.reading.samples import STOPS, cells, data, load, workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

WAYS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "Windows code page": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "blank rows": lambda text: "\n" + text.replace("\n", "\n \n"),
    "no last line end": str.rstrip,
    "title": lambda text: f"Plan for week 12, north\n\n{text}",
    "code fence": lambda text: f"```\n{text}```\n",
}
SPACED = [name for name, text in samples.TEXTS.items() if "," not in text]


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", samples.TEXTS)
def test_any_format_saved_in_any_way(tmp_path, name, way):
    text = samples.TEXTS[name]
    assert data(load(tmp_path, WAYS[way](text))) == data(load(tmp_path, text))


@pytest.mark.parametrize("separator", [" ", "\t", ";"])
@pytest.mark.parametrize("name", SPACED)
def test_separators_decimal_commas_and_letter_case(tmp_path, name, separator):
    text = samples.TEXTS[name]
    saved = re.sub(r"(?<=\d)\.(?=\d)", ",", re.sub(" +", separator, text)).swapcase()
    assert data(load(tmp_path, saved)) == data(load(tmp_path, text))


@pytest.mark.parametrize(
    "saved",
    [
        STOPS.replace(",", "\t"),
        STOPS.replace(",", "  "),
        STOPS.replace(",", ";").replace(".", ","),
        "sep=|\n" + STOPS.replace(",", "|"),
        STOPS.replace("2.5", '"2,5"').replace("-4.5", '"−4,5"'),
        STOPS.upper().replace("\n", ",,\n") + ",,,,,,\n",
        STOPS.replace("id,x,y,demand,ready,due", "Cust No.,XCOORD.,YCOORD.,Qty,Earliest,Latest"),
        STOPS.replace("service\n", "service\n,km,km,kg,,,\n"),
        STOPS.replace("service\n", "service\n,-,-,-,-,-,-\n"),
        STOPS + "Total,,,45,,,12.5\n",
        STOPS.replace("0,0,0,0,0,200,0\n", "") + "0,0,0,,,200,\n",
        workbook(notes=[["Read me"]], stops=[["Monday"], [], *cells(STOPS)]),
        workbook(stops=[line.split(",") for line in STOPS.splitlines()]),
    ],
    ids=range(13),
)
def test_tables(tmp_path, saved):
    assert data(load(tmp_path, saved)) == data(load(tmp_path, STOPS))


def test_a_stop_may_be_called_total(tmp_path):
    assert load(tmp_path, STOPS + "Total,1,1,5,0,99,1\n").ids[-1] == "Total"


def test_data_frames(tmp_path):
    frame, expected = pd.read_csv(io.StringIO(STOPS)), data(load(tmp_path, STOPS))
    for each in (frame, frame.set_index("id"), frame.astype("float32"), frame.iloc[:, ::-1]):
        assert data(wb.load(each)) == expected


def test_sections_and_rows_in_another_order(tmp_path):
    keys, *sections = re.split(r"(?m)^(?=\w+_SECTION)", samples.VRPLIB.removesuffix("EOF\n"))
    shuffled = "".join([*sections[::-1], keys]).replace("2 10\n3 20\n", "3 20\n2 10\n")
    assert data(load(tmp_path, shuffled)) == data(load(tmp_path, samples.VRPLIB))
    fleet, customers = samples.SOLOMON.split("CUSTOMER")
    shuffled = f"CUSTOMER{customers}{fleet.removeprefix('tiny')}"
    assert data(load(tmp_path, shuffled)) == data(load(tmp_path, samples.SOLOMON))


def test_solomon_saved_as_csv_keeps_its_fleet(tmp_path):
    saved = re.sub(" {2,}", ",", samples.SOLOMON)
    assert data(load(tmp_path, saved)) == data(load(tmp_path, samples.SOLOMON))


@pytest.mark.parametrize(
    "window",
    [("08:30", "13:00"), ("8:30 am", "1 PM"), ("8h30", "13h"), (dt.time(8, 30), dt.time(13))],
)
def test_clock_times_are_minutes_after_midnight(tmp_path, window):
    rows = [["id", "x", "y", "ready", "due"], [0, 0, 0], [1, 3, 4, *window]]
    problem = load(tmp_path, workbook(stops=rows))
    assert (problem.ready[1], problem.due[1]) == (510, 780)
    assert problem._seconds_per_unit == 60


def test_what_a_file_leaves_open_is_asked_for(tmp_path):
    unclear = 'id,x,y,demand\n0,0,0,0\n1,3,4,"1,250"\n'
    with pytest.raises(wb.InputError, match=r"line 3, column 'demand'.*decimal mark"):
        load(tmp_path, unclear)
    assert load(tmp_path, unclear, decimal_mark=",").demand[1] == 1.25
    assert load(tmp_path, unclear, decimal_mark=".").demand[1] == 1250

    polish = "id,x,y\nBaza,0,0\nŁódź,3,4\n".encode("cp1250")
    with pytest.warns(UserWarning, match="give its encoding"):
        load(tmp_path, polish)
    assert load(tmp_path, polish, encoding="cp1250").ids[1] == "Łódź"
    with pytest.raises(wb.InputError, match="line 6: this is not utf-8"):
        load(tmp_path, samples.NAMED_STOPS.encode() + b"Caf\xe9,43,1,1,,,1\n")

    week = workbook(monday=cells(STOPS), tuesday=cells(STOPS)[:3])
    with pytest.raises(wb.InputError, match="give the sheet"):
        load(tmp_path, week)
    assert load(tmp_path, week, sheet="Tuesday").customers == 1


def test_the_work_of_reading_grows_with_the_rows(tmp_path):
    """Calls are counted, since they do not depend on the machine's load."""

    def calls(count):
        stops = (f"s{k},{k % 37},{k % 41},{k} kg,8am-5pm,note {k}\n" for k in range(1, count))
        text = "id,x,y,weight,Receiving hours,Notes\nDepot,0,0,0,,\n" + "".join(stops)
        with cProfile.Profile() as profile:
            assert load(tmp_path, text).customers == count - 1
        return pstats.Stats(profile).total_calls

    assert calls(1000) < 12 * calls(100)
