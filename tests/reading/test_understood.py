"""`columns=`, and what a loaded problem shows of its table."""

import ast
import re
import warnings

import pytest

import workbench as wb
from tests.reading import samples
from tests.reading.samples import load, write
from tests.reading.sheets import IDS, heard, table
from workbench.reading.sources import preview

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

MESSY = table(
    {
        "Weight (kg)": [0, 700, 600, 50],
        "Capacity (t)": [1.2, "", "", ""],
        "Receiving hours": ["7am-6pm", "8am-9am", "", ""],
        "<Contact>": ["", "Ann", "Bo", "Cy"],
    }
)


def test_the_display_names_columns_units_and_the_depot(tmp_path):
    problem = load(tmp_path, MESSY, speed=60)
    assert problem._understood.lines() == [
        "Columns: id, x, y, 'Weight (kg)' as demand [kg], 'Capacity (t)' as capacity [t], "
        "'Receiving hours' as window [clock]",
        "Not used: '<Contact>'",
        "Depot: 'Depot' (line 2), by its name",
        "Note: the capacity is 1.2 t, or 1200 kg",
    ]
    assert "&lt;Contact&gt;" in problem._repr_html_()
    assert str(problem) == repr(problem)


def test_headers_in_no_known_language(tmp_path):
    text = table({}, {"Кто": IDS, "Восток": [0, 3, 1, 1], "Север": [0, 4, 2, 3], "Груз": range(4)})
    roles = {"Кто": "id", "восток": "x", "Север": "y", "Груз": "demand"}
    problem = load(tmp_path, text, columns=roles)
    assert (problem.ids[1], problem.costs[0][0, 1], problem.demand[3]) == ("Mill", 5, 3)
    with pytest.raises(wb.InputError, match=r"no header was found.*columns=\{"):
        load(tmp_path, text)
    assert [name for name, _, _ in preview(write(tmp_path, text)).columns][:2] == ["Кто", "Восток"]


@pytest.mark.parametrize(
    "columns",
    [
        {"weight": range(4), "volume": range(4)},
        {"demnad": range(4)},
        {'The "skill"': ["", "crane", "", ""], "Priority": range(4)},
        {"weight": range(4), "volume": range(4), "pallets": range(4)},
        {"id": ["a", "", "c", "d"]},
        {"Slot": ["", "AM", "PM", ""]},
        {"Skills": ["", "crane", "", ""]},
        {"depot": ["North"] * 4},
    ],
)
def test_the_line_in_an_error_is_ready_to_paste(tmp_path, columns):
    with pytest.raises(wb.InputError) as caught:
        load(tmp_path, table(columns))
    assert load(tmp_path, table(columns), columns=advice_in(caught.value)).customers == 3


def advice_in(message):
    return ast.literal_eval(re.search(r"columns=(\{.*?\})", str(message))[1])


def test_advice_names_columns_of_numbers_and_keeps_what_was_given(tmp_path):
    places = {"Wer": IDS, "Ost": [0, 3, 1, 1], "Nord": [0, 4, 2, 3], "Tel": ["ask"] * 4}
    for known in ({}, {"id": IDS}, {"x": places["Ost"]}):
        text = table(known, {k: v for k, v in places.items() if k != "Ost" or "x" not in known})
        with pytest.raises(wb.InputError) as caught:
            load(tmp_path, text)
        assert load(tmp_path, text, columns=advice_in(caught.value)).costs[0][0, 1] == 5
    with pytest.raises(wb.InputError) as caught:
        load(tmp_path, table({"Foo": range(4), "Skill": ["a"] * 4}), columns={"Foo": "demand"})
    assert advice_in(caught.value) == {"Foo": "demand", "Skill": "ignore"}


def test_unknown_clock_times_are_left_out_with_advice(tmp_path):
    text = table({"Foo": ["07:00"] * 4, "Bar": ["9:30"] * 4})
    problem, said = heard(tmp_path, text)
    assert not problem._has_windows
    problem = load(tmp_path, text, columns=advice_in(said))
    assert (problem.ready[1], problem.due[1]) == (420, 570)


@pytest.mark.parametrize("name", ["Charge", "Van", "Tot", "Fin", "store_id", "Order no", "City"])
def test_a_further_column_changes_nothing(tmp_path, name):
    places = {"x": [0, 3, 1, 1], "y": [0, 4, 2, 3]}
    problem = load(tmp_path, table({name: [5, 0, 7, 8]}, places))
    assert (problem.ids, problem._has_windows) == ((0, 1, 2, 3), False)
    assert not any(problem.demand) and not any(problem.ready)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("// tolls\n[[0, 1], [1, 0]]", "remove the comment"),
        ("# tolls\n[[0, 1], [1, 0]]", "remove the comment"),
        ("/* tolls\n */ [[0, 1], [1, 0]]", "remove the comment"),
        ('{"kind": "rings", // ours\n"name": "a"}', "remove the comment"),
        ("[[0, 1], [1, 0],]", "remove the comma"),
        ('[{"x": 0, "y": 0},\n{"x": 1, "y": 1,\n}]', "remove the comma"),
    ],
)
def test_json_as_people_edit_it(tmp_path, text, advice):
    with pytest.raises(wb.InputError, match=f"not JSON.*{advice}"):
        load(tmp_path, text)


def test_records_whose_names_are_null_are_numbered(tmp_path):
    text = '[{"name": null, "x": 0, "y": 0}, {"name": null, "x": 3, "y": 4}]'
    assert load(tmp_path, text).ids == (0, 1)


def test_a_given_role_beats_a_name(tmp_path):
    text = table({"weight": range(4), "volume": [0, 5, 5, 5], "floor": range(4)})
    problem, said = heard(tmp_path, text, columns={"volume": "demand", "floor": "ignore"})
    assert problem.demand[1] == 5
    assert "not used: 'weight'." in said


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"Recieving hours": "window"}, "no column 'Recieving hours'; did you mean 'Receiving"),
        ({"x": "windo"}, "unknown role 'windo' in columns; did you mean window"),
        ({"x": "x (kg)"}, "'kg' in columns is not a unit of x"),
        (["x"], "must be a dict"),
    ],
)
def test_bad_columns(tmp_path, columns, message):
    with pytest.raises(wb.InputError, match=message):
        load(tmp_path, MESSY, columns=columns)


def test_columns_apply_to_tables_alone(tmp_path):
    with pytest.raises(wb.InputError, match="only to a table"):
        load(tmp_path, samples.SOLOMON, columns={"x": "y"})


def test_a_refused_table_can_be_previewed_and_corrected(tmp_path):
    ids = ["Depot A", "Depot B", "c", "d"]
    path = write(tmp_path, table({"id": ids, "weight": [0, 0, 1, 1], "volume": [0, 0, 2, 2]}))
    with warnings.catch_warnings(action="error"):
        seen = preview(path)
    assert seen.columns[3:] == (("weight", "demand", ""), ("volume", None, ""))
    assert list(seen.depot_choices) == ids and "also 'Depot B'" in seen.depot
    assert "a capacity for each" in seen.notes[-1]
    roles = {name: role or "ignore" for name, role, _ in seen.columns}
    assert wb.load(path, columns=roles, depot=seen.depot_choices[1]).ids == ("Depot B", "c", "d")
    assert preview(write(tmp_path, samples.SOLOMON)) is preview(tmp_path / "none.csv") is None
