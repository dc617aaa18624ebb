"""Rounds of cuts, one at a time, and the exercises."""

from collections.abc import Collection, Mapping, Sequence

import ipywidgets as ui
from matplotlib.figure import Figure

import workbench as wb

from .exercises import Case, checker, function
from .master import Answer, flows_of
from .views import BLUE, GREY, RED, View, draw_flows, labelled

Round = tuple[Answer, str | None, Collection[int]]  # an LP, and the kind and set of its next cut


class CutRounds(View):
    """Steps through the `runs`: each LP, and the cut that it breaks."""

    def __init__(self, problem: wb.Routing, runs: Mapping[str, Sequence[Round]]) -> None:
        self._problem, self._runs, self._optimum = problem, runs, wb.optimize(problem).value
        self.family = ui.ToggleButtons(options=list(runs))
        self.cuts = ui.IntSlider(0, **labelled("cuts added"))
        super().__init__(self.family, self.cuts)

    def draw(self, figure: Figure) -> str:
        rounds = self._runs[self.family.value]
        self.cuts.max = len(rounds) - 1
        lp, kind, chosen = rounds[self.cuts.value]
        left, right = figure.subplots(1, 2)
        draw_flows(left, self._problem, flows_of(lp.mix), ringed=chosen)
        left.set_title(f"The LP: {lp.value:.2f}")
        for other in self._runs.values():
            right.plot([each[0].value for each in other], color=GREY, linewidth=0.6)
        so_far = [each[0].value for each in rounds[: self.cuts.value + 1]]
        right.plot(so_far, "o-", color=BLUE, markersize=4, label=self.family.value)
        right.axhline(self._optimum, color=RED, linestyle=":", label="integer optimum")
        right.set(title="The bound", xlabel="cuts added")
        right.locator_params(axis="x", integer=True)
        right.legend(frameon=False, loc="lower right")
        return self._story(lp, kind, chosen)

    def _story(self, lp: Answer, kind: str | None, chosen: Collection[int]) -> str:
        names = ", ".join(map(str, sorted(chosen)))
        if kind == "capacity":
            flows = flows_of(lp.mix).items()
            entered = sum(flow for (i, j), flow in flows if i not in chosen and j in chosen)
            load, capacity = self._problem.demand[list(chosen)].sum(), self._problem.capacity
            return (
                f"<b>Capacity cut.</b> The customers {names} need {load:g} units, so at least"
                f" {-(-load // capacity):g} vehicles of {capacity:g}. The LP enters them only"
                f" {entered:.2f} times."
            )
        if kind == "subset row":
            total = sum(x for route, x in lp.mix.items() if len(set(route) & set(chosen)) > 1)
            return (
                f"<b>Subset-row cut.</b> At most one route can serve two of the customers {names}. "
                f"The LP has {total:.2f} such routes."
            )
        if (gap := self._optimum - lp.value) > 1e-4:
            return (
                f"<b>No such cut is violated</b>, and the bound is still {gap:.2f} short. Other"
                " cuts must do the rest, or branching."
            )
        return "<b>The bound has reached the optimum</b>, with no branching."


check = checker(
    function(
        Case(
            ((1, 2, 5), {1, 2, 3}),
            (1, 1),
            "It enters the set once, from the depot, and serves two of its customers.",
            [
                ((0, 1), "The arc from the depot enters the set too."),
                ((2, 1), "Count the arcs that come from outside the set, and not the visits."),
                ((1, 2), "The second coefficient is half the visits, rounded down."),
            ],
        ),
        Case(
            ((1, 5, 2), {1, 2, 3}),
            (2, 1),
            "It leaves the set and comes back, which makes two entries.",
        ),
        Case(((4, 3), {1, 2, 3}), (1, 0), "Half of one visit rounds down to 0."),
        Case(((3, 1, 2), {1, 2, 3}), (1, 1), "Half of three visits rounds down to 1."),
        moral=(
            "The first can be read off the arcs one by one. For the second you must remember the"
            " past."
        ),
    ),
    function(
        Case(
            ([30, 50, 40], 80),
            2,
            "A load of 120 needs more than one vehicle of 80.",
            [
                (1.5, "Vehicles are whole. Without the rounding, the LP keeps the cut anyway."),
                (1, "Round up."),
            ],
        ),
        Case(([40, 40], 80), 1, "These two fill one vehicle exactly."),
        Case(
            ([50, 50, 50], 80),
            3,
            "No two of these fit together.",
            [
                (
                    2,
                    (
                        "The total says 2, but each of these needs more than half a vehicle."
                        " Count such"
                        " customers, and take the larger number."
                    ),
                )
            ],
        ),
        Case(([50, 30, 30, 30, 30], 80), 3, "Here the total load gives the larger number."),
        moral=(
            "Any lower bound on the vehicles gives a valid cut, and a better one gives a stronger"
            " cut at no cost to pricing."
        ),
    ),
    function(
        Case(
            (-10, set(), -8, set(), {"S": 5}),
            True,
            "Neither label is half way to a penalty, so the cheaper one dominates.",
        ),
        Case(
            (-10, {"S"}, -8, set(), {"S": 5}),
            False,
            "One more visit to S costs the first 5 and the second nothing, and it is ahead by"
            " only 2.",
        ),
        Case(
            (-15, {"S"}, -8, set(), {"S": 5}),
            True,
            "The first is still ahead even if it has to pay.",
        ),
        Case(
            (-10, {"S"}, -8, {"S"}, {"S": 5}),
            True,
            "Both would pay at the same visit, so this cut makes no difference.",
        ),
        Case(
            (-10, set(), -8, {"S"}, {"S": 5}),
            True,
            "Only the second is at risk, which cannot hurt the first.",
        ),
        Case(
            (-7, set(), -8, {"S"}, {"S": 5}),
            False,
            "The second may never visit S again, so the first gets no credit for that risk.",
        ),
        Case(
            (-15, {"S", "T"}, -8, set(), {"S": 5, "T": 4}),
            False,
            "The first may have to pay both penalties.",
        ),
        moral=(
            "Each cut with a price makes this test harder to pass. That is why solvers ration"
            " subset-row cuts."
        ),
    ),
)
