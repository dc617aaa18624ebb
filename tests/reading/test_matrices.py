"""Matrices as programs and people write them."""

import io
import json

import numpy as np
import pandas as pd
import pytest

import workbench as wb
from tests.reading.samples import load, workbook, write
from tests.reading.sheets import IDS, PLACES, heard, rows, table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ONE_WAY = np.array([[0, 9, 4, 7], [8, 0, 3, 2], [5, 6, 0, 11], [1, 12, 10, 0]])
BOTH_WAYS = np.triu(ONE_WAY) + np.triu(ONE_WAY).T
FRAME = pd.DataFrame(ONE_WAY, IDS, IDS)
LARGER = FRAME.reindex(index=["Quay", *IDS[::-1]], columns=[*IDS, "Quay"], fill_value=77)
ARCS = FRAME.stack().rename_axis(["from", "to"]).rename("value").reset_index()
TIMED = table({"window": ["07:00-18:00"] * 4})
OSRM = {"code": "Ok", "durations": (60.0 * ONE_WAY).tolist(), "sources": [], "destinations": []}


def saved(save, matrix=ONE_WAY, **options):
    content = io.BytesIO()
    save(content, matrix, **options)
    return content.getvalue()


def lines(table, between=","):
    return "".join(between.join(map(str, row)) + "\n" for row in table)


def given(folder, matrix, name="tolls"):
    is_file = isinstance(matrix, str | bytes)
    return {"matrices": {name: write(folder, matrix, "matrix.dat") if is_file else matrix}}


FORMS = {
    "savetxt": saved(np.savetxt),
    "savetxt with a remark": saved(np.savetxt, header="tolls in euros, one way"),
    "savetxt with as many words": saved(np.savetxt, header="tolls in euros"),
    "savetxt with labels": saved(np.savetxt, header=" ".join(IDS)),
    "savetxt with commas": saved(np.savetxt, header=",".join(IDS), delimiter=","),
    "npy": saved(np.save),
    "printed": str(ONE_WAY),
    "printed floats": repr(ONE_WAY.astype(float)),
    "pandas": pd.DataFrame(ONE_WAY).to_csv(),
    "pandas without index": pd.DataFrame(ONE_WAY).to_csv(index=False),
    "pandas with columns": pd.DataFrame(ONE_WAY, columns=IDS).to_csv(),
    "pandas with index": pd.DataFrame(ONE_WAY, IDS).iloc[::-1, ::-1].set_axis(range(4), axis=1),
    "pandas without header": FRAME.to_csv(header=False),
    "pandas printed": FRAME.to_string(),
    "from one": pd.DataFrame(ONE_WAY, range(1, 5), [f"V{k}" for k in range(1, 5)]).to_csv(),
    "json": json.dumps(ONE_WAY.tolist(), indent=2),
    "json with ids": json.dumps({"ids": IDS[::-1], "matrix": ONE_WAY[::-1, ::-1].tolist()}),
    **{f"json {way}": FRAME.to_json(orient=way) for way in ("split", "values", "records")},
    "json arcs": ARCS.to_json(orient="records"),
    "more places": LARGER.to_csv(),
    "more places with a corner": LARGER.to_csv(index_label="from/to"),
    "more places in a frame": LARGER,
    "more places as arcs": LARGER.stack().rename_axis(["Origin ID", "Dest ID"]).to_csv(),
    "arcs with an index": ARCS.to_csv(),
    "arcs in other words": ARCS.set_axis(["from_stop", "to_stop", "€"], axis=1)
    .assign(eur=ARCS.value)
    .drop(columns="€"),
}


@pytest.mark.parametrize("form", FORMS)
def test_layouts(tmp_path, form):
    problem = load(tmp_path, table({}), **given(tmp_path, FORMS[form]))
    assert problem.costs[1].tolist() == ONE_WAY.tolist()


@pytest.mark.parametrize("is_lower", [True, False])
@pytest.mark.parametrize("diagonal", [0, "", "-"])
@pytest.mark.parametrize("blank", ["", None, 0])
@pytest.mark.parametrize("labels", [None, IDS, range(4)])
def test_one_triangle(tmp_path, is_lower, diagonal, blank, labels):
    def cell(i, j):
        return diagonal if i == j else BOTH_WAYS[i, j] if (i > j) == is_lower else blank

    body = [[c for j in range(4) if (c := cell(i, j)) is not None] for i in range(4)]
    if labels:
        body = [["", *labels], *([label, *row] for label, row in zip(labels, body, strict=True))]
    problem = load(tmp_path, table({}), **given(tmp_path, lines(body)))
    assert problem.costs[1].tolist() == BOTH_WAYS.tolist()


def test_a_triangle_in_a_frame_a_sheet_or_alone(tmp_path):
    whole = pd.DataFrame(BOTH_WAYS, IDS, IDS)
    for half in (whole.where(np.tri(4, dtype=bool)), whole.where(np.tri(4, dtype=bool).T)):
        sheet = [["", *IDS], *half.astype(object).where(half.notna(), None).itertuples()]
        book = workbook(stops=rows({}), tolls=[list(row) for row in sheet])
        for problem in (load(tmp_path, table({}), **given(tmp_path, half)), load(tmp_path, book)):
            assert problem.costs[1].tolist() == BOTH_WAYS.tolist()
        assert load(tmp_path, half.to_csv()).costs[0].tolist() == BOTH_WAYS.tolist()
    assert "transpose" in heard(tmp_path, table({}), **given(tmp_path, np.triu(ONE_WAY)))[1]


@pytest.mark.parametrize(
    "name", ["store_id", "Shop No.", "OrderRef", "Location name", "Kundennummer", "Nom", "City"]
)
def test_ids_under_any_usual_header(tmp_path, name):
    places = {name: IDS, "x": PLACES["x"], "y": PLACES["y"]}
    problem = load(tmp_path, table({}, places), **given(tmp_path, FRAME.iloc[::-1].to_csv()))
    assert (list(problem.ids), problem.costs[1].tolist()) == (IDS, ONE_WAY.tolist())


def test_labels_may_be_the_names_beside_the_ids(tmp_path):
    text = table({"id": range(4), "name": IDS})
    problem = load(tmp_path, text, **given(tmp_path, FRAME.iloc[::-1].to_csv()))
    assert problem.costs[1].tolist() == ONE_WAY.tolist()


@pytest.mark.parametrize(
    ("name", "matrix"),
    [
        ("time", json.dumps(OSRM)),
        ("osrm", OSRM),
        ("time (min)", OSRM),
        ("drive_time", FRAME),
        ("Fahrzeit (s)", FRAME * 60),
        ("roads", (FRAME * 60).to_csv(index_label="seconds")),
        ("time (s)", FRAME.map("0:{:02}:00".format).to_csv()),
        ("roads", FRAME.map("{} min".format).to_csv()),
        ("time", ARCS.assign(value=ARCS.value * 60).rename(columns={"value": "duration (s)"})),
        ("roads", ARCS.assign(value=ARCS.value / 60).rename(columns={"value": "drive_time_h"})),
        ("time", ARCS.assign(km=1, value=ARCS.value.map("{} min".format), time=ARCS.value)),
    ],
)
def test_a_matrix_of_durations_gives_the_travel_times(tmp_path, name, matrix):
    problem = load(tmp_path, TIMED, **given(tmp_path, matrix, name))
    assert problem.travel / problem.due[0] == pytest.approx(ONE_WAY / 1080)
    assert problem.objectives[1].name == name


def test_both_tables_of_a_routing_server(tmp_path):
    both = json.dumps(OSRM | {"distances": (1000.0 * BOTH_WAYS).tolist()})
    for problem in (load(tmp_path, TIMED, **given(tmp_path, both, "osrm")), load(tmp_path, both)):
        assert [each.name.split()[0] for each in problem.objectives] == ["distance", "time"]
        assert [each[1, 0] for each in problem.costs] == [9000, 480]
    problem = load(tmp_path, TIMED, speed="30 km/h", **given(tmp_path, both, "distance"))
    assert problem.travel[1, 0] == 18
    cut_off = json.dumps(OSRM).replace("480.0", "null")
    assert load(tmp_path, TIMED, **given(tmp_path, cut_off, "time")).travel[1, 0] == np.inf


def test_a_lone_matrix_of_durations_is_named_so(tmp_path):
    named = write(tmp_path, FRAME.to_csv(), "durations.csv")
    clocks = FRAME.map("0:{:02}".format).to_csv()
    for problem in (wb.load(named), load(tmp_path, json.dumps(OSRM)), load(tmp_path, clocks)):
        assert problem.objectives[0].name == "time"
    assert wb.load(named, objectives=["distance"]).costs[0].tolist() == ONE_WAY.tolist()


@pytest.mark.parametrize(
    "form", ["savetxt", "pandas", "pandas without index", "json", "json split"]
)
def test_a_matrix_alone(tmp_path, form):
    assert load(tmp_path, FORMS[form]).costs[0].tolist() == ONE_WAY.tolist()


@pytest.mark.parametrize(
    ("name", "matrix", "message"),
    [
        ("tolls", FRAME.to_json(), "does not say which is which"),
        ("tolls", LARGER.to_csv(index=False, header=False), "must be 4 by 4"),
        ("tolls", LARGER.rename(index={"Mill": "Mil"}).to_csv(), "'Mill' is not among"),
        ("tolls", "1\n2,3\n4,5,6\n7,8,9,10\n", "for 4 stops"),
        ("tolls", "0\n2,0\n4,5,0\n", "3 rows for 4 stops"),
        ("tolls", FRAME.astype(str).replace("9", "9 km").to_csv(), "needs a unit"),
        ("distance", json.dumps(OSRM), "but no 'distance'"),
        ("distance", FRAME.map("{} min".format).to_csv(), "holds durations"),
        ("time", '{"code": "NoTable"}', "the server answered 'NoTable'"),
        ("time", '{"status": "OK"}', "holds no table"),
        ("time", "[[0, 1], [1,", "this is not JSON"),
    ],
)
def test_what_is_doubtful_is_refused(tmp_path, name, matrix, message):
    with pytest.raises(wb.InputError, match=message):
        load(tmp_path, table({}), **given(tmp_path, matrix, name))


def tsp(points, kind="EUC_2D", more=""):
    nodes = lines(([k, *point] for k, point in enumerate(points, 1)), " ")
    return f"TYPE : TSP\n{more}EDGE_WEIGHT_TYPE : {kind}\nNODE_COORD_SECTION\n{nodes}"


def test_tsplib_rounds_in_double_precision(tmp_path):
    assert load(tmp_path, tsp([(1.6, 0), (4.1, 0)])).costs[0][0, 1] == 2
    assert load(tmp_path, tsp([(1.5, 0), (4, 0)])).costs[0][0, 1] == 3
    assert load(tmp_path, tsp([(1.4, 0), (4.4, 0)], "CEIL_2D")).costs[0][0, 1] == 4


def test_scale_keeps_decimals(tmp_path):
    for kind in ("EUC_2D", "EXACT_2D"):
        assert load(tmp_path, tsp([(0, 0), (5, 5)], kind, "SCALE : 100\n")).costs[0][0, 1] == 7.07
    with pytest.raises(wb.InputError, match="line 2, SCALE: 7 is not 1, 10"):
        load(tmp_path, tsp([(0, 0), (5, 5)], more="SCALE : 7\n"))


@pytest.mark.parametrize("key", ["stop_ids", "cities", "locations"])
def test_json_labels_under_any_key(tmp_path, key):
    labels = [{"id": each} if key == "locations" else each for each in IDS[::-1]]
    text = json.dumps({key: labels, "matrix": ONE_WAY[::-1, ::-1].tolist()})
    assert load(tmp_path, table({}), **given(tmp_path, text)).costs[1].tolist() == ONE_WAY.tolist()


def test_a_pivot_table_and_a_footer(tmp_path):
    pivot = ARCS.pivot(index="from", columns="to").to_csv()
    for text in (pivot, saved(np.savetxt, footer="end")):
        problem = load(tmp_path, table({}), **given(tmp_path, text))
        assert problem.costs[1].tolist() == ONE_WAY.tolist()


def test_small_numbers_label_a_matrix_where_their_header_says_so(tmp_path):
    ids = [3, 1, 4, 2]
    text = table({}, {"Branch No": ids, "x": PLACES["x"], "y": PLACES["y"]})
    tolls = pd.DataFrame(ONE_WAY, ids, ids).sort_index().sort_index(axis=1).to_csv()
    problem = load(tmp_path, text, **given(tmp_path, tolls))
    assert (list(problem.ids), problem.costs[1].tolist()) == (ids, ONE_WAY.tolist())
