"""A race between pricers, and the exercises."""

from collections.abc import Callable, Mapping
from html import escape

import ipywidgets as ui
import numpy as np
from matplotlib.figure import Figure

from .exercises import Case, checker, function, number
from .views import View, labelled

_SMALLEST = 6


class Race(View):
    """Draws `timings(customers)`, the seconds of each pricer, measuring each size once."""

    def __init__(self, timings: Callable[[int], Mapping[str, float]], most: int = 26) -> None:
        self._timings, self._measured = timings, dict[int, Mapping[str, float]]()
        self.size = ui.IntSlider(
            20, min=_SMALLEST, max=most, step=2, continuous_update=False, **labelled("customers")
        )
        super().__init__(self.size, height=3.6)

    def draw(self, figure: Figure) -> str:
        sizes = range(_SMALLEST, self.size.value + 1, self.size.step)
        self._measured |= {n: self._timings(n) for n in sizes if n not in self._measured}
        ax, last = figure.subplots(), self._measured[sizes[-1]]
        for name, marker in zip(last, "os^Dv<>", strict=False):
            ax.semilogy(
                sizes, [1000 * self._measured[n][name] for n in sizes], f"{marker}-", label=name
            )
        ax.set(
            xlabel="customers",
            ylabel="milliseconds for one call",
            xlim=(_SMALLEST - 0.5, self.size.max + 0.5),
        )
        ax.set_xticks(range(_SMALLEST, self.size.max + 1, self.size.step))
        ax.grid(axis="y", linewidth=0.3)
        ax.legend(frameon=False, loc="upper left")
        times = "; ".join(
            f"{escape(name)} <b>{1000 * each:,.2f} ms</b>" for name, each in last.items()
        )
        return f"With {sizes[-1]} customers, on this computer: {times}."


_ARC = np.array([[99.0, -2, 5, 1], [4, 99, -6, 3], [7, -3, 99, 2], [3, 1, 4, 99]])

check = checker(
    function(
        Case(
            (_ARC, 1),
            2,
            "With one stop, the best is 0 → 1 → 0.",
            [
                (-2, "The way home is missing."),
                (0, "A route has at least one stop."),
                (99, "A route has at least one stop."),
            ],
        ),
        Case(
            (_ARC, 2),
            -1,
            "The best is 0 → 1 → 2 → 0. For each customer, keep the cheapest way to be there after"
            " so many stops.",
        ),
        Case((_ARC, 3), -7, "Going back to a customer is allowed, as in 0 → 1 → 2 → 1 → 0."),
        Case(
            (np.array([[99.0, 1, 5], [1, 99, 9], [5, 9, 99]]), 3),
            2,
            "The route may have fewer stops than the limit.",
        ),
        moral=(
            "It takes stops × n² steps, however many routes there are, and no true route is"
            " cheaper. Run backward, it is a completion bound for `search`. Does `numba.njit`"
            " accept it as it is?"
        ),
    ),
    number(
        100 / 10.9,
        "Say the run took 100 s. How long do the two parts take afterwards?",
        {
            100: "Only pricing gets faster.",
            90: "Add up the new times of the two parts, and then divide.",
            10: "That is the limit if pricing took no time at all. It still takes a little.",
            10.9: "That is the new time of a run of 100 s. How many times faster is it?",
        },
        "Now the rest takes over nine tenths of the time, and more work on the pricer is wasted."
        " Measure before you tune.",
    ),
    function(
        Case(
            (_ARC, [1, 2]),
            -6,
            "The cheapest arcs into 1 and 2 are −3 and −6, and the cheapest arc home is 3.",
            [(-9, "Every way on ends with an arc into the depot.")],
        ),
        Case(
            (_ARC, [2, 3]),
            -3,
            "The cheapest arc into 2 is −6, and the cheapest arc home is 3.",
            [
                (
                    -2,
                    (
                        "The route need not visit customer 3, so an arc that costs something"
                        " must not"
                        " be counted. This bound would prune good routes."
                    ),
                )
            ],
        ),
        Case((_ARC, []), 3, "With nobody left to visit, only the way home remains."),
        moral=(
            "In `search`, skip a label if its cost plus this bound is above the limit. Time it:"
            " does the bound save more than it costs?"
        ),
    ),
)
