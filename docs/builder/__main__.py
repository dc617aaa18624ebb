"""Builds the site into build/site: `python -m docs.builder`, which `make docs` runs.

Sphinx reads a copy of the repository's own layout, so that a link works both here and there.
"""

import re
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import nbformat
from sphinx.cmd.build import main as sphinx

from docs.builder.running import NOTEBOOKS, ROOT, executed
from docs.builder.stills import replace_widgets

HERE, SOURCE, SITE = Path(__file__).parent, ROOT / "build" / "source", ROOT / "build" / "site"
MODULES = ("", ".models", ".analysis", ".plots", ".widgets", ".experiments", ".related")
COMMANDS = ("front", "optimize", "check", "fetch", "lab", "bench")


def stage_pages() -> None:
    unwanted = shutil.ignore_patterns("builder", "__pycache__", ".*")
    for folder in ("docs", "instances", "workbench"):
        shutil.copytree(ROOT / folder, SOURCE / folder, ignore=unwanted)
    for file in ("README.md", "LICENSE", "CITATION.cff"):
        shutil.copy(ROOT / file, SOURCE)
    shutil.copytree(HERE / "pages", SOURCE, dirs_exist_ok=True)
    for page in SOURCE.rglob("*.md"):
        page.write_text(with_readmes(page), "utf-8")


def with_readmes(page: Path) -> str:
    """A link to a folder leads to its README, as it does in the repository."""
    text = page.read_text("utf-8")
    for target in re.findall(r"\]\(([\w./-]+)\)", text):
        if (page.parent / target / "README.md").exists():
            text = text.replace(f"]({target})", f"]({target.rstrip('/')}/README.md)")
    return text


def stage_reference() -> None:
    """A page from the docstrings of each public module, and one from `--help`."""
    folder, names = SOURCE / "docs" / "reference", [f"workbench{each}" for each in MODULES]
    folder.mkdir()
    for name in names:
        (folder / f"{name}.rst").write_text(reference_of(name), "utf-8")
    page = "# The workbench command\n"
    for command in COMMANDS:
        asking = [sys.executable, "-m", "workbench.cli", command, "--help"]
        page += f"## {command}\n```text\n{subprocess.check_output(asking, text=True)}```\n"
    (folder / "commands.md").write_text(page, "utf-8")
    entries = "".join(f"reference/{name}\n" for name in [*names, "commands"])
    with (SOURCE / "docs" / "reference.md").open("a", encoding="utf-8") as index:
        index.write(f"\n```{{toctree}}\n:maxdepth: 1\n\n{entries}```\n")


def reference_of(name: str) -> str:
    """The functions of a module, and then its classes."""
    module, page = import_module(name), f"{name}\n{'=' * len(name)}\n\n.. automodule:: {name}\n"
    classes = [each for each in module.__all__ if isinstance(getattr(module, each), type)]
    page += "".join(f".. autofunction:: {f}\n" for f in module.__all__ if f not in classes)
    # A problem inherits most of its members from us, and a widget from ipywidgets.
    inherited = "   :inherited-members: BaseException, tuple\n" * (name != "workbench.widgets")
    return page + "".join(f".. autoclass:: {each}\n   :members:\n{inherited}" for each in classes)


def stage_notebook(path: Path) -> None:
    notebook, target = executed(path), SOURCE / path.relative_to(ROOT)
    replace_widgets(notebook)
    if not notebook.cells[0].source.startswith("# "):  # the explorer saves the room of a title
        notebook.cells.insert(0, nbformat.v4.new_markdown_cell(f"# {path.stem.capitalize()}"))
    target.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, target)


def main() -> int:
    for folder in (SOURCE, SITE):
        shutil.rmtree(folder, ignore_errors=True)
    stage_pages()
    stage_reference()
    for path in NOTEBOOKS:
        stage_notebook(path)
    folders = ["--conf-dir", HERE, "--doctree-dir", SOURCE / ".doctrees", SOURCE, SITE]
    status = sphinx(["--fail-on-warning", "--quiet", *map(str, folders)])
    print("The site has faults; see above." if status else f"Open {SITE / 'index.html'}")
    return status


sys.exit(main())
