"""Names beside places, where they hide neither a place nor each other."""

from collections.abc import Hashable, Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Annotation

from workbench.core.arrays import Floats
from workbench.plots import style

_MOST_NAMED = 300
_LONGEST = 24  # characters
_MOST_INK = 0.07  # the share of the axes that names may cover
_AIR, _WORD_SPACE = 1.0, np.array([2.5, 0])  # points
_SIDES = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1)])


def name_places(
    ax: Axes,
    ids: Sequence[Hashable],
    places: Floats,
    font: str,
    radius: float,
    keep_clear: Floats | None = None,
) -> None:
    """Name as many places as there is room for, the loneliest first.

    `radius` is that of their marks, in points. `keep_clear` holds places without a name.
    """
    if not 0 < len(ids) <= _MOST_NAMED:
        return
    apart = np.linalg.norm(places[:, None] - places, axis=2)
    np.fill_diagonal(apart, np.inf)
    names = []
    for at in np.argsort(-apart.min(axis=1), kind="stable"):
        text = str(ids[at])
        text = text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"
        name = ax.annotate(style.literal(text), places[at], (4, 4), textcoords="offset points")
        name.set(fontsize=font, zorder=5, in_layout=False, ha="center", va="center")
        name.set_bbox({"color": "white", "alpha": 0.7, "pad": 0, "linewidth": 0})  # over a route
        names.append(name)
    others = np.zeros((0, 2)) if keep_clear is None else keep_clear
    ax.add_artist(_Arrangement(names, radius, others))


class _Arrangement(Artist):
    """Moves or hides the names just before they are drawn, when the size of the axes is known."""

    zorder = 0

    def __init__(self, names: list[Annotation], radius: float, others: Floats) -> None:
        super().__init__()
        self._names, self._radius, self._others = names, radius, others
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        assert self.axes is not None
        point = self.axes.figure.dpi / 72
        frame = self.axes.bbox.get_points() / point
        places = (
            self.axes.transData.transform([*(name.xy for name in self._names), *self._others])
            / point
        )
        # Boxes, as their centres and half their sizes.
        centres, halves = places, np.full(places.shape, 0.8 * self._radius - _AIR)
        ink = _MOST_INK * np.ptp(frame, axis=0).prod()
        for name, place in zip(self._names, places, strict=False):
            name.set_visible(True)
            half = np.array(name.get_window_extent(renderer).size) / point / 2
            offsets = _SIDES * (half + 0.8 * self._radius + 2 * _AIR * (_SIDES[:, ::-1] == 0))
            tried = place + offsets
            hits = (np.abs(tried[:, None] - centres) < half + halves + _AIR / 2).all(axis=2)
            is_inside = ((tried - half >= frame[0]) & (tried + half <= frame[1])).all(axis=1)
            free = np.flatnonzero(is_inside & ~hits.any(axis=1))
            if not len(free) or ink < 0:
                name.set_visible(False)
                continue
            name.xyann = tuple(offsets[free[0]])
            centres, halves = (
                np.vstack([centres, tried[free[0]]]),
                np.vstack([halves, half + _WORD_SPACE]),
            )
            ink -= 4 * half.prod()
