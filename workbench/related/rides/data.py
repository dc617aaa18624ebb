"""Dial-a-ride: shared vehicles, time windows, limited rides and uncertain travel times."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from workbench.core.arrays import Floats, Point
from workbench.core.decomposition import LARGEST_COST
from workbench.core.errors import InputError
from workbench.core.objective import Objective
from workbench.inputs import checked
from workbench.inputs.options import Options, ranged, require_choice, require_known
from workbench.problems.base import Planned, Routes, Timetable
from workbench.related.base import RelatedProblem
from workbench.related.rides import checker, simulation
from workbench.related.rides.nodes import Nodes, nodes_of, why_unservable
from workbench.related.rides.timetable import timetable
from workbench.results.front import Front
from workbench.results.solution import Solution

if TYPE_CHECKING:
    from workbench.colgen.bound import Goal
    from workbench.colgen.record import Record

POLICIES = ("H1", "H2", "H3")
_STEPS = 10**6  # of both objectives, in 1


@dataclass(frozen=True)
class RideOptions(Options):
    method: Literal["annealing", "els", "nsga2"] = "annealing"
    seed: int = 0
    iterations: int | None = ranged(None, least=1)
    learning: bool = True


class DialARide(RelatedProblem):
    """Carry every request from its pickup to its delivery: distance against robustness.

    Node 0 is the depot, and request i goes from node i to node n + i. Distance and mean travel
    time are both Euclidean.

    Parameters
    ----------
    coordinates
        x and y of the 2n + 1 nodes.
    vehicles, capacity, max_duration
        The fleet, the seats of a vehicle and the longest route. None is no limit.
    max_ride, passengers
        One number, or one for each request. A ride runs from the end of the pickup's service to
        the start of the delivery's.
    ready, due, service
        One number, or one for each node: the window for the start of service, and its length.
    return_window
        When vehicles may come back; by default, the depot's window.
    policy
        What a driver does when off schedule: "H1" keeps the timetable, "H2" keeps the waits, and
        "H3" keeps the waits when early and the timetable when late.
    spread
        The standard deviation of a travel time, as a share of its mean.
    ride_variance
        The variance of a ride in the robustness level: the "sum" of those of its two ends, as
        published, or the "exact" difference.
    """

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

    @classmethod
    def generate(cls, requests: int = 24, *, seed: int = 0, **changes: Any) -> Self:
        """A random day of ours that has a plan. `changes` replace arguments of the constructor."""
        from workbench.related.rides.generator import random_day

        return cls._rebuilt(random_day(requests, seed)).replace(**changes)

    def replace(self, **changes: Any) -> Self:
        """A copy with other arguments, as in `problem.replace(policy="H3", vehicles=4)`."""
        arguments = self._arguments()
        require_known("argument", changes, arguments)
        return type(self)(**arguments | changes)

    def schedule(self, route: Sequence[int], timing: str = "planned") -> Floats:
        """When service starts at the depot, at each stop of a route, and at the depot again.

        The "planned" schedule is the earliest at the route's level of robustness. The "earliest",
        "latest" and "shortest" take travel times as certain.
        """
        require_choice("timing", timing, ("planned", "earliest", "latest", "shortest"))
        return self._schedules([route], timing)[0]

    def simulate(
        self,
        plan: Solution | Routes,
        replications: int = 100_000,
        *,
        seed: int = 0,
        strict: bool = False,
    ) -> simulation.Simulation:
        """Drive a plan on so many days with random travel times, under this problem's policy.

        A driver who would start before a window opens waits, or with `strict` fails.
        """
        days = checked.count("replications", replications) or 100_000
        if isinstance(plan, Front):
            raise InputError("simulate takes one plan: pick it from front.solutions")
        if isinstance(plan, Solution) and plan.costs is None:
            raise InputError(f"there is no plan to simulate: {plan.reason}")
        routes = checker.stops_of(self, plan.routes if isinstance(plan, Solution) else plan)
        random = np.random.default_rng(checked.count("seed", seed, least=0))
        return simulation.simulate(self, routes, self._schedules(routes), days, random, strict)

    def _schedules(self, routes: Routes, timing: str = "planned") -> list[Floats]:
        from workbench.related.rides.engine import Engine

        engine = Engine(self)
        return [engine.schedule(stops, timing) for stops in checker.stops_of(self, routes)]

    @cached_property
    def _nodes(self) -> Nodes:
        return nodes_of(self)

    @property
    def _longest_plan(self) -> float:
        return 3 * self.requests * math.hypot(*np.ptp(self.coordinates, axis=0))

    def _integers(self, distance: float, robustness: float) -> Point:
        return round(float(distance) * _STEPS), -round(float(robustness) * _STEPS)

    def _extent(self) -> tuple[Point, Point]:
        return self._integers(0, 1), self._integers(self._longest_plan + 1, 0)

    def _sizes(self) -> dict[str, int]:
        return {"requests": self.requests} | ({"vehicles": self.vehicles} if self.vehicles else {})

    def _facts(self) -> dict[str, str | float]:
        shortest, longest = self.max_ride.min(), self.max_ride.max()
        rides = f"{shortest:g}" + f" to {longest:g}" * bool(longest > shortest)
        return {
            "seats": self.capacity or "no limit",
            "longest ride": rides.replace("inf", "no limit"),
            "longest route": "no limit" if self.max_duration is None else self.max_duration,
            "travel times": f"standard deviation {100 * self.spread:g}% of the mean",
            "policy": self.policy,
        }

    def _arguments(self) -> dict[str, Any]:
        plain = "name", "vehicles", "capacity", "max_duration", "policy", "spread", "ride_variance"
        arrays = "coordinates", "max_ride", "passengers", "ready", "due", "service"
        same = self.return_window.tolist() == [self.ready[0], self.due[0]]
        return (
            {name: getattr(self, name) for name in plain}
            | {name: checked.listed(getattr(self, name)) for name in arrays}
            | {"return_window": None if same else checked.listed(self.return_window)}
        )

    def _recompute(self, routes: Routes) -> tuple[float, float]:
        return checker.recompute(self, routes)

    def _infeasibility(self, caps: Point = (LARGEST_COST, LARGEST_COST)) -> str:
        reasons = ((each, why_unservable(self, each)) for each in range(1, self.requests + 1))
        faults = [f"request {each} cannot be served: {why}" for each, why in reasons if why]
        return "; ".join(faults[:5] + [f"nor can {len(faults) - 5} more"] * (len(faults) > 5))

    def _timetable(self, solution: Planned) -> Timetable:
        routes = checker.stops_of(self, solution.routes)
        return timetable(self._nodes, routes, self._schedules(routes))

    @classmethod
    def _warm_up(cls) -> None:
        from workbench.colgen.bound import Goal

        tiny = cls.generate(3)
        for options in (RideOptions(iterations=1), RideOptions(method="els", iterations=1)):
            tiny._optimize(tiny._record(), Goal((1, 0)), options)
        tiny._solve(tiny._record(), RideOptions(method="nsga2", iterations=1))

    def _optimize(self, record: "Record", goal: "Goal", options: RideOptions) -> None:
        from workbench.related.rides.search import Search

        if options.method == "nsga2":
            raise InputError("nsga2 finds a front: use it with solve, or choose annealing or els")
        Search(self, record, options).optimize(goal)

    def _solve(self, record: "Record", options: RideOptions) -> None:
        from workbench.related.rides.front import FrontSearch

        if options.method == "els":
            raise InputError(
                "els finds one plan: use it with optimize, or choose annealing or nsga2"
            )
        FrontSearch(self, record, options).solve()

    @classmethod
    def _read(
        cls,
        path: Path,
        *,
        vehicles: int | None = None,
        policy: str = "H1",
        spread: float = 0.1,
        ride_variance: str = "sum",
        encoding: str | None = None,
        decimal_mark: str | None = None,
    ) -> Self:
        from workbench.related.rides.reader import read_arguments

        arguments = read_arguments(path, encoding, decimal_mark)
        arguments |= {} if vehicles is None else {"vehicles": vehicles}
        return cls(**arguments, policy=policy, spread=spread, ride_variance=ride_variance)

    @classmethod
    def _named(
        cls,
        name: str,
        *,
        vehicles: int | None = None,
        policy: str | None = None,
        spread: float = 0.1,
        ride_variance: str = "sum",
    ) -> Self | None:
        from workbench.related.rides.reader import public_file

        stem, suffix = (name[:-3], name[-2:]) if re.search(r"-h[123]$", name) else (name, "h1")
        changes: dict[str, Any] = {"policy": suffix.upper() if policy is None else policy}
        changes |= {"spread": spread, "ride_variance": ride_variance}
        changes |= {} if vehicles is None else {"vehicles": vehicles}
        if ours := re.fullmatch(r"ours-([0-9]{1,9})-([0-9]{1,9})", stem):
            return cls.generate(int(ours[1]), seed=int(ours[2]), **changes)
        path = public_file(stem)
        return None if path is None else cls._read(path, **changes)

    @classmethod
    def _names(cls) -> list[str]:
        return ["a2-16", "pr01", "pr20-h3", "ours-24-0"]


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
