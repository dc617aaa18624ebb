"""The covering tour instances of Hà, Bostel, Langevin and Rousseau (2013), from TSPLIB points."""

import numpy as np

from workbench.core.arrays import Floats
from workbench.problems.covering.problem import Covering
from workbench.problems.routing.solomon import euclidean

#: The TSPLIB file of each point set.
POINT_SETS = {f"{k}1": f"kro{k}100" for k in "ABCDE"} | {f"{k}2": f"kro{k}200" for k in "AB"}


def thesis_names() -> list[str]:
    small = [(1, 25, 75), (5, 25, 75), (1, 50, 50), (10, 50, 50)]
    large = [(1, 50, 150), (10, 50, 150), (1, 100, 100), (20, 100, 100)]
    sets = [(f"{k}1", small) for k in "ABCD"] + [(f"{k}2", large) for k in "AB"]
    return [
        f"{name}-{t}-{n}-{w}-{p}" for name, sizes in sets for t, n, w in sizes for p in (4, 5, 6, 8)
    ]


def thesis_instance(
    name: str, points: Floats, mandatory: int, facilities: int, customers: int, stops: int
) -> Covering:
    """`A1-T-n-W-p`: T of the first n points are mandatory, the depot too; then W are customers.

    The radius lets every optional facility cover a customer, and two cover each customer.
    """
    sites, homes = points[:facilities], points[facilities : facilities + customers]
    reach = np.floor(euclidean(sites, homes) + 0.5)
    optional = np.sort(reach[mandatory:], axis=0)
    return Covering(
        np.floor(euclidean(sites) + 0.5),
        reach,
        mandatory=range(1, mandatory),
        max_stops=stops,
        radius=max(reach[mandatory:].min(axis=1).max(), optional[min(1, len(optional) - 1)].max()),
        customer_ids=range(facilities, facilities + customers),
        coordinates=sites,
        customer_coordinates=homes,
        name=name,
    )
