"""Widen the gap, and see the pool grow, the optimum appear and the proof follow."""

from collections.abc import Hashable
from typing import NamedTuple

import ipywidgets as ui
import numpy as np
import pyomo.environ as pyo
from matplotlib.axes import Axes
from pyomo.contrib.solver.common.util import NoFeasibleSolutionError

from workbench import Routing, optimize, relax
from workbench.api.launch import Limits
from workbench.core.columns import Columns
from workbench.core.decomposition import reduced_costs
from workbench.core.errors import InputError
from workbench.core.wording import counted
from workbench.models import master_model, pool_within, routes_of
from workbench.plots import style
from workbench.plots.maps import draw_route, nodes_of
from workbench.widgets import drawing
from workbench.widgets.parts import Picture, caption, prose, require_routing, wide

_SLACK = 1e-6


class _Record(NamedTuple):
    """The best plan of every pool from `gap` up to the next record's."""

    gap: float
    value: float
    routes: list[list[Hashable]]


class GapSlider(ui.VBox):
    """Minimises the first cost within `at_most`, as `optimize` takes it, over a gap's routes.

    All the integer masters are solved at the start, so `problem` should be small. Raises
    `InputError` unless it is a `Routing` that has a plan.
    """

    def __init__(self, problem: Routing, at_most: Limits = (None, None)) -> None:
        self._problem = require_routing(problem, "GapSlider")
        best, self._lp = optimize(problem, at_most=at_most), relax(problem, at_most=at_most)
        if best.value is None or self._lp.prices is None:
            raise InputError(f"GapSlider needs a problem with a plan: {best.reason}")
        unit = float(problem.objectives[0].unit)
        widest = unit * np.ceil(max(1.3 * (best.value - self._lp.value) / unit, 5))
        pool = pool_within(problem, self._lp, widest)
        self._reduced = np.maximum(reduced_costs(pool, self._lp.prices) * unit, 0)
        self._records = self._solve_pools(pool, at_most)
        self.gap = ui.FloatSlider(0, min=0, max=widest, step=unit / 4, **wide("gap γ"))
        self._picture, self.caption = Picture(10.4, 4.3), caption()
        self.gap.observe(self._show, "value")
        self._show()
        super().__init__([self.gap, self.caption, self._picture])

    def _solve_pools(self, pool: Columns, at_most: Limits) -> list[_Record]:
        """From the widest gap down: a plan stays best until its dearest route leaves the pool."""
        records: list[_Record] = []
        inside = np.ones(len(pool), bool)
        while len(np.unique(pool.rows[inside][pool.rows[inside] >= 0])) == self._problem.customers:
            model = master_model(self._problem, pool.take(inside), at_most=at_most)
            try:
                pyo.SolverFactory("highs").solve(model, options={"mip_rel_gap": 0})
            except NoFeasibleSolutionError:
                break
            gap = max(self._reduced[inside][r] for r, x in model.x.items() if x.value > 0.5)
            records.insert(0, _Record(gap, round(pyo.value(model.objective), 6), routes_of(model)))
            inside = self._reduced < gap - _SLACK
        return records

    def _show(self, _: object = None) -> None:
        gap = self.gap.value
        reached = [record for record in self._records if record.gap <= gap + _SLACK]
        best = reached[-1] if reached else None
        with self._picture.redrawn(3) as (left, middle, right):
            self._draw_pool(left, gap)
            self._draw_values(middle, gap, reached)
            self._draw_plan(right, best)
        size, level = counted(self._size(gap), "route"), self._lp.value + gap
        if best is None:
            verdict = "<b>No plan</b> can be made of them yet."
        elif best.value <= level + _SLACK:
            verdict = f"Their best plan costs {best.value:g}, so it is <b>proved optimal</b>."
        else:
            verdict = (
                f"Their best plan costs {best.value:g}, but that is <b>no proof</b>: a plan "
                f"between {level:.2f} and {best.value:g} could use a route that is still outside."
            )
        self.caption.value = prose(
            f"The pool has <b>{size}</b>, enough for every plan that costs at most "
            f"{self._lp.value:.2f} + {gap:g} = {level:.2f}.<br>{verdict}"
        )

    def _size(self, gap: float) -> int:
        return int((self._reduced <= gap + _SLACK).sum())

    def _draw_pool(self, ax: Axes, gap: float) -> None:
        style.prepared(ax).set(xlabel="gap γ", ylabel="routes", xlim=(0, self.gap.max))
        style.set_title(ax, "The pool")
        gaps = np.linspace(0, self.gap.max, 120)
        sizes = np.array([self._size(each) for each in gaps])
        ax.plot(gaps, sizes, color=style.GREY, linewidth=1)
        ax.fill_between(gaps[gaps <= gap], sizes[gaps <= gap], color=drawing.PALE_BLUE)
        ax.plot(gap, self._size(gap), "o", color=style.BLUE, clip_on=False)
        ax.set_ylim(bottom=0)

    def _draw_values(self, ax: Axes, gap: float, reached: list[_Record]) -> None:
        lp, widest = self._lp.value, self.gap.max
        top = max(lp + widest, *(record.value + widest / 10 for record in self._records))
        name = style.literal(self._problem.objectives[0].name)
        style.prepared(ax).set(xlabel="gap γ", ylabel=name, xlim=(0, widest), ylim=(lp, top))
        style.set_title(ax, "The proof: where they meet")
        ax.plot([0, widest], [lp, lp + widest], ":", color=style.GREY, linewidth=1)
        ax.fill_between([0, gap], lp, [lp, lp + gap], color=drawing.PALE_BLUE)
        ax.plot([0, gap], [lp, lp + gap], "--", color=style.BLUE, label="LP + γ: searched in full")
        if reached:
            gaps, values, _ = zip(*reached, reached[-1]._replace(gap=gap), strict=True)
            ax.step(gaps, values, where="post", color=style.RED, label="best plan in the pool")
            ax.plot(gap, values[-1], "o", color=style.RED, clip_on=False)
        style.legend_below(ax, columns=1)

    def _draw_plan(self, ax: Axes, best: _Record | None) -> None:
        problem, lp = self._problem, self._lp
        title = f"Best plan: {best.value:g}" if best else f"Only the LP's mix: {lp.value:.2f}"
        nodes = drawing.draw_map(ax, problem, title)
        if best is None:
            drawing.draw_flows(ax, nodes, drawing.flows_of(problem, lp.routes, lp.amounts))
        for k, route in enumerate(best.routes if best else ()):
            draw_route(ax, nodes[[0, *nodes_of(problem, route), 0]], **style.route_style(k))
        style.legend_below(ax, columns=2)
