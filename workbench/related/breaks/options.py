"""The options of the search. `TimeDependentRouting` says what each does."""

from dataclasses import dataclass

from workbench.inputs.options import Options, ranged


@dataclass(frozen=True)
class Search(Options):
    seed: int = 0
    starts: int = ranged(50, 1)
    children: int = ranged(5, 1, 10_000)
    patience: int = 5
    segments: bool = True
    breaks: bool = True
    elite: int = ranged(10, 1)
    rounds: int = 5
    labels: int = ranged(50, 1, 1000)
    split_labels: int = ranged(200, 2, 10_000)
