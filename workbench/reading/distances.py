"""Distances between points."""

from collections.abc import Callable

import numpy as np

from workbench.core.arrays import Floats
from workbench.problems.routing.solomon import euclidean

_EARTH_RADIUS_KM = 6371.0088


def great_circle(points: Floats) -> Floats:
    """Kilometres between points given as longitude and latitude in degrees."""
    lon, lat = np.radians(points).T
    haversine = (
        np.sin((lat[:, None] - lat) / 2) ** 2
        + np.outer(np.cos(lat), np.cos(lat)) * np.sin((lon[:, None] - lon) / 2) ** 2
    )
    return 2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def _tsplib_geo(points: Floats) -> Floats:
    """TSPLIB's own sphere and value of pi, over degrees and minutes written as DDD.MM."""
    degrees = np.trunc(points)
    lat, lon = (3.141592 * (degrees + 5 * (points - degrees) / 3) / 180).T
    across, apart, summed = (
        np.cos(a[:, None] - b) for a, b in ((lon, lon), (lat, lat), (lat, -lat))
    )
    angle = np.arccos(np.clip(((1 + across) * apart - (1 - across) * summed) / 2, -1, 1))
    return 6378.388 * angle + 1 - np.eye(len(points))


#: By EDGE_WEIGHT_TYPE: the distance, and how the format rounds it to a whole number.
TSPLIB_METRICS: dict[str, tuple[Callable[[Floats], Floats], str]] = {
    "EUC_2D": (euclidean, "nearest"),
    "CEIL_2D": (euclidean, "up"),
    "FLOOR_2D": (euclidean, "down"),
    "EXACT_2D": (lambda points: euclidean(points) * 1000, "nearest"),
    "MAN_2D": (lambda points: np.abs(points[:, None] - points).sum(axis=2), "nearest"),
    "MAX_2D": (lambda points: np.abs(points[:, None] - points).max(axis=2), "nearest"),
    "ATT": (lambda points: euclidean(points) / np.sqrt(10), "up"),
    "GEO": (_tsplib_geo, "down"),
}
