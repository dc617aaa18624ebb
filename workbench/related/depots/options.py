"""The switches of the method. `DepotScheduling` says what each does."""

from dataclasses import dataclass
from typing import Literal

from workbench.inputs.options import Options


@dataclass(frozen=True)
class DepotOptions(Options):
    method: Literal["exact", "dive"] = "exact"
    dive: Literal["connections", "depots", "none"] = "connections"
    repeat_dives: bool = True
    elimination: bool = True
    aggregation: bool = False
    stabilisation: Literal["box", "none"] = "box"
    branching: Literal["probing", "thesis"] = "probing"
    columns: Literal["auto", "blocks", "arcs"] = "auto"
    solver: str = "highs"
