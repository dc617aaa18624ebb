"""Every notebook runs from top to bottom, and is stored clean."""

import re
import shutil
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

FOLDER = Path(__file__).parents[2] / "notebooks"
NOTEBOOKS = sorted(
    path for path in FOLDER.rglob("*.ipynb") if ".ipynb_checkpoints" not in path.parts
)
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
def test_runs_from_top_to_bottom(path, tmp_path):
    run(path, tmp_path)


@pytest.mark.slow
@pytest.mark.usefixtures("data_folder")
@pytest.mark.parametrize("name", ["related/depots", "reproduce/chapter_5", "reproduce/chapter_6"])
def test_runs_with_the_public_sets_too(name, tmp_path):
    run(FOLDER / f"{name}.ipynb", tmp_path)


def run(path, tmp_path):
    """In a copy of the folder, as `workbench lab` makes one. A failed assertion raises."""
    copy = shutil.copytree(FOLDER, tmp_path / "notebooks") / path.relative_to(FOLDER)
    client = NotebookClient(read(copy), timeout=1800, startup_timeout=300)
    executed = client.execute(cwd=copy.parent)
    outputs = [output for cell in executed.cells for output in cell.get("outputs", ())]
    assert outputs
    # A widget's callback or thread prints its exception instead of raising it.
    assert not [o.text for o in outputs if re.search("^Traceback", o.get("text", ""), re.M)]


@each_notebook
def test_links_lead_somewhere(path):
    assert [link for link in links_of(path) if not link.exists()] == []


def test_the_start_page_links_to_every_notebook():
    start = FOLDER / "start.ipynb"
    assert set(NOTEBOOKS) - {start} <= set(links_of(start))


def links_of(path):
    prose = "\n".join(cell.source for cell in read(path).cells if cell.cell_type == "markdown")
    return [(path.parent / to).resolve() for to in re.findall(r"\]\(([\w./]+\.ipynb)\)", prose)]
