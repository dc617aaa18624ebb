"""The street map's layers, read from Python. Only a browser would fetch tiles."""

import sys

import pandas as pd
import pytest

import workbench as wb
from workbench.widgets import StreetMap
from workbench.widgets.parts import Picture

IDS = ["depot", "<b>a</b>", "b"]


@pytest.fixture
def plan():
    stops = pd.DataFrame({"id": IDS, "lat": [48.8, 48.9, 48.8], "lon": [2.3, 2.3, 2.4]})
    return wb.Solution((1, 2), [[IDS[1]], ["b"]], problem=wb.load(stops))


def test_routes_lie_on_the_map_with_latitude_first(plan):
    view = StreetMap(plan)
    streets = view.children[0]
    _, _, first, second, stops = streets.layers
    assert first.locations == [[48.8, 2.3], [48.9, 2.3], [48.8, 2.3]]
    assert first.color != second.color and streets.center == pytest.approx([48.85, 2.35])
    assert streets.zoom == 11  # 0.1° is then 221 pixels high, and 443 one step closer
    stops._hover_callbacks(properties=stops.data["features"][1]["properties"])
    assert "&lt;b&gt;a&lt;/b&gt;</b>: vehicle 1, stop 1" in view.children[1].value

    view.show(wb.Solution((1, 1), [IDS[1:]], problem=plan.problem))
    assert len(streets.layers) == 4 and first.comm is None
    view.close()


def test_without_ipyleaflet_it_is_the_plain_plot(plan, monkeypatch):
    monkeypatch.setitem(sys.modules, "ipyleaflet", None)
    picture, note = StreetMap(plan).children
    assert isinstance(picture, Picture) and b"longitude" in bytes(picture.value)
    assert "pip install ipyleaflet" in note.value


def test_without_degrees_it_is_the_plain_plot():
    plan = wb.Solution((2, 1), [[1]], problem=wb.Routing([[0, 1], [1, 0]]))
    picture, note = StreetMap(plan).children
    assert isinstance(picture, Picture) and "latitude and longitude" in note.value
