"""Paths between two nodes, as users get them."""

from functools import lru_cache
from typing import NamedTuple

from workbench.core.compiling import once
from workbench.core.deadline import Deadline
from workbench.inputs.fields import Id
from workbench.related.breaks import checker
from workbench.related.breaks.data import Search, TimeDependentRoutingData
from workbench.related.breaks.fronts import Fronts, Leg
from workbench.related.breaks.network import NEVER
from workbench.related.breaks.roads import Roads, Waypoint

_roads_of = lru_cache(maxsize=1)(Roads)


class Path(NamedTuple):
    driving: float
    working: float
    nodes: list[Id]
    #: The node of each, and its start and end in minutes after midnight.
    breaks: list[tuple[Id, float, float]]


def paths(
    problem: TimeDependentRoutingData, origin: Id, destination: Id, leave: int, breaks: bool
) -> list[Path]:
    once(problem._warm_up)
    roads, start = _roads_of(problem), problem._ticks(leave)
    ends = problem._index[origin], problem._index[destination]
    if roads.times_from(ends[0], start)[ends[1]] == NEVER:
        return []
    choices: list[list[Waypoint]] = [[]]
    if breaks and not roads.is_steady and origin != destination:
        leg = Fronts(roads, Search.labels, Deadline()).cross(Leg.opening([start]), *ends)
        choices += map(leg.breaks_of, range(len(leg.labels)))
    found = [_path(problem, roads.walk(start, waypoints, ends)) for waypoints in choices]
    found.sort(key=lambda each: (each.working, each.driving))
    return [p for at, p in enumerate(found) if all(p.driving < q.driving for q in found[:at])]


def _path(problem: TimeDependentRoutingData, walk: tuple[int, ...]) -> Path:
    visits = checker.visits(problem, checker.decode(problem, walk))
    breaks = [(each.node, each.arrival, each.departure) for each in visits if each.rest]
    working = problem.objectives[1].value(walk[-1] - walk[0])
    driving = working - sum(each.rest for each in visits)
    return Path(driving, working, [each.node for each in visits], breaks)
