"""The method and limits of a run. A control shows only where the problem and method take it."""

from typing import Any

import ipywidgets as ui

from workbench.api.launch import tolerance_of
from workbench.core.errors import InputError
from workbench.inputs.settings import TECHNIQUES
from workbench.methods.table import METHOD_NAMES
from workbench.problems.base import Problem
from workbench.widgets.parts import compact, is_shown, set_shown

_HINTS = {
    "gap": "Look only for plans that beat the one in hand",
    "lb": "Take the next lower bound from the old columns",
    "valid": "Filter the last pool instead of enumerating",
    "save": "Resume the last enumeration",
    "mult_dual": "Cap large pools, and prove their points with several duals",
    "bidir": "Walk in from both ends of the front",
}


class RunOptions:
    def __init__(self) -> None:
        self._problem: Problem | None = None
        self.method = ui.Dropdown(options=["auto"], **compact("Method", 150))
        self.time_limit = ui.BoundedFloatText(
            60, min=0.1, max=10**6, step=None, tooltip="The time limit", **compact("Seconds", 125)
        )
        self.tolerance = ui.BoundedFloatText(
            0, min=0, max=100, step=None, **compact("Tolerance %", 140),
            tooltip="Stop once it is proved that no plan is better by more than this",
        )  # fmt: skip
        self.techniques = {
            name: ui.Checkbox(
                description=name, tooltip=_HINTS.get(name), indent=False, layout={"width": "100px"}
            )
            for name in TECHNIQUES
        }
        self.method.observe(self._show_what_applies, "value")

    @property
    def controls(self) -> list[ui.Widget]:
        return [self.method, self.time_limit, self.tolerance, *self.techniques.values()]

    def suit(self, problem: Problem | None) -> None:
        self._problem, chosen = problem, self.method.value
        others = (name for name in METHOD_NAMES if name not in ("auto", "m2"))
        methods = ("auto", *(name for name in others if self._takes(method=name)))
        if problem is not None and methods != self.method.options:
            self.method.options = methods
            self.method.value = chosen if chosen in methods else "auto"
        set_shown(self.method, len(methods) > 1)
        self._show_what_applies()

    def arguments(self) -> dict[str, Any]:
        """For `solve`."""
        given = {"method": self.method.value, "time_limit": self.time_limit.value}
        if ticked := {name for name, box in self.techniques.items() if box.value and is_shown(box)}:
            given["techniques"] = ticked
        if self.tolerance.value and is_shown(self.tolerance):
            given["tolerance"] = self.tolerance.value / 100
        return given

    def _show_what_applies(self, _: object = None) -> None:
        method = {} if self.method.value in ("auto", None) else {"method": self.method.value}
        for name, box in self.techniques.items():
            set_shown(box, self._takes(techniques={name}, **method))
        set_shown(self.tolerance, self._takes(tolerance=0.01, **method))

    def _takes(self, tolerance: float | None = None, **options: object) -> bool:
        """`solve` is the judge of that, so its checks are asked."""
        if self._problem is None:
            return False
        try:
            tolerance_of(self._problem, self._problem._options_of(options), tolerance)
        except InputError:
            return False
        return True
