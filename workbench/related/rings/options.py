"""The options of a ring-star solve."""

from dataclasses import dataclass

from workbench.inputs.options import Options


@dataclass(frozen=True)
class RingOptions(Options):
    solver: str = "highs"
    capacity_cuts: bool = True
    clique_cuts: bool = True
    annealing: bool = True  # without it, every column comes from the MIP
    root_only: bool = False
