"""A saved front comes back whole, and a damaged file is refused with its cause."""

import json
import os
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from tests import strategies
from tests.stopping import StopAfter

# Written by release 0.1.0 from a stopped run. Never regenerate it: every release must read it.
VERSION_1 = Path(__file__).with_name("front_version_1.json")


def reloaded(front, folder):
    front.save(folder / "front.json")
    return wb.load_front(folder / "front.json")


def public_data(problem):
    return {name: getattr(problem, name) for name in [*vars(problem), "rounding"] if name[0] != "_"}


def assert_same(front, other):
    for name in (
        *("complete", "reason", "rounding", "seconds", "settings", "versions", "objectives"),
        *("solutions", "points", "proven", "lower_bound_set", "open_zones", "open_share"),
    ):
        np.testing.assert_equal(getattr(other, name), getattr(front, name), name)
    assert other.trace.equals(front.trace)
    assert type(other.problem) is type(front.problem)
    np.testing.assert_equal(public_data(other.problem), public_data(front.problem))


def edited(folder, **changes):
    path = folder / "edited.json"
    path.write_text(json.dumps(json.loads(VERSION_1.read_text()) | changes))
    return path


@settings(max_examples=60)
@given(problem=strategies.problems, looks=st.sampled_from([np.inf, 0, 10, 40]))
def test_any_front_comes_back_whole(tmp_path, problem, looks):
    front = wb.solve(problem, time_limit=np.inf, stop=StopAfter(looks), ng_size=np.int64(3))
    assert_same(front, reloaded(front, tmp_path))


def test_ids_names_and_rounded_decimals_come_back(tmp_path):
    random = np.random.default_rng(0)
    costs, points = random.random((4, 4)), random.random((4, 2))
    shared = {"name": "inf", "rounding": "down", "decimals": 2}
    places = shared | {"ids": ["dépôt", "inf", 7, "7"], "coordinates": points}
    for problem in (
        wb.Routing((costs, costs.T), objectives=("CO₂", "nan"), **places),
        wb.Orienteering(costs, costs[0], objectives=("km", "€"), **places),
        wb.Covering(costs, costs, radius=0.5, customer_ids=list("wxyz"), **places),
        wb.Partitioning(points - 0.5, [[0], [1], [0, 1], [1]], **shared),
    ):
        front = wb.solve(problem)
        assert_same(front, reloaded(front, tmp_path))


def test_editing_a_solution_does_not_spoil_the_file(tmp_path):
    front = wb.load_front(VERSION_1)
    front.solutions[0].routes[0].insert(0, "depot")
    assert_same(wb.load_front(VERSION_1), reloaded(front, tmp_path))


def test_the_first_format_still_loads_and_resumes():
    front = wb.load_front(VERSION_1)
    assert (front.complete, front.reason) == (False, "stopped on request")
    assert front.points.tolist() == json.loads(VERSION_1.read_text())["points"]
    assert 0 < front.proven.sum() < len(front)
    resumed = wb.solve(front.problem, resume=front)
    assert resumed.complete
    assert resumed.points.tolist() == wb.solve(front.problem).points.tolist()


@pytest.mark.parametrize("options", [{}, {"method": "later", "new_option": [1, 2]}])
def test_other_releases_may_have_other_options(tmp_path, options):
    front = wb.load_front(edited(tmp_path, settings=options, new_field=1, trace=[{"new": 1}]))
    assert front.settings == options
    assert len(front.trace) == 1
    assert wb.solve(front.problem, resume=front).complete


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 3}, "its format version is 3, and this release reads up to 2; upgrade"),
        ({"version": None}, "None is not a format version"),
        ({"format": "other"}, "not a saved front"),
        ({"complete": True}, "disagree with its ledger"),
        ({"points": []}, "disagree with its ledger"),
        ({"ledger": {}}, "'floors' is missing"),
        ({"seconds": "long"}, "its seconds cannot be 'long'"),
        ({"trace": [1]}, "damaged"),
        ({"problem": {"kind": "routing", "arguments": {"costs": 1}}}, "costs must be"),
    ],
)
def test_a_damaged_or_newer_file_is_refused(tmp_path, changes, message):
    with pytest.raises(wb.InputError, match=rf"edited\.json.*{re.escape(message)}"):
        wb.load_front(edited(tmp_path, **changes))


def test_plans_that_break_the_saved_problem_are_refused(tmp_path):
    problem = json.loads(VERSION_1.read_text())["problem"]
    problem["arguments"]["capacity"] = 1
    with pytest.raises(wb.InputError, match=r"damaged: route \d carries"):
        wb.load_front(edited(tmp_path, problem=problem))


@pytest.mark.parametrize(
    "content", [b"", b"[]", VERSION_1.read_bytes()[:900], pickle.dumps({"version": 1})], ids=len
)
def test_what_is_not_a_front_is_refused(tmp_path, content):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(wb.InputError, match="not a saved front"):
        wb.load_front(tmp_path / "file")


@given(data=st.data())
def test_a_file_with_any_one_fault_is_refused_or_usable(tmp_path, data):
    document = json.loads(VERSION_1.read_text())
    holder, key = document, data.draw(st.sampled_from(["ledger", "objectives", *document]))
    while isinstance(inner := holder[key], dict | list) and inner and data.draw(st.integers(0, 4)):
        keys = list(inner) if isinstance(inner, dict) else range(len(inner))
        holder, key = inner, data.draw(st.sampled_from(keys))
    holder[key] = data.draw(st.sampled_from([None, "text", [], {}, -1, 0.5]))
    try:
        front = wb.load_front(edited(tmp_path, **document))
    except wb.InputError:
        return
    assert len(front.to_frame()) == len(front)
    assert len(front.trace) == len(document["trace"])
    assert 0 <= front.open_share <= 1


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "front.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(wb.InputError, match=r"cannot write .*front\.json: No space left"):
        wb.load_front(VERSION_1).save(tmp_path / "front.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_saving_keeps_links_and_permissions(tmp_path):
    target, link = tmp_path / "private.json", tmp_path / "link.json"
    target.touch(0o600)
    link.symlink_to(target)
    wb.load_front(VERSION_1).save(link)
    assert link.is_symlink()
    assert target.stat().st_mode & 0o777 == 0o600
    assert len(wb.load_front(target))


def test_a_wrong_path_is_named(tmp_path):
    with pytest.raises(wb.InputError, match=r"cannot read .*absent"):
        wb.load_front(tmp_path / "absent")
    for path in (tmp_path, tmp_path / "absent" / "front.json"):
        with pytest.raises(wb.InputError, match="cannot write"):
            wb.load_front(VERSION_1).save(path)
