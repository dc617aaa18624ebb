"""The front of one route with breaks, and the local search between its breaks."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Indices
from workbench.core.deadline import Deadline
from workbench.core.jit import DONE, FULL
from workbench.related.breaks.labels import DRIVING, PARENT, START, WORKING, Trip, Workspace, cross
from workbench.related.breaks.network import NEVER
from workbench.related.breaks.reordering import MOST_MOVES, Timing, reorder
from workbench.related.breaks.roads import Roads, Waypoint

_MOST_LEGS = 100_000  # of about 1 kB each
_FIRST_ROOM = 4096


class Leg(NamedTuple):
    """The labels at the end of a leg, and a line (label, node, end) for each break on it."""

    labels: Indices
    breaks: Indices

    @staticmethod
    def opening(starts: Sequence[int]) -> "Leg":
        labels = np.array([(0, 0, 0, start) for start in starts], np.int32)
        return Leg(labels, np.zeros((0, 3), np.int32))

    def breaks_of(self, label: int) -> list[Waypoint]:
        return [Waypoint(node, end) for of, node, end in self.breaks[::-1].tolist() if of == label]


class Schedule(NamedTuple):
    """One point of a route's front."""

    driving: int
    working: int
    start: int
    waypoints: tuple[Waypoint, ...]
    customers: tuple[int, ...]


class Fronts:
    """Routes that begin alike share their legs, so each is searched once."""

    def __init__(self, roads: Roads, cap: int, deadline: Deadline) -> None:
        self._roads, self._cap, self._deadline = roads, cap, deadline
        self._work, self._timing = self._workspace(_FIRST_ROOM), Timing.of(roads.fleet)
        self._legs: dict[tuple[int, ...], Leg] = {}
        self._fronts: dict[tuple[int, ...], Indices] = {}
        self._schedules: dict[tuple[tuple[int, ...], int], Schedule] = {}

    def cross(self, earlier: Leg, origin: int, target: int, service: int = 0) -> Leg:
        roads, flag = self._roads, self._deadline.flag
        trip = Trip(origin, target, roads.to_go(target), service, roads.fleet.horizon - service)
        while True:
            self._deadline.check()
            work = self._work
            status, labels, breaks = cross(roads.clock, earlier.labels, trip, work, flag)
            if status == DONE:
                return Leg(work.found[:labels].copy(), work.breaks[:breaks].copy())
            if status == FULL:
                self._work = self._workspace(2 * len(work.tried))

    def front(self, route: tuple[int, ...]) -> Indices:
        """The non-dominated labels of all shift starts. Their parents are in the last leg."""
        if route not in self._fronts:
            if len(self._legs) > _MOST_LEGS:
                for kept in (self._legs, self._fronts, self._schedules):
                    kept.clear()
            labels = self._legs_of(route)[-1].labels
            order = np.lexsort((labels[:, DRIVING], labels[:, WORKING]))
            labels = labels[order]
            labels[:, PARENT] = order
            is_kept = np.ones(len(labels), bool)
            is_kept[1:] = labels[1:, DRIVING] < np.minimum.accumulate(labels[:-1, DRIVING])
            self._fronts[route] = labels[is_kept]
        return self._fronts[route]

    def waypoints(self, route: tuple[int, ...], point: int) -> list[Waypoint]:
        """The customers and breaks of a point of the route's front."""
        label = int(self.front(route)[point, PARENT])
        waypoints: list[Waypoint] = []
        for leg, stop in zip(self._legs_of(route)[::-1], (0, *route[::-1]), strict=True):
            waypoints[:0] = [*leg.breaks_of(label), Waypoint(stop)]
            label = int(leg.labels[label, PARENT])
        return waypoints[:-1]

    def schedule(self, route: tuple[int, ...], point: int) -> Schedule:
        """That point after the local search."""
        if (route, point) not in self._schedules:
            start = int(self.front(route)[point, START])
            self._schedules[route, point] = self._tighten(start, self.waypoints(route, point))
        return self._schedules[route, point]

    def _tighten(self, start: int, waypoints: Sequence[Waypoint]) -> Schedule:
        """Reorder the customers between each two breaks. Time saved lengthens the later break."""
        clock, fleet, timing = self._roads.clock, self._roads.fleet, self._timing
        stops, leave, driving, reordered = [0], start, 0, []
        for node, until in (*waypoints, (0, 0)):
            stops.append(node)
            if until is None:
                continue
            stretch, flag = np.array(stops), self._deadline.flag
            reorder(clock, fleet, stretch, leave, NEVER, MOST_MOVES, timing, flag)
            arrival = int(timing.ready[len(stops) - 1])
            driving += arrival - leave - int(fleet.service[stretch[1:-1]].sum())
            reordered += [*map(Waypoint, stretch[1:-1].tolist()), Waypoint(node, until)]
            stops, leave = [node], until
        customers = tuple(node for node, until in reordered if until is None)
        return Schedule(driving, arrival - start, start, tuple(reordered[:-1]), customers)

    def _legs_of(self, route: tuple[int, ...]) -> list[Leg]:
        fleet, stops = self._roads.fleet, (0, *route, 0)
        legs: list[Leg] = []
        for end in range(1, len(stops)):
            if (leg := self._legs.get(stops[: end + 1])) is None:
                earlier = legs[-1] if legs else Leg.opening(fleet.starts.tolist())
                leg = self.cross(earlier, stops[end - 1], stops[end], fleet.service[stops[end]])
                self._legs[stops[: end + 1]] = leg
            legs.append(leg)
        return legs

    def _workspace(self, room: int) -> Workspace:
        nodes, fleet = len(self._roads.graph.first) - 1, self._roads.fleet
        return Workspace.of(nodes, len(fleet.starts), self._cap, fleet.horizon, room)
