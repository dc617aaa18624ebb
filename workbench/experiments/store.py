"""A folder of finished runs: one versioned JSON file each, named by its key."""

import json
import os
from os import PathLike
from pathlib import Path
from typing import Any

from workbench.core.errors import InputError
from workbench.core.files import write_atomically
from workbench.experiments.jobs import Job

_HEADER = {"format": "routing-workbench run", "version": 1}


class Store:
    def __init__(self, folder: str | PathLike[str]) -> None:
        self._folder = Path(folder)
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot keep results in {folder}: {error.strerror}") from None
        if not os.access(self._folder, os.W_OK):
            raise InputError(f"cannot keep results in {folder}: it is read-only")

    def read(self, job: Job) -> dict[str, Any] | None:
        """None if the run must be made: there is no file, or not one that this release wrote."""
        try:
            record = json.loads(self._path(job).read_bytes())
        except (OSError, ValueError):
            return None
        expected = _HEADER | {"key": job.key}
        is_ours = isinstance(record, dict) and all(record.get(k) == v for k, v in expected.items())
        return record if is_ours else None

    def write(self, job: Job, record: dict[str, Any]) -> None:
        about = {"key": job.key, "instance": job.instance, "options": job.options}
        write_atomically(self._path(job), json.dumps(_HEADER | about | record) + "\n")

    def _path(self, job: Job) -> Path:
        return self._folder / f"{job.key}.json"
