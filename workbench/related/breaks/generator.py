"""Our look-alikes of Chassaing's road networks, which cannot be rebuilt, and the static ones."""

import math
from itertools import permutations

import numpy as np

from workbench.core.arrays import Floats, Ints
from workbench.core.errors import InputError
from workbench.datasets import path_of
from workbench.inputs import fields
from workbench.inputs.options import Arguments
from workbench.reading.text import Origin, decode, read_bytes
from workbench.reading.vrplib import read_vrplib

#: By nodes, the customers and vehicles of the source's instances.
SIZES = {
    110: (49, 4), 126: (59, 4), 130: (68, 6), 137: (55, 5), 170: (72, 6), 210: (100, 8),
    221: (90, 7), 224: (96, 7), 260: (113, 9), 285: (130, 12), 341: (164, 14),
}  # fmt: skip
_CONGESTED_FLEETS = {137: 4, 260: 8, 285: 10, 341: 13}
_SLOWEST = {1: 30, 2: 50, 3: 70}
_FASTEST = 90
_CENTRE = 3  # zones 0 to 2 are the sectors


def random_network(
    nodes: int, category: int, seed: int, customers: int | None, vehicles: int | None
) -> Arguments:
    """The arguments of `TimeDependentRouting` for one instance."""
    nodes, seed = fields.whole(("nodes",), nodes, 4, 1000), fields.whole(("seed",), seed)
    if isinstance(category, bool) or category not in (1, 2, 3):
        raise InputError(f"category must be 1, 2 or 3, not {category!r}")
    usual, fleet = SIZES.get(nodes, (round(0.45 * nodes), None))
    fleet = _CONGESTED_FLEETS.get(nodes, fleet) if category == 3 else fleet
    if customers not in (None, usual):
        usual, fleet = fields.whole(("customers",), customers, 1, nodes - 1), None
    if vehicles is not None:
        fleet = fields.whole(("vehicles",), vehicles, 1)
    fleet = fleet or math.ceil(usual / 12)

    rng = np.random.default_rng([seed, nodes])
    points = rng.uniform(0, 5 * math.sqrt(nodes), (nodes, 2)).round(3)
    points = points[np.argsort(np.hypot(*(points - points.mean(axis=0)).T), kind="stable")]
    edges = _roads(points)
    tails, heads = np.concatenate([edges, edges[:, ::-1]]).T
    km = np.hypot(*(points[tails] - points[heads]).T) * rng.uniform(1, 1.2, len(tails))
    sites = np.sort(rng.choice(np.arange(1, nodes), usual, replace=False))
    demand = rng.integers(1, 21, usual)
    speeds = rng.uniform(_SLOWEST[category], _FASTEST, (len(tails), 24))
    if category == 3:
        speeds /= _congestion(points, tails, heads)
    columns = tails, heads, km.round(3), speeds.round(1)
    return {
        "name": f"ours-{nodes}-{category:g}" + f" (seed {seed})" * bool(seed),
        "nodes": [(node, x, y) for node, (x, y) in enumerate(points.tolist())],
        "arcs": sorted(zip(*(column.tolist() for column in columns), strict=True)),
        "customers": [(site, load, 15) for site, load in zip(sites, demand, strict=True)],
        "capacity": max(-(-115 * int(demand.sum()) // (100 * fleet)), int(demand.max())),
        "vehicles": fleet,
        "max_duration": 540,
        "shift_starts": ["06:00", "10:00", "14:00", "18:00"],
    }


def _roads(points: Floats) -> Ints:
    """Of the Delaunay edges, the minimum spanning tree and then the shortest: 1.6 for each node."""
    from matplotlib.tri import Triangulation

    edges = np.unique(np.sort(Triangulation(*points.T).edges), axis=0).astype(np.int64)
    edges = edges[
        np.argsort(np.hypot(*(points[edges[:, 0]] - points[edges[:, 1]]).T), kind="stable")
    ]
    component, in_tree = np.arange(len(points)), np.zeros(len(edges), bool)
    for at, (one, other) in enumerate(edges):
        if component[one] != component[other]:
            in_tree[at], component[component == component[one]] = True, component[other]
    return np.concatenate([edges[in_tree], edges[~in_tree]])[: round(1.6 * len(points))]


def _congestion(points: Floats, tails: Ints, heads: Ints) -> Floats:
    """By arc and hour, what divides the speed."""
    east, north = (points - points[0]).T
    zone = (np.arctan2(north, east) % (2 * np.pi) * 3 // (2 * np.pi)).astype(int) % 3
    zone[np.argsort(np.hypot(east, north), kind="stable")[: len(points) // 4]] = _CENTRE
    from_centre, to_centre = zone[tails] == _CENTRE, zone[heads] == _CENTRE
    factor = np.ones((len(tails), 24))
    factor[(zone[tails] == zone[heads]) & ~from_centre, 7:9] = 2
    factor[~from_centre & to_centre, 7:9] = 3
    factor[from_centre & to_centre, 8:10] = factor[from_centre & to_centre, 16:18] = 4
    factor[from_centre & ~to_centre, 17:19] = 3
    return factor


def cmt(name: str) -> Arguments:
    """One of Christofides, Mingozzi and Toth (1979): a complete graph at a minute for each unit."""
    path = path_of(f"cvrp/cmt/{name}.vrp")
    origin = Origin(str(path))
    file = read_vrplib(decode(read_bytes(path), origin), origin, name, None)
    if file.coordinates is None or "demand" not in file.vectors or file.depot:
        raise origin.error("this is not the file that its name promises")
    points, sites = file.coordinates, range(len(file.ids))
    km = np.linalg.norm(points[:, None] - points, axis=2).tolist()
    demand, service = file.vectors["demand"], file.vectors.get("service", np.zeros(len(sites)))
    return {
        "name": name,
        "nodes": [(site, *points[site]) for site in sites],
        "arcs": [(tail, head, km[tail][head], 60) for tail, head in permutations(sites, 2)],
        "customers": [(site, demand[site], service[site]) for site in sites[1:]],
        "capacity": file.limits.get("capacity"),
        "max_duration": file.vectors["due"][0] if file.limits_length else None,
        "decimals": 6,
    }
