"""Dantzig–Wolfe in two variables, where it can be seen, and the exercises."""

from collections.abc import Sequence
from itertools import pairwise

import ipywidgets as ui
import numpy as np
from matplotlib.figure import Figure

from .exercises import Case, checker, choice, function, number
from .views import BLUE, GREY, PALE_BLUE, PALE_ORANGE, RED, View, labelled, row

Point = Sequence[float]
Inequality = tuple[float, float, float]  # a x + b y ≥ c


class ThreeBounds(View):
    """The plain LP, the Dantzig–Wolfe LP and the integer optimum, for a cost that you turn."""

    def __init__(self, own: Sequence[Inequality], linking: Inequality, size: int) -> None:
        self._linking, self._size = linking, size
        self._plain: list[Point] = [(0, 0), (size, 0), (size, size), (0, size)]
        for each in own:
            self._plain = _clipped(self._plain, each)
        grid = [(x, y) for x in range(size + 1) for y in range(size + 1)]
        self._points = [p for p in grid if all(_slack(p, each) >= 0 for each in own)]
        self.angle = ui.IntSlider(35, min=0, max=355, step=5, **labelled("direction of the cost"))
        side = linking[2]
        self.side = ui.FloatSlider(
            side, min=side - 8, max=side + 8, step=0.5, **labelled("linking constraint")
        )
        super().__init__(row(self.angle, self.side), height=4.4)

    def draw(self, figure: Figure) -> str:
        cost = np.array(
            [np.cos(np.radians(self.angle.value)), np.sin(np.radians(self.angle.value))]
        )
        linking, hull = (*self._linking[:2], self.side.value), _hull(self._points)
        plain, mixes = _clipped(self._plain, linking), _clipped(hull, linking)
        whole = [point for point in self._points if _slack(point, linking) >= 0]

        ax = figure.subplots()
        for shape, label, look in (
            (plain, "the plain LP allows", {"color": PALE_ORANGE}),
            (mixes, "the Dantzig–Wolfe LP allows", {"color": PALE_BLUE}),
            (self._plain, "own constraints", {"fill": False, "edgecolor": GREY, "linestyle": ":"}),
            (hull, "conv(X)", {"fill": False, "edgecolor": BLUE}),
        ):
            ax.fill(*np.reshape(shape, (-1, 2)).T, label=label, **look)
        ax.plot(*np.reshape(self._points, (-1, 2)).T, ".", color="black", label="X")
        normal = np.array(linking[:2], float)
        foot = normal * linking[2] / (normal @ normal)
        ax.axline(foot, foot + normal[::-1] * (1, -1), color="black", label="linking constraint")

        values = []
        for corners, label, marker, colour, size in (
            (plain, "plain LP", "s", RED, 14),
            (mixes, "Dantzig–Wolfe LP", "o", BLUE, 10),
            (whole, "integer optimum", "*", "black", 9),
        ):
            best = min(corners, key=lambda point: point @ cost, default=None)
            values.append(
                f"{label} <b>{'infeasible' if best is None else f'{best @ cost:.2f}'}</b>"
            )
            if best is not None:
                ax.plot(*best, marker, color=colour, markersize=size, label=label)
        middle, frame = np.full(2, self._size / 2), (-0.4, self._size + 0.4)
        ax.annotate(
            "",
            middle - 0.8 * cost,
            middle,
            arrowprops={"color": GREY, "width": 1.5, "headwidth": 8},
        )
        ax.set(xlim=frame, ylim=frame, aspect="equal", xlabel="$x_1$", ylabel="$x_2$")
        ax.legend(loc="center left", bbox_to_anchor=(1.05, 0.5), frameon=False)
        aim = f"{cost[0]:.2f} x₁ {'+' if cost[1] > -0.005 else '−'} {abs(cost[1]):.2f} x₂"
        return f"Minimise {aim}, which falls along the grey arrow:<br>{' ≤ '.join(values)}."


def _slack(point: Point, inequality: Inequality) -> float:
    return inequality[0] * point[0] + inequality[1] * point[1] - inequality[2]


def _clipped(polygon: list[Point], inequality: Inequality) -> list[Point]:
    kept: list[Point] = []
    for one, other in pairwise([*polygon, *polygon[:1]]):
        here, there = _slack(one, inequality), _slack(other, inequality)
        if here >= -1e-9:
            kept.append(one)
        if here * there < 0:
            kept.append(tuple(np.add(one, np.subtract(other, one) * here / (here - there))))
    return kept


def _hull(points: Sequence[Point]) -> list[Point]:
    """Andrew's monotone chain."""

    def half(ordered: Sequence[Point]) -> list[Point]:
        chain: list[Point] = []
        for x, y in ordered:
            while len(chain) > 1:
                (ax, ay), (bx, by) = chain[-2:]
                if (bx - ax) * (y - ay) > (by - ay) * (x - ax):
                    break
                chain.pop()
            chain.append((x, y))
        return chain[:-1]

    return half(sorted(points)) + half(sorted(points, reverse=True)) or list(points)


check = checker(
    function(
        Case(
            ({(1, 2): 1.0},),
            {(0, 1): 1, (1, 2): 1, (2, 0): 1},
            "Return a dict from each arc `(i, j)` in use to its flow.",
            [({(1, 2): 1}, "A route also leaves the depot, 0, and returns to it.")],
        ),
        Case(
            ({(1, 2): 0.5, (1, 3): 0.5, (2, 3): 0.5},),
            {(0, 1): 1, (0, 2): 0.5, (1, 2): 0.5, (1, 3): 0.5, (2, 3): 0.5, (2, 0): 0.5, (3, 0): 1},
            "Where routes share an arc, their amounts add up.",
        ),
        moral=(
            "You can always go back to the original variables like this. Lessons 8 and 9 branch and"
            " cut there."
        ),
    ),
    number(
        -1,
        "List the points of X: which pairs of 0 and 1 keep 2x₁ + 2x₂ ≤ 3? Then mix them so that x₁"
        " = x₂.",
        {
            -1.5: "That is the plain LP, at (0.75, 0.75). Is that point a mix of points of X?",
            0: "That is the integer optimum. The master may mix (1, 0) and (0, 1).",
            1: "Mind the sign of the objective.",
        },
        "Half of (1, 0) and half of (0, 1). The three values are −1.5 < −1 < 0: convexifying closes"
        " some of the gap, and the linking constraint keeps the rest.",
    ),
    choice(
        "a",
        a=(
            "If the own constraints have only integer corners, they already describe conv(X). The"
            " bound improves only where pricing solves something that an LP cannot."
        ),
        b=(
            "The gain is the part of the LP's region that lies outside conv(X). Is there any, if"
            " all its corners are integer points?"
        ),
        c="The linking constraints can still cut conv(X) at fractional points, as in the picture.",
    ),
)
