"""Runs a notebook, and keeps the result, so that the tests and the site can share one run."""

import hashlib
import inspect
import os
import re
import shutil
import tempfile
from functools import cache
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from traitlets.config import Config

from docs.builder import epilogues

ROOT = Path(__file__).parents[2]
FOLDER = ROOT / "notebooks"
NOTEBOOKS = sorted(p for p in FOLDER.rglob("*.ipynb") if ".ipynb_checkpoints" not in p.parts)
_KEPT = ROOT / "build" / "executed"


def run(path: Path, *, public_sets: bool = False) -> nbformat.NotebookNode:
    """Run it and its epilogue in a copy of the folder, as `workbench lab` makes one."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(_epilogue(path)))
    environment = {k: v for k, v in os.environ.items() if public_sets or k != "WORKBENCH_DATA"}
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copytree(FOLDER, Path(scratch, "notebooks")) / path.relative_to(FOLDER)
        # Not TCP where we can help it: a port can be taken before the kernel binds it.
        sockets = {"transport": "ipc", "ip": f"{scratch}/kernel"} if os.name == "posix" else {}
        client = NotebookClient(notebook, config=Config(KernelManager=sockets), record_timing=False)
        client.timeout, client.startup_timeout = 1800, 300
        client.execute(cwd=copy.parent, env=environment)
    # A widget's callback or thread shows its exception instead of raising it.
    for output in (output for cell in notebook.cells for output in cell.get("outputs", ())):
        if output.output_type == "error" or re.search("^Traceback", output.get("text", ""), re.M):
            raise RuntimeError(f"{path.name} shows an error: {output}")
    notebook.cells.pop()
    if not public_sets:
        kept = _kept(path)
        kept.parent.mkdir(parents=True, exist_ok=True)
        notebook.metadata.digest = _digest(path)
        nbformat.write(notebook, kept.with_suffix(".part"))
        kept.with_suffix(".part").replace(kept)
    return notebook


def executed(path: Path) -> nbformat.NotebookNode:
    """The last run, unless the notebook or any code or data has changed since."""
    if _kept(path).exists():
        notebook = nbformat.read(_kept(path), as_version=4)
        if notebook.metadata.digest == _digest(path):
            return notebook
    print(f"Running {path.relative_to(ROOT)}", flush=True)
    return run(path)


def _epilogue(path: Path) -> str:
    function = getattr(epilogues, path.stem.lstrip("0123456789_"), None)
    if function is None:
        return ""
    return (
        "import runpy, ipywidgets\n"
        "widgets = [each for each in Out.values() if isinstance(each, ipywidgets.Widget)]\n"
        f"runpy.run_path({epilogues.__file__!r})[{function.__name__!r}]"
        f"({', '.join(inspect.signature(function).parameters)})"
    )


def _kept(path: Path) -> Path:
    return _KEPT / path.relative_to(FOLDER)


def _digest(path: Path) -> str:
    return hashlib.sha256(_shared_digest() + path.read_bytes()).hexdigest()


@cache
def _shared_digest() -> bytes:
    code = [*(ROOT / "workbench").rglob("*.py"), *FOLDER.rglob("*.py"), Path(epilogues.__file__)]
    files = sorted([*code, *(ROOT / "instances").rglob("*.csv")])
    return hashlib.sha256(b"\0".join(file.read_bytes() for file in files)).digest()
