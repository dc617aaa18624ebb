"""Dial-a-ride: the public class. Kernels and Pyomo load only when they are needed."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Self

from workbench.core.arrays import Floats, Point
from workbench.core.decomposition import LARGEST_COST
from workbench.core.errors import InputError
from workbench.inputs import checked
from workbench.inputs.options import Arguments, require_choice, require_known
from workbench.problems.base import Planned, Routes, Timetable
from workbench.related.rides import checker, simulation
from workbench.related.rides.data import DialARideData, RideOptions, plain_reason
from workbench.results.front import Front
from workbench.results.solution import Solution

if TYPE_CHECKING:
    from workbench.colgen.bound import Goal
    from workbench.colgen.record import Record


class DialARide(DialARideData):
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
    name
        A title for results and plots.

    Raises
    ------
    InputError
        If an entry is wrong. The message names its place.

    Notes
    -----
    `solve` and `optimize` take these options, shown with their defaults.

    method="annealing"
        Our ruin and recreate. Chassaing's searches are "els" for one plan, and "nsga2" for a front.
    iterations=None
        Steps of annealing, or generations. By default the search spends the time limit, or without
        one takes 2,000 steps for each request, or 200 generations.
    learning=True
        Adapt the probability of each neighbourhood to its success. False keeps each at 0.25.
    seed=0
        Without a time limit, the same seed gives the same result.

    Examples
    --------
    >>> import workbench as wb
    >>> wb.optimize(DialARide([(0, 0), (3, 0), (3, 4)]), iterations=100).routes
    [[1, 2]]
    """

    _examples = "a2-16", "pr01", "pr20-h3", "ours-24-0"

    @classmethod
    def generate(cls, requests: int = 24, *, seed: int = 0, **changes: object) -> Self:
        """A random day of ours with so many `requests`. The same `seed` gives the same day.

        It has a plan, unless `changes` replace some of the class's arguments. Raises `InputError`
        if an argument is out of range.

        Notes
        -----
        The stops are random in a square of side 20, with a vehicle of 4 seats for every 8 requests.
        Services take 5, rides at most 45 and routes at most 720. Each request has a window of 20 at
        one end, drawn around a plan.
        """
        from workbench.related.rides.generator import random_day

        return cls._rebuilt(random_day(requests, seed)).replace(**changes)

    def replace(self, **changes: object) -> Self:
        """A copy with `changes` to its arguments, as in `problem.replace(policy="H3", vehicles=4)`.

        Raises `InputError` if one is unknown or wrong.
        """
        arguments = self._arguments()
        require_known("argument", changes, arguments)
        return self._rebuilt(arguments | changes)

    def schedule(self, route: Sequence[int], timing: str = "planned") -> Floats:
        """When service starts at the depot, at each stop of a `route`, and at the depot again.

        The `timing` "planned" is the earliest at the route's level of robustness, while "earliest",
        "latest" and "shortest" take travel times as certain. Raises `CheckError` if the route
        breaks a rule.
        """
        require_choice("timing", timing, ("planned", "earliest", "latest", "shortest"))
        return self._schedules([route], timing)[0][1]

    def simulate(
        self,
        plan: Solution | Routes,
        replications: int = 100_000,
        *,
        seed: int = 0,
        strict: bool = False,
    ) -> simulation.Simulation:
        """Drive a plan with random travel times, under this problem's policy.

        Parameters
        ----------
        plan
            A solution, or its routes.
        replications
            How many days.
        seed
            The same seed gives the same days.
        strict
            A driver who would start before a window opens fails, and does not wait.

        Returns
        -------
        Simulation
            Its `success` is the chance of a day without a failure, and `failures` says where they
            happen.

        Raises
        ------
        InputError
            If there is no plan.
        CheckError
            If a route breaks a rule even at mean travel times.
        """
        days = checked.count("replications", replications) or 100_000
        if isinstance(plan, Front):
            raise InputError("simulate takes one plan: pick it from front.solutions")
        if isinstance(plan, Solution) and plan.costs is None:
            raise InputError(f"there is no plan to simulate: {plan.reason}")
        schedules = self._schedules(plan.routes if isinstance(plan, Solution) else plan)
        start = checked.count("seed", seed, least=0)
        return simulation.simulate(self, schedules, days, start, strict)

    def _schedules(self, routes: Routes, timing: str = "planned") -> simulation.Schedules:
        from workbench.related.rides.engine import Engine

        engine = Engine(self)
        return [(stops, engine.schedule(stops, timing)) for stops in checker.stops_of(self, routes)]

    def _recompute(self, routes: Routes) -> tuple[float, float]:
        return checker.recompute(self, routes)

    def _infeasibility(self, caps: Point = (LARGEST_COST, LARGEST_COST)) -> str:
        return plain_reason(self)

    def _timetable(self, solution: Planned) -> Timetable:
        return simulation.timetable(self._nodes, self._schedules(solution.routes))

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
        changes: Arguments = {"policy": suffix.upper() if policy is None else policy}
        changes |= {"spread": spread, "ride_variance": ride_variance}
        changes |= {} if vehicles is None else {"vehicles": vehicles}
        if ours := re.fullmatch(r"ours-([0-9]{1,9})-([0-9]{1,9})", stem):
            return cls.generate(int(ours[1]), seed=int(ours[2]), **changes)
        path = public_file(stem)
        return None if path is None else cls._read(path, **changes)
