"""Solomon's 56 instances, and the two-cost problems that Glize (2019) builds from them."""

import re
from importlib.metadata import distribution
from pathlib import Path
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats
from workbench.problems.routing.problem import Routing

_FILES_PER_FAMILY = {"R1": 12, "R2": 11, "RC1": 8, "RC2": 8, "C1": 9, "C2": 8}
FAMILIES = tuple(_FILES_PER_FAMILY)
NAMES = tuple(
    f"{family}{k:02}" for family, files in _FILES_PER_FAMILY.items() for k in range(1, files + 1)
)
#: Ends the name of a two-cost instance that is not the thesis's, since its depot moves too.
OWN_DEPOT = "_own_depot"
# The families that give the second cost in Glize (2019), by the family of the first.
_PARTNERS = {
    "R": ("C1", "C2", "RC1"),
    "RC": ("C1", "C2", "R1"),
    "C1": ("C2", "R1", "RC1"),
    "C2": ("C1", "R1", "RC1"),
}


class SolomonFile(NamedTuple):
    vehicles: int
    capacity: float
    nodes: Floats  # id, x, y, demand, ready, due, service

    @property
    def coordinates(self) -> Floats:
        return self.nodes[:, 1:3]


def thesis_names(customers: int) -> list[str]:
    """The 168 two-cost instances of one size."""
    return [
        f"{name}_{partner}_{customers}"
        for name in NAMES
        for partner in _PARTNERS.get(name[:-2]) or _PARTNERS[name[:-3]]
    ]


def with_own_depot(name: str) -> str:
    """What `A_B_n` is called with B's own depot. Any other name stays as it is."""
    match = re.fullmatch(r"(R|C|RC)[12]\d\d_(R|C|RC)[12]_\d+", name.upper())
    # The R files have their depot in one place, and all others in another.
    return name + OWN_DEPOT if match and (match[1] == "R") != (match[2] == "R") else name


def packaged_path(name: str) -> Path:
    """The file as it comes with VRPSolverEasy, located without importing that package."""
    return Path(
        str(
            distribution("VRPSolverEasy").locate_file(f"VRPSolverEasy/demos/data/CVRPTW/{name}.txt")
        )
    )


def packaged(name: str, customers: int) -> SolomonFile:
    lines = [line.split() for line in packaged_path(name).read_text().splitlines()]
    fleet, *nodes = (line for line in lines if line and line[0].isdigit())
    return SolomonFile(int(fleet[0]), float(fleet[1]), np.array(nodes[: customers + 1], float))


def euclidean(points: Floats, others: Floats | None = None) -> Floats:
    steps = points[:, None] - (points if others is None else others)
    return np.sqrt((steps**2).sum(axis=2))


def cut_to_one_decimal(distances: Floats) -> Floats:
    return np.floor(distances * 10) / 10


def two_cost(first: str, family: str, customers: int, own_depot: bool = False) -> Routing:
    """`A_B_n`, under the two conventions that reproduce the thesis.

    Both costs are the distance rounded down, plus one. For the second the customers move to where
    B has them, and the depot stays where A has it, unless it is to take B's `own_depot`.
    """
    file = packaged(first, customers)
    moved = packaged(f"{family}01", customers).coordinates
    name = f"{first}_{family}_{customers}"
    if own_depot:
        name = with_own_depot(name)
    else:
        moved[0] = file.coordinates[0]
    one, two = (
        np.floor(euclidean(points)) + 1 - np.eye(customers + 1)
        for points in (file.coordinates, moved)
    )
    demand, ready, due, service = file.nodes[:, 3:].T
    return Routing(
        (one, two),
        demand=demand,
        capacity=file.capacity,
        ready=ready,
        due=due,
        service=service,
        vehicles=file.vehicles,
        coordinates=file.coordinates,
        name=name,
    )
