"""A front whose gap closes as a slider moves, and the exercises."""

from collections.abc import Sequence

import ipywidgets as ui
import numpy as np
from matplotlib.figure import Figure

import workbench as wb
from workbench.plots import plot_front

from .exercises import Case, checker, choice, function
from .views import BLUE, GREY, RED, View, labelled


class ClosingGap(View):
    """Steps through the `stages` of one run, of which the last is the best known."""

    def __init__(self, stages: Sequence[wb.Front]) -> None:
        self._stages, self._last = stages, stages[-1].points
        ratios = (front.points[:, None] / self._last for front in stages)
        self._errors = [each.max(axis=2).min(axis=0).max() - 1 for each in ratios]
        self.stage = ui.IntSlider(1, min=1, max=len(stages), **labelled("stage of the run"))
        super().__init__(self.stage, height=4.4)

    def draw(self, figure: Figure) -> str:
        done = self.stage.value
        front, error = self._stages[done - 1], self._errors[done - 1]
        left, right = figure.subplots(1, 2, width_ratios=(3, 2))
        plot_front(front, left)
        low, high = self._last.min(axis=0), self._last.max(axis=0)
        margin = 0.12 * (high - low) + 1
        left.set_xlim(low[0] - margin[0], high[0] + margin[0])
        left.set_ylim(low[1] - margin[1], high[1] + margin[1])
        stages = np.arange(1, len(self._stages) + 1)
        for shares, line, colour, label in (
            ([each.gap for each in self._stages], "o-", RED, "proved gap"),
            (self._errors, "s--", BLUE, "true error, in hindsight"),
        ):
            percent = 100 * np.array(shares)
            right.plot(stages, percent, color=GREY, linewidth=0.5)
            right.plot(stages[:done], percent[:done], line, color=colour, label=label)
        right.set(title="What is proved, and what is so", xlabel="stage", ylabel="%", xticks=stages)
        right.legend(frameon=False, loc="upper right")
        if front.complete:
            return f"<b>The front is complete</b>, with {len(front)} points: the gap is 0."
        proved = np.ceil(1000 * front.gap - 1e-9) / 1000  # rounding down would claim too much
        return (
            f"With these {len(front)} points it is proved that no plan is better by more than "
            f"<b>{proved:.1%}</b>. The end of the run will show that the most is {error:.1%}."
        )


_LINE = [[0, 1, 2, 3, 4], [1, 0, 1, 2, 3], [2, 1, 0, 1, 2], [3, 2, 1, 0, 1], [4, 3, 2, 1, 0]]
_ONE_WAY = [[0, 1, 1], [1, 0, 9], [1, 2, 0]]

check = checker(
    function(
        Case(
            ([1, 3, 2, 4], _LINE),
            8,
            "Reversing the stretch 3, 2 gives the route 1, 2, 3, 4. Include the arcs at the depot.",
            [(10, "That is the route as it is. Try every stretch `route[a:b]`, reversed.")],
        ),
        Case(
            ([1, 2, 3, 4], _LINE),
            8,
            "No reversal shortens this route, so its own length is the answer.",
        ),
        Case(
            ([1, 2], _ONE_WAY),
            4,
            "The stretch may be the whole route, and a reversed arc may have another cost.",
        ),
        Case(
            ([2], _ONE_WAY),
            2,
            "With one customer there is nothing to reverse, and the route stays as it is.",
        ),
        moral=(
            "This move is called 2-opt. With time windows most reversals are infeasible, which is"
            " why the search above removes and reinserts instead."
        ),
    ),
    function(
        Case(
            ([(110, 50)], [(100, 50)]),
            0.1,
            "Our point is 10% worse in the first cost, and equal in the second.",
            [
                (1.1, "Subtract 1 from the ratio."),
                (1 / 11, "Divide by the true point's cost, not by ours."),
                (0, "Our point must be near in both costs, so take the worse of the two ratios."),
            ],
        ),
        Case(
            ([(110, 50), (200, 21)], [(100, 50), (200, 20)]),
            0.1,
            "For each true point take the nearest of ours. Then take the true point that is served"
            " worst.",
            [(0.05, "That is the true point that is served best. The error is that of the worst.")],
        ),
        Case(
            ([(100, 50)], [(100, 50), (120, 40)]),
            0.25,
            "Our one point is on the front, but the other true point is missing. Go through the"
            " true points, not through ours.",
        ),
        moral=(
            "`front.gap` is a proved upper limit on this number, found without knowing the true"
            " front."
        ),
    ),
    choice(
        "b",
        a="The gap has two sides. Could the plan be optimal already?",
        b=(
            "The plan may well be optimal, with the bound to blame. If a longer search finds"
            " nothing better, spend the time on the bound."
        ),
        c="A local search can be stuck for a long time. Only the bound says what cannot exist.",
    ),
)
