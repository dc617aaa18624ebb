"""Why a line has no plan, in terms of its trips and rules."""

import numpy as np

from workbench.core.columns import PAD
from workbench.core.deadline import Deadline
from workbench.core.wording import counted
from workbench.inputs.clock_times import clock
from workbench.related.drivers.checker import TASK_NAMES
from workbench.related.drivers.network import TASKS, Network


def plain_reason(network: Network, most_drivers: int) -> str:
    """What shows without a search, if anything."""
    line = network.line
    in_time = [(network.begin >= it.earliest) & (network.end <= it.latest) for it in network.limits]
    can_be_done = np.bincount(network.task, network.exists).reshape(-1, TASKS)
    in_a_window = np.bincount(network.task, network.exists & np.any(in_time, axis=0))
    for trip, (comes, _, _, goes) in zip(line.trips, can_be_done, strict=True):
        if not comes or not goes:
            way = f"leave {trip.destination} after" if comes else f"reach {trip.origin} for"
            return f"no bus can {way} trip {trip.id}, by an empty run or within max_layover"
    if not in_a_window.all():
        return f"no duty type's window lets a driver {_named(network, int(in_a_window.argmin()))}"
    peak = network.under_way()
    needed = f"the busiest instant needs {counted(len(peak), 'driver')}"
    if len(peak) > network.most_duties():
        least = min(each.least_work for each in network.limits)
        return (
            f"{needed}, but there is too little to do for so many duties of at least {least} "
            "minutes of work"
        )
    return f"{needed}, and the limit is {most_drivers}" if len(peak) > most_drivers else ""


def why_infeasible(network: Network) -> str:
    """For a line that is known to have no plan."""
    from workbench.related.drivers.pieces import PiecePricer

    pricer, graph = PiecePricer(network, Deadline()), network.graph(network.exists, (), ())
    is_left = np.ones(network.tasks, bool)
    while is_left.any():
        costs = np.where(network.exists, -1.0 * is_left[network.task], np.inf)
        if not len(routes := pricer.price(graph, costs, -0.5)):
            task = _named(network, int(is_left.argmax()))
            return f"no duty within the limits on work, pieces and breaks can {task}"
        is_left[network.task[routes[routes != PAD]]] = False
    return (
        "each trip fits some legal duty, but no set of them does everything once and leaves the "
        "lot empty; `relaxed()` widens the limits on work and pieces"
    )


def _named(network: Network, task: int) -> str:
    trip = network.line.trips[task // TASKS]
    times = f"{clock(trip.departure)} to {clock(trip.arrival)}"
    return f"{TASK_NAMES[task % TASKS]} trip {trip.id} ({times})"
