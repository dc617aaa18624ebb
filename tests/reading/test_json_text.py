import json

import pytest

import workbench as wb
from workbench.reading.json_text import line_of, parse, place_in, to_text
from workbench.reading.text import Origin
from workbench.related import DriverScheduling

FIELDS = {"name": '"arcs": {', "arcs": [{"to": 1}, {"to": 2, "speeds": [3, 4]}], "m": [[1], [2]]}


@pytest.mark.parametrize(
    ("message", "line"),
    [
        ("arcs is wrong", 3),
        ("arcs[1].speeds[1]: too slow", 5),
        ("arcs[0].speeds is missing", 4),
        ("arcs[7] is missing", 3),
        ("m[1, 0] is negative", 9),
        ("name.first", 2),
        ("the fleet is too small", None),
    ],
)
def test_a_message_leads_to_the_line_of_its_place(message, line):
    text = to_text(FIELDS)
    assert json.loads(text) == FIELDS
    assert line_of(text, place_in(message)) == line


def test_a_repeated_field_is_refused_at_its_line():
    with pytest.raises(wb.InputError, match="line 3: the field 'to' is given twice"):
        parse('{"to": 0, "arcs": [{"to": 1},\n{"to": 1,\n"to": 2}]}', Origin("roads"))


def test_a_problem_whose_name_is_null_takes_that_of_its_file(tmp_path):
    trips = [(1, "A", "B", "06:00", "06:45", "07:00")]
    DriverScheduling(trips).save(tmp_path / "line.json")
    fields = json.loads((tmp_path / "line.json").read_text()) | {"name": None}
    (tmp_path / "line.json").write_text(json.dumps(fields))
    assert wb.load(tmp_path / "line.json").name == "line"
