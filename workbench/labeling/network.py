"""The graph that labels move on. Node 0 is the depot."""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Bits, Floats, Ints, Mask
from workbench.core.jit import ONE, helper, is_subset, lowest_bit

NEVER = 2**61


class Network(NamedTuple):
    """Two resources limit a route: a clock with a window at each node, and a load.

    The clock starts at 0 and must be back by `due[0]`. Labels are processed in its order, so it
    should be the resource that binds: time if there are windows, otherwise demand or stops.
    """

    travel: Ints  # clock spent on each arc
    ready: Ints
    due: Ints
    use: Ints  # load taken on along each arc
    capacity: int
    cover: Bits  # what a visit to each node covers; no words if the problem has no covering
    needless: Mask  # arcs worth following only to cover something new

    def reversed(self) -> "Network":
        """The mirror image, in which a forward label is a backward label of this network."""
        horizon = self.due[0]
        return self._replace(
            travel=self.travel.T.copy(),
            ready=horizon - self.due,
            due=horizon - self.ready,
            use=self.use.T.copy(),
        )

    def uncovered(self) -> "Network":
        return self._replace(cover=np.zeros((len(self.due), 0), np.uint64))


def limit_as_clock(use: Ints, limit: int) -> tuple[Ints, Ints, Ints]:
    return use, np.zeros(len(use), np.int64), np.full(len(use), limit)


def stops_as_clock(nodes: int, most: int) -> tuple[Ints, Ints, Ints]:
    return limit_as_clock(np.tile(np.minimum(np.arange(nodes), 1), (nodes, 1)), most)


def network_of(
    nodes: int, clock: tuple[Ints, Ints, Ints] | None, load: tuple[Ints, int] | None
) -> Network:
    """From (travel, ready, due) and (use, capacity). With no clock, the load or the stops serve."""
    if clock is None:
        clock, load = limit_as_clock(*load) if load else stops_as_clock(nodes, nodes - 1), None
    use, capacity = load or (np.zeros((nodes, nodes), np.int64), 0)
    return Network(
        *clock, use, capacity, np.zeros((nodes, 0), np.uint64), np.zeros((nodes, nodes), bool)
    )


def earliest_starts(travel: Ints, ready: Ints, due: Ints, allowed: Mask) -> Ints:
    """The earliest start at each node over all paths, even if late there; NEVER if unreachable.

    Travel times may break the triangle inequality, so the direct arc need not be the quickest.
    """
    start = np.full(len(ready), NEVER)
    start[0] = ready[0]
    waiting = np.ones(len(ready), bool)
    while (on_time := np.flatnonzero(waiting & (start <= due))).size:
        node = on_time[np.argmin(start[on_time])]
        waiting[node] = False
        arrival = np.where(allowed[node], np.maximum(start[node] + travel[node], ready), NEVER)
        start = np.minimum(start, arrival)
    return start


def tightened(network: Network, allowed: Mask) -> tuple[Network, Mask]:
    """The same routes, with narrower windows and without the arcs that none of them uses."""
    back = network.reversed()
    ready = earliest_starts(network.travel, network.ready, network.due, allowed)
    due = network.due[0] - earliest_starts(back.travel, back.ready, back.due, allowed.T)
    usable = ready <= due
    ready, due = np.where(usable, ready, 0), np.where(usable, due, 0)
    in_time = ready[:, None] + network.travel <= due
    allowed = allowed & in_time & usable & usable[:, None] & (network.use <= network.capacity)
    np.fill_diagonal(allowed, False)
    return network._replace(ready=ready, due=due), allowed


@helper
def is_detour(network: Network, covered: Bits, node: int, to: int) -> bool:
    """Whether leaving `to` out would make any route at least as good."""
    return len(covered) > 0 and network.needless[node, to] and is_subset(network.cover[to], covered)


@helper
def reward_beyond(covered: Bits, already: Bits, rewards: Floats) -> float:
    """The rewards of what is in `covered` and not in `already`."""
    total = 0.0
    for word in range(len(covered)):
        rest = covered[word] & ~already[word]
        while rest:
            total += rewards[64 * word + lowest_bit(rest)]
            rest &= rest - ONE
    return total
