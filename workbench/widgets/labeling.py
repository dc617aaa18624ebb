"""Watch labels extend, and be dominated or pruned."""

import ipywidgets as ui
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike

from workbench.core.wording import counted
from workbench.inputs import checked
from workbench.plots import style
from workbench.plots.display import escaped, table
from workbench.problems.routing.problem import Routing
from workbench.widgets import drawing
from workbench.widgets.label_story import Extension, Label, LabelStory
from workbench.widgets.parts import Picture, Stepper, caption, prose, require_routing, wide

_VERDICTS = {
    "kept": "kept",
    "pruned": "pruned: no way home ends below 0",
    "remembered": "barred: it is in the memory",
    "late": "infeasible: too late",
    "overloaded": "infeasible: over the capacity",
    "home": "a complete route",
}


class Labeling(ui.VBox):
    """Steps through the pricing of a tiny problem.

    Parameters
    ----------
    problem
        A `Routing` with a few customers.
    duals
        A price for each customer.
    ng_size
        The size of the ng-neighbourhoods at the start; by default, every customer.
    completion
        Whether completion bounds are on at the start.

    Raises
    ------
    InputError
        If it is another problem, or the prices do not fit it.
    """

    def __init__(
        self,
        problem: Routing,
        duals: ArrayLike,
        ng_size: int | None = None,
        completion: bool = False,
    ) -> None:
        self._problem = require_routing(problem, "Labeling")
        self._duals = checked.numbers("duals", duals, (problem.customers,), signed=True).copy()
        most = problem.customers
        self.ng_size = ui.IntSlider(ng_size or most, min=1, max=most, **wide("ng size"))
        self.completion = ui.Checkbox(completion, description="completion bounds", indent=False)
        self.outcome, self.caption, self._fates = caption(1), caption(1), ui.HTML()
        self._picture, self.stepper = Picture(10, 4.5), Stepper(self._show)
        self.ng_size.observe(self._label, "value")
        self.completion.observe(self._label, "value")
        self._label()
        options = ui.HBox([self.ng_size, self.completion])
        super().__init__(
            [options, self.outcome, self.stepper, self.caption, self._picture, self._fates]
        )

    def _label(self, _: object = None) -> None:
        self._story = story = LabelStory(
            self._problem, self._duals, self.ng_size.value, self.completion.value
        )
        best, made = story.best_route(), counted(len(story.steps), "label")
        found = "finds no route of negative reduced cost"
        if best is not None and best.cost < 0:
            kind = "<b>has a cycle</b>" if best.has_cycle else "is <b>elementary</b>"
            route = drawing.tour_html(self._ids(best.path[:-1]))
            found = f"finds {route}, of reduced cost <b>{best.cost:.6g}</b>, which {kind}"
        self.outcome.value = prose(f"The whole pass extends <b>{made}</b> and {found}.")
        self.stepper.start(len(story.steps))

    def _show(self, frame: int) -> None:
        label, extensions = self._story.steps[frame]
        with self._picture.redrawn(2) as (left, right):
            self._draw_map(left, label, extensions)
            self._draw_labels(right, frame)
        best = self._story.best_route(frame + 1)
        so_far = f" Best complete route so far: {best.cost:.6g}." if best else ""
        self.caption.value = prose(
            f"<b>Label {frame + 1}:</b> {drawing.tour_html(self._ids((0, *label.path)))}, with "
            f"reduced cost {label.cost:.6g}, time {label.time:g} and load {label.load:g}. "
            f"Its memory is {{{escaped(self._memory(label))}}}.{so_far}"
        )
        header = ["extended to", "reduced cost", "time", "load", "memory", "what becomes of it"]
        self._fates.value = table(header, map(self._line, extensions))

    def _line(self, extension: Extension) -> list[object]:
        new, fate, winner = extension
        verdict = _VERDICTS.get(fate)
        if winner is not None:
            path = " → ".join(self._ids((0, *winner.path)))
            resources = f"cost {winner.cost:.6g}, time {winner.time:g}, load {winner.load:g}"
            verdict = f"dominated by {path} ({resources}, memory {{{self._memory(winner)}}})"
        memory = f"{{{self._memory(new)}}}" if new.node else ""
        name = self._ids((new.node,))[0]
        return [name, round(new.cost, 6), new.time, new.load, memory, verdict]

    def _draw_map(self, ax: Axes, label: Label, extensions: list[Extension]) -> None:
        nodes = drawing.draw_map(ax, self._problem, "This label, and where it goes on to")
        drawing.draw_prices(ax, nodes, self._duals, np.abs(self._duals).max())
        path = zip((0, *label.path), label.path, strict=False)
        drawing.draw_arrows(ax, nodes, path, "this label", color=style.INK)
        for name, fates, colour, dashes in (
            ("kept", ["kept"], style.BLUE, "--"),
            ("dominated or pruned", ["dominated", "pruned"], style.RED, ":"),
        ):
            arcs = [(label.node, each.label.node) for each in extensions if each.fate in fates]
            drawing.draw_arrows(
                ax, nodes, arcs, name, color=colour, linestyle=dashes, linewidth=1.3
            )
        style.legend_below(ax, columns=3)

    def _draw_labels(self, ax: Axes, frame: int) -> None:
        """Every label so far as a tree, in the frame of the whole pass."""
        style.prepared(ax).set(xlabel="time", ylabel="reduced cost")
        style.set_title(ax, "All labels so far")
        steps = self._story.steps
        for fate, marker, colour in (
            ("kept", "o", style.BLUE), ("dominated", "x", style.RED), ("pruned", "v", style.GREY),
        ):  # fmt: skip
            edges = [
                (at, step.label.time, step.label.cost, each.label.time, each.label.cost)
                for at, step in enumerate(steps) for each in step.extensions if each.fate == fate
            ]  # fmt: skip
            made = np.array(edges).reshape(-1, 5)
            ax.update_datalim(made[:, 3:])
            made = made[made[:, 0] <= frame]
            if len(made):
                arrows = list(made[:, 1:].reshape(-1, 2, 2))
                ax.add_collection(LineCollection(arrows, color=colour, linewidth=0.6, alpha=0.4))
                ax.plot(made[:, 3], made[:, 4], marker, color=colour, markersize=5, label=fate)
        now = steps[frame].label
        ax.axhline(0, color=style.GREY, linewidth=0.6)
        ax.plot(now.time, now.cost, "o", ms=13, mfc="none", color=style.INK, label="this label")
        style.legend_below(ax)

    def _ids(self, nodes: tuple[int, ...]) -> list[str]:
        return [str(self._problem.ids[node]) if node else "depot" for node in nodes]

    def _memory(self, label: Label) -> str:
        return ", ".join(self._ids(tuple(sorted(label.memory))))
