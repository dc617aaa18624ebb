"""The cells of a grid, and the folder that keeps each finished run in a JSON file of its own."""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import cloudpickle

import workbench as wb
from workbench.api.launch import problem_of
from workbench.core.errors import InputError
from workbench.core.files import write_atomically
from workbench.experiments.provenance import libraries
from workbench.experiments.tasks import Setting, Solvable, plain_options
from workbench.parallel.version import code_version
from workbench.problems.base import Problem

#: A catalogue name, a path or a problem.
Source = str | PathLike[str] | Solvable
Instances = Iterable[Source] | Mapping[str, Source]
#: Instance label, setting label, the instance and the options.
Cell = tuple[str, str, Source, Setting]
_HEADER = {"format": "routing-workbench run", "version": 1}


@dataclass(frozen=True)
class Job:
    instance: str
    setting: str
    options: Setting
    problem: Solvable | None = None
    key: str = ""
    #: Why the instance could not be loaded.
    error: str = ""

    def row(self, outcome: dict[str, Any]) -> dict[str, Any]:
        return {"instance": self.instance, "setting": self.setting} | outcome


def cells_of(
    instances: Instances | Source, settings: Mapping[str, Setting] | Iterable[str]
) -> list[Cell]:
    """Every instance with every setting. A bare method name stands for that method."""
    if isinstance(settings, str):
        settings = [settings]
    if not isinstance(settings, Iterable):
        raise wb.InputError(f"settings must be a dict of dicts or method names, not {settings!r}")
    if not isinstance(settings, Mapping):
        settings = {str(method): {"method": method} for method in settings}
    return [
        (instance, str(setting), source, options)
        for instance, source in labelled(instances).items()
        for setting, options in settings.items()
    ]


def jobs_of(cells: Iterable[Cell]) -> list[Job]:
    """A wrong setting is an error at once. An instance that does not load only fails its rows."""
    loaded: dict[str, tuple[Solvable | None, str, str]] = {}
    jobs = []
    for instance, setting, source, given in cells:
        if instance not in loaded:
            loaded[instance] = _load(source)
        problem, content, error = loaded[instance]
        # Which options there are depends on the problem.
        options = {} if error else plain_options(given, problem)
        identity = json.dumps([content, options, code_version(), libraries()], sort_keys=True)
        key = "" if error else hashlib.sha256(identity.encode()).hexdigest()[:32]
        jobs.append(Job(instance, setting, options, problem, key, error))
    return jobs


def labelled(instances: Instances | Source) -> dict[str, Source]:
    if isinstance(instances, Mapping):
        return {str(label): source for label, source in instances.items()}
    if isinstance(instances, str) or not isinstance(instances, Iterable):
        instances = [instances]
    by_label: dict[str, Source] = {}
    for number, source in enumerate(instances, 1):
        name = fspath(source) if isinstance(source, str | PathLike) else getattr(source, "name", "")
        label = name or f"instance {number}"
        if label in by_label:
            raise wb.InputError(f"two instances are called {label!r}; label them with a dict")
        by_label[label] = source
    return by_label


def _load(source: Source) -> tuple[Solvable | None, str, str]:
    """The problem, a digest of its content, and the error if there is none."""
    try:
        problem = wb.load(fspath(source)) if isinstance(source, str | PathLike) else source
        problem_of(problem)
    except wb.InputError as error:
        return None, "", str(error)
    if isinstance(problem, Problem):
        return problem, problem._fingerprint(), ""
    try:
        return problem, hashlib.sha256(cloudpickle.dumps(problem)).hexdigest(), ""
    except Exception as error:  # a user's own class may fail to pickle in any way
        return None, "", f"the problem cannot be sent to a worker: {error}"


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
