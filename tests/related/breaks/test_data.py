"""The constructor, the JSON file and the generator."""

import json

import numpy as np
import pandas as pd
import pytest

import workbench as wb
from tests.related.breaks.networks import loop
from workbench.related import TimeDependentRouting
from workbench.related.breaks import generator

BACK = ("shop", "depot", 1, 50)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"arcs": []}, "arcs: there must be 1 to 100,000 entries, not 0"),
        ({"arcs": [BACK, ("depot", "shop", -1, 50)]}, "arcs[1].km: -1 is not between 0 and"),
        ({"arcs": [("depot", "shop", 1, [50, 0])]}, "arcs[0].speeds[1]: 0 is not between 0.01"),
        ({"arcs": [("depot", "shop", np.nan, 50)]}, "arcs[0].km: nan is not between"),
        ({"arcs": [("depot", "shop", "1,5", 50)]}, "arcs[0].km: '1,5' is not a number"),
        ({"arcs": [{"tail": "depot", "head": "shop", "km": 1}]}, "arcs[0].speeds: this field is m"),
        ({"arcs": [("depot", "shop")]}, "does not give tail, head, km, speeds"),
        ({"arcs": [BACK, BACK]}, "arcs[1].head: the arc ('shop', 'depot') is already arcs[0]"),
        ({"arcs": [("shop", "shop", 1, 50)]}, "leads from 'shop' back to it"),
        ({"arcs": [*loop().arcs, ("shop", 1, 1, [5, 6])]}, "2 speeds, where other arcs have 24"),
        ({"customers": ["shop", "shop"]}, "the node 'shop' is already customers[0]"),
        ({"customers": ["depot"]}, "customers[0].node: 'depot' is the depot"),
        ({"customers": ["shop "]}, "there is no node 'shop ', but there is 'shop'"),
        ({"customers": [{"node": "shop", "Demand": 1}]}, "unknown; did you mean demand?"),
        ({"customers": [("shop", 1, 7.5)]}, "customers[0].service: 7.5 is not a whole number"),
        ({"nodes": [("depot", 0, 0), ("shop", 1, 1)]}, "arcs[0].head: there is no node 'junction'"),
        ({"depot": 0}, "depot: there is no node 0"),
        ({"shift_starts": ["25:00"]}, "shift_starts[0]: '25:00' is not a time"),
        ({"shift_starts": "08:00"}, "shift_starts: a list is needed"),
        ({"vehicles": 0}, "vehicles: 0 is not between 1 and"),
        ({"max_duration": None}, "max_duration: it is needed"),
        ({"decimals": 2}, "decimals: speeds that change need whole minutes"),
    ],
)
def test_bad_input_names_its_field(changes, message):
    with pytest.raises(wb.InputError) as error:
        loop(**changes)
    assert message in str(error.value)


def test_files_and_data_frames_give_the_same_problem(tmp_path):
    problem = loop(nodes=[("depot", 0, 0), ("junction", -1, 0.5), ("shop", 2, 0)], capacity=2.5)
    problem.save(tmp_path / "loop.json")
    assert wb.load(tmp_path / "loop.json")._arguments() == problem._arguments()
    framed = loop(arcs=pd.DataFrame(problem.arcs), customers=pd.DataFrame(problem.customers))
    assert framed._fingerprint() == loop()._fingerprint()


def test_a_fault_in_a_file_gets_its_line_and_field(tmp_path):
    fields = {"kind": "breaks"} | loop()._arguments()
    fields["arcs"][2]["km"] = "far"
    text = json.dumps(fields, indent=1)
    (tmp_path / "loop.json").write_text(text)
    line = text[: text.index('"far"')].count("\n") + 1
    with pytest.raises(wb.InputError, match=rf"loop.json, line {line}\b.*arcs\[2\].km: 'far'"):
        wb.load(tmp_path / "loop.json")


def test_the_generator_follows_its_recipe():
    problem = wb.load("breaks/ours-110-1")
    assert problem._sizes() == {"customers": 49, "nodes": 110, "arcs": 352}
    assert (problem.vehicles, problem.shift_starts) == (4, (360, 600, 840, 1080))
    assert problem.capacity == np.ceil(1.15 * sum(each.demand for each in problem.customers) / 4)
    places = np.array([node[1:] for node in problem.nodes])
    stretch = [arc.km / np.hypot(*(places[arc.tail] - places[arc.head])) for arc in problem.arcs]
    assert 0.99 < min(stretch) < max(stretch) < 1.21
    assert all(problem.paths(0, node.id, 0, breaks=False) for node in problem.nodes)
    assert generator.random_network(110, 1, 0, None, None) == generator.random_network(
        110, 1, 0, None, None
    )
    assert generator.random_network(110, 1, 1, None, None)["nodes"] != list(problem.nodes)


def test_category_3_has_rush_hours():
    arcs = generator.random_network(110, 3, 0, None, None)["arcs"]
    speeds = np.array([arc[3] for arc in arcs])
    assert np.flatnonzero(speeds.min(axis=0) < 70).tolist() == [7, 8, 9, 16, 17, 18]
    assert speeds[0, 9] <= 90 / 4  # the first arc leaves the depot, in the centre


def test_the_generator_adds_the_vehicles_that_a_plan_needs(monkeypatch):
    monkeypatch.setitem(generator.SIZES, 40, (39, 1))  # more service than one shift holds
    assert TimeDependentRouting.generate(40).vehicles == 2
    assert TimeDependentRouting.generate(40, vehicles=1).vehicles == 1
