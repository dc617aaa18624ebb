"""Choose an instance of the catalogue, or upload one."""

import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import ipywidgets as ui

from workbench.api.catalogue import names
from workbench.api.loading import load
from workbench.core.errors import InputError
from workbench.inputs.understood import Understood
from workbench.problems.base import Problem
from workbench.problems.sites import Places, Sites
from workbench.reading.sources import preview
from workbench.results.workbooks import Sheet, write_workbook
from workbench.widgets.column_editor import ColumnEditor
from workbench.widgets.downloads import download_links
from workbench.widgets.parts import compact, notice, row, set_shown

UPLOAD = "upload"
# A family of the catalogue: its title, and the instance to begin with.
_FAMILIES = {
    "routing": ("Routing: two costs", "R107_C1_25"),
    "solomon": ("Routing: distance against vehicles", "R102.25"),
    "days": ("Routing: delivery days", "none-100-15-risk-1"),
    "fleets": ("Fleets: CO2, shifts, lateness", "slots-25-15-shift-1"),
    "orienteering": ("Team orienteering", "r101_2_25"),
    "covering": ("Covering tours", "A1-1-25-75-4"),
}
_LIMITS = {"capacity": float, "vehicles": int, "speed": float, "max_stops": int}
_FOR_FILES_ONLY = ("speed", "objectives")
_TEMPLATE = (
    ["id", "lat", "lon", "demand", "ready", "due", "service (min)", "capacity", "speed (km/h)"],
    [
        ["Depot", 48.845, 2.375, 0, "07:00", "18:00", 0, 100, 25],
        ["Bakery", 48.872, 2.345, 40, "08:00", "10:00", 10, None, None],
        ["Clinic", 48.838, 2.322, 25, "09:00", "12:00", 15, None, None],
        ["School", 48.866, 2.398, 50, "13:00", "16:00", 10, None, None],
    ],
)


class InstancePicker(ui.VBox):
    """Calls `chosen` with each new problem, or with None while there is none."""

    def __init__(self, chosen: Callable[[Problem | None], None]) -> None:
        self._chosen, self._names = chosen, names()
        self._is_resetting = False
        titles = [(title, family) for family, (title, _) in _FAMILIES.items()]
        self.family = ui.Dropdown(
            options=[*titles, ("Your own file", UPLOAD)], **compact("Problem", 240)
        )
        self.name = ui.Dropdown(**compact("Instance", 240))
        self.file = ui.FileUpload(description="Stops or instance", layout={"width": "175px"})
        self.matrices = ui.FileUpload(
            description="Cost matrices", multiple=True, layout={"width": "155px"},
            tooltip="Optional. The last word of a file's name names its cost, such as tolls",
        )  # fmt: skip
        self.fleet = ui.FileUpload(
            description="Vehicles", layout={"width": "125px"},
            tooltip="Optional. A row for each kind, with columns such as name, count and capacity",
        )  # fmt: skip
        self.review = ui.ToggleButton(
            description="Columns", icon="table", layout={"width": "auto"},
            tooltip="See and correct what each column means, and which row is the depot",
        )  # fmt: skip
        self.fields = {
            name: ui.Text(
                continuous_update=False,
                **compact(name.replace("_", " ").capitalize(), 135 if name in _LIMITS else 240),
            )
            for name in (*_LIMITS, "objectives")
        }
        self.editor, self.message, self.template = ColumnEditor(self._load), ui.HTML(), ui.HTML()
        self.family.observe(self.refresh, "value")
        self.file.observe(self._take_file, "value")
        self.review.observe(self._show_review, "value")
        for control in (self.name, self.matrices, self.fleet, *self.fields.values()):
            control.observe(self._load, "value")
        self._for_uploads = [self.file, self.matrices, self.fleet, self.review, self.template]
        first = row(self.family, self.name, *self._for_uploads, *self.fields.values())
        super().__init__([first, self.editor, self.message])

    @property
    def controls(self) -> list[ui.Widget]:
        return [
            self.family,
            self.name,
            self.file,
            self.matrices,
            self.fleet,
            self.review,
            *self.fields.values(),
        ]

    def refresh(self, _: object = None) -> None:
        """Show the controls of the chosen family, and load what they hold."""
        self._is_resetting, is_upload = True, self.family.value == UPLOAD
        for control in (self.name, *self._for_uploads):
            set_shown(control, is_upload != (control is self.name))
        for field in self.fields.values():
            field.value = ""
        if is_upload:
            link = download_links("stops template", {"xlsx": _write_template})
            self.template.value = f"Template: {link}"
        else:
            self.name.options = self._names[self.family.value]
            self.name.value = _FAMILIES[self.family.value][1]
        self._is_resetting = False
        self._load()

    def typed(self) -> dict[str, Any]:
        """What the fields hold, as arguments of `load`."""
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

    def _take_file(self, _: object) -> None:
        self.editor.corrections, self.review.value = {}, True
        self._load()

    def _show_review(self, _: object = None) -> None:
        """A run folds the columns away, and with them the notes about a table."""
        has_table = bool(self.editor.children)
        set_shown(self.review, has_table)
        set_shown(self.editor, has_table and self.review.value)
        set_shown(self.message, not has_table or self.review.value)

    def _load(self, _: object = None) -> None:
        if self._is_resetting:
            return
        problem, notes = None, []
        with TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            try:
                problem = self._read(Path(folder))
            except InputError as error:
                notes.append((str(error), "error"))
            notes += [
                (str(w.message), "warn") for w in caught if issubclass(w.category, UserWarning)
            ]
            self.editor.show(self._understood(problem, Path(folder)))
        if problem is None and not notes:
            notes.append(("Upload a table of stops (CSV or xlsx), or an instance file.", "info"))
        scratch = str(Path(folder, "_"))[:-1]
        self.message.value = "".join(
            notice(_without_code(text.replace(scratch, "")), kind) for text, kind in notes
        )
        self.review.value |= bool(notes)
        self._show_review()
        self._show_fields(problem)
        self._chosen(problem)

    def _read(self, folder: Path) -> Problem | None:
        if self.family.value != UPLOAD:
            return load(self.name.value, **self.typed())
        if not self.file.value:
            return None
        paths = [_saved(upload, folder) for upload in self.matrices.value]
        matrices = {path.stem.replace("_", "-").rsplit("-", 1)[-1]: path for path in paths}
        if len(matrices) < len(paths):
            raise InputError("the names of two matrix files end in the same word; rename one")
        stops = _saved(self.file.value[0], folder)
        fleet = _saved(self.fleet.value[0], folder / "fleet") if self.fleet.value else None
        return load(
            stops, matrices=matrices, fleet=fleet, **self.typed(), **self.editor.corrections
        )

    def _understood(self, problem: Problem | None, folder: Path) -> Understood | None:
        if self.family.value != UPLOAD or not self.file.value:
            return None
        if problem is not None:
            return problem._understood
        # If a correction is itself the fault, its drop-down must stay to undo it.
        for columns in (self.editor.corrections.get("columns"), None):
            with suppress(InputError):
                return preview(_saved(self.file.value[0], folder), columns=columns)
        return None

    def _show_fields(self, problem: Problem | None) -> None:
        """Those that the problem has. A file that was refused may need any of them."""
        has_file = self.family.value == UPLOAD and bool(self.file.value)
        for name, field in self.fields.items():
            if problem is None:
                applies = has_file
            elif name in _FOR_FILES_ONLY:
                applies = has_file and isinstance(problem, Sites)
            else:
                applies = isinstance(problem, Places) and hasattr(problem, name)
                applies &= has_file or not getattr(problem, "fleet", None)
            set_shown(field, applies or bool(field.value))
            field.placeholder = _present_value(problem, name)


def _without_code(message: str) -> str:
    """Where `load` suggests an argument, point to the drop-down that sets it."""
    message = re.sub(r"To do without it: columns=\{\"fleet.*\}", "Remove the column", message)
    message = re.sub(r"columns=\{.*\}", "the drop-downs above", message)
    message = message.replace("give depot=...", "choose the depot above")
    return re.sub(r"(?<=ive )depot=", "as the depot, above, ", message)


def _present_value(problem: Problem | None, name: str) -> str:
    if problem is None or name == "speed":
        return ""
    if name == "objectives":
        return ", ".join(objective.name for objective in problem.objectives)
    if getattr(problem, "fleet", None):
        return "by kind"
    value = getattr(problem, name, None)
    return f"{value:.14g}" if isinstance(value, int | float) else "any"


def _write_template(path: Path) -> None:
    write_workbook(path, [Sheet("Stops", (), _TEMPLATE)])


def _saved(upload: Any, folder: Path) -> Path:
    path = folder / Path(upload["name"]).name
    try:
        folder.mkdir(exist_ok=True)
        path.write_bytes(upload["content"])
    except OSError as error:
        raise InputError(f"cannot take the file {upload['name']!r}: {error.strerror}") from error
    return path
