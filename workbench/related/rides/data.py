"""Dial-a-ride: shared vehicles, time windows, limited rides and uncertain travel times."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from workbench.core.arrays import Floats, Ints, Point
from workbench.core.decomposition import LARGEST_COST
from workbench.core.errors import InputError
from workbench.core.objective import Objective
from workbench.inputs import checked
from workbench.inputs.options import Arguments, Options, ranged, require_choice
from workbench.problems.base import Summary
from workbench.related.base import RelatedProblem

POLICIES = ("H1", "H2", "H3")
_STEPS = 10**6  # of both objectives, in 1
_TOLERANCE = 1e-9


@dataclass(frozen=True)
class RideOptions(Options):
    """`DialARide` says what each option does."""

    method: Literal["annealing", "els", "nsga2"] = "annealing"
    seed: int = 0
    iterations: int | None = ranged(None, least=1)
    learning: bool = True


class Nodes(NamedTuple):
    """The depot, the pickups, the deliveries and the depot again."""

    travel: Floats
    service: Floats
    change: Floats
    #: The windows as given, and as the rides tighten them.
    ready: Floats
    due: Floats
    early: Floats
    late: Floats
    #: The other end of the ride or route, and the longest time between the starts of the two.
    partner: Ints
    span: Floats


class DialARideData(RelatedProblem):
    _kind = "rides"
    _options = RideOptions
    _is_heuristic = True
    _leeway = (1, 1)

    def __init__(
        self,
        coordinates: ArrayLike,
        *,
        vehicles: int | None = None,
        capacity: int | None = None,
        max_ride: ArrayLike | None = None,
        max_duration: float | None = None,
        passengers: ArrayLike = 1,
        ready: ArrayLike = 0,
        due: ArrayLike = math.inf,
        service: ArrayLike = 0,
        return_window: ArrayLike | None = None,
        policy: str = "H1",
        spread: float = 0.1,
        ride_variance: str = "sum",
        name: str = "",
    ) -> None:
        nodes = _node_count(coordinates)
        self.name, self.requests = str(name), nodes // 2
        self.coordinates = checked.numbers("coordinates", coordinates, (nodes, 2), signed=True)
        self.vehicles = checked.count("vehicles", vehicles)
        self.capacity = checked.count("capacity", capacity)
        longest = math.inf if max_ride is None else max_ride
        self.max_ride = checked.numbers("max_ride", longest, (self.requests,), infinite=True)
        self.max_duration = checked.limit("max_duration", max_duration)
        self.passengers = checked.numbers("passengers", passengers, (self.requests,))
        self.ready = checked.numbers("ready", ready, (nodes,))
        self.due = checked.numbers("due", due, (nodes,), infinite=True)
        self.service = checked.numbers("service", service, (nodes,))
        window = (self.ready[0], self.due[0]) if return_window is None else return_window
        self.return_window = checked.numbers("return_window", window, (2,), infinite=True)
        require_choice("policy", policy, POLICIES)
        require_choice("ride_variance", ride_variance, ("sum", "exact"))
        self.policy, self.ride_variance = policy, ride_variance
        self.spread = float(checked.numbers("spread", spread, ()))
        self._validate()
        unit = Fraction(1, _STEPS)
        self.objectives = Objective("distance", unit), Objective("robustness", unit, maximise=True)
        self.rounding = "totals to 6 decimals"

    def _validate(self) -> None:
        for at in np.flatnonzero(self.passengers % 1)[:1]:
            raise InputError(f"passengers[{at}] is {self.passengers[at]:g}, not a whole number")
        for at in np.flatnonzero(self.due < self.ready)[:1]:
            raise InputError(f"due[{at}] is {self.due[at]:g}, before ready, {self.ready[at]:g}")
        opens, closes = self.return_window
        if opens > closes or opens == math.inf:
            raise InputError(f"return_window is empty: from {opens:g} to {closes:g}")
        if self.spread > 1:
            raise InputError(f"spread must be from 0 to 1, not {self.spread:g}")
        if not self._longest_plan * _STEPS < LARGEST_COST:
            raise InputError("coordinates are too far apart: use a larger unit")

    @cached_property
    def _nodes(self) -> Nodes:
        count = self.requests
        pickups = np.arange(1, count + 1)
        deliveries = pickups + count
        places = np.vstack([self.coordinates, self.coordinates[:1]])
        travel = np.hypot(*(places[:, None] - places).T)
        service = np.append(self.service, 0)
        ready = np.append(self.ready, self.return_window[0])
        due = np.append(self.due, self.return_window[1])
        least = service[pickups] + travel[pickups, deliveries]
        most = service[pickups] + self.max_ride
        early, late = ready.copy(), due.copy()
        early[deliveries] = np.maximum(early[deliveries], early[pickups] + least)
        late[deliveries] = np.minimum(late[deliveries], late[pickups] + most)
        early[pickups] = np.maximum(early[pickups], early[deliveries] - most)
        late[pickups] = np.minimum(late[pickups], late[deliveries] - least)
        duration = math.inf if self.max_duration is None else self.max_duration
        change = np.r_[0, self.passengers, -self.passengers, 0]
        partner = np.r_[2 * count + 1, deliveries, pickups, 0]
        span = np.r_[duration, most, most, duration]
        return Nodes(travel, service, change, ready, due, early, late, partner, span)

    @property
    def _longest_plan(self) -> float:
        return 3 * self.requests * math.hypot(*np.ptp(self.coordinates, axis=0))

    def _integers(self, distance: float, robustness: float) -> Point:
        return round(float(distance) * _STEPS), -round(float(robustness) * _STEPS)

    def _extent(self) -> tuple[Point, Point]:
        return self._integers(0, 1), self._integers(self._longest_plan + 1, 0)

    def _sizes(self) -> dict[str, int]:
        return {"requests": self.requests} | ({"vehicles": self.vehicles} if self.vehicles else {})

    def _facts(self) -> Summary:
        shortest, longest = self.max_ride.min(), self.max_ride.max()
        rides = f"{shortest:g}" + f" to {longest:g}" * bool(longest > shortest)
        return {
            "seats": self.capacity or "no limit",
            "longest ride": rides.replace("inf", "no limit"),
            "longest route": "no limit" if self.max_duration is None else self.max_duration,
            "travel times": f"standard deviation {100 * self.spread:g}% of the mean",
            "policy": self.policy,
        }

    def _arguments(self) -> Arguments:
        plain = "name", "vehicles", "capacity", "max_duration", "policy", "spread", "ride_variance"
        arrays = "coordinates", "max_ride", "passengers", "ready", "due", "service"
        same = self.return_window.tolist() == [self.ready[0], self.due[0]]
        return (
            {name: getattr(self, name) for name in plain}
            | {name: checked.listed(getattr(self, name)) for name in arrays}
            | {"return_window": None if same else checked.listed(self.return_window)}
        )


def _node_count(coordinates: Any) -> int:
    nodes = len(coordinates) if hasattr(coordinates, "__len__") else 0
    if nodes < 3 or nodes % 2 == 0:
        raise InputError(
            f"coordinates has {nodes} lines; it needs the depot, n pickups and their n deliveries"
        )
    if nodes > checked.MOST_CUSTOMERS + 1:
        limit = checked.MOST_CUSTOMERS // 2
        raise InputError(f"coordinates has {nodes // 2} requests; the limit is {limit}")
    return nodes


def plain_reason(problem: DialARideData) -> str:
    reasons = ((each, _why_unservable(problem, each)) for each in range(1, problem.requests + 1))
    faults = [f"request {each} cannot be served: {why}" for each, why in reasons if why]
    return "; ".join(faults[:5] + [f"nor can {len(faults) - 5} more"] * (len(faults) > 5))


def _why_unservable(problem: DialARideData, request: int) -> str:
    """Why not even a vehicle of its own can serve the request; "" if one can."""
    nodes, delivery = problem._nodes, request + problem.requests
    outward = nodes.service[0] + nodes.travel[0, request]
    direct, homeward = nodes.travel[request, delivery], nodes.travel[delivery, 0]
    ride, back = nodes.service[request] + direct, nodes.service[delivery] + homeward
    boards = max(nodes.ready[0] + outward, nodes.ready[request])
    alights = max(boards + ride, nodes.ready[delivery])
    leaves = min(nodes.due[0], nodes.late[request] - outward)
    returns = max(alights + back, nodes.ready[-1])
    longest = problem.max_ride[request - 1]
    last_boarding = nodes.due[request]
    tests = (
        (nodes.change[request], problem.capacity or math.inf,
         "it has {} passengers, and a vehicle seats {}"),
        (direct, longest, "the direct ride takes {}, and max_ride is {}"),
        (boards, nodes.due[request], "its pickup cannot start before {}, and is due by {}"),
        (alights, nodes.due[delivery], "its delivery cannot start before {}, and is due by {}"),
        (nodes.ready[delivery] - last_boarding - nodes.service[request], longest,
         "its windows force a ride of {}, and max_ride is {}"),
        (returns, nodes.due[-1], "the vehicle cannot be back before {}, and is due by {}"),
        (max(outward + ride + back, returns - leaves), nodes.span[0],
         "its route would last {}, and max_duration is {}"),
    )  # fmt: skip
    faults = (text.format(f"{a:.8g}", f"{b:.8g}") for a, b, text in tests if a > b + _TOLERANCE)
    return next(faults, "")
