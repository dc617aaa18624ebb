"""Where shipped files are, and how ours are written."""

import os
import shutil
import uuid
from contextlib import suppress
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
    target = Path(path).expanduser()
    data = content.encode() if isinstance(content, str) else content
    try:
        if target.exists() and not target.is_file():  # a pipe or a device must stay what it is
            target.write_bytes(data)
        else:
            _replace(target.resolve(), data)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from error


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("xb") as file:
            with suppress(OSError):  # there may be no old file, or no modes on this file system
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
