"""Random timetables of ours, by the recipe of Carpaneto, Dell'Amico, Fischetti and Toth (1989)."""

import math
from collections.abc import Iterator

from workbench.inputs import fields
from workbench.inputs.fields import Position
from workbench.inputs.options import Arguments, require_choice
from workbench.related.base import Draw
from workbench.related.depots.day import MOST_DEPOTS, MOST_TRIPS, Depot, Trip

_SIDE = 60
_CORNERS = [(0, 0), (_SIDE, _SIDE), (0, _SIDE), (_SIDE, 0)]
_RULES = {"speed": 60, "distance_cost": 10, "waiting_cost": 2, "vehicle_cost": 10_000}


def draws(trips: int, depots: int, seed: int, layout: str) -> Iterator[Arguments]:
    """The arguments of one problem after another. Some may have too few vehicles."""
    trips = fields.whole(("trips",), trips, 1, MOST_TRIPS)
    depots = fields.whole(("depots",), depots, 1, MOST_DEPOTS)
    seed = fields.whole(("seed",), seed)
    require_choice("layout", layout, ("corners", "random"))
    name = f"depots/ours-n{trips}m{depots}s{seed}" + "-random" * (layout == "random")
    corners = _CORNERS[: 0 if layout == "random" else 4 if depots > 3 else min(depots, 2)]
    draw = Draw(f"{trips} {depots} {seed}")

    def point() -> tuple[int, int]:
        return draw.whole(0, _SIDE), draw.whole(0, _SIDE)

    while True:
        points = [Position(at + 1, *point()) for at in range(draw.whole(trips / 3, trips / 2))]
        day = [_trip(draw, number + 1, points) for number in range(trips)]
        homes = corners + [point() for _ in range(depots - len(corners))]
        garages = [Position(f"D{at + 1}", *home) for at, home in enumerate(homes)]
        fleet = 3 + trips / (3 * depots), 3 + trips / (2 * depots)
        held = [Depot(garage.id, draw.whole(*fleet)) for garage in garages]
        yield {"trips": day, "depots": held, "places": garages + points, "name": name} | _RULES


def _trip(draw: Draw, number: int, points: list[Position]) -> Trip:
    origin, destination = (points[draw.whole(0, len(points) - 1)] for _ in range(2))
    if draw.random() < 0.6:  # a long round trip
        departure = draw.whole(300, 1200)
        return Trip(number, origin.id, origin.id, departure, departure + draw.whole(180, 300))
    share, distance = draw.random(), math.dist(origin[1:], destination[1:])
    period = (420, 480) if share < 0.15 else (480, 1020) if share < 0.85 else (1020, 1080)
    departure = draw.whole(*period)
    arrival = departure + draw.whole(distance + 5, distance + 40)
    return Trip(number, origin.id, destination.id, departure, arrival)
