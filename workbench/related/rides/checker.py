"""Checks a plan from the raw data. Each route's timing is an LP, solved by HiGHS."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, pairwise
from numbers import Integral
from statistics import NormalDist
from typing import Any

import numpy as np

from workbench.core.errors import CheckError, SolverError
from workbench.core.wording import counted
from workbench.problems.base import Routes
from workbench.related.rides.data import DialARideData

_CAP = 0.9995
_Window = tuple[float, float]
_Link = tuple[int, int, float]


def stops_of(problem: DialARideData, routes: Routes) -> list[list[int]]:
    """The routes, once they are known to hold whole rides, each only once."""
    count = problem.requests
    try:
        listed = [list[Any](route) for route in routes]
    except TypeError:
        raise CheckError("a plan is a list of routes, and a route is a list of nodes") from None
    if not all(listed):
        raise CheckError("a route is empty")
    stops = [stop for route in listed for stop in route]
    for stop in stops:
        if not isinstance(stop, Integral) or not 1 <= int(stop) <= 2 * count:
            raise CheckError(f"there is no stop {stop!r}: they run from 1 to {2 * count}")
    for stop, visits in Counter(stops).most_common(1):
        if visits > 1:
            raise CheckError(f"stop {stop} is visited {visits} times")
    for route in listed:
        position = {stop: at for at, stop in enumerate(route)}
        for request in sorted({(stop - 1) % count + 1 for stop in route}):
            if request not in position or request + count not in position:
                raise CheckError(f"request {request} has only one of its stops on a route")
            if position[request] > position[request + count]:
                raise CheckError(f"request {request} is delivered before it is picked up")
    return [[int(stop) for stop in route] for route in listed]


def recompute(problem: DialARideData, routes: Routes) -> tuple[float, float]:
    """The distance and the robustness."""
    plan = stops_of(problem, routes)
    for request in sorted(set(range(1, problem.requests + 1)).difference(*plan)):
        raise CheckError(f"request {request} is not served")
    if problem.vehicles and len(plan) > problem.vehicles:
        raise CheckError(f"there are {len(plan)} routes for {counted(problem.vehicles, 'vehicle')}")
    distance = math.fsum(leg for route in plan for leg in _legs(problem, route))
    return distance, math.prod(robustness_of(problem, route) for route in plan)


def robustness_of(problem: DialARideData, route: Sequence[int]) -> float:
    """The highest level, to four decimals, at which a route of whole rides can be timed."""
    count, name = problem.requests, f"the route that starts at stop {route[0]}"
    changes = (problem.passengers[(stop - 1) % count] * (1, -1)[stop > count] for stop in route)
    for stop, load in zip(route, accumulate(changes), strict=True):
        if problem.capacity and load > problem.capacity:
            seats = counted(problem.capacity, "seat")
            raise CheckError(f"{load:g} passengers leave stop {stop} on {seats}")
    rides = [
        (at + 1, route.index(stop + count) + 1, problem.max_ride[stop - 1] + problem.service[stop])
        for at, stop in enumerate(route)
        if stop <= count
    ]
    duration = math.inf if problem.max_duration is None else problem.max_duration
    windows = [(problem.ready[stop], problem.due[stop]) for stop in [0, *route]]
    windows.append(tuple(problem.return_window))
    links = [*rides, (0, len(route) + 1, duration)]
    if _widest_margin(problem, route, windows, links) is None:
        for kept, rule in (([], "the time windows"), (rides, "max_ride"), (links, "max_duration")):
            if _widest_margin(problem, route, windows, kept) is None:
                raise CheckError(f"no schedule of {name} meets {rule}")
    z = _widest_margin(problem, route, _tightened(problem, route, windows, rides), links)
    level = math.floor(NormalDist().cdf(max(z or 0, 0)) * 1e4) / 1e4
    return 1.0 if level >= _CAP else level


def _legs(problem: DialARideData, route: Sequence[int]) -> list[float]:
    return [math.dist(*pair) for pair in pairwise(problem.coordinates[[0, *route, 0]])]


def _tightened(
    problem: DialARideData, route: Sequence[int], windows: list[_Window], rides: list[_Link]
) -> list[_Window]:
    """The robustness level is defined on the windows that each ride implies."""
    tight = list(windows)
    for board, alight, most in rides:
        ends = [route[board - 1], route[alight - 1]]
        least = problem.service[ends[0]] + math.dist(*problem.coordinates[ends])
        (opens, closes), (ready, due) = windows[board], windows[alight]
        tight[board] = max(opens, ready - most), min(closes, due - least)
        tight[alight] = max(ready, opens + least), min(due, closes + most)
    return tight


def _widest_margin(
    problem: DialARideData, route: Sequence[int], windows: list[_Window], links: list[_Link]
) -> float | None:
    """The most standard deviations by which a schedule can meet every limit; None if none can."""
    import highspy

    legs = _legs(problem, route)
    variance = [0.0, *accumulate((problem.spread * leg) ** 2 for leg in legs)]
    z, sign = len(variance), 1 if problem.ride_variance == "sum" else -1
    lp = highspy.Highs()
    lp.silent()
    if lp.setOptionValue("presolve", "off") != highspy.HighsStatus.kOk:
        raise RuntimeError(f"HiGHS {lp.version()} refused presolve='off'")
    lp.addVars(z + 1, np.r_[np.full(z, -math.inf), 0], np.r_[np.full(z, math.inf), 4])
    lp.changeColCost(z, -1)

    def at_most(limit: float, terms: dict[int, float]) -> None:
        if limit < math.inf:
            lp.addRow(-math.inf, limit, len(terms), np.array([*terms]), np.array([*terms.values()]))

    for at, (stop, leg) in enumerate(zip([0, *route], legs, strict=True)):
        at_most(-problem.service[stop] - leg, {at: 1, at + 1: -1})
    for at, (ready, due) in enumerate(windows):
        sigma = math.sqrt(variance[at])
        at_most(due, {at: 1, z: sigma})
        at_most(-ready, {at: -1, z: 0 if problem.policy == "H1" else sigma})
    for first, last, most in links:
        at_most(most, {last: 1, first: -1, z: math.sqrt(variance[last] + sign * variance[first])})
    lp.run()
    status = lp.getModelStatus()
    if status == highspy.HighsModelStatus.kInfeasible:
        return None
    if status != highspy.HighsModelStatus.kOptimal:
        raise SolverError(f"HiGHS could not time a route: {lp.modelStatusToString(status)}")
    return float(lp.getSolution().col_value[z])
