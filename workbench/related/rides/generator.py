"""Random days of our own, in the style of Cordeau and Laporte's."""

import math

import numpy as np

from workbench.core.errors import InputError
from workbench.inputs import checked
from workbench.inputs.options import Arguments

_PER_VEHICLE = 8
_SERVICE, _WINDOW, _DAY = 5, 20, 720


def random_day(requests: int, seed: int) -> Arguments:
    """Stops in a square of side 20. Half the rides have a window at the pickup, half at the end.

    The windows are drawn around a plan that serves one request at a time, so a plan exists.
    """
    count, most = checked.count("requests", requests) or 0, checked.MOST_CUSTOMERS // 2
    if not 1 <= count <= most:
        raise InputError(f"requests must be from 1 to {most}, not {requests!r}")
    random = np.random.default_rng(checked.count("seed", seed, least=0))
    places = np.vstack([[0, 0], random.uniform(-10, 10, (2 * count, 2)).round(3)])
    ready, due = np.zeros(len(places)), np.full(len(places), 2 * _DAY)
    vehicles = math.ceil(count / _PER_VEHICLE)
    for served in np.array_split(1 + random.permutation(count), vehicles):
        time, here = random.uniform(0, 60), 0
        for request in served:
            for stop in (request, request + count):
                time += _SERVICE * (here > 0) + math.dist(places[here], places[stop])
                here = stop
                if (stop == request) == (request > count // 2):
                    ready[stop] = max(math.ceil(time - random.uniform(1, _WINDOW)), 0)
                    due[stop] = ready[stop] + _WINDOW
    return {
        "coordinates": places, "vehicles": vehicles, "capacity": 4, "max_ride": 45,
        "max_duration": _DAY, "ready": ready, "due": due, "service": [0] + [_SERVICE] * 2 * count,
        "name": f"ours-{count}-{seed}",
    }  # fmt: skip
