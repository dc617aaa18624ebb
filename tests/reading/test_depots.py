"""The depot is never guessed in silence, and a second one is never served."""

import pandas as pd
import pytest

import workbench as wb
from tests.reading import samples
from tests.reading.samples import load, write
from tests.reading.sheets import PLACES, heard, table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PLAIN = PLACES | {"id": list("abcd")}
THIRD = {"demand": [5, 5, 0, 5], "capacity": [9] * 4}
TWO_IDLE = {"demand": [0, 0, 5, 5], "capacity": [9] * 4}


def third(cell, other=""):
    return [other, other, cell, other]


@pytest.mark.parametrize(
    "columns",
    [
        *({"role": third(word, "customer")} for word in ("Depot", "DC", "Lager", "start")),
        *({"Type": third(word, "shop")} for word in ("depot", "Warehouse", "Dépôt")),
        *({"is_depot": third(*pair)} for pair in (("x", ""), ("TRUE", "FALSE"), ("ja", "nein"))),
        {"Depot?": third("✓")},
        {"Category": third("Depot", "Retail")},
        {"name": ["Mill", "Farm", "DEPOT", "Inn"]},
    ],
)
def test_a_marked_depot_needs_no_warning(tmp_path, columns):
    problem, said = heard(tmp_path, table(columns, PLAIN))
    assert (problem.ids, said) == (tuple("cabd"), "")


@pytest.mark.parametrize(
    "columns",
    [
        {"id": ["Main depot", "Mill", "Farm", "Inn"]},
        {"id": ["HQ", "Mill", "Home Depot", "Inn"]},
        {"id": ["Depot", "Depot Cafe", "Furniture Warehouse", "Inn"], "demand": [0, 1, 1, 1]},
        {"id": [0, 1, 2, 3]},
        {"id": ["Depot", "Depot Cafe", "c", "d"], "role": ["depot", *["customer"] * 3]},
        {"demand": [0, 1, 1, 1]},
    ],
)
def test_a_first_row_that_is_plainly_the_depot(tmp_path, columns):
    problem, said = heard(tmp_path, table(columns, PLAIN))
    assert (problem.coordinates[0].tolist(), problem.customers) == ([0, 0], 3)
    assert "depot" not in said


@pytest.mark.parametrize(
    ("columns", "depot", "advice"),
    [
        ({}, "a", "as the first row; if it is not, give depot=..."),
        ({"id": [1, 2, 3, 4]}, 1, "as the first row"),
        ({"id": ["Mill", "Farm", "Head office", "Inn"]}, "Mill", "depot='Head office'"),
        ({"id": ["Mill", "Farm", "Leeds depot", "Inn"]}, "Leeds depot", "by its name"),
        ({"id": ["Mill", "Farm", "Zentrallager", "Inn"]}, "Zentrallager", "by its name"),
        ({"id": ["Mill", "Farm", "Leeds DC", "Inn"]} | THIRD, "Leeds DC", "by its name"),
        (THIRD, "c", "the only row with nothing to deliver"),
        (TWO_IDLE, "a", "as the first row"),
        ({"id": ["Depot", "Warehouse Bar", "c", "d"]}, "Depot", "depot='Warehouse Bar'"),
    ],
)
def test_a_guess_is_reported(tmp_path, columns, depot, advice):
    problem, said = heard(tmp_path, table(columns, PLAIN))
    assert problem.ids[0] == depot
    assert "is taken for the depot" in said
    assert advice in said


@pytest.mark.parametrize("depot", ["c", "C", "Head Office", "head office", "row 4", "line 4", 2])
def test_the_depot_by_id_name_or_row(tmp_path, depot):
    text = table({"Company": ["Mill", "Farm", "Head Office", "Inn"]}, PLAIN)
    assert load(tmp_path, text, depot=depot).ids == tuple("cabd")


def test_a_number_is_an_id_where_ids_are_numbers(tmp_path):
    text = table({"id": [10, 2, 30, 40]}, PLAIN)
    assert load(tmp_path, text, depot="2").ids[0] == load(tmp_path, text, depot=2).ids[0] == 2
    with pytest.raises(wb.InputError, match="the depot 3 is no id, name or row like 'row 2'"):
        load(tmp_path, text, depot=3)
    assert wb.load(pd.DataFrame(PLAIN), depot="row 2").ids[0] == "c"


@pytest.mark.parametrize(
    "columns",
    [
        {"id": ["Depot North", "Depot South", "c", "d"]},
        {"id": ["North depot", "South depot", "c", "d"]},
        {"id": ["Depot", "Depot 2", "c", "d"]},
        {"id": ["DC1", "DC2", "c", "d"]},
        {"id": ["Warehouse A", "Warehouse B", "c", "d"]},
        {"id": ["Leeds hub", "York hub", "c", "d"]} | TWO_IDLE,
        {"id": ["Depot", "Warehouse", "c", "d"]} | TWO_IDLE,
        {"id": ["Depot Leeds", "Depot York", "c", "d"]},
        {"id": ["Depot", "Depot (York)", "c", "d"]},
        {"id": [0, 1, 2, 3], "name": ["Lager Nord", "Lager Süd", "c", "d"]} | TWO_IDLE,
        {"type": ["DC", "DC", "store", "store"]},
        {"depot": [1, 1, 0, 0]},
        {"type": ["depot", "hub", "store", "store"]} | TWO_IDLE,
    ],
)
def test_two_depots_serve_together_unless_one_is_chosen(tmp_path, columns):
    text = table(columns, PLAIN)
    both, said = heard(tmp_path, text)
    assert [kind.start for kind in both.fleet] == [0, 1] and both.customers == 2
    assert "(line 3) is taken for a further depot" in said or columns.keys() & {"type", "depot"}
    tolls = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
    problem, said = heard(tmp_path, text, depot="row 3", matrices={"tolls": tolls})
    assert problem.costs[1].tolist() == [[0, 4, 5], [4, 0, 6], [5, 6, 0]]
    assert "(line 2) is another depot, and is left out" in said


@pytest.mark.parametrize("demand", [{}, TWO_IDLE])
@pytest.mark.parametrize("first", ["Depot", "Acme"])
@pytest.mark.parametrize(
    "name", ["Hub Cafe", "DC Comics", "Home Depot", "Bus Depot Diner", "The Warehouse Bar"]
)
def test_a_shop_with_a_depots_word_in_its_name_stays_a_customer(tmp_path, first, name, demand):
    ids = (first, name, "c", "d")
    assert load(tmp_path, table({"id": ids} | demand, PLAIN)).ids == ids


@pytest.mark.parametrize(
    "names", ["Depot,Leeds hub", "Plant 1,Plant 2", "Start,End", "Main depot,Overflow warehouse"]
)
def test_what_may_be_a_second_depot_is_not_served_in_silence(tmp_path, names):
    ids = names.split(",")
    said = heard(tmp_path, table({"id": [*ids, "c", "d"]}, PLAIN))[1]
    assert f"{ids[1]!r} (line 3) for a customer" in said


def test_an_aside_does_not_hide_the_depot(tmp_path):
    text = table({"id": ["a", "b", "DEPOT (Leeds)", "d"]}, PLAIN)
    assert load(tmp_path, text).ids[0] == "DEPOT (Leeds)"


def test_the_depot_in_other_formats(tmp_path):
    assert load(tmp_path, samples.TOLLS, depot=2).ids == (2, 0, 1, 3)
    assert load(tmp_path, samples.EXPLICIT, depot=3).ids == (3, 1, 2, 4)
    for source in ("R101.25", write(tmp_path, samples.VRPLIB)):
        with pytest.raises(wb.InputError, match="names its own depot"):
            wb.load(source, depot=2)


def test_a_chosen_depot_has_no_demand(tmp_path):
    with pytest.raises(wb.InputError, match="the depot, 'a', cannot have a demand"):
        load(tmp_path, table(THIRD, PLAIN), depot="a")
