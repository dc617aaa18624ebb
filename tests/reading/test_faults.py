"""Bad input is refused with its file, line and field, and never with another exception."""

import re
from contextlib import suppress

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from tests.reading import samples
from tests.reading.samples import EXPLICIT, ORIENTEERING, SOLOMON, STOPS, TOLLS, VRPLIB, load, write
from workbench.reading.text import MOST_BYTES, MOST_LINES

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "error::RuntimeWarning")


def with_column(name, value):
    header, *rows = STOPS.splitlines()
    return "\n".join([f"{header},{name}", *(f"{row},{value}" for row in rows)])


def with_key(line):
    return VRPLIB.replace("DIMENSION", f"{line}\nDIMENSION")


FAULTS = [
    (STOPS.replace("1,3,4", "1,,4"), "line 3, column 'x': the value is missing"),
    (STOPS.replace(",20,", ",lots,"), "line 4, column 'demand': 'lots' is not a number"),
    (STOPS.replace(",20,", ",-20,"), "line 4, column 'demand': '-20' is negative"),
    (STOPS.replace(",20,", ",1e30,"), "line 4, column 'demand': '1e30' is too large"),
    (STOPS.replace("2,6,8", "1,6,8"), "line 4, column 'id': duplicate id 1, also on line 3"),
    (STOPS.replace("30,120", "130,120"), "line 5, column 'due': the window of 3 closes at 120"),
    (STOPS[:-7], "line 5, column 'due': the value is missing"),
    (STOPS.replace("2.5", "2,5"), "line 3: there are more values than the header's 7 columns"),
    (STOPS.replace("demand", "demnad"), "line 1, column 'demnad': is this demand?"),
    (STOPS.replace("0,0,0,0,0,200,0\n", ""), "line 2, column 'demand': the depot, 1, cannot"),
    (STOPS.replace(",50,", ",08:30,"), "line 2, column 'ready'|stands among clock times"),
    (STOPS.replace("demand", "profit").replace(",20,", ",-2,"), "line 4, column 'profit': '-2'"),
    ("id,lat,lon\n0,0,0\n1,95,0\n", "line 3, column 'lat': 95 is not a position"),
    (SOLOMON[:-14], "line 13, service: .*cut short"),
    (SOLOMON.replace(" 20 ", " x "), "line 12, demand: 'x' is not a number"),
    (SOLOMON.replace("    2  ", "    1  "), "line 12, id: duplicate id 1"),
    (SOLOMON.replace("3          30", "3"), "line 5, capacity: .*cut short"),
    (VRPLIB[: VRPLIB.index("4 15")], "line 15, TIME_WINDOW_SECTION: the section is missing"),
    (VRPLIB.replace("4 15\n", ""), "line 15: only 3 of 4 rows of DEMAND_SECTION"),
    (VRPLIB.replace("4 15", "7 15"), "line 16, id: node 7 is not in NODE_COORD_SECTION"),
    (VRPLIB.replace("2 5 50", "2 55 50"), "line 19, TIME_WINDOW_SECTION: the window of 2"),
    (VRPLIB.replace(": 30", ": big"), "line 4, CAPACITY: 'big' is not a number"),
    (EXPLICIT.replace("\n6", ""), "line 8, EDGE_WEIGHT_SECTION: there are 5 numbers"),
    (ORIENTEERING[: ORIENTEERING.index("3 -4.5")], "line 5: only 3 of 4 nodes"),
    (samples.PARTITIONING[:-3], "line 5, count: 2 rows are announced, 1 listed"),
    (samples.PARTITIONING.replace("2 2 3", "2 2 4"), "line 5, rows: .* from 1 to 3"),
    ("", "the file is empty"),
    ("Dear all,\nhere is the plan.\n", "line 1: no header was found"),
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither a text file nor"),
    (samples.workbook(stops=samples.cells(STOPS))[:900], "damaged"),
]
UNMODELLED = [
    (with_column("pickup", 3), "column 'pickup': .* pickups"),
    (with_column("Skills", "crane"), "column 'Skills': .* skills"),
    (with_column("ready2", 300), "column 'ready2': .* several windows"),
    (with_column("volume", 3), "column 'volume': .* a capacity for each"),
    (with_column("max duration", 480), "column 'max duration': .* duration"),
    (with_column("type", "depot"), "line 3, column 'demand': the depot, 1, cannot have"),
    (with_column("radius", 2), "does not model radius"),
    (with_key("VEHICLES_MAX_RELOADS : 9"), "line 3, VEHICLES_MAX_RELOADS: .* not model"),
    (with_key("DISTANCE : 9"), "line 3, DISTANCE: .* with time windows"),
    (VRPLIB.replace("EOF", "BACKHAUL_SECTION\n2 5"), "BACKHAUL_SECTION: .* pickups"),
    (VRPLIB.replace("1\n-1", "1\n2\n-1"), "line 14, DEMAND_SECTION: the depot cannot have"),
    (VRPLIB.replace("VRPTW", "PDPTW"), "line 2, TYPE: .* 'PDPTW'"),
    ("1 4 1 2\n0 80\n0 80\n1 3 4 0 7 1 2 1 2\n", "does not model periods"),
]
BEYOND_LIMITS = [
    ("id,x,y\n" + "".join(f"{k},1,1\n" for k in range(1002)), "the limit is 1000"),
    (SOLOMON + "9 1 1 1 0 9 1\n" * 5000, "the limit is 1000"),
    (VRPLIB.replace("DIMENSION : 4", "DIMENSION : 4000000000"), "DIMENSION: .*limit is 1000"),
    (ORIENTEERING.replace("4 1 3 1", "4 1 3000000 1"), "the limit is 1000"),
    ("id,x,y\n0,0,0\n1,1e14,1\n2,0.001,0\n", "in steps of 0.001; the limit is"),
]
CASES = FAULTS + UNMODELLED + BEYOND_LIMITS


@pytest.mark.parametrize(("content", "message"), CASES, ids=[message for _, message in CASES])
def test_the_message_names_the_place_and_the_cause(tmp_path, content, message):
    with pytest.raises(wb.InputError, match=message) as caught:
        load(tmp_path, content)
    assert str(caught.value).startswith(str(tmp_path / "input.dat"))


def test_a_file_beyond_the_limit(tmp_path):
    with pytest.raises(wb.InputError, match="too many lines"):
        load(tmp_path, STOPS + "\n" * MOST_LINES)
    with pytest.raises(wb.InputError, match="the limit is 32 MB"):
        load(tmp_path, b" " * (MOST_BYTES + 1))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,1,2\n1,0,2\n1,2,0\n", "line 3: the matrix has 3 rows.* 4 by 4"),
        (TOLLS.replace("2,7,8,0,9", "2,7,8"), "line 4: the matrix has 2 columns for 4 stops"),
        (TOLLS.replace("2,7,8", "2,,8"), "line 4, column 0: the value is missing"),
        (TOLLS.replace("2,7,8", "5,7,8"), "line 4: the label '5' is not the id of a stop"),
        (samples.ARCS.replace("1,3,6\n", "1,0,2\n"), "the arc from 1 to 3 is missing|from 2 to 0"),
        ("from,to,km,euro\n0,1,2,3\n", "name the matrix after one of the columns 'km', 'euro'"),
    ],
)
def test_faults_of_a_matrix(tmp_path, text, message):
    with pytest.raises(wb.InputError, match=rf"tolls\.csv.*({message})"):
        load(tmp_path, STOPS, matrices={"tolls": write(tmp_path, text, "tolls.csv")})


def test_a_data_frame_is_named_by_row():
    frame = pd.DataFrame({"id": ["a", "b"], "x": [0, None], "y": [0, 1]})
    with pytest.raises(wb.InputError, match="the data frame, row 1, column 'x': the value is miss"):
        wb.load(frame)


WORDS = st.sampled_from(
    [
        *' \n\t,;:"#-.01',
        "",
        "-1",
        "nan",
        "inf",
        "1e999",
        "1e-320",
        "9" * 30,
        "1,234",
        "24:00",
        "²",
        "2024-02-30 08:00",
        "٣",
        "\0",
        "EOF",
        "depot",
        "id",
        "due",
        "from",
        "DEMAND_SECTION",
        "GEO",
    ]
) | st.text(max_size=4)


@st.composite
def damaged(draw, texts):
    """A sound file with a few words replaced, lines lost or repeated, or its end cut off."""
    text = draw(st.sampled_from(texts))
    for _ in range(draw(st.integers(1, 3))):
        pattern = draw(st.sampled_from([r"([\s,])", r"([\s,])", r"(?<=\n)"]))
        parts = re.split(pattern, text)
        at = draw(st.integers(0, len(parts) - 1))
        parts[at] = draw(WORDS | st.sampled_from(parts))
        text = "".join(parts)
    return text[: draw(st.none() | st.integers(0, len(text)))]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


def assert_sound_or_refused(read):
    with suppress(wb.InputError):
        problem = read()
        assert samples.data(type(problem)(**problem._arguments())) == samples.data(problem)


@settings(max_examples=settings().max_examples * 6)
@given(damaged(list(samples.TEXTS.values())) | st.binary(max_size=60))
def test_damaged_files(folder, content):
    assert_sound_or_refused(lambda: load(folder, content))


@settings(max_examples=settings().max_examples * 2)
@given(damaged([TOLLS, samples.ARCS, EXPLICIT, "0 1 2 3\n" * 4]))
def test_damaged_matrices(folder, text):
    matrices = {"time": write(folder, text, "time.csv")}
    assert_sound_or_refused(lambda: load(folder, STOPS, matrices=matrices))


CELLS = (
    WORDS | st.none() | st.floats() | st.integers() | st.booleans() | st.times() | st.datetimes()
) | st.one_of(
    st.timedeltas(), st.decimals(allow_nan=False), st.dates(), st.lists(st.integers(), max_size=2)
)


@settings(max_examples=settings().max_examples * 2)
@given(st.dictionaries(st.tuples(st.integers(0, 4), st.integers(0, 6)), CELLS, max_size=3))
def test_data_frames_with_any_cells(changes):
    rows = samples.cells(STOPS)
    for (row, column), cell in changes.items():
        rows[row][column] = cell
    frame = pd.DataFrame(rows[1:], columns=pd.Index(rows[0], dtype=object), dtype=object)
    assert_sound_or_refused(lambda: wb.load(frame))


def test_lines_are_counted_through_a_million_blank_ones(tmp_path):
    (tmp_path / "stops.csv").write_text(",,\n\n" * 500_000 + "id,x,y\nd,0,0\n\n\na,x,1\n")
    with pytest.raises(wb.InputError, match="line 1000005, column 'x'"):
        wb.load(tmp_path / "stops.csv")


def test_a_solomon_line_of_thousands_of_values_is_named(tmp_path):
    (tmp_path / "wide.txt").write_text("NUMBER CAPACITY\n25 200\n" + "1.5 " * 5000)
    with pytest.raises(wb.InputError, match="line 3: there are over 100 values"):
        wb.load(tmp_path / "wide.txt")


def test_messages_about_clock_times_quote_the_clock(tmp_path):
    path, stops = tmp_path / "stops.csv", "id,x,y,ready,due\nd,0,0,08:00,18:00\na,30,0,{}\n"
    path.write_text(stops.format("13:00,09:30"))
    with pytest.raises(wb.InputError, match="closes at 09:30, before it opens at 13:00"):
        wb.load(path, speed=60)
    path.write_text(stops.format("08:00,08:15"))
    problem = wb.load(path, speed=60)
    assert "arrival is at 08:30, after its due time 08:15" in wb.optimize(problem).reason
    with pytest.raises(wb.CheckError, match="reached at 08:30, after its due time 08:15"):
        wb.check(problem, [["a"]])
