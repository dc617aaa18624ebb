"""Plans as GeoJSON (RFC 7946), for any program that draws maps."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from os import PathLike
from typing import Any

from workbench.core.errors import InputError
from workbench.core.files import write_atomically
from workbench.problems.base import Planned, Problem, Timetable
from workbench.problems.sites import Places

Feature = dict[str, Any]


def is_on_earth(problem: object) -> bool:
    return isinstance(problem, Places) and problem._is_geographic


def on_earth(problem: Problem) -> Places:
    if not isinstance(problem, Places) or not is_on_earth(problem):
        raise InputError("a map needs latitude and longitude: load a table with lat and lon")
    return problem


def route_features(problem: Places, plan: Planned, /, **facts: object) -> Iterator[Feature]:
    """A line for each route, straight from stop to stop."""
    position = list(_positions(problem).values())
    for at, tour in enumerate(problem._tours(plan)):
        own = {"route": at + 1, "stops": list(plan.routes[at])}
        own |= {"vehicle": plan.vehicles[at]} if plan.vehicles else {}
        yield _feature("LineString", [position[node] for node in tour], facts | own)


def place_features(problem: Places, table: Timetable = ([], [])) -> Iterator[Feature]:
    """A point for each place, with its line of the timetable if it has one."""
    header, rows = table
    visits = {row[header.index("id")]: dict(zip(header, row, strict=True)) for row in rows}
    for at, (label, position) in enumerate(_positions(problem).items()):
        facts = {"id": label, "depot": at in problem._depots}
        yield _feature("Point", position, facts | ({} if facts["depot"] else visits.get(label, {})))


def collection(features: Iterable[Feature]) -> Feature:
    return {"type": "FeatureCollection", "features": list(features)}


def write_geojson(path: str | PathLike[str], features: list[Feature]) -> None:
    write_atomically(path, json.dumps(collection(features), allow_nan=False) + "\n")


def _positions(problem: Places) -> dict[Any, list[float]]:
    assert problem.coordinates is not None
    return dict(zip(problem.ids, problem.coordinates.tolist(), strict=True))


def _feature(kind: str, coordinates: object, facts: Mapping[str, object]) -> Feature:
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": {name: None if each == math.inf else each for name, each in facts.items()},
    }
