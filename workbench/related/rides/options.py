"""The options of the search. `DialARide` says what each does."""

from dataclasses import dataclass
from typing import Literal

from workbench.inputs.options import Options, ranged


@dataclass(frozen=True)
class RideOptions(Options):
    method: Literal["annealing", "els", "nsga2"] = "annealing"
    seed: int = 0
    iterations: int | None = ranged(None, least=1)
    learning: bool = True
