"""The 14 static instances of Christofides, Mingozzi and Toth (1979), as road networks."""

from itertools import permutations

import numpy as np

from workbench.datasets import path_of
from workbench.inputs.options import Arguments
from workbench.reading.text import Origin, decode, read_bytes
from workbench.reading.vrplib import read_vrplib


def arguments(name: str) -> Arguments:
    """A complete graph on which a unit of distance takes a minute."""
    path = path_of(f"cvrp/cmt/{name}.vrp")
    origin = Origin(str(path))
    file = read_vrplib(decode(read_bytes(path), origin), origin, name, None)
    if file.coordinates is None or "demand" not in file.vectors or file.depot:
        raise origin.error("this is not the file that its name promises")
    points, sites = file.coordinates, range(len(file.ids))
    km = np.linalg.norm(points[:, None] - points, axis=2).tolist()
    demand, service = file.vectors["demand"], file.vectors.get("service", np.zeros(len(sites)))
    return {
        "name": name,
        "nodes": [(site, *points[site]) for site in sites],
        "arcs": [(tail, head, km[tail][head], 60) for tail, head in permutations(sites, 2)],
        "customers": [(site, demand[site], service[site]) for site in sites[1:]],
        "capacity": file.limits.get("capacity"),
        "max_duration": file.vectors["due"][0] if file.limits_length else None,
        "decimals": 6,
    }
