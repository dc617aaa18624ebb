"""A plan's schedules as a table."""

from collections.abc import Iterator, Sequence

import numpy as np

from workbench.core.arrays import Floats
from workbench.problems.base import Timetable
from workbench.related.rides.data import Nodes

_HEADER = "route stop id request action arrival wait start ready due load ride"


def timetable(
    nodes: Nodes, routes: Sequence[Sequence[int]], schedules: Sequence[Floats]
) -> Timetable:
    days = enumerate(zip(routes, schedules, strict=True), 1)
    return _HEADER.split(), [[number, *row] for number, day in days for row in _rows(nodes, *day)]


def _rows(nodes: Nodes, route: Sequence[int], starts: Floats) -> Iterator[list[object]]:
    home = int(nodes.partner[0])
    path, requests = [0, *route, home], home // 2
    leaves = starts + nodes.service[path]
    arrives = np.r_[starts[0], leaves[:-1] + nodes.travel[path[:-1], path[1:]]]
    waits, loads = np.maximum(starts - arrives, 0), np.cumsum(nodes.change[path])
    for at, node in enumerate(path):
        request, action, ride = None, "return" if node else "leave", None
        if 0 < node <= requests:
            request, action = node, "pickup"
        elif requests < node < home:
            request, action = node - requests, "delivery"
            ride = round(float(starts[at] - leaves[path.index(request)]), 6)
        times = arrives[at], waits[at], starts[at], nodes.ready[node], nodes.due[node]
        rounded = [round(float(time), 6) for time in times]
        yield [at, node % home, request, action, *rounded, int(loads[at]), ride]
