"""A branch-and-price tree that grows by clicks, and the exercises."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import ipywidgets as ui
import numpy as np
from matplotlib.figure import Figure

import workbench as wb

from .exercises import Case, checker, function
from .master import Arc
from .views import BLUE, RED, View, button, draw_flows, row

Flows = dict[Arc, float]
_STYLES = {"open": "warning", "plan": "success", "split": "info", "pruned": "", "infeasible": ""}
_MOST_NODES = 99


@dataclass(eq=False)
class _Node:
    cost: np.ndarray
    decisions: list[str]
    bound: float
    flows: Flows
    arc: Arc | None  # to branch on
    children: list["_Node"] = field(default_factory=list)

    def family(self) -> Iterator["_Node"]:
        yield self
        for child in self.children:
            yield from child.family()


class Tree(View):
    """Click a node to see its LP, and branch on it. The three functions are the lesson's."""

    def __init__(
        self,
        problem: wb.Routing,
        solve_node: Callable[[np.ndarray], tuple[float, Flows]],
        choose_arc: Callable[[Flows], Arc | None],
        split: Callable[[np.ndarray, int, int], Sequence[np.ndarray]],
    ) -> None:
        self._problem, self._solve, self._choose, self._split = (
            problem,
            solve_node,
            choose_arc,
            split,
        )
        self.branch = button("Branch on this node", self._branch, button_style="primary")
        self.finish = button("Finish for me", self._finish)
        self.restart = button("Start again", self._restart)
        self._tree = ui.HBox(layout={"overflow": "auto", "max_width": "900px"})
        self._parts: list[ui.Widget] = []
        self._plant()
        super().__init__(row(self.branch, self.finish, self.restart), self._tree, height=3.8)

    def _plant(self) -> None:
        self._root = self._chosen = self._node(self._problem.costs[0], [])
        self._history = [self._bounds()]

    def _node(self, cost: np.ndarray, decisions: list[str]) -> _Node:
        bound, flows = self._solve(cost)
        return _Node(cost, decisions, bound, flows, self._choose(flows))

    def _best(self) -> float:
        return min((n.bound for n in self._root.family() if n.arc is None), default=math.inf)

    def _state(self, node: _Node) -> str:
        if node.arc is None:
            return "infeasible" if math.isinf(node.bound) else "plan"
        is_hopeless = node.bound > self._best() - 1 + 1e-6
        return "split" if node.children else "pruned" if is_hopeless else "open"

    def _open(self) -> list[_Node]:
        return [node for node in self._root.family() if self._state(node) == "open"]

    def _bounds(self) -> tuple[float, float]:
        return min((node.bound for node in self._open()), default=self._best()), self._best()

    def _grow(self, node: _Node) -> None:
        i, j = node.arc
        sides = zip(self._split(node.cost, i, j), (f"no {i}→{j}", f"{i}→{j}"), strict=True)
        node.children = [self._node(cost, [*node.decisions, text]) for cost, text in sides]
        self._history.append(self._bounds())

    def _branch(self) -> None:
        if self._state(self._chosen) == "open":
            self._grow(self._chosen)
            self.refresh()

    def _finish(self) -> None:
        while self._open() and 2 * len(self._history) < _MOST_NODES:
            self._grow(min(self._open(), key=lambda node: node.bound))
        self._select(min(self._root.family(), key=lambda node: (node.arc is not None, node.bound)))

    def _restart(self) -> None:
        self._plant()
        self.refresh()

    def _select(self, node: _Node) -> None:
        self._chosen = node
        self.refresh()

    def _subtree(self, node: _Node) -> ui.Widget:
        state = self._state(node)
        text = "none" if state == "infeasible" else f"{node.bound:.1f}"
        face = button(text, lambda: self._select(node), button_style=_STYLES[state], tooltip=state)
        face.layout.padding, face.layout.margin = "0 8px", "0 6px"
        face.layout.border = f"2px solid {'black' if node is self._chosen else 'transparent'}"
        face.layout.height = "32px"
        name = node.decisions[-1] if node.decisions else "root"
        label = ui.HTML(f'<div style="font-size:11px;line-height:18px">{name}</div>')
        parts = [label, face]
        if node.children:
            line = {"border_top": "1px solid #8C8C8C", "margin": "4px 2px 0", "overflow": "visible"}
            parts.append(ui.HBox([self._subtree(child) for child in node.children], layout=line))
        whole = ui.VBox(parts, layout={"align_items": "center", "flex": "0 0 auto"})
        self._parts += [*parts, whole]
        return whole

    def draw(self, figure: Figure) -> str:
        old, self._parts = self._parts, []
        self._tree.children = [self._subtree(self._root)]
        for part in old:
            part.layout.close()
            part.close()
        node, state = self._chosen, self._state(self._chosen)
        self.branch.disabled, self.finish.disabled = state != "open", not self._open()

        left, right = figure.subplots(1, 2)
        draw_flows(left, self._problem, node.flows, marked=node.arc)
        left.set_title(f"The LP at: {', '.join(node.decisions[-4:]) or 'the root'}")
        lower, upper = np.array(self._history).T
        right.plot(upper, "s-", color=RED, drawstyle="steps-post", label="best plan")
        right.plot(lower, "o-", color=BLUE, drawstyle="steps-post", label="least open bound")
        right.set(title="The proof so far", xlabel="branchings", xlim=(-0.5, len(lower) + 0.5))
        right.locator_params(axis="x", integer=True)
        right.legend(frameon=False, loc="lower right")
        return f"{self._story(node, state)}<br>{self._summary()}"

    def _story(self, node: _Node, state: str) -> str:
        if node.arc is None:
            plan = f"Every arc is whole, so this is <b>a plan</b>, of cost {node.bound:.0f}."
            return plan if state == "plan" else "No mix of routes keeps these decisions."
        if state == "pruned":
            return (
                f"<b>Pruned:</b> with the bound {node.bound:.2f}, nothing here can beat the plan of"
                f" {self._best():.0f}."
            )
        (i, j), flow = node.arc, node.flows[node.arc]
        done = " Click one of its children." * (state == "split")
        return (
            f"The bound here is {node.bound:.2f}. The red arc, {i} → {j}, carries {flow:.2f} of a"
            f" vehicle.{done}"
        )

    def _summary(self) -> str:
        lower, upper = self._bounds()
        nodes = f"Nodes solved: {2 * len(self._history) - 1}."
        if self._open():
            known = (
                f"between {lower:.2f} and {upper:.0f}"
                if upper < math.inf
                else f"at least {lower:.2f}"
            )
            return f"{nodes} Still open: {len(self._open())}. The optimum is {known}."
        ending = f"{upper:.0f} is proved optimal" if upper < math.inf else "there is no plan"
        return f"{nodes} None is open, so <b>{ending}</b>."


_TRIANGLE = {(1, 2): 0.5, (2, 3): 0.5, (3, 1): 0.5}

check = checker(
    function(
        Case(((5, 1, 2, 4), 1, 2), True, "This route drives straight from 1 to 2."),
        Case(((1, 3, 2), 1, 2), False, "This route leaves 1 for another customer."),
        Case(
            ((3, 4), 1, 2),
            True,
            "A plan has other routes too. One that visits neither customer breaks no rule.",
        ),
        Case(((3, 1), 1, 2), False, "This route goes home from 1, so no route could drive 1 → 2."),
        Case(((2, 3), 1, 2), False, "This route enters 2 from the depot."),
        Case(((2, 1), 1, 2), False, "The arc has a direction."),
        moral=(
            "With this filter a child starts from its parent's routes, and needs only a few more"
            " rounds."
        ),
    ),
    function(
        Case(
            (_TRIANGLE,),
            {(1, 2), (1, 3), (2, 3)},
            "For each pair i < j, add up the amounts of the routes that visit both. Give the"
            " smaller customer first.",
        ),
        Case(
            ({(1, 2, 3): 0.5, (2, 1): 0.5, (3,): 0.5},),
            {(1, 3), (2, 3)},
            "The two need not be next to each other, and a pair whose total is 1 is not"
            " fractional.",
        ),
        Case(
            ({(1, 2): 0.5, (2, 1): 0.5, (3,): 1.0},),
            [],
            "Both halves serve the same customers, so every pair is wholly together or wholly"
            " apart.",
        ),
        moral=(
            "If there is no such pair, the routes in use serve sets that are equal or disjoint, and"
            " the cheapest route of each set gives a plan. The rule needs no arcs, so it also suits"
            " crates and crews."
        ),
    ),
    function(
        Case((236.5, 235), True, "This node's bound is above the plan that we have."),
        Case((230.0, 235), False, "A plan of 230 could be in this node."),
        Case(
            (234.2, 235),
            True,
            "Costs are whole numbers. What is the least that a plan in this node can cost?",
        ),
        Case((234.0, 235), False, "A plan of exactly 234 could be in this node."),
        Case(
            (234.0000001, 235),
            False,
            "This bound is 234 but for the solver's noise, and pruning it could lose the optimum."
            " Allow `1e-6`.",
        ),
        moral=(
            "Where noise could decide, keep the node: that costs time, and the other mistake costs"
            " the proof."
        ),
    ),
)
