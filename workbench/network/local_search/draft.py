"""A plan that is being edited, and what an undo needs."""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Bits, Floats, Indices, Ints, Mask, Words
from workbench.core.jit import copy, helper
from workbench.labeling.network import Network
from workbench.network.fleets.fleet import Fleet

OUT, WAITING = -1, -2  # in `Draft.route_of`: not served, and to be inserted if it pays
ROUTES, TOP, TOUCHED, WORK = range(4)
BLINK = 0.01  # the chance of overlooking a place


class Day(NamedTuple):
    """What the search reads. Costs are whole numbers, and infinite for a missing arc."""

    network: Network
    onward: Floats  # [from, to, objective]
    inward: Floats  # [to, from, objective]: the same, for a scan along a route
    cheapest: Floats  # [from, objective]
    least_use: Ints  # no insertion of the node adds less to a load
    typical_use: float
    required: Mask
    nearest: Indices  # [by which cost, node, rank]: the customers by closeness, itself first
    urgency: Floats  # [rule, node]: the orders in which to insert
    reach: Ints  # [node, client]; no clients unless the second cost is a covering radius
    coverers: Ints  # [client, rank]: the nodes by their reach
    fleet: Fleet | None  # if given, the network and the costs above are only typical of its kinds
    typical: Floats  # what a stop adds to each of a fleet's loads, then to length and to duration


class Aim(NamedTuple):
    """What an insertion is charged, and how many routes there may be."""

    first: float
    second: float
    overload: float
    fleet: int


class Draft(NamedTuple):
    tours: Words  # [route, position]: depot, customers, depot. Unsigned indices are faster
    size: Ints  # [route]: customers
    route_of: Ints
    position: Ints
    start: Ints  # [route, position]: the earliest start
    latest: Ints  # [route, position]: the latest start that keeps the rest on time
    load: Ints  # [route, position]
    arc: Floats  # [route, position, objective]: the cost of the arc that leaves it
    cost: Floats  # [route]: both costs, infinite if it is late; then its overload
    counts: Ints  # ROUTES in use, all below TOP; routes TOUCHED since the last `keep`; WORK
    touched: Ints
    old_tours: Words
    old_size: Ints  # -1 unless touched
    waiting: Ints
    absences: Floats  # [node]: how often it has found no place
    near: Ints  # [client]: the reach of the nearest visited node
    fine: Floats  # for a unit of overload, in typical detours
    dice: Bits
    # Only a fleet uses these.
    kind: Ints  # [route]
    old_kind: Ints
    sums: Ints  # [route, load]: what it carries; then its length, duration and lateness
    free: Ints  # [kind]: scratch
    radius: Ints  # one entry: the limit on the longest route or shift


def empty_draft(day: Day, fleet: int, seed: int) -> Draft:
    (nodes, clients), kinds = day.reach.shape, len(day.fleet.kinds) if day.fleet else 0

    def lines(kind: type, *more: int) -> np.ndarray:
        return np.zeros((fleet, nodes + 1, *more), kind)

    return Draft(
        tours=lines(np.uint32),
        size=np.zeros(fleet, np.int64),
        route_of=np.full(nodes, OUT),
        position=np.zeros(nodes, np.int64),
        start=lines(np.int64),
        latest=lines(np.int64),
        load=lines(np.int64),
        arc=lines(float, 2),
        cost=np.zeros((fleet, 3)),
        counts=np.zeros(4, np.int64),
        touched=np.zeros(fleet, np.int64),
        old_tours=lines(np.uint32),
        old_size=np.full(fleet, -1),
        waiting=np.zeros(nodes, np.int64),
        absences=np.zeros(nodes),
        near=np.zeros(clients, np.int64),
        fine=np.ones(1),
        dice=np.random.SeedSequence(seed).generate_state(1, np.uint64).astype(np.uint64),
        kind=np.zeros(fleet, np.int64),
        old_kind=np.zeros(fleet, np.int64),
        sums=np.zeros((fleet, len(day.typical) + 1), np.int64),
        free=np.zeros(kinds, np.int64),
        radius=np.zeros(1, np.int64),
    )


@helper
def chance(draft: Draft) -> float:
    """Uniform in [0, 1), from Knuth's 64-bit linear congruence."""
    draft.dice[0] = draft.dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(draft.dice[0] >> np.uint64(11))) * 2.0**-53


@helper
def below(draft: Draft, count: int) -> int:
    return int(chance(draft) * count)


@helper
def touch(draft: Draft, route: int) -> None:
    """Call before changing a route, so that `undo` can bring it back."""
    if draft.old_size[route] < 0:
        size = draft.old_size[route] = draft.size[route]
        draft.old_kind[route] = draft.kind[route]
        copy(draft.old_tours[route, : size + 2], draft.tours[route])
        draft.touched[draft.counts[TOUCHED]] = route
        draft.counts[TOUCHED] += 1


@helper
def resize(draft: Draft, route: int, size: int) -> None:
    draft.counts[ROUTES] += int(size > 0) - int(draft.size[route] > 0)
    draft.size[route], draft.tours[route, size + 1] = size, 0
    draft.counts[TOP] = max(draft.counts[TOP], route + 1)


@helper
def keep(draft: Draft) -> None:
    for route in draft.touched[: draft.counts[TOUCHED]]:
        draft.old_size[route] = -1
    draft.counts[TOUCHED] = 0
