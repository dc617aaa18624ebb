"""A kind of vehicle as a file gives it, before its units are those of the problem."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from workbench.core.arrays import Floats
from workbench.reading.units import Unit

COST = "cost"


class Amount(NamedTuple):
    value: float
    unit: Unit | None = None
    #: Of its column, if it has one.
    header: str = ""
    is_clock: bool = False


class Charge(NamedTuple):
    fixed: float = 0
    rate: float = 1
    #: The length that the rate is for, if the file says.
    per: Unit | None = None


@dataclass(frozen=True)
class Kind:
    """Nodes are counted as in its `Instance`."""

    name: str
    count: int | None = None
    start: int = 0
    end: int | Literal["open"] | None = None
    serves: tuple[int, ...] | None = None
    capacity: tuple[Amount, ...] = ()
    #: Any of earliest, latest, max_length, max_duration, max_stops and speed.
    limits: Mapping[str, Amount] = field(default_factory=dict)
    #: By the name of an objective that is paid for each route and along the distance.
    charges: Mapping[str, Charge] = field(default_factory=dict)
    #: Its own distances and travel times.
    matrices: tuple[Floats, ...] = field(default=(), compare=False)

    @property
    def depots(self) -> list[int]:
        return [node for node in (self.start, self.end) if isinstance(node, int)]

    def among(self, nodes: Sequence[int]) -> "Kind":
        """With only these nodes left, in this order."""
        new = {node: at for at, node in enumerate(nodes)}
        return replace(
            self,
            start=new[self.start],
            end=new[self.end] if isinstance(self.end, int) else self.end,
            serves=self.serves and tuple(new[node] for node in self.serves if node in new),
            matrices=tuple(each[list(nodes)][:, list(nodes)] for each in self.matrices),
        )


def merged(vehicles: Sequence[Kind]) -> list[list[Kind]]:
    """Single vehicles that differ only in name. As kinds of their own they would slow a proof."""
    groups: list[list[Kind]] = []
    for vehicle in vehicles:
        own = next((g for g in groups if replace(vehicle, name=g[0].name) == g[0]), None)
        if own is None:
            groups.append(own := [])
        own.append(vehicle)
    return groups
