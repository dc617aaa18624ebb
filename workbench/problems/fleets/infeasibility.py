"""Says why no plan serves every customer that must be served."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from workbench.core.deadline import Deadline
from workbench.core.decomposition import Prices
from workbench.core.wording import counted
from workbench.inputs.settings import Settings
from workbench.labeling.network import NEVER, earliest_starts
from workbench.network.fleets.ranges import round_trips
from workbench.problems.fleets.data import LATENESS, PROFIT, FleetData
from workbench.problems.fleets.pricer import whole
from workbench.problems.fleets.scaled import Scaled
from workbench.problems.fleets.vehicle import Vehicle

_MOST_NAMED = 5
_TURNS = 4  # of the local search, on a problem with one limit lifted
_DUE_TIME = "after its due time"
_LIMITS = "count", "capacity", "max_length", "max_duration", "max_stops", "shift", "serves"


def plain_reason(problem: FleetData, scaled: Scaled) -> str:
    """The customers whom no vehicle can serve, or a fleet too small for the total demand."""
    faults = [_faults(problem, scaled, kind) for kind in range(len(problem._kinds))]
    reasons = []
    for node in sorted(set(problem._required).intersection(*faults)):
        why = faults[0][node]
        if any(own[node] != why for own in faults):
            pairs = zip(problem._kinds, faults, strict=True)
            why = "; ".join(f"for {kind.name!r}, {own[node]}" for kind, own in pairs)
        reasons.append(f"no vehicle can serve customer {problem.ids[node]!r}: {why}")
    if not reasons:
        return _too_few(problem, scaled)
    more = len(reasons) - _MOST_NAMED
    reason = "; ".join(reasons[:_MOST_NAMED]) + (f"; and {more} more" if more > 0 else "")
    return reason + _about_lateness(problem) * (_DUE_TIME in reason)


def why_infeasible(problem: FleetData) -> str:
    oracle = problem._oracle(Settings(), Deadline())
    served = set(oracle.first_columns().rows.ravel().tolist())
    reason = "no set of feasible routes serves every customer exactly once"
    if problem.vehicles and oracle.rows.is_limited:
        fleet = counted(problem.vehicles, "vehicle")
        reason = f"no plan serves every customer with at most {fleet}"
    for row in sorted(set(np.flatnonzero(oracle.rows.required).tolist()) - served):
        # With a price on this customer alone, any route through it would improve.
        if not len(oracle.price(Prices((0, 0), np.eye(len(oracle.rows))[row]))):
            label = problem.ids[problem._customers[row]]
            limit = "the capacity" if problem._is_plain else "a limit"
            reason = (
                f"no vehicle can serve customer {label!r}: every route through it breaks a "
                f"window or {limit}, or uses a forbidden arc"
            )
            break
    short = [name for name, arguments in _lifted(problem) if _has_plan(problem, arguments)]
    if short:
        reason += f". There is a plan without {', or without '.join(short)}"
    return reason + _about_lateness(problem) * ("the due times" in short)


def _about_lateness(problem: FleetData) -> str:
    if problem._second == LATENESS:
        return ". A greater max_late would show how late it must be"
    hint = '. With "lateness" as the second objective, the front shows how late it must be'
    return hint * (problem._second != PROFIT)


def _lifted(problem: FleetData) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each limit that the problem has, and the arguments that differ without it."""
    due = problem.due.copy()
    due[list(problem._customers)] = np.inf
    if (due != problem.due).any():
        yield "the due times", {"due": due}
    if problem.capacity is not None:
        yield "the capacity", {"capacity": None}
    fleet = [kind._given() for kind in problem.fleet or ()]
    for name in (name for name in _LIMITS if any(name in kind for kind in fleet)):
        without = [{key: value for key, value in kind.items() if key != name} for kind in fleet]
        yield f"the vehicles' {name}", {"fleet": without}


def _has_plan(problem: FleetData, changes: dict[str, Any]) -> bool:
    """False proves nothing."""
    eased = problem._rebuilt(problem._arguments() | changes)
    if (search := eased._oracle(Settings(), Deadline()).heuristic(0)) is None:
        return False
    for _ in range(_TURNS):
        search.advance((1, 0))
        if search.new_plans():
            return True
    return False


def _most_routes(kind: Vehicle, problem: FleetData) -> int:
    return problem.customers if kind.count is None else min(kind.count, problem.customers)


def _too_few(problem: FleetData, scaled: Scaled) -> str:
    kinds, (amounts, capacity) = problem._kinds, scaled.loads
    counts = np.array([_most_routes(kind, problem) for kind in kinds], float)
    needed = amounts[1:][np.isin(problem._customers, problem._required)].sum(axis=0)
    is_of_use = (capacity > 0) & (counts > 0)[:, None]
    room = (np.where(is_of_use, capacity, 0) * np.where(is_of_use, counts[:, None], 0)).sum(axis=0)
    demand = problem._amounts_by_load[list(problem._required)].sum(axis=0)
    for load in np.flatnonzero(needed > room * (1 + 1e-15)).tolist():
        if load == len(demand):
            stops = f"{counted(int(room[load]), 'stop')}, and {needed[load]:g} are needed"
            return f"with its counts and max_stops, the fleet can make {stops}"
        total = f"the total demand of {demand[load]:.14g}{_of_load(problem, load)} exceeds what"
        limits = [kind._capacities(len(demand))[load] for kind in kinds]
        if problem.fleet:
            most = np.dot(counts, np.where(counts, limits, 0))
            return f"{total} the fleet can carry, which is {most:.14g}"
        return (
            f"{total} {counted(int(counts[0]), 'vehicle')} of capacity {limits[0]:.14g} can carry"
        )
    return ""


def _of_load(problem: FleetData, load: int) -> str:
    return f" (load {load + 1})" * (problem.demand.ndim > 1)


def _faults(problem: FleetData, scaled: Scaled, at: int) -> dict[int, str]:
    """Why one kind cannot serve each of the nodes that it cannot."""
    kind, times, allowed = problem._kinds[at], scaled.times, scaled.allowed[at]
    hours, travel, (amounts, capacity) = times.hours[at], whole(times.travel[at], 0), scaled.loads
    ready, due = (
        whole(np.append(hours.first_departure, times.ready[1:])),
        whole(times.due, NEVER - 1),
    )
    due = np.minimum(due, NEVER - 1)
    start = earliest_starts(travel, ready, due, allowed)
    # Backward in time, from an end so late that it never matters unless the depot closes.
    horizon = int(min(hours.closes, NEVER // 2))
    opens = np.append(0, np.maximum(horizon - due[1:], 0))
    to_home = earliest_starts(travel.T, opens, horizon - ready, allowed.T)
    is_heavy = (amounts > capacity[at]).any(axis=1)
    too_long = {}
    if kind.max_length is not None:
        length, limits, unit = scaled.lengths
        too_long["max_length"] = round_trips(whole(length[at], 0), allowed), limits[at], unit
    if kind.max_duration is not None:
        too_long["max_duration"] = round_trips(travel, allowed), hours.max_duration, times.unit

    def clock(time: float) -> str:
        return problem._moment(float(int(time) * times.unit))

    def reason(inner: int, node: int) -> str:
        if kind.count == 0:
            return "its count is 0"
        if kind.serves is not None and node not in kind.serves:
            return "it is not among those served"
        for load in (
            np.flatnonzero(amounts[inner] > capacity[at]).tolist() if is_heavy[inner] else ()
        ):
            return (
                f"its demand of {problem._amounts_by_load[node, load]:.14g}"
                f"{_of_load(problem, load)} exceeds the capacity of "
                f"{kind._capacities(amounts.shape[1] - 1)[load]:.14g}"
            )
        if hours.first_departure > hours.last_departure or hours.opens > hours.closes:
            return "the shift lies outside the depot's hours"
        if start[inner] == NEVER:
            return "no allowed path leads to it from the depot"
        if start[inner] > due[inner] and due[inner] <= hours.closes:
            late = f"more than {problem._max_late[node]:.14g} " * bool(problem._max_late[node])
            return (
                f"the earliest arrival is at {clock(start[inner])}, "
                f"{late}{_DUE_TIME} {problem._moment(problem.due[node])}"
            )
        if to_home[inner] == NEVER and hours.first_departure <= horizon:
            return "no allowed path leads from it back to the depot"
        if start[inner] + to_home[inner] > horizon:
            if hours.closes == np.inf:
                return "every allowed path from it back to the depot misses a window"
            is_shift = kind._last is None or kind._hours[1] < problem.due[kind._last]
            end = "done before the shift ends" if is_shift else "back before the depot closes"
            return f"a vehicle that serves it cannot be {end} at {clock(hours.closes)}"
        for name, (least, limit, unit) in too_long.items():
            if least[inner] > limit:
                return (
                    f"a route through it takes at least {float(int(least[inner]) * unit):.14g}, "
                    f"above {name} {getattr(kind, name):.14g}"
                )
        return ""

    found = {node: reason(inner, node) for inner, node in enumerate(problem._customers, 1)}
    return {node: why for node, why in found.items() if why}
