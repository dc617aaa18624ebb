"""Invented delivery days of the kind that people bring: long routes, and windows wide or absent.

A name is WINDOWS-STOPS-STOPS_PER_ROUTE-SECOND_OBJECTIVE-SEED, such as "none-30-15-risk-1".
Lengths are in 100 m, and times in minutes.
"""

import itertools
from typing import Any

import numpy as np

from workbench.core.arrays import Floats
from workbench.problems.fleets.vehicle import Vehicle
from workbench.problems.routing.problem import Routing

WINDOWS = ("none", "half", "slots")  # no windows; morning or afternoon; two-hour slots
SECOND = ("vehicles", "time", "risk")  # fronts of about one, a few and many points
OF_FLEETS = (
    "co2",
    "shift",
    "lateness",
)  # diesel and electric vans; the longest shift; soft windows


def day(windows: str, stops: int, per_route: int, second: str, seed: int) -> Routing:
    n, rng = stops + 1, np.random.default_rng([seed, stops])

    districts = rng.uniform(30, 170, (4, 2))
    clustered = districts[rng.integers(0, 4, n)] + rng.normal(0, 12, (n, 2))
    xy = np.where(rng.random((n, 1)) < 0.5, clustered, rng.uniform(0, 200, (n, 2)))
    xy[0] = rng.uniform(20, 180, 2)
    length = np.ceil(1.3 * np.linalg.norm(xy[:, None] - xy[None], axis=2))

    # Traffic is slow near the centre of town, and each road has a risk of its own.
    along = (share * xy[:, None] + (1 - share) * xy[None] for share in np.linspace(0.05, 0.95, 10))
    central = sum(np.linalg.norm(places - 100, axis=2) < 55 for places in along) / 10
    minutes = np.ceil(length * (central * 6 / 15 + (1 - central) * 6 / 50) - 1e-9)
    hazard = np.triu(rng.uniform(0.1, 1, (n, n)), 1)
    risk = np.ceil((20 + length) * (hazard + hazard.T))

    demand, times = np.r_[0, rng.integers(1, 10, n - 1)], {}
    if windows != "none":
        width = {"half": 270, "slots": 120}[windows]
        ready = 480 + width * rng.integers(0, 540 // width, n)
        due = ready + width
        ready[0], due[0] = 420, 1140
        times = {"travel": minutes, "ready": ready, "due": due, "service": np.r_[0, [5] * stops]}
    capacity = 5 * per_route + 5
    own: dict[str, Any] = {
        "costs": (length, {"time": minutes, "risk": risk}.get(second, "vehicles")),
        "objectives": ("distance", second),
        "capacity": capacity,
    }
    if second in OF_FLEETS:
        times = {"travel": minutes, "service": np.r_[0, [5] * stops]} | times
        own = _of_a_fleet(second, length, capacity, stops)
    name = f"{windows}-{stops}-{per_route}-{second}-{seed}"
    return Routing(demand=demand, coordinates=xy, name=name, **own, **times)


def _of_a_fleet(second: str, length: Floats, capacity: int, stops: int) -> dict[str, Any]:
    """Money is in cents, and CO2 in grams. An electric van has a range of 90 km."""
    vans = max(stops // 5, 2)
    if second != "co2":
        costs = length, "longest shift" if second == "shift" else second
        return {"costs": costs, "capacity": capacity, "vehicles": vans}
    diesel = Vehicle("diesel", vans, capacity, fixed=8000, rates=(9, 27))
    electric = Vehicle(
        "electric", vans, 3 * capacity // 5, fixed=11000, rates=(5, 4), max_length=900
    )
    return {"costs": (length, length), "objectives": ("cost", "CO2"), "fleet": [diesel, electric]}


def names(stops: int, seeds: tuple[int, ...] = (1, 2)) -> list[str]:
    """The suite of one size: 18 days for each seed."""
    grid = itertools.product(WINDOWS, [stops], (15, 25), SECOND, seeds)
    return ["-".join(map(str, parts)) for parts in grid]


def of_fleets(stops: int, second: str) -> list[str]:
    """Ten days with two-hour slots."""
    return [
        f"slots-{stops}-{size}-{second}-{seed}" for seed, size in enumerate([15] * 5 + [25] * 5, 1)
    ]
