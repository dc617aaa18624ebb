"""Tick techniques and instances, and see what each technique is worth."""

import threading
from collections.abc import Iterable, Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

import ipywidgets as ui

from workbench.core.errors import InputError
from workbench.inputs.settings import TECHNIQUES
from workbench.plots.display import escaped
from workbench.plots.wording import counted
from workbench.widgets.downloads import download_links
from workbench.widgets.parts import Picture, caption, prose

if TYPE_CHECKING:
    import pandas as pd

_ABOUT = {
    "gap": "look only for plans better than the one in hand",
    "lb": "bound with the old columns, without pricing",
    "valid": "filter the last pool instead of enumerating",
    "save": "resume the last enumeration from its labels",
    "mult_dual": "cap the pools, then finish with several duals",
    "bidir": "walk half of the front from its other end",
}
_INSTANCES = (
    *("R101_C1_25", "R105_C1_25", "RC101_C2_25", "C101_C2_25", "C106_RC1_25", "R102_C1_25"),
    *("R107_C1_25", "RC201_C1_25", "C108_C2_25", "r101_2_20", "c101_1_20", "rc101_2_20"),
)
_TICKED_AT_FIRST = 4


class Ablation(ui.VBox):
    """Runs SEM with each technique added alone, and with each left out, in other processes.

    After a run, `runs` holds its rows.

    Parameters
    ----------
    instances
        Those on offer, as `run_grid` takes them. The first four are ticked.
    results, client, workers
        As for `run_grid`: where runs are kept, and what runs them.
    """

    def __init__(
        self,
        instances: Iterable[Any] | Mapping[str, Any] = _INSTANCES,
        *,
        results: str | PathLike[str] | None = None,
        client: Any = None,
        workers: int = 1,
    ) -> None:
        from workbench.experiments.jobs import labelled

        self.runs: pd.DataFrame | None = None
        self._sources = labelled(instances)
        self._where: dict[str, Any] = {"results": results, "client": client, "workers": workers}
        self._stop, self._worker = threading.Event(), threading.Thread()

        self.techniques = {t: _tick(f"{t}: {_ABOUT[t]}", t != "bidir", "auto") for t in TECHNIQUES}
        self.instances = {
            label: _tick(label, at < _TICKED_AT_FIRST, "130px")
            for at, label in enumerate(self._sources)
        }
        look = {"style": {"description_width": "initial"}, "layout": {"width": "230px"}}
        self.time_limit = ui.BoundedFloatText(
            30, min=0.1, max=86_400, description="Seconds for each run", **look
        )
        self.max_col = ui.BoundedIntText(
            30_000, min=1, max=10**8, step=100, description="Cap of mult_dual", **look
        )
        self.run_button = ui.Button(description="Run", icon="play", button_style="primary")
        self.stop_button = ui.Button(description="Stop", icon="stop", disabled=True)
        self._bar = ui.IntProgress(layout={"visibility": "hidden", "flex": "1"})
        self.status, self.table = caption(1), ui.HTML()
        self._changes, self._profiles = Picture(10, 4), Picture(10, 4.2)
        self._outcome = ui.VBox(
            [self.table, self._changes, self._profiles], layout={"display": "none"}
        )
        self._inputs = [*self.techniques.values(), *self.instances.values()]
        self._inputs += [self.time_limit, self.max_col, self.run_button]

        for tick in (*self.techniques.values(), *self.instances.values()):
            tick.observe(lambda _: self._announce(), "value")
        self.run_button.on_click(lambda _: self.start())
        self.stop_button.on_click(lambda _: self._ask_to_stop())
        wrapped = {"flex_flow": "row wrap"}
        ticks = [
            _group("Techniques", ui.VBox(list(self.techniques.values()))),
            _group("Instances", ui.Box(list(self.instances.values()), layout=wrapped)),
        ]
        buttons = [self.run_button, self.stop_button, self._bar]
        super().__init__(
            [
                ui.Box(ticks, layout=wrapped),
                ui.Box([self.time_limit, self.max_col], layout=wrapped),
                ui.HBox(buttons, layout={"max_width": "900px"}),
                self.status,
                self._outcome,
            ]
        )
        self._announce()

    def start(self) -> None:
        """Press Run. This returns at once."""
        instances, settings = self._grid()
        if self._worker.is_alive() or not instances or len(settings) < 2:
            return
        self._stop = threading.Event()
        self._bar.value, self._bar.max = 0, len(instances) * len(settings)
        self._set_running(True)
        self._say("Starting the workers. The very first run on a machine also compiles the solver.")
        self._worker = threading.Thread(target=self._work, args=(instances, settings), daemon=True)
        self._worker.start()

    def wait(self) -> None:
        """Block until the run has ended."""
        if self._worker.is_alive():
            self._worker.join()

    def _grid(self) -> tuple[dict[str, Any], dict[str, dict[str, Any]]]:
        from workbench.experiments import ablation_settings

        limits = {"time_limit": self.time_limit.value, "max_col": self.max_col.value}
        instances = {label: self._sources[label] for label in _ticked(self.instances)}
        return instances, ablation_settings(_ticked(self.techniques), **limits)

    def _announce(self) -> None:
        instances, settings = self._grid()
        self.run_button.disabled = not instances or len(settings) < 2
        if self.run_button.disabled:
            self._say("Tick at least one technique and one instance.")
        else:
            runs, size = len(settings) * len(instances), counted(len(instances), "instance")
            self._say(f"{len(settings)} settings on {size}: {runs} runs.")

    def _work(self, instances: dict[str, Any], settings: dict[str, dict[str, Any]]) -> None:
        from workbench.experiments import run_grid

        try:
            self.runs = run_grid(
                instances, settings, progress=self._advance, stop=self._stop, **self._where
            )
            self._show(self.runs)
        except InputError as error:
            self._say(str(error))
        except Exception as error:  # nothing else would show a thread's error on the page
            self._say(f"The ablation failed. {type(error).__name__}: {error}")
        finally:
            self._set_running(False)

    def _advance(self, row: dict[str, Any]) -> None:
        self._bar.value += 1
        if not self._stop.is_set():
            last = f"{row['instance']}, {row['setting']}: {row['status']}"
            self._say(f"{self._bar.value} of {self._bar.max} runs have ended. {last}.")

    def _ask_to_stop(self) -> None:
        if not self.stop_button.disabled:
            self.stop_button.disabled = True
            self._say("Stopping. The runs that have ended are kept.")
            self._stop.set()

    def _show(self, runs: "pd.DataFrame") -> None:
        from workbench.experiments import ablation
        from workbench.plots.experiments import plot_changes, plot_profile

        table = ablation.ablation_table(runs)
        links = download_links("ablation", {"csv": table.to_csv, "tex": table.to_latex})
        self.table.value = prose(
            f'<div class="jp-RenderedHTMLCommon">{table._repr_html_()}<p>Download {links}</p></div>'
        )
        self._changes.size = 10, 1.8 + 0.42 * max(ablation.changes(runs).setting.nunique(), 2)
        with self._changes.redrawn(2, fitted=True) as (left, right):
            plot_changes(runs, left)
            plot_changes(runs, right, measure="routes")
        # A run that Stop prevented would count against its setting.
        whole = runs[~runs.instance.isin(runs.instance[runs.status == "not run"])]
        views = {
            "one added": (ablation.NONE, ablation.ADDED),
            "one left out": (ablation.ALL, ablation.LEFT_OUT),
        }
        views = {name: starts for name, starts in views.items() if starts[0] in set(runs.setting)}
        with self._profiles.redrawn(len(views), fitted=True) as axes:
            for ax, (name, starts) in zip(axes, views.items(), strict=True):
                plot_profile(whole[whole.setting.str.startswith(starts)], ax)
                ax.set_title(f"{ax.get_title()}, {name}", fontsize="medium")
        self._outcome.layout.display = None

        counts = ", ".join(f"{n} {status}" for status, n in runs.status.value_counts().items())
        failed = runs[runs.status == "failed"].drop_duplicates("reason")
        self._say(
            f"{'Stopped' if self._stop.is_set() else 'Done'}: {counts}.",
            *(f"{run.instance}: {run.reason}" for run in failed.itertuples()),
        )

    def _set_running(self, is_running: bool) -> None:
        for control in self._inputs:
            control.disabled = is_running
        self.stop_button.disabled = not is_running
        self._bar.layout.visibility = "visible" if is_running else "hidden"

    def _say(self, *lines: str) -> None:
        self.status.value = prose("<br>".join(map(escaped, lines)))


def _tick(text: str, is_ticked: bool, least_width: str) -> ui.Checkbox:
    layout = {"width": "auto", "min_width": least_width}
    return ui.Checkbox(is_ticked, description=text, indent=False, layout=layout)


def _ticked(ticks: Mapping[str, ui.Checkbox]) -> list[str]:
    return [label for label, tick in ticks.items() if tick.value]


def _group(heading: str, content: ui.Box) -> ui.VBox:
    return ui.VBox([ui.HTML(f"<b>{heading}</b>"), content], layout={"width": "425px"})
