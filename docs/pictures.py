"""Draws the README's pictures: `python -m docs.pictures`. The explorer's needs Chromium."""

import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
from playwright.sync_api import expect

import workbench as wb
from tests.browser.conftest import chromium, run_notebook, running_lab

IMAGES = Path(__file__).parent / "images"


def closing_gap() -> None:
    problem, front = wb.load("R107_C1_25"), None
    figure, axes = plt.subplots(1, 3, figsize=(11, 3.7), sharex=True, sharey=True, layout="tight")
    for ax, tolerance in zip(axes, (0.1, 0.02, None), strict=True):
        front = wb.solve(problem, tolerance=tolerance, resume=front)
        front.plot(ax).label_outer()
    figure.savefig(IMAGES / "gap.png", dpi=110)


def explorer() -> None:
    with tempfile.TemporaryDirectory() as home, running_lab(Path(home)) as lab, chromium() as app:
        page = app.new_page(viewport={"width": 1366, "height": 900})
        run_notebook(page, lab, "explore/explorer.ipynb")
        page.locator("button.jupyter-button:visible", has_text="Run").click()
        expect(page.locator(".widget-html-content", has_text="Done")).to_be_visible(timeout=300_000)
        page.locator("button[title^='Plan 1:']").click()
        page.get_by_role("link", name="R107_C1_25_plan_1.xlsx").wait_for()
        page.mouse.move(0, 0)
        page.locator(".jp-OutputArea-output .widget-vbox").first.screenshot(
            path=IMAGES / "explorer.png"
        )


if __name__ == "__main__":
    closing_gap()
    explorer()
