"""Where shipped files are, and how ours are written."""

import os
import uuid
from os import PathLike
from pathlib import Path

from workbench.core.errors import InputError


def shipped(folder: str) -> Path:
    """`instances` or `notebooks`: beside the package in a checkout, inside it in a wheel."""
    package = Path(__file__).parents[1]
    beside = package.parent / folder
    is_checkout = (package.parent / "pyproject.toml").exists() and beside.is_dir()
    return beside if is_checkout else package / "_shipped" / folder


def write_atomically(path: str | PathLike[str], content: str | bytes) -> None:
    """Replace the file whole or not at all. Text is written as UTF-8."""
    target = Path(path).resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("xb") as file:
            try:
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
                file.close()
                draft.replace(target)
            finally:
                draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from error
