"""Choose an instance and a method, and watch the front fill in."""

import threading
import traceback
from collections import deque
from typing import Any

import ipywidgets as ui

from workbench.api.solving import solve
from workbench.core.errors import InputError
from workbench.inputs.settings import TECHNIQUES
from workbench.methods.table import METHOD_NAMES
from workbench.plots import plot_front, plot_problem
from workbench.plots.display import escaped, problem_html
from workbench.plots.wording import front_summary
from workbench.problems.base import Problem
from workbench.results.front import Front
from workbench.widgets.front_browser import FrontBrowser, front_picture
from workbench.widgets.instance_picker import InstancePicker
from workbench.widgets.parts import discard, notice, prose, row

_PAINT_SECONDS = 0.6
_HINTS = {
    "gap": "Look only for plans that beat the one in hand",
    "lb": "Take the next lower bound from the old columns",
    "valid": "Filter the last pool instead of enumerating",
    "save": "Resume the last enumeration",
    "mult_dual": "Cap large pools, and prove their points with several duals",
    "bidir": "Walk in from both ends of the front",
}


class Explorer(ui.VBox):
    """The whole workbench without code. `problem` and `front` are what it shows.

    The solver runs in a thread of its own, so the page and other cells stay usable.
    """

    def __init__(self) -> None:
        self.problem: Problem | None = None
        self.front: Front | None = None
        self.browser: FrontBrowser | None = None
        self._stop, self._idle = threading.Event(), threading.Event()
        self._idle.set()
        self._switching = threading.Lock()  # a click waits while a run is winding up
        self._showing = threading.RLock()  # a click waits while the view changes
        self._live: Front | None = None

        self.picker = InstancePicker(self._choose)
        methods = [name for name in METHOD_NAMES if name != "m2"]
        self.method = ui.Dropdown(options=methods, description="Method", layout={"width": "350px"})
        self.time_limit = ui.BoundedFloatText(
            60, min=0.1, max=10**6, step=None, description="Seconds", tooltip="The time limit"
        )
        self.techniques = {
            name: ui.Checkbox(
                description=name, tooltip=_HINTS.get(name), indent=False, layout={"width": "100px"}
            )
            for name in TECHNIQUES
        }
        self.run = ui.Button(description="Run", icon="play", button_style="primary")
        self.stop = ui.Button(description="Stop", icon="stop", tooltip="Keep what is found so far")
        self.resume = ui.Button(description="Continue", icon="forward")
        self.pick = ui.ToggleButton(
            description="Pick a point", icon="hand-pointer-o",
            tooltip="Hold the picture still and look at its plans, while the run goes on",
        )  # fmt: skip
        self.progress = ui.FloatProgress(max=1, layout={"flex": "1", "min_width": "150px"})
        self.status, self._facts, self._picture = ui.HTML(), ui.HTML(), front_picture()
        self._view = row()

        self.method.observe(self._enable, "value")
        self.pick.observe(self._hold, "value")
        self.run.on_click(lambda _: self._start(None))
        self.resume.on_click(lambda _: self._start(self.front))
        self.stop.on_click(lambda _: self._stop.set())
        label = ui.HTML('<div style="text-align:right">Techniques</div>', layout={"width": "80px"})
        label.layout.margin = "2px 8px 2px 2px"
        super().__init__([
            self.picker,
            row(self.method, self.time_limit),
            row(label, *self.techniques.values(), ui.Label("(for sem and isem)")),
            row(self.run, self.stop, self.resume, self.pick, self.progress),
            self.status,
            self._view,
        ])  # fmt: skip
        self.picker.refresh()

    def wait(self, timeout: float | None = None) -> bool:
        """Block until no run is going.

        Parameters
        ----------
        timeout
            The most seconds to wait; by default, no limit.

        Returns
        -------
        bool
            False if the timeout came first.
        """
        return self._idle.wait(timeout)

    def close(self) -> None:
        """Stop any run, and remove the view."""
        self._stop.set()
        super().close()

    def _choose(self, problem: Problem | None) -> None:
        self.problem, self.front, self.status.value = problem, None, ""
        self.progress.value = 0
        if problem is not None:
            with self._picture.redrawn(fitted=True) as (ax,):
                plot_problem(problem, ax)
            self._facts.value = problem_html(problem)
        self._display(*([self._picture, self._facts] if problem is not None else []))
        self._enable()

    def _display(self, *children: ui.Widget, browser: FrontBrowser | None = None) -> None:
        old, self.browser = self.browser, browser
        self._view.children = children if browser is None else [browser]
        if old is not None:
            discard(old)

    def _enable(self, _: object = None, is_running: bool = False) -> None:
        for control in (*self.picker.controls, self.method, self.time_limit):
            control.disabled = is_running
        for box in self.techniques.values():
            box.disabled = is_running or self.method.value not in ("sem", "isem")
        self.run.disabled = is_running or self.problem is None
        self.stop.disabled = not is_running
        self._go_live(None)
        self.resume.disabled = is_running or self.front is None or self.front.complete

    def _start(self, earlier: Front | None) -> None:
        with self._switching:
            if self.problem is None or not self._idle.is_set():  # a second click was on its way
                return
            self._idle.clear()
        ticked = {name for name, box in self.techniques.items() if box.value and not box.disabled}
        options = {"method": self.method.value, "time_limit": self.time_limit.value}
        options |= {"resume": earlier} | ({"techniques": ticked} if ticked else {})
        self._stop.clear()
        self._enable(is_running=True)
        self.progress.value, self.progress.bar_style = 0, ""
        self.status.value = prose("Starting. The first run ever compiles the solver, for a minute.")
        threading.Thread(target=self._work, args=(self.problem, options), daemon=True).start()

    def _work(self, problem: Problem, options: dict[str, Any]) -> None:
        try:
            self.front = self._solve_in_view(problem, options)
            self._finish(self.front)
        except InputError as error:
            self.status.value = notice(str(error), "error")
        except Exception:  # a thread has no cell to raise it in
            self.status.value = notice(traceback.format_exc(), "error")
        finally:
            with self._switching:
                self._enable()
                self._idle.set()

    def _solve_in_view(self, problem: Problem, options: dict[str, Any]) -> Front:
        """Drawing gets a thread too: in the progress callback it would hold up Stop."""
        latest: deque[Front] = deque(maxlen=1)
        solved = threading.Event()

        def paint() -> None:
            while not solved.wait(_PAINT_SECONDS):
                if latest:
                    self._paint(latest.pop())

        painter = threading.Thread(target=paint, daemon=True)
        painter.start()
        try:
            return solve(problem, progress=latest.append, stop=self._stop, **options)
        finally:
            solved.set()
            painter.join()

    def _paint(self, front: Front) -> None:
        with self._showing:
            if not self.pick.value:
                with self._picture.redrawn() as (ax,):
                    plot_front(front, ax)
                self._display(self._picture, self._facts)
            self._go_live(front if len(front) else None)
        self._report(front, "Running")

    def _go_live(self, front: Front | None) -> None:
        """Offer the points of a run that is going."""
        with self._showing:
            self._live, self.pick.disabled = front, front is None
            self.pick.value &= front is not None

    def _hold(self, _: object) -> None:
        with self._showing:
            if self._live is not None and self.pick.value:
                self._display(browser=FrontBrowser(self._live))
            elif self._live is not None:
                self._display(self._picture, self._facts)

    def _finish(self, front: Front) -> None:
        self._go_live(None)
        if len(front):
            self._display(browser=FrontBrowser(front))
        else:
            self._paint(front)
        is_done = front.complete or front._is_heuristic
        self.progress.bar_style = "success" if is_done else "warning"
        self._report(front, "Done" if is_done else "Ended early", front.reason)

    def _report(self, front: Front, state: str, reason: str = "") -> None:
        self.progress.value = closed = 1 - front.open_share
        is_open = not front.complete and not front._is_heuristic
        area = f" {min(closed, 0.999):.1%} of the area is closed." * is_open
        why = f" ({escaped(reason)})" if reason else ""
        self.status.value = prose(
            f"<b>{state}</b>{why}. {escaped(front_summary(front))}, "
            f"after {front.seconds:.1f} s.{area}"
        )
