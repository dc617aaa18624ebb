"""A plan over a street map, to zoom and pan."""

import math
from importlib.util import find_spec
from typing import Any

import ipywidgets as ui
import numpy as np

from workbench.core.errors import InputError
from workbench.plots import plot_routes, style
from workbench.plots.display import escaped
from workbench.problems.sites import Places
from workbench.results import geojson
from workbench.results.solution import Solution
from workbench.widgets.parts import Picture, discard, notice

_TILE = 256  # the width in pixels of the world at zoom 0
_HINT = "Point at a stop. The dashes move with the vehicle."


class StreetMap(ui.VBox):
    """A plan on OpenStreetMap, with straight lines from stop to stop.

    The browser fetches the map's tiles, so their server learns which area you look at. Without
    the extra `maps`, or without latitude and longitude, this shows `plot_routes` and says why.

    Parameters
    ----------
    solution
        A result of `optimize`, or one of `front.solutions`.
    height
        In pixels.

    Raises
    ------
    InputError
        If it is no solution.
    """

    def __init__(self, solution: Solution, height: int = 450) -> None:
        if not isinstance(solution, Solution):
            raise InputError(f"StreetMap shows a solution, not a {type(solution).__name__}")
        self._map: Any = None
        self._layers: list[Any] = []
        self._caption = ui.HTML()
        if not geojson.is_on_earth(solution.problem):
            self._caption.value = notice("A street map needs latitude and longitude.", "info")
        elif not find_spec("ipyleaflet"):
            remedy = "For a street map, run pip install ipyleaflet and restart JupyterLab."
            self._caption.value = notice(remedy, "info")
        else:
            self._map = _map_around(solution.problem, height)
        self._view = self._map or Picture(5.1, 4.4, left=0.85, right=0.7)
        super().__init__([self._view, self._caption])
        self.show(solution)

    def show(self, solution: Solution) -> None:
        """Draw another `solution` of the same problem, and keep the view."""
        if self._map is None:
            with self._view.redrawn() as (ax,):
                plot_routes(solution, ax)
            return
        old, self._layers = self._layers, self._layers_of(solution)
        self._map.layers = [self._map.layers[0], *self._layers]
        self._caption.value = _HINT
        for layer in old:
            layer.close()

    def close(self) -> None:
        """Remove the view, and free its layers."""
        if shown := getattr(self, "_map", None):
            self._map = None
            for part in (*shown.layers, *shown.controls):
                part.close()
            discard(shown)
        super().close()

    def _layers_of(self, solution: Solution) -> list[Any]:
        from ipyleaflet import AntPath, GeoJSON

        problem = solution.problem
        routes = list(geojson.route_features(problem, solution))
        lines = GeoJSON(
            data=geojson.collection(routes), style_callback=lambda route: {"color": _colour(route)}
        )
        dashes = [
            AntPath(
                locations=[position[::-1] for position in route["geometry"]["coordinates"]],
                color=_colour(route), pulse_color="white", weight=4, delay=2500,
            )
            for route in routes
        ]  # fmt: skip
        stops = GeoJSON(
            data=geojson.collection(geojson.place_features(problem, problem._timetable(solution))),
            point_style={"radius": 6, "weight": 1.5, "fillOpacity": 1, "pane": "markerPane"},
            style_callback=lambda stop: {"color": style.INK, "fillColor": _colour(stop)},
        )
        stops.on_hover(self._describe)
        stops.on_click(self._describe)
        return [lines, *dashes, stops]

    def _describe(self, properties: dict[str, Any], **_: object) -> None:
        text = f"<b>{escaped(properties['id'])}</b>"
        if "route" in properties:
            text += escaped(f": vehicle {properties['route']}, stop {properties['stop']}")
        if "vehicle" in properties:
            text += escaped(f" ({properties['vehicle']})")
        if start := properties.get("start_clock", properties.get("start")):
            text += f", at {escaped(start)}"
        self._caption.value = text


def _colour(feature: geojson.Feature) -> str:
    facts = feature["properties"]
    if "route" in facts:
        return str(style.route_style(facts["route"] - 1)["color"])
    return style.INK if facts["depot"] else "white"


def _map_around(problem: Places, height: int) -> Any:
    """`Map.fit_bounds` needs a browser and an event loop, so the zoom is worked out here."""
    from ipyleaflet import Map

    assert problem.coordinates is not None
    low, high = problem.coordinates.min(axis=0), problem.coordinates.max(axis=0)
    (east, north), (wide, tall) = ((low + high) / 2).tolist(), high - low
    degrees = max(wide, tall / math.cos(math.radians(north)), 1e-4)
    zoom = int(np.clip(math.log2(360 / degrees * height / _TILE / 1.05), 1, 17))
    return Map(center=(north, east), zoom=zoom, layout={"height": f"{height}px", "width": "auto"})
