"""Smoothing of the duals, on a slider, and the exercises."""

from collections.abc import Callable, Sequence
from functools import cache

import ipywidgets as ui
import numpy as np
from matplotlib.figure import Figure

from .exercises import Case, checker, choice, function
from .views import BLUE, GREY, RED, View, labelled

History = Sequence[tuple[float, float, np.ndarray]]  # master, best bound, prices of each call


class Smoothing(View):
    """Runs `generate(alpha)`, and draws it over the run without smoothing."""

    def __init__(self, generate: Callable[[float], History]) -> None:
        self._generate = cache(generate)
        self.alpha = ui.FloatSlider(
            0.5, min=0, max=0.95, step=0.05, continuous_update=False, **labelled("smoothing α")
        )
        super().__init__(self.alpha, height=3.6)

    def draw(self, figure: Figure) -> str:
        plain, chosen = self._generate(0), self._generate(round(self.alpha.value, 2))
        left, right = figure.subplots(1, 2, sharex=True)
        for history, label, upper, lower, width in (
            (plain, "α = 0", GREY, GREY, 1),
            (chosen, f"α = {self.alpha.value:.2f}", BLUE, RED, 2),
        ):
            values, bounds, prices = map(np.array, zip(*history, strict=True))
            calls, is_named = np.arange(1, len(history) + 1), history is chosen and width > 1
            left.plot(
                calls, values, color=upper, linewidth=width, label="master" if is_named else label
            )
            left.plot(
                calls, bounds, "--", color=lower, linewidth=width, label="best bound" * is_named
            )
            jumps = np.abs(np.diff(prices, axis=0)).mean(axis=1)
            right.plot(calls[1:], jumps, color=upper, linewidth=0.75 * width, label=label)
        left.set(title="The two bounds", xlabel="calls of the pricer", ylim=(0, 3 * plain[-1][0]))
        right.set(
            title="How far a price jumps between calls, on average", xlabel="calls of the pricer"
        )
        left.legend(frameon=False)
        right.legend(frameon=False)
        return (
            f"The LP's optimum, {chosen[-1][0]:.2f}, is proved after <b>{len(chosen)} calls</b> of "
            f"the pricer. Without smoothing it takes {len(plain)}."
        )


check = checker(
    function(
        Case(
            ([50, 30, 40], -5, 2),
            110,
            "Start from the sum of the prices. Each of the routes can undercut it by the least"
            " reduced cost.",
            [
                (115, "A plan may have several routes, and each can undercut its prices."),
                (130, "The least reduced cost is negative already: add it."),
                (105, "Use the number of vehicles, which is less than that of the customers."),
            ],
        ),
        Case(
            ([50, 30, 40], 4, 2),
            120,
            "No route undercuts its prices here.",
            [
                (
                    128,
                    (
                        "A plan need not use all the vehicles, so a positive reduced cost cannot be"
                        " counted once for each. Use `min(0, least)`."
                    ),
                )
            ],
        ),
        moral="It holds for any prices at all, which is what leaves us free to smooth them.",
    ),
    function(
        Case(
            (240.0, 231.5),
            False,
            "The LP's optimum could be anywhere between the two, so its rounded value is not"
            " known.",
        ),
        Case(
            (231.9, 231.1),
            True,
            "Wherever the optimum lies between these two, it rounds up to 232.",
        ),
        Case(
            (232.1, 231.9), False, "They are close, but the optimum may round up to 232 or to 233."
        ),
        Case((232.0, 231.2), True, "Both round up to 232."),
        Case(
            (232.0000001, 231.2),
            True,
            "This master is 232 but for the solver's noise. Subtract `1e-6` before you round up.",
        ),
        moral="The last rounds of the tail often buy nothing that an integer problem can use.",
    ),
    choice(
        "c",
        a=(
            "Look at the table of penalties above. Was the problem infeasible wherever something"
            " was bought?"
        ),
        b="It may be. But what would you see if there were too few vehicles for any plan?",
        c=(
            "Raise the penalty and go on, or run phase 1, which decides it. Either way the value is"
            " still a lower bound, since the artificial variables only add choices."
        ),
    ),
)
