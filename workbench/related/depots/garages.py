"""Where the depots and termini of a GTFS feed lie, in kilometres east and north."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from workbench.core.arrays import Floats
from workbench.inputs import fields
from workbench.inputs.fields import FieldError
from workbench.related.depots.day import MOST_DEPOTS, Depot, Trip

#: Latitude and longitude.
Degrees = tuple[float, float]
_EARTH_RADIUS = 6371.0088  # km


def sited(
    trips: Sequence[Trip],
    stops: Collection[str],
    position: Callable[[str], Degrees],
    depots: Any,
    fleet: Any,
) -> tuple[list[Depot], list[fields.Position]]:
    """`depots` is how many to put at termini, or a list of stops and positions."""
    uses = Counter(str(end) for trip in trips for end in (trip.origin, trip.destination))
    positions = {stop: position(stop) for stop in uses}
    if depots is None or isinstance(depots, Real):
        most = min(MOST_DEPOTS, len(uses))
        if str(depots) in stops and depots not in (None, *range(1, most + 1)):
            raise FieldError(("depots",), f"for a depot at stop {depots}, give the list [{depots}]")
        count = 1 if depots is None else fields.whole(("depots",), depots, 1, most)
        homes = _central(_projected(list(positions.values())), uses, count)
    else:
        homes = []
        for at, given in enumerate(fields.entries(("depots",), listed(depots), _site, MOST_DEPOTS)):
            if isinstance(given, str) and given not in stops:
                raise FieldError(("depots", at), f"there is no stop {given!r} in stops.txt")
            homes.append(given if isinstance(given, str) else f"depot {at + 1}")
            positions[homes[-1]] = position(given) if isinstance(given, str) else given
    sizes = list(fleet) if np.ndim(fleet) else [fleet] * len(homes)
    if len(sizes) != len(homes):
        raise FieldError(("fleet",), f"it has {len(sizes)} entries, and depots has {len(homes)}")
    held = [Depot(home, fields.count(("fleet", at), sizes[at])) for at, home in enumerate(homes)]
    points = _projected(list(positions.values())).tolist()
    return held, [fields.Position(name, *xy) for name, xy in zip(positions, points, strict=True)]


def listed(value: Any) -> Any:
    """One entry stands for a list of it."""
    return [value] if isinstance(value, str | Mapping) or not np.iterable(value) else value


def _site(where: fields.Place, value: Any) -> str | Degrees:
    if isinstance(value, str) or (isinstance(value, Real) and value % 1 == 0):
        return str(fields.identifier(where, value))
    if isinstance(value, Mapping) or np.shape(value) != (2,):
        fault = "is neither a stop_id nor a pair of latitude and longitude"
        raise FieldError(where, f"{fields.quoted(value)} {fault}")
    return fields.number(where, value[0], -90, 90), fields.number(where, value[1], -180, 180)


def _projected(positions: Sequence[Degrees]) -> Floats:
    """To the metre, by the azimuthal equidistant projection about the first position."""
    latitude, longitude = np.radians(positions).T
    turn, (sin, cos) = longitude - longitude[0], (np.sin(latitude), np.cos(latitude))
    east, north = cos * np.sin(turn), cos[0] * sin - sin[0] * cos * np.cos(turn)
    angle = np.arctan2(np.hypot(east, north), sin[0] * sin + cos[0] * cos * np.cos(turn))
    scale = _EARTH_RADIUS / np.sinc(angle / np.pi)
    return np.round(np.column_stack([east * scale, north * scale]), 3) + 0.0


def _central(points: Floats, uses: Counter[str], count: int) -> list[str]:
    """Add the terminus that most shortens the way from the trips' ends to a depot, in turn."""
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    nearest, weights, chosen = np.full(len(points), np.inf), list(uses.values()), list[int]()
    for _ in range(count):
        totals = np.minimum(distance, nearest) @ weights
        totals[chosen] = np.inf
        chosen.append(int(totals.argmin()))
        nearest = np.minimum(nearest, distance[chosen[-1]])
    return [list(uses)[at] for at in chosen]
