"""What a fleet's plans cost at the least and at the most, from its arcs alone."""

import numpy as np

from workbench.core.arrays import Floats, Ints, Mask, Point, Weights
from workbench.core.decomposition import LARGEST_COST, Rows
from workbench.labeling.limited.limits import least_use
from workbench.network.fleets.fleet import LATENESS, LONGEST_ROUTE, Fleet
from workbench.network.graph import Graph, cost_ranges


def fleet_ranges(fleet: Fleet, relaxed: Graph, required: Mask) -> tuple[Point, Point, Weights]:
    """`Oracle.floors`, `ceilings` and `spread`."""
    rows, allowed = Rows(["=" if each else "<=" for each in required[1:]]), fleet.allowed
    floors = list(cost_ranges(relaxed.allowed, relaxed.costs, rows)[0])
    costs = np.where(allowed[..., None], fleet.costs, 0).astype(np.int64).transpose(0, 3, 1, 2)
    ceilings = list(cost_ranges(relaxed.allowed, costs.max(axis=0), rows)[1])
    spreads = np.array([cost_ranges(*own, rows)[2] for own in zip(allowed, costs, strict=True)])
    first, second = spreads.mean(axis=0).tolist()
    # A cost that some kind drives for nothing, as CO2 may be, is flat at its end of the front.
    flat = (spreads == 0) & (spreads[:, ::-1] > 0)
    if flat.any(axis=0).sum() == 1:
        first, second = (0.0, second) if flat[:, 0].any() else (first, 0.0)
    start = max(fleet.ready.max(), fleet.kinds["first_departure"].max(), fleet.kinds["opens"].max())
    horizon = int(start) + int((fleet.travel * allowed).max(axis=2).sum(axis=1).max())
    if fleet.second == LATENESS:
        ceilings[1] = min(len(required) * horizon, LARGEST_COST)
    elif fleet.is_bottleneck:
        use = fleet.length if fleet.second == LONGEST_ROUTE else fleet.travel
        trips = np.array([round_trips(*own) for own in zip(use, allowed, strict=True)])
        floors[1] = min(int(trips.min(axis=0)[required].max(initial=0)), LARGEST_COST)
        most = int((use * allowed).max(axis=2).sum(axis=1).max())
        ceilings[1] = min(most if fleet.second == LONGEST_ROUTE else horizon, LARGEST_COST)
    return (floors[0], floors[1]), (ceilings[0], ceilings[1]), (first, second)


def round_trips(use: Ints, allowed: Mask) -> Ints:
    """The least that a route through each node uses; `NEVER` or more if there is none."""
    return least_use(use, allowed) + least_use(use.T, allowed.T)


def least_onward(fleet: Fleet, allowed: Mask, weights: Weights) -> Floats:
    """[kind, node]: the weighted cost of the cheapest arc that leaves it."""
    costs = np.where(allowed[..., None], fleet.costs, 0) @ np.array(weights, float)
    return np.asarray(np.where(allowed, costs, np.inf).min(axis=2))


def filled(fleet: Fleet) -> Floats:
    """[kind, node]: the share of the kind's tightest capacity that a visit takes.

    Only a capacity that can bind counts: pricing leaves the others out, and a cycle may pass them.
    """
    can_bind = fleet.capacity < fleet.allowed.any(axis=1) @ fleet.amounts
    shares = fleet.amounts[None] * (can_bind / np.maximum(fleet.capacity, 1))[:, None]
    return np.asarray(shares[np.arange(len(shares)), :, shares.sum(axis=1).argmax(axis=1)])


def fewest_routes(fleet: Fleet, required: Mask) -> int:
    needed, largest = fleet.amounts[required].sum(axis=0), fleet.capacity.max(axis=0)
    return int((-(-needed // np.maximum(largest, 1))).max())
