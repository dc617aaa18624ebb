"""The switches of the method. `DriverScheduling` says what each does."""

from dataclasses import dataclass
from typing import Literal

from workbench.inputs.options import Options


@dataclass(frozen=True)
class DriverOptions(Options):
    pricing: Literal["pieces", "base"] = "pieces"
    stabilisation: Literal["proximal", "none"] = "proximal"
    early_stop: bool = True
    multipliers: bool = True
    dives: int = 20
    branching: bool = True
    solver: str = "highs"
    seed: int = 0
