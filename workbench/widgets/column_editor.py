"""Drop-downs that say what each column of a table means, and which row is the depot."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import ipywidgets as ui

from workbench.inputs.understood import Understood
from workbench.plots.display import escaped
from workbench.reading.headers import ROLES
from workbench.widgets.parts import discard

_IN_WORDS = {
    "ignore": "(not used)",
    "id": "name or number",
    "lat": "latitude",
    "lon": "longitude",
    "ready": "window opens",
    "due": "window closes",
    "window": "time window",
    "service": "service time",
    "depot": "marks the depot",
}
_MOST_COLUMNS = 60
_UNCHOSEN = ""  # a drop-down whose value is None shows nothing


class ColumnEditor(ui.GridBox):
    """Calls `changed` after each correction. `corrections` are then arguments of `load`."""

    children: Sequence[ui.Widget]

    def __init__(self, changed: Callable[[], None]) -> None:
        self._changed, self._is_filling = changed, False
        self.corrections: dict[str, Any] = {}
        self.roles: dict[str, _Choice] = {}
        self.depot = _Choice("The depot", self._set_depot)
        columns = "repeat(auto-fill, minmax(150px, 1fr))"
        super().__init__(layout={"grid_template_columns": columns, "max_width": "960px"})

    def show(self, understood: Understood | None) -> None:
        """The drop-downs last as long as their headers, since the user may have one open."""
        columns = understood.columns[:_MOST_COLUMNS] if understood else ()
        old = self.roles
        self.roles = {
            header: old.get(header) or _Choice(header, partial(self._set_role, header))
            for header in dict.fromkeys(header for header, _, _ in columns if header)
        }
        self.children = [each.cell for each in (self.depot, *self.roles.values()) if understood]
        for header in old.keys() - self.roles.keys():
            discard(old[header].cell)
        if understood:
            self._is_filling = True
            self._fill(understood)
            self._is_filling = False

    def _fill(self, understood: Understood) -> None:
        options = [(_IN_WORDS.get(role, role.replace("_", " ")), role) for role in ROLES]
        read = {header: (role, unit) for header, role, unit in reversed(understood.columns)}
        for header, choice in self.roles.items():
            role, unit = read[header]
            role = self.corrections.get("columns", {}).get(header, role) or "ignore"
            choices = options if role in ROLES else [(role, role), *options]
            choice.offer(choices, role, unit, needs_a_look=role == "ignore")
        chosen = self.corrections.get("depot")
        unchosen = (understood.depot or "(choose one)") if chosen is None else "(as the file says)"
        rows = [(unchosen, _UNCHOSEN), *((str(each), each) for each in understood.depot_choices)]
        chosen = chosen if chosen in understood.depot_choices else _UNCHOSEN
        self.depot.offer(rows, chosen, "", needs_a_look=not understood.depot)

    def _set_role(self, header: str, change: Any) -> None:
        if self._is_filling:
            return
        if "id" in (change.old, change.new):  # the rows get other names
            self.corrections.pop("depot", None)
        given = self.corrections.setdefault("columns", {})
        for other, choice in self.roles.items():
            if choice.value == change.new != "ignore":  # a role belongs to one column
                given[other] = "ignore"
        given[header] = change.new
        self._changed()

    def _set_depot(self, change: Any) -> None:
        if not self._is_filling:
            self.corrections["depot"] = None if change.new == _UNCHOSEN else change.new
            self._changed()


class _Choice(ui.Dropdown):
    """`cell` has it under its title."""

    options: tuple[tuple[str, object], ...]

    def __init__(self, title: str, changed: Callable[[Any], None]) -> None:
        super().__init__(tooltip=title, layout={"width": "auto"})
        self._title = ui.HTML(layout={"margin": "2px 6px 0 2px", "overflow": "hidden"})
        self.cell = ui.VBox([self._title, self])
        self.observe(changed, "value")

    def offer(
        self, options: Sequence[tuple[str, object]], value: object, unit: str, needs_a_look: bool
    ) -> None:
        if self.options != tuple(options):
            self.options = tuple(options)
        self.value = value
        look = "line-height:18px;white-space:nowrap"
        look += ";color:var(--jp-warn-color0)" * needs_a_look
        title = f"<b>{escaped(self.tooltip)}</b>" + f" [{escaped(unit)}]" * bool(unit)
        self._title.value = f'<div style="{look}">{title}</div>'
