"""A window is read right, refused or reported, however it is written."""

import datetime as dt
import io
import re
import zipfile
from math import inf

import openpyxl
import pandas as pd
import pytest

import workbench as wb
from tests.reading.samples import load, workbook
from tests.reading.sheets import PLACES, heard, rows, table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PAIR = {name: cells[:2] for name, cells in PLACES.items()}
READY, DUE = [420, 480, 510, 780], [1080, 540, 720, 840]
OPENS, CLOSES = ["07:00", "08:00", "08:30", "13:00"], ["18:00", "09:00", "12:00", "14:00"]
RANGES = [f"{a}-{b}" for a, b in zip(OPENS, CLOSES, strict=True)]
WINDOWS = {
    (510, 780): [
        *(f"08:30{gap}13:00" for gap in ("-", " - ", "–", " — ", "‑", "−", "~", "/", ", ", ";")),
        *(f"8:30 {gap} 13:00" for gap in ("to", "TO", "until", "bis", "à", "a", "tot", "->", "")),
        *("8:30am-1pm", "8:30 AM to 1:00 PM", "8:30 a.m. – 1 p.m.", "8.30am-1pm", "830am-1pm"),
        *("8:30-1pm", "8:30am-1", "8:30a-1p", "0830-1300", "0830 - 1300 hrs", "08.30-13.00"),
        *("8h30-13h", "de 8h30 à 13h00", "8.30-13 Uhr", "von 8:30 bis 13 Uhr", "8:30-13"),
        *("between 8:30 and 13:00", "from 8:30 to 13:00", "08:30:00-13:00:00", "8u30-13u"),
        *("(510, 780)", "[510,780]", "[510 780]", "[[510, 780]]", "510-780", "510;780"),
        *("510..780", "(510.0, 780.0)", "('08:30', '13:00')", '["08:30","13:00"]', "510-780 min"),
        *("2026-03-02 08:30 - 2026-03-02 13:00", "2026-03-02T08:30/2026-03-02T13:00"),
        *("8:30am thru 1pm", "From: 8:30 To: 13:00", '{"start":"08:30","end":"13:00"}'),
        *("zwischen 8:30 und 13:00", "2026-03-02T08:30:00.000Z/2026-03-02T13:00:00.000Z"),
        *("2026-03-02 08:30-13:00", "02.03.2026 8:30 - 13:00", "3/2/2026 8:30 AM - 1:00 PM"),
    ],
    (780, 900): ["1-3pm", "1:00-3:00 pm", "1pm-3", "13-15h"],
    (480, 660): ["8-11am", "8am-11"],
    (660, 720): ["11-12pm", "11am-noon", "11-12 noon"],
    (720, 840): ["12-2pm", "noon-2pm", "noon to 2"],
    (1080, 1440): ["6pm-12am", "18:00-00:00", "18:00-24:00", "6pm-midnight"],
    (1320, 1560): ["22:00-02:00", "10pm-2am", "10-2am", "22:00-26:00", "2026-03-02 22:00-02:00"],
    (0, 600): ["before 10:00", "by 10am", "until 10:00", "<10:00", "-10:00", "bis 10 Uhr"],
    (840, inf): ["after 14:00", "from 2pm", "14:00-", "14:00+", "ab 14 Uhr", "(840, None)"],
    (0, inf): ["", "any", "Anytime", "all day", "24/7", "-", "n/a"],
}


def windows(problem):
    return problem.ready.tolist(), problem.due.tolist()


@pytest.mark.parametrize(("cell", "ends"), [(c, e) for e, cells in WINDOWS.items() for c in cells])
def test_a_window_in_one_cell(tmp_path, cell, ends):
    problem = load(tmp_path, table({"window": ["", cell]}, PAIR))
    assert (problem.ready[1], problem.due[1]) == ends


@pytest.mark.parametrize(
    "name",
    [
        *("TW", "time_window", "Delivery window", "Receiving hours", "Opening hours", "Hours"),
        *("Open", "Delivery hours", "Service hours", "Delivery time", "Delivery slot"),
        *("Zeitfenster", "Öffnungszeiten", "Créneau", "Horario", "Ventana horaria"),
        *("Pickup time", "Drop-off window", "Truck access hours"),
        *("Fascia oraria", "Tijdvenster", "timeWindow", "Time window (local)"),
    ],
)
def test_headers_of_a_window(tmp_path, name):
    problem, said = heard(tmp_path, table({name: RANGES}), speed=60)
    assert (windows(problem), said) == ((READY, DUE), "")


@pytest.mark.parametrize(
    "names",
    [
        *("Deliver after,Deliver by", "Deliver from,Deliver to"),
        *("Earliest delivery,Latest delivery", "Time window (start),Time window (end)"),
        *("timeWindowStart,timeWindowEnd", "tw_min,tw_max", "TW1 open,TW1 close"),
        *("Delivery window start,Delivery window end", "Arrive after,Arrive before"),
        *("Available from,Available until", "No earlier than,No later than"),
        *("Service start,Service end", "Opens at,Closes at", "Begin,Cut-off", "von,bis"),
        *("Zeitfenster von,Zeitfenster bis", "Frühestens,Spätestens"),
        *("Heure de début,Heure de fin", "Hora inicio,Hora fin", "desde,hasta", "dalle,alle"),
        *("van,tot", "Pickup from,Pickup until", "after,before", "ready (hh:mm),due (hh:mm)"),
    ],
)
def test_headers_of_the_two_ends(tmp_path, names):
    text = table(dict(zip(names.split(","), (OPENS, CLOSES), strict=True)))
    problem, said = heard(tmp_path, text, speed=60)
    assert (windows(problem), said) == ((READY, DUE), "")


@pytest.mark.parametrize(
    "form",
    [
        *("%H%M", "%H.%M", "%H%M hrs", "%I:%M %p", "%I:%M:%S%p", "%Hh%M", "%H.%M Uhr"),
        *("%Y-%m-%d %H:%M", "%Y/%m/%d %H:%M", "%d.%m.%Y %H:%M", "%m/%d/%y %I:%M %p"),
        *("%d %b %Y %H:%M", "%a, %B %d, %Y %I:%M %p", "%Y-%m-%dT%H:%M:%SZ", "0 days %H:%M:%S"),
    ],
)
def test_forms_of_a_time(tmp_path, form):
    def written(times):
        return [(dt.datetime(2026, 3, 2) + dt.timedelta(minutes=t)).strftime(form) for t in times]

    text = table({"ready": written(READY), "due": written(DUE), "service": [0, 70, 0, 70]})
    problem = load(tmp_path, text)
    assert windows(problem) == (READY, DUE)
    assert (problem.service[1], problem._seconds_per_unit) == (70, 60)


@pytest.mark.parametrize(
    "cell",
    [
        lambda t: dt.time(*divmod(t, 60)),
        lambda t: dt.timedelta(minutes=t),
        lambda t: dt.datetime(2026, 3, 2, *divmod(t, 60)),
        lambda t: t / 1440,
        lambda t: round(46083 + t / 1440, 6),
    ],
)
def test_cells_of_a_workbook_and_of_a_frame(tmp_path, cell):
    columns = {"ready": list(map(cell, READY)), "due": list(map(cell, DUE))}
    assert windows(load(tmp_path, workbook(stops=rows(columns)))) == (READY, DUE)
    assert windows(wb.load(pd.DataFrame(PLACES | columns))) == (READY, DUE)
    pairs = list(zip(*columns.values(), strict=True))
    assert windows(wb.load(pd.DataFrame(PLACES | {"tw": pairs}))) == (READY, DUE)


def test_numbers_that_may_be_clock_times(tmp_path):
    columns = {"ready": [700, 800, 830, 1300], "due": [1800, 900, 1200, 1400]}
    dotted = {name: [f"{time / 100:.2f}" for time in times] for name, times in columns.items()}
    for text in (table(columns), table(dotted)):
        problem, said = heard(tmp_path, text)
        assert windows(problem) == (READY, DUE)
        assert 'if not: columns={"ready": "ready (min)", "due": "due (min)"}' in said
    assert load(tmp_path, table(columns), columns={"due": "due (min)"}).due[0] == 1800
    unclear = table({"due": [1800, 900, 1200, 1400]})
    problem, said = heard(tmp_path, unclear)
    assert problem.due[0] == 1800
    assert 'if they are clock times: columns={"due": "due (hhmm)"}' in said
    assert load(tmp_path, unclear, columns={"due": "due (hhmm)"}).due.tolist() == [
        1080,
        540,
        720,
        840,
    ]

    book = openpyxl.load_workbook(io.BytesIO(workbook(stops=rows(columns))))
    for cell in (*book.active["D"], *book.active["E"]):
        cell.number_format = "0000"
    book.save(tmp_path / "padded.xlsx")
    problem, said = heard(tmp_path, (tmp_path / "padded.xlsx").read_bytes(), speed=60)
    assert (windows(problem), said) == ((READY, DUE), "")

    padded = table({"ready": ["0420", "0480", "0510", "0780"], "due": DUE})
    assert windows(load(tmp_path, padded)) == (READY, DUE)
    hours = ["7-18", "8-9", "8.30-12", "13-14"]
    assert windows(load(tmp_path, table({"Opening hours": hours}))) == (READY, DUE)
    assert "taken to be in min" in heard(tmp_path, table({"window": hours}), speed=60)[1]
    in_minutes = [f"{a}-{b}" for a, b in zip(READY, DUE, strict=True)]
    with pytest.raises(wb.InputError, match=r"not a clock time.*window \(min\)"):
        load(tmp_path, table({"Opening hours": in_minutes}))


@pytest.mark.parametrize(
    "names",
    [
        *("Earliest ETA,Latest ETA", "tw_lower,tw_upper", "Appt start,Appt end"),
        *("Ready by,Due by", "Ready at,Needed by", "Open hour,Close hour"),
    ],
)
@pytest.mark.parametrize("colon", [":", ""])
def test_ends_that_one_word_tells(tmp_path, names, colon):
    ends = ([time.replace(":", colon) for time in times] for times in (OPENS, CLOSES))
    text = table(dict(zip(names.split(","), ends, strict=True)))
    assert windows(load(tmp_path, text)) == (READY, DUE)


def test_two_ends_under_one_merged_header(tmp_path):
    body = rows({"a": OPENS, "b": CLOSES})[1:]
    sheet = [["id", "x", "y", "Time window", None], [None, None, None, "From", "To"], *body]
    assert windows(load(tmp_path, workbook(stops=sheet))) == (READY, DUE)


@pytest.mark.parametrize(
    ("columns", "due"),
    [
        ({"Opening hours": ["7-18", "8-12"], "service": [0, 0.25]}, [18, 12]),
        ({"Opening hours": ["7-18", "8-12.5"]}, [18, 12.5]),
        ({"Opening hours": ["0-100", "10-50"]}, [100, 50]),
    ],
)
def test_opening_hours_that_count_hours(tmp_path, columns, due):
    assert load(tmp_path, table(columns, PAIR)).due.tolist() == due


def test_a_deadline_at_midnight_ends_the_day(tmp_path):
    assert load(tmp_path, table({"due": ["12:00 AM", "10:00"]}, PAIR)).due.tolist() == [1440, 600]


def test_plain_numbers_and_dates_stay_what_they_are(tmp_path):
    columns = {"ready": [0, 500, 600, 700], "due": [2000, 1000, 1230, 1500]}
    assert windows(load(tmp_path, table(columns))) == tuple(columns.values())
    days = {"Required by": [dt.datetime(2026, 3, 2)] * 4}
    assert not load(tmp_path, workbook(stops=rows(days)))._has_windows


@pytest.mark.parametrize(
    ("columns", "doubt"),
    [
        ({"window": ["8:00-18:00", "1:00-3:00"]}, "write pm"),
        ({"window": RANGES[:2], "Afternoon": RANGES[2:]}, "not used: 'Afternoon'"),
        ({"Early run": RANGES[:2], "Late run": RANGES[2:]}, "not used: 'Early run', 'Late run'"),
        ({"window": RANGES[:2], "Day": ["Mon", "Tuesday"]}, "not used: 'Day'"),
        ({"": [480, 540], "note": ["", "a"]}, "not used: 'column 4'"),
        ({"due": [1810290000, 1810280000]}, "have no unit"),
    ],
)
def test_a_doubt_about_windows_is_told(tmp_path, columns, doubt):
    assert doubt in heard(tmp_path, table(columns, PAIR), speed=60)[1]


def test_a_deadline_in_plain_minutes(tmp_path):
    assert windows(load(tmp_path, table({"Deliver after": READY, "Deliver by": DUE}))) == (
        READY,
        DUE,
    )


def test_dates_on_several_days(tmp_path):
    for first, second, order in (("01/03", "02/03", "day/month"), ("03/01", "03/02", "month/day")):
        times = {"ready": [f"{first}/2026 08:00"] * 2, "due": [f"{second}/2026 09:00"] * 2}
        problem, said = heard(tmp_path, table(times, PAIR))
        assert problem.due[1] == 1440 + 540
        assert order in said
    days = ["", "2026-03-02", "2026-03-03", "2026-03-02"]
    assert "not used: 'Date'" in heard(tmp_path, table({"Date": days, "window": RANGES}))[1]


@pytest.mark.parametrize(
    ("cells", "ready", "due"),
    [
        (["20:00-06:00", "22:00-02:00", "01:00-03:00", "21:00-23:00"],
         [1200, 1320, 1500, 1260], [1800, 1560, 1620, 1380]),
        (["20:00-06:00", "by 02:00", "after 01:00", ""],
         [1200, 0, 1500, 0], [1800, 1560, inf, inf]),
        (["04:00-14:00", "22:00-06:00", "", ""], [240, 0, 0, 0], [840, 360, inf, inf]),
    ],
)  # fmt: skip
def test_windows_past_midnight(tmp_path, cells, ready, due):
    problem, said = heard(tmp_path, table({"window": cells}))
    assert windows(problem) == (ready, due)
    assert "midnight" in said


@pytest.mark.parametrize("cell", ["90", "90 min", "90m", "1.5 h", "1,5 h", "1:30", "1h30",
                                  "1 h 30 min", "PT1H30M", "5400 s", "01:30:00"])  # fmt: skip
def test_service_times(tmp_path, cell):
    text = table({"window": RANGES[:2], "Unloading": ["", cell]}, PAIR)
    assert load(tmp_path, text).service[1] == 90


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"window": ["", "08:00-12:00, 14:00-17:00"]}, "line 3, .* not one window"),
        ({"window": ["", "[[480, 720], [840, 1020]]"]}, "not one window"),
        ({"window": ["", "morning"]}, "'morning' is not one window"),
        ({"window": ["", "10:00"]}, 'deadlines: columns={"window": "due"}'),
        ({"window": ["", "9:00-5:00"]}, "closes before it opens: 9:00-5:00. Write pm"),
        ({"ready": ["", "1 PM"], "due": ["", "9:30 am"]}, "at 9:30 am, before it opens at 1 PM"),
        ({"window": ["", "12:00-1:00"]}, "Write pm"),
        ({"Receiving hours": ["", "Mon-Fri 8am-9am"]}, "not one window"),
        ({"Lunch": ["", "12:00-13:00"]}, "breaks"),
        ({"due": ["", "after 10:00"]}, "'after 10:00' is not a number"),
        ({"due": ["", "25:61"]}, "'25:61' is not a number"),
    ],
)
def test_what_is_doubtful_is_refused(tmp_path, columns, message):
    with pytest.raises(wb.InputError, match=message):
        load(tmp_path, table(columns, PAIR))


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("Notes", "ring before 10am"),
        ("Comment", "08:00-12:00"),
        ("Created", "2026-03-01 17:45"),
        ("When", "morning"),
        ("When", "ASAP"),
        ("Called", "10:00"),
        ("Call start", "10:00"),
        ("Phone", "0113-2456"),
        ("Delivery window", "early"),
        ("Span", "(480, 540)"),
        ("Deliver to", "75011"),
    ],
)
def test_a_column_that_may_hold_times_is_not_left_out_in_silence(tmp_path, name, cell):
    problem, said = heard(tmp_path, table({name: ["", cell]}, PAIR))
    assert not problem._has_windows
    assert f"not used: {name!r}" in said


def test_ranges_under_an_unknown_name_are_windows_with_a_warning(tmp_path):
    problem, said = heard(tmp_path, table({"Kiedy": RANGES}))
    assert windows(problem) == (READY, DUE)
    assert "'Kiedy' is taken for time windows" in said


def with_results(content, result):
    """The workbook with this XML as the value of each formula."""
    source, saved = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        for name in source.namelist():
            archive.writestr(
                name, re.sub(rb"><f>([^<]*)</f><v ?(/>|></v>)", result, source.read(name))
            )
    return saved.getvalue()


def test_formulas_count_only_with_their_saved_values(tmp_path):
    book = workbook(stops=rows({"ready": [0, 480], "due": [1080, "=D3+60"]}, PAIR))
    for unsaved in (book, with_results(book, rb"><f>\1</f><v>0</v>")):
        with pytest.raises(wb.InputError, match=r"row 3, column 'due': the formula '=D3.*save it"):
            load(tmp_path, unsaved)
    assert load(tmp_path, with_results(book, rb"><f>\1</f><v>540</v>")).due[1] == 540
    assert load(tmp_path, with_results(book, rb' t="str"><f>\1</f><v></v>')).due[1] == inf
    assert not load(tmp_path, book, columns={"due": "ignore"})._has_windows
    odd = workbook(stops=rows({"Promised": ["", "=B3+60"]}, PAIR))
    assert "not used: 'Promised'" in heard(tmp_path, odd)[1]
