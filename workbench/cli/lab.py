"""`workbench lab`: opens the notebooks in JupyterLab."""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

from workbench.core.errors import InputError
from workbench.core.files import shipped

_FOLDER = "workbench-notebooks"


def main(argv: list[str]) -> int:
    """Run JupyterLab on the start page until the user ends it, and return its exit status."""
    parser = argparse.ArgumentParser(
        prog="workbench lab",
        description="Open the notebooks in JupyterLab. Other options go to JupyterLab itself.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "--folder",
        type=Path,
        help=f"where your copies of the notebooks go (default: ./{_FOLDER}; in a checkout, none "
        "are made). Files that are already there are left alone",
    )
    parser.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    options, for_jupyter = parser.parse_known_args(argv)

    source = shipped("notebooks")
    is_installed = source.is_relative_to(Path(__file__).parents[1])
    folder = options.folder or (Path(_FOLDER) if is_installed else source)
    folder = folder.expanduser().resolve()
    copied = copy_missing(source, folder)
    news = f" ({copied} file{'s' * (copied > 1)} copied)" * bool(copied)
    print(f"The notebooks are in {folder}{news}", flush=True)
    if options.copy_only:
        return 0
    command = [sys.executable, "-m", "jupyterlab", "--LabApp.default_url=/lab/tree/start.ipynb"]
    with subprocess.Popen([*command, *for_jupyter], cwd=folder) as server:
        while True:
            try:
                return server.wait()
            except KeyboardInterrupt:  # JupyterLab gets it too, and asks whether to shut down
                continue


def copy_missing(source: Path, target: Path) -> int:
    """Copy the files that `target` lacks, and return how many there were."""
    copied = 0
    for file in sorted(source.rglob("*")):
        relative = file.relative_to(source)
        is_hidden = any(part.startswith(".") or part == "__pycache__" for part in relative.parts)
        copy = target / relative
        if file.is_file() and not is_hidden and not os.path.lexists(copy):
            try:
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, copy)  # not its mode: an installation may be read-only
            except OSError as error:
                raise InputError(
                    f"cannot write {copy}: {error.strerror}; choose another place with --folder"
                ) from error
            copied += 1
    return copied
