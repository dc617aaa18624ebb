"""Input, the checker, the generator, and what a user sees of a plan."""

import json

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import workbench as wb
from workbench import cli
from workbench.related import RingStar

EDGES = [("D", "a", 4, 2), ("a", "s", 3, 1), ("s", "D", 5, 2), ("a", "b", 2.5, 1), ("b", "D", 6, 1)]
LINKS = [("a", "a", 0), ("b", "b", 0), ("b", "s", 1.25)]
FIELDS = {
    "edges": EDGES,
    "depots": ["D"],
    "demand": {"a": 3, "b": 4},
    "capacity": 7,
    "attachments": LINKS,
}
PROBLEM = RingStar(**FIELDS)


def test_the_plan_has_the_users_names_and_units():
    best = wb.optimize(PROBLEM)
    assert (best.costs, best.routes) == ((12.5, 1), [["D", "a", "b", "D", "a@a", "b@b"]])
    assert best.timetable().demand.tolist() == [0, 3, 4]


def test_a_ring_may_cross_a_customer_that_it_does_not_serve():
    best = wb.optimize(RingStar(**FIELDS | {"capacity": 4}))
    assert best.optimal and best.costs == (24.5, 2)


def test_tables_may_be_arrays_and_data_frames():
    edges = np.array([[0, 1, 1.5, 1], [1, 2, 1, 1], [2, 0, 1, 1]])
    demand = pd.DataFrame({"node": [1, 2], "demand": [1, 1]})
    assert wb.optimize(RingStar(edges, np.arange(1), demand, 2)).costs == (3.5, 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"edges": []}, "edges: there must be 1 to"),
        ({"edges": [*EDGES, ("a", "b", 1)]}, r"edges\[5\]"),
        ({"edges": [*EDGES, ("a", "D", 1, 1)]}, r"'D', 'a'. is already edges\[0\]"),
        ({"edges": [*EDGES, ("s", "s", 1, 1)]}, "loop .the edge from 's' to 's'"),
        ({"edges": [*EDGES, ("s", "b", -1, 1)]}, "cost: .*the edge from 's' to 'b'"),
        ({"edges": [*EDGES, ("s", "b", np.nan, 1)]}, "cost: .*the edge from 's' to 'b'"),
        ({"edges": [*EDGES, ("s", "b", 1, 0.5)]}, "fibres: .*the edge from 's' to 'b'"),
        ({"edges": [*EDGES, ("s", "x@y", 1, 1)]}, "'x@y' has an @"),
        ({"edges": [*EDGES, (1, "1", 1, 1)]}, "both as a number and as text"),
        ({"edges": [*EDGES, *((k, "s", 1, 1) for k in range(99))]}, "the limit is 100"),
        ({"depots": "D"}, "depots: a list is needed"),
        ({"depots": ["E"]}, "no edge ends at 'E'"),
        ({"demand": {"a": 0, "b": 1}}, "demand.*customer 'a'"),
        ({"demand": {"D": 1}}, "'D' is a depot"),
        ({"demand": [("a", 1), ("a", 2)]}, "'a' is already demand"),
        ({"capacity": None}, "capacity: None is not a number"),
        ({"attachments": [("s", "a", 1)]}, "'s' is not a customer"),
        ({"attachments": [("a", "D", 1)]}, "'D', which is a depot"),
        ({"attachments": [("a", "z", 1)]}, "'z', which is not a node"),
        ({"coordinates": {"D": (0, 0)}}, "'a' is missing"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(wb.InputError, match=message):
        RingStar(**FIELDS | change)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"capacity": 3}, "customer 'b' has a demand of 4"),
        ({"attachments": LINKS[:1]}, "customer 'b' has no attachment"),
        ({"edges": EDGES[:4], "attachments": None}, "to which customer 'b' can attach"),
        ({"edges": [(*edge[:3], 1) for edge in EDGES], "capacity": 4}, "needs 2 rings"),
    ],
)
def test_an_infeasible_network_says_why(change, message):
    best = wb.optimize(RingStar(**FIELDS | change))
    assert best.reason.startswith("infeasible") and message in best.reason


@pytest.mark.parametrize(
    ("rings", "message"),
    [
        (["D a b a@a b@b"], "ring 1 does not return"),
        (["D a D a@a"], "fewer than three nodes"),
        (["D a z D a@a"], "'z', which is not a node"),
        (["D a s a b D a@a"], "passes 'a' twice"),
        (["a b s a a@a"], "passes no depot"),
        (["D b s D b@b"], "from 'b' to 's' with no edge"),
        (["D a b D"], "serves no customer"),
        (["D a s D a@s"], "not a listed attachment"),
        (["D a b D b@s"], "attaches 'b' to 's', which is not on it"),
        (["D a b D a@a b@b"], "carries 7, and the capacity is 6"),
        (["D a b D a@a"], "customer 'b' is served 0 times"),
        (["D a b D a@a", "D a s D a@a"], "customer 'a' is served 2 times"),
        (["D a b D a@a", "D a b D b@b"], "from 'a' to 'b' has fibres for 1 of its 2"),
    ],
)
def test_the_checker_names_the_fault(rings, message):
    plan = wb.Solution((0, 0), [ring.split() for ring in rings])
    with pytest.raises(wb.CheckError, match=message):
        wb.check(RingStar(**FIELDS | {"capacity": 6}), plan)


def test_the_generator_is_seeded_and_its_networks_are_labelled():
    problem = wb.load("rings/ours-10-3")
    assert problem.name == "ours-10-3" and problem._sizes()["customers"] == 6
    assert problem._fingerprint() == RingStar.generate(10, 3)._fingerprint()
    assert problem._fingerprint() != RingStar.generate(10, 4)._fingerprint()


@pytest.mark.parametrize(("nodes", "seed"), [(5, 0), (1000, 0), (8.5, 0), (8, -1), (8, None)])
def test_the_generator_refuses_nonsense(nodes, seed):
    with pytest.raises(wb.InputError, match=r"nodes|seed"):
        RingStar.generate(nodes, seed)


def test_a_saved_network_is_solved_from_the_command_line(tmp_path, capsys):
    PROBLEM.save(path := tmp_path / "network.json")
    assert wb.load(path)._fingerprint() == PROBLEM._fingerprint()
    assert cli.main(["optimize", str(path), "--json", "--time-limit", "600"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["optimal"] and answer["cost"] == answer["bound"] == 12.5


def test_attachments_are_not_printed_as_stops(tmp_path, capsys):
    RingStar(**FIELDS | {"edges": EDGES[:3]}).save(path := tmp_path / "network.json")
    assert cli.main(["optimize", str(path)]) == 0
    assert "Ring 1: D > a > s > D; serves a, b at s\n" in capsys.readouterr().out


@pytest.mark.parametrize("places", [None, {"D": (0, 0), "a": (1, 1), "b": (2, 0), "s": (0, 1)}])
def test_each_ring_is_drawn(places):
    problem = RingStar(**FIELDS | {"capacity": 4}, coordinates=places)
    assert "depot" in problem.plot().get_legend_handles_labels()[1]
    drawn = {each.get_label(): each for each in wb.optimize(problem).plot().collections}
    assert [len(drawn[f"ring {k}"].get_segments()) for k in (1, 2)] == [3, 3]
    plt.close("all")
