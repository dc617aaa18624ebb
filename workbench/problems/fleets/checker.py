"""Checks the routes of vehicles against the raw data."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from workbench.core.errors import CheckError
from workbench.core.wording import counted
from workbench.problems.base import Routes
from workbench.problems.checking import exact, length, tours_of
from workbench.problems.fleets.data import (
    LATENESS,
    LONGEST_ROUTE,
    LONGEST_SHIFT,
    PROFIT,
    FleetData,
)
from workbench.problems.fleets.scaled import CHARGE_DECIMALS
from workbench.problems.fleets.schedules import earliest_visits, schedule, tour_of
from workbench.problems.fleets.vehicle import Vehicle


def recompute(problem: FleetData, routes: Routes, names: Sequence[str] = ()) -> tuple[float, float]:
    """Without the `names` of the vehicles, any that can drive the routes will do."""
    stops = [tour[1:-1] for tour in tours_of(problem, routes, problem.vehicles)]
    for node in set(problem._required).difference(*stops):
        raise CheckError(f"customer {problem.ids[node]!r} is not served")
    kinds = kinds_of(problem, stops, names)
    for kind, used in Counter(kinds).items():
        if kind.count is not None and used > kind.count:
            routes_of_it = f"{counted(used, 'route')} of {kind.name!r}"
            raise CheckError(f"the plan has {routes_of_it}, and its count is {kind.count}")
    costs = [
        route_costs(problem, kind, route, f"route {number}")
        for number, (kind, route) in enumerate(zip(kinds, stops, strict=True), 1)
    ]
    second = [Decimal(0), *(each for _, each in costs)]
    is_a_maximum = problem._second in (LONGEST_ROUTE, LONGEST_SHIFT)
    return float(sum(each for each, _ in costs)), float(
        max(second) if is_a_maximum else sum(second)
    )


def route_costs(
    problem: FleetData, kind: Vehicle, route: Sequence[int], name: str = "it"
) -> tuple[Decimal, Decimal]:
    """Raise `CheckError` if this kind cannot drive the route, given as its customers' nodes."""
    tour, name = tour_of(kind, route), f"{name} ({kind.name})" if problem.fleet else name
    for node in set(route).difference(route if kind.serves is None else kind.serves):
        raise CheckError(f"{name} visits {problem.ids[node]!r}, whom this kind does not serve")
    length(problem, problem._travel_of(kind), tour)
    duration, lateness = _timed(problem, kind, route, name)
    sums = [length(problem, problem._costs_of(kind, k), tour) for k in range(len(problem._summed))]
    demand = problem._amounts_by_load
    limits = [
        ("carries", sum(exact(problem, amounts[node]) for node in route), "the capacity", capacity)
        for amounts, capacity in zip(demand.T, kind._capacities(demand.shape[1]), strict=True)
    ]
    for verb, value, field, limit in (
        *limits,
        ("has the length", sums[0], "max_length", kind.max_length),
        ("lasts", duration, "max_duration", kind.max_duration),
        ("has a number of stops of", len(route), "max_stops", kind.max_stops),
    ):
        if limit is not None and value > exact(problem, limit):
            raise CheckError(f"{name} {verb} {float(value):.14g}, above {field} {limit:.14g}")
    costs = []
    for k, total in enumerate(sums):
        fixed, rate = (exact(problem, each, CHARGE_DECIMALS) for each in kind._charges(k))
        costs.append(fixed + rate * total)
    if problem._second == PROFIT:
        return costs[0], sum((exact(problem, problem.profit[node]) for node in route), Decimal(0))
    others = {LONGEST_ROUTE: sums[0], LONGEST_SHIFT: duration, LATENESS: lateness}
    return costs[0], others.get(problem._second, costs[-1])


def _timed(
    problem: FleetData, kind: Vehicle, route: Sequence[int], name: str
) -> tuple[Decimal, Decimal]:
    """The route's duration and lateness, if it keeps its windows."""
    visits, moment = earliest_visits(problem, kind, route), problem._moment
    for node, visit in zip(tour_of(kind, route), visits, strict=True):
        late = exact(problem, problem._max_late[node])
        if visit.start > visit.due + late:
            raise CheckError(
                f"{problem.ids[node]!r} is reached at {moment(float(visit.start))}, "
                f"{f'more than {float(late):.14g} ' * bool(late)}"
                f"after its due time {moment(problem.due[node])}"
            )
    if visits[-1].departure > exact(problem, kind._hours[1]):
        raise CheckError(
            f"{name} ends at {moment(float(visits[-1].departure))}, "
            f"after its shift does at {moment(kind._hours[1])}"
        )
    if kind.max_duration is not None or problem._second == LONGEST_SHIFT:
        visits = schedule(problem, kind, route)
    return visits[-1].departure - visits[0].departure, sum((v.late for v in visits), Decimal(0))


def kinds_of(
    problem: FleetData, routes: Sequence[Sequence[int]], names: Sequence[str]
) -> list[Vehicle]:
    if not names:
        return _assigned(problem, routes) if problem._kinds[1:] else [*problem._kinds] * len(routes)
    if len(names) != len(routes):
        has = f"{counted(len(routes), 'route')} and {counted(len(names), 'vehicle')}"
        raise CheckError(f"the plan has {has}")
    by_name = {kind.name: kind for kind in problem._kinds}
    for name in set(names) - by_name.keys():
        raise CheckError(f"the fleet has no vehicle {name!r}")
    return [by_name[name] for name in names]


def _assigned(problem: FleetData, routes: Sequence[Sequence[int]]) -> list[Vehicle]:
    """A kind for each route, within the counts: a bipartite matching, by augmenting paths."""
    able = [able_kinds(problem, route, f"route {k}") for k, route in enumerate(routes, 1)]
    driven: dict[Vehicle, list[int]] = {kind: [] for kind in problem._kinds}

    def place(route: int, tried: set[Vehicle]) -> bool:
        for kind in (each for each in able[route] if each not in tried):
            tried.add(kind)
            if kind.count is not None and len(driven[kind]) >= kind.count:
                moved = next((other for other in driven[kind] if place(other, tried)), None)
                if moved is None:
                    continue
                driven[kind].remove(moved)
            driven[kind].append(route)
            return True
        return False

    for route in range(len(routes)):
        if not place(route, set()):
            raise CheckError(f"too few of the vehicles can drive route {route + 1} and its like")
    kind_of = {route: kind for kind, own in driven.items() for route in own}
    return [kind_of[route] for route in range(len(routes))]


def able_kinds(problem: FleetData, route: Sequence[int], name: str = "it") -> list[Vehicle]:
    """The kinds that can drive the route. Raise `CheckError` if there is none."""
    able, faults = [], []
    for kind in problem._kinds:
        try:
            route_costs(problem, kind, route, name)
            able.append(kind)
        except CheckError as error:
            faults.append(str(error))
    if not able:
        raise CheckError("; ".join(dict.fromkeys(faults)))
    return able
