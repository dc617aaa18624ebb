"""Cutting stock: a game in which you are the pricer, and the exercises."""

from collections.abc import Callable, Sequence

import ipywidgets as ui
import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .exercises import Case, checker, function, number
from .views import GREY, RED, View, button, labelled, row

Pattern = Sequence[int]
SolveMaster = Callable[[list[Pattern]], tuple[float, Sequence[float], Sequence[float]]]


class BeThePricer(View):
    """Design a pattern that is worth more than a roll, and see what the master makes of it."""

    def __init__(
        self, widths: Sequence[int], roll: int, patterns: Sequence[Pattern], solve: SolveMaster
    ) -> None:
        self._widths, self._roll, self._first, self._solve = widths, roll, patterns, solve
        self.pieces = [
            ui.IntSlider(0, max=roll // width, **labelled(f"pieces of {width}", 280))
            for width in widths
        ]
        self.add = button("Add it to the master", self._add, button_style="primary")
        self.best = button("Show me the best", self._show_best)
        self.restart = button("Start again", self._restart)
        self._take(list(patterns))
        super().__init__(row(*self.pieces), row(self.add, self.best, self.restart), height=3.8)

    def _take(self, patterns: list[Pattern]) -> None:
        self._patterns = patterns
        self._value, self._amounts, self._prices = self._solve(patterns)
        best = [(0.0, [0] * len(self._widths))]
        for room in range(1, self._roll + 1):
            options = [best[-1]]
            for i, width in enumerate(self._widths):
                if width <= room:
                    worth, counts = best[room - width]
                    more = [count + (k == i) for k, count in enumerate(counts)]
                    options.append((worth + self._prices[i], more))
            best.append(max(options))
        self._most, self._best = best[-1]

    def _add(self) -> None:
        if not self.add.disabled:  # a second click may have been on its way
            self._take([*self._patterns, [slider.value for slider in self.pieces]])
            self.refresh()

    def _restart(self) -> None:
        self._take(list(self._first))
        self._set([0] * len(self.pieces))

    def _show_best(self) -> None:
        self._set(self._best)

    def _set(self, pattern: Pattern) -> None:
        for slider, count in zip(self.pieces, pattern, strict=True):
            slider.unobserve(self.refresh, "value")
            slider.value = count
            slider.observe(self.refresh, "value")
        self.refresh()

    def draw(self, figure: Figure) -> str:
        yours = [slider.value for slider in self.pieces]
        length, worth = np.dot(yours, self._widths), np.dot(yours, self._prices)
        left, right = figure.subplots(1, 2, width_ratios=(5, 3))
        self._draw_rolls(left, yours)
        names = [str(width) for width in self._widths]
        bars = right.bar(names, self._prices, color=[_colour(i) for i in range(len(names))])
        right.bar_label(bars, fmt="%.3f")
        right.set(
            title="The prices",
            xlabel="width",
            ylabel="rolls for a piece",
            ylim=(0, 1.1 * max(self._prices)),
        )

        self.add.disabled = bool(length > self._roll or worth <= 1 + 1e-6)
        state = f"The master cuts <b>{self._value:.2f} rolls</b>. "
        if self._most <= 1 + 1e-6:
            return f"{state}<b>No pattern is worth more than 1</b>, so this is the LP's optimum."
        if length > self._roll:
            return f"{state}Your pattern is {length - self._roll} too wide for a roll."
        verdict = (
            "That does not pay for a roll." if self.add.disabled else "<b>It pays:</b> add it."
        )
        return (
            f"{state}Your pieces are worth {worth:.3f}, so the reduced cost is"
            f" {round(1 - worth, 3) + 0:.3f}. {verdict}"
        )

    def _draw_rolls(self, ax: Axes, yours: Pattern) -> None:
        pairs = zip(self._amounts, self._patterns, strict=True)
        lines = [(f"{amount:.2f} ×", pattern) for amount, pattern in pairs if amount > 1e-6]
        lines.append(("yours", yours))
        for line, (_, pattern) in enumerate(lines):
            ax.barh(line, self._roll, 0.7, color="white", edgecolor=GREY, hatch="///")
            kinds = np.repeat(range(len(pattern)), pattern)
            sizes = np.array(self._widths)[kinds]
            for kind, size, end in zip(kinds, sizes, sizes.cumsum(), strict=True):
                ax.barh(line, size, 0.7, end - size, color=_colour(kind), edgecolor="black")
                ax.text(end - size / 2, line, size, ha="center", va="center", clip_on=True)
        ax.axvline(self._roll, color=RED, linewidth=1)
        ax.set_yticks(range(len(lines)), [name for name, _ in lines])
        ax.set(title="The patterns in use, and yours", xlim=(0, 1.25 * self._roll))
        ax.invert_yaxis()


def _colour(kind: int) -> tuple[float, ...]:
    return colormaps["Set3"](kind % 12)


check = checker(
    function(
        Case(
            ([2, 1], [0.5, 0.25]),
            -0.25,
            "A pattern costs one roll, and earns the price of each piece in it.",
            [
                (
                    0.25,
                    (
                        "The sign is the other way round, or a piece is counted only once: cost"
                        " minus earnings, for every piece."
                    ),
                ),
                (1.25, "That is what it earns. Take it from what it costs."),
            ],
        ),
        Case(([0, 3, 1], [0.9, 0.2, 0.1]), 0.3, "Multiply each count by its price."),
        moral="A negative reduced cost means that the master is paying too much.",
    ),
    function(
        Case(
            ([3], [2], 10),
            6,
            "Three pieces fit.",
            [(2, "A width may be cut more than once."), (20 / 3, "Pieces are whole.")],
        ),
        Case(
            ([6, 5], [7, 5], 10),
            10,
            "For each room from 1 up, try each width that fits as the last piece.",
            [
                (
                    7,
                    (
                        "Greedy choice fails here: the piece with the best price for its width"
                        " leaves a"
                        " useless rest."
                    ),
                )
            ],
        ),
        Case(([4], [1], 3), 0, "If nothing fits, the roll is worth 0."),
        Case(
            ([14, 22, 31, 36], [0.13, 0.23, 0.33, 0.37], 100),
            1.03,
            "`best[room]` is the most, over the widths that fit, of `price + best[room - width]`.",
        ),
        moral=(
            "That is a pricer with no solver in it. In lesson 6 the room left on the roll becomes"
            " the time left in the day."
        ),
    ),
    number(
        40,
        "After the division the prices are feasible for the dual of the full LP. What is their"
        " total worth?",
        {
            50: "That is an upper bound on the LP's optimum: more patterns can only lower it.",
            62.5: "The prices must shrink, until no pattern is worth more than 1.",
            37.5: "That holds too, but dividing the prices by 1.25 gives a better bound.",
        },
        "This is Farley's bound. Every round of pricing gives one, so you need not run the loop to"
        " its end to know how far there is to go.",
    ),
)
