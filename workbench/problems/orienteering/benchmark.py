"""The orienteering instances of Parragh and Tricoire (2019), as Glize (2019) uses them."""

from workbench.core.arrays import Floats
from workbench.problems.orienteering.problem import Orienteering
from workbench.problems.routing.solomon import cut_to_one_decimal, euclidean

FILES = ("c101", "r101", "rc101", "pr01")


def thesis_names() -> list[str]:
    return [f"{file}_{k}_{n}" for file in FILES for k in range(1, 5) for n in range(15, 36, 5)]


def thesis_instance(
    name: str,
    vehicles: int,
    coordinates: Floats,
    profit: Floats,
    ready: Floats,
    due: Floats,
    service: Floats,
) -> Orienteering:
    """An arc costs its length, cut to one decimal, plus the service time at its tail.

    The thesis does not print this convention; it reproduces most of its front sizes.
    """
    travel = cut_to_one_decimal(euclidean(coordinates))
    return Orienteering(
        travel + service[:, None],
        profit,
        travel=travel,
        ready=ready,
        due=due,
        service=service,
        vehicles=vehicles,
        coordinates=coordinates,
        name=name,
    )
