"""Replays a plan on the raw data, arc by arc and period by period. It uses no solver code."""

import heapq
import math
from collections.abc import Hashable, Sequence
from decimal import Decimal
from itertools import count, pairwise
from typing import NamedTuple

from workbench.core.errors import CheckError
from workbench.inputs.fields import Id
from workbench.problems.base import Planned, Routes
from workbench.related.breaks.data import Arc, TimeDependentRoutingData


class Walk(NamedTuple):
    """A route in full. Times count steps of the problem's last decimal, from midnight."""

    start: int
    #: Each node passed, whether its customer is served, and when it is left.
    steps: list[tuple[Id, bool, int]]


class Visit(NamedTuple):
    """In minutes."""

    node: Id
    serves: bool
    arrival: float
    service: float
    rest: float
    departure: float


def decode(problem: TimeDependentRoutingData, route: Sequence[int]) -> Walk:
    """The walk that `Roads.walk` has written as numbers."""
    nodes, serves, leaves = route[1::3], route[2::3], route[3::3]
    is_whole = len(route) % 3 == 1 and len(route) > 1 and all(type(each) is int for each in route)
    if not is_whole or not all(0 <= node < len(problem._order) for node in nodes):
        raise CheckError("a route is not a walk on this problem's roads")
    ids = [problem._order[node] for node in nodes]
    return Walk(route[0], list(zip(ids, map(bool, serves), leaves, strict=True)))


def walks_of(problem: TimeDependentRoutingData, solution: Planned) -> list[Walk]:
    if not solution._coded:
        return without_breaks(problem, solution.routes)
    walks = [decode(problem, route) for route in solution._coded]
    served = [[node for node, serves, _ in walk.steps if serves] for walk in walks]
    if served != [list(route) for route in solution.routes]:
        raise CheckError("the routes differ from the walks that were found for them")
    return walks


def arc_time(problem: TimeDependentRoutingData, arc: Arc, leave: int) -> int:
    left, minutes, period = arc.km, 0.0, 1440 / len(arc.speeds)
    now = leave / 10**problem.decimals
    for turn in count(int(now // period)):
        per_minute, until = arc.speeds[turn % len(arc.speeds)] / 60, (turn + 1) * period - now
        if len(arc.speeds) == 1 or left <= per_minute * (until - minutes):
            break
        left, minutes = left - per_minute * (until - minutes), until
    return max(math.ceil((minutes + left / per_minute - 1e-9) * 10**problem.decimals), 0)  # type: ignore[no-any-return]


def visits(problem: TimeDependentRoutingData, walk: Walk) -> list[Visit]:
    """What happens at each node, if the arcs exist and the breaks keep their rules."""
    nodes = [node for node, _, _ in walk.steps]
    passed, scale = set(nodes), 10**problem.decimals
    arcs = {arc[:2]: arc for arc in problem.arcs if arc.tail in passed}
    services = {each.node: problem._ticks(each.service) for each in problem.customers}
    arrival, found = walk.start, []
    for (node, serves, leave), following in zip(walk.steps, [*nodes[1:], None], strict=True):
        if serves and node not in services:
            raise CheckError(f"{node!r} is not a customer")
        service = services[node] if serves else 0
        rest = leave - arrival - service
        where = f"{node!r} at minute {leave / scale:.14g}"
        if rest < 0:
            raise CheckError(f"a vehicle leaves {where}, before it is ready")
        if 0 < rest < 15 * scale:
            raise CheckError(f"the break that ends at {where} lasts less than 15 minutes")
        if rest and leave % (15 * scale):
            raise CheckError(f"the break that ends at {where} does not end on a quarter hour")
        times = map(problem.objectives[1].value, (arrival, service, rest, leave))
        found.append(Visit(node, serves, *times))
        if following is not None:
            if (node, following) not in arcs:
                raise CheckError(f"there is no arc from {node!r} to {following!r}")
            arrival = leave + arc_time(problem, arcs[node, following], leave)
    return found


def costs(problem: TimeDependentRoutingData, walks: Sequence[Walk]) -> tuple[float, float]:
    """Driving time and working time, if the plan keeps every rule."""
    if problem.vehicles is not None and len(walks) > problem.vehicles:
        raise CheckError(f"the plan has {len(walks)} routes, and the fleet is {problem.vehicles}")
    waiting = {each.node: Decimal(str(each.demand)) for each in problem.customers}
    driving = working = 0
    for number, walk in enumerate(walks, 1):
        if walk.start not in map(problem._ticks, problem.shift_starts):
            raise CheckError(f"route {number} does not begin at a shift start")
        if not walk.steps[0][0] == walk.steps[-1][0] == problem.depot:
            raise CheckError(f"route {number} does not begin and end at the depot")
        stops, load = visits(problem, walk), Decimal(0)
        if not any(stop.serves for stop in stops):
            raise CheckError("a route is empty")
        for stop in stops:
            if stop.serves and stop.node not in waiting:
                raise CheckError(f"{stop.node!r} is served twice")
            load += waiting.pop(stop.node) if stop.serves else 0
        if problem.capacity is not None and load > Decimal(str(problem.capacity)):
            raise CheckError(
                f"route {number} carries {load}, above the capacity {problem.capacity}"
            )
        duration = walk.steps[-1][2] - walk.start
        if problem.max_duration is not None and duration > problem._ticks(problem.max_duration):
            raise CheckError(
                f"route {number} takes {problem.objectives[1].value(duration)} minutes, "
                f"above the limit of {problem.max_duration}"
            )
        driving += sum(problem._ticks(b.arrival - a.departure) for a, b in pairwise(stops))
        working += duration
    for node in waiting:
        raise CheckError(f"customer {node!r} is not served")
    return problem.objectives[0].value(driving), problem.objectives[1].value(working)


def without_breaks(problem: TimeDependentRoutingData, routes: Routes) -> list[Walk]:
    """For lists of customers: the fastest paths, from the shift start that suits each best."""
    services: dict[Hashable, int] = {c.node: problem._ticks(c.service) for c in problem.customers}
    leaving: dict[Id, list[Arc]] = {node: [] for node in problem._order}
    for arc in problem.arcs:
        leaving[arc.tail].append(arc)

    def walk(route: Sequence[Hashable], start: int) -> Walk:
        steps = [(problem.depot, False, start)]
        for customer in route:
            if not isinstance(customer, Hashable) or customer not in services:
                raise CheckError(f"{customer!r} is not a customer")
            steps += _fastest(problem, leaving, steps[-1][0], customer, steps[-1][2])
            steps[-1] = steps[-1][0], True, steps[-1][2] + services[customer]
        steps += _fastest(problem, leaving, steps[-1][0], problem.depot, steps[-1][2])
        return Walk(start, steps)

    for route in routes:
        for one, other in pairwise(route):
            if one == other:
                raise CheckError(f"{one!r} is served twice")
    shifts = [[walk(r, problem._ticks(start)) for start in problem.shift_starts] for r in routes]
    return [min(walks, key=lambda each: each.steps[-1][2] - each.start) for walks in shifts]


def _fastest(
    problem: TimeDependentRoutingData,
    leaving: dict[Id, list[Arc]],
    origin: Id,
    target: Hashable,
    leave: int,
) -> list[tuple[Id, bool, int]]:
    order, reached = count(), set()
    queue: list[tuple[int, int, Id, list[tuple[Id, bool, int]]]] = [(leave, -1, origin, [])]
    while queue:
        now, _, node, steps = heapq.heappop(queue)
        if node == target:
            return steps
        for arc in () if node in reached else leaving[node]:
            then = now + arc_time(problem, arc, now)
            heapq.heappush(queue, (then, next(order), arc.head, [*steps, (arc.head, False, then)]))
        reached.add(node)
    raise CheckError(f"no road leads from {origin!r} to {target!r}")
