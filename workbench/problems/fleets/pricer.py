"""A problem's fleet as the kernels take it."""

import numpy as np
from numpy.typing import ArrayLike

from workbench.core.arrays import Floats, Ints
from workbench.labeling.network import NEVER
from workbench.network.fleets import fleet
from workbench.network.fleets.fleet import Fleet
from workbench.problems.fleets import data
from workbench.problems.fleets.scaled import Hours, Scaled

_SECOND = {
    data.LONGEST_ROUTE: fleet.LONGEST_ROUTE,
    data.LONGEST_SHIFT: fleet.LONGEST_SHIFT,
    data.LATENESS: fleet.LATENESS,
}


def fleet_of(problem: data.FleetData, scaled: Scaled, costs: Floats) -> Fleet:
    """`costs` is [kind, from, to, objective]."""
    times, (amounts, capacity), (length, max_length, _) = scaled.times, scaled.loads, scaled.lengths
    kinds = np.zeros(len(costs), fleet.KIND)
    for name, values in zip(Hours._fields, zip(*times.hours, strict=True), strict=True):
        kinds[name] = whole(values)
    kinds["count"] = [
        NEVER if each.count is None else min(each.count, NEVER) for each in problem._kinds
    ]
    kinds["max_length"] = whole(max_length)
    is_soft = problem._second == data.LATENESS
    return Fleet(
        kinds=kinds,
        costs=np.ascontiguousarray(np.where(scaled.allowed[..., None], costs, np.inf)),
        length=whole(length, 0),
        travel=whole(times.travel, 0),
        ready=whole(times.ready),
        due=whole(times.due),
        promised=whole(np.where(is_soft, times.promised, np.inf)),
        amounts=whole(amounts),
        capacity=whole(capacity),
        second=_SECOND.get(problem._second, fleet.SUM),
    )


def whole(values: ArrayLike, infinite: int = NEVER) -> Ints:
    return np.where(np.isinf(values), infinite, values).astype(np.int64, order="C")
