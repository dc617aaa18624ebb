"""Distances between points."""

from collections.abc import Callable

import numpy as np

from workbench.core.arrays import Floats
from workbench.inputs.rounding import Rounding

_EARTH_RADIUS_KM = 6371.0088


class InDoubles(Rounding):
    """As TSPLIB's C code rounds: 4.1 - 1.6 is just under 2.5, and so becomes 2."""

    def rounded(self, values: Floats) -> Floats:
        scaled = values * 10**self.decimals
        whole = (
            np.ceil(scaled)
            if self.rule == "up"
            else np.floor(scaled + (self.rule == "nearest") / 2)
        )
        return whole / 10**self.decimals


def great_circle(points: Floats) -> Floats:
    """Kilometres between points given as longitude and latitude in degrees."""
    lon, lat = np.radians(points).T
    haversine = (
        np.sin((lat[:, None] - lat) / 2) ** 2
        + np.outer(np.cos(lat), np.cos(lat)) * np.sin((lon[:, None] - lon) / 2) ** 2
    )
    return 2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def look_like_degrees(points: Floats) -> bool:
    """A small patch, far from the origin, in fine steps."""
    sizes, width = np.abs(points), np.ptp(points, axis=0).max()
    fits = sizes.max() <= 180 and sizes.max(axis=0).min() <= 90
    is_fine = not np.allclose(points, np.round(points, 1), rtol=0, atol=1e-9)
    return bool(fits and is_fine and 0 < width < 60 and sizes.min(axis=0).max() > max(width, 1))


def _straight(points: Floats, divisor: int = 1) -> Floats:
    """In TSPLIB's own order of operations, on which the last bit depends."""
    across, up = (axis[:, None] - axis for axis in points.T)
    return np.sqrt((across * across + up * up) / divisor)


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
    "EUC_2D": (_straight, "nearest"),
    "CEIL_2D": (_straight, "up"),
    "FLOOR_2D": (_straight, "down"),
    "EXACT_2D": (lambda points: _straight(points) * 1000, "nearest"),
    "MAN_2D": (lambda points: np.abs(points[:, None] - points).sum(axis=2), "nearest"),
    "MAX_2D": (lambda points: np.abs(points[:, None] - points).max(axis=2), "nearest"),
    "ATT": (lambda points: _straight(points, 10), "up"),
    "GEO": (_tsplib_geo, "down"),
}
