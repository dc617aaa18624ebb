"""The explorer and its front browser, driven from Python."""

import base64
import datetime as dt
import io
import re
import threading

import openpyxl
import pytest

import workbench as wb
from workbench.widgets import Explorer, FrontBrowser
from workbench.widgets.parts import is_shown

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
        facts
        | {"name": name, "content": memoryview(text.encode() if isinstance(text, str) else text)}
        for name, text in files.items()
    ]


def choose_file(explorer, text, name="stops.csv"):
    explorer.picker.family.value = "upload"
    upload(explorer.picker.file, {name: text})


def run(explorer):
    explorer.run.click()
    assert explorer.wait(PATIENCE)
    return explorer.front


def downloads(text):
    links = re.findall(r'download="([^"]+)" href="[^,]+,([^"]*)"', text.value)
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


def test_a_table_of_vehicles_gives_plans_by_kind(explorer):
    choose_file(explorer, STOPS)
    upload(explorer.picker.fleet, {"stops.csv": "name,count,capacity\nvan,1,4\nbike,2,2\n"})
    assert "branch-and-cut" not in explorer._options.method.options
    assert sorted(run(explorer).solutions[0].vehicles) == ["bike", "van"]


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
    assert run(explorer).settings["method"] == "m4" and not is_shown(explorer.techniques["valid"])


def shown(explorer):
    controls = explorer.picker.fields | explorer.techniques | {"tolerance": explorer.tolerance}
    return {name for name, control in controls.items() if is_shown(control)}


def test_controls_that_do_not_apply_are_hidden(explorer):
    assert shown(explorer) == {"capacity", "vehicles", "tolerance"}
    explorer.method.value = "heuristic"
    assert shown(explorer) == {"capacity", "vehicles"}
    explorer.method.value = "sem"
    choose_file(explorer, "id,x,y,role\nd,0,0,depot\nf,1,0,facility\nc,6,0,customer\n")
    assert shown(explorer) == {"max_stops", "gap", "tolerance"}
    assert "m4" not in explorer.method.options and explorer.method.value == "sem"


def test_columns_and_the_depot_are_corrected_with_drop_downs(explorer):
    choose_file(explorer, "id,x,y,Kisten\ndepot,0,0,0\na,3,4,0\nb,6,8,2\n")
    editor = explorer.picker.editor
    assert (
        "Kisten" in explorer.picker.message.value
        and "columns=" not in explorer.picker.message.value
    )
    assert is_shown(editor) and not explorer.problem.demand.any()
    editor.roles["Kisten"].value = "demand"
    assert explorer.problem.demand.tolist() == [0, 0, 2]
    editor.roles["x"].value = "y"  # the other column gives the role up
    assert explorer.problem is None and editor.roles["y"].value == "ignore"
    editor.roles["y"].value = "x"
    assert explorer.problem.coordinates[1].tolist() == [4, 3]
    editor.depot.value = "a"
    assert explorer.problem.ids[0] == "a"
    run(explorer)
    assert not is_shown(editor)
    choose_file(explorer, STOPS)
    assert explorer.problem.ids[0] == "depot" and is_shown(editor)


def test_a_table_with_no_known_header_can_be_mended(explorer):
    choose_file(explorer, "Wer,Rechts,Hoch\ndepot,0,0\na,3,4\n")
    assert explorer.problem is None
    for header, role in {"Wer": "id", "Rechts": "x", "Hoch": "y"}.items():
        explorer.picker.editor.roles[header].value = role
    assert run(explorer).points.tolist() == [[10, 1]]


def test_the_template_loads_as_it_is_and_gives_a_workbook(explorer):
    explorer.picker.family.value = "upload"
    upload(explorer.picker.file, downloads(explorer.picker.template))
    assert not explorer.picker.message.value and run(explorer).complete
    files = downloads(explorer.browser.downloads)
    book = openpyxl.load_workbook(io.BytesIO(files["stops_template_plan_0.xlsx"]))
    assert book.sheetnames == ["Summary", "Vehicle 1", "Vehicle 2"]
    assert "stops_template_plan_0.geojson" in files
    view = explorer.browser.view
    assert view.titles == ("Routes", "Stops", "Timetable", "Street map")
    assert not view.children[3].children  # no tiles until they are asked for
    view.selected_index = 1
    assert ">13:00<" in view.children[1].value


def test_a_new_run_says_what_one_more_van_buys(explorer):
    choose_file(explorer, "id,x,y,profit,due\ndepot,0,0,0,10\na,3,4,8,10\nb,-3,4,2,10\n")
    explorer.picker.fields["vehicles"].value = "1"
    run(explorer)
    assert "2 plans; no plan is better than these" in explorer.status.value
    explorer.picker.fields["vehicles"].value = "2"
    run(explorer)
    verdict = "Against run 1 (vehicles 1): least distance the same, most profit +2 (+25.0%)"
    assert verdict in explorer.status.value and is_shown(explorer.forget)
    explorer.forget.click()
    assert "Against" not in explorer.status.value and not is_shown(explorer.forget)
    choose_file(explorer, STOPS)
    run(explorer)
    assert "Against" not in explorer.status.value


def test_a_tolerance_ends_the_run_and_continue_proves_the_rest(explorer):
    explorer.tolerance.value, explorer.time_limit.value = 20, PATIENCE
    assert 0 < run(explorer).gap <= 0.2
    assert re.search(r"Done.* plans; no plan is more than [\d.]+% better", explorer.status.value)
    explorer.tolerance.value = 0
    explorer.resume.click()
    assert explorer.wait(PATIENCE) and explorer.front.complete
    assert "Against" not in explorer.status.value


def test_the_files_of_a_large_front_are_written_on_request():
    problem = wb.load("none-100-15-risk-1")
    browser = FrontBrowser(wb.solve(problem, "heuristic", seed=1, iterations=20_000))
    assert not any("front" in name for name in downloads(browser.downloads))
    browser.prepare.click()
    assert "none-100-15-risk-1_front.xlsx" in downloads(browser.downloads)


def test_an_infeasible_problem_says_why(explorer):
    choose_file(explorer, STOPS)
    explorer.picker.fields["capacity"].value = "1"
    assert not len(run(explorer)) and "infeasible" in explorer.status.value


def test_stop_keeps_the_plans_and_continue_loses_none(explorer):
    has_points = threading.Event()
    explorer.status.observe(
        lambda change: re.search(r"Running.*>[1-9][\d,]* plan", change.new) and has_points.set(),
        "value",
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

    files = downloads(browser.downloads)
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
    assert sorted(downloads(browser.downloads))[0] == "i_x_front.csv"
