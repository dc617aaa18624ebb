"""Choose an instance and a method, and watch the front fill in."""

import threading
import traceback
from collections import deque
from time import monotonic
from typing import Any

import ipywidgets as ui

from workbench.api.solving import solve
from workbench.core.errors import InputError
from workbench.plots import plot_front, plot_problem
from workbench.plots.display import escaped, problem_html
from workbench.plots.wording import front_state
from workbench.problems.base import Problem
from workbench.results.front import Front
from workbench.widgets.earlier_runs import EarlierRuns
from workbench.widgets.front_browser import FrontBrowser, front_picture
from workbench.widgets.instance_picker import InstancePicker
from workbench.widgets.parts import Picture, discard, notice, prose, row, set_shown, side_by_side
from workbench.widgets.run_options import RunOptions

_PAINT_SECONDS = 0.6
_REST_PER_PAINT = 3  # drawing takes the interpreter from the solver, so it gets a quarter at most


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
        self._spent = 0.0  # the seconds of the front that this run resumes
        self._earlier, self._options = EarlierRuns(), RunOptions()

        self.picker = InstancePicker(self._choose)
        self.method, self.techniques = self._options.method, self._options.techniques
        self.time_limit, self.tolerance = self._options.time_limit, self._options.tolerance
        self.run = _button("Run", "play", button_style="primary")
        self.stop = _button("Stop", "stop", tooltip="Keep what is found so far")
        self.resume = _button("Continue", "forward", tooltip="Carry on from this front")
        self.forget = _button("Forget earlier runs", "eraser")
        self.pick = ui.ToggleButton(
            description="Pick a point", icon="hand-pointer-o", layout={"width": "auto"},
            tooltip="Hold the picture still and look at its plans, while the run goes on",
        )  # fmt: skip
        self.progress = ui.FloatProgress(max=1, layout={"flex": "1", "width": "60px"})
        self.status, self._facts = ui.HTML(), ui.HTML()
        self._picture, self._map = front_picture(), Picture(5.1, 3.8)
        self._pair, self._view = side_by_side(), ui.VBox()

        self.pick.observe(self._hold, "value")
        self.run.on_click(lambda _: self._start(None))
        self.resume.on_click(lambda _: self._start(self.front))
        self.stop.on_click(lambda _: self._stop.set())
        self.forget.on_click(self._forget)
        limits = self.method, self.time_limit, self.tolerance
        buttons = self.run, self.stop, self.resume, self.pick, self.forget
        super().__init__([
            self.picker,
            row(*limits, *buttons, self.progress),
            row(*self.techniques.values()),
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
            with self._map.redrawn(fitted=True) as (ax,):
                plot_problem(problem, ax)
            self._facts.value = problem_html(problem)
        self._display(*([self._map, self._facts] if problem is not None else []))
        self._options.suit(problem)
        self._enable()

    def _display(self, *pair: ui.Widget, front: Front | None = None) -> None:
        """Two widgets side by side, or a front to browse."""
        old, beside = self.browser, self._earlier.fronts()
        self.browser = None if front is None else FrontBrowser(front, beside=beside)
        self._pair.children = pair
        self._view.children = [self.browser or self._pair]
        if old is not None:
            discard(old)

    def _enable(self, is_running: bool = False) -> None:
        for control in (*self.picker.controls, *self._options.controls):
            control.disabled = is_running
        self.run.disabled = is_running or self.problem is None
        self.stop.disabled = not is_running
        self._go_live(None)
        has_ended = not is_running and self.front is not None
        self.resume.disabled = is_running or self.front is None or self.front.complete
        set_shown(self.resume, not self.resume.disabled)
        set_shown(self.forget, has_ended and bool(self._earlier.fronts()))
        set_shown(self.progress, is_running)

    def _start(self, resumed: Front | None) -> None:
        with self._switching:
            if self.problem is None or not self._idle.is_set():  # a second click was on its way
                return
            self._idle.clear()
        options = self._options.arguments()
        choices = self.picker.typed() | {"method": options["method"]}
        self._earlier.begin(self.problem, choices, resumed)
        self._spent = 0.0 if resumed is None else resumed.seconds
        self._stop.clear()
        self._enable(is_running=True)
        self.picker.review.value, self.progress.value = False, 0
        self.status.value = prose("Starting. The first run ever compiles the solver, for a minute.")
        arguments = self.problem, options | {"resume": resumed}
        threading.Thread(target=self._work, args=arguments, daemon=True).start()

    def _work(self, problem: Problem, options: dict[str, Any]) -> None:
        try:
            self.front = self._solve_in_view(problem, options)
            self._earlier.keep(self.front)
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
            rest = _PAINT_SECONDS
            while not solved.wait(rest):
                began = monotonic()
                if latest:
                    self._paint(latest.pop())
                rest = max(_PAINT_SECONDS, _REST_PER_PAINT * (monotonic() - began))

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
                    plot_front(front, ax, beside=self._earlier.fronts())
                self._display(self._picture, self._map)
            self._go_live(front if len(front) else None)
        self._report(front, "Running")

    def _go_live(self, front: Front | None) -> None:
        """Offer the points of a run that is going."""
        with self._showing:
            self._live, self.pick.disabled = front, front is None
            self.pick.value &= front is not None
            set_shown(self.pick, front is not None)

    def _hold(self, _: object) -> None:
        with self._showing:
            if self._live is not None and self.pick.value:
                self._display(front=self._live)
            elif self._live is not None:
                self._display(self._picture, self._map)

    def _forget(self, _: object) -> None:
        if self.front is not None and self._idle.is_set():
            self._earlier.forget()
            self._finish(self.front)
            self._enable()

    def _finish(self, front: Front) -> None:
        self._go_live(None)
        if len(front):
            self._display(front=front)
        else:
            self._paint(front)
        is_enough = front.complete or front.gap <= (front.settings.get("tolerance") or 0)
        state = "Done" if is_enough or front._is_heuristic else "Ended early"
        reason = "" if state == "Done" and len(front) else front.reason
        self._report(front, state, reason, self._earlier.verdict(front))

    def _report(self, front: Front, state: str, reason: str = "", verdict: str = "") -> None:
        limit = self.time_limit.value
        self.progress.value = 1 if state == "Done" else (front.seconds - self._spent) / limit
        why = f" ({escaped(reason)})" if reason else ""
        self.status.value = prose(
            f"<b>{state}</b> after {front.seconds:.1f} s{why}: "
            f"<b>{escaped(front_state(front))}</b>. {escaped(verdict)}"
        )


def _button(description: str, icon: str, **options: str) -> ui.Button:
    return ui.Button(description=description, icon=icon, layout={"width": "auto"}, **options)
