"""Choose an instance of the catalogue, or upload one."""

import warnings
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import ipywidgets as ui

from workbench.api.catalogue import names
from workbench.api.loading import load
from workbench.core.errors import InputError
from workbench.problems.base import Problem
from workbench.widgets.parts import notice, row

UPLOAD = "upload"
# A family of the catalogue: its title, and the instance to begin with.
_FAMILIES = {
    "routing": ("Routing: two costs", "R107_C1_25"),
    "solomon": ("Routing: distance against vehicles", "R102.25"),
    "orienteering": ("Team orienteering", "r101_2_25"),
    "covering": ("Covering tours", "A1-1-25-75-4"),
}
_LIMITS = {"capacity": float, "vehicles": int, "speed": float, "max_stops": int}


class InstancePicker(ui.VBox):
    """Calls `chosen` with each new problem, or with None while there is none."""

    def __init__(self, chosen: Callable[[Problem | None], None]) -> None:
        self._chosen, self._names = chosen, names()
        titles = [(title, family) for family, (title, _) in _FAMILIES.items()]
        self.family = ui.Dropdown(
            options=[*titles, ("Your own file", UPLOAD)], description="Problem"
        )
        self.family.layout.width = "350px"
        self.name = ui.Dropdown(description="Instance")
        self.file = ui.FileUpload(description="Stops or instance", layout={"width": "200px"})
        self.matrices = ui.FileUpload(
            description="Cost matrices", multiple=True, layout={"width": "200px"},
            tooltip="Optional. The last word of a file's name names its cost, such as tolls",
        )  # fmt: skip
        self.fields = {
            name: ui.Text(
                description=name.replace("_", " ").capitalize(), placeholder="optional",
                continuous_update=False, layout={"width": "180px"},
            )
            for name in (*_LIMITS, "objectives")
        }  # fmt: skip
        self.fields["objectives"].placeholder = "such as: distance, vehicles"
        self.fields["objectives"].layout.width = "350px"
        self.message, self._first_line, self._options = ui.HTML(), row(), row()
        self.family.observe(self.refresh, "value")
        for control in (self.name, self.file, self.matrices, *self.fields.values()):
            control.observe(self._load, "value")
        super().__init__([self._first_line, self._options, self.message])

    @property
    def controls(self) -> list[ui.Widget]:
        return [self.family, self.name, self.file, self.matrices, *self.fields.values()]

    def refresh(self, _: object = None) -> None:
        """Show the controls of the chosen family, and load what they hold."""
        is_upload = self.family.value == UPLOAD
        beside = [self.file, self.matrices] if is_upload else [self.name]
        self._first_line.children = [self.family, *beside]
        self._options.children = list(self.fields.values()) if is_upload else []
        if not is_upload:
            self.name.unobserve(self._load, "value")
            self.name.options = self._names[self.family.value]
            self.name.value = _FAMILIES[self.family.value][1]
            self.name.observe(self._load, "value")
        self._load()

    def _load(self, _: object = None) -> None:
        problem, notes = None, []
        with TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            try:
                problem = self._read(Path(folder))
            except InputError as error:
                notes.append((str(error), "error"))
        notes += [(str(w.message), "warn") for w in caught if issubclass(w.category, UserWarning)]
        if problem is None and not notes:
            notes.append(("Upload a table of stops (CSV or xlsx), or an instance file.", "info"))
        scratch = str(Path(folder, "_"))[:-1]
        self.message.value = "".join(
            notice(text.replace(scratch, ""), kind) for text, kind in notes
        )
        self._chosen(problem)

    def _read(self, folder: Path) -> Problem | None:
        if self.family.value != UPLOAD:
            return load(self.name.value)
        if not self.file.value:
            return None
        paths = [_saved(upload, folder) for upload in self.matrices.value]
        matrices = {path.stem.replace("_", "-").rsplit("-", 1)[-1]: path for path in paths}
        if len(matrices) < len(paths):
            raise InputError("the names of two matrix files end in the same word; rename one")
        return load(_saved(self.file.value[0], folder), matrices=matrices, **self._typed())

    def _typed(self) -> dict[str, Any]:
        options: dict[str, Any] = {}
        for name, field in self.fields.items():
            if not (text := field.value.strip()):
                continue
            if name == "objectives":
                options[name] = [each.strip() for each in text.split(",")]
                continue
            try:
                options[name] = _LIMITS[name](text)
            except ValueError:
                example = "3" if _LIMITS[name] is int else "200 or 37.5"
                raise InputError(
                    f"{field.description} must be a number such as {example}, not {text!r}"
                ) from None
        return options


def _saved(upload: Any, folder: Path) -> Path:
    path = folder / Path(upload["name"]).name
    try:
        path.write_bytes(upload["content"])
    except OSError as error:
        raise InputError(f"cannot take the file {upload['name']!r}: {error.strerror}") from error
    return path
