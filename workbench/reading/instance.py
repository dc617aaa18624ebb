"""What a reader finds in a file, before the user's choices make a problem of it."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from workbench.core.arrays import Floats
from workbench.inputs.rounding import Rounding
from workbench.inputs.understood import Understood
from workbench.problems.routing.solomon import euclidean
from workbench.reading.kinds import Amount, Kind
from workbench.reading.text import Origin, Row
from workbench.reading.units import Unit


class Ready(NamedTuple):
    """A file that leaves no objective to choose: a kind of problem, and its arguments."""

    kind: str
    arguments: dict[str, Any]


@dataclass
class Instance:
    origin: Origin
    name: str
    ids: list[Hashable]
    coordinates: Floats | None = None
    #: Computed from coordinates, and not yet rounded.
    distances: dict[str, Floats] = field(default_factory=dict)
    #: How this format rounds them.
    convention: Rounding = field(default_factory=Rounding)
    #: Given number by number.
    matrices: dict[str, Floats] = field(default_factory=dict)
    #: Any of demand, ready, due, service, profit and mandatory. Demand may have several columns.
    vectors: dict[str, Floats] = field(default_factory=dict)
    #: Any of capacity, vehicles, speed, radius, max_stops and max_length.
    limits: dict[str, Any] = field(default_factory=dict)
    #: For covering tours: depot, facility, mandatory or customer.
    roles: list[str] | None = None
    depot: int = 0
    further_depots: Sequence[int] = ()
    #: Empty unless the file has kinds of vehicle.
    fleet: list[Kind] = field(default_factory=list)
    #: The unit and the header of each column of demand, if they come from a table.
    load_columns: tuple[Amount, ...] = ()
    #: Travel times that are no objective, and have no unit.
    travel: Floats | None = None
    #: Of the demand, the limits, and the distances and matrices by their names, where known.
    units: dict[str, Unit] = field(default_factory=dict)
    #: The names of the matrices that hold durations.
    durations: list[str] = field(default_factory=list)
    #: Other ways to name every stop, which a matrix may use as its labels.
    labels: dict[str, list[str]] = field(default_factory=dict)
    #: The headers of unused columns of numbers.
    spare: Sequence[str] = ()
    #: Rows that are in the matrices, but not in the problem.
    left_out: Sequence[int] = ()
    #: Whether a lone matrix is all there is, which then answers to "distance" whatever it holds.
    is_one_matrix: bool = False
    #: Whether times are on the clock or distances on the globe, so that a speed must link them.
    needs_speed: bool = False
    #: The minutes in one unit of the times, where the file tells.
    time_unit: float | None = None
    #: Whether windows were written as clock times.
    on_clock: bool = False
    #: Whether the coordinates are longitude and latitude.
    is_geographic: bool = False
    understood: Understood | None = None
    #: Whether the depot's `due` stands for a limit on length, so that time must be distance.
    limits_length: bool = False

    @classmethod
    def on_plane(
        cls,
        origin: Origin,
        name: str,
        rows: Sequence[Row],
        columns: dict[str, Floats],
        depots: Sequence[int] = (),
    ) -> "Instance":
        """From the columns id, x and y, and any vectors. The usual depot is id 0, or first."""
        vectors = dict(columns)
        ids: list[Hashable] = [int(label) for label in vectors.pop("id")]
        points = np.column_stack([vectors.pop("x"), vectors.pop("y")])
        instance = cls(origin, name, ids, points, {"distance": euclidean(points)}, vectors=vectors)
        instance.depot, *instance.further_depots = depots or [ids.index(0) if 0 in ids else 0]
        instance.require_sound([row.line for row in rows])
        for depot in (k for k in instance.depots if "demand" in vectors and vectors["demand"][k]):
            message = "the depot cannot have a demand. Is its row missing?"
            raise origin.error(message, rows[depot].line, "demand")
        return instance

    def select(self, nodes: Sequence[int]) -> "Instance":
        """These nodes alone, in this order, the first as the depot."""
        nodes, square = list(nodes), np.ix_(nodes, nodes)
        return replace(
            self,
            ids=[self.ids[node] for node in nodes],
            coordinates=None if self.coordinates is None else self.coordinates[nodes],
            distances={name: each[square] for name, each in self.distances.items()},
            matrices={name: each[square] for name, each in self.matrices.items()},
            vectors={name: each[nodes] for name, each in self.vectors.items()},
            roles=self.roles and [self.roles[node] for node in nodes],
            depot=0,
            further_depots=[nodes.index(node) for node in self.further_depots if node in nodes[1:]],
            fleet=[kind.among(nodes) for kind in self.fleet],
            travel=None if self.travel is None else self.travel[square],
        )

    @property
    def depots(self) -> list[int]:
        return [self.depot, *self.further_depots]

    @property
    def loads(self) -> tuple[Amount, ...]:
        """One for each column of demand."""
        count = self.vectors["demand"][0].size if "demand" in self.vectors else 0
        return self.load_columns or (Amount(0),) * count

    @property
    def seconds_per_unit(self) -> int | None:
        """Of the times, if the windows were clock times."""
        return round(60 * self.time_unit) if self.on_clock and self.time_unit else None

    def require_sound(self, lines: Sequence[int], id_field: str = "id", due: str = "due") -> None:
        """Refuse a repeated id, or a window that closes before it opens, at its line."""
        seen: dict[Hashable, int] = {}
        for label, line in zip(self.ids, lines, strict=True):
            if label in seen:
                first = f"{self.origin.unit} {seen[label]}"
                raise self.origin.error(f"duplicate id {label!r}, also on {first}", line, id_field)
            seen[label] = line
        if "ready" in self.vectors and "due" in self.vectors:
            opens, closes = self.vectors["ready"], self.vectors["due"]
            for node in np.flatnonzero(closes < opens - 1e-9).tolist():
                raise self.origin.error(
                    f"the window of {self.ids[node]!r} closes at {closes[node]:.14g}, "
                    f"before it opens at {opens[node]:.14g}",
                    lines[node],
                    due,
                )
