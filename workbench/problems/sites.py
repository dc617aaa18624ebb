"""A depot and customers with times: the data that routing and orienteering have in common."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from workbench.core.arrays import Floats, Ints
from workbench.core.errors import InputError
from workbench.core.wording import moment
from workbench.inputs import checked
from workbench.inputs.rounding import Rounding
from workbench.problems.base import Planned, Routes
from workbench.problems.decomposed import Decomposed


class Places(Decomposed):
    """Nodes with the user's ids and positions."""

    _drawn_by: ClassVar[tuple[str, ...]] = ("maps",)
    _stop_noun: ClassVar[str] = "customer"
    _depots: tuple[int, ...] = (0,)
    #: Set if the coordinates were read as longitude and latitude, in degrees.
    _is_geographic: bool = False
    _shown_by: ClassVar[Mapping[str, type]] = {"_is_geographic": bool}

    def _set_sites(
        self,
        nodes: int,
        ids: Sequence[Hashable] | None,
        coordinates: ArrayLike | None,
        name: str,
        rule: Rounding,
    ) -> None:
        self.name, self._rule = str(name), rule
        self.ids = checked.identifiers(ids, nodes)
        self.coordinates = checked.positions("coordinates", coordinates, nodes)

    @cached_property
    def _customers(self) -> tuple[int, ...]:
        """The other nodes."""
        return tuple(node for node in range(len(self.ids)) if node not in self._depots)

    def _tours(self, solution: Planned) -> list[list[int]]:
        """The nodes of each route, with its depots."""
        node_of = {label: node for node, label in enumerate(self.ids)}
        return [[0, *(node_of[label] for label in route), 0] for route in solution.routes]

    def _matrices(self) -> Sequence[Floats]:
        """Costs between the nodes, from which a map without coordinates is estimated."""
        raise NotImplementedError

    def _amounts(self) -> tuple[str, Floats]:
        """The name of what sizes each node on a map, and its values."""
        return "", np.zeros(len(self.ids))

    def _covered(self) -> tuple[Floats | None, Collection[int]]:
        """The positions of customers that are served from afar, and the nodes that cover none."""
        return None, ()

    def _label(self, route: Sequence[int]) -> list[Hashable]:
        return [self.ids[node] for node in route]

    def _numbered(self, routes: Routes) -> Routes:
        """The format numbers the customers from 1 after the depot, which is 0.

        So text ids, and the numbers 1, 2, 3... of a VRPLIB instance, give way to positions.
        """
        ids = self.ids
        if ids == tuple(range(1, len(ids) + 1)) or any(isinstance(each, str) for each in ids):
            return [[ids.index(each) for each in route] for route in routes]
        return routes

    def _site_arguments(self) -> dict[str, Any]:
        coordinates = checked.listed(self.coordinates)
        return self._common_arguments() | {"ids": list(self.ids), "coordinates": coordinates}


class Sites(Places):
    """Places with travel times, service times and windows."""

    _drawn_by = ("maps", "timetables")
    #: Set if the windows were read as clock times, so that messages and plots show the clock.
    _seconds_per_unit: int | None = None
    _shown_by: ClassVar[Mapping[str, type]] = {**Places._shown_by, "_seconds_per_unit": int}

    @property
    def customers(self) -> int:
        """How many customers there are."""
        return len(self._customers)

    @property
    def _has_windows(self) -> bool:
        return bool(np.isfinite(self.due).any())

    @property
    def _has_times(self) -> bool:
        """Whether time matters. If not, `travel` may be a mere copy of the costs."""
        return bool(self._has_windows or self.ready.any() or self.service.any())

    def _moment(self, time: float) -> str:
        return moment(time, self._seconds_per_unit)

    def _set_times(
        self,
        travel: ArrayLike,
        ready: ArrayLike | None,
        due: ArrayLike | None,
        service: ArrayLike | None,
    ) -> None:
        nodes = len(self.ids)
        self.travel = checked.numbers("travel", travel, (nodes, nodes), infinite=True)
        self.ready = checked.numbers("ready", 0 if ready is None else ready, (nodes,))
        self.due = checked.numbers("due", np.inf if due is None else due, (nodes,), infinite=True)
        self.service = checked.numbers("service", 0 if service is None else service, (nodes,))
        self._times, self._time_unit = self._scale(
            "time", self.travel, self.ready, self.due, self.service
        )
        for node in np.flatnonzero(np.isfinite(self.due) & (self._times[1] > self._times[2])):
            raise InputError(
                f"the window of {self.ids[node]!r} closes at {self.due[node]:.14g}, "
                f"before it opens at {self.ready[node]:.14g}"
            )

    def _clock(self) -> tuple[Ints, Ints, Ints]:
        """Integer travel (with the service at its tail), ready and due, from the opening."""
        travel, ready, due, service = self._times
        travel = travel + service[:, None]
        never_late = ready.max() + travel.max(axis=1).sum()
        due = np.where(np.isfinite(self.due), np.minimum(due, never_late), never_late)
        return travel, np.maximum(ready - ready[0], 0), np.minimum(due, due[0]) - ready[0]

    def _site_arguments(self) -> dict[str, Any]:
        times = {name: getattr(self, name) for name in ("travel", "ready", "due", "service")}
        return super()._site_arguments() | {
            name: checked.listed(each) for name, each in times.items()
        }
