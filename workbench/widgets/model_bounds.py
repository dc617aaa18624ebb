"""The LP solutions of the arc model and of the route model, side by side."""

from collections.abc import Iterable
from typing import NamedTuple

import ipywidgets as ui
import pyomo.environ as pyo
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from workbench import Routing, optimize, relax
from workbench.core.errors import InputError
from workbench.models import compact_model
from workbench.plots import style
from workbench.widgets.drawing import Arc, draw_flows, draw_map, flows_of
from workbench.widgets.parts import Picture, caption, prose, require_routing, wide


class _Bound(NamedTuple):
    value: float
    share: float  # of the optimum, in per cent
    flows: dict[Arc, float]


class ModelBounds(ui.VBox):
    """A slider over small `problems`, one of each size. All are solved at the start.

    Raises `InputError` if there is none, or one is not a `Routing`.
    """

    def __init__(self, problems: Iterable[Routing]) -> None:
        sized = {require_routing(each, "ModelBounds").customers: each for each in problems}
        if not sized:
            raise InputError("ModelBounds needs at least one problem")
        self._problems = dict(sorted(sized.items()))
        self._solved = {size: _solve(problem) for size, problem in self._problems.items()}
        sizes = list(self._problems)
        self.size = ui.SelectionSlider(options=sizes, index=len(sizes) // 2, **wide("customers"))
        self._picture, self.caption = Picture(10.2, 4.2), caption()
        self.size.observe(self._show, "value")
        self._show()
        super().__init__([self.size, self._picture, self.caption])

    def _show(self, _: object = None) -> None:
        problem = self._problems[self.size.value]
        optimum, arcs, routes = self._solved[self.size.value]
        with self._picture.redrawn(3) as (left, middle, right):
            for ax, name, bound in ((left, "arc", arcs), (middle, "route", routes)):
                nodes = draw_map(ax, problem, f"LP of the {name} model: {bound.value:.1f}")
                draw_flows(ax, nodes, bound.flows)
                style.legend_below(ax, columns=2)
            self._draw_shares(right)
        self.caption.value = prose(
            f"With {problem.customers} customers the optimum is <b>{optimum:g}</b>. The arc "
            f"model's LP reaches <b>{arcs.share:.1f}%</b> of it, and the route model's "
            f"<b>{routes.share:.1f}%</b>."
        )

    def _draw_shares(self, ax: Axes) -> None:
        style.prepared(ax).set(xlabel="customers", ylabel="LP bound, in % of the optimum")
        _, arcs, routes = zip(*self._solved.values(), strict=True)
        for label, bounds, line, colour in (
            ("route model", routes, "o-", style.BLUE),
            ("arc model", arcs, "^--", style.RED),
        ):
            shares = [bound.share for bound in bounds]
            ax.plot(list(self._solved), shares, line, color=colour, label=label)
        ax.axvline(self.size.value, color=style.GREY, linewidth=1, zorder=0)
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True))
        style.legend_below(ax, columns=2)


def _solve(problem: Routing) -> tuple[float, _Bound, _Bound]:
    best = optimize(problem)
    if not best.value:
        raise InputError(f"ModelBounds needs a positive optimum: {best.reason or 'it is 0'}")
    model = compact_model(problem)
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    pyo.SolverFactory("highs").solve(model)
    on_arcs, mix = pyo.value(model.objective), relax(problem)
    return (
        best.value,
        _Bound(on_arcs, 100 * on_arcs / best.value, {arc: x.value for arc, x in model.x.items()}),
        _Bound(mix.value, 100 * mix.value / best.value, flows_of(problem, mix.routes, mix.amounts)),
    )
