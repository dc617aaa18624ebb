"""Click, wait, assert. Each step waits for what it causes, and none for a length of time."""

import re

import pytest
from playwright.sync_api import expect

import workbench as wb

pytestmark = pytest.mark.slow


def button(page, name):
    return page.locator("button.jupyter-button", has_text=name)


def says(page, text):
    return page.locator(".widget-html-content", has_text=text)


def picture(page):
    return page.locator("img.widget-image").first


def wait_for_picture(page):
    page.wait_for_function("document.querySelector('img.widget-image')?.naturalWidth > 0")


def test_lesson_3_steps_forth_and_back_and_replays(opened):
    page = opened("learn/3_column_generation.ipynb")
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

    answer = page.get_by_text("by complementary slackness").last
    expect(answer).to_be_hidden()
    page.locator("summary", has_text="Answer").first.click()
    expect(answer).to_be_visible()


def test_the_explorer_solves_compares_downloads_stops_and_uploads(opened, tmp_path):
    page = opened("explore/explorer.ipynb")
    page.get_by_label("Seconds").fill("900")
    page.get_by_label("Seconds").press("Enter")
    button(page, "Run").click()
    expect(says(page, "Done")).to_contain_text("R107_C1_25: 44 points, complete")

    # A click where the point is drawn picks it.
    button(page, "Keep for comparison").click()
    expect(says(page, "change")).to_be_visible()
    page.locator("button[title^='Point 1:']").click()
    expect(says(page, "change")).to_contain_text("-44 (-8.0%)")
    expect(page.locator("img.widget-image")).to_have_count(5)

    with page.expect_download() as download:
        page.get_by_role("link", name="R107_C1_25_front.json").click()
    download.value.save_as(tmp_path / "front.json")
    assert wb.load_front(tmp_path / "front.json").points[:2].tolist() == [[447, 550], [452, 506]]

    # No machine finishes this one, so points must appear while it runs.
    page.get_by_label("Instance", exact=True).select_option(label="R208_C1_100")
    expect(says(page, "R208_C1_100")).to_be_visible()
    button(page, "Run").click()
    expect(says(page, "Running")).to_contain_text(re.compile(r"R208_C1_100: [1-9]\d* point"))
    button(page, "Stop").click()
    expect(says(page, "Ended early")).to_contain_text("stopped on request")
    expect(page.get_by_role("link", name="R208_C1_100_plan_0.csv")).to_be_visible()
    expect(button(page, "Continue")).to_be_enabled()

    odd = "<b>$5 or $6</b>"
    stops = tmp_path / "stops.csv"
    stops.write_text(f"id,x,y\ndepot,0,0\n{odd},3,4\n")
    page.get_by_label("Problem", exact=True).select_option(label="Your own file")
    with page.expect_file_chooser() as chooser:
        button(page, "Stops or instance").click()
    chooser.value.set_files(stops)
    expect(says(page, "least distance against least vehicles")).to_be_visible()
    button(page, "Run").click()
    expect(says(page, "Done")).to_contain_text("1 point, complete")
    expect(says(page, "1 route: distance 10")).to_contain_text(odd)
