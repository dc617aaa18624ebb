"""Ring-star networks and their plans."""

from collections import Counter
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from workbench.core.arrays import Floats
from workbench.inputs.fields import Id
from workbench.plots import style
from workbench.plots.geography import embedded
from workbench.plots.names import name_places
from workbench.plots.wording import costs_text
from workbench.related.rings.checker import rings_of
from workbench.related.rings.problem import RingStar
from workbench.results.solution import Solution

_SIZE, _EDGE_COLOUR, _NODE_COLOUR = (6.2, 6.0), "#D5D5D5", "#555555"
_LANE = 0.009  # between rings on one edge, as a share of the map's width


def plot_problem(problem: RingStar, ax: Axes | None = None) -> Axes:
    """Draw the edges, as wide as they have fibres, and the nodes."""
    ax = style.prepared(ax, _SIZE)
    style.set_title(ax, problem.name or "RingStar")
    _draw_network(ax, problem, {})
    style.legend_below(ax)
    return ax


def plot_solution(solution: Solution, ax: Axes | None = None) -> Axes:
    """Draw the rings side by side. A customer has its ring's colour, and dots to its attachment."""
    ax, problem = style.prepared(ax, _SIZE), solution.problem
    style.set_title(ax, costs_text(problem, solution.costs or ()))
    rings = rings_of(problem, solution.routes)
    colours = {
        customer: style.route_style(number)["color"]
        for number, ring in enumerate(rings)
        for customer, _ in ring.homes
    }
    places = _draw_network(ax, problem, colours)
    paths = [
        [tuple(sorted(ends, key=problem.ids.index)) for ends in pairwise([*cycle, cycle[0]])]
        for cycle, _ in rings
    ]
    lanes = Counter(edge for path in paths for edge in path)
    taken: Counter[tuple[Id, ...]] = Counter()
    width = _LANE * np.ptp(list(places.values()), axis=0).max()
    for number, (ring, path) in enumerate(zip(rings, paths, strict=True)):
        look, lines = style.route_style(number), []
        for edge in path:
            shift = width * (taken[edge] - (lanes[edge] - 1) / 2)
            lines.append(_beside(np.array([places[end] for end in edge]), shift))
        taken.update(path)
        ax.add_collection(LineCollection(lines, linewidth=2, label=f"ring {number + 1}", **look))
        stars = [[places[customer], places[home]] for customer, home in ring.homes]
        ax.add_collection(LineCollection(stars, linewidth=1.5, color=look["color"], linestyle=":"))
    ax.plot([], [], ":", color=_NODE_COLOUR, label="attachment")
    style.legend_below(ax, columns=3)
    return ax


def _beside(line: Floats, shift: float) -> Floats:
    dx, dy = line[1] - line[0]
    return np.asarray(line + shift * np.array([-dy, dx]) / (np.hypot(dx, dy) or 1))


def _draw_network(ax: Axes, problem: RingStar, colours: dict[Id, str]) -> dict[Id, Floats]:
    network, nodes = problem._network, problem.coordinates
    ax.set(xlabel="x" + " (estimated from the costs)" * (nodes is None), ylabel="y")
    nodes = _estimated(problem) if nodes is None else nodes
    ax.set_aspect("equal", adjustable="datalim")
    edges = LineCollection(list(nodes[network.ends]), color=_EDGE_COLOUR, zorder=1)
    edges.set(linewidth=0.8 * np.minimum(network.fibres, 4), label="edge (width: fibres)")
    ax.add_collection(edges)
    depots, customers, others = np.split(nodes, np.cumsum([network.depots, network.customers]))
    ax.scatter(depots[:, 0], depots[:, 1], 90, style.INK, marker="s", zorder=3, label="depot")
    sizes = 30 + 90 * network.demand / network.demand.max()
    faces = [colours.get(customer, _NODE_COLOUR) for customer, _ in problem.demand]
    ax.scatter(customers[:, 0], customers[:, 1], sizes, faces, edgecolor=_NODE_COLOUR, zorder=3)
    ax.scatter([], [], 60, _NODE_COLOUR, label="customer (area: demand)")
    if len(others):
        x, y = others.T
        ax.scatter(x, y, 30, "white", edgecolor=_NODE_COLOUR, zorder=3, label="Steiner node")
    name_places(ax, problem.ids, nodes, "small", radius=5.5)
    return dict(zip(problem.ids, nodes, strict=True))


def _estimated(problem: RingStar) -> Floats:
    """Positions from the cheapest paths over edges and attachments."""
    network = problem._network
    far = np.full((network.nodes, network.nodes), np.inf)
    far[network.depots : network.depots + network.customers] = network.attachment
    far[*network.ends.T] = network.lengths
    far = np.minimum(far, far.T)
    for via in range(network.nodes):
        far = np.minimum(far, far[:, [via]] + far[via])
    return embedded(far * float(problem.objectives[0].unit))
