"""Every notebook runs from top to bottom, and is stored clean."""

import re

import nbformat
import pytest

from docs.builder.running import FOLDER, NOTEBOOKS, run

each_notebook = pytest.mark.parametrize(
    "path", NOTEBOOKS, ids=[path.relative_to(FOLDER).as_posix() for path in NOTEBOOKS]
)


def read(path):
    return nbformat.read(path, as_version=4)


@each_notebook
def test_is_stored_without_outputs(path):
    notebook = read(path)
    nbformat.validate(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert code
    assert not any(cell.outputs or cell.execution_count for cell in code)
    assert "widgets" not in notebook.metadata


@pytest.mark.slow
@each_notebook
def test_runs_from_top_to_bottom(path):
    """The site shows this run."""
    assert any(cell.get("outputs") for cell in run(path).cells)


@pytest.mark.slow
@pytest.mark.usefixtures("data_folder")
@pytest.mark.parametrize("name", ["related/depots", "reproduce/chapter_5", "reproduce/chapter_6"])
def test_runs_with_the_public_sets_too(name):
    notebook = run(FOLDER / f"{name}.ipynb", public_sets=True)
    assert any(cell.get("outputs") for cell in notebook.cells)


@each_notebook
def test_links_lead_somewhere(path):
    assert [link for link in links_of(path) if not link.exists()] == []


def test_the_start_page_links_to_every_notebook():
    start = FOLDER / "start.ipynb"
    assert set(NOTEBOOKS) - {start} <= set(links_of(start))


def links_of(path):
    prose = "\n".join(cell.source for cell in read(path).cells if cell.cell_type == "markdown")
    return [(path.parent / to).resolve() for to in re.findall(r"\]\(([\w./]+\.ipynb)\)", prose)]
