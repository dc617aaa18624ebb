"""Click, wait, assert. Each step waits for what it causes, and none for a length of time."""

import re

import openpyxl
import pytest
from playwright.sync_api import expect

import workbench as wb

pytestmark = pytest.mark.slow


def button(page, name):
    return page.locator("button.jupyter-button:visible", has_text=re.compile(name))


def says(page, text):
    return page.locator(".widget-html-content", has_text=text)


def picture(page):
    return page.locator("img.widget-image").first


def wait_for_picture(page):
    page.wait_for_function("document.querySelector('img.widget-image')?.naturalWidth > 0")


def assert_on_the_first_screen(page):
    """The controls, the front, the plan and its links, with no scrolling."""
    assert page.evaluate("() => panel.content.outerNode.scrollTop") == 0
    pictures, link = (
        page.locator("img.widget-image:visible"),
        page.get_by_role("link", name=".xlsx"),
    )
    expect(pictures).to_have_count(2)
    for part in (page.get_by_label("Problem", exact=True), *pictures.all(), link.last):
        expect(part).to_be_in_viewport(ratio=0.99, timeout=10_000)


def test_a_lesson_steps_forth_and_back_and_marks_an_exercise(opened):
    page = opened("learn/04_column_generation.ipynb")
    expect(says(page, "Iteration 1, master")).to_be_visible()
    wait_for_picture(page)
    first = picture(page).get_attribute("src")

    button(page, "Next").click()
    expect(says(page, "Iteration 1, pricing")).to_contain_text("so it enters")
    expect(picture(page)).not_to_have_attribute("src", first)
    button(page, "Next").click()
    expect(says(page, "Iteration 2, master")).to_be_visible()
    button(page, "Back").click()
    expect(says(page, "Iteration 1, pricing")).to_be_visible()

    readout = page.locator(".widget-readout")
    readout.fill("999")
    readout.press("Enter")
    expect(says(page, "the LP optimum is 228.00")).to_be_visible()
    expect(button(page, "Next")).to_be_disabled()
    button(page, "Restart").click()
    expect(says(page, "Iteration 1, master")).to_be_visible()

    cell = page.locator(".jp-CodeCell").last
    expect(cell).to_contain_text("Not answered yet")
    for letter, verdict in (("b", "Not yet. If a heuristic"), ("c", "Correct.")):
        cell.locator(".cm-content").fill(f'check(3, "{letter}")')
        cell.locator(".cm-content").press("Control+Enter")
        expect(cell).to_contain_text(verdict)


def test_the_explorer_solves_compares_downloads_and_stops(opened, tmp_path):
    front = wb.solve(wb.load("R107_C1_25"))
    page = opened("explore/explorer.ipynb")
    page.get_by_label("Seconds").fill("900")
    page.get_by_label("Seconds").press("Enter")
    button(page, "Run").click()
    expect(says(page, "Done")).to_contain_text(f"{len(front)} plans; no plan is better than these")
    assert_on_the_first_screen(page)

    # A click where the point is drawn picks it.
    button(page, "Keep for comparison").click()
    expect(says(page, "change")).to_be_visible()
    page.locator("button[title^='Plan 1:']").click()
    expect(says(page, "change")).to_contain_text(f"{front.points[1, 1] - front.points[0, 1]} (-")
    expect(page.locator("img.widget-image:visible")).to_have_count(3)

    with page.expect_download() as download:
        page.get_by_role("link", name="R107_C1_25_front.json").click()
    download.value.save_as(tmp_path / "front.json")
    assert wb.load_front(tmp_path / "front.json").points.tolist() == front.points.tolist()

    # No machine finishes this one, so points must appear while it runs.
    page.get_by_label("Instance", exact=True).select_option(label="R208_C1_100")
    expect(says(page, "R208_C1_100")).to_be_visible()
    button(page, "Run").click()
    expect(says(page, "Running")).to_contain_text(re.compile(r": [1-9][\d,]* plan"))
    button(page, "Stop").click()
    expect(says(page, "Ended early")).to_contain_text("stopped on request")
    expect(page.get_by_role("link", name="R208_C1_100_plan_0.csv")).to_be_visible()
    expect(button(page, "Continue")).to_be_enabled()


def test_a_messy_sheet_becomes_a_workbook_for_the_drivers(opened, tmp_path):
    odd, book = "<b>$5 or $6</b>", openpyxl.Workbook()
    for line in [
        ["Deliveries for Monday"],
        [],
        ["Customer", "Latitude", "Longitude", "Kisten", "Time window", "Notes"],
        ["Head office", 48.845, 2.375, None, "07:00-18:00", "gate 2"],
        [odd, 48.872, 2.345, 4, "08:00-09:00", None],
        ["Clinic", 48.838, 2.322, 3, "09:00-10:00", "ring twice"],
        ["School", 48.874, 2.348, 5, "13:00-16:00", None],
    ]:
        book.active.append(line)
    book.save(tmp_path / "monday.xlsx")

    page = opened("explore/explorer.ipynb")
    page.get_by_label("Problem", exact=True).select_option(label="Your own file")
    with page.expect_file_chooser() as chooser:
        button(page, "Stops or instance").click()
    chooser.value.set_files(tmp_path / "monday.xlsx")
    for field, value in {"Speed": "25", "Capacity": "9"}.items():
        page.get_by_label(field).fill(value)
        page.get_by_label(field).press("Enter")
    page.locator("select[title='The depot']").select_option(label="Head office")
    page.locator("select[title='Kisten']").select_option(label="demand")
    expect(says(page, "least distance against")).to_contain_text("'Kisten' as demand")
    button(page, "Run").click()
    expect(says(page, "Done")).to_contain_text("1 plan; no plan is better")
    assert_on_the_first_screen(page)

    page.locator("button[title^='Plan 0:']").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="monday_plan_0.xlsx").click()
    download.value.save_as(tmp_path / "plan.xlsx")
    sheets = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert sheets.sheetnames == ["Summary", "Vehicle 1", "Vehicle 2"]
    loads = {row[-1]: row[-2] for row in list(sheets["Summary"].values)[-2:]}
    assert loads == {f"{odd} > School": 9, "Clinic": 3}

    page.get_by_role("tab", name="Stops").first.click()
    expect(says(page, "13:00")).to_contain_text(odd)
    page.get_by_role("tab", name="Street map").first.click()
    page.locator(".leaflet-interactive[fill-opacity='1']").nth(2).click()
    expect(says(page, ": vehicle")).to_contain_text("Clinic")
