"""Why a problem has no plan."""

import numpy as np

from workbench.core.arrays import Ints, Mask
from workbench.core.wording import counted
from workbench.inputs.clock_times import clock
from workbench.related.depots.data import DepotSchedulingData
from workbench.related.depots.day import Day

_NAMED = 3


def stranded_trip(problem: DepotSchedulingData) -> str:
    """A trip that no block can hold."""
    is_arc, order = np.isfinite(problem.costs), problem._order
    depots = np.flatnonzero(problem._fleet)
    if not len(depots):
        return "no depot has a vehicle"
    out, back = _reached(is_arc, depots, order), _reached(is_arc.T, depots, order[::-1])
    faults = {
        "no vehicle can reach trip {!r}": out,
        "no vehicle can return to a depot after trip {!r}": back,
        "no vehicle that can reach trip {!r} can return to its own depot": out & back,
    }
    for fault, is_served in faults.items():
        if len(trips := order[~is_served[order].any(axis=1)]):
            return fault.format(problem.ids[trips.min()])
    return ""


def crowded_moment(day: Day, vehicles: int) -> str:
    """The busiest moment, if more trips are then under way than there are vehicles."""
    departure, arrival = np.array([trip[3:] for trip in day.trips]).T
    under_way = (departure <= departure[:, None]) & (departure[:, None] < arrival)
    peak = under_way.sum(axis=1).argmax()
    trips = [repr(day.trips[at].id) for at in np.flatnonzero(under_way[peak])]
    if len(trips) <= vehicles:
        return ""
    names = ", ".join(trips[:_NAMED] + ["..."] * (len(trips) > _NAMED))
    return (
        f"{counted(max(vehicles, 0), 'vehicle')} cannot run the {counted(len(trips), 'trip')} "
        f"under way at {clock(departure[peak])}: {names}"
    )


def short_fleet(problem: DepotSchedulingData, needed: int | None) -> str:
    """The reason to give once the search has found no plan; see `least_fleet` for `needed`."""
    held = sum(problem._fleet)
    if needed is None:
        return "the connections cannot be chained so that every trip is run exactly once"
    if needed > held:
        return f"the trips need at least {counted(needed, 'vehicle')}, and the depots hold {held}"
    return "no plan brings each vehicle back to its own depot within the depots' fleets"


def _reached(is_arc: Mask, depots: Ints, order: Ints) -> Mask:
    """[node, one of the depots]: whether a path leads there from the depot."""
    reached = is_arc[depots].T.copy()
    for at, node in enumerate(order):
        reached[node] |= reached[order[:at][is_arc[order[:at], node]]].any(axis=0)
    return reached
