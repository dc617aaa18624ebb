"""Column generation, one click at a time."""

from collections.abc import Hashable, Sequence

import ipywidgets as ui
import numpy as np

from workbench import Routing, relax
from workbench.core.errors import InputError
from workbench.plots import plot_convergence, style
from workbench.plots.display import route_text, table
from workbench.plots.maps import nodes_of
from workbench.results.relaxation import Iteration
from workbench.widgets import drawing
from workbench.widgets.parts import Picture, Stepper, caption, prose, require_routing


class ColumnGeneration(ui.VBox):
    """Steps through the LP of the first cost: the master is solved, then pricing answers it.

    Raises `InputError` unless `problem` is a `Routing` with a feasible LP. Keep it small.
    """

    def __init__(self, problem: Routing) -> None:
        self._problem = require_routing(problem, "ColumnGeneration")
        self._run = relax(problem, textbook=True)
        if not self._run.optimal:
            raise InputError(f"ColumnGeneration needs a feasible LP: {self._run.reason}")
        self._largest = max(np.abs(each.duals).max() for each in self._run.iterations)
        self._picture, self.caption, self._master = Picture(10, 4.8), caption(3), ui.HTML()
        self.stepper = Stepper(self._show)
        self.stepper.start(2 * len(self._run.iterations))
        super().__init__([self.stepper, self.caption, self._picture, self._master])

    def _show(self, frame: int) -> None:
        done, is_pricing = divmod(frame, 2)
        now = self._run.iterations[done]
        with self._picture.redrawn(2) as (left, right):
            title = "Pricing" if is_pricing else "The master's routes and prices"
            nodes = drawing.draw_map(left, self._problem, title)
            flows = drawing.flows_of(self._problem, now.routes, now.amounts)
            entering = now.entering[: 1 if is_pricing else 0]
            drawing.draw_flows(left, nodes, flows, faint=bool(entering))
            drawing.draw_prices(left, nodes, now.duals, self._largest)
            for route in entering:
                arcs = drawing.arcs_of(self._problem, route)
                drawing.draw_arrows(left, nodes, arcs, "entering route", color=style.RED)
            style.legend_below(left, columns=3)
            plot_convergence(self._run, right, upto=done + 1)
            style.set_title(right, "The bounds close in")
            right.set_ylim(0, 1.3 * self._run.iterations[0].value)
            for line in right.lines[1:]:  # a round's bound comes from its pricing; 0 is one too
                rounds, bounds = np.asarray(line.get_xydata())[: done + is_pricing].T
                line.set(data=(rounds, np.maximum(bounds, 0)), clip_on=False, in_layout=False)
        self._master.value = self._table(now, entering)
        story = self._pricing(now) if is_pricing else self._solving(done)
        heading = f"Iteration {done + 1}, {'pricing' if is_pricing else 'master'}."
        self.caption.value = prose(f"<b>{heading}</b> {story}")

    def _solving(self, done: int) -> str:
        now = self._run.iterations[done]
        story = f"The best mix of the {now.columns} routes known costs <b>{now.value:.2f}</b>."
        if not done:
            return f"{story} Its duals put a price on each customer. Which route would you add?"
        if (gain := self._run.iterations[done - 1].value - now.value) > 1e-6:
            return f"{story} The new route saved {gain:.2f}, and the prices have moved."
        return f"{story} The new route saved nothing (a degenerate step), but the prices moved."

    def _pricing(self, now: Iteration) -> str:
        if not now.entering:
            return (
                "No route costs less than the prices that it collects. The bounds have met: "
                f"<b>the LP optimum is {now.value:.2f}</b>, over all routes, listed or not."
            )
        route = now.entering[0]
        return (
            f"The route <b>{drawing.tour_html(route)}</b> costs {self._cost(route):g} and collects "
            f"{self._cost(route) - now.reduced_costs[0]:.2f} in prices. Its reduced cost, "
            f"<b>{now.reduced_costs[0]:.2f}</b>, is the least of all, so it enters. "
            f"The LP optimum lies between {max(now.bound, 0):.2f} and {now.value:.2f}."
        )

    def _table(self, now: Iteration, entering: list[list[Hashable]]) -> str:
        amounts = [round(each, 3) for each in now.amounts.tolist()] + ["enters"] * len(entering)
        lines = [
            [route_text(self._problem, route), amount, self._cost(route), self._earned(now, route)]
            for route, amount in zip([*now.routes, *entering], amounts, strict=True)
        ]
        return table(["route", "amount in the master", "cost", "prices of its customers"], lines)

    def _cost(self, route: Sequence[Hashable]) -> float:
        return float(sum(self._problem.costs[0][a] for a in drawing.arcs_of(self._problem, route)))

    def _earned(self, now: Iteration, route: Sequence[Hashable]) -> float:
        return round(float(sum(now.duals[k - 1] for k in nodes_of(self._problem, route))), 2)
