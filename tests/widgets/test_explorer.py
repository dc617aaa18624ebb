"""The explorer and its front browser, driven from Python."""

import base64
import datetime as dt
import re
import threading

import pytest

import workbench as wb
from workbench.widgets import Explorer, FrontBrowser

PATIENCE = 300
STOPS = "id,x,y,demand\ndepot,0,0,0\n<i>a</i>,3,4,2\n$b$,6,8,2\n=c,-3,4,2\n"


@pytest.fixture
def explorer():
    explorer = Explorer()
    yield explorer
    explorer.close()
    assert explorer.wait(PATIENCE)


def upload(control, files):
    facts = {"type": "", "size": 0, "last_modified": dt.datetime.now(dt.UTC)}
    control.value = [
        facts | {"name": name, "content": memoryview(text.encode())} for name, text in files.items()
    ]


def choose_file(explorer, text, name="stops.csv"):
    explorer.picker.family.value = "upload"
    upload(explorer.picker.file, {name: text})


def run(explorer):
    explorer.run.click()
    assert explorer.wait(PATIENCE)
    return explorer.front


def downloads(browser):
    links = re.findall(r'download="([^"]+)" href="[^,]+,([^"]*)"', browser.downloads.value)
    return {name: base64.b64decode(data) for name, data in links}


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (STOPS, wb.Routing),
        (STOPS.replace("demand", "profit"), wb.Orienteering),
        ("id,x,y,role\nd,0,0,depot\nf,1,0,facility\ng,5,0,facility\nc,6,0,customer\n", wb.Covering),
    ],
    ids=["routing", "orienteering", "covering"],
)
def test_an_upload_of_each_problem_is_solved(explorer, text, kind):
    choose_file(explorer, text)
    front = run(explorer)
    assert isinstance(front.problem, kind) and front.complete and wb.check(front.problem, front)
    assert "Done" in explorer.status.value and explorer.progress.value == 1
    assert explorer.stop.disabled and explorer.resume.disabled and not explorer.run.disabled


def test_options_and_matrices_shape_the_upload(explorer):
    choose_file(explorer, STOPS)
    picker = explorer.picker
    assert "no capacity" in picker.message.value
    picker.fields["capacity"].value = "4"
    assert explorer.problem.capacity == 4 and not picker.message.value
    upload(picker.matrices, {"my-tolls.csv": "0,1,1,1\n1,0,1,1\n1,1,0,1\n1,1,1,0\n"})
    picker.fields["objectives"].value = "tolls, vehicles"
    assert [each.name for each in explorer.problem.objectives] == ["tolls", "vehicles"]
    picker.fields["vehicles"].value = "two"
    assert "Vehicles must be a number" in picker.message.value and explorer.run.disabled


def test_a_bad_file_is_named_as_the_user_knows_it(explorer):
    choose_file(explorer, STOPS.replace("6,8", "<u>,8"), "monday.csv")
    message = explorer.picker.message.value
    assert ">monday.csv" in message and "line 4" in message and "<u>" not in message
    assert explorer.problem is None and explorer.run.disabled


def test_every_family_of_the_catalogue_loads_or_says_how_to_fetch_it(explorer):
    for _, family in explorer.picker.family.options[:-1]:
        explorer.picker.family.value = family
        if explorer.problem is None:
            assert "workbench fetch" in explorer.picker.message.value
        else:
            assert explorer.problem.name == explorer.picker.name.value


def test_techniques_count_only_for_the_methods_that_have_them(explorer):
    choose_file(explorer, STOPS)
    explorer.method.value = "sem"
    explorer.techniques["valid"].value = True
    assert run(explorer).settings["techniques"] == ["valid"]
    explorer.method.value = "m4"
    assert run(explorer).settings["method"] == "m4" and explorer.techniques["valid"].disabled


def test_an_infeasible_problem_says_why(explorer):
    choose_file(explorer, STOPS)
    explorer.picker.fields["capacity"].value = "1"
    assert not len(run(explorer)) and "infeasible" in explorer.status.value


def test_stop_keeps_the_plans_and_continue_loses_none(explorer):
    has_points = threading.Event()
    explorer.status.observe(
        lambda change: re.search(r"Running.*: [1-9]", change.new) and has_points.set(), "value"
    )
    explorer.picker.name.value = "R208_C1_100"
    explorer.time_limit.value = 2 * PATIENCE
    explorer.run.click()
    assert has_points.wait(PATIENCE) and explorer.run.disabled
    explorer.pick.value = True
    assert wb.check(explorer.problem, explorer.browser.plan) and not explorer.wait(0)
    explorer.stop.click()
    assert explorer.wait(PATIENCE) and explorer.pick.disabled and not explorer.pick.value
    stopped = explorer.front
    assert len(stopped) and "stopped on request" in explorer.status.value
    assert wb.check(explorer.problem, explorer.browser.plan)

    explorer.time_limit.value = 0.1
    explorer.resume.click()
    assert explorer.wait(PATIENCE) and explorer.front.seconds > stopped.seconds
    assert all((explorer.front.points <= point).all(axis=1).any() for point in stopped.points)


def test_picking_comparing_and_downloading(tmp_path):
    front = wb.solve(wb.load("R110_RC1_12"))
    browser = FrontBrowser(front)
    browser.pin.value = True
    browser.spots[5].click()
    assert browser.plan.costs == (267, 382)
    assert "+23 (+9.4%)" in browser.summary.value and "-124 (-24.5%)" in browser.summary.value

    files = downloads(browser)
    assert b"Cost 267" in files["R110_RC1_12_plan_5.sol"]
    (tmp_path / "front.json").write_bytes(files["R110_RC1_12_front.json"])
    assert wb.load_front(tmp_path / "front.json").points.tolist() == front.points.tolist()
    browser.pin.value = False
    assert "change" not in browser.summary.value


def test_users_text_stays_text():
    name = r'"><i>$\x{$/..'
    browser = FrontBrowser(
        wb.solve(wb.Routing([[0, 1], [1, 0]], name=name, objectives=[name, "b"]))
    )
    assert "<i>" not in browser.summary.value + browser.downloads.value
    assert sorted(downloads(browser))[0] == "i_x_front.csv"
